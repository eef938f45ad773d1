"""A line: tasks, precedence, product models with their demands, the floor's rules, and a team."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Annotated, Any, Literal, Self, TypeVar, cast

from pydantic import Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from hybrid.data import limits
from hybrid.data.errors import InputError, input_errors, listed
from hybrid.data.frozen import Frozen
from hybrid.data.lines.labels import choice_among, known_columns, labels_in, own_columns
from hybrid.data.lines.options import (
    ONLY_MODEL,
    Order,
    Variants,
    demand_of_orders,
    extreme_orders,
    invented_orders,
    options_in,
)
from hybrid.data.lines.precedence import entry_and_exit, find_loop
from hybrid.data.lines.reading import Reading
from hybrid.data.lines.setups import SetupTable, check_tables, times_in
from hybrid.data.lines.stations import Pins, pinned_people
from hybrid.data.lines.task import Operator, Task
from hybrid.data.lines.time_table import TaskTime, TimeTable
from hybrid.data.names import Name, Names, StationNumber
from hybrid.data.numbers import Number, common_divisor
from hybrid.data.version import NEWEST_FORMAT, FormatVersion

Layout = Literal["u", "straight"]
CrewSize = Annotated[int, Field(ge=1, le=limits.PARALLEL)]
BufferSize = Annotated[int, Field(ge=0, le=limits.BUFFER)]
Kept = TypeVar("Kept")
WALK_SPEED = Fraction("1.34")  # metres a second


class Rules(Frozen):
    """The rules that hold for the whole line. Those of single tasks are on the Task."""

    walk: Number = Fraction(0)
    """The time that is added to a station with tasks on both legs."""
    peak: Number | None = None
    """The longest that a station may take, whichever units meet on its two legs, and with periodic work whole."""
    limits: dict[Name, Number] = Field(default_factory=dict)
    """By column, the most that one station may have: of a resource its sum, and of kinds the different labels."""
    max_moves: Annotated[int, Field(ge=0)] | None = None
    """The most tasks that may leave their current station."""
    parallel: CrewSize = 1
    """The most operators at one station. They take units in turn, and each does all the station's tasks."""
    walk_speed: Number = WALK_SPEED
    """In a cell, the metres that an operator walks in a second."""
    buffer: BufferSize | None = None
    """The units that can wait between neighbouring places. Without a number, the line moves in step."""
    variation: Number = Fraction(0)
    """The standard deviation of a time divided by its mean, for each task that has no variation of its own."""
    pins: Pins = Field(default_factory=Pins)
    """The tasks, stations and people that stay where they are."""
    whole: Names = ()
    """The columns in which each label has one place, as whole operations do."""
    stock: dict[Name, dict[Name, Annotated[int, Field(ge=1)]]] = {}
    """By column and label, the most places that may have it: the machines or tools that the line owns."""
    max_transfers: Annotated[int, Field(ge=0)] | None = None
    """The most people who may go to another station than their current one."""
    setup: dict[Name, Number] = {}
    """By column, the time that a task with a label takes more if the one before it in the loop has another or none."""
    turn: Number = Fraction(0)
    """The time that a task takes more if its orientation is not the one that the unit came in."""
    same_entry_exit: bool = False
    """Whether station 1 has the line's first task on its front, and the last task on its back."""
    per_unit: dict[Name, Literal["worst", "mean", "all"]] = {}
    """By resource, whether its limit is on the worst unit, the mean one, or all of a station's tasks.
    By default an ergonomic score counts for the worst unit, and any other resource for all tasks."""

    @model_validator(mode="after")
    def _check_variation(self) -> Self:
        if self.variation > limits.VARIATION:
            raise ValueError(
                f"the variation is more than {limits.VARIATION} times the time; give it as a fraction, such as 0.15"
            )
        return self

    @model_validator(mode="after")
    def _check_speed(self) -> Self:
        if not self.walk_speed:
            raise ValueError("the walking speed is 0; give one in metres a second, such as 1.34")
        return self


Team = Annotated[tuple[Operator, ...], Field(max_length=limits.OPERATORS)]


