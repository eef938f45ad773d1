"""A skill matrix, a precedence file, orders and setups. Each applies to the line as it is, and can be taken back."""

from collections.abc import Container
from contextlib import suppress

from hybrid import InputError
from hybrid.app.files.reading import line_with_arcs_in, line_with_orders_in, line_with_setups_in, team_in
from hybrid.app.state.edits import with_fields, with_tasks_changed
from hybrid.app.state.project import Project
from hybrid.app.state.renaming import renamed
from hybrid.app.state.source import ArcImport, Files, OrderImport, Said, SecondImport, TeamImport
from hybrid.data.errors import listed
from hybrid.data.lines.line import Line, Team, with_team
from hybrid.data.lines.options import options_in
from hybrid.data.lines.reading import Reading
from hybrid.data.lines.setups import tables_for

_NOT_READ_AGAIN = (
    "The tasks have changed, but the matrix was not read again, as the team has been edited since. "
    "Check the new tasks under Team, or read it again."
)
_OTHER_IDS = (
    "The line's newer file numbers its tasks differently. What this file gave has stayed with its tasks, but it was "
    "not read for any new ones. Bring one with the new ids, or check those tasks under Edit."
)


def with_matrix(project: Project, matrix: TeamImport, files: Files) -> Project:
    """Read the team from a skill matrix. A matrix that cannot be read leaves the team as it is."""
    attempt = team_in(matrix, files, _with_former_names(project))
    matrix = matrix.but(said=attempt.said)
    if attempt.found:
        before = matrix.team_before if matrix.team else _team_by_first_names(project)
        project = project.with_line(with_team(project.line, attempt.found))
        project = project.but(first_names=project.first_names.but(people={}))
        matrix = matrix.but(team=_team_by_first_names(project), team_before=before)
    return project.but(source=project.source.but(team=matrix))


def without_matrix(project: Project) -> Project:
    if (matrix := project.source.team) and matrix.team:
        team = project.first_names.inverse().but(people={}).of_team(matrix.team_before)
        project = project.with_line(with_team(project.line, team))
    return project.but(source=project.source.but(team=None))


def loss_of_the_team(project: Project) -> str | None:
    """Say what is lost with the team, unless it is as a file has it."""
    source = project.source
    of_files = [
        source.team.team if source.team else (),
        source.line.line.team if source.line and source.line.line else (),
    ]
    if not project.line.team or _team_by_first_names(project) in of_files:
        return None
    return f"This replaces the team as you edited it: {listed((one.name for one in project.line.team), most=6)}."


def with_arc_file(project: Project, file: ArcImport, files: Files, touching: Container[str] | None = None) -> Project:
    """Add the arcs of a second file.

    Its arcs take the place of those that it gave before. With `touching`, only the arcs of those tasks are added.
    """
    bare = without_arc_file(project.but(source=project.source.but(precedence=file))) if touching is None else project
    attempt = line_with_arcs_in(file, files, _with_former_names(bare))
    file = file.but(said=attempt.said)
    if attempt.found:
        own = set(bare.line.arcs)
        added = [arc for arc in attempt.found.arcs if arc not in own]
        added = [arc for arc in added if touching is None or arc[0] in touching or arc[1] in touching]
        wanted = own.union(added)
        project = with_tasks_changed(
            bare.with_line(attempt.found.but(reading=Reading())),
            lambda task: {"predecessors": [id_ for id_ in task.predecessors if (id_, task.id) in wanted]},
        )
        earlier = () if touching is None else file.arcs
        file = file.but(arcs=(*earlier, *(renamed(arc, project.first_names.tasks) for arc in added)))
    return project.but(source=project.source.but(precedence=file))


def without_arc_file(project: Project) -> Project:
    if (file := project.source.precedence) and file.arcs:
        ids = project.first_names.inverse().tasks
        gone = {renamed(arc, ids) for arc in file.arcs}
        project = with_tasks_changed(
            project, lambda task: {"predecessors": [id_ for id_ in task.predecessors if (id_, task.id) not in gone]}
        )
    return project.but(source=project.source.but(precedence=None))


