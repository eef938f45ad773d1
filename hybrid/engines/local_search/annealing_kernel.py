"""Simulated annealing of tasks and operators, on the work above a target cycle and with broken rules as a penalty.

With a secondary cost, it lowers that instead. Then the crews stay, and no move may break a rule or pass the target.
"""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner, kernel_by_case
from hybrid.engines.core.problem_kernel import NOWHERE, Graph, RuleArrays, station_of
from hybrid.engines.core.random_kernel import accepts, below, uniform
from hybrid.engines.local_search import settings
from hybrid.engines.local_search.cost_kernel import SecondaryCost, is_cheapest, total_cost
from hybrid.engines.local_search.energy_kernel import (
    CoolingStep,
    adapt_weights,
    least_rise,
    least_rise_of_swap,
    propose_suited,
    work_cost,
)
from hybrid.engines.local_search.evaluation_kernel import (
    COST,
    OVERSTAFFING,
    VIOLATION,
    Evaluation,
    WorkingLine,
    count_setups,
    move_operators,
    move_task,
)
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, WorkingBalance, commit, pick_task, propose
from hybrid.engines.local_search.order_kernel import (
    SETUPS,
    STATION,
    WorkOrder,
    copy_order,
    propose_run,
    reinsert,
    restore,
    setups_at,
)
from hybrid.engines.local_search.roster_kernel import (
    FROM,
    SWAP_CREWS,
    TO,
    TRANSFER,
    Roster,
    crews_in,
    operators_at,
    propose_shifts,
)
from hybrid.problem.places import Ints, Solution, zeros


class Snapshot(NamedTuple):
    """The solution that was last kept. It has crews only on a staffed line, and an order only with setups."""

    places: Ints
    members: Ints
    sizes: Ints
    order: Ints

    @classmethod
    def of(cls, line: WorkingLine) -> "Snapshot":
        crews = (line.roster.members.copy(), line.roster.sizes.copy()) if line.roster else (zeros(0, 0), zeros(0))
        order = line.solution().order if line.order else None
        return cls(line.balance.places.copy(), *crews, zeros(0) if order is None else order)

    def solution(self) -> Solution:
        order = self.order.copy() if len(self.order) else None
        return Solution(self.places.copy(), crews_in(self.members, self.sizes), order)


@kernel_by_case
def anneal(
    graph: Graph, rules: RuleArrays | None, roster: Roster | None, cost: SecondaryCost | None,
    balance: WorkingBalance, evaluation: Evaluation, order: WorkOrder | None, step: CoolingStep, best: Snapshot,
) -> bool:  # fmt: skip
    """Try the step's moves, and return whether a new best solution was kept."""
    loads = evaluation.loads
    target, best_cycle = step.target, step.best_cycle
    blocking = count_from(loads, best_cycle)  # the stations that keep this balance from being a new best
    bottleneck, trouble = 0, NOWHERE
    has_kept = False
    for turn in range(step.tries):
        if blocking == 0 and evaluation.totals[VIOLATION] == 0 and (cost is None or is_cheapest(cost)):
            cycle = keep(roster, cost, order, balance.places, loads, best)
            has_kept = True
            if cost is None:
                target, best_cycle = min(target, cycle - 1), cycle
                blocking = count_from(loads, best_cycle)
        station = below(balance.stream, graph.stations)
        if loads[station] > target or cost is not None or evaluation.faults[station] > 0:
            bottleneck = station
        if rules is not None and cost is None:
            trouble = _attend_to(rules, evaluation, step, target, station, trouble, turn)
        task = pick_task(balance, bottleneck, trouble)
        size, shifts = _propose(graph, rules, roster, cost, balance, evaluation, order, task)
        if size + shifts == 0:
            continue
        allowance = 0.0  # under rules, the rise that will be accepted is drawn first, so that few moves are tried
        if rules is not None and cost is None:
            allowance = -step.temperature * np.log(uniform(balance.stream))
            if _least_rise(graph, rules, roster, balance, evaluation, order, step, target, size, shifts) > allowance:
                continue
        blocking += try_move(
            graph, rules, roster, cost, balance, evaluation, order, step, target, best_cycle, size, shifts, allowance
        )
    return has_kept


