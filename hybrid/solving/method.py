"""The method: search, then explain or finish, then check."""

from hybrid.data.balance import Assignment, Balance
from hybrid.data.line import Line, digest_of
from hybrid.data.result import Result
from hybrid.engines.core.run import Run
from hybrid.engines.search.warm_up import kind_name, warm_up, warm_up_for
from hybrid.problem.problem import Problem
from hybrid.running.outlook import outlook, runs_unevenly
from hybrid.solving.findings import checked_result
from hybrid.solving.finishing import finish, searches_jointly
from hybrid.solving.given import Given, choose_legs_and_check
from hybrid.solving.notes import unused_options
from hybrid.solving.objectives import explain_infeasibility, minimise_cycle_time, minimise_stations
from hybrid.solving.request import Goal, problem_for
from hybrid.solving.running_plan import unplanned_variation
from hybrid.solving.support import require_method, require_sequencing, require_smoothing
from hybrid.solving.unit_order import mix_of

# The part of the time that goes to the objective, when something is to follow it.
_TIME_BEFORE_FREE_PLANNING = 0.08
_TIME_BEFORE_JOINT_SEARCH = 0.3
_TIME_BEFORE_SMOOTHING_OR_SEQUENCING = 0.7
_TIME_BEFORE_TIDYING = 0.85  # fewer moves, or fewer doubled stations


def solve_line(line: Line, goal: Goal, run: Run, start: Assignment | None) -> Result:
    """Balance the line, from a start if there is one, and add a note on whatever was given but is not used."""
    present = choose_legs_and_check(line, start, goal.layout, goal.cycle_time, run) if start else None
    result = balance_line(line, goal, run, present)
    notes = unused_options(line, goal, run.method)
    notes += result.notes
    if result.launch and not goal.simulates:
        notes += unplanned_variation(line)
    elif result.stations and not result.launch and runs_unevenly(line):
        with run.faults.contained("finishing the answer"):
            notes.append(outlook(line, result))
    return result.model_copy(update={"notes": tuple(notes)})


def balance_line(line: Line, goal: Goal, run: Run, present: Given | None = None, hint: Balance | None = None) -> Result:
    """`present` is the balance on the floor, from which moves are counted. `hint` is any other one to begin from."""
    problem = problem_for(line, goal)
    _prepare(problem, goal, run)
    with run.clock.catching_ctrl_c():
        searching = run.part(_time_for_objective(problem, goal, present))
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
        parts.append(f"smoothing.{kind_name(problem)}")
    if goal.sequence:
        require_sequencing(problem)
        mix_of(problem.line, goal.units)  # raises if there are too few units
        for_orders = ["simulator", "pacing_orders"] if goal.simulates else ["best_order"]
        for_balances = [f"pacing_balances.{kind_name(problem)}"]
        parts += for_orders + for_balances if searches_jointly(problem, goal) else for_orders
    digest_of(problem.line)  # the result needs it, and on a long line it takes a good part of the time limit
    warm_up_for(problem, run)
    warm_up(run, *parts)


def _time_for_objective(problem: Problem, goal: Goal, present: Given | None) -> float:
    if goal.sequence and searches_jointly(problem, goal):
        any_start_will_do = goal.simulates and goal.cycle_time is None and not problem.has_rules
        return _TIME_BEFORE_FREE_PLANNING if any_start_will_do else _TIME_BEFORE_JOINT_SEARCH
    if goal.smooth or goal.sequence:
        return _TIME_BEFORE_SMOOTHING_OR_SEQUENCING
    reduces_doubling = problem.parallel > 1 and goal.cycle_time is None
    return _TIME_BEFORE_TIDYING if (present and not problem.rules.cell) or reduces_doubling else 1.0
