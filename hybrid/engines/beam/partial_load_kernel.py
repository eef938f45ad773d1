"""One station's load while the beam search builds it: what may join, and whether it is worth keeping.

An option is a task, or where legs matter a task on a leg: `option == task << by_leg | leg`.
"""

from typing import NamedTuple

from hybrid.engines.beam.bitset_kernel import first_from, has, put
from hybrid.engines.core.compiler import inner
from hybrid.engines.core.problem_kernel import Floor, Graph, back_of
from hybrid.problem.problem import Ints

FRONT, BACK, MOVES = 0, 1, 2


class Bench(NamedTuple):
    done: Ints  # set of tasks at this station or an earlier one
    on_back: Ints  # set; meaningful for the tasks that are done
    free: Ints  # set of options: all predecessors are done, or all successors
    nothing: Ints  # the empty set of options
    waits: Ints  # by leg and task: predecessors (front) or successors (back) not yet done
    chosen: Ints  # this station's options, in the order taken
    tally: Ints  # this station's tasks on the FRONT and BACK, and the MOVES on the whole line
    used: Ints  # by capacity
    model_loads: Ints  # by leg and model
    relatives: Ints  # by leg and task: the set of its descendants (front) or ancestors (back)


@inner
def refresh(bench: Bench, by_leg: bool, task: int) -> None:
    open_ = not has(bench.done, task)
    front, back = bench.waits[FRONT, task] == 0, bench.waits[BACK, task] == 0
    if by_leg:
        put(bench.free, 2 * task, open_ & front)
        put(bench.free, 2 * task + 1, open_ & back)
    else:
        put(bench.free, task, open_ & (front | back))


@inner
def mark(graph: Graph, bench: Bench, by_leg: bool, task: int, done: bool) -> None:
    """Mark the task as done or not, and free or block its neighbours."""
    put(bench.done, task, done)
    refresh(bench, by_leg, task)
    change = 1 - 2 * done
    for k in range(graph.after_start[task], graph.after_start[task + 1]):
        bench.waits[FRONT, graph.after[k]] += change
        refresh(bench, by_leg, graph.after[k])
    for k in range(graph.before_start[task], graph.before_start[task + 1]):
        bench.waits[BACK, graph.before[k]] += change
        refresh(bench, by_leg, graph.before[k])


@inner
def leg_of(bench: Bench, by_leg: bool, option: int) -> int:
    return option & 1 if by_leg else int(bench.waits[FRONT, option] > 0)


@inner
def book(floor: Floor, bench: Bench, station: int, task: int, leg: int, change: int) -> None:
    """Add the task to what the rules count at this station, or with a change of -1 take it off."""
    bench.tally[leg] += change
    bench.tally[MOVES] += change * (floor.homes[task] >= 0 and floor.homes[task] != station)
    for k in range(floor.needs_start[task], floor.needs_start[task + 1]):
        bench.used[floor.needs[k, 0]] += change * floor.needs[k, 1]
    for model in range(floor.model_times.shape[1]):
        bench.model_loads[leg, model] += change * floor.model_times[task, model]


@inner
def admits(graph: Graph, floor: Floor, bench: Bench, station: int, room: int, option: int) -> bool:
    """Whether the rules let the option join. What they refuse, they also refuse to any fuller load."""
    task, leg = option >> floor.by_leg, leg_of(bench, floor.by_leg, option)
    if floor.by_leg and leg == BACK and station == graph.stations - 1:
        return False
    if floor.distances[floor.distance_row[task], back_of(graph, station) if leg else station]:
        return False
    crosses = bench.tally[1 - leg] > 0
    if graph.times[task] + floor.walk * crosses > room:
        return False
    if floor.homes[task] >= 0 and floor.homes[task] != station and bench.tally[MOVES] >= floor.max_moves:
        return False
    for k in range(floor.needs_start[task], floor.needs_start[task + 1]):
        if bench.used[floor.needs[k, 0]] + floor.needs[k, 1] > floor.limits[floor.needs[k, 0]]:
            return False
    here = there = 0
    for model in range(floor.model_times.shape[1]):
        here = max(here, bench.model_loads[leg, model] + floor.model_times[task, model])
        there = max(there, bench.model_loads[1 - leg, model])
    return bool(here + there + floor.peak_walk * crosses <= floor.peak)


@inner
def whole_and_maximal(graph: Graph, floor: Floor, bench: Bench, station: int, room: int, size: int) -> bool:
    """Whether the load splits no group, and leaves out no task that could join it at no cost.

    Pulling such a task forward only relieves its later station. That fails for a task with mates, and
    for one whose move would count against a limit, so those may be left out.
    """
    for k in range(size):
        if not has(bench.done, floor.next_mate[bench.chosen[k] >> floor.by_leg]):
            return False
    option = first_from(bench.free, bench.nothing, 0)
    while option >= 0:
        task = option >> floor.by_leg
        costs_a_move = floor.max_moves < len(graph.times) and 0 <= floor.homes[task] != station
        if floor.next_mate[task] == task and not costs_a_move and admits(graph, floor, bench, station, room, option):
            return False
        option = first_from(bench.free, bench.nothing, option + 1)
    return True


@inner
def dominated(graph: Graph, bench: Bench, room: int, size: int) -> bool:
    """Jackson's rule, on both legs: a free task that is no shorter could take the seat of one in the load.

    The shorter task then goes where the longer would have gone. Valid only without rules. Ties go to
    the lower number, so the load that is first in that order always survives.
    """
    for k in range(size):
        task = bench.chosen[k]
        start = task
        while start > 0 and graph.times[start - 1] <= graph.times[task] + room:
            start -= 1
        longer = first_from(bench.free, bench.nothing, start)
        while 0 <= longer < task:
            if _can_wait(graph, bench, task, longer):
                return True
            longer = first_from(bench.free, bench.nothing, longer + 1)
    return False


@inner
def _can_wait(graph: Graph, bench: Bench, task: int, longer: int) -> bool:
    """Whether each task that waits for `task` also waits for `longer`, or is done on the other leg."""
    leg = int(has(bench.on_back, task))
    starts = graph.before_start if leg else graph.after_start
    neighbours = graph.before if leg else graph.after
    for k in range(starts[task], starts[task + 1]):
        other = neighbours[k]
        if has(bench.done, other):
            if has(bench.on_back, other) == leg:
                return False
        elif not has(bench.relatives[leg, longer], other):
            return False
    return True
