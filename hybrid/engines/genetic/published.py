"""The genetic algorithm of Peng, Liang and Xia (2021), as published."""

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.genetic import settings
from hybrid.engines.genetic.chromosome_kernel import breed, decode_all, scratch_for, shuffle
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import zeros


def evolve_as_published(incumbent: Incumbent, rng: np.random.Generator) -> Steps:
    """Stop at the limit of generations. The paper also stops at the lower bound, which the scheduler sees to."""
    graph = incumbent.arrays.graph
    scratch = scratch_for(graph, rng)
    size, population = incumbent.problem.size, settings.PUBLISHED_POPULATION
    orders_a_step = max(1, settings.STEP_GENES // (size * (1 + size // settings.LONG_ORDER)))
    orders, children, places = zeros(3, population, size)
    cycles = zeros(population)
    for order in orders:
        shuffle(graph, order, scratch)
    for _ in range(settings.GENERATIONS):
        for start in range(0, population, orders_a_step):
            part = slice(start, start + orders_a_step)
            decode_all(graph, orders[part], scratch, places[part], cycles[part], 1)
            if cycles[part].min() < incumbent.cycle:
                incumbent.offer(Solution(places[start + cycles[part].argmin()].copy()), "paper")
            yield settings.SECONDS_A_GENE * orders[part].size
        breed(graph, orders, 1 / np.maximum(cycles, 1), children, scratch)
        children[0] = orders[cycles.argmin()]  # the best one survives
        orders, children = children, orders
