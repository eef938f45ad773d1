"""Beam search on a staffed line, at a fixed cycle. Each step gives the next station a crew and a load.

A state is the set of the tasks that are done and of the operators who are busy. Its level is the number of seats
that it has used, so that the states of a level compare fairly. The search runs in slices, as the plain beam does:

    for each level:                                          counters[LEVEL]
        for each state of that level:                        counters[CURSOR]
            for each crew that its next station can have:    _expand
                for each load that this crew can take:       _enumerate_loads
                    if nothing prunes it, it is a child:     _add_child

A pass that ends without a CUT has tried everything, and so proves that no balance exists.
"""

from typing import NamedTuple

import numpy as np

from hybrid.engines.beam.level_kernel import ENDED, FOUND, RUNNING, push
from hybrid.engines.beam.partial_load_kernel import (
    BACK,
    FRONT,
    MOVES,
    PartialLoad,
    count_for_rules,
    is_dominated,
    leg_of,
    may_stay_out,
    restore,
    set_done,
    splits_a_group,
)
from hybrid.engines.core.bitset_kernel import has, put
from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import NOWHERE, CrewTables, Graph, RuleArrays
from hybrid.engines.core.random_kernel import Stream, below
from hybrid.engines.staffing.load_kernel import (
    CrewInHand,
    Prices,
    fits,
    later_price,
    later_worth,
    list_options,
    may_join,
)
from hybrid.engines.staffing.settings import LEAST_NODES, TASKS_A_NODE, TOLERANCE
from hybrid.problem.places import Floats, Ints

LEVEL, CURSOR, NODES, CUT, LAST_LEVEL = COUNTERS = range(5)
# What a state keeps beside its sets. STATION is the next one, and the crew of the last one follows CREW_SIZE.
PARENT, STATION, TASKS_LEFT, TIME_LEFT, HASH, MOVES_MADE, DOUBLED, CREW_SIZE, CREW = range(9)
NEXT_OPTION, LISTED, NODE_LIMIT = FRAME = range(3)
SLACK_BOUND, SLACK, BONUS = SUMS = range(3)


class CrewQuery(NamedTuple):
    """The question that one pass asks, the effort it may spend, and the pruning rules it may use."""

    cycle: int
    last_station: int
    last_tied: int  # the last station that an operator is tied to, or NOWHERE
    may_leap: bool  # past the named stations, the next station may be the bend
    stations_matter: bool  # two states differ if their next stations do
    latest: Ints  # by task: the last station that it can go to
    nodes: int  # for the loads of one crew
    branch_share: float  # the part of its nodes that a load may spend on one branch
    most_crews: int  # of one size, for one state
    twin: Ints  # by operator: the last one before them with the same times, or NOWHERE
    hashes: Ints  # by task, and then by operator: random bits, whose exclusive or is a state's hash
    prune_by_slack: bool
    prune_by_rank: bool  # give up a branch that cannot reach the rank of the worst child, bonuses aside
    prune_dominated: bool
    stream: Stream


class CrewStates(NamedTuple):
    """The states of a pass. Most arrays are by level and slot."""

    done: Ints  # a set of tasks
    on_back: Ints  # a set of tasks
    busy: Ints  # a set of operators
    facts: Ints
    bonuses: Floats
    scores: Floats
    heaps: Ints  # by level: its slots, the lowest score first
    sizes: Ints  # by level: its states
    table: Ints  # by level modulo its rows, and by hash: the slot of a state that may have that hash
    counters: Ints
    frames: Ints  # by depth: a FRAME
    sums: Floats  # by depth: the SUMS
    left: Ints  # the tasks that the state in hand has left
    pool: Ints  # the operators that its next crew can be drawn from
    picks: Ints  # the positions in the pool of the crew in hand


