"""What local search starts from. It keeps precedence, but may break any rule."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from hybrid.engines.core.first_fit import cut_into
from hybrid.problem.forms import CANNOT
from hybrid.problem.places import ANYBODY, Ints, Solution, ints
from hybrid.problem.problem import Problem


def rough_solution(problem: Problem) -> Solution:
    """Return a stretch of about the same time for each place that has an operator. Tied tasks go to a place nearby."""
    stations = min(problem.stations, problem.usable_operators)
    vacant = problem.stations - stations
    order = _by_depth(problem) if problem.has_rules else problem.order
    places = cut_into(problem, order, problem.places - vacant * (2 if problem.layout == "u" else 1))
    places = np.clip(np.where(places < stations, places, places + 2 * vacant), *problem.windows)
    nearest = {}
    for task, permitted in problem.permitted.items():
        if len(choices := np.flatnonzero(permitted)):
            nearest[task] = int(choices[np.abs(choices - places[task]).argmin()])
    crews = ((),) * problem.stations * problem.is_staffed
    solution = Solution(with_tasks_at(problem, places, nearest), crews, ints(order) if problem.rules.setups else None)
    return with_mended_crews(problem, solution) if problem.is_staffed else solution


def _by_depth(problem: Problem) -> list[int]:
    """Return the tasks by the longest chain before each. That keeps a task near those that it follows."""
    depths = [0] * problem.size
    for task in problem.order:
        depths[task] = 1 + max(map(depths.__getitem__, problem.before[task]), default=0)
    return sorted(problem.order, key=depths.__getitem__)


def with_tasks_at(problem: Problem, places: Ints, wanted: Mapping[int, int]) -> Ints:
    """Return the places with these tasks where they are wanted. Their ancestors and descendants give way."""
    if not wanted:
        return places
    first = [0] * problem.size
    last = [problem.places] * problem.size
    for task in problem.order:
        first[task] = max([wanted.get(task, 0), *map(first.__getitem__, problem.before[task])])
    for task in reversed(problem.order):
        last[task] = min([wanted.get(task, problem.places), *map(last.__getitem__, problem.after[task])])
    return np.minimum(np.maximum(places, first), last)


def with_mended_crews(problem: Problem, solution: Solution) -> Solution:
    """Seat the tied operators, keep the others as far as there is room, and fill the gaps with free ones."""
    team = problem.rules.team
    stations = problem.station_of[solution.places]
    work = np.bincount(stations, problem.time_array + 1, problem.stations)
    crews: list[tuple[int, ...]] = [()] * problem.stations
    free = set(range(len(problem.operator_times)))
    seats = min(problem.last_named_station, problem.stations)  # at most, as vacant stations may count
    doubled = 0

    def add(operator: int, station: int) -> None:
        nonlocal seats, doubled
        seats += bool(crews[station]) or station >= problem.last_named_station
        doubled += len(crews[station]) == 1
        crews[station] += (operator,)
        if team:
            free.remove(operator)

    def has_room(station: int) -> bool:
        size = len(crews[station])
        is_counted = size == 0 and station < problem.last_named_station
        may_grow = size < problem.parallel and (size != 1 or doubled < problem.most_doubled)
        return may_grow and (is_counted or seats < problem.headcount)

    def fittest(station: int) -> int:
        candidates = sorted(free)
        times = problem.operator_times[:, stations == station][candidates]
        return candidates[int(np.lexsort((times.sum(axis=1), (times == CANNOT).sum(axis=1)))[0])]

    for operator, station in team.stations.items() if team else ():
        add(operator, station)
    for seat in range(problem.parallel):
        for station in np.flatnonzero(work).tolist():
            for operator in solution.crews[station][seat : seat + 1]:
                if operator in free and has_room(station):
                    add(operator, station)
    for station in np.argsort(-work, kind="stable").tolist():
        if free and work[station] and not crews[station] and has_room(station):
            add(fittest(station) if team else ANYBODY, station)
    return replace(solution, crews=tuple(crews))
