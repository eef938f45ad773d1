"""What the page can ask to be done to a project. Each command is a type, with the fields that it takes."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from hybrid import Balance, InputError
from hybrid.app import grids
from hybrid.app.actions import plans, searches
from hybrid.app.actions.searches import Change, Listener
from hybrid.app.files import importing
from hybrid.app.grids import GridName
from hybrid.app.grids.draft import Holds
from hybrid.app.grids.tasks import with_column, with_column_renamed, without_column
from hybrid.app.server.shelf import Workspace
from hybrid.app.state import edits
from hybrid.app.state.differences import plan_differences
from hybrid.app.state.edits import remedy_for
from hybrid.app.state.project import Options, Project, Title, ask_first
from hybrid.app.state.settings import changed_settings, settings_of
from hybrid.app.state.source import Answers, Role, SecondRole
from hybrid.app.state.wording import typed_options
from hybrid.data.frozen import Frozen
from hybrid.data.lines.line import setup_columns
from hybrid.reading.cells.ids import station_numbers

Index = Annotated[int, Field(ge=0)]
_MOST_CASES = 50  # of a sweep
_AIMS: dict[str, dict[str, Any]] = {
    "tidy": {"tidy": True},
    "shortest": {"tidy": False},
    "meet_takt": {"meet_takt": True, "smooth": False, "stations": None, "operators": None},
}


class Command(Frozen):
    is_confirmed: bool = False  # the user has agreed to what it discards
    changes_settings: ClassVar[bool] = False  # by the way, so the user is told which

    def run(self, workspace: Workspace) -> None:
        """Carry out the command. Most commands make one change that can be undone."""
        changed = self.applied_to(workspace.current())
        ask_first(self.loss(workspace.current()), self.is_confirmed)
        workspace.change(changed, says_what=self.changes_settings)

    def applied_to(self, project: Project) -> Project:
        raise NotImplementedError

    def loss(self, project: Project) -> str | None:
        """Say what work the command would discard, apart from that which it names."""
        return None


class Read(Command):
    role: Role = "line"
    answers: Answers

    def run(self, workspace: Workspace) -> None:
        state, files = workspace.state, workspace.files
        workspace.change(
            importing.with_answers(state, self.role, self.answers, files, self.is_confirmed), says_what=True
        )


class TakeBack(Command):
    role: SecondRole

    def run(self, workspace: Workspace) -> None:
        workspace.change(importing.without_file(workspace.state, self.role, self.is_confirmed))


class DropEdits(Command):
    def run(self, workspace: Workspace) -> None:
        workspace.change(importing.without_edits(workspace.current(), workspace.files), says_what=True)


class Rename(Command):
    name: Title

    def run(self, workspace: Workspace) -> None:
        workspace.change(workspace.state.but(name=self.name.strip()))


class Undo(Command):
    def run(self, workspace: Workspace) -> None:
        workspace.undo()


class Redo(Command):
    def run(self, workspace: Workspace) -> None:
        workspace.redo()


class SetOptions(Command):
    options: dict[str, bool | str]

    def run(self, workspace: Workspace) -> None:
        """Take the form. A headcount that is typed overrules the search for one."""
        project = workspace.current()
        options = typed_options(self.options, project)
        if project.options.meet_takt and (options.stations or options.operators):
            options = options.but(meet_takt=False)
        workspace.change(changed := project.but(options=options))
        workspace.notice = changed_settings(
            project.but(options=project.options.but(**_in_view(options))), changed, True
        )


def _in_view(options: Options) -> dict[str, Any]:
    """Return the options that only the user's own typing changes, or that are always in view."""
    return {name: own for name, own in options if name not in ("meet_takt", "available_time", "operators")}


class DropSetting(Command):
    name: str

    def applied_to(self, project: Project) -> Project:
        if not (setting := settings_of(project).get(self.name)):
            raise InputError(f"{self.name} is no longer set")
        return setting.drop()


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
    holds: Holds

    def applied_to(self, project: Project) -> Project:
        return with_column(project, self.name.strip(), self.holds)


class RenameColumn(Command):
    name: str
    new_name: str

    def applied_to(self, project: Project) -> Project:
        return with_column_renamed(project, self.name, self.new_name.strip())


class DeleteColumn(Command):
    name: str

    def applied_to(self, project: Project) -> Project:
        return without_column(project, self.name)

    def loss(self, project: Project) -> str | None:
        rules = project.line.rules
        if self.name in rules.limits:
            return f"The limit on {self.name} goes with its column."
        is_named = self.name in (*rules.whole, *rules.stock, *setup_columns(project.line), *project.options.avoid)
        return f"The rules and the weight on {self.name} go with its column." if is_named else None


class SetArc(Command):
    before: str
    after: str
    is_wanted: bool

    def applied_to(self, project: Project) -> Project:
        return edits.with_arc(project, self.before, self.after, self.is_wanted)


class ChainAsListed(Command):
    def applied_to(self, project: Project) -> Project:
        return edits.chained_as_listed(project)


