"""The problem of finding a launch order for one balance, in whole ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from hybrid.data.balance import Balance
from hybrid.data.line import Line, time_table
from hybrid.data.numbers import common_divisor
from hybrid.problem.ticks import Ratios, Scale, scale
from hybrid.problem.vectors import Ints, ints, zeros

USUAL_UNITS = 200  # the most in a repeating order, unless the user says otherwise
_BEATS_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class OrderProblem:
    """An order is an array of model numbers, with `mix[k]` units of model k."""

    mix: list[int]
    times: Ints  # by station, leg and model; walking is counted with the back
    offsets: Ints  # by station and leg: how many beats after its launch a unit is there, modulo the order's length
    seats: Ints  # by station: its operators, and so the beats that it has for a unit
    scale: Scale

    @classmethod
    def build(cls, line: Line, balance: Balance, walks: Sequence[Fraction], mix: Sequence[int]) -> "OrderProblem":
        """Build it for a line without a team, with the times of this balance's operators. `walks` are by station."""
        table = time_table(line)
        stations = balance.stations
        times = []
        for station, walk in zip(stations, walks, strict=True):
            for tasks, extra in ((station.front, Fraction(0)), (station.back, walk)):
                sums, under = table.sums_by_model(tasks)
                extra_over, extra_under = extra.as_integer_ratio()
                times += [(own * extra_under + extra_over * under, under * extra_under) for own in sums]
        seats = ints([station.operator_count for station in stations])
        ticks = scale(Ratios(*np.array(times, dtype=object).T), parts=math.lcm(*range(1, int(seats.max()) + 1)))
        # Only places that have tasks hold units. The route goes along the fronts, and returns along the backs.
        has_tasks = np.array([bool(s.front) for s in stations] + [bool(s.back) for s in reversed(stations)])
        fronts, backs = np.split(np.cumsum(has_tasks * np.concatenate([seats, seats[::-1]])), 2)
        offsets = np.stack([fronts, backs[::-1]], axis=1) % sum(mix)
        return cls(list(mix), ints(ticks.counts).reshape(len(stations), 2, -1), offsets, seats, ticks)

    def lower_bound(self) -> int:
        """Return a sum of beats that no order is below.

        Sort one station's N beats. When the heavy units of one leg meet the light units of the other, the sum of
        its k longest beats is least, and so is its j-th shortest beat. The line's own sorted beats are no shorter
        than any station's. So for any k, the line takes at least the largest such sum of k beats, plus the largest
        j-th shortest beat for each of the other N - k. A doubled station only counts with its load.
        """
        units = sum(self.mix)
        shortest = zeros(units)  # by j
        sum_of_longest = zeros(units + 1)  # by k
        single = self.times[self.seats == 1]
        stations_at_once = 1 + _BEATS_AT_ONCE // units
        for first in range(0, len(single), stations_at_once):
            legs = np.sort(np.repeat(single[first : first + stations_at_once], self.mix, axis=2), axis=2)
            front, back = legs[:, 0], legs[:, 1]  # by station and rank
            rises = np.diff(front, prepend=-1, axis=1) > 0
            for rank in np.flatnonzero(rises.any(axis=0)):
                own = rises[:, rank]
                beats = front[own, rank, None] + back[own, : units - rank]
                shortest[rank:] = np.maximum(shortest[rank:], beats.max(axis=0))
            longest_first = np.sort(front + back[:, ::-1], axis=1)[:, ::-1]
            sum_of_longest[1:] = np.maximum(sum_of_longest[1:], np.cumsum(longest_first, axis=1).max(axis=0))
        sum_of_shortest = np.concatenate([[0], np.cumsum(shortest)])
        loads = self.times.sum(axis=1) @ ints(self.mix) // self.seats
        return int(max((sum_of_longest + sum_of_shortest[::-1]).max(), loads.max()))


def nearest_mix(demands: Sequence[Fraction], most: int) -> list[int]:
    """Return whole units in the proportion of the demands, or else the nearest that has at most `most` units.

    Each model in demand gets a unit. Of two mixes with the same largest error in a share, the shorter wins.
    """
    unit = common_divisor(demands)
    total = sum(demands)
    if total <= most * unit:
        return [int(demand / unit) for demand in demands]
    shares = np.array([float(demand / total) for demand in demands])
    best = []
    least = math.inf
    for units in range(np.count_nonzero(shares), most + 1):
        mix = np.maximum(np.floor(shares * units), shares > 0)
        while (missing := units - mix.sum()) > 0:
            mix[np.argmax(np.where(shares > 0, shares * units - mix, -np.inf))] += 1
        for _ in range(int(-missing)):
            mix[np.argmax(np.where(mix > 1, mix - shares * units, -np.inf))] -= 1
        if (error := np.abs(mix / units - shares).max()) < least - 1e-12:
            best = mix.astype(int).tolist()
            least = error
    return best


def batch_order(mix: Sequence[int]) -> list[int]:
    return [model for model, count in enumerate(mix) for _ in range(count)]


def even_order(mix: Sequence[int]) -> list[int]:
    """Spread each model's units as evenly as possible over the order. This is heijunka."""
    turns = [(Fraction(2 * k + 1, 2 * count), model) for model, count in enumerate(mix) for k in range(count)]
    return [model for _, model in sorted(turns)]