@inner
def _attend_to(
    rules: RuleArrays, evaluation: Evaluation, step: CoolingStep, target: int, station: int, trouble: int, turn: int
) -> int:
    """Now and then adapt the station's weights. Return the last station that was met in trouble, if it still is."""
    if turn % settings.WEIGHING_TRIES == 0:
        adapt_weights(rules, evaluation, station, target, step.adaptation)
    if evaluation.faults[station] > 0 or evaluation.loads[station] > target + step.trouble:
        return station
    return NOWHERE if station == trouble else trouble


@inner
def _propose(
    graph: Graph, rules: RuleArrays | None, roster: Roster | None, cost: SecondaryCost | None,
    balance: WorkingBalance, evaluation: Evaluation, order: WorkOrder | None, task: int,
) -> tuple[int, int]:  # fmt: skip
    """Write a move of the task or of its station's operators. Return how many tasks and how many operators move."""
    if order is not None:
        draw = below(balance.stream, 64)
        if draw < settings.REORDERING_DRAWS + settings.RUN_DRAWS:
            return propose_run(graph, order, balance, task, draw < settings.REORDERING_DRAWS), 0
    draw = below(balance.stream, settings.ALL_CREW_DRAWS) if roster is not None and cost is None else TRANSFER
    own = station = station_of(balance.places[task], graph.stations)
    size = shifts = 0
    if draw < SWAP_CREWS or draw >= TRANSFER:
        if (
            rules is not None
            and cost is None
            and (order is None or roster is not None or rules.active)
            and draw >= TRANSFER
            and below(balance.stream, 64) < settings.SUITED_DRAWS
        ):
            size = propose_suited(graph, rules, roster, balance, evaluation, task)
        else:
            size = propose(graph, rules, balance, task)
        if size == 0:
            return 0, 0
        station = station_of(balance.move[0, TARGET], graph.stations)
    if roster is not None and draw < TRANSFER:
        shifts = propose_shifts(roster, balance.stream, draw, task, own, station)
    return size, shifts


@inner
def _least_rise(
    graph: Graph, rules: RuleArrays, roster: Roster | None, balance: WorkingBalance, evaluation: Evaluation,
    order: WorkOrder | None, step: CoolingStep, target: int, size: int, shifts: int,
) -> float:  # fmt: skip
    """Return about the least that the move can cost, or 0 where trying it is the quicker way to tell."""
    if shifts == 0:
        return least_rise(graph, rules, roster, balance, evaluation, order, step, target, size)
    if roster is not None and size == 0 and shifts == 2 and roster.tables.has_team:
        return least_rise_of_swap(graph, roster, balance, evaluation, step, target)
    return 0.0


@inner
def try_move(
    graph: Graph, rules: RuleArrays | None, roster: Roster | None, cost: SecondaryCost | None,
    balance: WorkingBalance, evaluation: Evaluation, order: WorkOrder | None, step: CoolingStep,
    target: int, best_cycle: int, size: int, shifts: int, allowance: float,
) -> int:  # fmt: skip
    """Make the move if it costs no more than is allowed, and return how many more stations reach the best cycle.

    The rows are carried out in turn and, unless the move is accepted, undone in reverse. Row -1 stands for the shifts
    of operators. One loop does both, because a second copy of `move_task` would lengthen the compile.
    """
    totals = evaluation.totals
    rows = size + (shifts > 0)
    overstaffed, spent = totals[OVERSTAFFING], totals[COST]
    rise = 0.0 if cost is None else -total_cost(cost)
    blocking = changed = 0
    for turn in range(2 * rows):
        undo = turn >= rows
        row = (2 * rows - 1 - turn if undo else turn) - (shifts > 0)
        one = station_of(balance.move[max(row, 0), ORIGIN], graph.stations)
        two = station_of(balance.move[max(row, 0), TARGET], graph.stations)
        if roster is not None and row < 0:
            one, two = roster.shifts[0, FROM], roster.shifts[0, TO]
        excess_before, blocking_before = _overload(rules, roster, evaluation, step, one, two, target, best_cycle)
        if roster is not None and rules is not None and row < 0:
            weighted = move_operators(graph, rules, roster, balance, evaluation, shifts, undo)
        else:
            weighted = move_task(graph, rules, roster, cost, balance, evaluation, row, undo)
        excess_after, blocking_after = _overload(rules, roster, evaluation, step, one, two, target, best_cycle)
        rise += step.penalty_weight * weighted + excess_after - excess_before
        blocking += blocking_after - blocking_before
        if turn == rows - 1:
            is_allowed = totals[OVERSTAFFING] <= overstaffed
            if rules is not None and order is not None:
                changed, keeps_precedence = reinsert(graph, order, balance, size)
                for change in range(changed):
                    order.changes[change, SETUPS] = setups_at(graph, order, order.changes[change, STATION])
                more = _exchange_setups(
                    graph, rules, roster, cost, evaluation, order, step, target, best_cycle, changed
                )
                rise, blocking, is_allowed = rise + more[0], blocking + more[1], is_allowed and keeps_precedence
            if cost is not None:
                rise += total_cost(cost)
                is_allowed = blocking == 0 and totals[VIOLATION] == 0 and is_allowed
            if rules is not None and cost is None:
                is_allowed &= rise + step.cost_weight * (totals[COST] - spent) <= allowance
            elif is_allowed:
                is_allowed = accepts(balance.stream, rise, step.temperature)
            if is_allowed:
                commit(graph, balance, size)
                break
            if rules is not None and order is not None:
                restore(order, balance, size)
                more = _exchange_setups(
                    graph, rules, roster, cost, evaluation, order, step, target, best_cycle, changed
                )
                blocking += more[1]
    return blocking


