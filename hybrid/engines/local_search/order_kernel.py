"""The order of the tasks during local search: what its setups take, and where a task that moves is inserted.

The route is one linked list. Node t is task t, and node n + p comes before the tasks of place p.
"""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner
from hybrid.engines.core.problem_kernel import Graph, SetupTables, opposite, station_of
from hybrid.engines.core.random_kernel import below, uniform
from hybrid.engines.local_search import settings
from hybrid.engines.local_search.neighbourhood_kernel import (
    ORIGIN,
    TARGET,
    TASK,
    WorkingBalance,
    append_row,
    close_move,
    send_one_back,
    window_of,
)
from hybrid.problem.places import Ints, places_in_u, zeros
from hybrid.problem.setups import ANY_WAY_UP, BACKWARD, FORWARD

STATION, SETUPS = CHANGE = range(2)  # the columns of WorkOrder.changes
_PREDECESSOR, _SUCCESSOR = 1, 2


class WorkOrder(NamedTuple):
    tables: SetupTables
    following: Ints  # by node
    preceding: Ints
    loop: Ints  # room for the tasks of one loop
    marks: Ints  # by node; all are 0 between two insertions
    anchors: Ints  # by row of the move: the node that its task came after
    changes: Ints  # a row for each station whose setups the move may change


def linked_order(tables: SetupTables, graph: Graph, places: Ints, order: Ints) -> WorkOrder:
    size, starts = len(places), np.arange(places_in_u(graph.stations) + 1)
    nodes = np.concatenate([size + starts, order])[np.argsort(np.append(starts, places[order]), kind="stable")]
    following, preceding = zeros(2, len(nodes))
    following[nodes], preceding[nodes] = np.roll(nodes, -1), np.roll(nodes, 1)
    room = zeros(size), zeros(len(nodes)), zeros(settings.LONGEST_MOVE), zeros(graph.stations, len(CHANGE))
    return WorkOrder(tables, following, preceding, *room)


@inner
def copy_order(order: WorkOrder, tasks: Ints) -> None:
    node = len(tasks)
    for position in range(len(tasks)):
        node = order.following[node]
        while node >= len(tasks):
            node = order.following[node]
        tasks[position] = node


@inner
def gather(order: WorkOrder, first_place: int, last_place: int, length: int) -> int:
    """Append the tasks of these places to the loop, and return its new length."""
    size = len(order.loop)
    node = size + first_place
    while node <= size + last_place:
        if node < size:
            order.loop[length] = node
            length += 1
        node = order.following[node]
    return length


@inner
def setups_at(graph: Graph, order: WorkOrder, station: int) -> int:
    back = opposite(station, graph.stations)
    on_front = gather(order, station, station, 0)
    return setups_of_loop(order, on_front, gather(order, back, back, on_front) if back != station else on_front)


@inner
def setups_of_loop(order: WorkOrder, on_front: int, length: int) -> int:
    """Return the ticks that the gathered loop spends on setups.

    From each task it goes back until every group of units that gets the task has met the one before it.
    """
    tables, loop = order.tables, order.loop
    ticks = 0
    for word in range(len(tables.groups)):
        for position in range(length):
            task, earlier = loop[position], position
            left = tables.groups[word, task]
            while left:
                earlier = earlier - 1 if earlier else length - 1
                both = left & tables.groups[word, loop[earlier]]
                if both:
                    is_backward = earlier >= position or earlier < on_front <= position
                    steps = tables.steps[int(is_backward), tables.kinds[loop[earlier]], tables.kinds[task]]
                    ticks += steps * _weight(tables, word, both)
                    left ^= both
            left, node = tables.oriented[word, task], task
            while left and node != len(loop):
                node = order.preceding[node]
                both = left & tables.oriented[word, node]
                if both and tables.orientations[node] != tables.orientations[task]:
                    ticks += tables.turn * _weight(tables, word, both)
                left ^= both
    return ticks


@inner
def _weight(tables: SetupTables, word: int, groups: int) -> int:
    weight = byte = 0
    while groups:
        weight += tables.weights[word, byte, groups & 255]
        groups >>= 8
        byte += 1
    return weight


@inner
def steps_added(graph: Graph, order: WorkOrder, task: int, place: int, left: int, right: int) -> int:
    """Return the steps that the task adds between these two nodes, as if every unit got every task."""
    tables, size = order.tables, len(order.loop)
    turns = 0
    if tables.orientations[task] != ANY_WAY_UP:
        before, after = _lying(order, left, order.preceding), _lying(order, right, order.following)
        own = tables.orientations[task]
        turns = (ANY_WAY_UP != before != own) + (ANY_WAY_UP != after != own)
        turns -= ANY_WAY_UP != before != after != ANY_WAY_UP
    way_in, way_out = BACKWARD if left >= size else FORWARD, BACKWARD if right >= size else FORWARD
    for leg in (opposite(place, graph.stations), place):  # beyond its own leg, the loop goes on to the other
        left = order.preceding[size + leg + 1] if left >= size else left
        right = order.following[size + leg] if right >= size else right
    left, right = task if left >= size else left, task if right >= size else right
    one, own, two = tables.kinds[left], tables.kinds[task], tables.kinds[right]
    added = tables.steps[way_in, one, own] + tables.steps[way_out, own, two] - tables.steps[way_in | way_out, one, two]
    return int(added + turns * tables.turn)


