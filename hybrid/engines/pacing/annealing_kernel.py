"""Annealing of a plan. The surrogate judges each move, or else picks those that are worth a simulation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hybrid.data.line import efficiencies, variation_of
from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import Graph, RuleArrays, station_of
from hybrid.engines.core.random_kernel import Stream, accepts, below
from hybrid.engines.local_search.evaluation_kernel import VIOLATION, Evaluation, apply_move, undo_move
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, TASK, WorkingBalance, commit, propose
from hybrid.engines.pacing.plan_kernel import WorkingPlan, legs_in_use
from hybrid.engines.pacing.replications_kernel import Replications, simulated_pace
from hybrid.engines.pacing.settings import NEAR_SWAP_ODDS, NEAR_SWAP_REACH
from hybrid.engines.pacing.surrogate_kernel import Surrogate, refresh_place, refresh_unit, surrogate_pace
from hybrid.problem.forms import CANNOT
from hybrid.problem.problem import Problem
from hybrid.problem.solution import ANYBODY, Crew
from hybrid.problem.vectors import Floats, Ints, ints, zeros

ON_SURROGATE, SIMULATED = PACES = range(2)


class TaskTimes(NamedTuple):
    """What tasks take, at the stations as they are staffed."""

    means: Floats  # by task and model, in the plan's unit, for the fastest operator
    variations: Floats  # by task
    crews: Ints  # by station: its row of `ticks`
    ticks: Ints  # by crew and task: the weighted time of the crew's slowest at it, or CANNOT
    walk: int  # in ticks
    work: Ints  # by station: the ticks of its tasks, kept up to date


def task_times_of(problem: Problem, crews: Sequence[Crew], unit: float) -> TaskTimes:
    """A crew counts with its slowest at each task, which may overstate a load but never understates it."""
    line = problem.line
    tasks = {task.id: task for task in line.tasks}
    rows = {crew: row for row, crew in enumerate(dict.fromkeys(crews or [(ANYBODY,)]))}
    ticks = np.full((len(rows), problem.size), CANNOT, dtype=np.int64)
    for crew, row in rows.items():
        if crew:
            own = problem.operator_times[list(crew)]
            ticks[row] = np.where((own == CANNOT).any(axis=0), CANNOT, own.max(axis=0))
    fastest = np.array([max(efficiencies(line, tasks[id_])) for id_ in problem.ids], float)
    return TaskTimes(
        means=problem.model_times() * float(problem.scale.tick) / (unit * fastest[:, None]),
        variations=np.array([variation_of(line, tasks[id_]) for id_ in problem.ids], float),
        crews=ints([rows[crew] for crew in crews]) if crews else zeros(problem.stations),
        ticks=ticks,
        walk=problem.rules.walk,
        work=zeros(problem.stations),
    )


class Judge(NamedTuple):
    surrogate: Surrogate
    runs: Replications
    rounds: int  # of each simulation; with none, the surrogate decides alone
    tolerance: float  # a move that the surrogate finds worse by more than this is not simulated
    temperature: float
    paces: Floats  # those of the plan as it is, by PACES


@kernel
def anneal_balance(
    graph: Graph, rules: RuleArrays, times: TaskTimes, balance: WorkingBalance, evaluation: Evaluation,
    plan: WorkingPlan, judge: Judge, longest_load: int, tries: int, simulations: int,
) -> tuple[int, int]:  # fmt: skip
    """Try moves of tasks, until either count is used up. Returns how many were judged, and how many simulated."""
    judged = simulated = 0
    for _ in range(tries):
        size = propose(graph, rules, balance, below(balance.stream, len(balance.places)))
        if size == 0 or not _may_fit(graph, times, balance, plan, size, longest_load):
            continue
        apply_move(graph, rules, balance, evaluation, size)
        if evaluation.totals[VIOLATION] == 0:
            _move_work(graph, times, balance, plan, size, 1)
            if _walks_fit(graph, times, balance, plan, size, longest_load):
                _refresh(balance, plan, judge.surrogate, size)
                accepted, was_simulated = _decide(plan, judge, balance.stream)
                judged += 1
                simulated += was_simulated
                if accepted:
                    commit(graph, balance, size)
                    size = 0
                else:
                    _move_work(graph, times, balance, plan, size, -1)
                    _refresh(balance, plan, judge.surrogate, size)
            else:
                _move_work(graph, times, balance, plan, size, -1)
        undo_move(graph, rules, balance, evaluation, size)
        if simulated >= simulations:
            break
    return judged, simulated


@kernel
def anneal_launch(plan: WorkingPlan, judge: Judge, stream: Stream, tries: int, simulations: int) -> tuple[int, int]:
    """The same for swaps of two units in the order."""
    units = len(plan.order)
    judged = simulated = 0
    for _ in range(tries):
        one = below(stream, units)
        reach = NEAR_SWAP_REACH if below(stream, NEAR_SWAP_ODDS) else units
        two = (one + 1 + below(stream, reach)) % units
        if plan.order[one] == plan.order[two]:
            continue
        _swap(plan, judge.surrogate, one, two)
        accepted, was_simulated = _decide(plan, judge, stream)
        judged += 1
        simulated += was_simulated
        if not accepted:
            _swap(plan, judge.surrogate, one, two)
        if simulated >= simulations:
            break
    return judged, simulated


@inner
def _decide(plan: WorkingPlan, judge: Judge, stream: Stream) -> tuple[bool, bool]:
    """Whether the change is accepted, and whether it was simulated."""
    on_surrogate = surrogate_pace(plan, judge.surrogate)
    rise = on_surrogate - judge.paces[ON_SURROGATE]
    simulated = 0.0
    if judge.rounds:
        if rise > judge.tolerance:
            return False, False
        simulated = simulated_pace(plan, judge.runs, judge.rounds)
        rise = simulated - judge.paces[SIMULATED]
    accepted = accepts(stream, rise, judge.temperature)
    if accepted:
        judge.paces[ON_SURROGATE] = on_surrogate
        judge.paces[SIMULATED] = simulated
    return accepted, judge.rounds > 0


@inner
def _swap(plan: WorkingPlan, surrogate: Surrogate, one: int, two: int) -> None:
    plan.order[one], plan.order[two] = plan.order[two], plan.order[one]
    refresh_unit(plan, surrogate, one)
    refresh_unit(plan, surrogate, two)


@inner
def _may_fit(graph: Graph, times: TaskTimes, balance: WorkingBalance, plan: WorkingPlan, size: int, most: int) -> bool:
    """Whether each crew can do the tasks that it would get, within the longest load. Walking is left out."""
    move = balance.move
    for row in range(size):
        station = station_of(move[row, TARGET], graph.stations)
        ticks = times.ticks[times.crews[station]]
        work = times.work[station]
        for other in range(size):
            if station_of(move[other, TARGET], graph.stations) == station:
                work += ticks[move[other, TASK]]
            if station_of(move[other, ORIGIN], graph.stations) == station:
                work -= ticks[move[other, TASK]]
        if ticks[move[row, TASK]] == CANNOT or -(-work // plan.operators[station]) > most:
            return False
    return True


@inner
def _walks_fit(
    graph: Graph, times: TaskTimes, balance: WorkingBalance, plan: WorkingPlan, size: int, most: int
) -> bool:
    for row in range(size if times.walk else 0):
        station = station_of(balance.move[row, TARGET], graph.stations)
        if legs_in_use(plan, station) == 2 and -(-(times.work[station] + times.walk) // plan.operators[station]) > most:
            return False
    return True


@kernel
def _move_work(
    graph: Graph, times: TaskTimes, balance: WorkingBalance, plan: WorkingPlan, size: int, sign: int
) -> None:
    """Move the tasks' times with them, or with a sign of -1 back."""
    for row in range(size):
        add_task(graph, times, plan, balance.move[row, TASK], balance.move[row, ORIGIN], -sign)
        add_task(graph, times, plan, balance.move[row, TASK], balance.move[row, TARGET], sign)


