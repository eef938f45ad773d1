"""The problems of putting units in order on one balance: a repeating mix of models, or a list of orders."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from heapq import heappop, heappush

import numpy as np

from hybrid.data.errors import InputError
from hybrid.data.lines.labels import choice_among
from hybrid.data.lines.line import Line, time_table
from hybrid.data.lines.options import Variants
from hybrid.data.lines.time_table import TimeTable
from hybrid.data.numbers import common_divisor
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Balance
from hybrid.data.questions.request import ListRules
from hybrid.problem.places import Ints, ints, zeros
from hybrid.problem.ticks import Ratios, Scale, scale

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
    def build(
        cls,
        line: Line,
        balance: Balance,
        walks: Sequence[Fraction],
        mix: Sequence[int],
        setups: TimeTable | None = None,
    ) -> "OrderProblem":
        """Build it for a line without a team, with the times of this balance's operators. `walks` are by station."""
        table = time_table(line)
        stations = balance.stations
        times = []
        for station, walk in zip(stations, walks, strict=True):
            for tasks, extra in ((station.front, Fraction(0)), (station.back, walk)):
                sums, under = table.sums_by_model(tasks, setups=setups)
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


@dataclass(frozen=True, eq=False)
class OrderList:
    variants: Ints  # by order
    counted: Ints  # by ratio and order: 1 if the ratio counts the order
    most: Ints  # by ratio
    among: Ints
    latest: Ints  # by order: its last position, counted from 0
    head: list[int]

    @classmethod
    def build(cls, variants: Variants, rules: ListRules, options: list[str]) -> "OrderList":
        """Build it, and refuse rules that name what does not exist. `options` are those that tasks depend on."""
        orders = variants.orders
        number = {order.id: k for k, order in enumerate(orders)}
        names = dict.fromkeys([*options, *(name for order in orders for name in (*order.options, order.model) if name)])
        for keyword, known in (("at_most", names), ("head", number), ("latest", number)):
            if unknown := [name for name in getattr(rules, keyword) if name not in known]:
                mend = choice_among(known, unknown[0])
                raise InputError(f"{option(keyword)} names {unknown[0]!r}, which the orders do not have; {mend}")
        if len(set(rules.head)) < len(rules.head):
            raise InputError(f"{option('head')} has an order twice; name each once")
        counted = [[name in order.options or name == order.model for order in orders] for name in rules.at_most]
        most, among = ints(list(rules.at_most.values())).reshape(-1, 2).T.copy()
        latest = [min(rules.latest.get(own.id, own.latest) or len(orders), len(orders)) - 1 for own in orders]
        head = [number[id_] for id_ in rules.head]
        return cls(ints(variants.of_order), ints(counted).reshape(-1, len(orders)), most, among, ints(latest), head)

    def keeping_positions(self, wanted: list[int]) -> list[int]:
        """Return a list near the wanted one, with the head first and, if any list can, each order in time.

        It is filled from the end, with the last wanted order that may stand there.
        """
        head = set(self.head)
        waiting = sorted((own for own in wanted if own not in head), key=self.latest.__getitem__)
        rank = {order: k for k, order in enumerate(wanted)}
        allowed: list[tuple[int, int]] = []
        rest = []
        for position in range(len(wanted) - 1, len(head) - 1, -1):
            while waiting and (self.latest[waiting[-1]] >= position or not allowed):
                heappush(allowed, (-rank[waiting[-1]], waiting.pop()))
            rest.append(heappop(allowed)[1])
        return [*self.head, *reversed(rest)]

    def fewest_broken(self) -> int:
        """Return a number of ratios that every list breaks: one for each whose orders do not fit in."""
        blocks, rest = np.divmod(len(self.variants), self.among)
        room = blocks * self.most + np.minimum(rest, self.most)
        return int(((self.counted.sum(axis=1) > room) & (blocks > 0)).sum())


@lru_cache(maxsize=2)
def even_list(variants: Variants) -> list[int]:
    """Spread each option and each model evenly. The next order is the one that keeps them nearest to their shares."""
    traits = list(dict.fromkeys([*variants.models, *(name for own in variants.options for name in own)]))
    rows = zip(variants.models, variants.options, strict=True)
    has = np.array([[name == model or name in own for name in traits] for model, own in rows], float)
    waiting: list[list[int]] = [[] for _ in variants.names]
    for order, variant in reversed(list(enumerate(variants.of_order))):
        waiting[variant].append(order)
    counts = np.array(list(map(len, waiting)))
    found = []
    excess = np.zeros(len(traits))
    steps = has - counts @ has / counts.sum()
    for _ in variants.orders:
        # The step that most opposes the excess is taken, whatever its length, or rare variants would all come last.
        variant = int(np.argmin(np.where(counts > 0, steps @ excess, np.inf)))
        excess += steps[variant]
        counts[variant] -= 1
        found.append(waiting[variant].pop())
    return found
