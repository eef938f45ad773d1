"""Annealing of a plan. The surrogate judges each move, or picks those worth many short simulations side by side.

A place's time is its mean plus its standard deviation times a number from a pool. That number stays with the place
when tasks move, so two plans differ by little noise. These runs only compare plans; no pace of theirs is stated.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.core.compiler import inner, kernel, kernel_by_case
from hybrid.engines.core.problem_kernel import Graph, RuleArrays, station_of
from hybrid.engines.core.random_kernel import Stream, accepts, below
from hybrid.engines.local_search.cost_kernel import SecondaryCost
from hybrid.engines.local_search.evaluation_kernel import VIOLATION, Evaluation, carry_out
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, TASK, WorkingBalance, commit, propose
from hybrid.engines.local_search.roster_kernel import Roster
from hybrid.engines.pacing.plan_kernel import (
    IN_STEP,
    Surrogate,
    WorkingPlan,
    legs_in_use,
    refresh_place,
    refresh_unit,
    surrogate_pace,
    walking_of,
)
from hybrid.engines.pacing.settings import NEAR_SWAP_ODDS, NEAR_SWAP_REACH, POOL_ROWS, RUNS
from hybrid.problem.places import Floats, Ints, zeros

Singles = NDArray[np.float32]
PLACE, STATION, SEATS, LAG, UNIT, SEAT, FIRST_SEAT = ROUTE_COLUMNS = range(7)
ON_SURROGATE, SIMULATED = PACES = range(2)


class Replications(NamedTuple):
    """A stop is a place that has tasks. The last index of each array of times is the run."""

    pool: Singles  # by row: numbers with a mean of 0 and a variance of 1
    starts: Ints  # by place: its first row of the pool
    route: Ints  # by stop: the ROUTE_COLUMNS; the unit and the seat are those of the round at hand
    means: Singles  # by stop and model
    deviations: Singles
    walks: Singles  # by stop
    free: Singles  # by operator: when they finished their last unit
    finished: Singles  # by stop: when its unit of this round was finished
    left: Singles  # by round and stop; the rounds form a ring whose length is a power of 2


def noise_pool(variation: float, rng: np.random.Generator) -> Singles:
    """Return standardised gamma times of this variation. Each row has one from each stratum, so that its mean is 0."""
    shape = max(variation, 0.01) ** -2
    strata = np.sort(rng.standard_gamma(shape, RUNS * POOL_ROWS)).reshape(RUNS, POOL_ROWS)
    pool = rng.permuted(rng.permuted(strata, axis=1).T, axis=1)
    pool -= pool.mean(axis=1, keepdims=True)
    return np.ascontiguousarray(pool / pool.std(), np.float32)


def replications_for(plan: WorkingPlan, pool: Singles) -> Replications:
    rows, models = plan.means.shape
    ring = 1 << int(plan.operators.max() + max(plan.buffer, 0) // 2 + 1).bit_length()
    return Replications(
        pool=pool,
        starts=zeros(rows),
        route=zeros(rows, len(ROUTE_COLUMNS)),
        means=np.zeros((rows, models), np.float32),
        deviations=np.zeros((rows, models), np.float32),
        walks=np.zeros(rows, np.float32),
        free=np.zeros((rows * int(plan.operators.max()), RUNS), np.float32),
        finished=np.zeros((rows, RUNS), np.float32),
        left=np.zeros((ring, rows, RUNS), np.float32),
    )


@kernel
def simulated_pace(plan: WorkingPlan, runs: Replications, rounds: int) -> float:
    """Return the mean time that all places take for that many rounds, divided by the rounds."""
    stops = _lay_route(plan, runs)
    runs.left[:] = 0
    runs.free[:] = 0
    for now in range(rounds):
        if plan.buffer == IN_STEP:
            _move_in_step(plan, runs, stops, now)
        else:
            _flow_freely(plan, runs, stops, now)
    last = runs.left[(rounds - 1) & (len(runs.left) - 1)]
    total = 0.0
    for run in range(RUNS):
        end = 0.0
        for stop in range(stops):
            end = max(end, last[stop, run])
        total += end
    return total / (RUNS * rounds)


@inner
def _lay_route(plan: WorkingPlan, runs: Replications) -> int:
    stops = seats_so_far = 0
    most_seats = len(runs.free) // len(plan.counts)
    for place in range(len(plan.counts)):
        if plan.counts[place] == 0:
            continue
        station = station_of(place, len(plan.operators))
        seats_so_far += plan.operators[station]
        row = runs.route[stops]
        row[PLACE] = place
        row[STATION] = station
        row[SEATS] = plan.operators[station]
        row[LAG] = seats_so_far + stops * max(plan.buffer, 0) // 2
        row[UNIT] = -row[LAG] % len(plan.order)
        row[SEAT] = 0
        row[FIRST_SEAT] = station * most_seats
        runs.walks[stops] = walking_of(plan, station) / legs_in_use(plan, station)
        for model in range(plan.means.shape[1]):
            runs.means[stops, model] = plan.means[place, model]
            runs.deviations[stops, model] = np.sqrt(max(plan.variances[place, model], 0.0))
        stops += 1
    return stops


@inner
def _next_unit(plan: WorkingPlan, runs: Replications, stop: int, now: int) -> tuple[float, float, Singles, Singles]:
    """Return the mean and deviation of the stop's work in this round, its random numbers, and its operator's times."""
    row = runs.route[stop]
    model = plan.order[row[UNIT]]
    row[UNIT] = row[UNIT] + 1 if row[UNIT] + 1 < len(plan.order) else 0
    row[SEAT] = row[SEAT] + 1 if row[SEAT] + 1 < row[SEATS] else 0
    numbers = runs.pool[(runs.starts[row[PLACE]] + now) & (POOL_ROWS - 1)]
    return runs.means[stop, model], runs.deviations[stop, model], numbers, runs.free[row[FIRST_SEAT] + row[SEAT]]


@inner
def _flow_freely(plan: WorkingPlan, runs: Replications, stops: int, now: int) -> None:
    route, left = runs.route, runs.left
    ring = len(left) - 1
    for stop in range(stops):
        mean, deviation, numbers, free = _next_unit(plan, runs, stop, now)
        walk = runs.walks[stop]
        seat = left[(now - route[stop, SEATS]) & ring, stop]
        supply = left[(now - route[stop, LAG] + route[stop - 1, LAG]) & ring, stop - 1] if stop else seat
        finished = runs.finished[stop]
        for run in range(len(free)):
            start = _later(_later(seat[run], supply[run]), free[run] + walk)
            finished[run] = free[run] = start + mean + deviation * numbers[run]
    for stop in range(stops - 1, -1, -1):
        before = room = left[(now - 1) & ring, stop]
        if stop < stops - 1:
            rounds_back = route[stop + 1, SEATS] + plan.buffer - route[stop + 1, LAG] + route[stop, LAG]
            room = left[(now - rounds_back) & ring, stop + 1]
        finished, leaving = runs.finished[stop], left[now & ring, stop]
        for run in range(len(leaving)):
            leaving[run] = _later(_later(before[run], room[run]), finished[run])


@inner
def _move_in_step(plan: WorkingPlan, runs: Replications, stops: int, now: int) -> None:
    """Run one round in step. Its end is kept as the time at which the first stop's unit left."""
    ring = len(runs.left) - 1
    end, last_end = runs.left[now & ring, 0], runs.left[(now - 1) & ring, 0]
    for run in range(len(end)):
        end[run] = last_end[run]
    for stop in range(stops):
        mean, deviation, numbers, free = _next_unit(plan, runs, stop, now)
        walk = runs.walks[stop]
        begun = runs.left[(now - runs.route[stop, SEATS]) & ring, 0]
        for run in range(len(free)):
            free[run] = _later(free[run], begun[run]) + walk + mean + deviation * numbers[run]
            end[run] = _later(end[run], free[run])


