"""The problem as arrays that kernels can read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.core.capacity_kernel import Capacities, capacity_arrays
from hybrid.engines.core.compiler import inner
from hybrid.problem import places
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import Ints, ints, row_starts, zeros

NO_HOME = -1

station_of = inner(places.station_of)
opposite = inner(places.opposite)


class Graph(NamedTuple):
    """Task t's predecessors are before[before_start[t] : before_start[t + 1]]. Its successors are stored likewise."""

    times: Ints
    before_start: Ints
    before: Ints
    after_start: Ints
    after: Ints
    stations: int
    places: int

    def reversed(self) -> "Graph":
        """The same graph with every arc turned round."""
        return self._replace(
            before_start=self.after_start, before=self.after, after_start=self.before_start, after=self.before
        )


class RuleArrays(NamedTuple):
    """The problem's Forms. A kernel skips them all unless `active`."""

    active: bool
    legs_matter: bool
    distance_row: Ints  # by task: its row of `distances`
    distances: NDArray[np.int16]  # by row and place: how far the nearest permitted place is
    next_in_group: Ints  # by task; the tasks of a group form a ring, and any other task is its own neighbour
    previous_in_group: Ints
    capacities: Capacities
    walk: int
    model_times: Ints  # by task and model, in the peak's ticks; it has no columns if there is no peak
    peak_walk: int
    peak: int
    mean_model_time: float
    homes: Ints  # by task: its station before rebalancing, or NO_HOME
    max_moves: int  # the number of tasks, if there is no limit


def graph_of(problem: Problem) -> Graph:
    return Graph(
        times=problem.time_array,
        before_start=row_starts(problem.before),
        before=ints([task for row in problem.before for task in row]),
        after_start=row_starts(problem.after),
        after=ints([task for row in problem.after for task in row]),
        stations=problem.stations,
        places=problem.places,
    )


def rule_arrays_of(problem: Problem) -> RuleArrays:
    rules, peak = problem.rules, problem.rules.peak
    next_in_group = np.arange(problem.size, dtype=np.int64)
    previous_in_group = next_in_group.copy()
    for group in rules.groups:
        next_in_group[group] = np.roll(group, -1)
        previous_in_group[group] = np.roll(group, 1)
    model_times = ints(peak.times) if peak else zeros(problem.size, 0)
    distance_row, distances = _distances(problem)
    return RuleArrays(
        active=problem.has_rules,
        legs_matter=rules.legs_matter,
        distance_row=distance_row,
        distances=distances,
        next_in_group=next_in_group,
        previous_in_group=previous_in_group,
        capacities=capacity_arrays(problem),
        walk=rules.walk,
        model_times=model_times,
        peak_walk=peak.walk if peak else 0,
        peak=peak.limit if peak else 0,
        mean_model_time=max(1, int(model_times.sum())) / max(1, model_times.size),
        homes=ints([problem.homes.get(task, NO_HOME) for task in range(problem.size)]),
        max_moves=problem.size if rules.max_moves is None else rules.max_moves,
    )


def _distances(problem: Problem) -> tuple[Ints, NDArray[np.int16]]:
    """Row 0 is for the tasks that are not tied. A place outside a tied task's window counts as not permitted."""
    every_place = np.arange(problem.places)
    first, last = problem.windows
    row_of = zeros(problem.size)
    rows = [np.zeros(problem.places, dtype=np.int16)]
    for task in sorted(problem.rules.tied_tasks):
        permitted = problem.permits(task) & (every_place >= first[task]) & (every_place <= last[task])
        nearest_behind = np.maximum.accumulate(np.where(permitted, every_place, -problem.places))
        nearest_ahead = np.minimum.accumulate(np.where(permitted, every_place, 2 * problem.places)[::-1])[::-1]
        row_of[task] = len(rows)
        rows.append(np.minimum(every_place - nearest_behind, nearest_ahead - every_place).astype(np.int16))
    return row_of, np.array(rows)
