"""The evaluator of all local searches. It keeps loads, broken rules and the secondary cost up to date under moves."""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner, kernel, kernel_by_case
from hybrid.engines.core.counting_kernel import (
    CROSSING,
    MOST_COST,
    MOST_TRANSFERS,
    MOVE,
    TRANSFER,
    Tally,
    cost_of_cuts,
    count_labels,
    count_leg,
    count_use,
    is_transfer,
)
from hybrid.engines.core.problem_kernel import NOWHERE, Arrays, Graph, RuleArrays, moves_at, opposite, station_of
from hybrid.engines.core.random_kernel import stream
from hybrid.engines.local_search.cost_kernel import SETUP_TIME, SecondaryCost, count_cost
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, TASK, WorkingBalance, working_balance
from hybrid.engines.local_search.order_kernel import WorkOrder, copy_order, linked_order, setups_at
from hybrid.engines.local_search.roster_kernel import (
    FROM,
    OPERATOR,
    TO,
    Roster,
    crews_in,
    overstaffing,
    roster_of,
    seats_at,
    shift_operators,
)
from hybrid.engines.local_search.settings import GROUP_WEIGHT, MISPLACEMENT_STEP, PEAK_WEIGHT, PLACE_WEIGHT
from hybrid.problem.forms import CANNOT
from hybrid.problem.places import ANYBODY, Floats, Ints, Solution, places_in_u, zeros

# VIOLATION is 0 exactly when every rule holds. SCATTER is the part of the COST that is due to arcs, labels and
# crossings. SHORTAGE is the excess over the stocks, and EXCESS is that over all the limits of the tally.
VIOLATION, MOVES, OVERSTAFFING, TRANSFERS, SCATTER, COST, SHORTAGE, EXCESS = TOTALS = range(8)
ON_LOAD, ON_RULES = WEIGHTS = range(2)


class Evaluation(NamedTuple):
    """What is counted of a balance. Each operator of a team has a seat; operators who are alike share one."""

    loads: Ints  # by station
    work: Ints  # by station and seat: the time of its tasks and their setups
    setups: Ints  # by station
    counts: Ints  # by place: its tasks
    model_loads: Ints  # by place, seat and model
    unable: Ints  # by station: the pairs of a task and an operator who cannot do it
    crew_faults: Ints  # by station: those, and the ticks above the peak
    crew_penalties: Floats  # by station: the size of those faults
    faults: Ints  # by station: 0 exactly if it keeps every rule
    penalties: Floats  # by station: the size of all its faults
    weights: Floats  # by station: the WEIGHTS on its load above the target and on its penalty
    line_weight: Floats  # one number: the weight on an excess over a limit on the whole line, such as that on moves
    skill_weight: float  # the size of a task that an operator cannot do
    used: Ints  # by station: its counters of the capacities
    tally: Tally
    totals: Ints  # the TOTALS


class WorkingLine(NamedTuple):
    """The first arguments of each kernel of local search. Numba leaves out the code for those that are None."""

    graph: Graph
    rules: RuleArrays | None
    roster: Roster | None
    cost: SecondaryCost | None
    balance: WorkingBalance
    evaluation: Evaluation
    order: WorkOrder | None

    @property
    def is_valid(self) -> bool:
        return not self.evaluation.totals[VIOLATION]

    @property
    def violation(self) -> float:
        """Return the size of all that is broken, at stations and on the whole line. Only a valid one has 0."""
        own = self.evaluation
        return float(own.penalties[own.faults > 0].sum() + own.totals[VIOLATION] - own.faults.sum())

    def solution(self) -> Solution:
        crews = crews_in(self.roster.members, self.roster.sizes) if self.roster else ()
        if not self.order:
            return Solution(self.balance.places.copy(), crews)
        _read_order(self.order, order := zeros(len(self.balance.places)))
        return Solution(self.balance.places.copy(), crews, order)


@kernel
def _read_order(order: WorkOrder, tasks: Ints) -> None:
    copy_order(order, tasks)


