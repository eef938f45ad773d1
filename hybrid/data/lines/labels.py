"""The labels that tasks have in the columns of a table, such as their operation, tool and part."""

import difflib
import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from hybrid.data.errors import listed
from hybrid.data.lines.task import Task
from hybrid.data.numbers import as_typed

# The headers by which the columns with a known meaning are found.
_HEADERS = {
    "operation": ("operation", "operations", "op", "arbeitsgang", "opération", "operación", "工序"),
    "tool": ("tool", "tools", "werkzeug", "outil", "herramienta", "工具"),
    "part": ("part", "parts", "part number", "part no", "teil", "pièce", "pieza", "零件"),
    "machine": ("machine", "machines", "machine type", "maschine", "máquina", "设备"),
    "orientation": ("orientation", "ausrichtung", "orientación"),
}
_ERGONOMIC = r"\b(ergo\w*|strain|fatigue|exertion|belastung|reba|rula|ocra|eaws|niosh|owas)\b"

_NOTES = r"(key ?points?|(work )?instructions?|notes?|remarks?|comments?|hinweise?|bemerkung(en)?|remarques?|notas?)"
_VALUE_ADDED = r"va( ?/ ?[a-z]*va)*|value([ -]add(ed|ing)?)?( ?\?)?|wertschöpf\w*"
_ADDS_VALUE = r"va|value[ -]add(ed|ing)?|y|yes|x|1|true|ja"
_ADDS_NONE = r"n.*|[bei]n?va|0|false|waste"
_WAIT = r"wait(ing)? (time )?after.*|(cure|curing|drying|cooling|dwell)( time)?|liegezeit|aushärtezeit|trocknungszeit"


def columns_of_kinds(tasks: Sequence[Task]) -> list[str]:
    return list(dict.fromkeys(column for task in tasks for column in task.kinds))


def own_columns(tasks: Sequence[Task]) -> list[str]:
    """Return the columns of kinds, and then those of numbers."""
    return list(dict.fromkeys([*columns_of_kinds(tasks), *(name for task in tasks for name in task.resources)]))


def meaning_of(header: str) -> str | None:
    return next((meaning for meaning, headers in _HEADERS.items() if _plain(header) in headers), None)


def is_ergonomic(header: str) -> bool:
    """Return whether the column is a score of the strain on an operator, which only the tasks that are done add to."""
    return bool(re.search(_ERGONOMIC, _plain(header)))


def is_wait(header: str) -> bool:
    """Return whether the column has the time that a unit must rest after a task, such as a cure."""
    return bool(re.fullmatch(rf"({_WAIT})( ?[(\[].*| in \w+)?", _plain(header)))


def columns_of_notes(tasks: Sequence[Task]) -> list[str]:
    return [column for column in columns_of_kinds(tasks) if re.fullmatch(_NOTES, _plain(column))]


def value_adding(tasks: Sequence[Task]) -> tuple[str, set[str]] | None:
    """Return the column that marks the work that adds value, if there is one, and the tasks that it marks."""
    for column in own_columns(tasks):
        labels = labels_in(tasks, column) if re.fullmatch(_VALUE_ADDED, _plain(column)) else {}
        if labels and all(re.fullmatch(f"{_ADDS_VALUE}|{_ADDS_NONE}", _plain(own)) for own in set(labels.values())):
            return column, {task for task, own in labels.items() if re.fullmatch(_ADDS_VALUE, _plain(own))}
    return None


def known_columns(tasks: Sequence[Task]) -> dict[str, str]:
    """Return the line's column for each known meaning. Numbers name operations, but may count tools or parts."""
    found = {}
    for meaning in _HEADERS:
        columns = own_columns(tasks) if meaning == "operation" else columns_of_kinds(tasks)
        if matches := [column for column in columns if meaning_of(column) == meaning]:
            found[meaning] = matches[0]
    return found


def labels_in(tasks: Sequence[Task], column: str) -> dict[str, str]:
    """Return the label of each task that has one. In a column of numbers, any but 0 serves as a label."""
    return {
        task.id: task.kinds.get(column) or as_typed(task.resources[column])
        for task in tasks
        if column in task.kinds or task.resources.get(column)
    }


def tasks_by_label(tasks: Sequence[Task], column: str) -> dict[str, list[str]]:
    found = defaultdict(list)
    for task, label in labels_in(tasks, column).items():
        found[label].append(task)
    return found


def known_spelling(known: Collection[str], name: str) -> str:
    """Return the known name that differs from this one at most in case and spaces, or else this one."""
    return name if name in known else next((own for own in known if _plain(own) == _plain(name)), name)


def choice_among(known: Collection[str], name: str) -> str:
    """Return the mend for a name that is not known."""
    spelling = {_plain(own): own for own in known}
    if near := difflib.get_close_matches(_plain(name), spelling, 1):
        return f"did you mean {spelling[near[0]]!r}?"
    return f"choose from {listed(known)}" if known else "add a column of that name"


def _plain(name: str) -> str:
    return " ".join(name.casefold().replace("_", " ").replace(".", " ").split())
