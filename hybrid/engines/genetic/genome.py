"""The genome of a balance, and its exact decoder."""

from dataclasses import dataclass, field

import numpy as np

from hybrid.engines.genetic.split_kernel import best_cuts, filling_cuts
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution
from hybrid.problem.task_order import TaskOrder
from hybrid.problem.vectors import Floats, Ints


@dataclass(frozen=True, eq=False)
class Genome:
    """An order of the tasks, and how hard local search has found each to fit. Both serve any number of stations."""

    order: TaskOrder
    weights: Floats  # by task, 1 or more
    _cuts: dict[int, Ints] = field(default_factory=dict, init=False)  # by cycle

    @classmethod
    def unweighted(cls, order: TaskOrder) -> "Genome":
        return cls(order, np.ones(len(order.tasks)))

    @classmethod
    def of(cls, problem: Problem, solution: Solution, station_weights: Floats) -> "Genome":
        return cls(TaskOrder.of(problem, solution), station_weights[problem.station_of[solution.places]])

    def decode(self, problem: Problem, target: int) -> Solution:
        """Return the order on the problem's stations, with the least weighted load above the target."""
        tasks = self.order.tasks
        return self.order.solution(best_cuts(problem.time_array[tasks], self.weights[tasks], problem.stations, target))

    def station_weights(self, problem: Problem, solution: Solution) -> Floats:
        weights = np.ones(problem.stations)
        np.maximum.at(weights, problem.station_of[solution.places], self.weights)
        return weights

    def cuts(self, problem: Problem, cycle: int) -> Ints:
        """Return the cuts of the order into the fewest stations within the cycle."""
        if (cuts := self._cuts.get(cycle)) is None:
            self._cuts.clear()
            cuts = self._cuts[cycle] = filling_cuts(problem.time_array[self.order.tasks], cycle)
        return cuts

    def with_stretch(self, span: slice, other: "Genome") -> "Genome":
        """Give these positions to the first tasks of the other's order that are not yet placed. This is crossover."""
        order = self.order.then(span.start, other.order).then(span.stop, self.order)
        weights = self.weights.copy()
        weights[order.tasks[span]] = other.weights[order.tasks[span]]
        return Genome(order, weights)
