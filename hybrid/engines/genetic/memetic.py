"""The published GA made strong: seeded with the other engines' best, its offspring improved by local search."""

from dataclasses import dataclass

import numpy as np

from hybrid.engines.core.scheduler import Steps
from hybrid.engines.genetic.chromosome_kernel import breed, decode_all, shuffle
from hybrid.engines.genetic.published import scratch_for
from hybrid.engines.local_search.annealing import Annealer
from hybrid.problem.problem import Ints, Problem

POPULATION = 8


@dataclass(frozen=True)
class Individual:
    """The greedy decoder may not find a balance again from its order, so the balance is kept with it."""

    order: Ints
    places: Ints
    loads: Ints

    @classmethod
    def of(cls, problem: Problem, places: Ints) -> "Individual":
        order = np.array(problem.order, dtype=np.int64)
        return cls(order[np.argsort(places[order], kind="stable")], places, problem.loads(places))

    def excess(self, target: int) -> int:
        return int(np.maximum(self.loads - target, 0).sum())


def memetic_ga(annealer: Annealer) -> Steps:
    """One child a round, which replaces the worst individual if it is no worse."""
    board, graph, problem = annealer.board, annealer.graph, annealer.board.problem
    scratch, tries = scratch_for(graph, annealer.rng), 1000.0 * problem.size
    (child, places), cycles = np.zeros((2, 1, problem.size), dtype=np.int64), np.zeros(1, dtype=np.int64)
    population: list[Individual] = []
    seeded = None
    while True:
        if board.places is not None and board.places is not seeded:
            seeded = board.places
            population.append(Individual.of(problem, seeded))
        population = sorted(population, key=lambda one: one.excess(board.target))[:POPULATION]
        if len(population) < POPULATION // 2:
            shuffle(graph, child[0], scratch)
        else:
            fitness = np.array([1 / max(1, int(one.loads.max())) for one in population])
            breed(graph, np.stack([one.order for one in population]), fitness, child, scratch)
        twin = next((one for one in population if np.array_equal(one.order, child[0])), None)
        if twin is None:
            decode_all(graph, child, scratch, places, cycles, 1 + board.bound.cycle // 200)
        cooled, valid = yield from annealer.cool(twin.places if twin else places[0], int(tries), "ga")
        if valid:
            population.insert(0, Individual.of(problem, cooled))
        tries = min(tries * 1.05, 1e7)