class Line(Frozen):
    """Tasks in one precedence graph, with the demand for each product model and the floor's rules.

    Example:
        >>> line = Line(tasks=[Task(id="glue", time=5), Task(id="press", time=4, predecessors=["glue"])])
    """

    format_version: FormatVersion = NEWEST_FORMAT
    """The version of the stored format."""
    name: str = ""
    """The title of the line's reports."""
    unit: str | None = None
    """The unit of the times, such as `s` or `min`."""
    demand: Annotated[dict[Name, Number], Field(max_length=limits.MODELS)] = Field(default_factory=dict)
    """By model, its units or its share. A line of one model needs none."""
    rules: Rules = Field(default_factory=Rules)
    """The rules that hold for the whole line."""
    tasks: Annotated[tuple[Task, ...], Field(min_length=1, max_length=limits.TASKS)]
    """The tasks, in any order."""
    setup_tables: tuple[SetupTable, ...] = ()
    """The times between tasks. They add to those of `Rules.setup` and `Rules.turn`."""
    takt_time: Number | None = None
    """The takt time that `solve` uses if it is given neither stations nor a cycle time."""
    station_count: StationNumber | None = None
    """The number of stations that `solve` uses if the line has no takt time either."""
    team: Team = ()
    """The people who may work on the line. Without any, all operators are alike."""
    current_operators: dict[Name, StationNumber] = {}
    """By operator, the station that they have today, from which transfers are counted."""
    orders: tuple[Order, ...] = ()
    """The units to be built, in the order in which they came. They set the demand."""
    take_rates: Annotated[dict[Name, Number], Field(max_length=limits.OPTIONS)] = {}
    """By option, the share of the units that have it. Orders come before these."""
    reading: SkipJsonSchema[Reading] = Field(default_factory=Reading, exclude=True, repr=False)
    """How `read` took the line from its file. Results keep it. It is no part of the line's JSON, or of equality."""

    @property
    def models(self) -> tuple[str, ...]:
        """Return the names of the models. A line without a demand has one, which is called "product".

        With orders or take rates, each variant acts as a model.
        """
        return variants.names if (variants := variants_of(self)) else tuple(self.demand) or (ONLY_MODEL,)

    @property
    def shares(self) -> dict[str, Fraction]:
        """Return each model's part of the whole demand."""
        if variants := variants_of(self):
            return dict(variants.shares)
        total = sum(self.demand.values())
        return {model: demand / total for model, demand in self.demand.items()} or {ONLY_MODEL: Fraction(1)}

    @property
    def arcs(self) -> list[tuple[str, str]]:
        """Return each pair of a predecessor and its task, by their ids."""
        return [(before, task.id) for task in self.tasks for before in task.predecessors]

    @property
    def total_time(self) -> Fraction:
        """Return the sum of the weighted times."""
        return time_table(self).total

    def weighted_times(self) -> dict[str, Fraction]:
        """Return each task's demand-weighted mean time."""
        return dict(time_table(self).weighted)

    def model_times(self) -> dict[str, tuple[Fraction, ...]]:
        """Return each task's time for each of `models`."""
        table = time_table(self)
        return {task.id: table.by_model(task.id) for task in self.tasks}

    def with_demand(self, demand: Mapping[str, object]) -> "Line":
        """Return the same line under another `demand`, which gives each of its models units or a share."""
        line = self.revised(demand=demand)
        if self.orders and dict(demand) != self.demand:
            raise InputError("the line's orders give its demand; for another mix, read it with other orders")
        if self.reading.demand is None:
            return line
        return line.but(reading=self.reading.but(demand=line.demand))

    def digest(self) -> str:
        """Return a fingerprint of the tasks and the demand, which with options is that for each variant.

        It leaves out names, what a result records itself, the variation, the periods, the columns of kinds that no
        rule names, and the skills unless there is a team.
        """
        return digest_for(self, variant_demand(self))

    def __eq__(self, other: object) -> bool:
        fields = (name for name in Line.model_fields if name != "reading")
        return isinstance(other, Line) and all(getattr(self, name) == getattr(other, name) for name in fields)

    def __hash__(self) -> int:
        return hash((self.name, *(task.id for task in self.tasks)))

    @model_validator(mode="after")
    def _check_graph(self) -> Self:
        graph = {task.id: task.predecessors for task in self.tasks}
        if repeated := [id_ for id_, count in Counter(task.id for task in self.tasks).items() if count > 1]:
            raise ValueError(f"more than one task has the id {listed(repeated)}; give each its own")
        arcs = self.arcs
        if len(arcs) > limits.ARCS:
            raise ValueError(f"more than {limits.ARCS:,} arcs; list immediate predecessors only")
        if unknown := [f"{before} (before {task})" for before, task in arcs if before not in graph]:
            raise ValueError(f"no task has the id {listed(unknown)}; correct or remove that predecessor")
        if loop := find_loop(graph):
            raise ValueError(f"precedence runs in a loop: {' -> '.join(loop)}; remove one of these arcs")
        return self

    @model_validator(mode="after")
    def _take_demand_from_orders(self) -> Self:
        if self.orders:
            with_times = (
                time for task in self.tasks for time in (task.time, task.machine_time) if isinstance(time, dict)
            )
            models = dict.fromkeys(model for times in with_times for model in times)
            known = [model for model in self.demand if model in models] if models else list(self.demand)
            self.__dict__["demand"] = demand_of_orders(self.orders, [*dict.fromkeys([*known, *models])], bool(models))
        return self

    @model_validator(mode="after")
    def _check_models(self) -> Self:
        if self.demand and not any(self.demand.values()):
            raise ValueError("every demand is zero; give at least one model a demand")
        for task in self.tasks:
            for what, times in (("time", task.time), ("machine time", task.machine_time)):
                if not isinstance(times, dict):
                    continue
                if unknown := [model for model in times if model not in self.demand]:
                    raise ValueError(f"no demand is given for {listed(unknown)}; add it to the line's demand")
                if missing := [model for model in self.demand or (ONLY_MODEL,) if model not in times]:
                    raise ValueError(f"task {task.id} has no {what} for {listed(missing)}; give 0 if it is skipped")
        return self

    @model_validator(mode="after")
    def _check_variants(self) -> Self:
        if above := [name for name, rate in self.take_rates.items() if rate > 1]:
            raise ValueError(f"the take rate of {listed(above)} is above 1; give it as a fraction, such as 0.45")
        if len(options_in(task.when for task in self.tasks)) > limits.OPTIONS:
            raise ValueError(f"the tasks name more than {limits.OPTIONS} options; split the line")
        count = len(variants.names) if (variants := variants_of(self)) else 0
        if count > limits.VARIANTS:
            raise ValueError(
                f"the orders are of {count:,} variants, and at most {limits.VARIANTS:,} are possible; "
                "give fewer orders, or leave out the options that hardly change the work"
            )
        if count * len(self.tasks) > limits.VARIANT_CELLS:
            raise ValueError(f"the variants times the tasks exceed {limits.VARIANT_CELLS:,}; split the line")
        if self.rules.peak is not None and count * len(self.tasks) * len(self.team) > limits.PEAK_CELLS:
            raise ValueError(
                f"under a peak, the variants times the tasks and the operators may be {limits.PEAK_CELLS:,}; "
                "give fewer orders, or leave out the peak"
            )
        return self

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        resources = dict.fromkeys(name for task in self.tasks for name in task.resources)
        known = resources | dict.fromkeys(name for task in self.tasks for name in task.kinds)
        if unknown := [name for name in self.rules.limits if name not in known]:
            choice = f"choose from {listed(known)}" if known else "add a column of that name"
            raise ValueError(f"a limit is set on {listed(unknown)}, which no task has a value for; {choice}")
        if others := [name for name in self.rules.per_unit if name not in resources]:
            raise ValueError(
                f"per_unit names {others[0]!r}, which is no resource; {choice_among(resources, others[0])}"
            )
        for column in limited_kinds(self):
            if column in resources:
                raise ValueError(f"{column} is both a resource and a column of kinds; rename one")
            if self.rules.limits[column].denominator != 1:
                raise ValueError(f"the limit on {column} counts different labels; give a whole number")
        return self

    @model_validator(mode="after")
    def _check_labels(self) -> Self:
        for rule, columns in (("whole", self.rules.whole), ("stock", self.rules.stock), ("setup", self.rules.setup)):
            for column in columns:
                if not (labels := dict.fromkeys(labels_in(self.tasks, column).values())):
                    mend = choice_among([own for own in own_columns(self.tasks) if own != column], column)
                    raise ValueError(f"{rule} names {column!r}, in which no task has a label; {mend}")
                if unknown := [label for label in self.rules.stock.get(column, ()) if label not in labels]:
                    mend = choice_among(labels, unknown[0])
                    raise ValueError(f"stock names the {column} {unknown[0]!r}, which no task has; {mend}")
        return self

    @model_validator(mode="after")
    def _check_setups(self) -> Self:
        check_tables(self.setup_tables, self.tasks)
        if self.rules.turn and not orientations_of(self):
            raise ValueError(
                "a time for turning the unit needs a column 'orientation', with labels such as top and side"
            )
        if self.rules.peak is not None and has_setups(self):
            raise ValueError("a peak cannot be kept together with setups; leave out one of the two")
        return self

    @model_validator(mode="after")
    def _check_entry_and_exit(self) -> Self:
        if self.rules.same_entry_exit:
            legs = {task.id: task.leg for task in self.tasks}
            for task, end, wrong in zip(entry_and_exit(self.tasks), ("entry", "exit"), ("back", "front"), strict=True):
                if legs[task] == wrong:
                    raise ValueError(f"{task} is the {end}, but is tied to the {wrong} leg; drop one of the two rules")
        return self

    @model_validator(mode="after")
    def _check_team(self) -> Self:
        if repeated := [name for name, count in Counter(one.name for one in self.team).items() if count > 1]:
            raise ValueError(f"more than one operator has the name {listed(repeated)}; give each their own")
        if len(self.team) * len(self.tasks) > limits.SKILL_CELLS:
            raise ValueError(f"the operators times the tasks exceed {limits.SKILL_CELLS:,}; split the line")
        pinned = pinned_people(self.rules.pins)
        for operator in self.team:
            if operator.station and pinned.get(operator.name, operator.station) != operator.station:
                raise ValueError(
                    f"{operator.name} is pinned to station {pinned[operator.name]}, but is tied to station "
                    f"{operator.station}; move them, or take the pin out"
                )
        return self

    @model_validator(mode="after")
    def _check_cell(self) -> Self:
        if not any(task.position for task in self.tasks):
            return self
        if missing := [task.id for task in self.tasks if not task.position]:
            raise ValueError(
                f"{listed(missing)} has no position, unlike other tasks; give one to each task, or to none"
            )
        if self.rules.walk:
            raise ValueError("in a cell the walking follows from the positions; leave out the walking time, walk")
        if self.rules.parallel > 1:
            raise ValueError(
                "a cell has no doubled stations, as one operator serves each workplace; leave out parallel"
            )
        if self.rules.whole or self.rules.stock:
            raise ValueError("in a cell the workplaces fix where each label is; leave out whole and stock")
        if self.rules.max_transfers is not None:
            raise ValueError("a cell takes no limit on transfers; avoid them as a cost, or pin the people")
        _check_route(self.tasks)
        return self