@kernel
def advance(
    graph: Graph, rules: RuleArrays, tables: CrewTables, prices: Prices, query: CrewQuery,
    beam: CrewStates, load: PartialLoad, work: CrewInHand, nodes: int,
) -> int:  # fmt: skip
    """Expand states for about `nodes` nodes. On FOUND, slot 0 of LAST_LEVEL is complete."""
    counters = beam.counters
    stop = counters[NODES] + nodes
    while counters[NODES] < stop:
        level, slot = counters[LEVEL], counters[CURSOR]
        if level == len(beam.sizes) - 1:
            return ENDED
        if slot == beam.sizes[level]:
            counters[LEVEL] += 1
            counters[CURSOR] = 0
            continue
        counters[NODES] += restore(graph, load, rules.legs_matter, beam.done[level, slot], beam.on_back[level, slot])
        load.counts[MOVES] = beam.facts[level, slot, MOVES_MADE]
        for word in range(len(work.busy)):
            work.busy[word] = beam.busy[level, slot, word]
        station, left = beam.facts[level, slot, STATION], _list_tasks_left(load, beam.left)
        while station <= query.last_station:
            if _expand(graph, rules, tables, prices, query, beam, load, work, station, left):
                return FOUND
            leaps = query.may_leap and tables.named_stations <= station < query.last_station
            station = query.last_station + (not leaps)
        counters[CURSOR] += 1
    return RUNNING


@inner
def _list_tasks_left(load: PartialLoad, tasks: Ints) -> int:
    """Write the tasks that are not done, and return their number."""
    count = 0
    for task in range(len(tasks)):
        tasks[count] = task
        count += not has(load.done, task)
    return count


@inner
def _expand(
    graph: Graph, rules: RuleArrays, tables: CrewTables, prices: Prices, query: CrewQuery,
    beam: CrewStates, load: PartialLoad, work: CrewInHand, station: int, left: int,
) -> bool:  # fmt: skip
    """Try each crew: the operators who are tied here, and any of the free ones. Return True if the line is complete.

    A crew of nobody leaves the station vacant, which is of use only where a rule names stations or legs.
    """
    level, slot = beam.counters[LEVEL], beam.counters[CURSOR]
    tied, free = _list_operators(tables, work, beam.pool, station)
    largest = min(tables.parallel, len(beam.sizes) - 1 - level)
    if beam.facts[level, slot, DOUBLED] >= tables.most_doubled:
        largest = 1
    largest = min(largest, tied + free) if tables.has_team else largest
    may_be_vacant = station < tables.named_stations or (rules.legs_matter and not query.may_leap)
    for size in range(max(tied, int(not may_be_vacant)), largest + 1):
        chosen = size - tied if tables.has_team else 0
        crews = 1.0
        for k in range(chosen):
            beam.picks[k] = k
            crews *= (free - k) / (k + 1)
        is_drawn = chosen > 1 and crews > query.most_crews
        beam.counters[CUT] |= is_drawn
        for _ in range(query.most_crews if is_drawn else round(crews)):
            for k in range(chosen):
                other = k + below(query.stream, free - k) if is_drawn else k
                beam.pool[k], beam.pool[other] = beam.pool[other], beam.pool[k]
                work.crew[tied + k] = beam.pool[beam.picks[k]]
            members = work.crew[: size if tables.has_team else 0]
            for operator in members:
                put(work.busy, operator, True)
            is_first_of_its_kind = True
            for operator in members:
                is_first_of_its_kind &= query.twin[operator] == NOWHERE or has(work.busy, query.twin[operator])
            if is_first_of_its_kind and _enumerate_loads(
                graph, rules, tables, prices, query, beam, load, work, station, size, left
            ):
                return True
            for operator in members:
                put(work.busy, operator, False)
            if not is_drawn:
                _next_combination(beam.picks, chosen, free)
    return False


