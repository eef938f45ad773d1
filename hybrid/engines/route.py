"""A balance at once, for when there is no time for a search: one order of work, cut into stretches."""

from hybrid.problem.problem import Ints, Problem, ints


def cut_route(problem: Problem) -> Ints:
    """Places on the front leg that keep precedence and load the stations about evenly. Rules are ignored."""
    places, done = [0] * problem.size, 0
    for task in problem.order:
        middle = 2 * done + problem.times[task]
        places[task] = min(middle * problem.stations // max(1, 2 * problem.total), problem.stations - 1)
        done += problem.times[task]
    return ints(places)
