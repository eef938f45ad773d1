"""The pace of a launch order, and two searches for the best: over all orders, and by annealing."""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.random_kernel import Stream, accepts, below
from hybrid.problem.problem import Ints

TOTAL, BUNCHING = 0, 1


class Launcher(NamedTuple):
    times: Ints  # by station, leg and model
    offsets: Ints  # by station and leg
    order: Ints
    spare: Ints  # two orders long
    beats: Ints
    tallies: Ints  # by model: its last turn, and its units
    best: Ints
    record: Ints  # the TOTAL and BUNCHING of `best`


@kernel
def judge(launcher: Launcher) -> int:
    """The sum of the order's beats. It becomes the best if that is less, or the same and more evenly spread."""
    order, twice, beats, units = launcher.order, launcher.spare, launcher.beats, len(launcher.order)
    for k in range(units):
        twice[k], twice[units + k], beats[k] = order[k], order[k], 0
    for station in range(len(launcher.times)):
        front, back = launcher.times[station, 0], launcher.times[station, 1]
        on_front, on_back = (
            twice[units - launcher.offsets[station, 0] :],
            twice[units - launcher.offsets[station, 1] :],
        )
        for beat in range(units):
            beats[beat] = max(beats[beat], front[np.uint64(on_front[beat])] + back[np.uint64(on_back[beat])])
    total = 0
    for beat in range(units):
        total += beats[beat]
    if total <= launcher.record[TOTAL]:
        bunching = _bunching(order, launcher.tallies)
        if total < launcher.record[TOTAL] or bunching < launcher.record[BUNCHING]:
            launcher.record[TOTAL], launcher.record[BUNCHING] = total, bunching
            for k in range(units):
                launcher.best[k] = order[k]
    return total


@inner
def _bunching(order: Ints, tallies: Ints) -> int:
    """The squared gaps between each model's turns, times its units: least when the gaps are all alike."""
    total = 0
    for k in range(len(order)):
        tallies[order[k], 0] = k - len(order)
    for k in range(len(order)):
        gap = k - tallies[order[k], 0]
        total += tallies[order[k], 1] * gap * gap
        tallies[order[k], 0] = k
    return total


@kernel
def enumerate_orders(launcher: Launcher, count: int) -> bool:
    """Judge the next orders in dictionary order. The first unit stays, as rotating changes nothing. True at the end."""
    order = launcher.order
    for _ in range(count):
        judge(launcher)
        pivot = len(order) - 2
        while pivot >= 1 and order[pivot] >= order[pivot + 1]:
            pivot -= 1
        if pivot < 1:
            return True
        larger = len(order) - 1
        while order[larger] <= order[pivot]:
            larger -= 1
        order[pivot], order[larger] = order[larger], order[pivot]
        reverse(order, pivot + 1, len(order) - 1)
    return False


@kernel
def anneal_order(launcher: Launcher, stream: Stream, heat: float, evenness: float, tries: int) -> None:
    order = launcher.order
    cost = judge(launcher) + evenness * _bunching(order, launcher.tallies)
    for _ in range(tries):
        first, middle, last = pick_reordering(order, stream)
        if first != last:
            reorder(order, first, middle, last)
            changed = judge(launcher) + evenness * _bunching(order, launcher.tallies)
            if accepts(stream, changed - cost, heat):
                cost = changed
            else:
                reorder(order, first, first + last + 1 - middle if middle > 0 else middle, last)


@inner
def pick_reordering(order: Ints, stream: Stream) -> tuple[int, int, int]:
    """Arguments for `reorder`. The first and the last are equal if the draw would change nothing."""
    one, two = below(stream, len(order)), below(stream, len(order))
    first, last, kind = min(one, two), max(one, two), below(stream, 8)
    if kind < 5:
        return first, -1, last if order[first] != order[last] else first
    return first, 0 if kind == 5 else first + 1 + below(stream, last - first), last


@inner
def reorder(order: Ints, first: int, middle: int, last: int) -> None:
    """With a `middle` of -1 swap two units, with 0 reverse the stretch, else trade its two parts."""
    if middle < 0:
        order[first], order[last] = order[last], order[first]
        return
    if middle > 0:
        reverse(order, first, middle - 1)
        reverse(order, middle, last)
    reverse(order, first, last)


@inner
def reverse(order: Ints, first: int, last: int) -> None:
    for k in range((last - first + 1) // 2):
        order[first + k], order[last - k] = order[last - k], order[first + k]
