"""The transitive closure of the precedence graph. It grows with the square of the tasks, so it is made only once."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hybrid.problem.places import Ints, whole_numbers, zeros

_WORDS_A_BLOCK = 30_000  # that are counted at once; so many stay in the processor's cache


class TransitiveClosure:
    """The closure in one direction. `sets[t]` is a bit set of the tasks that are reached from task t."""

    def __init__(self, times: Sequence[int], sets: Ints) -> None:
        self._times = times
        self.sets = sets

    @cached_property
    def work(self) -> list[int]:
        """Return each task's time plus that of all that it reaches. For descendants, this is the positional weight."""
        work = whole_numbers(self._times, sum(self._times))
        times = work.copy()
        sets = self.sets.view(np.uint64)
        rows = 1 + _WORDS_A_BLOCK // sets.shape[1]
        # Each binary digit of the times adds its value once for each task that is reached and has that digit.
        for digit in range(max(self._times).bit_length()):
            have_it = np.zeros(64 * sets.shape[1], dtype=np.bool_)
            have_it[: len(times)] = times >> digit & 1
            mask = np.packbits(have_it, bitorder="little").view("<u8")
            blocks = (sets[first : first + rows] & mask for first in range(0, len(sets), rows))
            counts = np.concatenate([np.bitwise_count(block).sum(axis=1, dtype=np.uint16) for block in blocks])
            work += counts.astype(work.dtype) << digit
        return list(work.tolist())


class Closures:
    """The closure in both directions. Nothing is computed until it is needed."""

    def __init__(
        self,
        times: Sequence[int],
        before: Sequence[Sequence[int]],
        after: Sequence[Sequence[int]],
        order: Sequence[int],
    ) -> None:
        self._times = times
        self._before = before
        self._after = after
        self._order = order

    @cached_property
    def descendants(self) -> TransitiveClosure:
        _fill(self._planes[0], self._after, self._order[::-1])
        return TransitiveClosure(self._times, self._planes[0])

    @cached_property
    def ancestors(self) -> TransitiveClosure:
        _fill(self._planes[1], self._before, self._order)
        return TransitiveClosure(self._times, self._planes[1])

    @cached_property
    def forwards(self) -> Ints:
        """Return the sets of descendants and then those of ancestors, in one array."""
        _ = self.descendants, self.ancestors
        return self._planes[:2]

    @cached_property
    def backwards(self) -> Ints:
        """Return the same with every arc turned round."""
        self._planes[2] = self.forwards[0]
        return self._planes[1:]

    @cached_property
    def _planes(self) -> Ints:
        """Return room for the descendants, the ancestors, and the descendants again. Unused room takes no memory."""
        return zeros(3, len(self._times), (len(self._times) + 63) // 64)


def _fill(sets: Ints, neighbours: Sequence[Sequence[int]], order: Sequence[int]) -> None:
    """Fill in the sets, in an order that has each task after its neighbours. Python's integers join fastest."""
    size = 8 * sets.shape[1]
    memory = sets.reshape(-1).view(np.uint8).data
    uses_left = np.bincount([other for own in neighbours for other in own], minlength=len(order)).tolist()
    reached = [0] * len(order)
    for task in order:
        bits = 0
        for other in neighbours[task]:
            bits |= reached[other]
            uses_left[other] -= 1
            if not uses_left[other]:
                reached[other] = 0
        memory[task * size : (task + 1) * size] = bits.to_bytes(size, "little")
        reached[task] = bits | 1 << task
