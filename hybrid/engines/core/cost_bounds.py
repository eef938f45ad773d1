"""A lower bound on the cost that takes no search. Each count is bounded by itself, and the bounds add up."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import accumulate

from hybrid.problem.problem import Problem
from hybrid.problem.rules.zoning import merge_overlapping


def least_cost(problem: Problem, cycle: int) -> int:
    """Return a cost that no solution within the cycle is below."""
    cost = problem.rules.cost
    assert cost
    connected = merge_overlapping([list(arc) for arc in cost.arcs])  # at k places, such tasks have k - 1 cut arcs
    spread = [*cost.labels, *((tasks, cost.arc_weight) for tasks in connected)]
    of_places = sum(weight * (least_places(problem, tasks, cycle) - 1) for tasks, weight in spread)
    return of_places + cost.move_weight * least_moves(problem, cycle).total()


def least_places(problem: Problem, tasks: Iterable[int], cycle: int) -> int:
    work = sum(problem.times[task] for task in tasks)
    return max(1, -(-work // max(problem.parallel * cycle, 1)))


def least_moves(problem: Problem, cycle: int) -> Counter[int]:
    """Return by station how many tasks have to leave it, even if its shortest ones stay.

    A merged task brings its whole time to a station, so that time is shared among its parts that were there.
    """
    times_at: dict[int, list[int]] = defaultdict(list)
    for (task, home), parts in Counter(problem.homes).items():
        times_at[home] += [problem.times[task] // parts] * parts
    return Counter(
        home
        for home, times in times_at.items()
        for work in accumulate(sorted(times))
        if home >= problem.stations or work > problem.parallel * cycle
    )
