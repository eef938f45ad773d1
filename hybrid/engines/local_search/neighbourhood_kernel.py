"""Random moves that keep precedence: the neighbourhood of every local search."""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner
from hybrid.engines.core.problem_kernel import Floor, Graph, back_of, station_at
from hybrid.engines.core.random_kernel import Stream, below
from hybrid.problem.problem import Ints

TASK, ORIGIN, TARGET = 0, 1, 2
LONGEST_MOVE = 24


class Walker(NamedTuple):
    """A balance under local search."""

    places: Ints
    members: Ints  # each station's tasks, in no order; station s has the first sizes[s] of row s
    sizes: Ints
    seats: Ints  # by task: its column in `members`
    move: Ints  # rows of TASK, ORIGIN, TARGET
    stream: Stream


def walker_at(graph: Graph, places: Ints, stream: Stream) -> Walker:
    size = len(places)
    stations = np.minimum(places, 2 * graph.stations - 2 - places)
    sizes = np.bincount(stations, minlength=graph.stations).astype(np.int64)
    grouped = np.argsort(stations, kind="stable")
    seats = np.empty(size, dtype=np.int64)
    seats[grouped] = np.arange(size) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    seats_a_station = min(size, 4 * int(sizes.max()) + 64) + LONGEST_MOVE
    members = np.empty((graph.stations, seats_a_station), dtype=np.int64)
    members[stations, seats] = np.arange(size)
    return Walker(places.copy(), members, sizes, seats, np.zeros((LONGEST_MOVE, 3), dtype=np.int64), stream)


@inner
def propose(graph: Graph, floor: Floor, walker: Walker, task: int) -> int:
    """Write a move of `task` into `walker.move`. Returns how many tasks it moves, 0 if it came to nothing."""
    kind = below(walker.stream, 64)
    first, last = _window(graph, walker, task)
    if kind < 26:
        size = _swap_with_like(graph, walker, task, first, last)
    elif kind < 29:
        size = _exchange_stations(graph, walker, task)
    elif kind < 38 and floor.active:
        size = _drag(graph, floor, walker, task)
    else:
        size = _add(walker, 0, task, first + below(walker.stream, last - first + 1))
        for _ in range((kind >= 44) + (kind >= 58)):
            size = _send_one_back(graph, walker, size)
    valid = size > 0 and walker.move[0, ORIGIN] != walker.move[0, TARGET]
    for k in range(size):
        valid &= walker.sizes[station_at(graph, walker.move[k, TARGET])] + size <= walker.members.shape[1]
        if valid:
            first, last = _window(graph, walker, walker.move[k, TASK])
            valid = first <= walker.move[k, TARGET] <= last
    for k in range(size):
        walker.places[walker.move[k, TASK]] = walker.move[k, ORIGIN]
    return size * valid


@inner
def commit(graph: Graph, walker: Walker, size: int) -> None:
    """Make the move final."""
    for k in range(size):
        task = walker.move[k, TASK]
        origin, target = station_at(graph, walker.move[k, ORIGIN]), station_at(graph, walker.move[k, TARGET])
        walker.places[task] = walker.move[k, TARGET]
        walker.sizes[origin] -= 1
        filler = walker.members[origin, walker.sizes[origin]]
        walker.members[origin, walker.seats[task]], walker.seats[filler] = filler, walker.seats[task]
        walker.members[target, walker.sizes[target]], walker.seats[task] = task, walker.sizes[target]
        walker.sizes[target] += 1


@inner
def task_near(walker: Walker, station: int) -> int:
    """A random task, every third time one of `station`."""
    if walker.sizes[station] and below(walker.stream, 3) == 0:
        return int(walker.members[station, below(walker.stream, walker.sizes[station])])
    return below(walker.stream, len(walker.places))


@inner
def _window(graph: Graph, walker: Walker, task: int) -> tuple[int, int]:
    first, last = 0, graph.places - 1
    for k in range(graph.before_start[task], graph.before_start[task + 1]):
        first = max(first, walker.places[graph.before[k]])
    for k in range(graph.after_start[task], graph.after_start[task + 1]):
        last = min(last, walker.places[graph.after[k]])
    return first, last


