"""The integer problem: a line on a given number of stations, with times in ticks.

Tasks are numbered longest first, and stations from 0. Of the 2m-1 places, place p < m is the front
of station p and place 2m-2-p its back. To an engine a balance is an array with each task's place.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hybrid.data.balance import Balance, Station
from hybrid.data.line import Layout, Line
from hybrid.data.topology import work_order
from hybrid.problem.closure import Kin
from hybrid.problem.forms import TickRules, tick_rules
from hybrid.problem.ticks import Rounding, Scale, scale

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


def ints(values: object) -> Ints:
    return np.array(values, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Problem:
    line: Line
    layout: Layout
    stations: int
    ids: list[str]
    times: list[int]
    scale: Scale
    before: list[list[int]]
    after: list[list[int]]
    order: list[int]  # topological
    rules: TickRules

    @classmethod
    def build(cls, line: Line, layout: Layout, stations: int, rounding: Rounding = "loose") -> "Problem":
        walk = line.rules.walk if layout == "u" else Fraction(0)
        ticks = scale([*line.weighted_times().values(), walk], rounding)
        ranks = sorted(range(len(line.tasks)), key=lambda k: -ticks.counts[k])
        tasks = [line.tasks[k] for k in ranks]
        index = {task.id: k for k, task in enumerate(tasks)}
        before = [[index[id_] for id_ in task.predecessors] for task in tasks]
        after: list[list[int]] = [[] for _ in tasks]
        for task, predecessors in enumerate(before):
            for predecessor in predecessors:
                after[predecessor].append(task)
        order = [index[id_] for id_ in work_order({task.id: task.predecessors for task in line.tasks})]
        rules = tick_rules(line, tasks, walk, ticks.counts[-1], rounding)
        times = [ticks.counts[k] for k in ranks]
        return cls(line, layout, stations, list(index), times, ticks, before, after, order, rules)

    def with_stations(self, stations: int) -> "Problem":
        return replace(self, stations=stations)

    @property
    def size(self) -> int:
        return len(self.times)

    @property
    def places(self) -> int:
        return 2 * self.stations - 1 if self.layout == "u" else self.stations

    @property
    def rounded(self) -> bool:
        return self.scale.rounded or self.rules.rounded

    @cached_property
    def total(self) -> int:
        return sum(self.times)

    @property
    def longest_cycle(self) -> int:
        """No balance has a longer cycle: that of one station that does every task and walks."""
        return self.total + self.rules.walk

    @cached_property
    def time_array(self) -> Ints:
        """Python's own integers where exact ticks are too many for a machine word."""
        return np.array(self.times, dtype=np.int64 if self.longest_cycle < 2**62 else object)

    @cached_property
    def station_of(self) -> Ints:
        """The station of each place."""
        places = np.arange(self.places, dtype=np.int64)
        return np.minimum(places, 2 * self.stations - 2 - places)

    def permits(self, task: int) -> NDArray[np.bool_]:
        """Which places the task's own rules allow. The bend satisfies either leg; a straight line has none."""
        allowed = np.ones(self.places, dtype=np.bool_)
        if task in self.rules.allowed:
            allowed = np.isin(self.station_of, list(self.rules.allowed[task]))
        if self.rules.legs.get(task) == "front":
            allowed[self.stations :] = False
        if self.rules.legs.get(task) == "back":
            allowed[: self.stations - (self.layout == "u")] = False
        return allowed

    @cached_property
    def windows(self) -> tuple[Ints, Ints]:
        """Each task's first and last place, given the rules of its predecessors and successors too."""
        first, last = [0] * self.size, [self.places - 1] * self.size
        tied = {task: np.flatnonzero(permitted) for task, permitted in self._permitted.items()}
        for task in self.order if tied else ():
            first[task] = max((first[other] for other in self.before[task]), default=0)
            if task in tied:
                first[task] = int(tied[task][tied[task] >= first[task]].min(initial=self.places))
        for task in reversed(self.order) if tied else ():
            last[task] = min((last[other] for other in self.after[task]), default=self.places - 1)
            if task in tied:
                last[task] = int(tied[task][tied[task] <= last[task]].max(initial=-1))
        return ints(first), ints(last)

    @cached_property
    def ancestry(self) -> Kin:
        return Kin(self.times, self.before, self.order)

    @cached_property
    def descent(self) -> Kin:
        return Kin(self.times, self.after, self.order[::-1])

    def loads(self, places: Ints) -> Ints:
        stations = self.station_of[places]
        loads = np.zeros(self.stations, dtype=self.time_array.dtype)
        np.add.at(loads, stations, self.time_array)
        if self.rules.walk:
            crossed = np.intersect1d(stations[places < self.stations], stations[places >= self.stations])
            loads[crossed] += self.rules.walk
        return loads

    @cached_property
    def _arcs(self) -> Ints:
        return ints([(other, task) for task, others in enumerate(self.before) for other in others]).reshape(-1, 2)

    @cached_property
    def _permitted(self) -> dict[int, NDArray[np.bool_]]:
        return {task: self.permits(task) for task in {*self.rules.allowed, *self.rules.legs}}

    def keeps_precedence(self, places: Ints) -> bool:
        """Whether each task is at a place of the line, and at none before its predecessors."""
        on_line = places.min() >= 0 and places.max() < self.places
        return bool(on_line and (places[self._arcs[:, 0]] <= places[self._arcs[:, 1]]).all())

    def keeps_rules(self, places: Ints) -> bool:
        """Whether places that keep precedence keep the rules too."""
        rules, stations = self.rules, self.station_of[places].tolist()
        moved = sum(stations[task] != home for task, home in rules.homes.items())
        return not rules.active or (
            all(permitted[places[task]] for task, permitted in self._permitted.items())
            and all(len({stations[task] for task in group}) == 1 for group in rules.groups)
            and all(capacity.holds(stations) for capacity in rules.capacities)
            and (rules.peak is None or rules.peak.holds(places.tolist(), self.stations))
            and (rules.max_moves is None or moved <= rules.max_moves)
        )

    def balance(self, places: Ints) -> Balance:
        at: list[list[str]] = [[] for _ in range(2 * self.stations - 1)]
        for task in self.order:
            at[places[task]].append(self.ids[task])
        backs: Sequence[list[str]] = [*reversed(at[self.stations :]), []]
        return Balance(stations=tuple(Station(front=tuple(at[k]), back=tuple(b)) for k, b in enumerate(backs)))

    def places_near(self, balance: Balance) -> Ints:
        """Places that keep precedence and follow `balance`, which may lack tasks or have other stations."""
        wanted: dict[str, int] = {}
        for k, station in enumerate(balance.stations):
            squeezed = k * min(self.stations, len(balance.stations)) // len(balance.stations)
            front = min(k, self.stations - 1) if self.rules.highest_named else squeezed
            wanted |= dict.fromkeys(station.front, front)
            wanted |= dict.fromkeys(station.back, min(2 * self.stations - 2 - front, self.places - 1))
        places = [0] * self.size
        for task in self.order:
            places[task] = max([wanted.get(self.ids[task], 0), *(places[other] for other in self.before[task])])
        return ints(places)
