"""The launch-order problem of one balance, in whole ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from hybrid.data.balance import Balance
from hybrid.data.line import Line
from hybrid.data.numbers import common_divisor
from hybrid.problem.problem import Ints, ints
from hybrid.problem.ticks import Scale, scale


@dataclass(frozen=True, eq=False)
class Beats:
    """An order is an array of model numbers, with `mix[k]` units of model k."""

    mix: list[int]
    times: Ints  # by station, leg and model; walking is counted with the back
    offsets: Ints  # by station and leg: the number of the place among those that hold a unit
    scale: Scale

    @classmethod
    def build(cls, line: Line, balance: Balance, mix: Sequence[int]) -> "Beats":
        by_task, models, stations = line.model_times(), range(len(line.models)), balance.stations
        legs = [
            (leg, line.rules.walk * bool(s.front and s.back) * (leg is s.back))
            for s in stations
            for leg in (s.front, s.back)
        ]
        ticks = scale([sum((by_task[task][k] for task in leg), walk) for leg, walk in legs for k in models])
        held = [bool(s.front) for s in stations] + [bool(s.back) for s in reversed(stations)]
        numbers = np.cumsum(held, dtype=np.int64) - 1
        offsets = np.stack([numbers[: len(stations)], numbers[: len(stations) - 1 : -1]], axis=1)
        return cls(list(mix), ints(ticks.counts).reshape(len(stations), 2, -1), offsets % sum(mix), ticks)

    def lower_bound(self) -> int:
        """No order's beats sum to less.

        Sort a station's N beats. Its k longest sum to least, and its j-th shortest is least, when the
        heavy units of one leg meet the light units of the other. The line's own sorted beats are no
        shorter than any station's, so: the best of the k longest, plus the best of each of the others.
        """
        units = sum(self.mix)
        each, longest = np.zeros(units, dtype=np.int64), np.zeros(units + 1, dtype=np.int64)
        for legs in self.times:
            front, back = (np.sort(np.repeat(leg, self.mix)) for leg in legs)
            for rank in np.flatnonzero(np.diff(front, prepend=-1)):
                each[rank:] = np.maximum(each[rank:], front[rank] + back[: units - rank])
            longest[1:] = np.maximum(longest[1:], np.cumsum(np.sort(front + back[::-1])[::-1]))
        return int((longest + np.concatenate([[0], np.cumsum(each)])[::-1]).max())


def nearest_mix(demands: Sequence[Fraction], most: int) -> list[int]:
    """Whole units in the proportion of the demands, or else the nearest that has at most `most` units.

    Each model in demand gets a unit. Of two mixes with the same largest error in a share, the shorter wins.
    """
    unit, total = common_divisor(demands), sum(demands)
    if total <= most * unit:
        return [int(demand / unit) for demand in demands]
    shares = np.array([float(demand / total) for demand in demands])
    best, least = [], math.inf
    for units in range(np.count_nonzero(shares), most + 1):
        mix = np.maximum(np.floor(shares * units), shares > 0)
        while (missing := units - mix.sum()) > 0:
            mix[np.argmax(np.where(shares > 0, shares * units - mix, -np.inf))] += 1
        for _ in range(int(-missing)):
            mix[np.argmax(np.where(mix > 1, mix - shares * units, -np.inf))] -= 1
        if (error := np.abs(mix / units - shares).max()) < least - 1e-12:
            best, least = mix.astype(int).tolist(), error
    return best


def batch_order(mix: Sequence[int]) -> list[int]:
    return [model for model, count in enumerate(mix) for _ in range(count)]


def even_order(mix: Sequence[int]) -> list[int]:
    """Heijunka: each unit as near as can be to its turn, were its model launched at equal intervals."""
    turns = [(Fraction(2 * k + 1, 2 * count), model) for model, count in enumerate(mix) for k in range(count)]
    return [model for _, model in sorted(turns)]
