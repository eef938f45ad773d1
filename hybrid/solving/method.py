"""The method: search, then explain or finish, then check."""

from hybrid.data.balance import Assignment, Balance
from hybrid.data.line import Line
from hybrid.data.result import Result
from hybrid.engines.core.run import Run
from hybrid.engines.search.warm_up import warm_up, warm_up_for
from hybrid.problem.problem import Problem
from hybrid.solving.findings import checked_result
from hybrid.solving.finishing import finish
from hybrid.solving.given import Given, choose_legs_and_check
from hybrid.solving.notes import dropped_conditions, unused_options
from hybrid.solving.objectives import explain_infeasibility, minimise_cycle_time, minimise_stations
from hybrid.solving.request import Goal
from hybrid.solving.support import require_method, require_sequencing, require_smoothing
from hybrid.solving.unit_order import mix_of

# The part of the time that goes to the objective, when something is to follow it.
_TIME_BEFORE_SEQUENCING = 0.3
_TIME_BEFORE_SMOOTHING = 0.7
_TIME_BEFORE_REDUCING_MOVES = 0.85


def solve_line(line: Line, goal: Goal, run: Run, start: Assignment | None) -> Result:
    """Balance the line, from a start if there is one, and add a note on whatever was given but is not used."""
    present = choose_legs_and_check(line, start, goal.layout, goal.cycle_time, run) if start else None
    result = balance_line(line, goal, run, present)
    notes = unused_options(line, goal, run.method)
    if start:
        notes += dropped_conditions(start, line, goal)
    return result.model_copy(update={"notes": (*notes, *result.notes)})


def balance_line(line: Line, goal: Goal, run: Run, present: Given | None = None, hint: Balance | None = None) -> Result:
    """`present` is the balance on the floor, from which moves are counted. `hint` is any other one to begin from."""
    problem = Problem.build(line, goal.layout, goal.stations or 1)
    _prepare(problem, goal, run)
    with run.clock.catching_ctrl_c():
        searching = run.part(_time_for_objective(goal, present))
        start = present.balance if present else hint
        if goal.cycle_time is None:
            found = minimise_cycle_time(problem, start, searching)
        else:
            found = minimise_stations(problem, goal.cycle_time, start, searching)
        with run.faults.contained("finishing the answer"):
            if found.lower is None:
                found = explain_infeasibility(found, problem, goal.cycle_time, run)
            else:
                found = finish(found, problem, goal, present, run)
        return checked_result(line, goal, found, present, run)


def _prepare(problem: Problem, goal: Goal, run: Run) -> None:
    """Refuse what cannot be done before any time is spent, and get the engines ready."""
    require_method(problem, run.method)
    parts = []
    if goal.smooth:
        require_smoothing(problem)
        parts.append("smoothing")
    if goal.sequence:
        require_sequencing(problem)
        mix_of(problem.line, goal.units)  # raises if there are too few units
        parts += ["best_order", "joint_search"]
    warm_up_for(problem, run)
    warm_up(run, *parts)


def _time_for_objective(goal: Goal, present: Given | None) -> float:
    if goal.sequence:
        return _TIME_BEFORE_SEQUENCING
    if goal.smooth:
        return _TIME_BEFORE_SMOOTHING
    return _TIME_BEFORE_REDUCING_MOVES if present else 1.0
