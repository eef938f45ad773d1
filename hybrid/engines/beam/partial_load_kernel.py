"""One station's load while the beam search builds it: what may join it, and whether it is worth keeping.

An option is a task or, where legs matter, a task on a leg. Then option 2t is task t on the front, and 2t + 1 is
task t on the back. So `option >> rules.legs_matter` is always the task.
"""

from typing import NamedTuple

from hybrid.engines.core.bitset_kernel import first_from, has, lowest_bit, put
from hybrid.engines.core.compiler import inner
from hybrid.engines.core.counting_kernel import count_use, has_room
from hybrid.engines.core.problem_kernel import Graph, RuleArrays, moves_at, opposite
from hybrid.problem.places import ANYBODY, Ints

FRONT, BACK, MOVES = range(3)


class PartialLoad(NamedTuple):
    done: Ints  # the set of tasks at this station or an earlier one
    on_back: Ints  # the set of those that are on the back leg; other tasks' bits mean nothing
    free: Ints  # the set of options whose predecessors (front) or successors (back) are all done
    no_options: Ints  # the empty set
    waiting_for: Ints  # by leg and task: how many predecessors (front) or successors (back) are not yet done
    chosen: Ints  # this station's options, in the order taken
    counts: Ints  # this station's tasks on the FRONT and on the BACK, and the MOVES on the whole line so far
    used: Ints  # this station's counters of the capacities
    model_loads: Ints  # by leg and model
    closure: Ints  # by leg and task: the set of its descendants (front) or its ancestors (back)


@inner
def _update_options(load: PartialLoad, legs_matter: bool, task: int) -> None:
    unassigned = not has(load.done, task)
    front = load.waiting_for[FRONT, task] == 0
    back = load.waiting_for[BACK, task] == 0
    if legs_matter:
        put(load.free, 2 * task, unassigned & front)
        put(load.free, 2 * task + 1, unassigned & back)
    else:
        put(load.free, task, unassigned & (front | back))


@inner
def set_done(graph: Graph, load: PartialLoad, legs_matter: bool, task: int, done: bool) -> None:
    """Mark the task as done or not, and free or block its neighbours."""
    put(load.done, task, done)
    _update_options(load, legs_matter, task)
    change = 1 - 2 * done
    for k in range(graph.after_start[task], graph.after_start[task + 1]):
        load.waiting_for[FRONT, graph.after[k]] += change
        _update_options(load, legs_matter, graph.after[k])
    for k in range(graph.before_start[task], graph.before_start[task + 1]):
        load.waiting_for[BACK, graph.before[k]] += change
        _update_options(load, legs_matter, graph.before[k])


@inner
def restore(graph: Graph, load: PartialLoad, legs_matter: bool, done: Ints, on_back: Ints) -> int:
    """Bring an empty load to another state, by changing only the tasks in which they differ. Return their number."""
    changed = 0
    for word in range(len(done)):
        different = load.done[word] ^ done[word]
        while different:
            task = (word << 6) + lowest_bit(different)
            different &= different - 1
            set_done(graph, load, legs_matter, task, not has(load.done, task))
            changed += 1
        load.on_back[word] = on_back[word]
    return changed


@inner
def leg_of(load: PartialLoad, legs_matter: bool, option: int) -> int:
    """Return the option's leg. Where legs do not matter, a task goes on the front if it can."""
    return option & 1 if legs_matter else int(load.waiting_for[FRONT, option] > 0)


@inner
def count_for_rules(rules: RuleArrays, load: PartialLoad, station: int, task: int, leg: int, change: int) -> None:
    """Add the task to what the rules count at this station, or with a change of -1 take it off."""
    load.counts[leg] += change
    load.counts[MOVES] += change * moves_at(rules, task, station)
    count_use(rules.capacities, load.used, task, change)
    for model in range(load.model_loads.shape[1]):
        load.model_loads[leg, model] += change * rules.model_times[ANYBODY, task, model]


