"""Beam search over station loads at a fixed cycle: one station a level, and a state is a set of tasks."""

from typing import NamedTuple

from hybrid.engines.beam.bitset_kernel import first_from, flip, has, lowest_bit, put
from hybrid.engines.beam.partial_load_kernel import (
    MOVES,
    Bench,
    admits,
    book,
    dominated,
    leg_of,
    mark,
    whole_and_maximal,
)
from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import Floor, Graph
from hybrid.problem.problem import Floats, Ints

RUNNING, FOUND, ENDED = 0, 1, 2
LEVEL, CURSOR, PARENTS, CHILDREN, NODES, CUT_STATES, CUT_LOADS = range(7)  # Beam.counters
TASKS, TIME, PRICE, KEY, MOVED = range(5)  # Beam.facts: what is left to assign, the set's hash, the moves
LEAST_NODES = 24


class Probe(NamedTuple):
    """The question that one pass asks, and the effort it may spend."""

    cycle: int
    nodes: int  # for the loads of one state
    split: float  # the part of its nodes that a load may spend on one extension
    merits: Floats  # by task; states are ranked by the sum
    prices: Ints  # by task
    dearest: int  # no load's prices sum to more
    due: Ints  # by level: the set of tasks that cannot be done any later
    first_fit: Ints  # by room >> fit_shift: no task of a lower number fits
    fit_shift: int
    keys: Ints  # by task; random


class Beam(NamedTuple):
    done: Ints  # by level and slot: a set of tasks
    on_back: Ints
    parents: Ints  # by level and slot
    facts: Ints  # by level parity and slot
    merits: Floats  # by level parity and slot
    heap: Ints  # the slots of the next level, least merit first
    table: Ints  # by hash: a slot that may hold that set
    counters: Ints
    barred: Ints  # set of options that an earlier branch has covered
    bar_stack: Ints
    frames: Ints  # by depth: the height of `bar_stack`, and the node count at which to give up


@kernel
def advance(graph: Graph, floor: Floor, probe: Probe, beam: Beam, bench: Bench, nodes: int) -> int:
    """Expand states for about `nodes` nodes. On FOUND, slot 0 of the level after LEVEL has every task."""
    counters = beam.counters
    stop = counters[NODES] + nodes
    while counters[NODES] < stop:
        if counters[CURSOR] == counters[PARENTS]:
            if counters[CHILDREN] == 0 or counters[LEVEL] == graph.stations - 1:
                return ENDED
            counters[LEVEL] += 1
            counters[CURSOR], counters[PARENTS], counters[CHILDREN] = 0, counters[CHILDREN], 0
        _recall(graph, floor, beam, bench, counters[LEVEL], counters[CURSOR])
        if _expand(graph, floor, probe, beam, bench, counters[LEVEL], counters[CURSOR]):
            return FOUND
        counters[CURSOR] += 1
    return RUNNING


@inner
def _recall(graph: Graph, floor: Floor, beam: Beam, bench: Bench, level: int, slot: int) -> None:
    """Bring the bench from the last state to this one, by the tasks in which they differ."""
    for word in range(len(bench.done)):
        different = bench.done[word] ^ beam.done[level, slot, word]
        while different:
            task = (word << 6) + lowest_bit(different)
            different &= different - 1
            mark(graph, bench, floor.by_leg, task, not has(bench.done, task))
            beam.counters[NODES] += 1
        bench.on_back[word] = beam.on_back[level, slot, word]
    bench.tally[MOVES] = beam.facts[level & 1, slot, MOVED]


@inner
def _expand(graph: Graph, floor: Floor, probe: Probe, beam: Beam, bench: Bench, level: int, slot: int) -> bool:
    """Enumerate the state's loads depth first, long tasks first. True if one completes the line."""
    facts = beam.facts[level & 1, slot]
    later = graph.stations - 1 - level
    room, price, key, merit = probe.cycle, facts[PRICE], facts[KEY], beam.merits[level & 1, slot]
    most_room = (later + 1) * probe.cycle - facts[TIME]  # more, and the later stations cannot hold the rest
    depth = nodes = bars = 0
    beam.frames[0, 0], beam.frames[0, 1] = 0, probe.nodes
    fresh, branching = True, True
    while True:
        option = _next_option(graph, floor, probe, beam, bench, room) if branching else -1
        if option >= 0 and not fresh and nodes >= beam.frames[depth, 1]:
            beam.counters[CUT_LOADS], option = 1, -1
        if option >= 0:
            nodes += 1
            flip(beam.barred, option)
            beam.bar_stack[bars] = option
            bars += 1
            if floor.active and not admits(graph, floor, bench, level, room, option):
                continue
            task, leg, change = option >> floor.by_leg, leg_of(bench, floor.by_leg, option), 1
            put(bench.on_back, task, leg == 1)
            bench.chosen[depth] = option
            spare = beam.frames[depth, 1] - nodes
            beam.frames[depth + 1, 0] = bars
            beam.frames[depth + 1, 1] = nodes + min(spare, max(int(spare * probe.split), LEAST_NODES))
            fresh = branching = True
        else:
            if depth == facts[TASKS]:
                _store(beam, bench, level, slot, 0)
                return True
            if (fresh or floor.active) and room <= most_room and price <= later * probe.dearest:
                child = _consider(graph, floor, probe, beam, bench, level, room, depth, key, merit)
                if child >= 0:
                    _store(beam, bench, level, slot, child)
                    left = beam.facts[~level & 1, child]
                    left[TASKS], left[TIME] = facts[TASKS] - depth, facts[TIME] - probe.cycle + room
                    left[PRICE], left[KEY], left[MOVED] = price, key, bench.tally[MOVES]
            while bars > beam.frames[depth, 0]:
                bars -= 1
                flip(beam.barred, beam.bar_stack[bars])
            if depth == 0:
                beam.counters[NODES] += nodes + 1
                return False
            task, change, fresh = bench.chosen[depth - 1] >> floor.by_leg, -1, False
            leg = int(has(bench.on_back, task))
            branching = later > 0 and _may_leave_out(graph, floor, probe, level, task)
        mark(graph, bench, floor.by_leg, task, change > 0)
        if floor.active:
            book(floor, bench, level, task, leg, change)
        depth += change
        room -= change * graph.times[task]
        price -= change * probe.prices[task]
        merit += change * probe.merits[task]
        key ^= probe.keys[task]


