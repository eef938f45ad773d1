"""Annealing of a balance and its launch order together, on the pace."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import Graph, RuleArrays, opposite, station_of
from hybrid.engines.core.random_kernel import accepts, below
from hybrid.engines.local_search.evaluation_kernel import Evaluation, apply_move, stays_valid, undo_move
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, TASK, WorkingBalance, commit, propose
from hybrid.engines.sequencing.best_order_kernel import pick_reordering, reorder, undo_reorder
from hybrid.engines.sequencing.settings import HOPEFUL_TEMPERATURES, ORDER_MOVE_ODDS
from hybrid.problem.vectors import Floats, Ints

STALE = -2  # marks a value that has to be worked out again


class PaceState(NamedTuple):
    """Floats will do here: they only steer the search, and the checker works out the answer's pace exactly.

    Arrays by place have one more place than a U. It stays empty, and stands for the back of the bend.
    """

    times: Floats  # by task and model
    walk: float
    ceiling: int  # on any load, in ticks
    order: Ints
    loads: Floats  # by place and model
    counts: Ints  # by place: its tasks
    offsets: Ints  # by place: how many beats after its launch a unit is there, as `work` has it; or STALE
    work: NDArray[np.float32]  # by station and beat; the first is STALE if the whole row is
    beats: NDArray[np.float32]
    best_places: Ints
    best_order: Ints
    best_pace: Floats  # one number


@kernel
def anneal_pace(
    graph: Graph, rules: RuleArrays, balance: WorkingBalance, evaluation: Evaluation,
    state: PaceState, temperature: float, tries: int,
) -> None:  # fmt: skip
    """Try that many moves, each of either the order or the balance. A move of the order has a `size` of 0."""
    pace = _pace(graph, state)
    for _ in range(tries):
        size = first = middle = last = 0
        if below(balance.stream, ORDER_MOVE_ODDS) == 0:
            first, middle, last = pick_reordering(state.order, balance.stream)
            if first == last:
                continue
            reorder(state.order, first, middle, last)
            state.offsets[:] = STALE
        else:
            size = propose(graph, rules, balance, below(balance.stream, len(balance.places)))
            if size == 0:
                continue
            apply_move(graph, rules, balance, evaluation, size)
        # The pace is never below a station's load, so a move that makes a load much longer cannot be accepted.
        longest_load = min(state.ceiling, int(pace + HOPEFUL_TEMPERATURES * temperature))
        hopeful = stays_valid(graph, balance, evaluation, size, longest_load)
        new_pace = np.inf
        if hopeful:
            _move_times(balance, state, size, 1)
            new_pace = _pace(graph, state)
        if accepts(balance.stream, new_pace - pace, temperature):
            commit(graph, balance, size)
            pace = new_pace
            if pace < state.best_pace[0]:
                _keep_as_best(balance, state, pace)
        elif size:
            if hopeful:
                _move_times(balance, state, size, -1)
            undo_move(graph, rules, balance, evaluation, size)
        else:
            undo_reorder(state.order, first, middle, last)
            state.offsets[:] = STALE


@inner
def _move_times(balance: WorkingBalance, state: PaceState, size: int, sign: int) -> None:
    """Move the tasks' times with them, or with a sign of -1 back."""
    for row in range(size):
        origin = balance.move[row, ORIGIN]
        target = balance.move[row, TARGET]
        state.counts[origin] -= sign
        state.counts[target] += sign
        state.offsets[origin] = state.offsets[target] = STALE
        for model in range(state.loads.shape[1]):
            state.loads[origin, model] -= sign * state.times[balance.move[row, TASK], model]
            state.loads[target, model] += sign * state.times[balance.move[row, TASK], model]


@inner
def _pace(graph: Graph, state: PaceState) -> float:
    """The mean beat. Only the stations whose tasks or units have changed are worked out again."""
    units = len(state.order)
    empty_place = len(state.counts) - 1
    units_on_line = 0
    for place in range(empty_place):
        offset = units_on_line % units if state.counts[place] else 0
        units_on_line += state.counts[place] > 0
        if offset != state.offsets[place]:
            state.offsets[place] = offset
            state.work[station_of(place, graph.stations), 0] = STALE
    beats = state.beats
    beats[:] = 0
    for station in range(graph.stations):
        work = state.work[station]
        if work[0] == STALE:
            back = opposite(station, graph.stations) if station < graph.stations - 1 else empty_place
            crosses = state.counts[station] > 0 and state.counts[back] > 0
            work[:] = state.walk * crosses
            for place in (station, back):
                if state.counts[place]:
                    _add_leg(work, state.loads[place], state.order, state.offsets[place])
        for beat in range(units):
            beats[beat] = work[beat] if work[beat] > beats[beat] else beats[beat]  # unlike max, this is vectorised
    total = 0.0
    for beat in range(units):
        total += beats[beat]
    return total / units


@inner
def _add_leg(work: NDArray[np.float32], loads: Floats, order: Ints, offset: int) -> None:
    """At beat b the leg works on unit b - offset. Its first beats take the last units of the repeating order."""
    later_beats = work[offset:]
    for k in range(len(later_beats)):
        later_beats[k] += loads[np.uint64(order[k])]
    last_units = order[len(order) - offset :]
    for k in range(offset):
        work[k] += loads[np.uint64(last_units[k])]


@inner
def _keep_as_best(balance: WorkingBalance, state: PaceState, pace: float) -> None:
    state.best_pace[0] = pace
    for task in range(len(balance.places)):
        state.best_places[task] = balance.places[task]
    for k in range(len(state.order)):
        state.best_order[k] = state.order[k]
