"""The genome of a balance, its exact decoder, and the local search that turns a new genome into a good one."""

from collections.abc import Generator
from dataclasses import dataclass, field

import numpy as np

from hybrid.engines.core.incumbent import FAR, Incumbent
from hybrid.engines.genetic import settings
from hybrid.engines.genetic.split_kernel import best_cuts, filling_cuts
from hybrid.engines.local_search.weighting_kernel import improve_with_weights
from hybrid.problem.conversion import TaskOrder
from hybrid.problem.places import Floats, Ints, Solution
from hybrid.problem.problem import Problem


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


class Education:
    """One core's local search. It aims some way below the best cycle, and further after each success."""

    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self._incumbent = incumbent
        self._rng = rng
        self._part_of_gap = settings.MOST_OF_GAP
        self._patience = float(settings.FIRST_PATIENCE)

    def target(self) -> int:
        incumbent = self._incumbent
        lowest = incumbent.lowest_useful
        highest = min(incumbent.target, int(FAR * lowest))
        return highest - int(self._part_of_gap * max(highest - lowest, 0))

    def improve(self, start: Solution, weights: Floats) -> Generator[float, None, Solution]:
        """Return the best solution that is reached from a valid start. The stations' weights change in place."""
        incumbent = self._incumbent
        cycle = incumbent.cycle
        best = yield from improve_with_weights(incumbent, start, weights, self.target, int(self._patience), self._rng)
        factor = settings.AIM_AFTER_SUCCESS if incumbent.cycle < cycle else settings.AIM_AFTER_FAILURE
        self._part_of_gap = min(factor * self._part_of_gap, settings.MOST_OF_GAP)
        self._patience = min(settings.PATIENCE_GROWTH * self._patience, settings.MOST_PATIENCE)
        return best
