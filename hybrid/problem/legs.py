"""Legs for tasks whose stations are given, where no choice of legs keeps every arc."""

import numpy as np

from hybrid.problem.places import Bools, Ints
from hybrid.problem.problem import Problem

NO_STATION = -1  # for a task that is new


def best_legs(problem: Problem, stations: Ints) -> Bools:
    """Return by task whether it is on the back leg, so that the fewest arcs lead against the flow.

    What follows a task on the back is on the back too. So an arc to an outer station is broken if its later task is on
    the front, and one to an inner station if its earlier task is on the back. The best choice is a minimum cut.
    """
    from ortools.graph.python.max_flow import SimpleMaxFlow

    earlier, later = problem.arcs.T
    back, front = problem.size, problem.size + 1
    steps = np.where(
        np.minimum(stations[earlier], stations[later]) == NO_STATION, 0, stations[later] - stations[earlier]
    )
    outwards, inwards = later[steps < 0], earlier[steps > 0]
    flow = SimpleMaxFlow()
    flow.add_arc_with_capacity(back, front, 0)
    flow.add_arcs_with_capacity(earlier, later, np.full(len(earlier), len(earlier) + 1))
    flow.add_arcs_with_capacity(np.full_like(outwards, back), outwards, np.ones_like(outwards))
    flow.add_arcs_with_capacity(inwards, np.full_like(inwards, front), np.ones_like(inwards))
    flow.solve(back, front)
    return np.isin(np.arange(problem.size), flow.get_source_side_min_cut())
