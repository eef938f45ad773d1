"""Simulated annealing of tasks between benches and of the ends of loops, with every headcount's loops in its state.

The evaluator keeps the rules and the cost of the benches. The loads of the loops are kept here.
"""

from typing import NamedTuple

import numpy as np

from hybrid.engines.benches import settings
from hybrid.engines.core.compiler import inner, kernel_by_case
from hybrid.engines.core.problem_kernel import Graph, RuleArrays, opposite
from hybrid.engines.core.random_kernel import below, uniform
from hybrid.engines.local_search.annealing_kernel import Snapshot, keep
from hybrid.engines.local_search.energy_kernel import adapt_weights
from hybrid.engines.local_search.evaluation_kernel import COST, VIOLATION, Evaluation, move_task
from hybrid.engines.local_search.neighbourhood_kernel import (
    ORIGIN,
    TARGET,
    TASK,
    WorkingBalance,
    append_row,
    close_move,
    commit,
    propose,
)
from hybrid.engines.local_search.order_kernel import (
    STATION,
    WorkOrder,
    gather,
    propose_run,
    reinsert,
    restore,
    setups_of_loop,
)
from hybrid.engines.local_search.settings import WEIGHING_TRIES
from hybrid.engines.tidying.annealing_kernel import (
    NO_PLACE,
    MoveOdds,
    Scratch,
    draw_returning,
    draw_target,
    enqueue,
    take_along,
)
from hybrid.engines.tidying.settings import LARGEST_MOVE
from hybrid.problem.places import Floats, Ints

NOW, TRIAL = range(2)  # the first axis of the figures; both are the same between two moves
LARGEST, ROOT_MEAN_SQUARE, LOADS = range(3)  # their columns. Each operator has a load, and further on their setups
OVER_TAKT = 1e6  # in the score by which a floor is kept
_ANY_LOAD = 2**62


class Loops(NamedTuple):
    """Times are in the problem's ticks."""

    headcounts: Ints
    takt_times: Floats
    steps: Floats  # from bench to bench
    machine_tasks: Ints
    machines: Floats  # by machine: its unattended time, and how many there are
    cuts: Ints  # by headcount, and a last row for the cuts from before a move
    operator_of: Ints  # by headcount and bench
    figures: Floats  # by NOW or TRIAL, and by headcount
    is_changed: Ints  # by headcount


class FloorStep(NamedTuple):
    tries: int
    temperature: float
    blend: float
    penalty_weight: float
    cost_weight: float
    cap: float  # among floors whose score is within this, the cost decides


class Best(NamedTuple):
    rank: Floats  # the score or the cap, the cost, and the score
    tasks: Snapshot
    cuts: Ints


@kernel_by_case
def anneal_floor(
    graph: Graph, rules: RuleArrays | None, balance: WorkingBalance, evaluation: Evaluation, order: WorkOrder | None,
    loops: Loops, scratch: Scratch, odds: MoveOdds, step: FloorStep, best: Best,
) -> float:  # fmt: skip
    """Try the step's moves, and return the score that they end with. The first tries only count the loops."""
    totals, count = evaluation.totals, len(loops.headcounts)
    energy = last_score = 0.0
    for turn in range(-count, step.tries):
        spent, size, shifted = totals[COST], 0, turn + count
        if turn >= 0 and below(balance.stream, 64) < settings.CUT_DRAWS:
            shifted = below(balance.stream, count)
            _shift_cuts(graph, balance, loops, shifted)
        elif turn >= 0:
            size = _propose(graph, rules, balance, evaluation, order, scratch, odds)
            if size == 0 or _empties_a_bench(balance, size):
                continue
        if rules is not None and turn % WEIGHING_TRIES == 0:
            adapt_weights(rules, evaluation, below(balance.stream, graph.stations), _ANY_LOAD, 1.0)
        is_accepted = False
        for undo in range(2):
            weighted = 0.0
            for row in range(size):
                weighted += move_task(
                    graph, rules, None, None, balance, evaluation, size - 1 - row if undo else row, undo == 1
                )
            if undo:
                break
            if size == 0:
                _count_loops(graph, evaluation, order, loops, shifted)
            keeps_precedence = size == 0 or _count_move(graph, balance, order, loops, size)
            new_energy, score = _judge(balance, evaluation, loops, step)
            rise = new_energy - energy + step.penalty_weight * weighted + step.cost_weight * (totals[COST] - spent)
            if turn < 0 or (
                keeps_precedence and (rise <= 0 or rise < -step.temperature * np.log(uniform(balance.stream)))
            ):
                commit(graph, balance, size)
                energy, last_score, is_accepted = new_energy, score, True
                _keep(balance, evaluation, order, loops, step, best, score if turn >= -1 else np.inf)
                break
            if order is not None:
                restore(order, balance, size)
        _settle(loops, is_accepted, shifted if size == 0 else -1)
    return last_score