@inner
def add_task(graph: Graph, times: TaskTimes, plan: WorkingPlan, task: int, place: int, sign: int) -> None:
    station = station_of(place, graph.stations)
    ticks = times.ticks[times.crews[station], task]
    slowness = ticks / graph.times[task] if graph.times[task] else 1.0
    times.work[station] += sign * ticks
    plan.counts[place] += sign
    for model in range(plan.means.shape[1]):
        mean = slowness * times.means[task, model]
        plan.means[place, model] += sign * mean
        plan.variances[place, model] += sign * (mean * times.variations[task]) ** 2


@kernel
def add_all_tasks(graph: Graph, times: TaskTimes, plan: WorkingPlan, places: Ints) -> None:
    """Put the tasks at these places, and no others."""
    times.work[:] = 0
    plan.counts[:] = 0
    plan.means[:] = 0
    plan.variances[:] = 0
    for task in range(len(places)):
        add_task(graph, times, plan, task, places[task], 1)


@inner
def _refresh(balance: WorkingBalance, plan: WorkingPlan, surrogate: Surrogate, size: int) -> None:
    """Refresh each place of the move once."""
    for cell in range(2 * size):
        place = balance.move[cell // 2, ORIGIN + cell % 2]
        is_new = True
        for earlier in range(cell):
            is_new &= balance.move[earlier // 2, ORIGIN + earlier % 2] != place
        if is_new:
            refresh_place(plan, surrogate, place)
