"""What is done to a balance once its cycle is settled: fewer doubled stations and moves, then smoothing or pacing."""

from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time, largest_load, legs_of
from hybrid.checker.pace import pace
from hybrid.checker.violations import violations
from hybrid.data.balance import Balance, doubled_stations, headcount
from hybrid.data.errors import counted
from hybrid.data.line import Line, has_variation, is_mixed
from hybrid.data.numbers import shown
from hybrid.data.spelling import option
from hybrid.engines.core.run import Run
from hybrid.engines.pacing.settings import MOVES_AT_FIXED_TIMES_HOLD_FOR, TIE_BREAK_HOLDS_FOR, TIE_BREAK_MOST_TASKS
from hybrid.engines.pacing.tie_break import run_more_evenly
from hybrid.engines.search.doubling import MOST_DOUBLING_TIME, reduce_doubling, with_doubling_limit
from hybrid.engines.search.rebalancing import keep_people_in_place, moves_in, reduce_moves, with_move_limit
from hybrid.problem.conversion import balance_of, solution_near
from hybrid.problem.judging import is_valid
from hybrid.problem.launch_order import even_order
from hybrid.problem.machines import without_machines
from hybrid.problem.problem import Problem
from hybrid.solving.findings import Findings
from hybrid.solving.given import Given
from hybrid.solving.request import Goal
from hybrid.solving.running_plan import (
    compared_pace,
    find_order,
    find_plan,
    may_move_tasks,
    simulated_launch,
    without_variation,
)
from hybrid.solving.unit_order import find_launch, mix_of

# Parts of the time that is left.
_MOVES_TIME_IF_MORE_FOLLOWS = 0.4
_FIRST_ORDER_TIME = 0.2
_JOINT_SEARCH_TIME = 0.88
# A part of the whole time limit.
_MOST_MOVES_TIME = 0.3


def finish(found: Findings, problem: Problem, goal: Goal, present: Given | None, run: Run) -> Findings:
    """Reduce the moves first. Smoothing and the search on pace then add none, unless `max_moves` leaves room."""
    if not (balance := found.balance):
        return found
    if goal.cycle_time is not None:
        problem = problem.with_headcount(headcount(balance))
    line = problem.line
    breaks_ties = (is_mixed(line) or has_variation(line)) and problem.size <= TIE_BREAK_MOST_TASKS
    if problem.rules.cell:  # its own search has reduced the moves
        return _launch_alone(found, balance, line, goal, run) if goal.sequence else found
    if not (goal.smooth or goal.sequence or present or problem.parallel > 1 or breaks_ties):
        return found
    may_search_jointly = searches_jointly(problem, goal)
    problem = without_machines(problem, cycle_time(line, balance))
    more_follows = goal.smooth or goal.sequence
    if problem.parallel > 1:
        if goal.cycle_time is None:  # under a takt time this has come before the cycle
            part = _MOVES_TIME_IF_MORE_FOLLOWS if more_follows or present else 1.0
            tidying = run.showing("smoothing").part(part, most=MOST_DOUBLING_TIME * run.limit)
            balance = reduce_doubling(problem, balance, largest_load(line, balance), tidying)
            found = replace(found, balance=balance)
        problem = with_doubling_limit(problem, doubled_stations(balance))
    if present and run.method != "paper":
        part = _MOVES_TIME_IF_MORE_FOLLOWS if more_follows else 1.0
        tidying = run.showing("smoothing").part(part, most=_MOST_MOVES_TIME * run.limit)
        balance = reduce_moves(problem, balance, largest_load(line, balance), present.balance, tidying)
        balance = keep_people_in_place(problem, balance, present.balance)
        found = replace(found, balance=balance)
    if present and more_follows and problem.line.rules.max_moves is None:
        moves = moves_in(problem, balance)
        problem = with_move_limit(problem, moves)
        note = (
            f"{'Smoothing' if goal.smooth else 'The search on pace'} was held to {counted(moves, 'move')}, "
            f"the fewest found for this cycle. To allow more, give {option('max_moves')}."
        )
        found = replace(found, notes=(*found.notes, note))
    if goal.sequence and not may_search_jointly:
        return _launch_alone(found, balance, line, goal, run)
    if goal.sequence:
        if goal.simulates:
            return _lower_simulated_pace(found, balance, line, problem, goal, run)
        return _lower_pace(found, balance, problem, goal, run)
    if goal.smooth:
        return replace(found, balance=_smooth(balance, problem, run))
    if breaks_ties and not present and run.method != "paper":
        return replace(found, balance=_run_more_evenly(balance, problem, run))
    return found


