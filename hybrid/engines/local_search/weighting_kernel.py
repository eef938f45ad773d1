"""Local search on the weighted load above a target cycle. A station's weight grows while it stays overloaded.

Annealing draws a move and then judges it. This search draws the rise that it will accept, and then scans the
stations within a task's reach for a trade that keeps to it. Only such a trade is tested against precedence.
"""

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner, kernel_by_case
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.problem_kernel import Graph, RuleArrays, opposite
from hybrid.engines.core.random_kernel import Stream, below, uniform
from hybrid.engines.local_search import settings
from hybrid.engines.local_search.evaluation_kernel import VIOLATION, Evaluation, carry_out, working_line
from hybrid.engines.local_search.neighbourhood_kernel import (
    ORIGIN,
    TASK,
    WorkingBalance,
    append_row,
    commit,
    place_within,
    window_of,
)
from hybrid.problem.places import Floats, Ints, Solution, zeros

LEAST_EXCESS, CANDIDATES = TALLIES = range(2)


class Weighting(NamedTuple):
    weights: Floats  # by station
    best: Ints  # the places of the balance with the least excess so far
    tallies: Ints  # that excess, and the count of the trades that were looked at
    traded: Ints  # the tasks of the trade in hand


class Rounds(NamedTuple):
    """The rounds of one step. Each makes a few tries for each station, and then changes the weights."""

    number: int
    target: int  # the excess is the load above this
    best_cycle: int  # a balance with a shorter cycle ends the rounds
    temperature: float


@kernel_by_case
def _run_rounds(
    graph: Graph, rules: RuleArrays | None, balance: WorkingBalance, evaluation: Evaluation, weighting: Weighting,
    rounds: Rounds,
) -> bool:  # fmt: skip
    """Return True as soon as the balance beats the best cycle. It is valid at the start, and stays so."""
    loads, weights, target = evaluation.loads, weighting.weights, rounds.target
    bottleneck = 0
    excess = 0
    for load in loads:
        excess += max(load - target, 0)
    for _ in range(rounds.number):
        for _ in range(settings.TRIES_A_STATION * graph.stations):
            if excess == 0:
                break
            one, bottleneck = _pick_station(loads, target, bottleneck, balance.stream)
            allowance = -rounds.temperature * np.log(uniform(balance.stream))
            exchanges = below(balance.stream, 64) < settings.WEIGHTED_EXCHANGE_DRAWS
            two, size = _propose(graph, balance, loads, weighting, target, one, allowance, exchanges)
            if size == 0:
                continue
            excess_before = max(loads[one] - target, 0) + max(loads[two] - target, 0)
            if not _apply_if_allowed(graph, rules, balance, evaluation, size, one, two, target, weights, allowance):
                continue
            commit(graph, balance, size)
            excess += max(loads[one] - target, 0) + max(loads[two] - target, 0) - excess_before
            if exchanges:  # a weight stays with its tasks
                weights[one], weights[two] = weights[two], weights[one]
            if one == bottleneck and loads[two] > target:
                bottleneck = two
        if _end_round(balance, loads, weighting, target, excess) < rounds.best_cycle:
            return True
    return False


@inner
def _pick_station(loads: Ints, target: int, bottleneck: int, stream: Stream) -> tuple[int, int]:
    """Return a station, which is often at or near an overloaded one, and the last overloaded one that was met."""
    station = below(stream, len(loads))
    if loads[station] > target:
        bottleneck = station
    if loads[bottleneck] > target and below(stream, 64) < settings.FOCUS_DRAWS:
        reach = settings.FOCUS_REACH * below(stream, 2)
        station = min(max(bottleneck - reach + below(stream, 2 * reach + 1), 0), len(loads) - 1)
    return station, bottleneck


@inner
def _end_round(balance: WorkingBalance, loads: Ints, weighting: Weighting, target: int, excess: int) -> int:
    """Keep the balance if it has the least excess, and change the weights. Return the cycle."""
    if excess <= weighting.tallies[LEAST_EXCESS]:
        weighting.tallies[LEAST_EXCESS] = excess
        for task in range(len(balance.places)):
            weighting.best[task] = balance.places[task]
    weights = weighting.weights
    cycle = 0
    for station in range(len(loads)):
        cycle = max(cycle, loads[station])
        weights[station] = 1 + (weights[station] - 1) * settings.WEIGHT_KEPT
        if loads[station] > target:
            weights[station] += settings.WEIGHT_RISE
    return cycle


