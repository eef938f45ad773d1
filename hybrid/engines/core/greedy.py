"""Solutions without a search: the tasks in one order that keeps precedence, cut into stretches."""

from hybrid.problem.features import FLOOR_RULES
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Ints, ints

HOLDS_FOR = FLOOR_RULES  # these solutions may break rules, so they are tested before they are offered


def cut_in_equal_parts(problem: Problem) -> Solution:
    """Return a stretch of about the same time for each station, all on the front leg."""
    return Solution(cut_into(problem, problem.order, problem.stations))


def cut_into(problem: Problem, order: list[int], stretches: int) -> Ints:
    """Return each task's stretch of this order, which is the one in which its midpoint lies."""
    places = [0] * problem.size
    done = 0
    for task in order:
        twice_midpoint = 2 * done + problem.times[task]
        places[task] = min(twice_midpoint * stretches // max(1, 2 * problem.total), stretches - 1)
        done += problem.times[task]
    return ints(places)
