"""Capacities in kernels: what a station uses of each, kept in a row of counters."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import Floats, Ints, ints, row_starts

CAPACITY, AMOUNT, KIND_COUNTER = NEED = range(3)  # the columns of Capacities.needs
UNSHARED = -1  # in place of a counter, for a task that shares its amount with no other


class Capacities(NamedTuple):
    starts: Ints  # task t has the rows of `needs` from starts[t] to before starts[t + 1]
    needs: Ints
    limits: Ints  # by capacity
    weights: Floats  # by capacity: makes an excess comparable with other violations
    counters: int  # the length of a station's row: its use of each capacity, and then its tasks of each kind


def capacity_arrays(problem: Problem) -> Capacities:
    capacities = problem.rules.capacities
    needs: list[list[tuple[int, ...]]] = [[] for _ in range(problem.size)]
    counters = len(capacities)
    for number, capacity in enumerate(capacities):
        shared_kinds = [kind for kind, count in Counter(capacity.kinds.values()).items() if count > 1]
        counter_of: dict[str | None, int] = {kind: counters + k for k, kind in enumerate(shared_kinds)}
        counters += len(shared_kinds)
        for task, amount in capacity.amounts.items():
            needs[task].append((number, amount, counter_of.get(capacity.kinds.get(task), UNSHARED)))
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
    """
    excess, weighted = 0, 0.0
    for row in range(capacities.starts[task], capacities.starts[task + 1]):
        counter = capacities.needs[row, KIND_COUNTER]
        if counter != UNSHARED:
            others = min(used[counter], used[counter] + change)
            used[counter] += change
            if others > 0:
                continue  # its kind is there with or without it
        capacity = capacities.needs[row, CAPACITY]
        amount = change * capacities.needs[row, AMOUNT]
        over = used[capacity] - capacities.limits[capacity]
        rise = max(over + amount, 0) - max(over, 0)
        used[capacity] += amount
        excess += rise
        weighted += rise * capacities.weights[capacity]
    return excess, weighted
