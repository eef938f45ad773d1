"""Repeats a bound from its witness, in exact arithmetic."""

from fractions import Fraction

import numpy as np

from hybrid.data.line import Layout, Line
from hybrid.data.numbers import common_divisor
from hybrid.data.result import Proof, Witness

_LARGEST_TABLE = 10**7


def step(line: Line, layout: Layout) -> Fraction:
    """Every load is a whole multiple of this."""
    return common_divisor([*line.weighted_times().values(), line.rules.walk if layout == "u" else Fraction(0)])


def refutes(line: Line, layout: Layout, proof: Proof, stations: int, cycle: Fraction) -> bool:
    """Whether the witness shows that no balance on `stations` keeps every load within `cycle`."""
    if proof.witness is None:
        return False
    times, tasks = line.weighted_times(), set(proof.witness.tasks)
    cycle -= cycle % step(line, layout)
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
        return _share_a_station(line, tasks) and sum(times[task] for task in tasks) > cycle
    return proof.kind == "packing" and _overpriced(times, proof.witness, stations, cycle)


def _share_a_station(line: Line, tasks: set[str]) -> bool:
    apart = {task.id: set(task.together) for task in line.tasks if task.id in tasks}
    labels = apart.popitem()[1] if apart else set()
    while linked := [task for task, own in apart.items() if own & labels]:
        labels = labels.union(*map(apart.pop, linked))
    return not apart


def _overpriced(times: dict[str, Fraction], witness: Witness, stations: int, cycle: Fraction) -> bool:
    """Whether the tasks' prices sum to more than `stations` times the dearest load.

    Times are rounded down to the witness's grid, which can only make the dearest load dearer.
    """
    prices = witness.prices
    if not witness.grid or (room := cycle // witness.grid) > _LARGEST_TABLE:
        return False
    if min(prices.values(), default=0) < 0 or sum(prices.values()) >= 2**62:
        return False
    dearest = np.zeros(room + 1, dtype=np.int64)
    for task, price in prices.items():
        if (size := times[task] // witness.grid) <= room:
            dearest[size:] = np.maximum(dearest[size:], dearest[: room + 1 - size] + price)
    return sum(prices.values()) > stations * int(dearest[room])
