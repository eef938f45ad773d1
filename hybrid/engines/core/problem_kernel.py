"""The problem as arrays that kernels can read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.core.compiler import inner
from hybrid.problem.problem import Floats, Ints, Problem, ints


class Graph(NamedTuple):
    """Task t's predecessors are before[before_start[t] : before_start[t + 1]]; likewise its successors."""

    times: Ints
    before_start: Ints
    before: Ints
    after_start: Ints
    after: Ints
    stations: int
    places: int

    def mirrored(self) -> "Graph":
        """The line run backwards."""
        return Graph(self.times, self.after_start, self.after, self.before_start, self.before, *self[5:])


class Floor(NamedTuple):
    """The rules. A kernel skips them all unless `active`."""

    active: bool
    by_leg: bool
    distance_row: Ints  # by task
    distances: NDArray[np.int16]  # by row and place: how far the nearest permitted place is
    next_mate: Ints  # the tasks that share a station form a ring
    previous_mate: Ints
    needs_start: Ints  # by task, into `needs`
    needs: Ints  # rows of (capacity, amount)
    limits: Ints  # by capacity
    limit_scales: Floats  # makes an excess over a limit comparable with other breaches
    walk: int
    model_times: Ints  # by task and model; no columns without a peak rule
    peak_walk: int
    peak: int
    peak_scale: float
    homes: Ints  # -1 for a task without a present station
    max_moves: int


def graph_of(problem: Problem) -> Graph:
    before, after = (ints([k for row in rows for k in row]) for rows in (problem.before, problem.after))
    before_start, after_start = _starts(problem.before), _starts(problem.after)
    return Graph(problem.time_array, before_start, before, after_start, after, problem.stations, problem.places)


def floor_of(problem: Problem) -> Floor:
    rules, size, peak = problem.rules, problem.size, problem.rules.peak
    next_mate, previous_mate = np.arange(size, dtype=np.int64), np.arange(size, dtype=np.int64)
    for group in rules.groups:
        next_mate[group], previous_mate[group] = np.roll(group, -1), np.roll(group, 1)
    needs: list[list[tuple[int, int]]] = [[] for _ in range(size)]
    for k, capacity in enumerate(rules.capacities):
        for task, amount in capacity.amounts.items():
            needs[task].append((k, amount))
    model_times = ints(peak.times) if peak else np.zeros((size, 0), dtype=np.int64)
    distance_row, distances = _distances(problem)
    return Floor(
        active=rules.active,
        by_leg=rules.by_leg,
        distance_row=distance_row,
        distances=distances,
        next_mate=next_mate,
        previous_mate=previous_mate,
        needs_start=_starts(needs),
        needs=ints([need for row in needs for need in row]).reshape(-1, 2),
        limits=ints([capacity.limit for capacity in rules.capacities]),
        limit_scales=np.array([len(c.amounts) / max(1, sum(c.amounts.values())) for c in rules.capacities], float),
        walk=rules.walk,
        model_times=model_times,
        peak_walk=peak.walk if peak else 0,
        peak=peak.limit if peak else 0,
        peak_scale=4 * model_times.size / max(1, int(model_times.sum())),
        homes=ints([rules.homes.get(task, -1) for task in range(size)]),
        max_moves=size if rules.max_moves is None else rules.max_moves,
    )


def _starts(rows: Sequence[Sequence[object]]) -> Ints:
    return np.cumsum([0, *map(len, rows)], dtype=np.int64)


def _distances(problem: Problem) -> tuple[Ints, NDArray[np.int16]]:
    """Row 0 is for free tasks. A place outside a tied task's window counts as not permitted."""
    places, (first, last) = np.arange(problem.places), problem.windows
    row_of, rows = np.zeros(problem.size, dtype=np.int64), [np.zeros(problem.places, dtype=np.int16)]
    for task in sorted({*problem.rules.allowed, *problem.rules.legs}):
        permitted = problem.permits(task) & (places >= first[task]) & (places <= last[task])
        behind = places - np.maximum.accumulate(np.where(permitted, places, -problem.places))
        ahead = np.minimum.accumulate(np.where(permitted, places, 2 * problem.places)[::-1])[::-1] - places
        row_of[task] = len(rows)
        rows.append(np.minimum(behind, ahead).astype(np.int16))
    return row_of, np.array(rows)


@inner
def station_at(graph: Graph, place: int) -> int:
    return min(place, 2 * graph.stations - 2 - place)


@inner
def back_of(graph: Graph, station: int) -> int:
    return 2 * graph.stations - 2 - station