def working_line(
    arrays: Arrays,
    solution: Solution,
    rng: np.random.Generator,
    cost: SecondaryCost | None = None,
    skill_weight: float = 1.0,
) -> WorkingLine:
    graph, rules, crews, tally, setups = arrays
    stations, places = graph.stations, places_in_u(graph.stations)
    seats = 2 * crews.parallel if crews and crews.has_team else 1
    evaluation = Evaluation(
        loads=zeros(stations),
        work=zeros(stations, seats),
        setups=zeros(stations),
        counts=zeros(places),
        model_loads=zeros(places, seats, rules.model_times.shape[2]),
        unable=zeros(stations),
        crew_faults=zeros(stations),
        crew_penalties=np.zeros(stations),
        faults=zeros(stations),
        penalties=np.zeros(stations),
        weights=np.ones((stations, len(WEIGHTS))),
        line_weight=np.ones(1),
        skill_weight=skill_weight,
        used=zeros(stations, rules.capacities.counters),
        tally=tally.emptied(),
        totals=zeros(len(TOTALS)),
    )
    roster = roster_of(crews, solution.crews) if crews else None
    balance = working_balance(graph, solution.places, stream(rng))
    order = None
    if setups:
        assert solution.order is not None
        order = linked_order(setups, graph, solution.places, solution.order)
    line = WorkingLine(
        graph, rules if rules.active or crews or order else None, roster, cost, balance, evaluation, order
    )
    _count_all(*line)
    return line


@kernel_by_case
def _count_all(
    graph: Graph, rules: RuleArrays | None, roster: Roster | None, cost: SecondaryCost | None,
    balance: WorkingBalance, evaluation: Evaluation, order: WorkOrder | None,
) -> None:  # fmt: skip
    places, tally = balance.places, evaluation.tally
    cuts = 0  # each from both its ends
    for task in range(len(places)):
        _count(graph, rules, roster, cost, evaluation, task, places[task], 1)
        if rules is not None:
            _count_separation(graph, evaluation, places[task], places[rules.next_in_group[task]], 1)
            cuts += cost_of_cuts(tally, places, task, places[task]) if tally.active else 0
    if rules is not None and order is not None:
        for station in range(graph.stations):
            count_setups(graph, rules, roster, cost, evaluation, station, setups_at(graph, order, station))
    if roster is not None:
        _count_overstaffing(roster, evaluation.totals)
        for operator in range(len(tally.operator_homes)):
            evaluation.totals[TRANSFERS] += is_transfer(tally, operator, roster.station_of[operator])
    if rules is not None and tally.active:
        evaluation.totals[SCATTER] += cuts // 2
        _judge_line(evaluation)


@inner
def move_task(
    graph: Graph, rules: RuleArrays | None, roster: Roster | None, cost: SecondaryCost | None,
    balance: WorkingBalance, evaluation: Evaluation, row: int, undo: bool,
) -> float:  # fmt: skip
    """Carry out one row of the move, or undo it. Return the rise of the weighted violation."""
    task = balance.move[row, TASK]
    origin = balance.places[task]
    target = balance.move[row, ORIGIN if undo else TARGET]
    balance.places[task] = target
    weighted = 0.0
    for change in range(-1, 2, 2):  # the task leaves its origin, and then comes to its target
        place = target if change > 0 else origin
        weighted += _count(graph, rules, roster, cost, evaluation, task, place, change)
        if rules is not None and rules.next_in_group[task] != task:
            for other in (rules.next_in_group[task], rules.previous_in_group[task]):
                weighted += _count_separation(graph, evaluation, place, balance.places[other], change)
        if rules is not None and evaluation.tally.active:
            evaluation.totals[SCATTER] += change * cost_of_cuts(evaluation.tally, balance.places, task, place)
            weighted += _judge_line(evaluation)
    return weighted


@inner
def move_operators(
    graph: Graph, rules: RuleArrays, roster: Roster, balance: WorkingBalance, evaluation: Evaluation,
    shifts: int, undo: bool,
) -> float:  # fmt: skip
    """Carry out the roster's shifts, or undo them, while no task is in mid-move. Return what `move_task` does."""
    shift_operators(roster, shifts, undo)
    weighted = float(_count_overstaffing(roster, evaluation.totals))
    if evaluation.tally.active:
        for row in range(shifts):
            for end in (FROM, TO):
                is_counted = is_transfer(evaluation.tally, roster.shifts[row, OPERATOR], roster.shifts[row, end])
                evaluation.totals[TRANSFERS] += is_counted * (1 if (end == TO) != undo else -1)
        weighted += _judge_line(evaluation)
    for station in roster.shifts[0, FROM:]:
        if station != NOWHERE:
            evaluation.unable[station] = 0
            for seat in range(evaluation.work.shape[1]):
                evaluation.work[station, seat] = evaluation.setups[station]
                for model in range(evaluation.model_loads.shape[2]):
                    evaluation.model_loads[station, seat, model] = 0
                    evaluation.model_loads[opposite(station, graph.stations), seat, model] = 0
            for task in balance.tasks_at[station, : balance.sizes[station]]:
                _count_time(graph, rules, roster, evaluation, task, balance.places[task], 1)
            weighted += _judge_station(graph, rules, roster, evaluation, station)
    return weighted


