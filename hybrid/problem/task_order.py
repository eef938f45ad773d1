"""A balance without its cuts: the tasks in an order in which stations can take them, each on its leg."""

from dataclasses import dataclass

import numpy as np

from hybrid.problem.places import opposite
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Bools, Ints


@dataclass(frozen=True, eq=False)
class TaskOrder:
    """A task on the front comes after its predecessors, and one on the back after its successors.

    So any cuts of the order into stations keep precedence, however many there are.
    """

    tasks: Ints
    on_back: Bools  # by task

    @classmethod
    def of(cls, problem: Problem, solution: Solution) -> "TaskOrder":
        on_back = solution.places >= problem.stations
        rank = np.argsort(problem.order)
        return cls(np.lexsort((np.where(on_back, -rank, rank), problem.station_of[solution.places])), on_back)

    def solution(self, cuts: Ints) -> Solution:
        """Return the solution in which station s takes the tasks from position cuts[s] to before cuts[s + 1]."""
        count = len(cuts) - 1
        stations = np.empty_like(self.tasks)
        stations[self.tasks] = np.repeat(np.arange(count), np.diff(cuts))
        return Solution(np.where(self.on_back, opposite(stations, count), stations))

    def then(self, cut: int, other: "TaskOrder") -> "TaskOrder":
        """Return the tasks before the cut, and then the rest in the order and on the legs that `other` gives them."""
        is_kept = np.zeros_like(self.on_back)
        is_kept[self.tasks[:cut]] = True
        tasks = np.concatenate([self.tasks[:cut], other.tasks[~is_kept[other.tasks]]])
        return TaskOrder(tasks, np.where(is_kept, self.on_back, other.on_back))