@inner
def _propose(
    graph: Graph, rules: RuleArrays | None, balance: WorkingBalance, evaluation: Evaluation, order: WorkOrder | None,
    scratch: Scratch, odds: MoveOdds,
) -> int:  # fmt: skip
    task, draw = below(balance.stream, len(balance.places)), below(balance.stream, 64)
    if order is not None and draw < settings.RUN_DRAWS:
        return propose_run(graph, order, balance, task, draw % 2 == 0)
    if rules is not None and evaluation.tally.active and draw >= 64 - settings.CLUSTER_DRAWS:
        size, origin = 0, balance.places[task]
        place = draw_target(graph, rules, balance, evaluation, odds, task)
        for _ in range(1 + draw % 2):  # a second cluster comes back
            if place in (NO_PLACE, balance.places[task]) or scratch.is_moving[task] or size >= LARGEST_MOVE:
                break
            queued = enqueue(scratch, size, task)
            while size < queued:
                size = append_row(balance, size, scratch.tasks[size], place)
                if queued < LARGEST_MOVE:
                    queued = take_along(graph, rules, balance, evaluation, scratch, 0, size - 1, queued)
            task, place = draw_returning(graph, balance, place, origin)
        for row in range(size):
            scratch.is_moving[balance.move[row, TASK]] = 0
        return close_move(graph, balance, size)
    return propose(graph, rules, balance, task)


@inner
def _empties_a_bench(balance: WorkingBalance, size: int) -> bool:
    for row in range(size):
        bench = balance.move[row, ORIGIN]
        left = balance.sizes[bench]
        for other in range(size if left <= size else 0):
            left += (balance.move[other, TARGET] == bench) - (balance.move[other, ORIGIN] == bench)
        if left == 0:
            return True
    return False


@inner
def _shift_cuts(graph: Graph, balance: WorkingBalance, loops: Loops, k: int) -> None:
    """Shift one cut by a bench, or a few in a row, and at times the one across the aisle too. Cuts push each other."""
    cuts, last = loops.cuts[k], 2 * loops.headcounts[k] - 1
    for index in range(last + 1):
        loops.cuts[-1, index] = cuts[index]
    index = 1 + below(balance.stream, last - 1)
    for _ in range(1 + below(balance.stream, 2) if last > 1 else 0):
        way = 2 * below(balance.stream, 2) - 1
        cut = min(max(cuts[index] + way, 0), graph.stations)
        other = index
        while 0 < other < last and (other == index or (cuts[other] - cut) * way < 0):
            cuts[other] = cut
            other += way
        index = last - index if below(balance.stream, 2) else min(max(index + way, 1), last - 1)


@inner
def _count_loops(graph: Graph, evaluation: Evaluation, order: WorkOrder | None, loops: Loops, k: int) -> None:
    """Work out the trial loads of one headcount from its cuts."""
    operators, figures = loops.headcounts[k], loops.figures[TRIAL, k]
    loops.is_changed[k] = 1
    for station in range(operators):
        load, first, last = 0.0, -1, -1
        for place in range(station, 2 * operators - 1 - station, max(opposite(station, operators) - station, 1)):
            for bench in range(loops.cuts[k, place], loops.cuts[k, place + 1]):
                load += evaluation.loads[bench] + (loops.steps[last, bench] if last >= 0 else 0.0)
                first, last = bench if first < 0 else first, bench
        figures[LOADS + station] = load + (loops.steps[last, first] if first >= 0 else 0.0)
        if order is not None:
            figures[LOADS + operators + station] = 0
            _count_setups(order, loops, k, station)


@inner
def _count_setups(order: WorkOrder, loops: Loops, k: int, station: int) -> None:
    operators, figures, cuts = loops.headcounts[k], loops.figures[TRIAL, k], loops.cuts[k]
    back = opposite(station, operators)
    on_front = gather(order, cuts[station], cuts[station + 1] - 1, 0)
    setups = setups_of_loop(order, on_front, gather(order, cuts[max(back, station + 1)], cuts[back + 1] - 1, on_front))
    figures[LOADS + station] += setups - figures[LOADS + operators + station]
    figures[LOADS + operators + station] = setups


