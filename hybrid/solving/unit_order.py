"""Finds a launch order for a valid balance, and has the checker work out its figures."""

from collections.abc import Sequence
from fractions import Fraction

from hybrid.checker import pace
from hybrid.checker.loads import cycle_time
from hybrid.data import limits
from hybrid.data.balance import Balance
from hybrid.data.errors import InputError, listed
from hybrid.data.launch import Beat, Launch
from hybrid.data.line import Line
from hybrid.engines.core.run import Run
from hybrid.problem.beats import Beats, batch_order, even_order, nearest_mix

USUAL_UNITS = 200


def mix_of(line: Line, units: int | None) -> list[int]:
    shares = list(line.shares.values())
    if units is not None and units < (built := sum(map(bool, shares))):
        raise InputError(f"an order of {units} units cannot hold {built} models; raise --units")
    return nearest_mix(shares, units or USUAL_UNITS)


def launch_of(
    line: Line, balance: Balance, mix: list[int], run: Run, start: Sequence[int] | None = None, keep: bool = False
) -> Launch:
    """The best order found. With `keep` it is `start`, and the search serves only to bound it."""
    from hybrid.engines.sequencing.best_order import best_order

    problem, units = Beats.build(line, balance, mix), sum(mix)
    orders = best_order(problem, run, start)

    def named(order: Sequence[int]) -> list[str]:
        models = line.models
        return [models[model] for model in order]

    plain = [(pace.pace(line, balance, order), order) for order in map(named, (batch_order(mix), even_order(mix)))]
    order = named(start if keep and start else orders.order)
    if problem.scale.rounded and not keep:  # coarse ticks may have ranked two orders wrongly
        order = min([(pace.pace(line, balance, order), order), *plain], key=lambda pair: pair[0])[1]
    beats = pace.beats(line, balance, order)
    reached = sum((beat.length for beat in beats), Fraction(0)) / units
    under_mix = line.with_demand(dict(zip(line.models, mix, strict=True)))
    lower = max(orders.bound * problem.scale.tick / units - problem.scale.over, cycle_time(under_mix, balance))
    if lower > reached:
        raise RuntimeError("the checker refused a bound on the pace")
    return Launch(
        status="optimal" if lower == reached else "feasible",
        order=tuple(order),
        pace=float(reached),
        lower_bound=float(lower),
        gap=float(1 - lower / reached) if reached else 0.0,
        cycle_time=float(cycle_time(line, balance)),
        batch_pace=float(plain[0][0]),
        even_pace=float(plain[1][0]),
        worst_beat=float(max(beat.length for beat in beats)),
        beats=tuple(Beat(length=float(b.length), station=b.station, front=b.front, back=b.back) for b in beats),
        mix=dict(zip(line.models, mix, strict=True)),
        mix_error=float(max(abs(share - under_mix.shares[model]) for model, share in line.shares.items())),
        unit=line.unit,
        seconds=run.clock.real(),
    )


def numbered(line: Line, order: Sequence[str], units: int | None) -> list[int]:
    if units is not None:
        raise InputError("give an order or a number of units, not both")
    if not 0 < len(order) <= limits.UNITS:
        raise InputError(f"an order needs from 1 to {limits.UNITS:,} units")
    if unknown := [model for model in dict.fromkeys(order) if model not in line.models]:
        raise InputError(f"the order names {listed(map(repr, unknown))}, but the models are {listed(line.models)}")
    return [line.models.index(model) for model in order]
