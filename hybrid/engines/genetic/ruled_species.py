"""The GA on a line with rules. Each member is a valid balance, and costs its load above the target.

The decoder knows no rules, so annealing repairs each child before it is educated.
"""

from dataclasses import dataclass

import numpy as np

from hybrid.engines.core.greedy import spread_over_places
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.problem_kernel import Graph, RuleArrays
from hybrid.engines.cpsat.steps import Polisher
from hybrid.engines.genetic import settings
from hybrid.engines.genetic.education import Education
from hybrid.engines.genetic.evolution import Breeding, Member, Operator
from hybrid.engines.genetic.genome import Genome
from hybrid.engines.local_search.annealing import Annealer
from hybrid.problem.judging import is_valid, loads_of
from hybrid.problem.solution import Solution
from hybrid.problem.task_order import TaskOrder
from hybrid.problem.vectors import Ints


@dataclass(frozen=True, eq=False)
class Individual:
    """The decoder might not find the solution again, so it is kept with the genome."""

    genome: Genome
    solution: Solution
    loads: Ints


class RuledSpecies:
    def __init__(
        self, incumbent: Incumbent, graph: Graph, rules: RuleArrays, polisher: Polisher | None, rng: np.random.Generator
    ) -> None:
        self._incumbent = incumbent
        self._problem = incumbent.problem
        self._polisher = polisher
        self._rng = rng
        self._annealer = Annealer(incumbent, graph, rules, rng)
        self._education = Education(incumbent, graph, rules, rng)
        self._tries = settings.REPAIR_TRIES_A_TASK * self._problem.size
        self.operators = [
            Operator(self._educate_again, settings.EDUCATION_SHARE),
            Operator(self._cross, settings.CROSSOVER_SHARE),
        ]
        if polisher:
            self.operators.append(Operator(self._polish, settings.POLISH_SHARE, settings.POLISH_DELAY))

    def cost(self, genome: Individual) -> float:
        if not self._is_current(genome):
            return np.inf
        return int(np.maximum(genome.loads - self._incumbent.target, 0).sum())

    def publish(self, best: Individual) -> None:
        """Nothing is left to offer: local search and CP-SAT offer each better balance as they meet it."""

    def newcomer(self, is_needed: bool) -> Breeding[Individual]:
        problem, incumbent = self._problem, self._incumbent
        solution = incumbent.take_news("ga")
        if solution is None and is_needed:
            solution = incumbent.solution or incumbent.draft or spread_over_places(problem)
        if solution is None:
            return None
        return (yield from self._educate(Genome.unweighted(TaskOrder.of(problem, solution)), solution))

    def _educate_again(self, parent: Member[Individual], _: Member[Individual]) -> Breeding[Individual]:
        one = parent.genome
        return (yield from self._educate(one.genome, one.solution if self._is_current(one) else None))

    def _cross(self, parent: Member[Individual], mate: Member[Individual]) -> Breeding[Individual]:
        """Take a random stretch from the mate."""
        start, stop = np.sort(self._rng.integers(self._problem.size + 1, size=2))
        return (yield from self._educate(parent.genome.genome.with_stretch(slice(start, stop), mate.genome.genome)))

    def _polish(self, parent: Member[Individual], _: Member[Individual]) -> Breeding[Individual]:
        one = parent.genome
        if not self._polisher or not self._is_current(one):
            return None
        solution = yield from self._polisher.polish(one.solution)
        genome = Genome(TaskOrder.of(self._problem, solution), one.genome.weights)
        return Individual(genome, solution, loads_of(self._problem, solution))

    def _educate(self, genome: Genome, solution: Solution | None = None) -> Breeding[Individual]:
        problem = self._problem
        solution = solution or genome.decode(problem, self._education.target())
        if not is_valid(problem, solution):
            solution, is_mended = yield from self._annealer.cool(solution, int(self._tries), "ga")
            self._tries = min(self._tries * settings.REPAIR_TRIES_GROWTH, settings.MOST_REPAIR_TRIES)
            if not is_mended:
                return None
        solution, weights = yield from self._education.improve(genome, solution)
        return Individual(Genome.of(problem, solution, weights), solution, loads_of(problem, solution))

    def _is_current(self, one: Individual) -> bool:
        """Whether it is on this search's number of stations, and not on that of an earlier one."""
        return len(one.loads) == self._problem.stations