@inner
def may_be_placed(graph: Graph, rules: RuleArrays, load: PartialLoad, station: int, task: int, leg: int) -> bool:
    """Return whether the rules that do not depend on times let the task join. If not, it can join no fuller load."""
    if rules.legs_matter and leg == BACK and station == graph.stations - 1:
        return False  # the bend is one place, which counts as its front
    place = opposite(station, graph.stations) if leg == BACK else station
    if rules.distances[rules.distance_row[task], place] > 0:
        return False
    if load.counts[MOVES] + moves_at(rules, task, station) > rules.max_moves:
        return False
    return has_room(rules.capacities, load.used, task)


@inner
def rules_admit(graph: Graph, rules: RuleArrays, load: PartialLoad, station: int, room: int, option: int) -> bool:
    """Return whether all the rules let the option join a station that has one operator."""
    task = option >> rules.legs_matter
    leg = leg_of(load, rules.legs_matter, option)
    crosses = load.counts[1 - leg] > 0
    if graph.times[task] + rules.walk * crosses > room or not may_be_placed(graph, rules, load, station, task, leg):
        return False
    this_leg = other_leg = 0
    for model in range(load.model_loads.shape[1]):
        this_leg = max(this_leg, load.model_loads[leg, model] + rules.model_times[ANYBODY, task, model])
        other_leg = max(other_leg, load.model_loads[1 - leg, model])
    return bool(this_leg + other_leg + rules.peak_walk * crosses <= rules.peak)


@inner
def splits_a_group(rules: RuleArrays, load: PartialLoad, size: int) -> bool:
    for k in range(size):  # noqa: SIM110 (Numba cannot compile a generator here)
        if not has(load.done, rules.next_in_group[load.chosen[k] >> rules.legs_matter]):
            return True
    return False


@inner
def may_stay_out(rules: RuleArrays, station: int, task: int) -> bool:
    """Return whether a load is worth keeping though this task could join it: it has a group, or costs a move."""
    costs_a_move = rules.max_moves < len(rules.homes) and moves_at(rules, task, station) > 0
    return bool(costs_a_move or rules.next_in_group[task] != task)


@inner
def is_maximal(graph: Graph, rules: RuleArrays, load: PartialLoad, station: int, room: int, first: int) -> bool:
    """Return whether no task could join the load at no cost. No option before `first` fits the room.

    Pulling such a task forward only relieves its later station. That does not hold for a task of a group, or for one
    whose move would count against a limit, so those may be left out.
    """
    option = first_from(load.free, load.no_options, first)
    while option >= 0:
        task = option >> rules.legs_matter
        if graph.times[task] <= room:
            if not rules.active:
                return False
            if not may_stay_out(rules, station, task) and rules_admit(graph, rules, load, station, room, option):
                return False
        option = first_from(load.free, load.no_options, option + 1)
    return True


@inner
def is_dominated(graph: Graph, load: PartialLoad, room: int, size: int) -> bool:
    """Return whether a free task that is no shorter could replace one in the load (Jackson's rule, on both legs).

    The shorter task then goes where the longer would have gone. Ties go to the lower number, so the load that is
    first in that order always survives.
    """
    for k in range(size):
        task = load.chosen[k]
        longest = task  # tasks are numbered longest first, so this steps to the longest that would still fit
        while longest > 0 and graph.times[longest - 1] <= graph.times[task] + room:
            longest -= 1
        longer = first_from(load.free, load.no_options, longest)
        while 0 <= longer < task:
            if _can_be_replaced(graph, load, task, longer):
                return True
            longer = first_from(load.free, load.no_options, longer + 1)
    return False


@inner
def _can_be_replaced(graph: Graph, load: PartialLoad, task: int, longer: int) -> bool:
    """Return whether each task that waits for `task` also waits for `longer`, or is done on the other leg."""
    leg = int(has(load.on_back, task))
    starts = graph.before_start if leg == BACK else graph.after_start
    neighbours = graph.before if leg == BACK else graph.after
    for k in range(starts[task], starts[task + 1]):
        other = neighbours[k]
        if has(load.done, other):
            if has(load.on_back, other) == leg:
                return False
        elif not has(load.closure[leg, longer], other):
            return False
    return True
