"""Precedence graphs over task ids. Nothing here recurses."""

import graphlib
import heapq
from collections.abc import Collection, Mapping


def find_loop(predecessors: Mapping[str, Collection[str]]) -> list[str]:
    """Return a loop as a list of tasks that ends with its first task again, or an empty list if there is none."""
    try:
        graphlib.TopologicalSorter(predecessors).prepare()
    except graphlib.CycleError as error:
        return list(error.args[1])
    return []


def work_order(predecessors: Mapping[str, Collection[str]]) -> list[str]:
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