def searches_jointly(problem: Problem, goal: Goal) -> bool:
    """Whether a balance of this problem can be changed for its pace."""
    return may_move_tasks(problem) if goal.simulates else problem.within(MOVES_AT_FIXED_TIMES_HOLD_FOR)


def _launch_alone(found: Findings, balance: Balance, line: Line, goal: Goal, run: Run) -> Findings:
    if goal.simulates:
        note = "In a cell, only the order is searched: the balance is not changed."
        launch = simulated_launch(line, balance, find_order(line, balance, mix_of(line, goal.units), run), run)
        return replace(found, launch=launch, notes=(*found.notes, note))
    note = (
        "With a team, doubled stations, machines or a cell, only the order is searched: "
        "the balance is not changed for its pace."
    )
    return replace(found, launch=find_launch(line, balance, mix_of(line, goal.units), run), notes=(*found.notes, note))


def _run_more_evenly(balance: Balance, problem: Problem, run: Run) -> Balance:
    if not problem.within(TIE_BREAK_HOLDS_FOR):
        return balance
    evener = balance_of(problem, run_more_evenly(problem, solution_near(problem, balance)))
    return evener if _passes_checker(problem, evener, cycle_time(problem.line, balance), run) else balance


def _smooth(balance: Balance, problem: Problem, run: Run) -> Balance:
    from hybrid.engines.local_search.smoothing import smooth_loads

    start = solution_near(problem, balance)
    if problem.is_staffed and not is_valid(problem, start):  # its bend may be one that the problem does not have
        return balance
    smoother = balance_of(problem, smooth_loads(problem, start, run))
    return smoother if _passes_checker(problem, smoother, cycle_time(problem.line, balance), run) else balance


def _lower_pace(found: Findings, balance: Balance, problem: Problem, goal: Goal, run: Run) -> Findings:
    """Sequence the balance, then search both together, and keep that only if its exact pace is lower."""
    line = problem.line
    mix = mix_of(line, goal.units)
    launch = find_launch(line, balance, mix, run.part(_FIRST_ORDER_TIME))
    found = replace(found, launch=launch)
    lowest_pace = float(found.lower or 0) if goal.cycle_time is None else 0.0
    if sum(mix) == 1 or launch.pace <= lowest_pace or not run.left:
        return found
    steady = replace(problem, line=without_variation(line))
    joint, order = find_plan(steady, balance, mix, goal.cycle_time, run.part(_JOINT_SEARCH_TIME))
    if not _passes_checker(problem, joint, goal.cycle_time, run):
        return found
    if pace(line, joint, [line.models[model] for model in order]) >= pace(line, balance, launch.order):
        return found
    note = _chosen_for_its_pace(line, balance, shown(launch.pace, line.unit))
    launch = find_launch(line, joint, mix, run, start=order)
    return replace(found, balance=joint, launch=launch, found_by="pacing", notes=(*found.notes, note))


def _lower_simulated_pace(
    found: Findings, balance: Balance, line: Line, problem: Problem, goal: Goal, run: Run
) -> Findings:
    """Search balance and order together, and keep the new balance only if the simulator finds it faster."""
    mix = mix_of(line, goal.units)
    planned, order = find_plan(problem, balance, mix, goal.cycle_time, run) if run.left else (balance, even_order(mix))
    if _tasks_by_place(planned) != _tasks_by_place(balance):
        before = compared_pace(line, balance, even_order(mix), run)
        is_valid = _passes_checker(problem, planned, goal.cycle_time, run)
        if is_valid and compared_pace(line, planned, order, run) < before:
            spread = ", with the models evenly spread" if is_mixed(line) else ""
            note = _chosen_for_its_pace(line, balance, f"about {shown(before, line.unit, 4)}{spread}")
            found = replace(found, balance=planned, found_by="pacing", notes=(*found.notes, note))
            balance = planned
        else:
            order = even_order(mix)
    return replace(found, launch=simulated_launch(line, balance, order, run))


def _tasks_by_place(balance: Balance) -> list[set[str]]:
    return [set(leg) for legs in legs_of(balance) for leg in legs]


def _chosen_for_its_pace(line: Line, shortest: Balance, its_pace: str) -> str:
    return (
        "This balance is chosen for its pace. The one with the shortest cycle found "
        f"({shown(cycle_time(line, shortest), line.unit)}) reaches a pace of {its_pace}."
    )


def _passes_checker(problem: Problem, balance: Balance, cycle: Fraction | None, run: Run) -> bool:
    """In coarsened ticks a search may overstep a limit by a little. Anywhere else, a refusal is a bug."""
    if problem.rounded:
        return not violations(problem.line, balance, problem.layout, cycle)
    with run.faults.contained("finishing the answer"):
        run.check(problem.line, balance, problem.layout, cycle)
        return True
    return False