def _check_route(tasks: tuple[Task, ...]) -> None:
    """Check the route of a cell. Units visit the workplaces in the order in which they first appear."""
    stop = {position: k for k, position in enumerate(dict.fromkeys(task.position for task in tasks))}
    if len(stop) > limits.WORKPLACES:
        raise ValueError(f"the cell has more than {limits.WORKPLACES:,} workplaces; split it")
    stop_of = {task.id: stop[task.position] for task in tasks}
    against = [f"{a} before {task.id}" for task in tasks for a in task.predecessors if stop_of[a] > stop_of[task.id]]
    if against:
        raise ValueError(
            f"units visit the workplaces in the order of the table, but the precedence has {listed(against)}; "
            "put the rows in the order of the route, or correct the predecessors"
        )
    named = Counter(name for name, _ in {(task.workplace, task.position) for task in tasks} if name)
    if scattered := sorted(name for name, count in named.items() if count > 1):
        raise ValueError(f"the workplace {listed(scattered)} has more than one position; give it one, or two names")


def working_copy(line: Line) -> Line:
    """Return a copy that keeps what is derived from it, as its own copies will. It is for the length of one call.

    A caller's line keeps nothing, as the caller could change the dicts in it.
    """
    copy = line.model_copy()
    copy.__dict__["_keeps"] = True  # pydantic leaves keys with an underscore out of all that it does with a model
    return copy


