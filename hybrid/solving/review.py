"""A saved balance as a Result. Its file may have been edited, so nothing that it claims is taken on trust."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.data.balance import headcount
from hybrid.data.numbers import shown_apart
from hybrid.data.result import Result, size_in_words
from hybrid.engines.core.run import Run
from hybrid.engines.search.warm_up import warm_up, warm_up_for
from hybrid.solving.aims import SHORTENING, stages_for
from hybrid.solving.findings import checked_result
from hybrid.solving.finishing import finish, share_of_objective
from hybrid.solving.given import Given, judge_present_balance
from hybrid.solving.objectives import minimise
from hybrid.solving.request import problem_for
from hybrid.solving.running_plan import plans_by_simulation, simulated_launch, unplanned_variation
from hybrid.solving.support import require_sequencing
from hybrid.solving.unit_order import check_order, judge_order

_TIME_BEFORE_THE_ORDER = 0.8


def review_balance(given: Given, order: Sequence[str], run: Run) -> Result:
    """Return a valid balance as it is, with a bound that is proven anew, and the figures of its launch order if any."""
    line = given.line
    problem = problem_for(line, given.goal)
    warm_up_for(problem, run)
    simulates = plans_by_simulation(line, variation_is_given=False)
    if order:
        check_order(line, order)
        require_sequencing(problem)
        warm_up(run, "simulator" if simulates else "best_order")
    searching = run.part(_TIME_BEFORE_THE_ORDER if order else 1.0)
    stages = stages_for(problem, given.goal, False, run)
    stages = stages[: stages.index(SHORTENING) + 1] if SHORTENING in stages else []
    found = minimise(problem, given.takt_time, given.balance, searching.part(share_of_objective(stages)))
    found = finish(found, problem, given.goal, None, stages, searching)
    notes = given.notes
    best = found.balance or given.balance
    given_cycle, cycle = cycle_time(line, given.balance), cycle_time(line, best)
    saves_people = given.takt_time is not None and headcount(best) < headcount(given.balance)
    if saves_people or cycle < given_cycle:
        better_cycle = shown_apart(cycle, given_cycle, line.unit)[0]
        notes += (f"A better balance exists: cycle time {better_cycle} with {size_in_words(best)}.",)
    launch = None
    if order and simulates:
        launch = simulated_launch(line, given.balance, [line.models.index(model) for model in order], run)
    elif order:
        launch = judge_order(line, given.balance, order, run)
        notes += tuple(unplanned_variation(line))
    found = replace(found, balance=given.balance, found_by="start", polish_gain=Fraction(0), launch=launch, notes=notes)
    run.history.clear()
    result = checked_result(line, given.goal, found, judge_present_balance(given, run), run)
    return result.model_copy(update={"absent": given.conditions.absent})
