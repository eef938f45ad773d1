"""Capacities in kernels: what a station uses of each, kept in a row of counters."""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import Floats, Ints, ints, row_starts

CAPACITY, AMOUNT = range(2)  # the columns of Capacities.needs


class Capacities(NamedTuple):
    starts: Ints  # task t has the rows of `needs` from starts[t] to before starts[t + 1]
    needs: Ints
    limits: Ints  # by capacity
    weights: Floats  # by capacity: makes an excess comparable with other violations
    counters: int  # the length of a station's row, which begins with its use of each capacity


def capacity_arrays(problem: Problem) -> Capacities:
    capacities = problem.rules.capacities
    needs: list[list[tuple[int, ...]]] = [[] for _ in range(problem.size)]
    for number, capacity in enumerate(capacities):
        for task, amount in capacity.amounts.items():
            needs[task].append((number, amount))
    return Capacities(
        starts=row_starts(needs),
        needs=ints([need for of_task in needs for need in of_task]).reshape(-1, 2),
        limits=ints([capacity.limit for capacity in capacities]),
        weights=np.array([len(c.amounts) / max(1, sum(c.amounts.values())) for c in capacities], float),
        counters=len(capacities),
    )


@inner
def has_room(capacities: Capacities, used: Ints, task: int) -> bool:
    """Whether the task can join the station whose counters are `used`."""
    for row in range(capacities.starts[task], capacities.starts[task + 1]):
        capacity = capacities.needs[row, CAPACITY]
        if used[capacity] + capacities.needs[row, AMOUNT] > capacities.limits[capacity]:
            return False
    return True


@inner
def count_use(capacities: Capacities, used: Ints, task: int, change: int) -> tuple[int, float]:
    """Add the task to the counters, or with a change of -1 take it off.

    Returns the rise of the excess over the limits: as a plain sum, and weighted.
    """
    excess, weighted = 0, 0.0
    for row in range(capacities.starts[task], capacities.starts[task + 1]):
        capacity = capacities.needs[row, CAPACITY]
        amount = change * capacities.needs[row, AMOUNT]
        over = used[capacity] - capacities.limits[capacity]
        rise = max(over + amount, 0) - max(over, 0)
        used[capacity] += amount
        excess += rise
        weighted += rise * capacities.weights[capacity]
    return excess, weighted
