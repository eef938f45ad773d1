"""The best states of a level, as a heap of their slots with the lowest score first."""

from hybrid.engines.core.compiler import inner
from hybrid.problem.vectors import Floats, Ints


@inner
def push(heap: Ints, scores: Floats, size: int, score: float) -> int:
    """Enter a state in a heap of this size, and return its slot: a new one or, if it is full, that of the worst."""
    if size < len(heap):
        slot = at = size
        while at > 0 and scores[heap[(at - 1) >> 1]] > score:
            heap[at] = heap[(at - 1) >> 1]
            at = (at - 1) >> 1
    else:
        slot = heap[0]
        at = 0
        while 2 * at + 1 < size:
            lower = 2 * at + 1
            if lower + 1 < size and scores[heap[lower + 1]] < scores[heap[lower]]:
                lower += 1
            if scores[heap[lower]] >= score:
                break
            heap[at] = heap[lower]
            at = lower
    heap[at] = slot
    scores[slot] = score
    return slot
