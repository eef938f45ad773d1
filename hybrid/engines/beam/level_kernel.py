"""Beam search at a fixed cycle. Each level fills one station, and a state is the set of the tasks that are done.

The search runs in slices, so all that it needs to go on is kept in the Beam:

    for each level, from the first station to the last:            counters[LEVEL]
        for each state of that level:                              counters[CURSOR], up to counters[PARENTS]
            for each load that the state's station can take:       _expand
                if no pruning rule drops it, it is a child:        _admit_child
        the best children, up to the width, are the next level     counters[CHILDREN]

A pass that ends with neither CUT_STATES nor CUT_LOADS has tried everything, and so proves that no balance exists.
"""

from typing import NamedTuple

from hybrid.engines.beam.partial_load_kernel import (
    BACK,
    MOVES,
    PartialLoad,
    count_for_rules,
    is_dominated,
    is_maximal,
    leg_of,
    restore,
    rules_admit,
    set_done,
    splits_a_group,
)
from hybrid.engines.beam.settings import LEAST_NODES
from hybrid.engines.core.bitset_kernel import first_from, flip, has, put
from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import Graph, RuleArrays
from hybrid.problem.places import Floats, Ints

RUNNING, FOUND, ENDED = range(3)  # what `advance` returns
LEVEL, CURSOR, PARENTS, CHILDREN, NODES, CUT_STATES, CUT_LOADS = COUNTERS = range(7)
TASKS_LEFT, TIME_LEFT, PRICE_LEFT, HASH, MOVES_MADE = TOTALS = range(5)
FIRST_BARRED, NODE_LIMIT = FRAME = range(2)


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


class Query(NamedTuple):
    """The question that one pass asks, the effort it may spend, and the pruning rules it may use."""

    cycle: int
    nodes: int  # for the loads of one state
    branch_share: float  # the part of its nodes that a partial load may spend on one branch
    scores: Floats  # by task; states are ranked by the sum over their tasks
    prices: Ints  # by task: the LP's duals, or zeros
    most_price: int  # no load's prices sum to more
    later_work: Ints  # by level: the most time that the stations after it can hold
    due: Ints  # by level: the set of the tasks that cannot be done any later
    first_fit: Ints  # by room >> fit_shift: no task of a lower number fits that room
    fit_shift: int
    hashes: Ints  # by task: random bits, whose exclusive or is a set's hash
    prune_unless_maximal: bool
    prune_duplicates: bool
    prune_dominated: bool


class Beam(NamedTuple):
    """A state has a slot in its level. Where only two levels are kept, level k is in row k % 2."""

    done: Ints  # by level and slot: a set of tasks
    on_back: Ints  # by level and slot: a set of tasks
    parents: Ints  # by level and slot: a slot of the level before
    totals: Ints  # by row and slot: the TOTALS
    scores: Floats  # by row and slot
    least_left: Ints  # by level: the least time that a state has left; -1 once anything has been cut
    heap: Ints  # the slots of the children, the lowest score first
    table: Ints  # by hash: the slot of a child that may have that set
    counters: Ints  # the COUNTERS
    barred: Ints  # the set of the options that the load in hand may no longer try
    barred_stack: Ints  # those options, in the order in which they were barred
    frames: Ints  # by depth: a FRAME


@kernel
def advance(graph: Graph, rules: RuleArrays, query: Query, beam: Beam, load: PartialLoad, nodes: int) -> int:
    """Expand states for about `nodes` nodes. On FOUND, slot 0 of the level after LEVEL has every task."""
    counters = beam.counters
    stop = counters[NODES] + nodes
    while counters[NODES] < stop:
        if counters[CURSOR] == counters[PARENTS]:
            if counters[CHILDREN] == 0 or counters[LEVEL] == graph.stations - 1:
                return ENDED
            counters[LEVEL] += 1
            counters[CURSOR] = 0
            counters[PARENTS] = counters[CHILDREN]
            counters[CHILDREN] = 0
            if not counters[CUT_STATES] and not counters[CUT_LOADS]:
                beam.least_left[counters[LEVEL]] = _least_time_left(beam)
        level, slot = counters[LEVEL], counters[CURSOR]
        counters[NODES] += restore(graph, load, rules.legs_matter, beam.done[level, slot], beam.on_back[level, slot])
        load.counts[MOVES] = beam.totals[level & 1, slot, MOVES_MADE]
        if _expand(graph, rules, query, beam, load, level, slot):
            return FOUND
        counters[CURSOR] += 1
    return RUNNING