@inner
def _lying(order: WorkOrder, node: int, links: Ints) -> int:
    """Return the first orientation from this node on, if there is one nearby."""
    for _ in range(settings.ORIENTATION_REACH):
        if order.tables.orientations[node] == ANY_WAY_UP:
            node = links[node]
    return int(order.tables.orientations[node])


@inner
def unlink(order: WorkOrder, task: int) -> int:
    """Take the task out of the route, and return the node that it came after."""
    left, right = order.preceding[task], order.following[task]
    order.following[left], order.preceding[right] = right, left
    return int(left)


@inner
def link(order: WorkOrder, task: int, left: int) -> None:
    right = order.following[left]
    order.following[left] = order.preceding[right] = task
    order.preceding[task], order.following[task] = left, right


@inner
def _insert(graph: Graph, order: WorkOrder, balance: WorkingBalance, task: int, noise: float) -> bool:
    """Insert the task in its place where it adds least, with some noise. Return whether precedence left it a spot."""
    size, place = len(order.loop), balance.places[task]
    _mark_neighbours(graph, order.marks, task, 1)
    node = best = size + place
    least, is_past, has_a_spot = np.inf, False, True
    while node < size or node == size + place:
        is_past |= order.marks[node] == _SUCCESSOR
        if order.marks[node] == _PREDECESSOR:
            least, has_a_spot = np.inf, not is_past
        if not is_past:
            added = steps_added(graph, order, task, place, node, order.following[node])
            drawn = added + noise * uniform(balance.stream)
            if drawn < least:
                least, best = drawn, node
        node = order.following[node]
    _mark_neighbours(graph, order.marks, task, 0)
    link(order, task, best)
    return has_a_spot


@inner
def _mark_neighbours(graph: Graph, marks: Ints, task: int, is_set: int) -> None:
    for k in range(graph.before_start[task], graph.before_start[task + 1]):
        marks[graph.before[k]] = is_set * _PREDECESSOR
    for k in range(graph.after_start[task], graph.after_start[task + 1]):
        marks[graph.after[k]] = is_set * _SUCCESSOR


@inner
def reinsert(graph: Graph, order: WorkOrder, balance: WorkingBalance, size: int) -> tuple[int, bool]:
    """Put the tasks of the move into the order of their new places, and write the stations whose setups may change.

    Return the number of those, and whether the order keeps precedence.
    """
    count, is_valid = 0, True
    for end in (ORIGIN, TARGET):
        for row in range(size):
            count = _note_change(graph, order, count, balance.move[row, end])
            count = _note_next_turns(graph, order, balance.places, count, balance.move[row, TASK])
        for row in range(size if end == ORIGIN else 0):
            order.anchors[row] = unlink(order, balance.move[row, TASK])
        for row in range(size if end == ORIGIN else 0):
            stays = balance.move[row, ORIGIN] == balance.move[row, TARGET]
            is_blind = stays and row == 0 and below(balance.stream, 64) < settings.BLIND_DRAWS
            is_valid &= _insert(graph, order, balance, balance.move[row, TASK], 1e9 if is_blind else 1.0)
    return count, is_valid


@inner
def restore(order: WorkOrder, balance: WorkingBalance, size: int) -> None:
    for row in range(size):
        unlink(order, balance.move[row, TASK])
    for row in range(size - 1, -1, -1):
        link(order, balance.move[row, TASK], order.anchors[row])


@inner
def _note_change(graph: Graph, order: WorkOrder, count: int, place: int) -> int:
    station = station_of(place, graph.stations)
    for row in range(count):
        if order.changes[row, STATION] == station:
            return count
    order.changes[count, STATION] = station
    return count + 1


@inner
def _note_next_turns(graph: Graph, order: WorkOrder, places: Ints, count: int, task: int) -> int:
    """Note the stations of the tasks that get a unit as this one leaves it."""
    oriented = order.tables.oriented
    for word in range(len(oriented)):
        left, node = oriented[word, task], task
        while left and node != len(places):
            node = order.following[node]
            if left & oriented[word, node]:
                count = _note_change(graph, order, count, places[node])
                left &= ~oriented[word, node]
    return count


@inner
def propose_run(graph: Graph, order: WorkOrder, balance: WorkingBalance, task: int, stays: bool) -> int:
    """Write a move of the task with a few that follow it, to another place or within their own. Return its size."""
    first, last = window_of(graph, balance, task)
    place = balance.places[task]
    if not stays:
        first, last = max(first - 1, 0), min(last + 1, graph.places - 1)
        place = first + below(balance.stream, last - first + 1)
    size, wanted = 0, 1 + below(balance.stream, settings.LONGEST_RUN)
    while size < wanted and task < len(order.loop):
        size = append_row(balance, size, task, place)
        task = order.following[task]
    if stays:
        return size
    for _ in range(below(balance.stream, 3)):
        size = send_one_back(graph, balance, size)
    return close_move(graph, balance, size)
