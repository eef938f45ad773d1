"""Keeps count of loads and broken rules while a local search moves tasks."""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import Floor, Graph, back_of, station_at
from hybrid.engines.local_search.neighbourhood_kernel import ORIGIN, TARGET, TASK, Walker
from hybrid.problem.problem import Ints

BROKEN, MOVED = 0, 1


class Ledger(NamedTuple):
    loads: Ints  # by station, with walking
    counts: Ints  # by place
    model_loads: Ints  # by place and model
    peak_excess: Ints  # by station
    used: Ints  # by station and capacity
    totals: Ints  # BROKEN is 0 exactly when every rule holds; MOVED counts the tasks away from home


def ledger_for(graph: Graph, floor: Floor, walker: Walker) -> Ledger:
    stations, places = graph.stations, 2 * graph.stations - 1
    shapes = [
        (stations,),
        (places,),
        (places, floor.model_times.shape[1]),
        (stations,),
        (stations, len(floor.limits)),
        (2,),
    ]
    ledger = Ledger(*(np.zeros(shape, dtype=np.int64) for shape in shapes))
    _open(graph, floor, walker.places, ledger)
    return ledger


@kernel
def _open(graph: Graph, floor: Floor, places: Ints, ledger: Ledger) -> None:
    for task in range(len(places)):
        ledger.loads[station_at(graph, places[task])] += graph.times[task]
        _book(graph, floor, ledger, task, places[task], 1)
        ledger.totals[BROKEN] += _span(graph, places[task], places[floor.next_mate[task]])


@inner
def transfer(graph: Graph, floor: Floor, walker: Walker, ledger: Ledger, row: int, undo: bool) -> float:
    """Carry out one row of the move, or undo it. Returns how much more the rules are broken."""
    task = walker.move[row, TASK]
    origin, target = walker.places[task], walker.move[row, ORIGIN if undo else TARGET]
    walker.places[task] = target
    ledger.loads[station_at(graph, origin)] -= graph.times[task]
    ledger.loads[station_at(graph, target)] += graph.times[task]
    if not floor.active:
        return 0.0
    breach = 0.0
    for change in range(-1, 2, 2):
        place = target if change > 0 else origin
        breach += _book(graph, floor, ledger, task, place, change)
        if floor.next_mate[task] != task:
            span = _span(graph, place, walker.places[floor.next_mate[task]])
            span += _span(graph, place, walker.places[floor.previous_mate[task]])
            ledger.totals[BROKEN] += change * span
            breach += change * span / 8
    return breach


@inner
def _span(graph: Graph, one: int, two: int) -> int:
    """A step for being at different stations at all, and a slope that leads one to the other."""
    distance = abs(station_at(graph, one) - station_at(graph, two))
    return distance + 3 * (distance > 0)


@inner
def _book(graph: Graph, floor: Floor, ledger: Ledger, task: int, place: int, change: int) -> float:
    """Enter the task at the place, or with a change of -1 strike it out. Returns the change in breach."""
    station = station_at(graph, place)
    distance = floor.distances[floor.distance_row[task], place]
    broken = change * (distance + 3 * (distance > 0))
    breach = broken / 4
    if floor.homes[task] >= 0 and floor.homes[task] != station:
        excess = _more_excess(ledger.totals[MOVED], change, floor.max_moves)
        ledger.totals[MOVED] += change
        broken += excess
        breach += excess
    for k in range(floor.needs_start[task], floor.needs_start[task + 1]):
        capacity, amount = floor.needs[k, 0], change * floor.needs[k, 1]
        excess = _more_excess(ledger.used[station, capacity], amount, floor.limits[capacity])
        ledger.used[station, capacity] += amount
        broken += excess
        breach += excess * floor.limit_scales[capacity]
    if floor.by_leg:
        crossed = crosses(graph, ledger, station)
        ledger.counts[place] += change
        ledger.loads[station] += floor.walk * (crosses(graph, ledger, station) - crossed)
        for model in range(floor.model_times.shape[1]):
            ledger.model_loads[place, model] += change * floor.model_times[task, model]
        excess = max(_peak(graph, floor, ledger, station) - floor.peak, 0) - ledger.peak_excess[station]
        ledger.peak_excess[station] += excess
        broken += excess
        breach += excess * floor.peak_scale
    ledger.totals[BROKEN] += broken
    return float(breach)


@inner
def _more_excess(used: int, amount: int, limit: int) -> int:
    return max(used + amount - limit, 0) - max(used - limit, 0)


@inner
def crosses(graph: Graph, ledger: Ledger, station: int) -> int:
    """1 if the station's operator walks between the legs."""
    back = back_of(graph, station)
    return int(back != station and ledger.counts[station] > 0 and ledger.counts[back] > 0)


@inner
def _peak(graph: Graph, floor: Floor, ledger: Ledger, station: int) -> int:
    front = back = 0
    for model in range(floor.model_times.shape[1]):
        front = max(front, ledger.model_loads[station, model])
        back = max(back, ledger.model_loads[back_of(graph, station), model])
    return front + back * (station < graph.stations - 1) + floor.peak_walk * crosses(graph, ledger, station)


@inner
def carry_out(graph: Graph, floor: Floor, walker: Walker, ledger: Ledger, size: int) -> None:
    for row in range(size):
        transfer(graph, floor, walker, ledger, row, False)


@inner
def take_back(graph: Graph, floor: Floor, walker: Walker, ledger: Ledger, size: int) -> None:
    for row in range(size - 1, -1, -1):
        transfer(graph, floor, walker, ledger, row, True)


@inner
def within(graph: Graph, walker: Walker, ledger: Ledger, size: int, cycle: int) -> bool:
    """Whether a valid balance is still valid, and within the cycle, after the move was carried out."""
    fits = ledger.totals[BROKEN] == 0
    for row in range(size):
        fits &= ledger.loads[station_at(graph, walker.move[row, TARGET])] <= cycle
    return bool(fits)
