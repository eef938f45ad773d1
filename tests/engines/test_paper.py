"""The published GA's decoder and operators."""

import random

import numpy as np
import pytest

import hybrid
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.problem_kernel import arrays_of
from hybrid.engines.genetic import chromosome_kernel, published, settings
from hybrid.problem.building import build_problem
from tests import brute


def plain_decoder(times, stations, u_shaped=True):
    """The paper's decoder, one tick at a time. Returns the cycle, and the place of each gene."""
    expected = -(-sum(times) // stations)
    while True:
        head, tail, places, loads = 0, len(times), {}, []
        for station in range(stations):
            end = head
            while end < tail and sum(times[head : end + 1]) <= expected:
                end += 1
            ways = [(end, tail)]
            for shorter in range(head, end + 1) if u_shaped else ():
                start, load = tail, sum(times[head:shorter])
                while start > shorter and load + times[start - 1] <= expected:
                    start, load = start - 1, load + times[start - 1]
                ways.append((shorter, start))
            fills = [sum(times[head:end]) + sum(times[start:tail]) for end, start in ways]
            end, start = ways[fills.index(max(fills))]
            places |= dict.fromkeys(range(head, end), station)
            places |= dict.fromkeys(range(start, tail), 2 * stations - 2 - station)
            head, tail, loads = end, start, [*loads, max(fills)]
        if head == tail:
            return max(loads), [places[gene] for gene in range(len(times))]
        expected += 1


def population(problem, count, seed):
    graph = arrays_of(problem).graph
    scratch, orders = (
        chromosome_kernel.scratch_for(graph, np.random.default_rng(seed)),
        np.zeros((count, problem.size), np.int64),
    )
    for order in orders:
        chromosome_kernel.shuffle(graph, order, scratch)
    return graph, scratch, orders


def topological(problem, order):
    spot = {task: k for k, task in enumerate(order)}
    return len(spot) == problem.size and all(spot[a] < spot[b] for b in spot for a in problem.before[b])


@pytest.mark.parametrize("seed", range(60))
def test_the_compiled_decoder_equals_the_plain_one(seed):
    layout, stations = "straight" if seed % 5 == 0 else "u", random.Random(seed).randint(1, 7)
    problem = build_problem(brute.random_line(seed, 25), layout, stations)
    graph, scratch, orders = population(problem, 5, seed)
    places, cycles = np.zeros_like(orders), np.zeros(5, np.int64)
    chromosome_kernel.decode_all(graph, orders, scratch, places, cycles, 1)
    for order, placed, cycle in zip(orders, places, cycles, strict=True):
        assert topological(problem, order)
        assert (cycle, placed[order].tolist()) == plain_decoder(
            [problem.times[t] for t in order], stations, layout == "u"
        )


@pytest.mark.parametrize("seed", range(20))
def test_children_keep_precedence(seed):
    problem = build_problem(brute.random_line(seed, 20, least=10), "u", 3)
    graph, scratch, parents = population(problem, 30, seed)
    children = np.zeros_like(parents)
    chromosome_kernel.breed(graph, parents, np.random.default_rng(seed).random(30), children, scratch)
    assert all(topological(problem, child) for child in children)


def test_crossover_as_in_the_papers_figure():
    child = np.array([0, 1, 2, 5, 4, 3, 6])
    chromosome_kernel.cross.py_func(child, np.array([0, 1, 3, 2, 4, 6, 5]), 2, 5, np.zeros(7, np.int64))
    assert child.tolist() == [0, 1, 2, 4, 5, 3, 6]


def test_rates_fall_with_fitness_above_the_mean():
    rate = chromosome_kernel.adaptive_rate.py_func
    assert [rate(0.5, fitness, 4.0, 2.0) for fitness in (1.0, 2.0, 3.0, 4.0)] == [0.5, 0.5, 0.25, 0.0]
    assert rate(1.0, 2.0, 2.0, 2.0) == 1.0


def test_roulette_favours_the_fit_and_mutation_adds_variety():
    problem = build_problem(brute.line_of([1] * 8), "u", 3)
    graph, scratch, parents = population(problem, 2, 0)
    children = np.zeros((2000, 8), np.int64)
    chromosome_kernel.breed(graph, parents, np.array([9.0, 1.0]), children, scratch)
    assert 0.85 < (children == parents[0]).all(axis=1).mean() < 0.95
    assert len({tuple(child) for child in children}) > 20


def test_it_stops_at_the_generation_limit_or_the_bound(monkeypatch):
    monkeypatch.setattr(settings, "GENERATIONS", 3)
    incumbent = Incumbent(build_problem(brute.line_of([5, 5, 5, 9]), "u", 2))
    assert len(list(published.evolve_as_published(incumbent, "paper", np.random.default_rng(0)))) == 3
    assert (incumbent.cycle, incumbent.closed) == (14, False)
    monkeypatch.undo()
    assert hybrid.solve(brute.line_of([1, 2, 3, 4]), 2, method="paper", time_limit=1e6).status == "optimal"


def test_it_names_the_rules_that_it_does_not_support():
    with pytest.raises(hybrid.InputError, match="leg and walk"):
        hybrid.solve(brute.line_of([1, 2], leg={"a": "back"}), 2, method="paper", walk=1)
