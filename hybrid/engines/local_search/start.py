"""What local search starts from. It keeps precedence, but may break any rule."""

import numpy as np

from hybrid.engines.core.greedy import cut_into
from hybrid.problem.forms import CANNOT
from hybrid.problem.problem import Problem
from hybrid.problem.solution import ANYBODY, Solution


def rough_solution(problem: Problem) -> Solution:
    """Return a stretch of about the same time for each place, or on a staffed line for each operator."""
    if not problem.is_staffed:
        return Solution(np.clip(cut_into(problem, problem.places), *problem.windows))
    places = cut_into(problem, min(problem.stations, problem.usable_operators))
    return with_mended_crews(problem, Solution(np.clip(places, *problem.windows), ((),) * problem.stations))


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
    return Solution(solution.places, tuple(crews))
