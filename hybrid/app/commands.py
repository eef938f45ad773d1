"""What the page can ask to be done to a project. Each command is a type, with the fields that it takes."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from hybrid import Balance, InputError
from hybrid.app import edits, grids, searches
from hybrid.app.grids import GridName
from hybrid.app.job import Change, Listener
from hybrid.app.pins import pins_on
from hybrid.app.project import Project
from hybrid.app.remedies import remedy_for
from hybrid.app.source import Answers, Role
from hybrid.app.typed import typed_options
from hybrid.app.workspace import Workspace
from hybrid.data.frozen import Frozen
from hybrid.reading.cells.rule_values import station_numbers

Index = Annotated[int, Field(ge=0)]
_MOST_CASES = 50  # of a sweep


class Command(Frozen):
    def run(self, workspace: Workspace) -> None:
        """Most commands make one change that can be undone."""
        workspace.change(self.applied_to(workspace.current()))

    def applied_to(self, project: Project) -> Project:
        raise NotImplementedError


class Read(Command):
    answers: Answers
    without: Role | None = None

    def run(self, workspace: Workspace) -> None:
        workspace.answer(self.answers, self.without)


class Undo(Command):
    def run(self, workspace: Workspace) -> None:
        workspace.undo()


class Redo(Command):
    def run(self, workspace: Workspace) -> None:
        workspace.redo()


class SetOptions(Command):
    options: dict[str, bool | str]

    def run(self, workspace: Workspace) -> None:
        project = workspace.current()
        workspace.store(project.but(options=typed_options(self.options, project.options.absent)))


class SetCells(Command):
    grid: GridName
    cells: list[tuple[Index, Index, str]]

    def applied_to(self, project: Project) -> Project:
        return grids.with_cells(project, self.grid, self.cells)


class AddRow(Command):
    grid: GridName
    row: Index

    def applied_to(self, project: Project) -> Project:
        return grids.with_row(project, self.grid, self.row)


class DeleteRow(AddRow):
    def applied_to(self, project: Project) -> Project:
        return grids.without_row(project, self.grid, self.row)


class AddColumn(Command):
    name: str
    holds: Literal["resources", "kinds"]

    def applied_to(self, project: Project) -> Project:
        return edits.with_column(project, self.name.strip(), self.holds)


class SetArc(Command):
    before: str
    after: str
    is_wanted: bool

    def applied_to(self, project: Project) -> Project:
        return edits.with_arc(project, self.before, self.after, self.is_wanted)


class ChainAsListed(Command):
    def applied_to(self, project: Project) -> Project:
        return edits.chained_as_listed(project)


class SetBalance(Command):
    balance: Balance

    def applied_to(self, project: Project) -> Project:
        return edits.with_balance(project, self.balance)


class SetPins(Command):
    tasks: list[str]
    stations: list[int]
    people: list[str]

    def applied_to(self, project: Project) -> Project:
        return project.but(pins=pins_on(project.current_plan().balance, self.tasks, self.stations, self.people))


class DropRule(Command):
    member: Index

    def applied_to(self, project: Project) -> Project:
        members = project.failure.conflict if project.failure else ()
        if self.member >= len(members) or not (remedy := remedy_for(project, members[self.member])):
            raise InputError("the conflict has no such rule; solve again")
        return remedy.apply()


class MakeToday(Command):
    def applied_to(self, project: Project) -> Project:
        return edits.with_plan_as_today(project)


class OpenScenario(Command):
    name: str

    def applied_to(self, project: Project) -> Project:
        return edits.with_scenario_open(project, self.name)


class DeleteScenario(OpenScenario):
    def applied_to(self, project: Project) -> Project:
        return project.but(scenarios=tuple(own for own in project.scenarios if own.name != self.name))


class OpenSweepPoint(Command):
    number: Index

    def applied_to(self, project: Project) -> Project:
        return edits.with_sweep_point(project, self.number)


class Search(Command):
    """Starts a search, which changes the project when it ends."""

    kind: Literal["solve", "judge", "judge_today", "settle", "simulate"]

    def run(self, workspace: Workspace) -> None:
        search: Callable[[Project, Listener], Change] = getattr(searches, self.kind)
        workspace.start(partial(search, workspace.current()))


class Keep(Command):
    name: str

    def run(self, workspace: Workspace) -> None:
        project = workspace.current()
        name = self.name.strip() or searches.usual_name(project)
        workspace.start(partial(searches.keep, project, name))


class Sweep(Command):
    counts: str

    def run(self, workspace: Workspace) -> None:
        try:
            counts = station_numbers(self.counts)
        except ValueError:
            raise InputError("give the numbers of operators to try, as in 4-8 or 4, 6") from None
        if len(counts) > _MOST_CASES:
            raise InputError(f"a sweep here has at most {_MOST_CASES} cases; give fewer numbers of operators")
        workspace.start(partial(searches.sweep, workspace.current(), counts))


class Stop(Command):
    def run(self, workspace: Workspace) -> None:
        if workspace.job:
            workspace.job.stop()


_ALL = (
    Read, Undo, Redo, SetOptions, SetCells, AddRow, DeleteRow, AddColumn, SetArc, ChainAsListed, SetBalance, SetPins,
    DropRule, MakeToday, OpenScenario, DeleteScenario, OpenSweepPoint, Search, Keep, Sweep, Stop,
)  # fmt: skip
COMMANDS: dict[str, type[Command]] = {command.__name__: command for command in _ALL}
