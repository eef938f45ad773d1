"""Repeats a bound from its witness, in exact arithmetic."""

from fractions import Fraction

import numpy as np

from hybrid.data.line import Layout, Line
from hybrid.data.numbers import common_divisor
from hybrid.data.result import Proof, Witness
from hybrid.data.topology import work_order

_LARGEST_TABLE = 10**7


def load_step(line: Line, layout: Layout) -> Fraction:
    """Every load is a whole multiple of this."""
    return common_divisor([*line.weighted_times().values(), line.rules.walk if layout == "u" else Fraction(0)])


def refutes(line: Line, layout: Layout, proof: Proof, stations: int, cycle: Fraction) -> bool:
    """Whether the witness shows that no balance on `stations` keeps every load within `cycle`."""
    if proof.witness is None:
        return False
    times = line.weighted_times()
    tasks = set(proof.witness.tasks)
    cycle -= cycle % load_step(line, layout)
    if stations < 1 or cycle < 0:
        return True
    if not times.keys() >= tasks | proof.witness.prices.keys():
        return False
    if proof.kind == "mean_load":
        return sum(times.values()) > stations * cycle
    if proof.kind == "crowding":
        sharing = -(-len(tasks) // stations)
        return sum(sorted(times[task] for task in tasks)[:sharing]) > cycle
    if proof.kind == "together":
        between = sum(times[task] for task in _between(line, tasks))
        least_added = min(between, line.rules.walk) if layout == "u" else between
        return _share_a_station(line, tasks) and sum(times[task] for task in tasks) + least_added > cycle
    return proof.kind == "packing" and _prices_exceed_stations(times, proof.witness, stations, cycle)


def _share_a_station(line: Line, tasks: set[str]) -> bool:
    """Whether a chain of together labels links all the tasks."""
    unlinked = {task.id: set(task.together) for task in line.tasks if task.id in tasks}
    labels = unlinked.popitem()[1] if unlinked else set()
    while linked := [task for task, own in unlinked.items() if own & labels]:
        labels = labels.union(*map(unlinked.pop, linked))
    return not unlinked


def _between(line: Line, tasks: set[str]) -> set[str]:
    """The other tasks that come after one of these and before another. On one leg, they cannot be left out."""
    before = {task.id: task.predecessors for task in line.tasks}
    order = work_order(before)
    after_one, before_one = set(tasks), set(tasks)
    for task in order:
        if after_one.intersection(before[task]):
            after_one.add(task)
    for task in reversed(order):
        if task in before_one:
            before_one.update(before[task])
    return (after_one & before_one) - tasks


def _prices_exceed_stations(times: dict[str, Fraction], witness: Witness, stations: int, cycle: Fraction) -> bool:
    """Whether the tasks' prices sum to more than `stations` times the most that one load can have.

    Times are rounded down to the witness's grid, which can only let a load have more.
    """
    prices = witness.prices
    if not witness.grid or (room := cycle // witness.grid) > _LARGEST_TABLE:
        return False
    if min(prices.values(), default=0) < 0 or sum(prices.values()) >= 2**62:
        return False
    knapsack = np.zeros(room + 1, dtype=np.int64)
    for task, price in prices.items():
        if (size := times[task] // witness.grid) <= room:
            knapsack[size:] = np.maximum(knapsack[size:], knapsack[: room + 1 - size] + price)
    return sum(prices.values()) > stations * int(knapsack[room])
