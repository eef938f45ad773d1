"""The genetic algorithm of Peng, Liang and Xia (2021), as published."""

import numpy as np

from hybrid.engines.core.incumbent import Board
from hybrid.engines.core.problem_kernel import Graph, graph_of
from hybrid.engines.core.random_kernel import stream
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.genetic.chromosome_kernel import Scratch, breed, decode_all, shuffle

POPULATION = 100
GENERATIONS = 5_000
_STEP_GENES = 30_000


def scratch_for(graph: Graph, rng: np.random.Generator) -> Scratch:
    size = len(graph.times)
    sums, cuts, marks = (np.zeros(shape, dtype=np.int64) for shape in (size + 1, (graph.stations, 2), size))
    return Scratch(sums, cuts, marks, stream(rng))


def published_ga(board: Board, rng: np.random.Generator) -> Steps:
    """Ends after GENERATIONS. The paper's other stop, at the lower bound, is the board's closing."""
    graph, size = graph_of(board.problem), board.problem.size
    scratch, batch = scratch_for(graph, rng), max(1, _STEP_GENES // (size * (1 + size // 300)))
    orders, children, places = np.zeros((3, POPULATION, size), dtype=np.int64)
    cycles = np.zeros(POPULATION, dtype=np.int64)
    for order in orders:
        shuffle(graph, order, scratch)
    for _ in range(GENERATIONS):
        for start in range(0, POPULATION, batch):
            part = slice(start, start + batch)
            decode_all(graph, orders[part], scratch, places[part], cycles[part], 1)
            if cycles[part].min() < board.cycle:
                board.offer(places[start + cycles[part].argmin()], "paper")
            yield 1e-7 * orders[part].size
        breed(graph, orders, 1 / np.maximum(cycles, 1), children, scratch)
        children[0] = orders[cycles.argmin()]
        orders, children = children, orders
