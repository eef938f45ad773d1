"""A project: a line, and the work that was done on it. This is also the format of its file."""

from fractions import Fraction
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainSerializer

from hybrid import Balance, InputError, Line, Pins, Reading, Result, Simulation, Sweep, Violation
from hybrid.data.frozen import Frozen
from hybrid.data.line import BufferSize, Layout
from hybrid.data.names import Name, Names, StationNumber
from hybrid.data.numbers import Number
from hybrid.data.result import Method
from hybrid.data.version import FormatVersion

MOST_SCENARIOS = 30


@lru_cache(maxsize=2 * MOST_SCENARIOS)
def _as_json(line: Line) -> Any:
    """A project is stored after each change, and most changes leave its lines as they were."""
    return line.model_dump(mode="json", exclude_defaults=True)


StoredLine = Annotated[Line, PlainSerializer(_as_json, when_used="json")]


class Changeable(Frozen):
    def but(self, **changes: object) -> Self:
        return self.model_copy(update=changes)


class Options(Changeable):
    """The arguments of `solve` that the app has a field for. Rules belong to the line."""

    stations: StationNumber | None = None
    cycle_time: Number | None = None
    operators: StationNumber | None = None
    available_time: Number | None = None
    layout: Layout = "u"
    absent: Names = ()
    smooth: bool = False
    sequence: bool = False
    variation: Number | None = None
    buffer: BufferSize | None = None
    method: Method = "auto"
    time_limit: Annotated[float, Field(gt=0, le=1e6)] = 10
    seed: Annotated[int, Field(ge=0, le=10**9)] = 0

    def keywords(self) -> dict[str, Any]:
        """Those that are not at their defaults."""
        return {name: value for name, value in self if value != Options.model_fields[name].default}


class Plan(Changeable):
    """A result with all that it was made from, and any changes by hand."""

    line: StoredLine  # without the pins
    options: Options
    pins: Pins = Field(default_factory=Pins)
    result: Result
    is_judged: bool = False  # the balance was given, and only its bound was searched for
    is_from_a_file: bool = False  # then its claims have not been proven here
    edited: Balance | None = None
    simulation: Simulation | None = None

    @property
    def balance(self) -> Balance:
        return self.edited or self.result


class Scenario(Changeable):
    name: Annotated[str, Field(min_length=1, max_length=100)]
    plan: Plan


class Study(Changeable):
    """A sweep, with what it was made from."""

    line: StoredLine
    options: Options
    sweep: Sweep
    is_from_a_file: bool = Field(default=False, exclude_if=lambda is_so: not is_so)


class Failure(Frozen):
    """Why the last solve gave no balance."""

    summary: str
    conflict: tuple[Violation, ...] = ()


class Project(Changeable):
    kind: Literal["hybrid project"] = "hybrid project"
    format_version: FormatVersion = 3
    line: StoredLine
    own_columns: dict[Name, Literal["resources", "kinds"]] = Field(default_factory=dict)  # even if they are empty
    options: Options = Field(default_factory=Options)
    pins: Pins = Field(default_factory=Pins)
    plan: Plan | None = None
    failure: Failure | None = None
    scenarios: Annotated[tuple[Scenario, ...], Field(max_length=MOST_SCENARIOS)] = ()
    study: Study | None = None

    def with_line(self, line: Line) -> Self:
        """Those who have left the team are no longer absent from it."""
        names = {operator.name for operator in line.team}
        absent = tuple(name for name in self.options.absent if name in names)
        return self.but(line=line, options=self.options.but(absent=absent), failure=None)

    def current_plan(self) -> Plan:
        if not self.plan:
            raise InputError("there is no plan yet; solve the line first")
        return self.plan

    def plan_named(self, scenario: str | None) -> Plan:
        """Without a name, the current plan."""
        if scenario is None:
            return self.current_plan()
        if found := [own.plan for own in self.scenarios if own.name == scenario]:
            return found[0]
        raise InputError(f"no scenario is called {scenario!r}; reload the page")

    def has_outgrown(self, plan: Plan) -> bool:
        """Whether the line has changed since the plan was made. Today's stations count only under a limit on moves."""
        if plan.line == self.line:
            return False
        return self.line.rules.max_moves is not None or _without_today(plan.line) != _without_today(self.line)


def _without_today(line: Line) -> Line:
    tasks = tuple(task.model_copy(update={"current_station": None}) for task in line.tasks)
    return line.model_copy(update={"tasks": tasks})


def with_read_line(project: Project | None, line: Line) -> Project:
    """What a file says of the goal and the running line goes to the fields that the app has for that."""
    stated: dict[str, object] = {"variation": line.rules.variation or None, "buffer": line.rules.buffer}
    stated |= {"cycle_time": line.takt_time} if line.takt_time else {"stations": line.station_count}
    pins = line.rules.pins
    rules = line.rules.model_copy(update={"variation": Fraction(0), "buffer": None, "pins": Pins()})
    line = line.model_copy(update={"rules": rules, "takt_time": None, "station_count": None, "reading": Reading()})
    project = project.with_line(line).but(own_columns={}) if project else Project(line=line)
    project = project.but(pins=pins or project.pins)
    if project.options.stations or project.options.cycle_time or project.options.operators:
        stated |= {"stations": None, "cycle_time": None}
    return project.but(options=project.options.but(**{k: value for k, value in stated.items() if value is not None}))