@inner
def _propose(
    graph: Graph, balance: WorkingBalance, loads: Ints, weighting: Weighting,
    target: int, one: int, allowance: float, exchanges: bool,
) -> tuple[int, int]:  # fmt: skip
    """Write a move between station `one` and another. Return that station, and how many tasks move, or 0.

    One or two tasks leave, and up to two come back. In an exchange, the stations trade all their tasks.
    """
    traded, weights = weighting.traded, weighting.weights
    count = balance.sizes[one]
    if count == 0 or (exchanges and count > settings.LARGEST_EXCHANGE):
        return one, 0
    leaving = 2 if count > 1 and below(balance.stream, 64) < settings.PAIR_DRAWS else 1
    leaving = count if exchanges else leaving

    # The tasks that leave, their time, and the stations that precedence lets them all reach.
    first, last, time = 0, graph.stations - 1, 0
    column = below(balance.stream, count)
    for k in range(leaving):
        traded[k] = task = balance.tasks_at[one, column % count]
        column += 1 if exchanges else 1 + below(balance.stream, count - 1)
        low, high = window_of(graph, balance, task)
        first = max(first, min(low, opposite(high, graph.stations)))
        last = min(last, high, opposite(low, graph.stations))
        time += graph.times[task]

    over_one = loads[one] - target
    two = first + below(balance.stream, last - first + 1)
    for _ in range(min(1 if exchanges else settings.SCANNED_STATIONS, last - first + 1)):
        two = two + 1 if two < last else first
        over_two = loads[two] - target
        budget = allowance + weights[one] * max(over_one, 0) + weights[two] * max(over_two, 0)
        there = balance.sizes[two]
        if two == one or (not exchanges and min(weights[one], weights[two]) * (over_one + over_two) > budget):
            continue
        if exchanges:
            if count + there > settings.LARGEST_EXCHANGE:
                break
            for k in range(there):
                traded[leaving + k] = balance.tasks_at[two, k]
            return two, _write_move(graph, balance, traded, leaving, leaving + there, one, two)
        # Whatever comes back has to take from `least` to `least + spread`, or one station alone exceeds the budget.
        least = time + over_two - int(budget / weights[two])
        spread = np.uint64(time - over_one + int(budget / weights[one]) - least)
        # Column -1 stands for no task. A large station gives one task back at most.
        for k in range(-1, there):
            own = graph.times[balance.tasks_at[two, k]] if k >= 0 else 0
            partners = max(k, 0) if there <= settings.LARGEST_PAIRED else 0
            weighting.tallies[CANDIDATES] += partners + 1
            for j in range(-1, partners):
                back = own + graph.times[balance.tasks_at[two, j]] if j >= 0 else own
                shift = time - back
                if np.uint64(back - least) > spread or (
                    weights[one] * max(over_one - shift, 0) + weights[two] * max(over_two + shift, 0) > budget
                ):
                    continue
                traded[leaving] = balance.tasks_at[two, max(k, 0)]
                traded[leaving + 1] = balance.tasks_at[two, max(j, 0)]
                size = _write_move(graph, balance, traded, leaving, leaving + (k >= 0) + (j >= 0), one, two)
                if size > 0:
                    return two, size
    return one, 0


@inner
def _write_move(
    graph: Graph, balance: WorkingBalance, traded: Ints, leaving: int, size: int, one: int, two: int
) -> int:
    """Send the first tasks to station `two` and the others to `one`. Return 0 if precedence forbids it."""
    if max(balance.sizes[one], balance.sizes[two]) + size > balance.tasks_at.shape[1]:
        return 0
    rows = 0
    while rows < size:
        k = size - 1 - rows  # the returning tasks are the likelier to fail, so they are tried first
        first, last = window_of(graph, balance, traded[k])
        place = place_within(graph, balance, two if k < leaving else one, first, last)
        if place < 0:
            break
        rows = append_row(balance, rows, traded[k], place)
    for row in range(rows):
        balance.places[balance.move[row, TASK]] = balance.move[row, ORIGIN]
    return size if rows == size else 0


@inner
def _apply_if_allowed(
    graph: Graph, rules: RuleArrays | None, balance: WorkingBalance, evaluation: Evaluation,
    size: int, one: int, two: int, target: int, weights: Floats, allowance: float,
) -> bool:  # fmt: skip
    """Carry the move out, and undo it if it breaks a rule, or if walking makes it cost more than is allowed."""
    loads = evaluation.loads
    budget = allowance + weights[one] * max(loads[one] - target, 0) + weights[two] * max(loads[two] - target, 0)
    for undo in (False, True):
        carry_out(graph, rules, None, None, balance, evaluation, size, undo)
        cost = weights[one] * max(loads[one] - target, 0) + weights[two] * max(loads[two] - target, 0)
        if rules is None or (not undo and evaluation.totals[VIOLATION] == 0 and cost <= budget):
            return True
    return False


def improve_with_weights(
    incumbent: Incumbent, start: Solution, weights: Floats, target: Callable[[], int], patience: int,
    rng: np.random.Generator,
) -> Generator[float, None, Solution]:  # fmt: skip
    """Search until `patience` rounds have not lowered the excess over the target, and return the least.

    Each new best cycle is offered, and `target` is then asked again. The stations' weights change in place. If a
    later search takes it up, it ends at once, as its number of stations is no longer the one in question.
    """
    problem = incumbent.problem
    line = working_line(incumbent.arrays, start, rng)
    tallies = zeros(len(TALLIES))
    weighting = Weighting(weights, start.places.copy(), tallies, zeros(settings.LARGEST_EXCHANGE))
    temperature = problem.total / problem.size * 10 ** rng.uniform(*settings.WEIGHTED_EXPONENTS)
    tries = settings.TRIES_A_STATION * problem.stations  # in a round
    count = max(1, min(settings.STEP_WEIGHTED_TRIES // tries, patience // 2))  # the rounds of a step
    aim = None
    fruitless = 0
    while fruitless < patience and not incumbent.closed and not incumbent.has_ended:
        last_aim, aim = aim, target()
        if aim != last_aim:
            tallies[LEAST_EXCESS] = np.iinfo(np.int64).max
        least = tallies[LEAST_EXCESS]
        tallies[CANDIDATES] = 0
        work = settings.SECONDS_A_WEIGHTED_STEP
        rounds = Rounds(count, aim, incumbent.cycle, temperature)
        if _run_rounds(line.graph, line.rules, line.balance, line.evaluation, weighting, rounds):
            incumbent.offer(line.solution(), "ga")
        else:
            work += settings.SECONDS_A_TRY * count * tries
        fruitless = 0 if tallies[LEAST_EXCESS] < least else fruitless + count
        yield work + settings.SECONDS_A_CANDIDATE * float(tallies[CANDIDATES])
    return Solution(weighting.best)
