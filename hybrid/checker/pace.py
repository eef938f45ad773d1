"""The exact beats of a launch order."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from hybrid.checker.loads import legs_of, times_by_model
from hybrid.data.balance import Balance
from hybrid.data.line import Line
from hybrid.data.numbers import common_divisor


class ExactBeat(NamedTuple):
    length: Fraction
    station: int  # the slowest, counted from 1
    front: str | None  # the models on its legs
    back: str | None


def beats(line: Line, balance: Balance, order: Sequence[str]) -> list[ExactBeat]:
    """At beat b, the q-th place that has tasks holds unit `order[(b - q) mod N]`."""
    legs, times = legs_of(balance), times_by_model(line)
    route = [(k, 0) for k in range(len(legs))] + [(k, 1) for k in reversed(range(len(legs)))]
    held = [(k, leg) for k, leg in route if legs[k][leg]]
    work = [{model: sum((times[model][t] for t in legs[k][leg]), Fraction(0)) for model in times} for k, leg in held]
    unit = common_divisor([line.rules.walk, *(time for by_model in work for time in by_model.values())])
    counts = [{model: int(time / unit) for model, time in by_model.items()} for by_model in work]
    walking = [int(line.rules.walk / unit) if front and back else 0 for front, back in legs]
    number, found = {place: q for q, place in enumerate(held)}, []
    for beat in range(len(order)):
        busy = walking.copy()
        for q, (station, _) in enumerate(held):
            busy[station] += counts[q][order[(beat - q) % len(order)]]
        slowest = busy.index(max(busy))
        models = (order[(beat - number[slowest, leg]) % len(order)] if legs[slowest][leg] else None for leg in (0, 1))
        found.append(ExactBeat(busy[slowest] * unit, slowest + 1, *models))
    return found


def pace(line: Line, balance: Balance, order: Sequence[str]) -> Fraction:
    return sum((beat.length for beat in beats(line, balance, order)), Fraction(0)) / len(order)
