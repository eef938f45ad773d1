"""Which task of a newer file is which of the line. This one rule decides where every edit, pin and plan goes."""

from collections import defaultdict
from collections.abc import Sequence
from difflib import SequenceMatcher

from hybrid import Line, Task
from hybrid.app.state.project import Project, Setup
from hybrid.app.state.renaming import Renaming, renamed
from hybrid.data.lines.labels import columns_of_kinds, tasks_by_label
from hybrid.reading.cells.ids import loose

_LEAST_LIKENESS = 0.6
_LEAST_DIFFERENT = 0.8


def matching(old: Sequence[Task], new: Sequence[Task]) -> dict[str, str]:
    """Return by its old id the new one of each task that is still there.

    A name decides, whatever the ids. Namesakes pair up in their order or, if their number has changed, by id. The id
    alone decides for a task without a name. It also does for one whose name has changed, if most others have kept
    theirs, and its name is much alike or its time the same.
    """
    old, new = _with_names(old), _with_names(new)
    namesakes: dict[str, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for side, tasks in enumerate((old, new)):
        for task in (task for task in tasks if task.name):
            namesakes[loose(task.name)][side].append(task.id)
    found: dict[str, str] = {}
    for olds, news in namesakes.values():
        is_in_order = len(olds) == len(news) and set(olds) != set(news)
        found |= dict(zip(olds, news, strict=True)) if is_in_order else {id_: id_ for id_ in set(olds) & set(news)}
    is_the_same_line, taken = 2 * len(found) >= len(old), set(found.values())
    free = {task.id: task for task in new if task.id not in taken}
    for task in old:
        if task.id not in found and (other := free.get(task.id)):
            likeness = SequenceMatcher(None, loose(task.name), loose(other.name)).ratio()
            is_renamed = is_the_same_line and (likeness >= _LEAST_LIKENESS or task.time == other.time)
            if is_renamed or not (task.name and other.name):
                found[task.id] = task.id
    return found


def _with_names(tasks: Sequence[Task]) -> Sequence[Task]:
    """Return the tasks. If none has a name, a column of labels that are nearly all different stands for the names."""
    if any(task.name for task in tasks):
        return tasks
    different = {column: len(tasks_by_label(tasks, column)) for column in columns_of_kinds(tasks)}
    column = max(different, key=different.__getitem__, default="")
    if different.get(column, 0) < _LEAST_DIFFERENT * len(tasks):
        return tasks
    return [task.but(name=task.kinds.get(column, "")) for task in tasks]


def renumbering_for(project: Project, before: Line, read: Line) -> Renaming:
    """Return how the ids of the earlier file, and of tasks that were added by hand, become those of the new one.

    A task that the new file lacks gives way if another has its id now.
    """
    known = {task.id: task for task in before.tasks}
    known |= {task.id: task for task in project.first_names.of_line(project.line).tasks if task.id not in known}
    found, used = matching(list(known.values()), read.tasks), {task.id for task in read.tasks}
    for id_ in (id_ for id_ in known if id_ in used and id_ not in found):
        found[id_] = id_
        while found[id_] in used or found[id_] in known or _is_remembered(found[id_], project):
            found[id_] += " (old)"
    return Renaming(tasks={old: new for old, new in found.items() if old != new})


def _is_remembered(id_: str, project: Project) -> bool:
    return any(id_ in setup.first_names.tasks.values() for setup in _setups(project))


def _setups(project: Project) -> list[Setup]:
    return list(filter(None, [project.plan, project.today, project.study, *(own.plan for own in project.scenarios)]))


def renumbered(project: Project, renumbering: Renaming) -> Project:
    """Return the project in which each task goes by the new file's id, unless the user has given it another."""
    if not renumbering:
        return project

    def followed(setup: Setup | None) -> Setup | None:
        return setup and setup.but(first_names=setup.first_names.then(renumbering, setup.line))

    own_ids = project.first_names.tasks
    ids = {task.id for task in project.line.tasks if task.id not in own_ids}
    shown = Renaming(tasks={old: new for old, new in renumbering.tasks.items() if old in ids})
    matrix, arcs = project.source.team, project.source.precedence
    teams = {name: renumbering.of_team(getattr(matrix, name, ())) for name in ("team", "team_before")}
    source = project.source.but(
        team=matrix and matrix.but(**teams),
        precedence=arcs and arcs.but(arcs=tuple(renamed(arc, renumbering.tasks) for arc in arcs.arcs)),
    )
    project = project.with_line(shown.of_line(project.line), shown)
    return project.but(
        first_names=project.first_names.then(renumbering, project.line),
        source=source,
        scenarios=tuple(own.but(plan=followed(own.plan)) for own in project.scenarios),
        **{name: followed(getattr(project, name)) for name in ("plan", "today", "study")},
    )
