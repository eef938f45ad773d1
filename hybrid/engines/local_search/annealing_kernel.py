"""Simulated annealing on the summed load above an aim, with broken rules as a penalty."""

from typing import NamedTuple

from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import Floor, Graph, station_at
from hybrid.engines.core.random_kernel import accepts, below
from hybrid.engines.local_search.evaluation_kernel import BROKEN, Ledger, transfer
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, Walker, commit, propose, task_near
from hybrid.problem.problem import Ints


class Climate(NamedTuple):
    aim: int  # load above this costs
    record: int  # a valid balance with a shorter cycle is kept
    heat: float
    strictness: float  # the cost of one breach of a rule, in ticks


@kernel
def anneal(graph: Graph, floor: Floor, walker: Walker, ledger: Ledger, climate: Climate, tries: int, best: Ints) -> int:
    """Try that many moves. Returns the record; if that fell, `best` holds the balance."""
    aim, record = climate.aim, climate.record
    blocking = _count_from(ledger.loads, record)
    busy = 0
    for _ in range(tries):
        if blocking == 0 and ledger.totals[BROKEN] == 0:
            record = 0
            for task in range(len(best)):
                best[task] = walker.places[task]
                record = max(record, ledger.loads[station_at(graph, best[task])])
            aim, blocking = min(aim, record - 1), _count_from(ledger.loads, record)
        station = below(walker.stream, graph.stations)
        if ledger.loads[station] > aim:
            busy = station
        size = propose(graph, floor, walker, task_near(walker, busy))
        rise = 0.0
        for step in range(2 * size):
            undo = step >= size
            row = 2 * size - 1 - step if undo else step
            one, two = (station_at(graph, walker.move[row, ORIGIN]), station_at(graph, walker.move[row, TARGET]))
            excess, count = _above(ledger.loads, one, two, aim, record)
            rise += climate.strictness * transfer(graph, floor, walker, ledger, row, undo) - excess
            blocking -= count
            excess, count = _above(ledger.loads, one, two, aim, record)
            rise += excess
            blocking += count
            if step == size - 1 and accepts(walker.stream, rise, climate.heat):
                commit(graph, walker, size)
                break
    return record


@inner
def _above(loads: Ints, one: int, two: int, aim: int, record: int) -> tuple[int, int]:
    """The two stations' load above the aim, and how many of them stand in the way of a record."""
    other = loads[two] if one != two else -1
    return max(loads[one] - aim, 0) + max(other - aim, 0), (loads[one] >= record) + (other >= record)


@inner
def _count_from(loads: Ints, record: int) -> int:
    count = 0
    for load in loads:
        count += load >= record
    return count
