"""Anneals a list of orders: for few broken ratios, and then for its pace. Each move is judged by what it changes."""

from typing import NamedTuple

from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.random_kernel import Stream, accepts, below
from hybrid.problem.places import Floats, Ints

_NO_MOVE, _SWAP, _REVERSAL = range(3)


class ListState(NamedTuple):
    order: Ints  # by position
    first: int  # the first position behind the head
    variants: Ints  # by order
    latest: Ints  # by order
    has_latest: bool
    counted: Ints  # by ratio and order
    most: Ints  # by ratio
    among: Ints
    broken: Ints  # one number


class Beats(NamedTuple):
    """A line in step, whose pace is the sum of the longest work in each beat."""

    times: Ints  # by station, leg and variant
    offsets: Ints  # by station and leg
    work: Ints  # by beat and station
    longest: Ints  # by beat


class Crowding(NamedTuple):
    """A line with buffers, which is held up where orders that are heavy at one station follow each other closely."""

    likeness: Floats  # by two variants: the sum over the places of the products of their excess work
    weights: Floats  # by distance, less one


@kernel
def count_broken(state: ListState) -> int:
    state.broken[0] = 0
    for ratio in range(len(state.most)):
        state.broken[0] += _broken_in(state, ratio, 0, len(state.order), _NO_MOVE, 0, 0)
    return int(state.broken[0])


@inner
def _broken_in(state: ListState, ratio: int, begin: int, end: int, move: int, one: int, two: int) -> int:
    """Count the broken windows that start from `begin` to `end`, as they would be after the move."""
    among, counted = state.among[ratio], state.counted[ratio]
    begin, end = max(begin, 0), min(end, len(state.order) - among)
    broken = held = 0
    for position in range(begin, end + among if end >= begin else begin):
        held += counted[state.order[_source(position, move, one, two)]]
        if position - among >= begin:
            held -= counted[state.order[_source(position - among, move, one, two)]]
        broken += position - among + 1 >= begin and held > state.most[ratio]
    return broken


@inner
def _source(position: int, move: int, one: int, two: int) -> int:
    """Return the position from which the move takes the order for this one."""
    is_moved = (
        one <= position <= two if move == _REVERSAL else move == _SWAP and (position - one) * (position - two) == 0
    )
    return one + two - position if is_moved else position


@inner
def _more_broken(state: ListState, move: int, one: int, two: int) -> int:
    """Return the change in the broken ratios.

    A window within a reversed stretch has a mirror image, so only the ends count.
    """
    change = 0
    for ratio in range(len(state.most)):
        if move == _SWAP and state.counted[ratio, state.order[one]] == state.counted[ratio, state.order[two]]:
            continue
        reach = state.among[ratio] - 1
        for begin, end in ((one - reach, one), (max(two - reach, one + 1), two)):
            change += _broken_in(state, ratio, begin, end, move, one, two)
            change -= _broken_in(state, ratio, begin, end, _NO_MOVE, 0, 0)
    return change


@inner
def _stays_in_time(state: ListState, move: int, one: int, two: int) -> bool:
    if not state.has_latest:
        return True
    for position in range(one, (one + two + 1) // 2 if move == _REVERSAL else one + 1):
        if state.latest[state.order[position]] < one + two - position:
            return False
    return True


@inner
def _two_positions(state: ListState, stream: Stream) -> tuple[int, int]:
    free = len(state.order) - state.first
    one, two = state.first + below(stream, free), state.first + below(stream, free)
    return min(one, two), max(one, two)


@kernel
def anneal_ratios(state: ListState, stream: Stream, temperature: float, tries: int, best: int) -> None:
    """Swap two orders, or reverse a stretch. Stop as soon as fewer ratios are broken than `best`."""
    order = state.order
    for _ in range(tries):
        one, two = _two_positions(state, stream)
        move = _SWAP if below(stream, 3) == 0 else _REVERSAL
        change = _more_broken(state, move, one, two) if one < two else 0
        if accepts(stream, change, temperature) and _stays_in_time(state, move, one, two):
            for k in range((two - one + 1) // 2 if move == _REVERSAL else 1):
                order[one + k], order[two - k] = order[two - k], order[one + k]
            state.broken[0] += change
            if state.broken[0] < best:
                return


@kernel
def anneal_pace(
    state: ListState, beats: Beats, crowding: Crowding, stream: Stream, temperature: float, tries: int
) -> None:
    """Swap two orders where that breaks no more ratios. The pace is judged by the beats if there are any."""
    order = state.order
    for _ in range(tries):
        one, two = _two_positions(state, stream)
        if one == two or not _stays_in_time(state, _SWAP, one, two):
            continue
        more_broken = _more_broken(state, _SWAP, one, two)
        if more_broken > 0:
            continue
        first, second = state.variants[order[one]], state.variants[order[two]]
        if len(beats.longest):
            rise = float(_put(beats, one, first, second) + _put(beats, two, second, first))
        else:
            rise = _more_crowded(state, crowding, one, two) + _more_crowded(state, crowding, two, one)
        if more_broken < 0 or accepts(stream, rise, temperature):
            order[one], order[two] = order[two], order[one]
            state.broken[0] += more_broken
        elif len(beats.longest):
            _put(beats, one, second, first)
            _put(beats, two, first, second)


@inner
def _put(beats: Beats, position: int, old: int, new: int) -> int:
    """Launch another variant at this position, and return the change in the sum of the beats."""
    units, stations = beats.work.shape
    change = 0
    for station in range(stations):
        for leg in range(2):
            more = beats.times[station, leg, new] - beats.times[station, leg, old]
            if more == 0:
                continue
            beat = position + beats.offsets[station, leg]
            beat -= units if beat >= units else 0
            was_longest = beats.work[beat, station] == beats.longest[beat]
            beats.work[beat, station] += more
            longest = max(beats.longest[beat], beats.work[beat, station])
            if was_longest and more < 0:
                longest = 0
                for other in range(stations):
                    longest = max(longest, beats.work[beat, other])
            change += longest - beats.longest[beat]
            beats.longest[beat] = longest
    return change


@inner
def _more_crowded(state: ListState, crowding: Crowding, position: int, other: int) -> float:
    """Return the change around a position if it gets the order at the other one. The list repeats."""
    units = len(state.order)
    old = crowding.likeness[state.variants[state.order[position]]]
    new = crowding.likeness[state.variants[state.order[other]]]
    change = 0.0
    for distance in range(1, len(crowding.weights) + 1):
        for neighbour in ((position - distance + units) % units, (position + distance) % units):
            if neighbour != other:
                variant = state.variants[state.order[neighbour]]
                change += crowding.weights[distance - 1] * (new[variant] - old[variant])
    return change
