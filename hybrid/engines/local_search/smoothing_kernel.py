"""Annealing that evens out the loads within a fixed cycle."""

from typing import NamedTuple

from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import Floor, Graph, station_at
from hybrid.engines.core.random_kernel import accepts, below
from hybrid.engines.local_search.evaluation_kernel import Ledger, carry_out, take_back, within
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, TASK, Walker, commit, propose
from hybrid.problem.problem import Floats, Ints

IDLE, SPREAD, BEST, MOST_IDLE = range(4)


class Evenness(NamedTuple):
    cycle: int
    deviations: Floats  # by task and model: from the weighted time, times the root of the model's weight
    spreads: Floats  # by station and model: the sum of those
    scores: Floats  # IDLE and SPREAD are sums of squares; a record may not have more than MOST_IDLE


@kernel
def smooth(
    graph: Graph, floor: Floor, walker: Walker, ledger: Ledger, even: Evenness, heat: float, tries: int, best: Ints
) -> None:
    scores = even.scores
    for _ in range(tries):
        size = propose(graph, floor, walker, below(walker.stream, len(best)))
        if size == 0:
            continue
        idle = -_idle(graph, walker, ledger, even.cycle, size)
        carry_out(graph, floor, walker, ledger, size)
        idle += _idle(graph, walker, ledger, even.cycle, size)
        spread = _shift(graph, walker, even, size, 1.0)
        if within(graph, walker, ledger, size, even.cycle) and accepts(walker.stream, idle + spread, heat):
            commit(graph, walker, size)
            scores[IDLE] += idle
            scores[SPREAD] += spread
            if scores[IDLE] + scores[SPREAD] < scores[BEST] * (1 - 1e-9) and scores[IDLE] <= scores[MOST_IDLE]:
                scores[BEST] = scores[IDLE] + scores[SPREAD]
                for task in range(len(best)):
                    best[task] = walker.places[task]
        else:
            _shift(graph, walker, even, size, -1.0)
            take_back(graph, floor, walker, ledger, size)


@inner
def _idle(graph: Graph, walker: Walker, ledger: Ledger, cycle: int, size: int) -> float:
    """The squared idle times of the stations that the move touches, each counted once."""
    total = 0.0
    for end in range(2 * size):
        station, new = station_at(graph, walker.move[end >> 1, ORIGIN + (end & 1)]), True
        for earlier in range(end):
            new &= station != station_at(graph, walker.move[earlier >> 1, ORIGIN + (earlier & 1)])
        total += new * float(cycle - ledger.loads[station]) ** 2
    return total


@inner
def _shift(graph: Graph, walker: Walker, even: Evenness, size: int, sign: float) -> float:
    """Move the tasks' deviations with them, or back. Returns the change in the sum of squares."""
    change = 0.0
    for row in range(size):
        origin, target = (station_at(graph, walker.move[row, ORIGIN]), station_at(graph, walker.move[row, TARGET]))
        for model in range(even.spreads.shape[1]):
            amount = sign * even.deviations[walker.move[row, TASK], model]
            change += amount * (amount - 2 * even.spreads[origin, model])
            even.spreads[origin, model] -= amount
            change += amount * (amount + 2 * even.spreads[target, model])
            even.spreads[target, model] += amount
    return change