def with_order_file(project: Project, file: OrderImport, files: Files) -> Project:
    """Read orders or take rates in place of those that a file gave before. If that fails, the line stays as it is."""
    bare = without_order_file(project)
    attempt = line_with_orders_in(file, files, bare.line)
    file = file.but(said=attempt.said)
    if attempt.found:
        gave_rates = attempt.found.take_rates != bare.line.take_rates or not attempt.found.orders
        project, file = bare.with_line(attempt.found), file.but(gave="take_rates" if gave_rates else "orders")
    return project.but(source=project.source.but(orders=file))


def without_order_file(project: Project) -> Project:
    """Return the project with what the line's own file has in place of what the second file gave."""
    source = project.source
    if source.orders and (gave := source.orders.gave):
        own = source.line and source.line.line and project.first_names.inverse().of_line(source.line.line)
        project = with_fields(project, **{gave: getattr(own, gave) if own else {"orders": ()}.get(gave, {})})
        with suppress(InputError):  # the tasks may have times for other models by now
            project = with_fields(project, demand=own.demand) if own and gave == "orders" else project
    return project.but(source=source.but(orders=None))


def with_setup_file(project: Project, file: SecondImport, files: Files) -> Project:
    attempt = line_with_setups_in(file, files, project.line)
    source = project.source.but(setup_table=file.but(said=attempt.said))
    return project.with_line(attempt.found or project.line).but(source=source)


def without_setup_file(project: Project) -> Project:
    """Return the project with the tables of the line's own file, if it has any."""
    if not (source := project.source).setup_table:
        return project
    own = source.line.line.setup_tables if source.line and source.line.line else ()
    tables = tables_for(own, project.line.tasks, project.first_names.inverse().tasks)
    return with_fields(project, setup_tables=tables).but(source=source.but(setup_table=None))


def with_second_files_for_new_tasks(before: Project | None, project: Project, files: Files) -> Project:
    """Apply them to the tasks that a new reading has brought, or whose skill or options it has changed."""
    known = {task.id: task.skill for task in before.line.tasks} if before else {}
    source = project.source
    if source.orders and (not before or source.orders.said.problems or _options_of(before) != _options_of(project)):
        project = with_order_file(project, source.orders, files)
    if source.precedence and (new := {task.id for task in project.line.tasks} - known.keys()):
        project = with_arc_file(project, source.precedence, files, touching=new)
    if source.setup_table and {task.id for task in project.line.tasks} - known.keys():
        project = with_setup_file(project, source.setup_table, files)
    if source.team and any((task.id, task.skill) not in known.items() for task in project.line.tasks):
        if not loss_of_the_team(project):
            return with_matrix(project, source.team, files)
        said = source.team.said.but(warnings=[[_NOT_READ_AGAIN]], notes=[])
        project = project.but(source=project.source.but(team=source.team.but(said=said)))
    return project


def with_outdated_ids(before: Project | None, project: Project, files: Files) -> Project:
    """Keep what the files that name tasks gave, but do not read them again, as their ids may now mean other tasks."""
    source, said = project.source, Said(warnings=[[_OTHER_IDS]])
    of_tasks = {role: own.but(said=said) for role, own in source.seconds().items() if own and role != "orders"}
    alone = with_second_files_for_new_tasks(before, project.but(source=source.but(**dict.fromkeys(of_tasks))), files)
    return alone.but(source=alone.source.but(**of_tasks))


def _with_former_names(project: Project) -> Line:
    """Return the line, which also knows each task by the id and the name that its file gave it."""
    read, ids = project.source.line and project.source.line.line, project.first_names.inverse().tasks
    present = {task.id for task in project.line.tasks}
    names = {task.name: ids.get(task.id, task.id) for task in (read.tasks if read else ()) if task.name} | ids
    names = {text: id_ for text, id_ in names.items() if id_ in present}
    return project.line.but(reading=Reading(former_names=names))


def _options_of(project: Project) -> set[str]:
    return set(options_in(task.when for task in project.line.tasks))


def _team_by_first_names(project: Project) -> Team:
    return project.first_names.but(people={}).of_team(project.line.team)
