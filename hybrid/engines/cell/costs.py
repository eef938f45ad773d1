"""The cost of a cell's loops. Each count is a sum over the loops."""

from itertools import pairwise

import numpy as np

from hybrid.engines.cell.loops import Loops
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import Ints, zeros


class LoopCosts:
    """A leg pays for the arcs that leave it, and for each of its labels that a later workplace has too."""

    def __init__(self, problem: Problem) -> None:
        cell, cost = problem.rules.cell, problem.rules.cost
        assert cell and cost
        self._cost = cost
        self._homes = problem.rules.team.homes if problem.rules.team else {}
        workplace_of = {task: k for k, tasks in enumerate(cell.tasks) for task in tasks}
        # What a leg would pay for each workplace alone, and what it saves for each pair of them that it holds.
        alone, pairs = zeros(len(cell.tasks) + 1), zeros(len(cell.tasks) + 1, len(cell.tasks) + 1)
        links = [(workplace_of[a], workplace_of[b], cost.arc_weight) for a, b in cost.arcs]
        for tasks, weight in cost.labels:
            holders = sorted({workplace_of[task] for task in tasks})
            links += [(one, two, weight) for one, two in pairwise(holders)]
        for one, two, weight in links:
            alone[one + 1] += weight
            pairs[one, two + 1] += weight
        within = np.cumsum(np.cumsum(pairs[::-1], axis=0)[::-1], axis=1)
        self._of_legs = np.cumsum(alone) - np.cumsum(alone)[:, None] - within  # by first workplace, and end
        by_station = cost.crossing_weight + cost.transfer_weight
        self.most = int(alone.sum()) + cost.move_weight * problem.size + by_station * problem.stations

    def of_loops(self, loops: Loops, moves: Ints, operator: int, station: int) -> Ints:
        cost = self._cost
        crosses = (loops.new_first > loops.first) & (loops.end > loops.new_end)
        of_legs = self._of_legs[loops.first, loops.new_first] + self._of_legs[loops.new_end, loops.end]
        transfers = cost.transfer_weight * (self._homes.get(operator, station) != station)
        return np.asarray(of_legs + cost.crossing_weight * crosses + cost.move_weight * moves + transfers)
