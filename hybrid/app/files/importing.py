"""A file is an import into the line. Reading it anew changes only what the file has changed, and keeps the edits."""

from fractions import Fraction
from typing import Any

from hybrid import InputError, Line, Pins, Reading
from hybrid.app.files import second_files
from hybrid.app.files.carrying import carried_over
from hybrid.app.files.reading import checked_answers, inspected
from hybrid.app.state.line_changes import MOST_NAMED, changes, news_in, with_edits
from hybrid.app.state.matching import renumbered, renumbering_for
from hybrid.app.state.project import GOAL, Options, Project, Unread, WouldDiscard, ask_first
from hybrid.app.state.renaming import Renaming, renamed
from hybrid.app.state.source import (
    Answers,
    ArcImport,
    Files,
    Import,
    LineImport,
    OrderImport,
    Role,
    SecondImport,
    TeamImport,
)
from hybrid.app.state.today import stations_today, with_stations_today
from hybrid.data.lines.stations import pinned_tasks
from hybrid.output.figures import task_names

_KINDS: dict[Role, type[Import]] = {
    "line": LineImport,
    "team": TeamImport,
    "precedence": ArcImport,
    "orders": OrderImport,
    "setup_table": SecondImport,
}


def with_file(project: Unread, role: Role, name: str, data: bytes, files: Files, is_confirmed: bool) -> Unread:
    """Add a file to those that are read. The file takes the place of any earlier one in its role."""
    earlier = getattr(project.source, role)
    new = Import(name=name, file=files.add(data))
    if earlier and earlier.file == new.file:
        new = new.but(answers=earlier.answers)
    elif earlier and role == "line":
        answers, lost = carried_over(new, earlier, files)
        return _with_line_import(project, earlier.but(**dict(new.but(answers=answers))), files, is_confirmed, lost)
    return _with_import(project, role, new, files, is_confirmed)


def with_answers(project: Unread, role: Role, answers: Answers, files: Files, is_confirmed: bool) -> Unread:
    if not (earlier := getattr(project.source, role)):
        raise InputError("the project has no such file; reload the page")
    new = Import(name=earlier.name, file=earlier.file, answers=checked_answers(answers))
    return _with_import(project, role, new, files, is_confirmed)


def without_file(project: Unread, role: Role, is_confirmed: bool) -> Unread:
    """Take back what a second file gave."""
    if not isinstance(project, Project):
        return project.but(source=project.source.but(**{role: None}))
    if role == "precedence":
        return second_files.without_arc_file(project)
    if role == "orders":
        return second_files.without_order_file(project)
    if role == "setup_table":
        return second_files.without_setup_file(project)
    if project.source.team and project.source.team.team:
        ask_first(second_files.loss_of_the_team(project), is_confirmed)
    return second_files.without_matrix(project)


def edits_of(project: Project) -> list[str]:
    """Say how the line differs from what its files give."""
    source = project.source
    if not source.line or not source.line.line:
        return []
    alone = second_files.without_order_file(second_files.without_arc_file(second_files.without_setup_file(project)))
    if not second_files.loss_of_the_team(project):
        alone = second_files.without_matrix(alone)
    return changes(_bare(source.line.line), alone.line, alone.first_names.inverse())


def without_edits(project: Project, files: Files) -> Project:
    """Return the project with the line as its files give it. Today's plan stays."""
    if not project.source.line or not project.source.line.line:
        raise InputError("the line came from no file, so there is nothing to go back to")
    return _with_line_anew(project, project.source.line.line, files)


def project_for(line: Line, unread: Unread | None = None) -> Project:
    """Return a new project. What the line states of its goal, its running and its pins goes to the fields for that."""
    return _with_statements(
        Project(**dict(unread or Unread()), line=_bare(line), options=Options(tidy=True)), None, line
    )


def _with_import(project: Unread, role: Role, new: Import, files: Files, is_confirmed: bool) -> Unread:
    imported: Any = _KINDS[role](**{**dict(getattr(project.source, role) or ()), **dict(new)})
    if role == "line":
        return _with_line_import(project, imported, files, is_confirmed, [])
    if not isinstance(project, Project):  # it is read once there is a line
        return project.but(source=project.source.but(**{role: imported}))
    if role == "precedence":
        return second_files.with_arc_file(project, imported, files)
    if role == "orders":
        return second_files.with_order_file(project, imported, files)
    if role == "setup_table":
        return second_files.with_setup_file(project, imported, files)
    staffed = second_files.with_matrix(project, imported, files)
    if staffed.line.team != project.line.team:
        ask_first(second_files.loss_of_the_team(project), is_confirmed)
    return staffed