@inner
def _count_move(graph: Graph, balance: WorkingBalance, order: WorkOrder | None, loops: Loops, size: int) -> bool:
    """Count the move in the trial loads. Return whether the order of the tasks keeps precedence."""
    for row in range(size):
        time = graph.times[balance.move[row, TASK]]
        for k in range(len(loops.headcounts)):
            one, two = loops.operator_of[k, balance.move[row, ORIGIN]], loops.operator_of[k, balance.move[row, TARGET]]
            if one != two:
                loops.figures[TRIAL, k, LOADS + one] -= time
                loops.figures[TRIAL, k, LOADS + two] += time
                loops.is_changed[k] = 1
    if order is None:
        return True
    changed, keeps_precedence = reinsert(graph, order, balance, size)
    for k in range(len(loops.headcounts)):
        loops.is_changed[k] = 1
        for change in range(changed):
            station, is_new = loops.operator_of[k, order.changes[change, STATION]], True
            for earlier in range(change):
                is_new &= loops.operator_of[k, order.changes[earlier, STATION]] != station
            if is_new:
                _count_setups(order, loops, k, station)
    return keeps_precedence


@inner
def _judge(balance: WorkingBalance, evaluation: Evaluation, loops: Loops, step: FloorStep) -> tuple[float, float]:
    """Return the energy of the trial, and its score: the labour, with any cycle above its takt time as a penalty."""
    need = energy = score = 0.0
    for machine in range(len(loops.machine_tasks)):
        manual = evaluation.loads[balance.places[loops.machine_tasks[machine]]]
        need = max(need, (manual + loops.machines[machine, 0]) / loops.machines[machine, 1])
    for k in range(len(loops.headcounts)):
        operators = loops.headcounts[k]
        if loops.is_changed[k]:
            largest = squares = 0.0
            for column in range(LOADS, LOADS + operators):
                largest = max(largest, loops.figures[TRIAL, k, column])
                squares += loops.figures[TRIAL, k, column] ** 2
            loops.figures[TRIAL, k, LARGEST] = largest
            loops.figures[TRIAL, k, ROOT_MEAN_SQUARE] = np.sqrt(squares / operators)
        cycle, mean = max(loops.figures[TRIAL, k, LARGEST], need), max(loops.figures[TRIAL, k, ROOT_MEAN_SQUARE], need)
        excess = max(cycle - loops.takt_times[k], 0.0)
        energy += operators * (step.blend * cycle + (1 - step.blend) * mean + settings.OVER_TAKT * excess)
        score += operators * cycle + OVER_TAKT * excess
    return energy / len(loops.headcounts), score / len(loops.headcounts)


@inner
def _settle(loops: Loops, is_accepted: bool, shifted: int) -> None:
    """Make the trial the present state, or give it up. `shifted` is the headcount whose cuts have changed, or -1."""
    source, target = (TRIAL, NOW) if is_accepted else (NOW, TRIAL)
    for k in range(len(loops.headcounts)):
        if loops.is_changed[k]:
            loops.is_changed[k] = 0
            for column in range(loops.figures.shape[2]):
                loops.figures[target, k, column] = loops.figures[source, k, column]
    operators = loops.headcounts[shifted]
    for place in range(2 * operators - 1 if shifted >= 0 else 0):
        if not is_accepted:
            loops.cuts[shifted, place] = loops.cuts[-1, place]
        for bench in range(loops.cuts[shifted, place], loops.cuts[shifted, place + 1] if is_accepted else 0):
            loops.operator_of[shifted, bench] = min(place, opposite(place, operators))


@inner
def _keep(
    balance: WorkingBalance, evaluation: Evaluation, order: WorkOrder | None, loops: Loops, step: FloorStep, best: Best,
    score: float,
) -> None:  # fmt: skip
    """Copy the floor if it is valid, and better than the one that was kept."""
    rank = (max(score, step.cap), float(evaluation.totals[COST]), score)
    if evaluation.totals[VIOLATION] or score == np.inf or rank >= (best.rank[0], best.rank[1], best.rank[2]):
        return
    best.rank[0], best.rank[1], best.rank[2] = rank
    keep(None, None, order, balance.places, evaluation.loads, best.tasks)
    for k in range(len(best.cuts)):
        for index in range(best.cuts.shape[1]):
            best.cuts[k, index] = loops.cuts[k, index]
