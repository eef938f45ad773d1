"""The floor's rules in whole numbers, in the few forms that every engine knows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from hybrid.data.line import Leg, Line, Task
from hybrid.problem.ticks import Rounding, scale


@dataclass(frozen=True)
class Capacity:
    """At each station the tasks' amounts sum to at most `limit`. An apart label is one with a limit of 1."""

    amounts: dict[int, int]
    limit: int

    def holds(self, stations: Sequence[int]) -> bool:
        used: dict[int, int] = defaultdict(int)
        for task, amount in self.amounts.items():
            used[stations[task]] += amount
        return max(used.values(), default=0) <= self.limit


@dataclass(frozen=True)
class Peak:
    times: list[list[int]]  # by task, then model
    walk: int
    limit: int

    def holds(self, places: Sequence[int], stations: int) -> bool:
        rows = defaultdict(list)
        for place, times in zip(places, self.times, strict=True):
            rows[place].append(times)
        longest = {place: max(map(sum, zip(*times, strict=True))) for place, times in rows.items()}
        opposite = {p: longest.get(2 * stations - 2 - p) for p in longest if p < stations - 1}
        crossed = [longest[p] + back + self.walk for p, back in opposite.items() if back is not None]
        return max([*longest.values(), *crossed]) <= self.limit


@dataclass(frozen=True)
class TickRules:
    allowed: dict[int, frozenset[int]]
    legs: dict[int, Leg]
    groups: list[list[int]]  # tasks that share a station
    capacities: list[Capacity]
    walk: int
    peak: Peak | None
    homes: dict[int, int]
    max_moves: int | None
    rounded: bool

    @property
    def by_leg(self) -> bool:
        """Whether it matters which leg of its station a task is on."""
        return bool(self.legs or self.walk or self.peak)

    @property
    def highest_named(self) -> int:
        """How many stations reach to the last one that a rule names."""
        named = [max(stations) for stations in self.allowed.values()]
        return 1 + max([*named, *(self.homes.values() if self.max_moves is not None else [])], default=-1)

    @property
    def active(self) -> bool:
        return bool(self.by_leg or self.highest_named or self.groups or self.capacities)


def tick_rules(line: Line, tasks: Sequence[Task], walk: Fraction, walk_ticks: int, rounding: Rounding) -> TickRules:
    """The rules of `line`, with tasks numbered as in `tasks` and stations from 0."""
    capacities = [Capacity(dict.fromkeys(group, 1), 1) for group in _labelled([t.apart for t in tasks])]
    peak, rounded = None, False
    for name, limit in line.rules.limits.items():
        amounts = scale([task.resources.get(name, Fraction(0)) for task in tasks], rounding)
        capacities.append(Capacity({k: a for k, a in enumerate(amounts.counts) if a}, amounts.cap(limit)))
        rounded |= amounts.rounded
    if line.rules.peak is not None:
        by_task, models = line.model_times(), len(line.models)
        times = scale([walk, *(time for task in tasks for time in by_task[task.id])], rounding)
        rows = [times.counts[start : start + models] for start in range(1, len(times.counts), models)]
        peak = Peak(rows, times.counts[0], times.cap(line.rules.peak))
        rounded |= times.rounded
    homes = {k: task.current_station - 1 for k, task in enumerate(tasks) if task.current_station}
    max_moves = line.rules.max_moves
    return TickRules(
        allowed={k: frozenset(s - 1 for s in t.allowed_stations) for k, t in enumerate(tasks) if t.allowed_stations},
        legs={k: task.leg for k, task in enumerate(tasks) if task.leg},
        groups=_joined(_labelled([task.together for task in tasks])),
        capacities=capacities,
        walk=walk_ticks,
        peak=peak,
        homes=homes,
        max_moves=max_moves if max_moves is not None and max_moves < len(homes) else None,
        rounded=rounded,
    )


def _labelled(labels: Sequence[Sequence[str]]) -> list[list[int]]:
    """The tasks of each label that more than one task has."""
    tasks = defaultdict(list)
    for task, own in enumerate(labels):
        for label in own:
            tasks[label].append(task)
    return [group for group in tasks.values() if len(group) > 1]


def _joined(groups: list[list[int]]) -> list[list[int]]:
    """Groups that share a task, made one."""
    group_of: dict[int, set[int]] = {}
    for group in groups:
        largest, *others = sorted((group_of.setdefault(t, {t}) for t in group), key=len, reverse=True)
        for other in others:
            if other is not largest:
                largest |= other
                group_of.update(dict.fromkeys(other, largest))
    return [sorted(group) for group in {id(group): group for group in group_of.values()}.values()]
