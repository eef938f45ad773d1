"""The few forms in which the engines know rules. Tasks and stations are numbers from 0, and amounts are whole."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction

from hybrid.data.line import Leg
from hybrid.problem.features import Feature, Features
from hybrid.problem.places import opposite
from hybrid.problem.workplace_forms import Cell, Machine

CANNOT = -1  # in place of an operator's time for a task


@dataclass(frozen=True)
class Capacity:
    """A `limit` on what each station uses. A task that leaves a station never raises its use."""

    amounts: dict[int, int]  # by task
    limit: int
    kinds: dict[int, str] = field(default_factory=dict)  # by task; those of one kind have one amount, and share it

    def use(self, tasks: Iterable[int]) -> int:
        """Return what these tasks use if they share a station. On several stations they use at least as much in all."""
        return sum({self.kinds.get(task, task): self.amounts.get(task, 0) for task in tasks}.values())

    def holds(self, station_of_task: Sequence[int]) -> bool:
        tasks_at = defaultdict(list)
        for task in self.amounts:
            tasks_at[station_of_task[task]].append(task)
        return all(self.use(tasks) <= self.limit for tasks in tasks_at.values())


@dataclass(frozen=True)
class Peak:
    """A `limit` on each station's longest model on each leg, plus the walk between the legs."""

    by_operator: list[list[list[int]]]  # then by task and model; without a team, one entry stands for everybody
    walk: int
    limit: int  # for each operator of the station

    @property
    def times(self) -> list[list[int]]:
        """Return the times by task and model, on a line without a team."""
        return self.by_operator[0]

    def holds(self, places: Sequence[int], crews: Sequence[Sequence[int]]) -> bool:
        tasks_at = defaultdict(list)
        for task, place in enumerate(places):
            tasks_at[place].append(task)
        for station, crew in enumerate(crews):
            legs = [tasks_at[place] for place in {station, opposite(station, len(crews))} if tasks_at[place]]
            for times in (self.by_operator[operator] for operator in set(crew)):
                work = sum(max(map(sum, zip(*(times[task] for task in leg), strict=True))) for leg in legs)
                if work + (self.walk if len(legs) == 2 else 0) > len(crew) * self.limit:
                    return False
        return True


@dataclass(frozen=True)
class Stock:
    """Tasks that are at no more than `most` different places."""

    tasks: list[int]
    most: int


@dataclass(frozen=True)
class Cost:
    """A weighted sum of counts, in whole multiples of a `unit`. A valid solution costs at `most` so much."""

    unit: Fraction
    arc_weight: int
    arcs: list[tuple[int, int]]  # that count if they are cut
    labels: list[tuple[list[int], int]]  # the tasks of each, and the weight on each of their places but the first
    crossing_weight: int
    move_weight: int
    transfer_weight: int
    most: int | None = None


@dataclass(frozen=True)
class Parallel:
    """A station has up to `most` operators, and its load is its work divided by them."""

    most: int
    most_doubled: int | None = None  # the stations that may have more than one


@dataclass(frozen=True)
class Team:
    """The named operators, numbered as in the line's team. The slowest one of a station sets its work."""

    names: list[str]
    times: list[list[int]]  # by operator and task: the ticks, or CANNOT
    stations: dict[int, int]  # by operator who is tied to one
    homes: dict[int, int] = field(default_factory=dict)  # by operator: their station before rebalancing, if any


@dataclass
class Forms:
    """All the rules of a problem. Each rule adds itself while the problem is built; after that nothing changes."""

    allowed_stations: dict[int, frozenset[int]] = field(default_factory=dict)  # by task
    barred_stations: dict[int, frozenset[int]] = field(default_factory=dict)  # by task; it may go to any other
    legs: dict[int, Leg] = field(default_factory=dict)  # by task
    groups: list[list[int]] = field(default_factory=list)  # tasks that share a station; no task is in two groups
    capacities: list[Capacity] = field(default_factory=list)
    walk: int = 0  # in the ticks of the loads
    peak: Peak | None = None
    max_moves: int | None = None
    stocks: list[Stock] = field(default_factory=list)
    max_transfers: int | None = None
    cost: Cost | None = None
    parallel: Parallel | None = None
    team: Team | None = None
    machines: list[Machine] = field(default_factory=list)
    cell: Cell | None = None

    @property
    def features(self) -> Features:
        """Return the forms that are in use. A form without a Feature of its name raises."""
        unused = Forms()
        names = [form.name for form in fields(self)]
        return frozenset(Feature(name) for name in names if getattr(self, name) != getattr(unused, name))

    @property
    def legs_matter(self) -> bool:
        """Return whether it matters which leg of its station a task is on."""
        return bool(self.legs or self.walk or self.peak or self.stocks or self.cost)

    @property
    def counts_moves(self) -> bool:
        return self.max_moves is not None or bool(self.cost and self.cost.move_weight)

    @property
    def counts_transfers(self) -> bool:
        return self.max_transfers is not None or bool(self.cost and self.cost.transfer_weight)

    @property
    def limits_kinds(self) -> bool:
        return any(capacity.kinds for capacity in self.capacities)

    @property
    def tied_tasks(self) -> Collection[int]:
        """Return the tasks that their own rules keep from some places."""
        return self.allowed_stations.keys() | self.barred_stations.keys() | self.legs.keys()
