"""Annealing of a balance and its launch order together, on the pace."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import Floor, Graph, back_of, station_at
from hybrid.engines.core.random_kernel import accepts, below
from hybrid.engines.local_search.evaluation_kernel import Ledger, carry_out, take_back, within
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, TASK, Walker, commit, propose
from hybrid.engines.sequencing.best_order_kernel import pick_reordering, reorder
from hybrid.problem.problem import Floats, Ints

STALE = -2


class Rhythm(NamedTuple):
    """Floats will do here: they only steer the search, and the answer is judged exactly."""

    times: Floats  # by task and model
    walk: float
    ceiling: int  # on any load, in ticks
    order: Ints
    loads: Floats  # by place and model; one more place than the line has stands for the bend's missing back
    counts: Ints  # by place: its tasks
    offsets: Ints  # by place: its number as `work` last saw it, or STALE
    work: NDArray[np.float32]  # by station and beat
    beats: NDArray[np.float32]
    best_places: Ints
    best_order: Ints
    record: Floats


@kernel
def anneal_pace(
    graph: Graph, floor: Floor, walker: Walker, ledger: Ledger, rhythm: Rhythm, heat: float, tries: int
) -> None:
    pace, order = _pace(graph, rhythm), rhythm.order
    for _ in range(tries):
        size = first = middle = last = 0
        if below(walker.stream, 16) == 0:
            first, middle, last = pick_reordering(order, walker.stream)
            if first == last:
                continue
            reorder(order, first, middle, last)
            rhythm.offsets[:] = STALE
        else:
            size = propose(graph, floor, walker, below(walker.stream, len(walker.places)))
            if size == 0:
                continue
            carry_out(graph, floor, walker, ledger, size)
        # No beat is shorter on average than a station's load, so a load above the pace cannot lower it.
        hopeful = within(graph, walker, ledger, size, min(rhythm.ceiling, int(pace + 3 * heat)))
        _shift(walker, rhythm, size * hopeful, 1)
        changed = _pace(graph, rhythm) if hopeful else np.inf
        if accepts(walker.stream, changed - pace, heat):
            commit(graph, walker, size)
            pace = changed
            if pace < rhythm.record[0]:
                _keep(walker, rhythm, pace)
        elif size:
            _shift(walker, rhythm, size * hopeful, -1)
            take_back(graph, floor, walker, ledger, size)
        else:
            reorder(order, first, first + last + 1 - middle if middle > 0 else middle, last)
            rhythm.offsets[:] = STALE


@inner
def _shift(walker: Walker, rhythm: Rhythm, size: int, sign: int) -> None:
    for row in range(size):
        origin, target = walker.move[row, ORIGIN], walker.move[row, TARGET]
        rhythm.counts[origin] -= sign
        rhythm.counts[target] += sign
        rhythm.offsets[origin] = rhythm.offsets[target] = STALE
        for model in range(rhythm.loads.shape[1]):
            rhythm.loads[origin, model] -= sign * rhythm.times[walker.move[row, TASK], model]
            rhythm.loads[target, model] += sign * rhythm.times[walker.move[row, TASK], model]


@inner
def _pace(graph: Graph, rhythm: Rhythm) -> float:
    """The mean beat. Only stations whose tasks or units have changed are worked out again."""
    units, held, beats = len(rhythm.order), 0, rhythm.beats
    for place in range(2 * graph.stations - 1):
        offset = held % units if rhythm.counts[place] else 0
        held += rhythm.counts[place] > 0
        if offset != rhythm.offsets[place]:
            rhythm.offsets[place], rhythm.work[station_at(graph, place), 0] = offset, STALE
    beats[:] = 0
    for station in range(graph.stations):
        work = rhythm.work[station]
        if work[0] == STALE:
            back = back_of(graph, station) if station < graph.stations - 1 else len(rhythm.counts) - 1
            work[:] = rhythm.walk * (rhythm.counts[station] > 0 and rhythm.counts[back] > 0)
            for place in (station, back):
                if rhythm.counts[place]:
                    _add_leg(work, rhythm.loads[place], rhythm.order, rhythm.offsets[place])
        for beat in range(units):
            beats[beat] = work[beat] if work[beat] > beats[beat] else beats[beat]
    total = 0.0
    for beat in range(units):
        total += beats[beat]
    return total / units


@inner
def _add_leg(work: NDArray[np.float32], loads: Floats, order: Ints, offset: int) -> None:
    late, early = work[offset:], order[len(order) - offset :]
    for k in range(len(late)):
        late[k] += loads[np.uint64(order[k])]
    for k in range(offset):
        work[k] += loads[np.uint64(early[k])]


@inner
def _keep(walker: Walker, rhythm: Rhythm, pace: float) -> None:
    rhythm.record[0] = pace
    for task in range(len(walker.places)):
        rhythm.best_places[task] = walker.places[task]
    for k in range(len(rhythm.order)):
        rhythm.best_order[k] = rhythm.order[k]