@inner
def _later(one: float, two: float) -> float:
    return one if one > two else two  # unlike max, this is vectorised


class TaskTimes(NamedTuple):
    means: Floats  # by task and model, in the plan's unit, for the fastest operator
    variations: Floats  # by task


class Judge(NamedTuple):
    surrogate: Surrogate
    runs: Replications
    rounds: int  # of each simulation; with none, the surrogate decides alone
    tolerance: float  # a move that the surrogate finds worse by more than this is not simulated
    temperature: float
    paces: Floats  # those of the plan as it is, by PACES


@kernel_by_case
def anneal_balance(
    graph: Graph, rules: RuleArrays | None, roster: Roster | None, cost: SecondaryCost | None, balance: WorkingBalance,
    evaluation: Evaluation, times: TaskTimes, plan: WorkingPlan, judge: Judge, longest_load: int, tries: int,
    simulations: int,
) -> tuple[int, int]:  # fmt: skip
    """Try moves of tasks, until either count is used up. Return how many were judged, and how many simulated."""
    judged = simulated = 0
    for _ in range(tries):
        size = propose(graph, rules, balance, below(balance.stream, len(balance.places)))
        is_hopeful = size > 0
        for undo in (False, True):  # one loop does both, to keep the compile short
            carry_out(graph, rules, roster, cost, balance, evaluation, size, undo)
            for row in range(0 if undo else size):
                load = evaluation.loads[station_of(balance.move[row, TARGET], graph.stations)]
                is_hopeful &= load <= longest_load and evaluation.totals[VIOLATION] == 0
            if is_hopeful:
                _move_work(graph, roster, times, balance, plan, judge.surrogate, size, -1 if undo else 1)
            if is_hopeful and not undo:
                accepted, was_simulated = _decide(plan, judge, balance.stream)
                judged += 1
                simulated += was_simulated
                if accepted:
                    commit(graph, balance, size)
                    break
        if simulated >= simulations:
            break
    return judged, simulated


