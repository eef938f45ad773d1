"""Genetic operators that work on whole stations with their crews. A child keeps precedence, but may break any rule."""

import numpy as np

from hybrid.engines.genetic import settings
from hybrid.engines.local_search.start import with_tasks_at
from hybrid.problem.places import opposite
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Bools, Floats


def crossed(
    problem: Problem, own: Solution, mate: Solution, gains: Floats, rng: np.random.Generator
) -> Solution | None:
    """Return `own` with the stretches of stations in which the mate gains most, or None if that is one of the two.

    A seam costs more, the more tasks the two have on different sides of it. Tasks that they have far apart do not
    count, as those fit in many places.
    """
    here, there = problem.station_of[own.places], problem.station_of[mate.places]
    is_near = np.abs(here - there) <= settings.SEAM_REACH
    first, last = (
        np.bincount(end(here, there)[is_near], minlength=problem.stations) for end in (np.minimum, np.maximum)
    )
    disagreements = 0.5 + np.cumsum(first - last)
    for seam_cost in np.geomspace(*settings.SEAM_COSTS):
        is_taken = best_stretches(rng.normal(gains, settings.GAIN_NOISE), seam_cost * disagreements)
        if is_taken.any() and not is_taken.all():
            break
    else:
        return None
    tasks = np.flatnonzero(is_taken[here] | is_taken[there])
    places = with_tasks_at(problem, own.places, dict(zip(tasks.tolist(), mate.places[tasks].tolist(), strict=True)))
    taken = {station: crew for station, crew in enumerate(mate.crews) if is_taken[station]}
    busy = {operator for crew in taken.values() for operator in crew} if problem.rules.team else set()
    crews = (taken.get(station, tuple(k for k in crew if k not in busy)) for station, crew in enumerate(own.crews))
    return Solution(places, tuple(crews))


def best_stretches(gains: Floats, seams: Floats) -> Bools:
    """Return which stations to take for the highest sum of gains. A change after a station costs its seam."""
    leads = np.empty(len(gains))  # by station: how far taking it is ahead of leaving it, each at its best so far
    lead = 0.0
    for station, (gain, seam) in enumerate(zip(gains.tolist(), seams.tolist(), strict=True)):
        leads[station] = lead + gain
        lead = min(max(lead + gain, -seam), seam)
    is_taken = leads > 0
    for station in reversed(range(len(gains) - 1)):
        if abs(leads[station]) < seams[station]:
            is_taken[station] = is_taken[station + 1]
    return is_taken


def reordered(problem: Problem, solution: Solution, rng: np.random.Generator) -> Solution | None:
    """Move a crew past some others, with its tasks as far as precedence lets them follow. None is for no move."""
    origin = int(rng.integers(problem.stations))
    reach = settings.REORDERING_REACH
    target = int(rng.integers(max(origin - reach, 0), min(origin + reach + 1, problem.stations)))
    if origin == target:
        return None
    old = problem.station_of[solution.places]
    direction = 1 if origin < target else -1
    is_passed = ((old - origin) * direction > 0) & ((target - old) * direction >= 0)
    is_on_front = solution.places < problem.stations
    new = old - direction * is_passed
    places = np.where(is_on_front, new, opposite(new, problem.stations))
    for task in [task for task in problem.order if old[task] == origin][::-direction]:
        first = max((places[other] for other in problem.before[task]), default=0)
        last = min((places[other] for other in problem.after[task]), default=problem.places - 1)
        places[task] = min(max(target if is_on_front[task] else opposite(target, problem.stations), first), last)
    crews = list(solution.crews)
    crews.insert(target, crews.pop(origin))
    return Solution(places, tuple(crews))
