"""A saved balance as a Result. Its file may have been edited, so nothing that it claims is taken on trust."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.data.balance import headcount
from hybrid.data.numbers import shown, shown_apart
from hybrid.data.result import Result, size_in_words
from hybrid.engines.core.run import Run
from hybrid.engines.search.warm_up import warm_up, warm_up_for
from hybrid.solving.aims import SHORTENING, stages_for
from hybrid.solving.findings import checked_cost, checked_result, rank_of
from hybrid.solving.finishing import finish, share_of_objective
from hybrid.solving.given import Given, judge_present_balance
from hybrid.solving.lowest_cost import COST
from hybrid.solving.objectives import minimise
from hybrid.solving.request import problem_for
from hybrid.solving.running_plan import plans_by_simulation, simulated_launch, unplanned_variation
from hybrid.solving.support import require_sequencing
from hybrid.solving.unit_order import check_order, judge_order

_TIME_BEFORE_THE_ORDER = 0.8


def review_balance(given: Given, order: Sequence[str], run: Run) -> Result:
    """Return a valid balance as it is, with a bound that is proven anew, and the figures of its launch order if any."""
    line, goal = given.line, given.goal
    problem = problem_for(line, goal)
    warm_up_for(problem, run)
    simulates = plans_by_simulation(line, variation_is_given=False)
    if order:
        check_order(line, order)
        require_sequencing(problem)
        warm_up(run, "simulator" if simulates else "best_order")
    searching = run.part(_TIME_BEFORE_THE_ORDER if order else 1.0)
    stages = stages_for(problem, goal, False, run)
    stages = stages[: max((k for k, stage in enumerate(stages, 1) if stage in (SHORTENING, COST)), default=0)]
    found = minimise(problem, goal, given.balance, searching.part(share_of_objective(stages)))
    found = finish(replace(found, hint=given.balance), problem, goal, None, stages, searching)
    notes = given.notes
    best = found.balance or given.balance
    given_cycle, cycle = cycle_time(line, given.balance), cycle_time(line, best)
    if rank_of(line, goal, best, found.cycle_cap) < rank_of(line, goal, given.balance, found.cycle_cap):
        figures = f"cycle time {shown_apart(cycle, given_cycle, line.unit)[0]} with {size_in_words(best)}"
        cost = f", at a cost of {shown(checked_cost(line, goal, best))}" if goal.avoid else ""
        notes += (f"A better balance exists: {figures}{cost}.",)
    if given_cycle > (found.cycle_cap or 0) or (
        goal.minimises_headcount and headcount(best) < headcount(given.balance)
    ):
        found = replace(found, cycle_cap=None, cost_bound=Fraction(0), shortest=None)  # they speak of other balances
    launch = None
    if order and simulates:
        launch = simulated_launch(line, given.balance, [line.models.index(model) for model in order], run)
    elif order:
        launch = judge_order(line, given.balance, order, run)
        notes += tuple(unplanned_variation(line))
    found = replace(found, balance=given.balance, found_by="start", polish_gain=Fraction(0), launch=launch, notes=notes)
    run.history.clear()
    result = checked_result(line, goal, found, judge_present_balance(given, run), run)
    return result.model_copy(update={"absent": given.conditions.absent})