@kernel
def anneal_launch(plan: WorkingPlan, judge: Judge, stream: Stream, tries: int, simulations: int) -> tuple[int, int]:
    """Do the same for swaps of two units in the order."""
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
    """Return whether the change is accepted, and whether it was simulated."""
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
def _move_work(
    graph: Graph, roster: Roster | None, times: TaskTimes, balance: WorkingBalance, plan: WorkingPlan,
    surrogate: Surrogate, size: int, sign: int,
) -> None:  # fmt: skip
    """Move the tasks' times with them, or with a sign of -1 back. Then refresh each place of the move once."""
    for cell in range(2 * size):
        task, place = balance.move[cell // 2, TASK], balance.move[cell // 2, ORIGIN + cell % 2]
        _add_task(graph, roster, times, plan, task, place, sign if cell % 2 else -sign)
        is_last = True
        for later in range(cell + 1, 2 * size):
            is_last &= balance.move[later // 2, ORIGIN + later % 2] != place
        if is_last:
            refresh_place(plan, surrogate, place)


@inner
def _add_task(
    graph: Graph, roster: Roster | None, times: TaskTimes, plan: WorkingPlan, task: int, place: int, sign: int
) -> None:
    """Add the task's times to the place, at the speed of whoever there is slowest at it."""
    slowness = 1.0
    if roster is not None:
        station = station_of(place, graph.stations)
        for operator in roster.members[station, : roster.sizes[station]]:
            slowness = max(slowness, roster.tables.times[operator, task] / max(graph.times[task], 1))
    plan.counts[place] += sign
    for model in range(plan.means.shape[1]):
        mean = slowness * times.means[task, model]
        plan.means[place, model] += sign * mean
        plan.variances[place, model] += sign * (mean * times.variations[task]) ** 2


@kernel_by_case
def add_all_tasks(graph: Graph, roster: Roster | None, times: TaskTimes, plan: WorkingPlan, places: Ints) -> None:
    for task in range(len(places)):
        _add_task(graph, roster, times, plan, task, places[task], 1)
