"""What a problem may have, and the few forms in which the engines know rules, all in whole numbers.

Each engine, bound and pruning rule names the features that it holds for, and is not used on a problem that has
any other. So a new feature switches everything off, until each part has been shown to hold for it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, fields
from enum import StrEnum, auto
from fractions import Fraction

from hybrid.data.lines.task import Leg
from hybrid.problem.places import opposite
from hybrid.problem.setups import Setups
from hybrid.problem.workplace_forms import Cell, Machine

CANNOT = -1  # in place of an operator's time for a task


class Feature(StrEnum):
    """A feature. Apart from the shape, each is named for the field of `Forms` that holds it."""

    U_SHAPE = auto()
    ALLOWED_STATIONS = auto()
    BARRED_STATIONS = auto()
    LEGS = auto()
    GROUPS = auto()
    CAPACITIES = auto()
    WALK = auto()
    PEAK = auto()
    MAX_MOVES = auto()
    STOCKS = auto()
    MAX_TRANSFERS = auto()
    COST = auto()
    PARALLEL = auto()
    TEAM = auto()
    SETUPS = auto()
    MACHINES = auto()
    CELL = auto()


Features = frozenset[Feature]

# The two textbook problems: SALBP and UALBP.
PLAIN_STRAIGHT: Features = frozenset()
PLAIN: Features = frozenset({Feature.U_SHAPE})

# Rules that only forbid balances or add to a load, while each station has one operator and each task one time.
# Many proofs rest on just that. Add a feature here only if it does no more, and if every engine that names this set
# enforces it.
FLOOR_RULES: Features = PLAIN | {
    Feature.ALLOWED_STATIONS,
    Feature.BARRED_STATIONS,
    Feature.LEGS,
    Feature.GROUPS,
    Feature.CAPACITIES,
    Feature.WALK,
    Feature.PEAK,
    Feature.MAX_MOVES,
}

# A solution has to say who, or how many, stand at each station, and a load depends on that.
STAFFING: Features = frozenset({Feature.PARALLEL, Feature.TEAM})
STAFFED: Features = FLOOR_RULES | STAFFING

# These count over the whole line. They only forbid balances, but what one station may take depends on all the others.
LINE_WIDE: Features = frozenset({Feature.STOCKS, Feature.MAX_TRANSFERS, Feature.COST})
WITH_COUNTS: Features = STAFFED | LINE_WIDE

# Setups only add to a load, but by how much depends on the order of the tasks, which a solution then has to say.
WITH_SETUPS: Features = WITH_COUNTS | {Feature.SETUPS}

# A cell's walking only adds to a load, and its route only forbids balances. A machine only lengthens the cycle.
WITH_WORKPLACES: Features = WITH_SETUPS | {Feature.MACHINES, Feature.CELL}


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
    leg_weight: int
    move_weight: int
    transfer_weight: int
    most: int | None = None

    @property
    def weighs_the_shape(self) -> bool:
        return bool(self.crossing_weight or self.leg_weight)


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
    setups: Setups | None = None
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
        return bool(self.legs or self.walk or self.peak or self.stocks or self.cost or self.setups)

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