@inner
def _exchange_setups(
    graph: Graph, rules: RuleArrays, roster: Roster | None, cost: SecondaryCost | None, evaluation: Evaluation,
    order: WorkOrder, step: CoolingStep, target: int, best_cycle: int, changed: int,
) -> tuple[float, int]:  # fmt: skip
    """Exchange the stations' setups with those that the order's changes hold. Return the rises of `_overload`."""
    rise, blocking = 0.0, 0
    for change in range(changed):
        station, setups = order.changes[change, STATION], order.changes[change, SETUPS]
        if setups != evaluation.setups[station]:
            before = _overload(rules, roster, evaluation, step, station, station, target, best_cycle)
            order.changes[change, SETUPS] = count_setups(graph, rules, roster, cost, evaluation, station, setups)
            after = _overload(rules, roster, evaluation, step, station, station, target, best_cycle)
            rise, blocking = rise + after[0] - before[0], blocking + after[1] - before[1]
    return rise, blocking


@inner
def _overload(
    rules: RuleArrays | None, roster: Roster | None, evaluation: Evaluation, step: CoolingStep,
    one: int, two: int, target: int, best_cycle: int,
) -> tuple[float, int]:  # fmt: skip
    """Return the cost of two stations' work, and how many of them reach the best cycle. They may be the same."""
    loads = evaluation.loads
    if rules is None:
        other = loads[two] if one != two else -1
        excess = max(loads[one] - target, 0) + max(other - target, 0)
        return float(excess), (loads[one] >= best_cycle) + (other >= best_cycle)
    cost, blocking = 0.0, 0
    for station in (one, two if two != one else NOWHERE):
        if station != NOWHERE:
            operators = operators_at(roster, station)
            cost += work_cost(evaluation, step, station, loads[station] * max(operators, 1), operators * target)
            blocking += loads[station] >= best_cycle
    return cost, blocking


@inner
def keep(
    roster: Roster | None,
    cost: SecondaryCost | None,
    order: WorkOrder | None,
    places: Ints,
    loads: Ints,
    best: Snapshot,
) -> int:
    """Copy the solution, and return its cycle."""
    for task in range(len(places)):
        best.places[task] = places[task]
    if order is not None:
        copy_order(order, best.order)
    if cost is not None:
        cost.least[0] = total_cost(cost)
    cycle = 0
    for station in range(len(loads)):
        cycle = max(cycle, loads[station])
        if roster is not None:
            best.sizes[station] = roster.sizes[station]
            for seat in range(roster.sizes[station]):
                best.members[station, seat] = roster.members[station, seat]
    return cycle


@inner
def count_from(loads: Ints, least: int) -> int:
    """Return how many loads are at least that."""
    count = 0
    for load in loads:
        count += load >= least
    return count
