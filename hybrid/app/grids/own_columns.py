"""The columns of resources and of kinds that the user adds to the tasks, renames and removes."""

from hybrid import InputError
from hybrid.app.grids.draft import Draft, Holds, Record
from hybrid.app.project import Project


def with_column(project: Project, name: str, holds: Holds) -> Project:
    draft = Draft(project)
    _require_a_new_name(draft, name)
    draft.columns[name] = holds
    return draft.project()


def with_column_renamed(project: Project, name: str, new_name: str) -> Project:
    """Rename a column. Its values and its limit go along."""
    draft = _draft_with(project, name)
    _require_a_new_name(draft, new_name)
    for values in _holders(draft, name):
        values[new_name] = values.pop(name)
    return draft.project()


def without_column(project: Project, name: str) -> Project:
    draft = _draft_with(project, name)
    for values in _holders(draft, name):
        del values[name]
    return draft.project()


def _draft_with(project: Project, name: str) -> Draft:
    if name not in (draft := Draft(project)).columns:
        raise InputError(f"the tasks have no column {name!r} of their own; choose a cell in one that was added")
    return draft


def _require_a_new_name(draft: Draft, name: str) -> None:
    if not name or name in draft.columns:
        raise InputError("the column needs a name of its own; give another")


def _holders(draft: Draft, name: str) -> list[Record]:
    """Return each dict that has a value under the column's name."""
    of_tasks = (task.get(draft.columns[name], {}) for task in draft.tasks)
    return [values for values in (*of_tasks, draft.line["rules"]["limits"], draft.columns) if name in values]
