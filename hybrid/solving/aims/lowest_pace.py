"""The stages that find a launch order and, where that can be done, change the balance for its pace."""

from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.checker.pace import pace
from hybrid.data.lines.line import Line, is_mixed, variants_of
from hybrid.data.numbers import shown
from hybrid.engines.core.run import Run
from hybrid.engines.pacing.settings import MOVES_AT_FIXED_TIMES_HOLD_FOR, MOVES_HOLD_FOR
from hybrid.problem.building import without_machines
from hybrid.problem.launch_order import even_order
from hybrid.problem.problem import Problem
from hybrid.solving.aims.stage import Solved, Stage
from hybrid.solving.pace.launch_order import (
    compared_pace,
    find_launch,
    find_order,
    find_plan,
    mix_of,
    names_of,
    simulated_launch,
    spread_evenly,
    without_variation,
)
from hybrid.solving.pace.order_list import launch_of_orders
from hybrid.solving.question import Question

_SHARE_IF_ANY_START_WILL_DO = 11.5
_ONLY_THE_ORDER = (
    "With a team, doubled stations, machines, setups or a cell, only the order is searched: "
    "the balance is not changed for its pace."
)


def pace_stages(problem: Problem, question: Question) -> list[Stage]:
    if variants_of(problem.line):
        parts = ("best_order", "order_list", *(["simulator"] if question.simulates else []))
        listing = Stage(_order_the_list, share=1.0, parts=parts)
        if without_machines(problem).within(MOVES_HOLD_FOR if question.simulates else MOVES_AT_FIXED_TIMES_HOLD_FOR):
            return [_PLAN_FOR_A_LIST, listing]
        return [replace(listing, hold=lambda solved: solved.with_findings(_ONLY_THE_ORDER))]
    if not question.simulates and problem.within(MOVES_AT_FIXED_TIMES_HOLD_FOR):
        return [_ORDER, _PLAN_AT_FIXED_TIMES, replace(_ORDER, share=0.22)]
    if not question.simulates:
        return [replace(_ORDER, hold=lambda solved: solved.with_findings(_ONLY_THE_ORDER))]
    if not without_machines(problem).within(MOVES_HOLD_FOR):
        return [_SIMULATED_ORDER, _SIMULATED_LAUNCH]
    if question.takt_time is None and not problem.has_rules and not question.avoid:
        return [replace(_SIMULATED_PLAN, share=_SHARE_IF_ANY_START_WILL_DO), _SIMULATED_LAUNCH]
    return [_SIMULATED_PLAN, _SIMULATED_LAUNCH]


def _order_the_list(solved: Solved, run: Run) -> Solved:
    return solved.with_findings(launch=launch_of_orders(solved.line, solved.balance, solved.question, run))


def _plan_for_a_list(solved: Solved, run: Run) -> Solved:
    return _plan(solved, run, None if solved.question.simulates else without_variation(solved.problem.line))


def _pace_of_an_even_list(solved: Solved, run: Run) -> float:
    """Return the pace of the orders evenly spread. The list's rules may rule out the order that a plan came with."""
    line = solved.line if solved.question.simulates else without_variation(solved.line)
    return compared_pace(line, solved.balance, spread_evenly(line, []), run)


def _order_of(solved: Solved) -> list[int]:
    return solved.order or even_order(mix_of(solved.line, solved.question.units))


def _find_launch(solved: Solved, run: Run) -> Solved:
    line = solved.line
    launch = solved.found.launch or find_launch(
        line, solved.balance, mix_of(line, solved.question.units), run, solved.order
    )
    return replace(solved, order=[line.models.index(model) for model in launch.order]).with_findings(launch=launch)


def _plan(solved: Solved, run: Run, line: Line | None = None) -> Solved:
    """Search balance and order together. Only a takt time, or the cap for a cost, limits the cycle."""
    if not run.left:
        return solved
    problem = replace(solved.problem, line=line) if line else solved.problem
    mix, takt_time = mix_of(solved.line, solved.question.units), solved.found.cycle_cap or solved.question.takt_time
    solution, order = find_plan(problem, solved.solution, mix, takt_time, run)
    return replace(solved, solution=solution, order=order, ceiling=takt_time)


def _plan_at_fixed_times(solved: Solved, run: Run) -> Solved:
    launch = solved.found.launch
    lowest_pace = float(solved.found.lower or 0) if solved.question.takt_time is None else 0.0
    if not launch or len(launch.order) == 1 or launch.pace <= lowest_pace:
        return solved
    return _plan(solved, run, without_variation(solved.problem.line))


def _exact_pace(solved: Solved, _: Run) -> tuple[Fraction, Fraction]:
    line, balance = solved.line, solved.balance
    return pace(line, balance, names_of(line, _order_of(solved))), cycle_time(line, balance)


def _chosen_for_its_pace(better: Solved, shortest: Solved, its_pace: str) -> Solved:
    line = better.line
    note = (
        "This balance is chosen for its pace. The one with the shortest cycle found "
        f"({shown(cycle_time(line, shortest.balance), line.unit)}) reaches a pace of {its_pace}."
    )
    return better.with_findings(note, found_by="pacing", launch=None)


def _announce_exactly(better: Solved, shortest: Solved, measure: tuple[Fraction, Fraction]) -> Solved:
    return _chosen_for_its_pace(better, shortest, shown(measure[0], better.line.unit))


def _announce_roughly(better: Solved, shortest: Solved, its_pace: float) -> Solved:
    spread = ", with the models evenly spread" if is_mixed(better.line) else ""
    return _chosen_for_its_pace(better, shortest, f"about {shown(its_pace, better.line.unit, 4)}{spread}")


def _find_simulated_order(solved: Solved, run: Run) -> Solved:
    order = find_order(solved.line, solved.balance, mix_of(solved.line, solved.question.units), run)
    return replace(solved, order=order).with_findings(_ONLY_THE_ORDER)


def _simulate_launch(solved: Solved, run: Run) -> Solved:
    return solved.with_findings(launch=simulated_launch(solved.line, solved.balance, _order_of(solved), run))


_ORDER = Stage(_find_launch, share=0.47, parts=("best_order",))
_PLAN_AT_FIXED_TIMES = Stage(
    _plan_at_fixed_times,
    _exact_pace,
    share=1.64,
    parts=("pacing_orders", "pacing_balances.{kind}"),
    announce=_announce_exactly,
)
_SIMULATED_PLAN = Stage(
    _plan,
    lambda solved, run: compared_pace(solved.line, solved.balance, _order_of(solved), run),
    share=2.33,
    parts=("simulator", "pacing_orders", "pacing_balances.{kind}"),
    announce=_announce_roughly,
)
_PLAN_FOR_A_LIST = Stage(
    _plan_for_a_list,
    _pace_of_an_even_list,
    share=1.0,
    parts=("simulator", "pacing_orders", "pacing_balances.{kind}"),
    announce=_announce_roughly,
)
_SIMULATED_ORDER = Stage(_find_simulated_order, share=0.43, parts=("simulator", "pacing_orders"))
_SIMULATED_LAUNCH = Stage(_simulate_launch)
