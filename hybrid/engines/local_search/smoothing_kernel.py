"""Annealing that evens out the loads within a fixed cycle."""

from typing import NamedTuple

from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import Graph, RuleArrays, station_of
from hybrid.engines.core.random_kernel import accepts, below
from hybrid.engines.local_search.evaluation_kernel import Evaluation, apply_move, stays_valid, undo_move
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, TASK, WorkingBalance, commit, propose
from hybrid.problem.vectors import Floats, Ints

IDLE, VARIANCE, BEST = range(3)
_LEAST_GAIN = 1e-9  # as a part of the cost; a smaller one may be a rounding error


class SmoothingState(NamedTuple):
    cycle: int
    most_idle: float  # a balance with a higher IDLE cost is not kept
    task_deviations: Floats  # by task and model: from the weighted time, times the root of the model's weight
    station_deviations: Floats  # by station and model: the sum of those
    costs: Floats  # the squared IDLE times, the VARIANCE between the models, and the BEST sum of the two


@kernel
def anneal_smoothness(
    graph: Graph, rules: RuleArrays, balance: WorkingBalance, evaluation: Evaluation,
    state: SmoothingState, temperature: float, tries: int, best: Ints,
) -> None:  # fmt: skip
    """Try that many moves. `best` receives the places of each new best balance."""
    costs = state.costs
    for _ in range(tries):
        size = propose(graph, rules, balance, below(balance.stream, len(best)))
        if size == 0:
            continue
        idle_rise = -_squared_idle_times(graph, balance, evaluation, state.cycle, size)
        apply_move(graph, rules, balance, evaluation, size)
        idle_rise += _squared_idle_times(graph, balance, evaluation, state.cycle, size)
        variance_rise = _move_deviations(graph, balance, state, size, 1.0)
        valid = stays_valid(graph, balance, evaluation, size, state.cycle)
        if valid and accepts(balance.stream, idle_rise + variance_rise, temperature):
            commit(graph, balance, size)
            costs[IDLE] += idle_rise
            costs[VARIANCE] += variance_rise
            if costs[IDLE] + costs[VARIANCE] < costs[BEST] * (1 - _LEAST_GAIN) and costs[IDLE] <= state.most_idle:
                costs[BEST] = costs[IDLE] + costs[VARIANCE]
                for task in range(len(best)):
                    best[task] = balance.places[task]
        else:
            _move_deviations(graph, balance, state, size, -1.0)
            undo_move(graph, rules, balance, evaluation, size)


@inner
def _squared_idle_times(graph: Graph, balance: WorkingBalance, evaluation: Evaluation, cycle: int, size: int) -> float:
    """Their sum over the stations that the move touches, each counted once. Each row has two ends."""
    total = 0.0
    for end in range(2 * size):
        station = station_of(balance.move[end >> 1, ORIGIN + (end & 1)], graph.stations)
        is_new = True
        for earlier in range(end):
            is_new &= station != station_of(balance.move[earlier >> 1, ORIGIN + (earlier & 1)], graph.stations)
        if is_new:
            total += float(cycle - evaluation.loads[station]) ** 2
    return total


@inner
def _move_deviations(graph: Graph, balance: WorkingBalance, state: SmoothingState, size: int, sign: float) -> float:
    """Move the tasks' deviations with them, or with a sign of -1 back. Returns the rise of the sum of squares."""
    deviations = state.station_deviations
    rise = 0.0
    for row in range(size):
        origin = station_of(balance.move[row, ORIGIN], graph.stations)
        target = station_of(balance.move[row, TARGET], graph.stations)
        for model in range(deviations.shape[1]):
            amount = sign * state.task_deviations[balance.move[row, TASK], model]
            rise += amount * (amount - 2 * deviations[origin, model])
            deviations[origin, model] -= amount
            rise += amount * (amount + 2 * deviations[target, model])
            deviations[target, model] += amount
    return rise
