"""Tells hybrid's own JSON, which is read strictly, from that of other tools."""

import difflib
from typing import Any

from hybrid.data.line import Line, Task
from hybrid.reading.cells.vocabulary import meaning

_LINE_MARKS = {"format_version", "$schema", "rules"}
_TASK_MARKS = {"resources", "kinds"}
_LIKE_A_SLIP = 0.85  # how similar an unknown key is to a known one


def is_own_line(document: Any) -> bool:
    """Return whether it is one of our documents: it says so, or its only strange keys are slips in typing ours."""
    if not isinstance(document, dict):
        return False
    if "format_version" in document or ("$schema" in document and "tasks" in document):
        return True
    tasks = document.get("tasks")
    if not isinstance(tasks, list) or not all(isinstance(task, dict) for task in tasks):
        return False
    keys = {name for task in tasks for name in task}
    if tasks and not keys >= {"id", "time"}:
        return False
    if document.keys() & _LINE_MARKS or keys & _TASK_MARKS:
        return True
    return _are_ours(keys, list(Task.model_fields)) and _are_ours(set(document), list(Line.model_fields))


def _are_ours(keys: set[str], ours: list[str]) -> bool:
    strange = keys.difference(ours)
    return all(not meaning(name).exact and difflib.get_close_matches(name, ours, 1, _LIKE_A_SLIP) for name in strange)
