"""Finds a launch order for a valid balance, and has the checker work out its figures."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from hybrid.checker.crews import at_crews_speed
from hybrid.checker.loads import cycle_time
from hybrid.checker.machines import longest_need
from hybrid.checker.pace import beats, pace
from hybrid.checker.walking import walking
from hybrid.data import limits
from hybrid.data.balance import Balance
from hybrid.data.errors import InputError, listed
from hybrid.data.launch import Beat, Launch
from hybrid.data.line import Line, variants_of
from hybrid.data.spelling import option
from hybrid.engines.core.run import Run
from hybrid.problem.launch_order import USUAL_UNITS, OrderProblem, batch_order, even_order, nearest_mix
from hybrid.problem.order_list import even_list
from hybrid.running.inputs import under_mix, waiting_note


def mix_of(line: Line, units: int | None) -> list[int]:
    """Return each model's units in an order of at most that many, or in the whole list of orders."""
    if variants := variants_of(line):
        return [int(count) for count in variants.demand.values()]
    shares = list(line.shares.values())
    if units is not None and units < (in_demand := sum(map(bool, shares))):
        raise InputError(f"an order of {units} units cannot hold {in_demand} models; raise {option('units')}")
    return nearest_mix(shares, units or USUAL_UNITS)


def find_launch(line: Line, balance: Balance, mix: list[int], run: Run, start: Sequence[int] | None = None) -> Launch:
    """Return the best order that the search finds for this mix, with its figures."""
    problem = order_problem(line, balance, mix)
    order, lower = _search(problem, run, start)
    if problem.scale.rounded:  # coarse ticks may have ranked two orders wrongly
        orders = (order, batch_order(mix), even_order(mix))
        order = min(orders, key=lambda order: pace(line, balance, names_of(line, order)))
    return launch_at_mean_times(line, balance, order, lower, run)


def judge_order(line: Line, balance: Balance, names: Sequence[str], run: Run) -> Launch:
    """Return the figures of the user's own order. The search serves only to bound the orders of the same mix."""
    order = [line.models.index(model) for model in names]
    _, lower = _search(order_problem(line, balance, _mix_in(line, order)), run, order)
    return launch_at_mean_times(line, balance, order, lower, run)


def check_order(line: Line, order: Sequence[str]) -> None:
    if not 0 < len(order) <= limits.UNITS:
        raise InputError(f"an order needs from 1 to {limits.UNITS:,} units")
    if unknown := [model for model in dict.fromkeys(order) if model not in line.models]:
        raise InputError(f"the order names {listed(map(repr, unknown))}, but the models are {listed(line.models)}")


def order_problem(line: Line, balance: Balance, mix: list[int]) -> OrderProblem:
    return OrderProblem.build(at_crews_speed(line, balance), balance, walking(line, balance), mix)


def _search(problem: OrderProblem, run: Run, start: Sequence[int] | None) -> tuple[list[int], Fraction]:
    """Return the best order found, and a lower bound on the pace."""
    from hybrid.engines.sequencing.best_order import search_orders

    search = search_orders(problem, run, start)
    return search.order, search.bound * problem.scale.tick / sum(problem.mix) - problem.scale.over


def launch_at_mean_times(line: Line, balance: Balance, order: list[int], lower: Fraction, run: Run) -> Launch:
    """Return the exact figures of a line in step whose times never vary."""
    mix = _mix_in(line, order)
    units_by_model = dict(zip(line.models, mix, strict=True))
    launched = under_mix(line, names_of(line, order))
    exact_beats = beats(line, balance, names_of(line, order))
    reached = sum((beat.length for beat in exact_beats), Fraction(0)) / len(order)
    need = longest_need(launched, balance)
    least_pace = need.time if need else Fraction(0)
    reached = max(reached, least_pace)
    lower = max(
        lower,
        least_pace,
        cycle_time(at_crews_speed(line, balance).but(demand=launched.demand), balance),
    )
    if lower > reached:
        raise RuntimeError("the checker refused a bound on the pace")
    return Launch(
        notes=(waiting_note(need, line),) if need else (),
        status="optimal" if lower == reached else "feasible",
        order=names_of(line, order),
        pace=float(reached),
        lower_bound=float(lower),
        gap=float(1 - lower / reached) if reached else 0.0,
        cycle_time=float(cycle_time(line, balance)),
        batch_pace=float(pace_at_mean_times(line, balance, batch_order(mix))),
        even_pace=float(pace_at_mean_times(line, balance, spread_evenly(line, mix))),
        worst_beat=float(max(beat.length for beat in exact_beats)),
        beats=tuple(Beat(length=float(b.length), station=b.station, front=b.front, back=b.back) for b in exact_beats),
        mix=units_by_model,
        mix_error=float(
            max(abs(share - own) for share, own in zip(line.shares.values(), launched.shares.values(), strict=True))
        ),
        unit=line.unit,
        seconds=run.clock.real(),
    )


def _mix_in(line: Line, order: list[int]) -> list[int]:
    counts = Counter(order)
    return [counts[model] for model in range(len(line.models))]


def spread_evenly(line: Line, mix: list[int]) -> list[int]:
    """Return the models of this mix, or of the line's orders, evenly spread."""
    variants = variants_of(line)
    return [variants.of_order[order] for order in even_list(variants)] if variants else even_order(mix)


def pace_at_mean_times(line: Line, balance: Balance, order: Sequence[int]) -> Fraction:
    need = longest_need(under_mix(line, names_of(line, order)), balance)
    return max(pace(line, balance, names_of(line, order)), need.time if need else Fraction(0))


def names_of(line: Line, order: Sequence[int]) -> tuple[str, ...]:
    models = line.models
    return tuple(models[model] for model in order)
