"""What is done to a balance once its cycle is settled: fewer moves, smoother loads, or a lower pace."""

from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.checker.pace import pace
from hybrid.checker.violations import violations
from hybrid.data.balance import Balance
from hybrid.data.errors import counted
from hybrid.data.numbers import shown
from hybrid.engines.core.run import Run
from hybrid.engines.search.rebalancing import fewer_moves, move_count, with_move_limit
from hybrid.problem.problem import Problem
from hybrid.solving.findings import Findings
from hybrid.solving.given import Given
from hybrid.solving.request import Goal
from hybrid.solving.unit_order import launch_of, mix_of


def finish(found: Findings, problem: Problem, goal: Goal, present: Given | None, run: Run) -> Findings:
    """Reduce the moves first. Smoothing and the search on pace then add none, unless `max_moves` leaves room."""
    if not (balance := found.balance):
        return found
    problem, cycle = problem.with_stations(len(balance.stations)), cycle_time(problem.line, balance)
    goes_on = goal.smooth or goal.sequence
    if present and run.method != "paper":
        tidying = run.showing("smoothing").part(0.4 if goes_on else 1.0, most=0.3 * run.limit)
        balance = fewer_moves(problem, balance, cycle, present.balance, tidying)
        found = replace(found, balance=balance)
    if present and goes_on and problem.line.rules.max_moves is None:
        moves = move_count(problem, balance)
        problem = with_move_limit(problem, moves)
        note = (
            f"{'Smoothing' if goal.smooth else 'The search on pace'} was held to {counted(moves, 'move')}, "
            "the fewest found for this cycle. Give --max-moves to allow more."
        )
        found = replace(found, notes=(*found.notes, note))
    if goal.sequence:
        return _lower_pace(found, balance, problem, goal, run)
    if goal.smooth:
        from hybrid.engines.local_search.smoothing import smoothed

        smooth = problem.balance(smoothed(problem, problem.places_near(balance), run))
        if _holds(problem, smooth, cycle_time(problem.line, balance), run):
            return replace(found, balance=smooth)
    return found


def _lower_pace(found: Findings, balance: Balance, problem: Problem, goal: Goal, run: Run) -> Findings:
    """Sequence the balance, then search both together, and keep that only if its exact pace is lower."""
    from hybrid.engines.sequencing.joint_search import best_paced

    line = problem.line
    mix = mix_of(line, goal.units)
    launch = launch_of(line, balance, mix, run.part(0.2))
    if sum(mix) == 1 or launch.pace <= float(found.lower or 0) * (goal.cycle_time is None):
        return replace(found, launch=launch)
    ceiling = problem.longest_cycle if goal.cycle_time is None else problem.scale.cap(goal.cycle_time)
    order = [line.models.index(model) for model in launch.order]
    places, order = best_paced(problem, problem.places_near(balance), order, ceiling, run.part(0.88))
    joint, names = problem.balance(places), [line.models[model] for model in order]
    if not _holds(problem, joint, goal.cycle_time, run) or pace(line, joint, names) >= pace(
        line, balance, launch.order
    ):
        return replace(found, launch=launch)
    note = (
        f"This balance is chosen for its pace. The one with the shortest cycle found "
        f"({shown(cycle_time(line, balance), line.unit)}) reaches a pace of {shown(launch.pace, line.unit)}."
    )
    launch = launch_of(line, joint, mix, run, start=order)
    return replace(found, balance=joint, launch=launch, found_by="pacing", notes=(*found.notes, note))


def _holds(problem: Problem, balance: Balance, cycle: Fraction | None, run: Run) -> bool:
    """Whether the checker passes the balance. In coarsened ticks it is no bug to overstep a limit by a little."""
    if problem.rounded:
        return not violations(problem.line, balance, problem.layout, cycle)
    with run.faults.contained("finishing the answer"):
        run.check(problem.line, balance, problem.layout, cycle)
        return True
    return False
