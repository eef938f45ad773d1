"""The mean load of a team, with a weight on each operator's time.

Under any weights, each task costs at least its lowest weighted time, and each operator has one cycle to give. The
weights that prove most are the duals of the LP in which tasks may be split. Subgradient steps come near them.
"""

import numpy as np

from hybrid.engines.bounds import settings
from hybrid.engines.core.bound import Bound
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.forms import CANNOT
from hybrid.problem.problem import Problem


def raise_weighted_bound(incumbent: Incumbent) -> Steps:
    """Search the weights, and prove their bound. They stay with the incumbent, to guide the beam."""
    problem = incumbent.problem
    operators = len(problem.operator_times)
    if operators == 1 or not problem.total:
        return
    times = np.where(problem.operator_times == CANNOT, np.inf, problem.operator_times)
    every_task = np.arange(problem.size)
    best = weights = np.ones(operators)
    most = 0.0
    rounds_a_step = 1 + settings.WEIGHT_CELLS_A_STEP // times.size
    for number, stride in enumerate(np.geomspace(*settings.WEIGHT_STRIDES, settings.WEIGHT_ROUNDS), 1):
        owners = np.argmin(weights[:, None] * times, axis=0)
        work = np.bincount(owners, times[owners, every_task], operators)
        is_at_work = np.argsort(np.argsort(-weights)) < problem.usable_operators
        cycle = weights @ work / weights[is_at_work].sum()
        if cycle > most:
            best, most = weights, cycle
        weights = weights * np.exp(stride * np.clip(work / cycle - is_at_work, -1, 1))
        if number % rounds_a_step == 0:
            yield settings.SECONDS_A_WEIGHT_CELL * rounds_a_step * times.size
    incumbent.carryover.operator_weights = best
    whole = np.ceil(best / best.max() * settings.WEIGHT_SCALE).astype(int).tolist()
    incumbent.prove(_weighted_mean_load(problem, whole), "mean_load")
    yield settings.SECONDS_A_WEIGHT_CELL * (settings.WEIGHT_ROUNDS % rounds_a_step) * times.size


def _weighted_mean_load(problem: Problem, weights: list[int]) -> Bound:
    work = sum(
        min(weight * time for weight, time in zip(weights, times, strict=True) if time != CANNOT)
        for times in problem.operator_times.T.tolist()
    )
    cycle = -(-work // sum(sorted(weights)[-problem.usable_operators :]))
    return Bound(problem.next_load(cycle), "mean_load", weights=tuple(weights))
