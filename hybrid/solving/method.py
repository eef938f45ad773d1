"""The method: search, then explain or finish, then check."""

from dataclasses import replace
from functools import partial

from hybrid.data.balance import Assignment, Balance
from hybrid.data.line import Line, digest_of
from hybrid.data.result import Result
from hybrid.engines.core.run import Run
from hybrid.problem.problem import Problem
from hybrid.running.outlook import outlook, runs_unevenly
from hybrid.solving.aims import stages_for
from hybrid.solving.findings import Findings, checked_result
from hybrid.solving.finishing import finish, share_of_objective
from hybrid.solving.given import Given, choose_legs_and_check
from hybrid.solving.notes import notes_on_costs, unused_options
from hybrid.solving.objectives import combined, explain_infeasibility, minimise
from hybrid.solving.order_list import check_list_rules
from hybrid.solving.request import Goal, problem_for
from hybrid.solving.running_headcount import meet_takt
from hybrid.solving.running_plan import unplanned_variation
from hybrid.solving.search.warm_up import warm_up_for
from hybrid.solving.shortfall import with_shortfall
from hybrid.solving.support import require_method, require_sequencing, require_smoothing
from hybrid.solving.unit_order import mix_of


def solve_line(line: Line, goal: Goal, run: Run, start: Assignment | None, hint: Balance | None = None) -> Result:
    """Balance the line, from a start if there is one, and add a note on whatever was given but is not used."""
    present = choose_legs_and_check(line, start, goal.layout, goal.cycle_time, run) if start else None
    return with_notes(line, goal, balance_line(line, goal, run, present, hint), run)


def with_notes(line: Line, goal: Goal, result: Result, run: Run) -> Result:
    notes = unused_options(line, goal, run.method)
    notes += [*result.notes, *notes_on_costs(line, goal, result)]
    if result.launch and not goal.simulates and not goal.meet_takt:
        notes += unplanned_variation(line)
    elif result.stations and not result.launch and runs_unevenly(line):
        with run.faults.contained("finishing the answer"):
            notes.append(outlook(line, result))
    return with_shortfall(line, goal, result.but(notes=tuple(notes)), run)


def balance_line(line: Line, goal: Goal, run: Run, present: Given | None = None, hint: Balance | None = None) -> Result:
    """Balance the line. Moves are counted from the `present` balance, and `hint` is any other to begin from."""
    search = partial(search_line, line, present.balance if present else None)
    if goal.sequence or goal.meet_takt:
        check_list_rules(line, goal, goal.units)
    found = meet_takt(line, goal, search, run) if goal.meet_takt else search(goal, hint, run)
    with run.clock.catching_ctrl_c():
        return checked_result(line, goal, found, present, run)


def search_line(line: Line, today: Balance | None, goal: Goal, hint: Balance | None, run: Run) -> Findings:
    problem = problem_for(line, goal)
    _prepare(problem, goal, run)
    stages = stages_for(problem, goal, today is not None, run)
    with run.clock.catching_ctrl_c():
        found = minimise(problem, goal, hint or today, run.part(share_of_objective(stages)))
        if not found.balance and found.lower is not None and run.left:  # without a balance, the stages need no time
            found = combined(found, minimise(problem, goal, found.nearest or hint or today, run))
        with run.faults.contained("finishing the answer"):
            if found.lower is not None:
                found = finish(replace(found, hint=hint), problem, goal, today, stages, run)
            elif not goal.is_for_the_cost_alone:
                found = explain_infeasibility(found, problem, goal.cycle_time, run)
    return found


def _prepare(problem: Problem, goal: Goal, run: Run) -> None:
    """Refuse what cannot be done before any time is spent, and get the engines ready."""
    require_method(problem, run.method, goal)
    if goal.smooth:
        require_smoothing(problem)
    if goal.sequence:
        require_sequencing(problem)
        mix_of(problem.line, goal.units)  # raises if there are too few units
    digest_of(problem.line)  # the result needs it, and on a long line it takes a good part of the time limit
    warm_up_for(problem, run)
