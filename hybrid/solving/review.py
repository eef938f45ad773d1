"""A saved balance as a Result. Its file may have been edited, so nothing that it claims is taken on trust."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.data.balance import headcount
from hybrid.data.launch import Launch
from hybrid.data.line import variants_of
from hybrid.data.numbers import shown, shown_apart
from hybrid.data.result import Result, size_in_words
from hybrid.engines.core.run import Run
from hybrid.solving.aims import SHORTENING, stages_for
from hybrid.solving.findings import checked_cost, checked_result, rank_of
from hybrid.solving.finishing import finish, share_of_objective
from hybrid.solving.given import Given, judge_present_balance
from hybrid.solving.lowest_cost import COST
from hybrid.solving.objectives import minimise
from hybrid.solving.order_list import launch_of_orders, launched_models
from hybrid.solving.request import problem_for
from hybrid.solving.running_plan import plans_by_simulation, simulated_launch, unplanned_variation
from hybrid.solving.search.warm_up import warm_up, warm_up_for
from hybrid.solving.shortfall import with_shortfall
from hybrid.solving.support import require_sequencing
from hybrid.solving.unit_order import judge_order

_TIME_BEFORE_THE_ORDER = 0.8


def review_balance(given: Given, order: Sequence[str], run: Run) -> Result:
    """Return a valid balance as it is, with a bound that is proven anew, and the figures of its launch order if any."""
    line, goal = given.line, given.goal
    problem = problem_for(line, goal)
    warm_up_for(problem, run)
    simulates = plans_by_simulation(line, variation_is_given=goal.meet_takt)
    if order:
        launched_models(line, order)  # raises if it does not fit
        require_sequencing(problem)
        warm_up(
            run,
            "simulator" if simulates else "best_order",
            *(["best_order", "order_list"] if variants_of(line) else []),
        )
    searching = run.part(_TIME_BEFORE_THE_ORDER if order else 1.0)
    stages = stages_for(problem, goal, False, run)
    stages = stages[: max((k for k, stage in enumerate(stages, 1) if stage in (SHORTENING, COST)), default=0)]
    found = minimise(problem, goal, given.balance, searching.part(share_of_objective(stages)))
    found = finish(replace(found, hint=given.balance), problem, goal, None, stages, searching)
    notes = given.notes
    best = found.balance or given.balance
    given_cycle, cycle = cycle_time(line, given.balance), cycle_time(line, best)
    is_beaten = rank_of(line, goal, best, found.cycle_cap) < rank_of(line, goal, given.balance, found.cycle_cap)
    if is_beaten and not goal.meet_takt:
        figures = f"cycle time {shown_apart(cycle, given_cycle, line.unit)[0]} with {size_in_words(best)}"
        cost = f", at a cost of {shown(checked_cost(line, goal, best))}" if goal.avoid else ""
        notes += (f"A better balance exists: {figures}{cost}.",)
    if given_cycle > (found.cycle_cap or 0) or (
        goal.minimises_headcount and headcount(best) < headcount(given.balance)
    ):
        found = replace(found, cycle_cap=None, cost_bound=Fraction(0), shortest=None)  # they speak of other balances
    launch = _judged_launch(given, order, simulates, run) if order else None
    notes += tuple(unplanned_variation(line) if order and not simulates else ())
    found = replace(found, balance=given.balance, found_by="start", polished=None, launch=launch, notes=notes)
    run.history.clear()
    result = checked_result(line, goal, found, judge_present_balance(given, run), run)
    return with_shortfall(line, goal, result, run).but(absent=given.conditions.absent)


def _judged_launch(given: Given, order: Sequence[str], simulates: bool, run: Run) -> Launch:
    line = given.line
    if variants_of(line):
        return launch_of_orders(line, given.balance, given.list_rules, given.takt_time, simulates, run, order)
    if simulates:
        return simulated_launch(line, given.balance, [line.models.index(model) for model in order], run)
    return judge_order(line, given.balance, order, run)
