"""The labels that tasks have in the columns of a table, such as their operation, tool and part."""

import difflib
import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

from hybrid.data.errors import listed
from hybrid.data.numbers import as_typed
from hybrid.data.topology import work_order

if TYPE_CHECKING:
    from hybrid.data.line import Line

# The headers by which the columns with a known meaning are found.
_HEADERS = {
    "operation": ("operation", "operations", "op", "arbeitsgang", "opération", "operación", "工序"),
    "tool": ("tool", "tools", "werkzeug", "outil", "herramienta", "工具"),
    "part": ("part", "parts", "part number", "part no", "teil", "pièce", "pieza", "零件"),
    "machine": ("machine", "machines", "machine type", "maschine", "máquina", "设备"),
    "orientation": ("orientation", "ausrichtung", "orientación"),
}


def columns_of_kinds(line: "Line") -> list[str]:
    return list(dict.fromkeys(column for task in line.tasks for column in task.kinds))


def own_columns(line: "Line") -> list[str]:
    """Return the columns of kinds, and then those of numbers."""
    return list(dict.fromkeys([*columns_of_kinds(line), *(name for task in line.tasks for name in task.resources)]))


def meaning_of(header: str) -> str | None:
    return next((meaning for meaning, headers in _HEADERS.items() if _plain(header) in headers), None)


def known_columns(line: "Line") -> dict[str, str]:
    """Return the line's column for each known meaning. Numbers name operations, but may count tools or parts."""
    found = {}
    for meaning in _HEADERS:
        columns = own_columns(line) if meaning == "operation" else columns_of_kinds(line)
        if matches := [column for column in columns if meaning_of(column) == meaning]:
            found[meaning] = matches[0]
    return found


def labels_in(line: "Line", column: str) -> dict[str, str]:
    """Return the label of each task that has one. In a column of numbers, any but 0 serves as a label."""
    return {
        task.id: task.kinds.get(column) or as_typed(task.resources[column])
        for task in line.tasks
        if column in task.kinds or task.resources.get(column)
    }


def tasks_by_label(line: "Line", column: str) -> dict[str, list[str]]:
    tasks = defaultdict(list)
    for task, label in labels_in(line, column).items():
        tasks[label].append(task)
    return tasks


def as_spelt_in(known: Collection[str], name: str) -> str:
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


def order_of_work(line: "Line") -> list[str]:
    """Return the tasks in the table's order, but each after its predecessors, and an operation's tasks together."""
    before = {task.id: task.predecessors for task in line.tasks}
    order = work_order(before)
    column = known_columns(line).get("operation")
    return _by_operation(order, before.items(), labels_in(line, column)) if column else order


def _by_operation(order: list[str], before: Iterable[tuple[str, Iterable[str]]], labels: dict[str, str]) -> list[str]:
    """Go on with an operation for as long as precedence allows. Begin one that can be finished, if there is any."""
    rank = {task: k for k, task in enumerate(order)}
    first_of: dict[str, int] = {}
    operation = [first_of.setdefault(labels[task], k) if task in labels else k for k, task in enumerate(order)]
    after: list[list[int]] = [[] for _ in order]
    waiting = [0] * len(order)
    awaited: Counter[int] = Counter()  # by operation: the arcs into it from other tasks that are not done
    for task, predecessors in before:
        for other in predecessors:
            after[rank[other]].append(rank[task])
            waiting[rank[task]] += 1
            awaited[operation[rank[task]]] += operation[rank[other]] != operation[rank[task]]
    ready: dict[int, list[int]] = defaultdict(list)  # by operation, a heap of tasks
    turns: list[tuple[bool, int]] = []  # a heap of operations; those that still wait for others come last

    def release(k: int) -> None:
        if not waiting[k]:
            heapq.heappush(ready[operation[k]], k)
        heapq.heappush(turns, (awaited[operation[k]] > 0, operation[k]))

    for k in range(len(order)):
        release(k)
    done = []
    while turns:
        _, current = heapq.heappop(turns)
        while ready[current]:
            done.append(k := heapq.heappop(ready[current]))
            for later in after[k]:
                waiting[later] -= 1
                awaited[operation[later]] -= operation[later] != current
                release(later)
    return [order[k] for k in done]


def entry_and_exit(line: "Line") -> tuple[str, str]:
    """Return the first task and the last: of a cell's route, or else of the table where precedence allows that."""
    if first_at := {task.position: task.id for task in reversed(line.tasks) if task.position}:
        route = list(dict.fromkeys(task.position for task in line.tasks if task.position))
        return first_at[route[0]], first_at[route[-1]]
    order = work_order({task.id: task.predecessors for task in line.tasks})
    return order[0], order[-1]
