"""The pace of a launch order, and two searches for the best one: by trying all orders, and by annealing."""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.random_kernel import Stream, accepts, below
from hybrid.engines.sequencing.settings import REVERSAL_DRAWS, ROTATION_DRAWS, SWAP_DRAWS
from hybrid.problem.places import Ints

TOTAL, BUNCHING = range(2)  # the two costs of an order; the second only breaks ties
SWAP, REVERSAL = -1, 0  # values of `middle` in `_reorder`
_UNREACHED = -(2**62)


class OrderState(NamedTuple):
    times: Ints  # by station, leg and model
    offsets: Ints  # by station and leg
    seats: Ints  # by station
    mix: Ints  # by model: its units
    order: Ints
    twice: Ints  # room for the order twice over, which spares a remainder at each beat
    beats: Ints  # by seats less 1, and beat: the longest work of such a station
    ends: Ints  # room for the ends of as many rounds of the order as `beats` has rows, and of as many beats before
    last_turns: Ints  # by model
    best: Ints
    best_costs: Ints


@kernel
def evaluate_order(state: OrderState) -> int:
    """Return the sum of the beats. Keep the order as the best if that is less, or the same and less bunched."""
    order, twice = state.order, state.twice
    units = len(order)
    for k in range(units):
        twice[k] = twice[units + k] = order[k]
    state.beats[:] = 0
    for station in range(len(state.times)):
        beats = state.beats[state.seats[station] - 1]
        front = state.times[station, 0]
        back = state.times[station, 1]
        on_front = twice[units - state.offsets[station, 0] :]
        on_back = twice[units - state.offsets[station, 1] :]
        for beat in range(units):  # an unsigned index needs no test for being negative
            beats[beat] = max(beats[beat], front[np.uint64(on_front[beat])] + back[np.uint64(on_back[beat])])
    total = 0
    for beat in range(units):
        total += state.beats[0, beat]
    if len(state.beats) > 1:
        total = _settled_round(state)
    if total <= state.best_costs[TOTAL]:
        bunching = _bunching(state)
        if total < state.best_costs[TOTAL] or bunching < state.best_costs[BUNCHING]:
            state.best_costs[TOTAL] = total
            state.best_costs[BUNCHING] = bunching
            for k in range(units):
                state.best[k] = order[k]
    return total


@inner
def _settled_round(state: OrderState) -> int:
    """Return the time of one round of the order, where a station of k operators has k beats for a unit.

    Some chain of waits sets it, and returns to the same beat of the order within as many rounds as there are seats.
    """
    most_seats, units = state.beats.shape
    ends = state.ends
    longest = 0
    for start in range(most_seats):
        ends[:most_seats] = _UNREACHED
        ends[start] = 0
        for rounds in range(1, most_seats + 1):
            for beat in range(units):
                now = most_seats + (rounds - 1) * units + beat
                ends[now] = _UNREACHED
                for seats in range(1, most_seats + 1):
                    ends[now] = max(ends[now], ends[now - seats] + state.beats[seats - 1, beat])
            longest = max(longest, ends[start + rounds * units] // rounds)
    return longest


@inner
def _bunching(state: OrderState) -> int:
    """Return the squared gaps between each model's turns, times its units. That is least if all gaps are alike."""
    order = state.order
    for k in range(len(order)):
        state.last_turns[order[k]] = k - len(order)
    total = 0
    for k in range(len(order)):
        gap = k - state.last_turns[order[k]]
        total += state.mix[order[k]] * gap * gap
        state.last_turns[order[k]] = k
    return total


@kernel
def enumerate_orders(state: OrderState, count: int) -> bool:
    """Evaluate the next orders in dictionary order, and return True after the last.

    The first unit stays where it is, because rotating an order does not change its pace.
    """
    order = state.order
    for _ in range(count):
        evaluate_order(state)
        pivot = len(order) - 2
        while pivot >= 1 and order[pivot] >= order[pivot + 1]:
            pivot -= 1
        if pivot < 1:
            return True
        larger = len(order) - 1
        while order[larger] <= order[pivot]:
            larger -= 1
        order[pivot], order[larger] = order[larger], order[pivot]
        _reverse(order, pivot + 1, len(order) - 1)
    return False


@kernel
def anneal_order(state: OrderState, stream: Stream, temperature: float, bunching_weight: float, tries: int) -> None:
    order = state.order
    cost = evaluate_order(state) + bunching_weight * _bunching(state)
    for _ in range(tries):
        first, middle, last = _pick_reordering(order, stream)
        if first != last:
            _reorder(order, first, middle, last)
            new_cost = evaluate_order(state) + bunching_weight * _bunching(state)
            if accepts(stream, new_cost - cost, temperature):
                cost = new_cost
            else:
                _undo_reorder(order, first, middle, last)


@inner
def _pick_reordering(order: Ints, stream: Stream) -> tuple[int, int, int]:
    """Return random arguments for `_reorder`. The first and the last are equal if the draw would change nothing."""
    one = below(stream, len(order))
    two = below(stream, len(order))
    first, last = min(one, two), max(one, two)
    draw = below(stream, SWAP_DRAWS + REVERSAL_DRAWS + ROTATION_DRAWS)
    if draw < SWAP_DRAWS:
        return first, SWAP, last if order[first] != order[last] else first
    if draw < SWAP_DRAWS + REVERSAL_DRAWS:
        return first, REVERSAL, last
    return first, first + 1 + below(stream, last - first), last


@inner
def _reorder(order: Ints, first: int, middle: int, last: int) -> None:
    """Make a SWAP of two units, a REVERSAL of the stretch between them, or a rotation that puts `middle` first."""
    if middle == SWAP:
        order[first], order[last] = order[last], order[first]
        return
    if middle != REVERSAL:
        _reverse(order, first, middle - 1)
        _reverse(order, middle, last)
    _reverse(order, first, last)


@inner
def _undo_reorder(order: Ints, first: int, middle: int, last: int) -> None:
    """Undo `_reorder`. A swap and a reversal undo themselves, and a rotation is undone by the opposite one."""
    _reorder(order, first, first + last + 1 - middle if middle > REVERSAL else middle, last)


@inner
def _reverse(order: Ints, first: int, last: int) -> None:
    for k in range((last - first + 1) // 2):
        order[first + k], order[last - k] = order[last - k], order[first + k]
