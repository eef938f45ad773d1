"""Capacities in kernels: what a station uses of each, kept in a row of counters."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import Floats, Ints, ints, row_starts

CAPACITY, AMOUNT, KIND_COUNTER, FIRST_LAYER = NEED = range(4)  # the columns of Capacities.needs
UNSHARED = -1  # in place of a counter, for a task that shares its amount with no other
_LAYERS = 8  # see `count_use`
_LAYER_WEIGHT = 0.7


class Capacities(NamedTuple):
    starts: Ints  # task t has the rows of `needs` from starts[t] to before starts[t + 1]
    needs: Ints
    limits: Ints  # by capacity
    weights: Floats  # by capacity: makes an excess comparable with other violations
    counters: int  # the length of a station's row: its use of each capacity, its tasks of each kind, and the layers


def capacity_arrays(problem: Problem) -> Capacities:
    capacities = problem.rules.capacities
    needs: list[list[tuple[int, ...]]] = [[] for _ in range(problem.size)]
    counters = len(capacities)
    for number, capacity in enumerate(capacities):
        shared_kinds = [kind for kind, count in Counter(capacity.kinds.values()).items() if count > 1]
        counter_of: dict[str | None, int] = {kind: counters + k for k, kind in enumerate(shared_kinds)}
        first_layer = counters + len(shared_kinds)
        counters = first_layer + (_LAYERS if shared_kinds else 0)
        for task, amount in capacity.amounts.items():
            needs[task].append((number, amount, counter_of.get(capacity.kinds.get(task), UNSHARED), first_layer))
    return Capacities(
        starts=row_starts(needs),
        needs=ints([need for of_task in needs for need in of_task]).reshape(-1, len(NEED)),
        limits=ints([capacity.limit for capacity in capacities]),
        weights=np.array([len(c.amounts) / max(1, sum(c.amounts.values())) for c in capacities], float),
        counters=counters,
    )


@inner
def has_room(capacities: Capacities, used: Ints, task: int) -> bool:
    """Return whether the task can join the station whose counters are `used`."""
    for row in range(capacities.starts[task], capacities.starts[task + 1]):
        counter = capacities.needs[row, KIND_COUNTER]
        if counter != UNSHARED and used[counter] > 0:
            continue  # its kind is there already
        capacity = capacities.needs[row, CAPACITY]
        if used[capacity] + capacities.needs[row, AMOUNT] > capacities.limits[capacity]:
            return False
    return True


@inner
def count_use(capacities: Capacities, used: Ints, task: int, change: int) -> tuple[int, float]:
    """Add the task to the counters, or with a change of -1 take it off.

    Return the rise of the excess over the limits: as a plain sum, and weighted.

    The second tasks of the station's kinds form a layer, the third tasks another, and so on. Each layer is held to the
    limit too. So the excess is the number of tasks that have to leave, and it falls with each one that does.
    """
    excess, weighted = 0, 0.0
    for row in range(capacities.starts[task], capacities.starts[task + 1]):
        capacity = tally = capacities.needs[row, CAPACITY]
        counter = capacities.needs[row, KIND_COUNTER]
        if counter != UNSHARED:
            others = min(used[counter], used[counter] + change)
            used[counter] += change
            if others > _LAYERS:
                continue
            if others > 0:
                tally = capacities.needs[row, FIRST_LAYER] + others - 1
        amount = change * capacities.needs[row, AMOUNT]
        over = used[tally] - capacities.limits[capacity]
        rise = max(over + amount, 0) - max(over, 0)
        used[tally] += amount
        excess += rise
        weighted += rise * capacities.weights[capacity] * (1 if tally == capacity else _LAYER_WEIGHT)
    return excess, weighted
