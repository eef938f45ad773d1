"""The published operators in a memetic GA: it is seeded with the incumbent, and local search improves each child."""

from dataclasses import dataclass

import numpy as np

from hybrid.engines.core.scheduler import Steps
from hybrid.engines.genetic import settings
from hybrid.engines.genetic.chromosome_kernel import breed, decode_all, shuffle, workspace_for
from hybrid.engines.local_search.annealing import Annealer
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Ints, ints, zeros


@dataclass(frozen=True)
class Individual:
    """The greedy decoder may not find a solution again from its order, so the solution is kept with it."""

    order: Ints
    solution: Solution
    loads: Ints

    @classmethod
    def of(cls, problem: Problem, solution: Solution) -> "Individual":
        order = ints(problem.order)
        return cls(order[np.argsort(solution.places[order], kind="stable")], solution, problem.loads(solution))

    def excess(self, target: int) -> int:
        return int(np.maximum(self.loads - target, 0).sum())


def evolve_with_local_search(annealer: Annealer) -> Steps:
    """Breed one child a round. It replaces the worst individual, unless it is worse still."""
    incumbent, graph = annealer.incumbent, annealer.graph
    problem = incumbent.problem
    workspace = workspace_for(graph, annealer.rng)
    tries = settings.TRIES_A_TASK * problem.size
    children, places = zeros(2, 1, problem.size)
    population: list[Individual] = []
    seed = None
    while True:
        if incumbent.solution is not None and incumbent.solution is not seed:
            seed = incumbent.solution
            population.append(Individual.of(problem, seed))
        population = sorted(population, key=lambda one: one.excess(incumbent.target))[: settings.MEMETIC_POPULATION]
        if len(population) < settings.MEMETIC_POPULATION // 2:
            shuffle(graph, children[0], workspace)
        else:
            fitness = np.array([1 / max(1, int(one.loads.max())) for one in population])
            breed(graph, np.stack([one.order for one in population]), fitness, children, workspace)
        child = next((one.solution for one in population if np.array_equal(one.order, children[0])), None)
        if child is None:
            stride = 1 + incumbent.bound.cycle // settings.DECODER_STRIDE_PARTS
            decode_all(graph, children, workspace, places, zeros(1), stride)
            child = Solution(places[0].copy())
        improved, valid = yield from annealer.cool(child, int(tries), "ga")
        if valid:
            population.insert(0, Individual.of(problem, improved))
        tries = min(tries * settings.TRIES_GROWTH, settings.MOST_TRIES)