@inner
def _list_operators(tables: CrewTables, work: CrewInHand, pool: Ints, station: int) -> tuple[int, int]:
    """Put those who are tied to the station into the crew, and the free ones into the pool. Return both counts."""
    tied = free = 0
    for operator in range(len(tables.tied_to) if tables.has_team else 0):
        if tables.tied_to[operator] == station:
            work.crew[tied] = operator
            tied += 1
        elif tables.tied_to[operator] == NOWHERE and not has(work.busy, operator):
            pool[free] = operator
            free += 1
    return tied, free


@inner
def _next_combination(picks: Ints, chosen: int, among: int) -> None:
    last = chosen - 1
    while last > 0 and picks[last] == among - chosen + last:
        last -= 1
    for k in range(max(last, 0), chosen):
        picks[k] = picks[k] + 1 if k == last else picks[k - 1] + 1


@inner
def _enumerate_loads(
    graph: Graph, rules: RuleArrays, tables: CrewTables, prices: Prices, query: CrewQuery,
    beam: CrewStates, load: PartialLoad, work: CrewInHand, station: int, size: int, left: int,
) -> bool:  # fmt: skip
    """Build the crew's loads depth first. Return True if one of them completes the line.

    This is a recursion, written as a loop with `beam.frames` as its stack. An option that has had its branch is
    left out of the later ones, so that no load is built twice. SLACK_BOUND is an upper bound on a branch's final slack.
    It falls with each task that costs more here than later, and with each that is left out and costs more later.
    """
    level, slot = beam.counters[LEVEL], beam.counters[CURSOR]
    facts, frames, sums = beam.facts[level, slot], beam.frames, beam.sums
    child_level = level + max(size, 1)
    later_seats = 0 if station == query.last_station else len(beam.sizes) - 1 - child_level
    seats = min(size, size if tables.has_team else 1)
    own_prices = prices.of_task[work.crew[0]]
    slack, gains = _price_the_rest(tables, prices, query, work, beam.left[:left], station, size, later_seats)
    beam.counters[NODES] += 1 + left // TASKS_A_NODE
    least_slack = -prices.unaffordable * (TOLERANCE if query.prune_by_slack else 0.5)
    if slack + gains < least_slack:
        return False
    sums[0, SLACK_BOUND] = slack + gains
    sums[0, SLACK] = slack
    sums[0, BONUS] = beam.bonuses[level, slot]
    frames[0, NEXT_OPTION] = 0
    frames[0, NODE_LIMIT] = query.nodes
    listed = depth = nodes = 0
    newly_free = prices.preferred[work.crew[0], : len(graph.times) if size else 0]
    time_left = facts[TIME_LEFT]
    state_hash = facts[HASH]
    came_down = True  # no branch of this load has been searched yet
    while True:
        if came_down:
            listed = _list_new_options(graph, rules, work, load, newly_free, depth, listed)
            frames[depth, LISTED] = listed
        must_rank = query.prune_by_rank and beam.counters[CUT] > 0 and beam.sizes[child_level] == beam.heaps.shape[1]
        lowest_score = beam.scores[child_level, beam.heaps[child_level, 0]] if must_rank else -np.inf
        wanted_slack = max(least_slack, lowest_score - sums[depth, BONUS])

        option, is_maximal = -1, False
        if sums[depth, SLACK_BOUND] >= wanted_slack:
            may_be_kept = came_down or rules.active
            option, is_maximal = _scan(
                graph, rules, tables, work, load, frames[depth], station, size, depth, may_be_kept
            )
        if option >= 0 and not came_down and nodes >= frames[depth, NODE_LIMIT]:
            beam.counters[CUT] = 1
            option = -1

        if option >= 0:
            nodes += 1
            task = option >> rules.legs_matter
            leg = leg_of(load, rules.legs_matter, option)
            change = 1
            put(load.on_back, task, leg == BACK)
            load.chosen[depth] = option
            spare = frames[depth, NODE_LIMIT] - nodes
            frames[depth + 1, NEXT_OPTION] = frames[depth, NEXT_OPTION]
            frames[depth + 1, NODE_LIMIT] = nodes + min(spare, max(int(spare * query.branch_share), LEAST_NODES))
            saving = work.later_price[task] - own_prices[task]
            sums[depth + 1, SLACK_BOUND] = sums[depth, SLACK_BOUND] + min(saving, 0)
            sums[depth + 1, SLACK] = sums[depth, SLACK] + work.later_price[task]
            sums[depth + 1, BONUS] = sums[depth, BONUS] + prices.bonus[task]
            sums[depth, SLACK_BOUND] -= 0.0 if rules.legs_matter else max(saving, 0)  # it may join on the other leg
            newly_free = graph.after[graph.after_start[task] : graph.after_start[task + 1]]
            came_down = True
        else:
            is_complete = depth == facts[TASKS_LEFT] and station >= query.last_tied
            is_viable = is_maximal and sums[depth, SLACK] >= wanted_slack and time_left <= later_seats * query.cycle
            is_viable &= depth > 0 or size == 0 or (tables.has_team and tables.tied_to[work.crew[0]] == station)
            is_viable = is_viable and not _is_pruned(graph, rules, tables, query, work, load, size, depth)
            if is_complete or is_viable:
                _add_child(tables, query, beam, load, work, station, size, depth, time_left, state_hash, is_complete)
            if is_complete:
                return True
            listed = _unlist(work, listed, frames[depth - 1, LISTED] if depth else 0)
            if depth == 0:
                beam.counters[NODES] += nodes
                return False
            task = load.chosen[depth - 1] >> rules.legs_matter
            leg = BACK if has(load.on_back, task) else FRONT
            change = -1
            came_down = False
        # Both steps end here, where the task joins or leaves. One copy of this code keeps the compile short.
        set_done(graph, load, rules.legs_matter, task, change > 0)
        if rules.active:
            count_for_rules(rules, load, station, task, leg, change)
        for seat in range(seats):
            work.rooms[seat] -= change * tables.times[work.crew[seat], task]
        depth += change
        time_left -= change * graph.times[task]
        state_hash ^= query.hashes[task]


