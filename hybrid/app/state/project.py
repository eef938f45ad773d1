"""A project: a line, and the work that was done on it. This is also the format of its file."""

from fractions import Fraction
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from hybrid import Balance, InputError, Line, Pins, Result, Simulation, Sweep, Violation
from hybrid.app.state.pins import pins_within
from hybrid.app.state.renaming import Renaming, renamed
from hybrid.app.state.source import MOST_SCENARIOS, Source, StoredLine
from hybrid.data.answers.result import Method
from hybrid.data.frozen import Frozen
from hybrid.data.lines.line import BufferSize, Layout, is_cell, takt_for
from hybrid.data.lines.stations import Station
from hybrid.data.names import Name, Names
from hybrid.data.numbers import Number
from hybrid.data.questions.request import ListRules, Request
from hybrid.data.version import NEWEST_FORMAT, StoredVersion

GOAL = ("stations", "cycle_time", "operators", "available_time")
UNNAMED = "New line"
Title = Annotated[str, Field(max_length=100)]


class Options(Request):
    """The keywords of `solve` that the app has a field for. Rules belong to the line. A new project is tidy."""

    layout: Layout = "u"
    absent: Names = ()
    variation: Number | None = None
    buffer: BufferSize | None = None
    method: Method = "auto"
    time_limit: Annotated[float, Field(gt=0, le=1e6)] | None = None
    seed: Annotated[int, Field(ge=0, le=10**9)] = 0

    def keywords(self) -> dict[str, Any]:
        """Return the options that are not at their defaults, as keywords.

        The weights and `within` serve `tidy`, and the rules of a list serve a search for a launch order.
        """
        idle = [] if self.tidy else ["avoid", "within"]
        idle += [] if self.sequence or self.meet_takt else list(ListRules.model_fields)
        given = {name: own for name, own in self if own != Options.model_fields[name].default and name not in idle}
        return given | {"tidy": self.tidy}  # its default depends on the line

    def has_goal(self) -> bool:
        return any(getattr(self, name) for name in GOAL)


class Setup(Frozen):
    """A line and the options that go with it. A plan and a sweep each keep those that they were made from."""

    line: StoredLine  # without the pins
    options: Options = Field(default_factory=Options)
    first_names: Renaming = Renaming()  # of all that was renamed. By these, it is known in any other setup

    def renaming_to(self, other: "Setup") -> Renaming:
        if self.first_names == other.first_names:
            return Renaming()
        found = self.first_names.then(other.first_names.inverse(), self.line)
        theirs = {task.id: other.first_names.tasks.get(task.id, task.id) for task in other.line.tasks}
        for task in self.line.tasks:  # one that the other lacks must not pass for the one that has its id there
            first, id_ = self.first_names.tasks.get(task.id, task.id), found.tasks.get(task.id, task.id)
            found.tasks.update({task.id: f"{id_} (new)"} if theirs.get(id_, first) != first else {})
        return found

    def parts(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in Setup.model_fields}

    def takt_time(self) -> Fraction | None:
        """Return the takt time that the options give, if they give one."""
        options = self.options
        if options.cycle_time or options.stations or options.operators:
            return options.cycle_time
        return takt_for(self.line.demand, options.available_time) if self.line.demand else None


class Plan(Setup):
    """A result with all that it was made from, and any changes by hand."""

    pins: Pins = Field(default_factory=Pins)
    result: Result
    is_judged: bool = False  # the balance was given, and only its bound was searched for
    is_from_a_file: bool = False  # then its claims have not been proven here
    is_made_by_hand: bool = False  # it was edited, and has been judged since
    edited: Balance | None = None
    simulation: Simulation | None = None

    @property
    def balance(self) -> Balance:
        return self.edited or self.result

    def own_takt_time(self) -> Fraction | None:
        """Return the takt time that the plan has without its options giving one. It took that from today's plan."""
        return None if self.takt_time() else self.result.takt_time


class Scenario(Frozen):
    name: Annotated[Title, Field(min_length=1)]
    plan: Plan


class Study(Setup):
    """A sweep, with what it was made from."""

    sweep: Sweep
    is_from_a_file: bool = False


class Failure(Frozen):
    """Why the last solve gave no balance."""

    summary: str
    conflict: tuple[Violation, ...] = ()  # or what the nearest balance breaks
    nearest: tuple[Station, ...] = ()
    is_minimal: bool = True  # each member of the conflict is needed for it


class Unread(Frozen):
    """A project whose file has not been read yet, so that it has no line. Every project has these fields."""

    kind: Literal["hybrid project"] = "hybrid project"
    format_version: StoredVersion = NEWEST_FORMAT
    name: Title = ""  # without one, it goes by the name of its line
    source: Source = Source()


class Project(Setup, Unread):
    own_columns: dict[Name, Literal["resources", "kinds"]] = Field(default_factory=dict)  # even if they are empty
    pins: Pins = Field(default_factory=Pins)
    plan: Plan | None = None
    today: Plan | None = None  # the tasks' column says where they are today, and this has all the rest
    failure: Failure | None = None
    scenarios: Annotated[tuple[Scenario, ...], Field(max_length=MOST_SCENARIOS)] = ()
    study: Study | None = None

    def with_line(self, line: Line, renaming: Renaming | None = None) -> Self:
        """Return the same with another line. Pins and absences follow what was renamed, and go with what is gone."""
        renaming = renaming or Renaming()
        team = {operator.name for operator in line.team}
        absent = tuple(name for name in renamed(self.options.absent, renaming.people) if name in team)
        return self.but(
            line=line,
            options=self.options.but(absent=absent),
            pins=pins_within(renaming.of_pins(self.pins), line),
            first_names=renaming.inverse().then(self.first_names, line),
        )

    def asks_the_same_as(self, other: "Project") -> bool:
        """Return whether a solve of either project would be the same call."""
        return (self.options, self.pins, self.today, self.line) == (other.options, other.pins, other.today, other.line)

    def lacks_arcs(self) -> bool:
        """Return whether the tasks have no order, although the user has not said that any will do."""
        is_any_order = self.source.line and self.source.line.answers.precedence == "none"
        return len(self.line.tasks) > 1 and not (self.line.arcs or is_cell(self.line) or is_any_order)

    def current_plan(self) -> Plan:
        if not self.plan:
            raise InputError("there is no plan yet; solve the line first")
        return self.plan

    def plan_named(self, scenario: str | None) -> Plan:
        """Return the plan of that name or, without a name, the current one."""
        if scenario is None:
            return self.current_plan()
        if found := [own.plan for own in self.scenarios if own.name == scenario]:
            return found[0]
        raise InputError(f"no scenario is called {scenario!r}; reload the page")


def title_of(project: Unread) -> str:
    of_the_line = project.line.name if isinstance(project, Project) else ""
    return project.name or of_the_line or (project.source.line.name if project.source.line else UNNAMED)


def with_a_line(project: Unread) -> Project:
    if not isinstance(project, Project):
        raise InputError("there is no line yet; settle what the reader asks, or bring another file")
    return project


class WouldDiscard(Exception):
    """A question, and any details. The page asks the user, and repeats the command if they agree."""


def ask_first(loss: str | None, is_confirmed: bool) -> None:
    if loss and not is_confirmed:
        raise WouldDiscard(f"{loss} Undo can bring that back. Go on?")
