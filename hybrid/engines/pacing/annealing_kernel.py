"""Annealing of a plan. The surrogate judges each move, or else picks those that are worth a simulation."""

from typing import NamedTuple

from hybrid.engines.core.compiler import inner, kernel, kernel_by_case
from hybrid.engines.core.problem_kernel import Graph, RuleArrays, station_of
from hybrid.engines.core.random_kernel import Stream, accepts, below
from hybrid.engines.local_search.cost_kernel import SecondaryCost
from hybrid.engines.local_search.evaluation_kernel import VIOLATION, Evaluation, carry_out
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, TASK, WorkingBalance, commit, propose
from hybrid.engines.local_search.roster_kernel import Roster
from hybrid.engines.pacing.plan_kernel import WorkingPlan
from hybrid.engines.pacing.replications_kernel import Replications, simulated_pace
from hybrid.engines.pacing.settings import NEAR_SWAP_ODDS, NEAR_SWAP_REACH
from hybrid.engines.pacing.surrogate_kernel import Surrogate, refresh_place, refresh_unit, surrogate_pace
from hybrid.problem.vectors import Floats, Ints

ON_SURROGATE, SIMULATED = PACES = range(2)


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