@inner
def _least_time_left(beam: Beam) -> int:
    totals = beam.totals[beam.counters[LEVEL] & 1]
    least = int(totals[0, TIME_LEFT])
    for slot in range(beam.counters[PARENTS]):
        least = min(least, totals[slot, TIME_LEFT])
    return least


@inner
def _expand(
    graph: Graph, rules: RuleArrays, query: Query, beam: Beam, load: PartialLoad, level: int, slot: int
) -> bool:
    """Enumerate the state's loads depth first, long tasks first. Return True if one of them completes the line.

    This is a recursion, written as a loop with `beam.frames` as its stack. `depth` is the number of tasks in the
    load. Each turn of the loop takes one of two steps:

    Down. The longest option that fits is barred, and joins the load. It stays barred after its branch has been
    searched, so that later branches leave it out and no load is built twice.

    Up. If no option is left, or the branch has used up its nodes, the load as it stands may become a child. Then
    the options that were barred at this depth are released, and the last task leaves the load.
    """
    totals = beam.totals[level & 1, slot]
    later_stations = graph.stations - 1 - level
    most_room = query.cycle + query.later_work[level] - totals[TIME_LEFT]
    room = query.cycle
    price_left = totals[PRICE_LEFT]
    state_hash = totals[HASH]
    score = beam.scores[level & 1, slot]
    depth = nodes = barred = 0
    beam.frames[0, FIRST_BARRED] = 0
    beam.frames[0, NODE_LIMIT] = query.nodes
    came_down = True  # no branch of this load has been searched yet
    may_branch = True
    while True:
        option = _next_option(graph, rules, query, beam, load, room) if may_branch else -1
        if option >= 0 and not came_down and nodes >= beam.frames[depth, NODE_LIMIT]:
            beam.counters[CUT_LOADS] = 1
            option = -1
        if option >= 0:
            nodes += 1
            flip(beam.barred, option)
            beam.barred_stack[barred] = option
            barred += 1
            if rules.active and not rules_admit(graph, rules, load, level, room, option):
                continue
            task = option >> rules.legs_matter
            leg = leg_of(load, rules.legs_matter, option)
            change = 1
            put(load.on_back, task, leg == BACK)
            load.chosen[depth] = option
            spare = beam.frames[depth, NODE_LIMIT] - nodes
            beam.frames[depth + 1, FIRST_BARRED] = barred
            beam.frames[depth + 1, NODE_LIMIT] = nodes + min(spare, max(int(spare * query.branch_share), LEAST_NODES))
            came_down = may_branch = True
        else:
            if depth == totals[TASKS_LEFT]:
                _store(beam, load, level, slot, 0)
                return True
            # Without rules, a load that has had a branch is not maximal: that branch's task would fit.
            may_be_kept = came_down or rules.active or not query.prune_unless_maximal
            if may_be_kept and room <= most_room and price_left <= later_stations * query.most_price:
                child = _admit_child(graph, rules, query, beam, load, level, room, depth, state_hash, score)
                if child >= 0:
                    _store(beam, load, level, slot, child)
                    of_child = beam.totals[(level + 1) & 1, child]
                    of_child[TASKS_LEFT] = totals[TASKS_LEFT] - depth
                    of_child[TIME_LEFT] = totals[TIME_LEFT] - query.cycle + room
                    of_child[PRICE_LEFT] = price_left
                    of_child[HASH] = state_hash
                    of_child[MOVES_MADE] = load.counts[MOVES]
            while barred > beam.frames[depth, FIRST_BARRED]:
                barred -= 1
                flip(beam.barred, beam.barred_stack[barred])
            if depth == 0:
                beam.counters[NODES] += nodes + 1
                return False
            task = load.chosen[depth - 1] >> rules.legs_matter
            leg = int(has(load.on_back, task))
            change = -1
            came_down = False
            may_branch = later_stations > 0 and _may_leave_out(graph, rules, query, level, task)
        # Both steps end here, where the task joins or leaves. One copy of this code keeps the compile short.
        set_done(graph, load, rules.legs_matter, task, change > 0)
        if rules.active:
            count_for_rules(rules, load, level, task, leg, change)
        depth += change
        room -= change * graph.times[task]
        price_left -= change * query.prices[task]
        score += change * query.scores[task]
        state_hash ^= query.hashes[task]