@inner
def _next_option(graph: Graph, floor: Floor, probe: Probe, beam: Beam, bench: Bench, room: int) -> int:
    """The longest free task that fits and is not barred, or -1."""
    option = first_from(bench.free, beam.barred, probe.first_fit[room >> probe.fit_shift] << floor.by_leg)
    while option >= 0 and graph.times[option >> floor.by_leg] > room:
        option = first_from(bench.free, beam.barred, option + 1)
    return option


@inner
def _may_leave_out(graph: Graph, floor: Floor, probe: Probe, level: int, task: int) -> bool:
    """No load can do without a task that is due, and no maximal load without one that takes no time."""
    return floor.by_leg or not (has(probe.due[level], task) or (graph.times[task] == 0 and not floor.active))


@inner
def _consider(
    graph: Graph, floor: Floor, probe: Probe, beam: Beam, bench: Bench,
    level: int, room: int, size: int, key: int, merit: float,
) -> int:  # fmt: skip
    """The slot of the next level that the load on the bench earns, or -1."""
    full = beam.counters[CHILDREN] == len(beam.heap)
    worse = full and merit <= beam.merits[~level & 1, beam.heap[0]]
    if worse and beam.counters[CUT_STATES]:
        return -1
    for word in range(len(bench.done)):
        if probe.due[level, word] & ~bench.done[word]:
            return -1
    if floor.active:
        if not whole_and_maximal(graph, floor, bench, level, room, size):
            return -1
    else:
        fitting = first_from(bench.free, bench.nothing, probe.first_fit[room >> probe.fit_shift])
        while fitting >= 0:
            if graph.times[fitting] <= room:
                return -1
            fitting = first_from(bench.free, bench.nothing, fitting + 1)
    if _seen(beam, bench, level, key) or (not floor.active and dominated(graph, bench, room, size)):
        return -1
    beam.counters[CUT_STATES] |= full
    if worse:
        return -1
    child = _rank(beam, beam.merits[~level & 1], merit)
    beam.table[key & (len(beam.table) - 1)] = child
    return child


@inner
def _seen(beam: Beam, bench: Bench, level: int, key: int) -> bool:
    """Whether the next level has this set already. Sets are compared whole: a hash alone proves nothing."""
    slot = beam.table[key & (len(beam.table) - 1)]
    if slot >= beam.counters[CHILDREN] or beam.facts[~level & 1, slot, MOVED] > bench.tally[MOVES]:
        return False
    different = 0
    for word in range(len(bench.done)):
        different |= beam.done[level + 1, slot, word] ^ bench.done[word]
    return different == 0


@inner
def _rank(beam: Beam, merits: Floats, merit: float) -> int:
    """Enter a state in the heap, in a new slot or in that of the worst."""
    heap, size = beam.heap, int(beam.counters[CHILDREN])
    if size < len(heap):
        slot = at = size
        beam.counters[CHILDREN] += 1
        while at > 0 and merits[heap[(at - 1) >> 1]] > merit:
            heap[at] = heap[(at - 1) >> 1]
            at = (at - 1) >> 1
    else:
        slot, at = heap[0], 0
        while 2 * at + 1 < size:
            below = 2 * at + 1
            below += below + 1 < size and merits[heap[below + 1]] < merits[heap[below]]
            if merits[heap[below]] >= merit:
                break
            heap[at] = heap[below]
            at = below
    heap[at], merits[slot] = slot, merit
    return slot


@inner
def _store(beam: Beam, bench: Bench, level: int, parent: int, child: int) -> None:
    beam.parents[level + 1, child] = parent
    for word in range(len(bench.done)):
        beam.done[level + 1, child, word] = bench.done[word]
        beam.on_back[level + 1, child, word] = bench.on_back[word]