@inner
def count_setups(
    graph: Graph, rules: RuleArrays, roster: Roster | None, cost: SecondaryCost | None, evaluation: Evaluation,
    station: int, setups: int,
) -> int:  # fmt: skip
    """Give the station these setups, which take every operator equally long. Return those that it had."""
    before = int(evaluation.setups[station])
    evaluation.setups[station] = setups
    for seat in range(evaluation.work.shape[1]):
        evaluation.work[station, seat] += setups - before
    _judge_station(graph, rules, roster, evaluation, station)
    if cost is not None:
        cost.totals[SETUP_TIME] += cost.setup_weight * (setups - before)
        count_cost(cost, 0, station, evaluation.loads[station], 0)
    return before


@inner
def _count_overstaffing(roster: Roster, totals: Ints) -> int:
    rise = overstaffing(roster) - int(totals[OVERSTAFFING])
    totals[OVERSTAFFING] += rise
    totals[VIOLATION] += rise
    return rise


@inner
def _judge_line(evaluation: Evaluation) -> float:
    """Work out the cost, and the excess over the limits of the tally. Return the rise of the weighted violation."""
    totals, terms = evaluation.totals, evaluation.tally.terms
    totals[COST] = totals[SCATTER] + terms[MOVE] * totals[MOVES] + terms[TRANSFER] * totals[TRANSFERS]
    over_limits = max(totals[COST] - terms[MOST_COST], 0) + max(totals[TRANSFERS] - terms[MOST_TRANSFERS], 0)
    rise = totals[SHORTAGE] + over_limits - totals[EXCESS]
    totals[EXCESS] += rise
    totals[VIOLATION] += rise
    return float(rise * evaluation.line_weight[0])


@inner
def count_at_place(graph: Graph, evaluation: Evaluation, task: int, place: int, change: int) -> tuple[int, int]:
    """Count the task at the place, or with a change of -1 take it off.

    Return the rise of the cost of labels, crossings and uneven legs, and that of the shortage.
    """
    counts, tally = evaluation.counts, evaluation.tally
    counts[place] += change
    if not tally.active:
        return 0, 0
    cost, shortage = count_labels(tally, task, place, change)
    across = opposite(place, graph.stations)
    if counts[place] == max(change, 0) and across != place:
        cost += count_leg(tally, change if place < across else -change)
        cost += change * tally.terms[CROSSING] * (counts[across] > 0)
    return cost, shortage


@inner
def _charge(evaluation: Evaluation, station: int, faults: int, penalty: float) -> float:
    """Add to the station's faults, and return the rise of the weighted violation."""
    evaluation.totals[VIOLATION] += faults
    evaluation.faults[station] += faults
    evaluation.penalties[station] += penalty
    return float(penalty * evaluation.weights[station, ON_RULES])


@inner
def _count_separation(graph: Graph, evaluation: Evaluation, one: int, two: int, change: int) -> float:
    """Count the places of two tasks of a group. The violation grows with their distance, which draws them together."""
    one, two = station_of(one, graph.stations), station_of(two, graph.stations)
    if one == two:
        return 0.0
    faults = change * (abs(one - two) + MISPLACEMENT_STEP)
    penalty = faults * GROUP_WEIGHT
    return _charge(evaluation, one, faults, penalty) + _charge(evaluation, two, faults, penalty)


@inner
def _count(
    graph: Graph, rules: RuleArrays | None, roster: Roster | None, cost: SecondaryCost | None,
    evaluation: Evaluation, task: int, place: int, change: int,
) -> float:  # fmt: skip
    """Count the task at the place, or with a change of -1 take it off. Return the rise of the weighted violation."""
    station = station_of(place, graph.stations)
    weighted = 0.0
    if rules is None:
        evaluation.loads[station] += change * graph.times[task]
    else:
        if rules.active:
            weighted = _count_placement(rules, evaluation, task, place, station, change)
        scatter, shortage = count_at_place(graph, evaluation, task, place, change)
        evaluation.totals[SCATTER] += scatter
        evaluation.totals[SHORTAGE] += shortage
        _count_time(graph, rules, roster, evaluation, task, place, change)
        weighted += _judge_station(graph, rules, roster, evaluation, station)
    if cost is not None:
        count_cost(cost, task, station, evaluation.loads[station], change)
    return weighted