@inner
def _add(walker: Walker, size: int, task: int, target: int) -> int:
    """Append to the move. The task stands at its target until `propose` returns."""
    walker.move[size, TASK], walker.move[size, ORIGIN], walker.move[size, TARGET] = (task, walker.places[task], target)
    walker.places[task] = target
    return size + 1


@inner
def _leg_within(graph: Graph, walker: Walker, station: int, first: int, last: int) -> int:
    """A place of the station from `first` to `last`, or -1."""
    back = back_of(graph, station)
    if first <= back <= last and not (first <= station <= last and below(walker.stream, 2)):
        return back
    return station if first <= station <= last else -1


@inner
def _swap_with_like(graph: Graph, walker: Walker, task: int, first: int, last: int) -> int:
    """Swap stations with a task of about the same time: tasks are numbered by time, so that is a near one."""
    station, reach = station_at(graph, walker.places[task]), 4 << below(walker.stream, 5)
    for _ in range(4):
        other = task - reach + below(walker.stream, 2 * reach + 1)
        if 0 <= other < len(walker.places) and station_at(graph, walker.places[other]) != station:
            target = _leg_within(graph, walker, station_at(graph, walker.places[other]), first, last)
            if target >= 0:
                earliest, latest = _window(graph, walker, other)
                origin = _leg_within(graph, walker, station, earliest, latest)
                if origin >= 0:
                    return _add(walker, _add(walker, 0, task, target), other, origin)
    return 0


@inner
def _send_one_back(graph: Graph, walker: Walker, size: int) -> int:
    """Add a task that goes the other way, from the first task's target station to its origin."""
    origin, target = station_at(graph, walker.move[0, ORIGIN]), station_at(graph, walker.move[0, TARGET])
    if origin == target or walker.sizes[target] == 0:
        return size
    other = walker.members[target, below(walker.stream, walker.sizes[target])]
    first, last = _window(graph, walker, other)
    place = _leg_within(graph, walker, origin, first, last)
    if place < 0 or station_at(graph, walker.places[other]) != target:
        return size
    return _add(walker, size, other, place)


@inner
def _exchange_stations(graph: Graph, walker: Walker, task: int) -> int:
    """Two near stations trade all their tasks. No load changes, but other moves become possible."""
    one, reach = station_at(graph, walker.places[task]), 1 << below(walker.stream, 5)
    two = one - reach + below(walker.stream, 2 * reach + 1)
    if not 0 <= two < graph.stations or two == one or walker.sizes[one] + walker.sizes[two] > 8:
        return 0
    size = 0
    for _ in range(2):
        for seat in range(walker.sizes[one]):
            member = walker.members[one, seat]
            size = _add(walker, size, member, two if walker.places[member] == one else back_of(graph, two))
        one, two = two, one
    return size


@inner
def _drag(graph: Graph, floor: Floor, walker: Walker, task: int) -> int:
    """Go where a rule may want the task, with its mates and with the tasks that precedence drags along."""
    place, kind = walker.places[task], below(walker.stream, 4)
    station = station_at(graph, place)
    if kind == 0 and 0 <= floor.homes[task] < graph.stations:
        station = floor.homes[task]
    elif kind == 1:
        station = station_at(graph, walker.places[floor.next_mate[task]])
    else:
        reach = 1 << below(walker.stream, 6)
        station = min(max(station - reach + below(walker.stream, 2 * reach + 1), 0), graph.stations - 1)
    size, member = 0, task
    while size < LONGEST_MOVE and (size == 0 or member != task):
        on_back = (walker.places[member] >= graph.stations) != (below(walker.stream, 4) == 0)
        size = _add(
            walker, size, member, back_of(graph, station) if on_back and graph.places > graph.stations else station
        )
        member = floor.next_mate[member] if kind != 1 else task
    done = 0
    while done < size:
        member, place = walker.move[done, TASK], walker.move[done, TARGET]
        forward = place > walker.move[done, ORIGIN]
        starts, neighbours = (graph.after_start, graph.after) if forward else (graph.before_start, graph.before)
        for k in range(starts[member], starts[member + 1]):
            other = neighbours[k]
            passed = walker.places[other] < place if forward else walker.places[other] > place
            for earlier in range(size * passed):
                passed &= walker.move[earlier, TASK] != other
            if passed and size < LONGEST_MOVE:
                size = _add(walker, size, other, place)
        done += 1
    return size