@inner
def _price_the_rest(
    tables: CrewTables, prices: Prices, query: CrewQuery, work: CrewInHand, left: Ints,
    station: int, size: int, later_seats: int,
) -> tuple[float, float]:  # fmt: skip
    """Return the slack if the crew takes none of the tasks that are left, and the most that it can gain."""
    seats = min(size, size if tables.has_team else 1)
    for seat in range(seats):
        work.rooms[seat] = size * query.cycle
    slack = later_worth(tables, prices, work.busy, later_seats)
    gains = size * prices.worth[work.crew[0]]
    for task in left:
        is_due = later_seats == 0 or query.latest[task] <= station
        work.later_price[task] = prices.unaffordable if is_due else later_price(prices, work.busy, task)
        slack -= work.later_price[task]
        if size and fits(tables, work, seats, task, 0):
            gains += max(work.later_price[task] - prices.of_task[work.crew[0], task], 0)
    return slack, gains


@inner
def _list_new_options(
    graph: Graph, rules: RuleArrays, work: CrewInHand, load: PartialLoad, newly_free: Ints, depth: int, listed: int
) -> int:
    """List the options that the last task has freed on either leg, and return the list's new length."""
    listed = list_options(rules, work, load, newly_free, listed)
    if depth and graph.places > graph.stations:
        task = load.chosen[depth - 1] >> rules.legs_matter
        earlier = graph.before[graph.before_start[task] : graph.before_start[task + 1]]
        listed = list_options(rules, work, load, earlier, listed)
    return listed


@inner
def _unlist(work: CrewInHand, listed: int, kept: int) -> int:
    for option in work.options[kept:listed]:
        work.is_listed[option] = 0
    return kept


