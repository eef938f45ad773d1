"""Simulated annealing on the summed load above a target cycle, with broken rules as a penalty."""

from typing import NamedTuple

from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import Graph, RuleArrays, station_of
from hybrid.engines.core.random_kernel import accepts, below
from hybrid.engines.local_search.evaluation_kernel import VIOLATION, Evaluation, move_task
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, WorkingBalance, commit, pick_task, propose
from hybrid.problem.vectors import Ints


class Parameters(NamedTuple):
    """All are in ticks."""

    target: int  # the cost is the load above this
    best_cycle: int  # a valid balance with a shorter cycle is kept
    temperature: float
    penalty_weight: float  # the cost of a violation of size 1


@kernel
def anneal(
    graph: Graph, rules: RuleArrays, balance: WorkingBalance, evaluation: Evaluation,
    parameters: Parameters, tries: int, best: Ints,
) -> int:  # fmt: skip
    """Try that many moves, and return the best cycle. If that has fallen, `best` holds the places."""
    loads = evaluation.loads
    target = parameters.target
    best_cycle = parameters.best_cycle
    blocking = _count_from(loads, best_cycle)  # the stations that keep this balance from being a new best
    bottleneck = 0
    for _ in range(tries):
        if blocking == 0 and evaluation.totals[VIOLATION] == 0:
            best_cycle = 0
            for task in range(len(best)):
                best[task] = balance.places[task]
                best_cycle = max(best_cycle, loads[station_of(best[task], graph.stations)])
            target = min(target, best_cycle - 1)
            blocking = _count_from(loads, best_cycle)
        station = below(balance.stream, graph.stations)
        if loads[station] > target:
            bottleneck = station
        size = propose(graph, rules, balance, pick_task(balance, bottleneck))
        # The rows are carried out in turn and, unless the move is accepted, undone in reverse.
        # One loop does both, because a second copy of `move_task` would lengthen the compile.
        rise = 0.0
        for step in range(2 * size):
            undo = step >= size
            row = 2 * size - 1 - step if undo else step
            one = station_of(balance.move[row, ORIGIN], graph.stations)
            two = station_of(balance.move[row, TARGET], graph.stations)
            excess_before, blocking_before = _overload(loads, one, two, target, best_cycle)
            rise += parameters.penalty_weight * move_task(graph, rules, balance, evaluation, row, undo) - excess_before
            excess_after, blocking_after = _overload(loads, one, two, target, best_cycle)
            rise += excess_after
            blocking += blocking_after - blocking_before
            if step == size - 1 and accepts(balance.stream, rise, parameters.temperature):
                commit(graph, balance, size)
                break
    return best_cycle


@inner
def _overload(loads: Ints, one: int, two: int, target: int, best_cycle: int) -> tuple[int, int]:
    """The load of two stations above the target, and how many of them reach the best cycle. They may be the same."""
    other = loads[two] if one != two else -1
    excess = max(loads[one] - target, 0) + max(other - target, 0)
    return excess, (loads[one] >= best_cycle) + (other >= best_cycle)


@inner
def _count_from(loads: Ints, least: int) -> int:
    """How many loads are at least that."""
    count = 0
    for load in loads:
        count += load >= least
    return count