def cached_on(line: Line, name: str, source: tuple[object, ...], make: Callable[[], Kept]) -> Kept:
    """Return what `make` derives from these parts of the line. A working copy keeps it while those are equal."""
    known_source, kept = line.__dict__.get(name, (None, None))
    if known_source != source:
        kept = make()
        if "_keeps" in line.__dict__:
            line.__dict__[name] = source, kept
    return cast(Kept, kept)


def time_table(line: Line) -> TimeTable:
    return _table_of(line, "time")


def machine_times(line: Line) -> TimeTable:
    """Return the table of the times that the machines run by themselves."""
    return _table_of(line, "machine_time")


def peak_table(line: Line) -> TimeTable:
    """Return the times of the worst units: with periodic work whole, and with every option that can occur."""

    def make() -> TimeTable:
        variants, models = variants_of(line), list(line.demand) or [ONLY_MODEL]
        conditions = {task.id: task.when for task in line.tasks if task.when and variants}
        if variants and not line.orders:
            built = [model for model in models if line.demand.get(model, 1)]
            units = extreme_orders(line.take_rates, built, conditions.values())
            variants = Variants(units, models, options_in(conditions.values()))
        times = {task.id: whole_time(task) for task in line.tasks}
        return TimeTable(times, variants.shares if variants else line.shares, variants, conditions)

    return cached_on(line, "_peak_table", (line.tasks, tuple(line.demand.items()), variants_of(line)), make)


