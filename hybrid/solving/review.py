"""The verdict on a given balance. Its file may have been edited, so nothing that it claims is taken on trust."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from hybrid.checker.costs import costs_of
from hybrid.checker.loads import cycle_time
from hybrid.data.answers.result import Certificate, Result, rank_of, size_in_words
from hybrid.data.lines.line import is_launch_of
from hybrid.data.numbers import shown, shown_apart
from hybrid.data.questions.balance import headcount
from hybrid.engines.core.run import Run
from hybrid.solving.given import Given, checked_start
from hybrid.solving.notes import machine_notes
from hybrid.solving.pace.order_list import launch_for, launched_models
from hybrid.solving.pipeline import conclude, find
from hybrid.solving.question import Question

_TIME_BEFORE_THE_ORDER = 0.8  # a part of the time limit
_AS_IN_THE_RESULT = ("stations", "cycle_time", "cost", "lower_bound", "gap", "proof", "shortfall", "seconds")


def _review(
    question: Question, given: Given, order: Sequence[str] | None, run: Run, seeks_a_better_one: bool
) -> tuple[Result, Result | None]:
    """Answer the question anew. Return the valid balance as a Result with that bound, and any that ranks above it.

    The search on the pace proves nothing, so it is only made for the sake of a better balance.
    """
    line, balance = question.line, given.balance
    order = order or (given.launch_order if is_launch_of(line, given.launch_order) else ())
    if order:
        launched_models(line, order)  # raises if it does not fit
    searched = question if seeks_a_better_one else question.but(smooth=False, sequence=False, meet_takt=False)
    found = find(searched, None, balance, run.part(_TIME_BEFORE_THE_ORDER if order else 1.0))
    today = checked_start(question, run)
    best = conclude(searched, found, today, run) if found.balance and found.balance != balance else None
    if cycle_time(line, balance) > (found.cycle_cap or 0) or (
        question.minimises_headcount and best and headcount(best) != headcount(balance)
    ):
        found = replace(found, cycle_cap=None, cost_bound=Fraction(0), shortest=None)  # they speak of other balances
    launch = launch_for(question, balance, order, run) if order else None
    run.history.clear()
    as_given = replace(found, balance=balance, found_by="start", polished=None, launch=launch, notes=())
    result = conclude(question, as_given, today, run)
    return result, best if best and _ranks_above(best, result) else None


def _ranks_above(best: Result, given: Result) -> bool:
    """Compare two answers. One that was chosen for its pace gives way only to one that runs as fast."""
    pace = given.launch.pace if given.launch and given.sequence and not given.meet_takt else None
    if given.meet_takt != best.meet_takt or (pace is not None and (not best.launch or best.launch.pace > pace)):
        return False
    return rank_of(best, best.cycle_cap) < rank_of(given, best.cycle_cap)


def reported(question: Question, given: Given, order: Sequence[str] | None, run: Run) -> Result:
    """Return the valid balance as it is, with a bound that is proven anew, and a note on any better one."""
    result, better = _review(question, given, order, run, seeks_a_better_one=False)
    if not better:
        return result
    cycle = shown_apart(better.cycle_time or 0, result.cycle_time or 0, result.unit)[0]
    cost = "" if better.cost is None else f", at a cost of {shown(better.cost)}"
    note = f"A better balance exists: cycle time {cycle} with {size_in_words(better)}{cost}."
    return result.but(notes=(*result.notes, note))


def certificate_of(question: Question, given: Given, judges_the_cost: bool, run: Run) -> Certificate:
    conditions = question.conditions
    about: dict[str, Any] = {"objective": question.objective, "layout": question.layout, "unit": question.line.unit}
    about["conditions"] = conditions if conditions.in_words().keys() - {"Layout", "Demand", "Stations"} else None
    if given.violations:
        broken = tuple(given.violations)
        return Certificate(
            verdict="invalid", violations=broken, notes=question.notes, seconds=run.clock.real(), **about
        )
    result, better = _review(question, given, None, run, seeks_a_better_one=True)
    notes = (*question.notes, *machine_notes(question.line, result), *run.faults.notes())
    if better and rank_of(better, better.cycle_cap)[:-1] == rank_of(result, better.cycle_cap)[:-1]:
        better = None  # it has only a shorter cycle, where that is not what is minimised
    if better and result.status == "optimal" and not judges_the_cost:  # the verdict speaks of the objective
        notes += (f"Under the saved weights, a balance with a cost of {shown(better.cost or 0)} exists.",)
        better = None
    return Certificate(
        verdict="improvable" if better else "optimal" if result.status == "optimal" else "feasible",
        costs=costs_of(question.line, result, question.layout, *question.avoid),
        better=better,
        notes=notes,
        **{name: getattr(result, name) for name in _AS_IN_THE_RESULT},
        **about,
    )
