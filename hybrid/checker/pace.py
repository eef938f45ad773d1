"""The exact beats of a launch order."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from hybrid.checker.loads import legs_of, times_by_model
from hybrid.data.balance import Balance
from hybrid.data.line import Line
from hybrid.data.numbers import common_divisor

_FRONT, _BACK = range(2)


class ExactBeat(NamedTuple):
    length: Fraction
    station: int  # the slowest, counted from 1
    front: str | None  # the models on its legs
    back: str | None


def beats(line: Line, balance: Balance, order: Sequence[str]) -> list[ExactBeat]:
    """At beat b, the q-th place that has tasks holds unit `order[(b - q) mod N]`."""
    legs = legs_of(balance)
    times = times_by_model(line)
    route = [(k, _FRONT) for k in range(len(legs))] + [(k, _BACK) for k in reversed(range(len(legs)))]
    places = [(station, leg) for station, leg in route if legs[station][leg]]
    number = {place: q for q, place in enumerate(places)}
    work = [{m: sum((times[m][t] for t in legs[station][leg]), Fraction(0)) for m in times} for station, leg in places]
    # Whole multiples of one unit add up much faster than fractions.
    unit = common_divisor([line.rules.walk, *(time for by_model in work for time in by_model.values())])
    counts = [{model: int(time / unit) for model, time in by_model.items()} for by_model in work]
    walking = [int(line.rules.walk / unit) if front and back else 0 for front, back in legs]

    def model_at(station: int, leg: int, beat: int) -> str | None:
        return order[(beat - number[station, leg]) % len(order)] if legs[station][leg] else None

    found = []
    for beat in range(len(order)):
        busy = walking.copy()
        for q, (station, _) in enumerate(places):
            busy[station] += counts[q][order[(beat - q) % len(order)]]
        slowest = busy.index(max(busy))
        models = model_at(slowest, _FRONT, beat), model_at(slowest, _BACK, beat)
        found.append(ExactBeat(busy[slowest] * unit, slowest + 1, *models))
    return found


def pace(line: Line, balance: Balance, order: Sequence[str]) -> Fraction:
    return sum((beat.length for beat in beats(line, balance, order)), Fraction(0)) / len(order)