def peak_times(line: Line) -> dict[str, list[Fraction]]:
    """Return each task's time for each unit that may set a peak. Without a peak there are none."""
    if line.rules.peak is None:
        return {task.id: [] for task in line.tasks}
    table = peak_table(line)
    return {id_: list(map(table.by_model(id_).__getitem__, table.heaviest)) for id_ in table.times}


def whole_time(task: Task) -> TaskTime:
    """Return the time that the task takes on a unit that gets it. That of periodic work is stored as its mean."""
    if not (period := task.every):
        return task.time
    return (
        {model: period * own for model, own in task.time.items()} if isinstance(task.time, dict) else period * task.time
    )


def unit_counted(line: Line, resource: str) -> str | None:
    """Return "worst" or "mean" if the limit on this resource is on one unit, or None if every task's amount counts."""
    return None if (unit := line.rules.per_unit.get(resource)) == "all" else unit


def _table_of(line: Line, field: str) -> TimeTable:
    variants = variants_of(line)

    def make() -> TimeTable:
        conditions = {task.id: task.when for task in line.tasks if task.when and variants}
        return TimeTable({task.id: getattr(task, field) for task in line.tasks}, line.shares, variants, conditions)

    return cached_on(line, f"_{field}_table", (line.tasks, tuple(line.demand.items()), variants), make)


def variants_of(line: Line) -> Variants | None:
    """Return the variants of the line's orders, or else of those that its take rates give. Any line may keep them."""
    if not line.orders and not line.take_rates:
        return None
    known_tasks, options = line.__dict__.get("_options", (None, ()))
    if known_tasks is not line.tasks:
        line.__dict__["_options"] = line.tasks, (options := options_in(task.when for task in line.tasks))
    source = (line.orders, tuple(line.take_rates.items()), tuple(line.demand.items()), options)
    known_source, variants = line.__dict__.get("_variants", (None, None))
    if known_source != source:
        orders = line.orders or invented_orders(line.take_rates, line.demand)
        line.__dict__["_variants"] = (
            source,
            (variants := Variants(orders, tuple(line.demand) or (ONLY_MODEL,), options)),
        )
    return cast(Variants, variants)


def variant_demand(line: Line) -> dict[str, Fraction]:
    """Return by variant its count. A line without orders or take rates has none."""
    return dict(variants.demand) if (variants := variants_of(line)) else {}


def is_launch_of(line: Line, saved: Sequence[str]) -> bool:
    """Return whether a saved launch order is one of this line's models, or of all its orders."""
    if variants := variants_of(line):
        return sorted(saved) == sorted(order.id for order in variants.orders)
    return set(saved) <= set(line.models)


