"""Large neighbourhood search: CP-SAT on a few stations, while all other tasks stay where they are."""

import numpy as np
from ortools.sat.python.cp_model import IntVar

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
from hybrid.engines.cpsat import constraints, settings
from hybrid.engines.cpsat.invocation import Answer, run_solver
from hybrid.engines.cpsat.variables import OutOfTime, Terms, Variables, total
from hybrid.problem.judging import loads_of
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Ints


def polish_stations(
    incumbent: Incumbent, start: Solution, count: int, run: Run, rng: np.random.Generator
) -> tuple[Solution, Answer]:
    """Minimise the load of `count` stations above the target. The largest load alone would hide most steps forward.

    The start is any valid solution that is no better than the incumbent. What becomes of it is offered, and returned.
    """
    problem = incumbent.problem
    loads = loads_of(problem, start)
    target = min(int(loads.max()) - 1, incumbent.target)
    found = [start]

    def excess_of(station: int, terms: Terms) -> IntVar:
        excess = v.new(0, int(loads.max()) - target, lambda _: max(0, int(loads[station]) - target))
        v.model.add(total(terms) <= target + excess)
        return excess

    def keep(solution: Solution) -> None:
        found.append(solution)
        incumbent.offer(solution, "cp_sat")

    choices = _possible_places(problem, start.places, _draw_stations(loads, count, rng))
    try:
        v = Variables(problem, choices, start, lambda: run.left > 0)
        excesses = [excess_of(station, terms) for station, terms in constraints.state_all_rules(v).items()]
    except OutOfTime:
        return start, Answer()
    v.model.minimize(sum(excesses))
    answer = run_solver(v, incumbent, run, keep, int(rng.integers(2**31)))
    return found[-1], answer


def _draw_stations(loads: Ints, count: int, rng: np.random.Generator) -> list[int]:
    """Return a bottleneck, and other stations. One that is near it and has idle time is more likely to be drawn."""
    bottleneck = int(rng.choice(np.flatnonzero(loads == loads.max())))
    if len(loads) <= count:
        return list(range(len(loads)))
    idle = loads.max() - loads
    distances = 1.0 + np.abs(np.arange(len(loads)) - bottleneck)
    weights = (idle + settings.IDLE_FLOOR * idle.mean() + 1e-9) / distances**settings.DISTANCE_EXPONENT
    weights[bottleneck] = 0
    return [bottleneck, *rng.choice(len(loads), count - 1, replace=False, p=weights / weights.sum()).tolist()]


def _possible_places(problem: Problem, places: Ints, stations: list[int]) -> dict[int, list[int]]:
    """Return for each task at those stations the places of those stations that lie between its neighbours who stay."""
    is_open = np.isin(problem.station_of, stations)  # by place
    is_free = is_open[places]  # by task
    choices = {}
    for task in np.flatnonzero(is_free).tolist():
        low = max((places[other] for other in problem.before[task] if not is_free[other]), default=0)
        high = min((places[other] for other in problem.after[task] if not is_free[other]), default=problem.places)
        choices[task] = (low + np.flatnonzero((is_open & problem.permits(task))[low : high + 1])).tolist()
    return choices
