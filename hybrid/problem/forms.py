"""The few forms in which the engines know rules. Tasks and stations are numbers from 0, and amounts are whole."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, fields

from hybrid.data.line import Leg
from hybrid.problem.features import Feature, Features
from hybrid.problem.places import opposite


@dataclass(frozen=True)
class Capacity:
    """No station may use more than `limit`. A task that leaves a station never raises its use."""

    amounts: dict[int, int]  # by task
    limit: int
    kinds: dict[int, str] = field(default_factory=dict)  # by task; those of one kind have one amount, and share it

    def use(self, tasks: Iterable[int]) -> int:
        """What these tasks use if they share a station. On several stations they use at least as much in all."""
        return sum({self.kinds.get(task, task): self.amounts.get(task, 0) for task in tasks}.values())

    def holds(self, station_of_task: Sequence[int]) -> bool:
        tasks_at = defaultdict(list)
        for task in self.amounts:
            tasks_at[station_of_task[task]].append(task)
        return all(self.use(tasks) <= self.limit for tasks in tasks_at.values())


@dataclass(frozen=True)
class Peak:
    """At each station, the longest model on each leg and the walk between the legs take at most `limit`."""

    times: list[list[int]]  # by task, then model
    walk: int
    limit: int

    def holds(self, places: Sequence[int], stations: int) -> bool:
        times_at = defaultdict(list)
        for place, times in zip(places, self.times, strict=True):
            times_at[place].append(times)
        longest = {place: max(map(sum, zip(*times, strict=True))) for place, times in times_at.items()}
        for place, peak in longest.items():
            other = opposite(place, stations)
            if other != place and other in longest:
                peak += longest[other] + self.walk
            if peak > self.limit:
                return False
        return True


@dataclass
class Forms:
    """All the rules of a problem. Each rule adds itself while the problem is built; after that nothing changes."""

    allowed_stations: dict[int, frozenset[int]] = field(default_factory=dict)  # by task
    legs: dict[int, Leg] = field(default_factory=dict)  # by task
    groups: list[list[int]] = field(default_factory=list)  # tasks that share a station; no task is in two groups
    capacities: list[Capacity] = field(default_factory=list)
    walk: int = 0  # in the ticks of the loads
    peak: Peak | None = None
    max_moves: int | None = None

    @property
    def features(self) -> Features:
        """The forms that are in use. A form without a Feature of its name raises."""
        unused = Forms()
        names = [form.name for form in fields(self)]
        return frozenset(Feature(name) for name in names if getattr(self, name) != getattr(unused, name))

    @property
    def legs_matter(self) -> bool:
        """Whether it matters which leg of its station a task is on."""
        return bool(self.legs or self.walk or self.peak)

    @property
    def tied_tasks(self) -> Collection[int]:
        """The tasks that their own rules keep from some places."""
        return self.allowed_stations.keys() | self.legs.keys()
