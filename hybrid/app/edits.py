"""Changes to the line that are made in no grid."""

from collections.abc import Callable
from itertools import pairwise

from hybrid import Line, Task
from hybrid.app.project import Project
from hybrid.data.errors import input_errors


def with_arc(project: Project, before: str, after: str, is_wanted: bool) -> Project:
    def change(task: Task) -> dict[str, object]:
        others = [id_ for id_ in task.predecessors if id_ != before]
        return {"predecessors": [*others, before] if is_wanted else others} if task.id == after else {}

    return with_tasks_changed(project, change)


def chained_as_listed(project: Project) -> Project:
    """Return the line with each task after the one above it. The arcs that the line has stay."""
    above = {later.id: [earlier.id] for earlier, later in pairwise(project.line.tasks)}
    return with_tasks_changed(project, lambda task: {"predecessors": [*task.predecessors, *above.get(task.id, ())]})


def with_tasks_changed(project: Project, change: Callable[[Task], dict[str, object]]) -> Project:
    tasks = [{**dict(task), **changes} if (changes := change(task)) else task for task in project.line.tasks]
    return with_fields(project, tasks=tasks)


def with_fields(project: Project, **fields: object) -> Project:
    with input_errors():
        return project.with_line(Line.model_validate({**dict(project.line), **fields}))
