"""The secondary cost, which ranks the balances that keep within a cycle. The evaluator keeps it up to date."""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner
from hybrid.engines.local_search import settings
from hybrid.problem.judging import loads_of
from hybrid.problem.places import Floats, Ints, Solution, ints
from hybrid.problem.problem import Problem

IDLE, VARIANCE, SETUP_TIME = TERMS = range(3)
_LEAST_GAIN = 1e-9  # as a part of the cost; a smaller one may be a rounding error


class SecondaryCost(NamedTuple):
    """The sum over the operators of their squared IDLE time, and of the VARIANCE of their load between the models.

    The SETUP_TIME has such a weight that it never pays to fill idle time with setups.
    """

    cycle: int
    setup_weight: float
    operators: Ints  # by station
    task_deviations: Floats  # by task and model: from the weighted time, times the root of the model's weight
    station_deviations: Floats  # by station and model: the sum of those
    of_stations: Floats  # by station and term
    totals: Floats  # by term
    limits: Floats  # by term: a balance with a higher total is not kept
    least: Floats  # one number: the cost of the balance that was last kept


def smoothness_cost(problem: Problem, solution: Solution, holds_evenness: bool) -> SecondaryCost:
    """Return the cost of stations without tasks. It may hold the smoothness index to that of the solution."""
    loads = loads_of(problem, solution)
    operators = ints([len(crew) for crew in solution.crews] or [1] * problem.stations)
    weights = settings.MODEL_WEIGHT * np.array(list(problem.line.shares.values()), dtype=float)
    of_stations = np.outer(operators, [float(loads.max()) ** 2, 0, 0]).astype(float)
    most_idle = operators @ np.square(loads.max() - loads, dtype=float) if holds_evenness else np.inf
    return SecondaryCost(
        cycle=int(loads.max()),
        setup_weight=2.0 * loads.max(),
        operators=operators,
        task_deviations=(problem.model_times() - problem.time_array[:, None]) * np.sqrt(weights),
        station_deviations=np.zeros((problem.stations, len(weights))),
        of_stations=of_stations,
        totals=of_stations.sum(axis=0),
        limits=np.array([most_idle, np.inf]),
        least=np.array([np.inf]),
    )


@inner
def count_cost(cost: SecondaryCost, task: int, station: int, load: int, change: int) -> None:
    """Count the task at the station, or with a change of -1 take it off. The load is the station's new one."""
    operators = cost.operators[station]
    squares = 0.0
    for model in range(cost.task_deviations.shape[1]):
        cost.station_deviations[station, model] += change * cost.task_deviations[task, model]
        squares += cost.station_deviations[station, model] ** 2
    for term, value in enumerate((operators * float(cost.cycle - load) ** 2, squares / max(operators, 1))):
        cost.totals[term] += value - cost.of_stations[station, term]
        cost.of_stations[station, term] = value


@inner
def total_cost(cost: SecondaryCost) -> float:
    return float(cost.totals[IDLE] + cost.totals[VARIANCE] + cost.totals[SETUP_TIME])


@inner
def is_cheapest(cost: SecondaryCost) -> bool:
    """Return whether the balance is within the limits, and costs less than any that was kept."""
    return bool(
        total_cost(cost) + _LEAST_GAIN * abs(total_cost(cost)) < cost.least[0]
        and cost.totals[IDLE] <= cost.limits[IDLE]
    )
