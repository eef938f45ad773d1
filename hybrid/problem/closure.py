"""The transitive closure of the precedence graph, in one direction."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np


class TransitiveClosure:
    """`sets[t]` is a bit set of the tasks that are reached from task t by following `neighbours`.

    In `order`, each task comes after its neighbours.
    """

    def __init__(self, times: Sequence[int], neighbours: Sequence[Sequence[int]], order: Sequence[int]) -> None:
        self._times = times
        reached = [0] * len(times)
        for task in order:
            for other in neighbours[task]:
                reached[task] |= reached[other] | 1 << other
        words = (len(times) + 63) // 64
        data = b"".join(bits.to_bytes(8 * words, "little") for bits in reached)
        self.sets = np.frombuffer(data, dtype="<i8").reshape(-1, words)

    @cached_property
    def work(self) -> list[int]:
        """Each task's time plus that of all the tasks it reaches. For descendants, this is the positional weight."""
        times = np.array(self._times, dtype=np.int64 if sum(self._times) < 2**62 else object)
        rows = (np.unpackbits(row.view(np.uint8), count=len(times), bitorder="little") for row in self.sets)
        return [own + int(times[row.view(np.bool_)].sum()) for own, row in zip(self._times, rows, strict=True)]
