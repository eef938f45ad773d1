"""The genetic algorithm of Peng, Liang and Xia (2021), as published."""

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.problem_kernel import Graph
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.genetic import settings
from hybrid.engines.genetic.chromosome_kernel import NEVER, breed, decode_all, scratch_for, shuffle
from hybrid.problem.places import Solution, zeros


def decode_random_order(graph: Graph, rng: np.random.Generator) -> Solution:
    """Return what the decoder makes of a random order. Its expected cycle rises in strides, to be quick on any line."""
    scratch = scratch_for(graph, rng)
    orders, places = zeros(2, 1, len(graph.times))
    shuffle(graph, orders[0], scratch)
    stride = 1 + int(settings.FOUNDER_STRIDE * graph.times.sum() / graph.stations)
    decode_all(graph, orders, scratch, places, zeros(1), stride)
    return Solution(places[0])


def evolve_as_published(incumbent: Incumbent, engine: str, rng: np.random.Generator) -> Steps:
    """Stop at the limit of generations. The paper also stops at the lower bound, which the scheduler sees to."""
    graph = incumbent.arrays.graph
    scratch = scratch_for(graph, rng)
    size, population = incumbent.problem.size, settings.PUBLISHED_POPULATION
    orders_a_step = max(1, settings.STEP_GENES // (size * (1 + size // settings.LONG_ORDER)))
    orders, children, places = zeros(3, population, size)
    cycles, shortest = zeros(population), NEVER
    for order in orders:
        shuffle(graph, order, scratch)
    for _ in range(settings.GENERATIONS):
        for start in range(0, population, orders_a_step):
            part = slice(start, start + orders_a_step)
            decode_all(graph, orders[part], scratch, places[part], cycles[part], 1)
            if cycles[part].min() < shortest:
                shortest = cycles[part].min()
                incumbent.offer(Solution(places[start + cycles[part].argmin()].copy()), engine)
            yield settings.SECONDS_A_GENE * orders[part].size
        breed(graph, orders, 1 / np.maximum(cycles, 1), children, scratch)
        children[0] = orders[cycles.argmin()]  # the best one survives
        orders, children = children, orders