@inner
def _count_placement(
    rules: RuleArrays, evaluation: Evaluation, task: int, place: int, station: int, change: int
) -> float:
    """Count the task for the rules that do not depend on times."""
    distance = rules.distances[rules.distance_row[task], place]
    misplacement = change * (distance + MISPLACEMENT_STEP * (distance > 0))
    moves = change * moves_at(rules, task, station)
    over = evaluation.totals[MOVES] - rules.max_moves
    excess_moves = max(over + moves, 0) - max(over, 0)
    evaluation.totals[MOVES] += moves
    excess_use, weighted_use = count_use(rules.capacities, evaluation.used[station], task, change)
    evaluation.totals[VIOLATION] += excess_moves
    penalty = misplacement * PLACE_WEIGHT + weighted_use
    of_station = _charge(evaluation, station, misplacement + excess_use, penalty)
    return float(excess_moves * evaluation.line_weight[0] + of_station)


@inner
def _count_time(
    graph: Graph, rules: RuleArrays, roster: Roster | None, evaluation: Evaluation, task: int, place: int, change: int
) -> None:
    """Count the task's times for each seat. For an operator who cannot do it, it counts with its fastest time."""
    station = station_of(place, graph.stations)
    for seat in range(seats_at(roster, station)):
        operator, time = ANYBODY, graph.times[task]
        if roster is not None:
            operator = roster.members[station, seat] if roster.sizes[station] else ANYBODY
            own = roster.tables.times[operator, task] if roster.sizes[station] else CANNOT
            evaluation.unable[station] += change * (own == CANNOT)
            time = max(own, time)
        evaluation.work[station, seat] += change * time
        for model in range(rules.model_times.shape[2]):
            evaluation.model_loads[place, seat, model] += change * rules.model_times[operator, task, model]


@inner
def _judge_station(
    graph: Graph, rules: RuleArrays, roster: Roster | None, evaluation: Evaluation, station: int
) -> float:
    """Work out the station's load and faults from what is counted there. Return the rise of its penalty."""
    if roster is None and not rules.legs_matter:
        evaluation.loads[station] = evaluation.work[station, 0]
        return 0.0
    back = opposite(station, graph.stations)
    crosses = back != station and evaluation.counts[station] > 0 and evaluation.counts[back] > 0
    work = peak = 0
    for seat in range(seats_at(roster, station)):
        on_front = on_back = 0
        for model in range(rules.model_times.shape[2]):
            on_front = max(on_front, evaluation.model_loads[station, seat, model])
            on_back = max(on_back, evaluation.model_loads[back, seat, model])
        peak = max(peak, on_front + on_back * (back != station))
        work = max(work, evaluation.work[station, seat])
    operators = 1 if roster is None else max(roster.sizes[station], 1)
    work += rules.walk * crosses
    evaluation.loads[station] = work // operators if operators > 1 else work
    over_peak = max(peak + rules.peak_walk * crosses - operators * rules.peak, 0)
    faults = evaluation.unable[station] + over_peak
    if faults == evaluation.crew_faults[station] == 0:
        return 0.0
    penalty = evaluation.skill_weight * evaluation.unable[station] + PEAK_WEIGHT * over_peak / rules.mean_model_time
    rise = _charge(
        evaluation, station, faults - evaluation.crew_faults[station], penalty - evaluation.crew_penalties[station]
    )
    evaluation.crew_faults[station] = faults
    evaluation.crew_penalties[station] = penalty
    return rise


@inner
def carry_out(
    graph: Graph, rules: RuleArrays | None, roster: Roster | None, cost: SecondaryCost | None,
    balance: WorkingBalance, evaluation: Evaluation, size: int, undo: bool,
) -> None:  # fmt: skip
    """Carry out all rows of the move, or undo them in reverse."""
    for step in range(size):
        move_task(graph, rules, roster, cost, balance, evaluation, size - 1 - step if undo else step, undo)