@inner
def _scan(
    graph: Graph, rules: RuleArrays, tables: CrewTables, work: CrewInHand, load: PartialLoad, frame: Ints,
    station: int, size: int, depth: int, may_be_kept: bool,
) -> tuple[int, bool]:  # fmt: skip
    """Return the next option to branch on or, failing that, -1 and whether the load is maximal and may be kept."""
    position, listed = frame[NEXT_OPTION], frame[LISTED]
    for step in range(listed if may_be_kept else listed - position):
        at = position + step if position + step < listed else position + step - listed
        option = work.options[at]
        if has(load.free, option) and may_join(graph, rules, tables, work, load, station, size, depth, option):
            if at >= position:
                frame[NEXT_OPTION] = at + 1
                return option, may_be_kept
            if not rules.active or not may_stay_out(rules, station, option >> rules.legs_matter):
                return -1, False
    return -1, may_be_kept


@inner
def _is_pruned(
    graph: Graph, rules: RuleArrays, tables: CrewTables, query: CrewQuery, work: CrewInHand, load: PartialLoad,
    size: int, depth: int,
) -> bool:  # fmt: skip
    if rules.active:
        return splits_a_group(rules, load, depth)
    one_fewer_would_do = size > 1 and not tables.has_team and work.rooms[0] >= query.cycle
    return bool(one_fewer_would_do or (query.prune_dominated and is_dominated(graph, load, work.rooms[0], depth)))


@inner
def _add_child(
    tables: CrewTables, query: CrewQuery, beam: CrewStates, load: PartialLoad, work: CrewInHand,
    station: int, size: int, depth: int, time_left: int, state_hash: int, is_complete: bool,
) -> None:  # fmt: skip
    """Store the load in hand as a state, unless it is a duplicate or ranks too low. A complete one takes slot 0."""
    level, parent = beam.counters[LEVEL], beam.counters[CURSOR]
    before = beam.facts[level, parent]
    level += max(size, 1)
    doubled = before[DOUBLED] + (size > 1)
    for operator in work.crew[: size if tables.has_team else 0]:
        state_hash ^= query.hashes[len(query.latest) + operator]
    slot = 0
    score = beam.sums[depth, SLACK] + beam.sums[depth, BONUS]
    if is_complete:
        beam.counters[LAST_LEVEL] = level
    else:
        row = beam.table[level % len(beam.table)]
        other = row[state_hash & (len(row) - 1)]
        if other < beam.sizes[level] and beam.facts[level, other, HASH] == state_hash:
            theirs = beam.facts[level, other]
            different = query.stations_matter and theirs[STATION] != station + 1
            different |= theirs[MOVES_MADE] > load.counts[MOVES]
            different |= theirs[DOUBLED] > doubled and tables.most_doubled <= query.last_station
            for word in range(len(load.done)):
                different |= beam.done[level, other, word] != load.done[word]
            for word in range(len(work.busy)):
                different |= beam.busy[level, other, word] != work.busy[word]
            if not different:
                return
        if beam.sizes[level] == beam.heaps.shape[1]:
            beam.counters[CUT] = 1
            if score <= beam.scores[level, beam.heaps[level, 0]]:
                return
        slot = push(beam.heaps[level], beam.scores[level], beam.sizes[level], score)
        beam.sizes[level] = min(beam.sizes[level] + 1, beam.heaps.shape[1])
        row[state_hash & (len(row) - 1)] = slot
    facts = beam.facts[level, slot]
    facts[PARENT] = parent
    facts[STATION] = station + 1
    facts[TASKS_LEFT] = before[TASKS_LEFT] - depth
    facts[TIME_LEFT] = time_left
    facts[HASH] = state_hash
    facts[MOVES_MADE] = load.counts[MOVES]
    facts[DOUBLED] = doubled
    facts[CREW_SIZE] = size
    for seat in range(size):
        facts[CREW + seat] = work.crew[seat]
    beam.bonuses[level, slot] = beam.sums[depth, BONUS]
    for word in range(len(load.done)):
        beam.done[level, slot, word] = load.done[word]
        beam.on_back[level, slot, word] = load.on_back[word]
    for word in range(len(work.busy)):
        beam.busy[level, slot, word] = work.busy[word]
