"""Precedence graphs over task ids, and the order in which tasks are done. Nothing here recurses."""

import graphlib
import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypeVar

from hybrid.data.lines.labels import known_columns, labels_in
from hybrid.data.lines.task import Task

Id = TypeVar("Id", str, int)


def find_loop(predecessors: Mapping[str, Collection[str]]) -> list[str]:
    """Return a loop as a list of tasks that ends with its first task again, or an empty list if there is none."""
    try:
        graphlib.TopologicalSorter(predecessors).prepare()
    except graphlib.CycleError as error:
        return list(error.args[1])
    return []


def work_order(predecessors: Mapping[Id, Collection[Id]]) -> list[Id]:
    """Return the tasks in the order given, but each after its predecessors. A predecessor that is no key is ignored."""
    ids = list(predecessors)
    index = {task: k for k, task in enumerate(ids)}
    successors: list[list[int]] = [[] for _ in ids]
    waiting = [0] * len(ids)
    for k, task in enumerate(ids):
        for before in predecessors[task]:
            if before in index:
                successors[index[before]].append(k)
                waiting[k] += 1
    ready = [k for k, count in enumerate(waiting) if not count]
    order = []
    while ready:
        k = heapq.heappop(ready)
        order.append(ids[k])
        for after in successors[k]:
            waiting[after] -= 1
            if not waiting[after]:
                heapq.heappush(ready, after)
    return order


def direct_arcs(tasks: Sequence[Task]) -> list[tuple[str, str]]:
    """Return the arcs that no longer path implies."""
    before = {task.id: task.predecessors for task in tasks}
    bit = {task: k for k, task in enumerate(work_order(before))}
    uses_left = Counter(other for others in before.values() for other in others)
    ancestors: dict[str, int] = {}  # as bits, for as long as some successor is still to come
    arcs = []
    for task in bit:
        found = 0
        for other in sorted(before[task], key=bit.__getitem__, reverse=True):
            if not found >> bit[other] & 1:
                arcs.append((other, task))
                found |= ancestors[other] | 1 << bit[other]
            uses_left[other] -= 1
            if not uses_left[other]:
                del ancestors[other]
        if uses_left[task]:
            ancestors[task] = found
    return arcs


def bridged(predecessors: Mapping[str, Iterable[str]], gone: Collection[str]) -> dict[str, dict[str, None]]:
    """Return the predecessors without these tasks. What came before one still comes before what came after it."""
    found = {}
    for task in (task for task in predecessors if task not in gone):
        reached = list(predecessors[task])
        for other in reached if gone else ():
            reached += [own for own in predecessors.get(other, ()) if own not in reached] if other in gone else []
        found[task] = {other: None for other in reached if other not in gone}
    return found


def order_of_work(tasks: Sequence[Task]) -> list[str]:
    """Return the tasks in the table's order, but each after its predecessors, and an operation's tasks together."""
    before = {task.id: task.predecessors for task in tasks}
    order = work_order(before)
    column = known_columns(tasks).get("operation")
    return _by_operation(order, before.items(), labels_in(tasks, column)) if column else order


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


def entry_and_exit(tasks: Sequence[Task]) -> tuple[str, str]:
    """Return the first task and the last: of a cell's route, or else of the table where precedence allows that."""
    if first_at := {task.position: task.id for task in reversed(tasks) if task.position}:
        route = list(dict.fromkeys(task.position for task in tasks if task.position))
        return first_at[route[0]], first_at[route[-1]]
    order = work_order({task.id: task.predecessors for task in tasks})
    return order[0], order[-1]