def _with_line_import(
    project: Unread, imported: LineImport, files: Files, is_confirmed: bool, lost: list[str]
) -> Unread:
    """Read the line's file. What a newer file would change is shown first, and so is whatever would be `lost`."""
    earlier, before = project.source.line, imported.line
    line_is_from = earlier and (earlier.file if earlier.is_read else earlier.line_is_from)
    found = inspected(imported, files).found
    read = found.line.but(reading=Reading()) if found else before
    imported = imported.but(lacks_precedence=found.line.reading.lacks_precedence) if found else imported
    imported = imported.but(line=read, is_read=found is not None, line_is_from=None if found else line_is_from)
    project = project.but(source=project.source.but(line=imported))
    news: list[str] = []
    if read and read != before and not isinstance(project, Project):
        project = second_files.with_second_files_for_new_tasks(None, project_for(read, project), files)
    elif read and read != before and isinstance(project, Project):
        project, news, overruled = _with_newer_line(project, before, read, files)
        lost = [*lost, *overruled]
    if not is_confirmed and (lost or (news and line_is_from not in (None, imported.file))):
        losses = (f"Not carried over: {words}." for words in lost[:MOST_NAMED])
        more = [f"And {len(lost) - MOST_NAMED} more are not carried over."] * (len(lost) > MOST_NAMED)
        raise WouldDiscard(f"Apply {imported.name}? Undo can take that back.", *losses, *more, *news)
    return project


def _with_newer_line(
    project: Project, before: Line | None, read: Line, files: Files
) -> tuple[Project, list[str], list[str]]:
    """Return the project with the new reading and the user's edits; what the file changes; and what that loses."""
    earlier = before or project.first_names.of_line(project.line)
    renumbering = renumbering_for(project, earlier, read)
    news, ready = news_in(_bare(earlier), _bare(read), renumbering), renumbered(project, renumbering)
    try:
        if not before:
            raise InputError("the line came from no file")
        line, overruled = with_edits(
            renumbering.of_line(_bare(before)), ready.line, _bare(read), ready.first_names.inverse()
        )
        lost = [f"your edit of {words}" for words in overruled]
        merged = ready.with_line(line)
        if renumbering.tasks.keys().isdisjoint(task.id for task in before.tasks):
            merged = second_files.with_second_files_for_new_tasks(ready, merged, files)
        else:
            merged = second_files.with_outdated_ids(ready, merged, files)
    except InputError:
        lost = ["the line as you edited it, as the file takes its place"]
        merged = _with_line_anew(ready, read, files, has_other_ids=bool(renumbering))
    names, kept = task_names(ready.line), pinned_tasks(merged.pins)
    if len(kept) < len(pinned_tasks(ready.pins)):
        ids = merged.renaming_to(ready).tasks
        gone = pinned_tasks(ready.pins).keys() - set(renamed(kept, ids))
        lost += [f"the pin on {names[task]}" for task in sorted(gone)]
    return _with_statements(merged, before, read), news, lost


def _with_line_anew(project: Project, read: Line, files: Files, has_other_ids: bool = False) -> Project:
    to_the_file = project.first_names
    today = {to_the_file.tasks.get(id_, id_): station for id_, station in stations_today(project.line).items()}
    line = with_stations_today(_bare(read), today) if project.today else _bare(read)
    source = project.source
    matrix, arcs = source.team and source.team.but(team=()), source.precedence and source.precedence.but(arcs=())
    # The pins and the absences wait until the matrix has given the line its team again.
    anew = project.but(
        line=line, first_names=Renaming(), own_columns={}, source=source.but(team=matrix, precedence=arcs)
    )
    with_second_files = (
        second_files.with_outdated_ids if has_other_ids else second_files.with_second_files_for_new_tasks
    )
    anew = with_second_files(None, anew, files)
    return project.with_line(anew.line, to_the_file).but(first_names=Renaming(), own_columns={}, source=anew.source)


def _bare(line: Line) -> Line:
    """Return the line without what the project has fields of its own for."""
    rules = line.rules.but(variation=Fraction(0), buffer=None, pins=Pins())
    return line.but(rules=rules, takt_time=None, station_count=None, reading=Reading())


def _with_statements(project: Project, before: Line | None, line: Line) -> Project:
    """Merge the file into the project. What the file states goes to each field that the user has not changed."""
    options, rules = project.options, line.rules
    old = before.rules if before else _bare(line).rules
    if (options.variation or 0) == old.variation != rules.variation:
        options = options.but(variation=rules.variation or None)
    if options.buffer == old.buffer:
        options = options.but(buffer=rules.buffer)
    goal = _stated_goal(line)
    is_as_stated = before and {name: getattr(options, name) for name in GOAL} == _stated_goal(before)
    if any(goal.values()) and (is_as_stated or not options.has_goal()):
        options = options.but(**goal)
    pins = project.first_names.inverse().of_pins(rules.pins) if project.pins == old.pins else project.pins
    return project.but(options=options, pins=pins).with_line(project.line)


def _stated_goal(line: Line) -> dict[str, object]:
    stations = None if line.takt_time else line.station_count
    return dict.fromkeys(GOAL) | {"cycle_time": line.takt_time or None, "stations": stations}
