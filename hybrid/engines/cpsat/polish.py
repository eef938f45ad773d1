"""Large neighbourhood search: CP-SAT on a few stations, while all other tasks stay where they are."""

from collections.abc import Iterable

import numpy as np
from ortools.sat.python.cp_model import IntVar

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
from hybrid.engines.cpsat import settings
from hybrid.engines.cpsat.crews import CrewModel, Work
from hybrid.engines.cpsat.invocation import Answer, run_solver
from hybrid.engines.cpsat.model import state_all_rules
from hybrid.engines.cpsat.variables import OutOfTime, Variables, total
from hybrid.problem.judging import loads_of
from hybrid.problem.places import Ints, Solution
from hybrid.problem.problem import Problem


def polish_stations(incumbent: Incumbent, start: Solution, count: int, run: Run, rng: np.random.Generator) -> Answer:
    """Free the fullest station of a valid start and some others, and offer what CP-SAT finds with that as its hint.

    It minimises their load above the target and, once there is none, their largest load.
    """
    problem = incumbent.problem
    loads = loads_of(problem, start)
    target = min(int(loads.max()) - 1, incumbent.target)

    def new_excess(station: int) -> IntVar:
        return v.new(0, int(loads.max()) - target, lambda _: max(0, int(loads[station]) - target))

    centre = int(rng.choice(np.flatnonzero(loads == loads.max())))
    stations = _draw_stations(start, loads, centre, count, rng)
    try:
        v = Variables(problem, _possible_places(problem, start.places, stations), start, lambda: run.left > 0)
        excesses = {station: new_excess(station) for station in stations}
        level = v.new(min(incumbent.lowest_useful, target), target, lambda _: target)
        for station, terms, size, when in _state_rules(v, start, stations, rng):
            v.model.add(total(terms) <= size * (level + excesses[station])).only_enforce_if(when)
    except OutOfTime:
        return Answer()
    v.model.minimize(level + 2 * sum(excesses.values()))
    seed = int(rng.integers(2**31))
    return run_solver(v, incumbent, run, lambda found: incumbent.offer(found, "cp_sat"), seed, is_small=True)


def _state_rules(v: Variables, start: Solution, stations: list[int], rng: np.random.Generator) -> Iterable[Work]:
    """Add every constraint but those on the loads, and return the stations' work."""
    if not v.problem.is_staffed:
        return [(station, terms, 1, []) for station, terms in state_all_rules(v).items()]
    spare = np.setdiff1d(np.arange(len(v.problem.operator_times)), [one for crew in start.crews for one in crew])
    return CrewModel.of_window(v, start.crews, stations, rng.permutation(spare)[: settings.SPARE].tolist()).work()


def _draw_stations(start: Solution, loads: Ints, centre: int, count: int, rng: np.random.Generator) -> list[int]:
    """Return the centre, and other stations that are not vacant. Being near it and having idle time raise the odds."""
    idle = loads.max() - loads
    distances = 1.0 + np.abs(np.arange(len(loads)) - centre)
    weights = (idle + settings.IDLE_FLOOR * idle.mean() + 1e-9) / distances ** rng.choice(settings.DISTANCE_EXPONENTS)
    weights[[centre, *(station for station, crew in enumerate(start.crews) if not crew)]] = 0
    if np.count_nonzero(weights) < count:
        return [centre, *np.flatnonzero(weights).tolist()]
    return [centre, *rng.choice(len(loads), count - 1, replace=False, p=weights / weights.sum()).tolist()]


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