@inner
def _next_option(graph: Graph, rules: RuleArrays, query: Query, beam: Beam, load: PartialLoad, room: int) -> int:
    """Return the longest free option that fits and is not barred, or -1."""
    option = first_from(load.free, beam.barred, query.first_fit[room >> query.fit_shift] << rules.legs_matter)
    while option >= 0 and graph.times[option >> rules.legs_matter] > room:
        option = first_from(load.free, beam.barred, option + 1)
    return option


@inner
def _may_leave_out(graph: Graph, rules: RuleArrays, query: Query, level: int, task: int) -> bool:
    """Return whether a load may lack the task. A due one may not, nor one without time on a line without rules."""
    if rules.legs_matter:
        return True  # the task may still join on the other leg
    always_fits = graph.times[task] == 0 and not rules.active
    return not (has(query.due[level], task) or (always_fits and query.prune_unless_maximal))


@inner
def _admit_child(
    graph: Graph, rules: RuleArrays, query: Query, beam: Beam, load: PartialLoad,
    level: int, room: int, size: int, state_hash: int, score: float,
) -> int:  # fmt: skip
    """Return the slot of the next level that the load earns, or -1 if it is pruned or ranks too low."""
    child_scores = beam.scores[(level + 1) & 1]
    full = beam.counters[CHILDREN] == len(beam.heap)
    ranks_too_low = full and score <= child_scores[beam.heap[0]]
    # Until a state has been cut, even such a load is tested: if a rule prunes it, the pass is still a proof.
    if ranks_too_low and beam.counters[CUT_STATES]:
        return -1
    for word in range(len(load.done)):
        if query.due[level, word] & ~load.done[word]:
            return -1
    if rules.active and splits_a_group(rules, load, size):
        return -1
    first_fitting = query.first_fit[room >> query.fit_shift] << rules.legs_matter
    if query.prune_unless_maximal and not is_maximal(graph, rules, load, level, room, first_fitting):
        return -1
    if query.prune_duplicates and _is_duplicate(beam, load, level, state_hash):
        return -1
    if query.prune_dominated and is_dominated(graph, load, room, size):
        return -1
    beam.counters[CUT_STATES] |= full
    if ranks_too_low:
        return -1
    child = push(beam.heap, child_scores, beam.counters[CHILDREN], score)
    beam.counters[CHILDREN] += not full
    beam.table[state_hash & (len(beam.table) - 1)] = child
    return child


@inner
def _is_duplicate(beam: Beam, load: PartialLoad, level: int, state_hash: int) -> bool:
    """Return whether a child has this set, with no more moves. Sets are compared whole, as hashes may collide."""
    slot = beam.table[state_hash & (len(beam.table) - 1)]
    if slot >= beam.counters[CHILDREN] or beam.totals[(level + 1) & 1, slot, MOVES_MADE] > load.counts[MOVES]:
        return False
    different = 0
    for word in range(len(load.done)):
        different |= beam.done[level + 1, slot, word] ^ load.done[word]
    return different == 0


@inner
def _store(beam: Beam, load: PartialLoad, level: int, parent: int, child: int) -> None:
    beam.parents[level + 1, child] = parent
    for word in range(len(load.done)):
        beam.done[level + 1, child, word] = load.done[word]
        beam.on_back[level + 1, child, word] = load.on_back[word]
