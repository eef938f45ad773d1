"""Keeps the loads and the violations of rules up to date while local search moves tasks."""

from typing import NamedTuple

from hybrid.engines.core.capacity_kernel import count_use
from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import NO_HOME, Graph, RuleArrays, opposite, station_of
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, TASK, WorkingBalance
from hybrid.engines.local_search.settings import GROUP_WEIGHT, MISPLACEMENT_STEP, PEAK_WEIGHT, PLACE_WEIGHT
from hybrid.problem.places import places_in_u
from hybrid.problem.vectors import Ints, zeros

VIOLATION, MOVES = TOTALS = range(2)


class Evaluation(NamedTuple):
    loads: Ints  # by station, with walking
    counts: Ints  # by place: its tasks
    model_loads: Ints  # by place and model
    peak_excess: Ints  # by station
    used: Ints  # by station: its counters of the capacities
    totals: Ints  # VIOLATION is 0 exactly when every rule holds; MOVES counts the tasks that have changed station


def evaluate(graph: Graph, rules: RuleArrays, balance: WorkingBalance) -> Evaluation:
    places = places_in_u(graph.stations)
    evaluation = Evaluation(
        loads=zeros(graph.stations),
        counts=zeros(places),
        model_loads=zeros(places, rules.model_times.shape[1]),
        peak_excess=zeros(graph.stations),
        used=zeros(graph.stations, rules.capacities.counters),
        totals=zeros(len(TOTALS)),
    )
    _count_all(graph, rules, balance.places, evaluation)
    return evaluation


@kernel
def _count_all(graph: Graph, rules: RuleArrays, places: Ints, evaluation: Evaluation) -> None:
    for task in range(len(places)):
        evaluation.loads[station_of(places[task], graph.stations)] += graph.times[task]
        _count(graph, rules, evaluation, task, places[task], 1)
        evaluation.totals[VIOLATION] += _separation(graph, places[task], places[rules.next_in_group[task]])


@inner
def move_task(
    graph: Graph, rules: RuleArrays, balance: WorkingBalance, evaluation: Evaluation, row: int, undo: bool
) -> float:
    """Carry out one row of the move, or undo it. Returns the rise of the weighted violation."""
    task = balance.move[row, TASK]
    origin = balance.places[task]
    target = balance.move[row, ORIGIN if undo else TARGET]
    balance.places[task] = target
    evaluation.loads[station_of(origin, graph.stations)] -= graph.times[task]
    evaluation.loads[station_of(target, graph.stations)] += graph.times[task]
    if not rules.active:
        return 0.0
    weighted = 0.0
    for change in range(-1, 2, 2):  # the task leaves its origin, and then comes to its target
        place = target if change > 0 else origin
        weighted += _count(graph, rules, evaluation, task, place, change)
        if rules.next_in_group[task] != task:
            separation = _separation(graph, place, balance.places[rules.next_in_group[task]])
            separation += _separation(graph, place, balance.places[rules.previous_in_group[task]])
            evaluation.totals[VIOLATION] += change * separation
            weighted += change * separation * GROUP_WEIGHT
    return weighted


@inner
def _separation(graph: Graph, one: int, two: int) -> int:
    """The violation of two tasks of a group at these places. It grows with the distance, which draws them together."""
    distance = abs(station_of(one, graph.stations) - station_of(two, graph.stations))
    return distance + MISPLACEMENT_STEP * (distance > 0)


@inner
def _count(graph: Graph, rules: RuleArrays, evaluation: Evaluation, task: int, place: int, change: int) -> float:
    """Count the task at the place, or with a change of -1 take it off. Returns the rise of the weighted violation."""
    station = station_of(place, graph.stations)
    distance = rules.distances[rules.distance_row[task], place]
    violation = change * (distance + MISPLACEMENT_STEP * (distance > 0))
    weighted = violation * PLACE_WEIGHT

    if NO_HOME != rules.homes[task] != station:
        over = evaluation.totals[MOVES] - rules.max_moves
        excess = max(over + change, 0) - max(over, 0)
        evaluation.totals[MOVES] += change
        violation += excess
        weighted += excess

    excess, weighted_excess = count_use(rules.capacities, evaluation.used[station], task, change)
    violation += excess
    weighted += weighted_excess

    if rules.legs_matter:
        crossed = _crosses(graph, evaluation, station)
        evaluation.counts[place] += change
        evaluation.loads[station] += rules.walk * (_crosses(graph, evaluation, station) - crossed)
        for model in range(rules.model_times.shape[1]):
            evaluation.model_loads[place, model] += change * rules.model_times[task, model]
        excess = max(_peak(graph, rules, evaluation, station) - rules.peak, 0) - evaluation.peak_excess[station]
        evaluation.peak_excess[station] += excess
        violation += excess
        weighted += excess * PEAK_WEIGHT / rules.mean_model_time

    evaluation.totals[VIOLATION] += violation
    return float(weighted)


@inner
def _crosses(graph: Graph, evaluation: Evaluation, station: int) -> int:
    """1 if the station's operator walks between the legs, and 0 if not."""
    back = opposite(station, graph.stations)
    return int(back != station and evaluation.counts[station] > 0 and evaluation.counts[back] > 0)


@inner
def _peak(graph: Graph, rules: RuleArrays, evaluation: Evaluation, station: int) -> int:
    front = back = 0
    for model in range(rules.model_times.shape[1]):
        front = max(front, evaluation.model_loads[station, model])
        back = max(back, evaluation.model_loads[opposite(station, graph.stations), model])
    if station == graph.stations - 1:
        return front
    return front + back + rules.peak_walk * _crosses(graph, evaluation, station)


@inner
def apply_move(graph: Graph, rules: RuleArrays, balance: WorkingBalance, evaluation: Evaluation, size: int) -> None:
    for row in range(size):
        move_task(graph, rules, balance, evaluation, row, False)


@inner
def undo_move(graph: Graph, rules: RuleArrays, balance: WorkingBalance, evaluation: Evaluation, size: int) -> None:
    for row in range(size - 1, -1, -1):
        move_task(graph, rules, balance, evaluation, row, True)


@inner
def stays_valid(graph: Graph, balance: WorkingBalance, evaluation: Evaluation, size: int, cycle: int) -> bool:
    """Whether a valid balance is still valid, and within the cycle, now that the move has been applied."""
    valid = evaluation.totals[VIOLATION] == 0
    for row in range(size):
        valid &= evaluation.loads[station_of(balance.move[row, TARGET], graph.stations)] <= cycle
    return bool(valid)
