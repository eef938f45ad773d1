"""Chooses the legs of a U: for few crossings and even legs, or as they are today. Each station keeps its tasks."""

import heapq
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hybrid.problem.judging import cost_of, is_valid, loads_of, shape_of
from hybrid.problem.places import Ints, Solution, opposite, zeros
from hybrid.problem.problem import Problem

_FRONT, _BACK = range(2)


def folded(problem: Problem, solution: Solution, keeps_route: bool = False) -> Solution:
    """Return the solution with better legs and station numbers, if its rules, its loads and its cost allow any.

    With `keeps_route`, a unit meets the tasks in the same order as before, so the running line is the same too.
    """
    if problem.layout != "u" or problem.rules.cell:
        return solution

    def figures(own: Solution) -> list[int]:
        return [int(loads_of(problem, own).max()), cost_of(problem, own) if problem.rules.cost else 0]

    route, before = problem.route(solution), figures(solution)
    chain = np.column_stack([route[:-1], route[1:]])
    best, to_beat = solution, (*shape_of(problem, solution), True)  # at the same shape, the legs are to take turns
    for arcs, renumbers in [(chain, True), *[(problem.arcs, True), (problem.arcs, False)] * (not keeps_route)]:
        trial = _peeled(problem, solution, route, arcs, renumbers)
        is_better = (rank := (*shape_of(problem, trial), not renumbers)) < to_beat and is_valid(problem, trial)
        if is_better and all(now <= was for now, was in zip(figures(trial), before, strict=True)):
            best, to_beat = trial, rank
        if not any(to_beat):
            break
    return best


def on_legs_of(problem: Problem, solution: Solution, today: Solution, has_time: Callable[[], object]) -> Solution:
    """Put the tasks that keep their station back on today's leg: all at once, or else a station at a time."""
    stations, loads = problem.station_of[solution.places], loads_of(problem, solution)
    has_changed = (stations == problem.station_of[today.places]) & (solution.places != today.places)
    changed = np.unique(stations[has_changed])
    for own in (changed, *changed, *changed[::-1]):  # precedence may hold a station back until its neighbour follows
        places = np.where(has_changed & np.isin(stations, own), today.places, solution.places)
        if (places != solution.places).any() and is_valid(problem, trial := replace(solution, places=places)):
            costs_no_more = not problem.rules.cost or cost_of(problem, trial) <= cost_of(problem, solution)
            solution = trial if costs_no_more and (loads_of(problem, trial) <= loads).all() else solution
        if not has_time():
            break
    return solution


def _peeled(problem: Problem, solution: Solution, route: Ints, arcs: Ints, renumbers: bool) -> Solution:
    """Take the stations off from the outside, as the U's decoder does with tasks.

    A station whose predecessors are all gone needs only the front, and one whose successors are gone only the back.
    The shorter leg is served first. If no station is like that, the outermost keeps both its legs, which precedence
    still allows.
    """
    count, stations = problem.stations, problem.station_of[solution.places]
    sizes = np.bincount(stations, minlength=count)
    position = np.bincount(stations[route], np.arange(problem.size), count) / np.maximum(sizes, 1)
    waits_for = _neighbours(stations[arcs], count)
    left = dict.fromkeys(np.flatnonzero(sizes).tolist() if renumbers else range(count))
    ready: list[list[tuple[float, int]]] = [[], []]

    def release(station: int) -> None:
        for leg, sign in ((_FRONT, 1), (_BACK, -1)):
            if not waits_for[leg][station]:
                heapq.heappush(ready[leg], (sign * position[station], station))

    def next_on(leg: int) -> int | None:
        if not renumbers:
            return None if waits_for[leg][outermost := next(iter(left))] else outermost
        while ready[leg] and ready[leg][0][1] not in left:
            heapq.heappop(ready[leg])
        return ready[leg][0][1] if ready[leg] else None

    for station in left:
        release(station)
    taken, leg_of, lengths = [], np.full(count, -1), [0, 0]
    while left:
        choices = ((next_on(leg), leg) for leg in sorted((_FRONT, _BACK), key=lengths.__getitem__))
        station, leg = next(((own, leg) for own, leg in choices if own is not None), (next(iter(left)), -1))
        taken.append(station)
        del left[station]
        leg_of[station] = leg
        lengths[leg] += bool(leg >= 0 and sizes[station])
        for side in (_FRONT, _BACK):
            for other in waits_for[1 - side][station]:
                waits_for[side][other].discard(station)
                release(other)
    taken += np.setdiff1d(np.arange(count), taken).tolist()
    number = zeros(count)
    number[taken] = np.arange(count)
    on_back = np.where(leg_of[stations] < 0, solution.places >= count, leg_of[stations] == _BACK)
    places = np.where(on_back, opposite(number[stations], count), number[stations])
    crews = tuple(solution.crews[station] for station in taken) if solution.crews else ()
    return Solution(places, crews, None if solution.order is None else route)


def _neighbours(arcs: Ints, count: int) -> list[list[set[int]]]:
    """Return by leg and station the other stations that have to be outside it: those before it, or those after."""
    found: list[list[set[int]]] = [[set() for _ in range(count)] for _ in (_FRONT, _BACK)]
    for earlier, later in arcs[arcs[:, 0] != arcs[:, 1]].tolist():
        found[_FRONT][later].add(earlier)
        found[_BACK][earlier].add(later)
    return found