def digest_for(line: Line, variants: Mapping[str, Fraction]) -> str:
    """Return the digest that the line would have with these counts of variants."""
    of_tasks = ["name", "workplace", "current_station", "kinds", "variation", "skill", "every", "when"]
    own = ["format_version", "name", "rules", "takt_time", "station_count", "team", "current_operators"]
    left_out: dict[str, Any] = dict.fromkeys([*own, "orders", "take_rates"], True)
    left_out["tasks"] = {"__all__": dict.fromkeys(of_tasks, True)}
    content = line.model_dump_json(exclude=left_out, exclude_defaults=True)
    for column in sorted({*limited_kinds(line), *line.rules.whole, *line.rules.stock, *setup_columns(line)}):
        content += json.dumps([column, [task.kinds.get(column) for task in line.tasks]])
    if line.team:
        content += json.dumps([task.skill for task in line.tasks])
    if variants:
        content += json.dumps([[task.when for task in line.tasks], {name: str(n) for name, n in variants.items()}])
    if "mean" in line.rules.per_unit.values():
        content += json.dumps([task.every for task in line.tasks])
    return hashlib.sha256(content.encode()).hexdigest()[:16]


def digest_of(line: Line) -> str:
    return cached_on(line, "_digest", tuple(dict(line).values()), line.digest)


def other_names(line: Line) -> list[tuple[str, str]]:
    """Return the words other than its id by which a second file may mean a task, each with that id."""
    names = {task.name for task in line.tasks}
    former = [(text, id_) for text, id_ in line.reading.former_names.items() if text not in names]
    return [*((task.name, task.id) for task in line.tasks if task.name), *former]


def efficiencies(line: Line, task: Task) -> list[Fraction]:
    """Return each operator's efficiency at the task."""
    return [operator.efficiency_at(task) for operator in line.team] or [Fraction(1)]


def takt_for(demand: Mapping[str, Fraction], available_time: Fraction | None) -> Fraction | None:
    """Return the available time for each unit, or None if that or a demand in units is missing."""
    is_in_units = len(demand) == 1 or sum(demand.values()) > 1
    return available_time / sum(demand.values()) if available_time and is_in_units else None


def is_cell(line: Line) -> bool:
    return line.tasks[0].position is not None


def has_machine_time(task: Task) -> bool:
    return any(task.machine_time.values()) if isinstance(task.machine_time, dict) else bool(task.machine_time)


def variation_of(line: Line, task: Task) -> Fraction:
    return line.rules.variation if task.variation is None else task.variation


def has_variation(line: Line) -> bool:
    return any(variation_of(line, task) for task in line.tasks)


def is_mixed(line: Line) -> bool:
    """Return whether several models or variants are in demand."""
    return sum(map(bool, (variant_demand(line) or line.demand).values())) > 1


def units_differ(line: Line) -> bool:
    """Return whether some unit may be spared some task."""
    return any(task.when or (isinstance(task.time, dict) and not all(task.time.values())) for task in line.tasks)


def has_setups(line: Line) -> bool:
    return bool(line.rules.turn or any(line.rules.setup.values()) or any(times_in(line.setup_tables)))


def setup_step(line: Line) -> Fraction:
    """Return the largest time that each setup is a whole multiple of."""
    of_tables = cached_on(line, "_setup_times", (line.setup_tables,), lambda: _different(times_in(line.setup_tables)))
    return common_divisor([line.rules.turn, *line.rules.setup.values(), *of_tables])


def _different(times: Iterable[Fraction]) -> list[Fraction]:
    """Return the times without most repeats. A table's equal times are mostly one object, and hashing them is slow."""
    return list({id(time): time for time in times}.values())


def setup_columns(line: Line) -> list[str]:
    """Return the columns whose labels decide the setups."""
    of_turns = known_columns(line.tasks).get("orientation") if line.rules.turn else None
    return list(filter(None, [*line.rules.setup, of_turns, *(table.column for table in line.setup_tables)]))


def orientations_of(line: Line) -> dict[str, str]:
    """Return how the unit must lie for each task that says so."""
    column = known_columns(line.tasks).get("orientation")
    return labels_in(line.tasks, column) if column else {}


def has_periodic_work(line: Line) -> bool:
    return any(task.every for task in line.tasks)


def states_running(rules: Rules) -> bool:
    """Return whether the rules give a buffer or a variation."""
    return rules.buffer is not None or rules.variation > 0


def limited_kinds(line: Line) -> list[str]:
    """Return the columns of kinds that a limit is set on."""
    return [column for column in line.rules.limits if any(column in task.kinds for task in line.tasks)]


def with_team(line: Line, team: object) -> Line:
    with input_errors():
        return line.revised(team=team)


def is_staffed(line: Line) -> bool:
    """Return whether a balance of this line has to say who, or how many, stand at each station."""
    return bool(line.team) or line.rules.parallel > 1