class AllowAnyOrder(Command):
    def applied_to(self, project: Project) -> Project:
        if not (imported := project.source.line):
            return project
        imported = imported.but(answers=imported.answers.but(precedence="none"), lacks_precedence=False)
        return project.but(source=project.source.but(line=imported))


class SetBalance(Command):
    balance: Balance

    def applied_to(self, project: Project) -> Project:
        return plans.with_balance(project, self.balance)


class SetPins(Command):
    tasks: list[str]
    stations: list[int]
    people: list[str]

    def applied_to(self, project: Project) -> Project:
        return plans.with_pins(project, self.tasks, self.stations, self.people)


class DropRule(Command):
    member: Index

    def applied_to(self, project: Project) -> Project:
        members = project.failure.conflict if project.failure else ()
        if self.member >= len(members) or not (remedy := remedy_for(project, members[self.member])):
            raise InputError("the conflict has no such rule; solve again")
        return remedy.apply()


class MakeToday(Command):
    def run(self, workspace: Workspace) -> None:
        """Make the plan today's. If its claim rested on moves from the plan before, it is judged anew."""
        project = workspace.current()
        changed = plans.with_plan_as_today(project)
        if plan_differences(changed.current_plan(), changed) and not plan_differences(project.current_plan(), project):
            workspace.start(partial(searches.make_today, project))
        else:
            workspace.change(changed)


class OpenScenario(Command):
    changes_settings = True
    name: str

    def applied_to(self, project: Project) -> Project:
        return plans.with_scenario_open(project, self.name)

    def loss(self, project: Project) -> str | None:
        return plans.loss_by_opening(project, self.name)


class DeleteScenario(Command):
    name: str

    def applied_to(self, project: Project) -> Project:
        return project.but(scenarios=tuple(own for own in project.scenarios if own.name != self.name))


class OpenSweepPoint(Command):
    changes_settings = True
    number: Index

    def applied_to(self, project: Project) -> Project:
        return plans.with_sweep_point(project, self.number)

    def loss(self, project: Project) -> str | None:
        losses = [plans.loss_of_the_plan(project), plans.loss_of_the_limit(project, self.number)]
        return " ".join(filter(None, losses)) or None


class Search(Command):
    """A command that starts a search, which changes the project when it ends."""

    kind: Literal["solve", "judge", "judge_today", "settle", "sequence", "simulate", "trade"]
    aim: Literal["tidy", "shortest", "meet_takt"] | None = None  # of a solve, in place of the one that is set

    def run(self, workspace: Workspace) -> None:
        if self.kind in ("solve", "judge_today"):
            loss = plans.loss_of_the_plan(workspace.current(), keeps_what_is_pinned=self.kind == "solve")
            ask_first(loss, self.is_confirmed)
        if self.aim:
            workspace.require_no_search()
            project = workspace.current()
            workspace.change(project.but(options=project.options.but(**_AIMS[self.aim])), says_what=True)
        search: Callable[[Project, Listener], Change] = getattr(searches, self.kind)
        workspace.start(partial(search, workspace.current()))


class Keep(Command):
    name: str

    def run(self, workspace: Workspace) -> None:
        project = workspace.current()
        name = self.name.strip() or searches.usual_name(project, project.current_plan())
        workspace.start(partial(searches.keep, project, name))


class Sweep(Command):
    counts: str

    def run(self, workspace: Workspace) -> None:
        workspace.start(partial(searches.sweep, workspace.current(), self.numbers()))

    def numbers(self) -> Sequence[int]:
        try:
            counts = station_numbers(self.counts)
        except ValueError:
            raise InputError("give the numbers of operators to try, as in 4-8 or 4, 6") from None
        if len(counts) > _MOST_CASES:
            raise InputError(f"a sweep here has at most {_MOST_CASES} cases; give fewer numbers of operators")
        return counts


class Arrange(Sweep):
    benches: int | None = None

    def run(self, workspace: Workspace) -> None:
        workspace.start(partial(searches.arrange, workspace.current(), self.numbers(), self.benches))


class MoveToBench(Command):
    task: str
    bench: int

    def run(self, workspace: Workspace) -> None:
        workspace.start(partial(searches.move_to_bench, workspace.current(), self.task, self.bench))


class Stop(Command):
    def run(self, workspace: Workspace) -> None:
        if workspace.job:
            workspace.job.stop()


_ALL = (
    Read, TakeBack, DropEdits, Rename, Undo, Redo, SetOptions, SetCells, AddRow, DeleteRow, AddColumn, RenameColumn,
    DeleteColumn, SetArc, ChainAsListed, AllowAnyOrder, SetBalance, SetPins, DropRule, DropSetting, MakeToday,
    OpenScenario, DeleteScenario, OpenSweepPoint, Search, Keep, Sweep, Arrange, MoveToBench, Stop,
)  # fmt: skip
COMMANDS: dict[str, type[Command]] = {command.__name__: command for command in _ALL}
