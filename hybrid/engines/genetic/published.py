"""The genetic algorithm of Peng, Liang and Xia (2021), as published."""

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.problem_kernel import Graph
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.genetic import settings
from hybrid.engines.genetic.chromosome_kernel import NEVER, breed, decode_all, scratch_for, shuffle
from hybrid.problem.places import Ints, Solution, ints, zeros
from hybrid.problem.problem import Problem
from hybrid.problem.setups import ANY_WAY_UP, FORWARD


def decode_random_order(graph: Graph, rng: np.random.Generator) -> Solution:
    shuffle(graph, order := zeros(len(graph.times)), scratch_for(graph, rng))
    return Solution(_decoded(graph, order, rng))


def decode_with_setups(problem: Problem, graph: Graph, rng: np.random.Generator) -> Solution:
    """Decode an order in which each task is followed by one with a short setup.

    For the decoder, a task takes its time and the setups that it has in that order.
    """
    assert problem.rules.setups
    setups, waiting = problem.rules.setups, list(map(len, problem.before))
    ready, order = [task for task, count in enumerate(waiting) if not count], zeros(problem.size)
    for position in range(problem.size):
        last, nearby = order[position - 1], ready[-settings.FOUNDER_CHOICES :]
        turns = (setups.orientations[nearby] != ANY_WAY_UP) & (setups.orientations[nearby] != setups.orientations[last])
        steps = setups.steps[FORWARD, setups.kinds[last], setups.kinds[nearby]] + setups.turn * turns
        order[position] = task = ready.pop(int(np.argmin(steps + rng.random(len(nearby)))) - len(nearby))
        for later in problem.after[task]:
            waiting[later] -= 1
            ready += [later] * (not waiting[later])
    times = graph.times + setups.paid(order, *zeros(2, problem.size))
    return Solution(_decoded(graph._replace(times=times), order, rng), order=order)


def _decoded(graph: Graph, order: Ints, rng: np.random.Generator) -> Ints:
    """Return the places that the decoder gives. Its expected cycle rises in strides, to be quick on any line."""
    places, stride = zeros(1, len(order)), 1 + int(settings.FOUNDER_STRIDE * graph.times.sum() / graph.stations)
    decode_all(graph, order[None], scratch_for(graph, rng), places, zeros(1), stride)
    return ints(places[0])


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
