"""Places at once, without a search: one order of work, cut into stretches of about the same time."""

import numpy as np

from hybrid.problem.problem import Ints, Problem, ints


def cut_route(problem: Problem) -> Ints:
    """A balance on the front leg, for when there is no time for better. Rules are ignored."""
    return _cut(problem, problem.stations)


def fill_route(problem: Problem, cycle: int) -> Ints:
    """The same, filling each station up to the cycle. The last one takes what is left."""
    places, station, load = [0] * problem.size, 0, 0
    for task in problem.order:
        if load + problem.times[task] > cycle and station < problem.stations - 1:
            station, load = station + 1, 0
        places[task], load = station, load + problem.times[task]
    return ints(places)


def spread_route(problem: Problem) -> Ints:
    """A start for local search: over both legs, and with each task within the window that the rules leave it."""
    return np.clip(_cut(problem, problem.places), *problem.windows)


def _cut(problem: Problem, stretches: int) -> Ints:
    places, done = [0] * problem.size, 0
    for task in problem.order:
        middle = 2 * done + problem.times[task]
        places[task] = min(middle * stretches // max(1, 2 * problem.total), stretches - 1)
        done += problem.times[task]
    return ints(places)
