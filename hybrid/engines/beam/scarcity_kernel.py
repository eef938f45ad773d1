"""Scores that tell how hard each task is to fit into a nearly full load, precedence aside.

Give each task a factor, and draw a load with a chance that is the product of its tasks' factors and of a penalty
on its idle time. The factors are scaled until each task is in one load of m, as on a line of m stations. This is
the distribution of maximum entropy. A task that few loads can take ends up with a high factor, and the state
whose placed tasks have the highest product can be completed in the most ways.
"""

from collections.abc import Generator

import numpy as np

from hybrid.engines.beam import settings
from hybrid.engines.core.compiler import kernel
from hybrid.problem.places import Floats, Ints
from hybrid.problem.problem import Problem


def scarcity_scores(problem: Problem, cycle: int) -> Generator[float, None, Floats]:
    """Return by task the logarithm of its factor, and of the penalty on the idle time that it saves."""
    grid = 1 + cycle * problem.size // settings.SCARCITY_CELLS  # the ticks to which times are rounded
    room = cycle // grid
    sizes = np.minimum((problem.time_array + grid // 2) // grid, room)
    mean_idle = max((cycle - problem.total / problem.stations) / grid, settings.LEAST_MEAN_IDLE * min(grid, 10))
    penalty = mean_idle / (1 + mean_idle)  # for each unit of idle time
    completions = np.empty((problem.size + 1, room + 1))
    completions[-1] = penalty ** np.arange(room + 1)
    logs = np.full(problem.size, -np.log(problem.stations))
    chances = np.empty(problem.size)
    for _ in range(settings.SCARCITY_ROUNDS):
        _fill_chances(sizes, np.exp(logs), completions, np.zeros(room + 1), chances)
        errors = np.log(np.maximum(np.nan_to_num(chances, posinf=1) * problem.stations, settings.LEAST_CHANCE))
        logs -= settings.SCARCITY_DAMPING * errors
        yield settings.SECONDS_A_CELL * completions.size
    scores: Floats = logs - np.log(penalty) * problem.time_array / grid
    return scores


@kernel
def _fill_chances(sizes: Ints, factors: Floats, completions: Floats, reached: Floats, chances: Floats) -> None:
    """Work out each task's chance. `completions` weighs how later tasks use each room, and `reached` earlier ones."""
    rooms = len(reached)
    for task in range(len(sizes) - 1, -1, -1):
        size, factor = sizes[task], factors[task]
        for room in range(rooms):
            with_task = factor * completions[task + 1, room - size] if room >= size else 0.0
            completions[task, room] = completions[task + 1, room] + with_task
    reached[rooms - 1] = 1.0
    for task in range(len(sizes)):
        size, factor = sizes[task], factors[task]
        total = 0.0
        for room in range(rooms - size):
            with_task = factor * reached[room + size]
            total += with_task * completions[task + 1, room]
            reached[room] += with_task
        chances[task] = total / completions[0, rooms - 1]
