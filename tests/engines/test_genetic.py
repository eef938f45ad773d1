"""The parts of the GA: orders, the exact decoder, the operators, and the local search that educates children."""

import random
from itertools import combinations_with_replacement, islice, pairwise

import numpy as np
import pytest

from benchmarks.generate import generated_line
from hybrid.engines.core.first_fit import cut_in_equal_parts
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.genetic.evolution import Breeder, Lineage, Population, evolve
from hybrid.engines.genetic.genome import Genome
from hybrid.engines.genetic.split_kernel import best_cuts, filling_cuts
from hybrid.engines.local_search.start import rough_solution
from hybrid.engines.local_search.weighting_kernel import improve_with_weights
from hybrid.problem.building import build_problem
from hybrid.problem.conversion import TaskOrder, balance_of
from hybrid.problem.judging import is_valid, loads_of
from hybrid.problem.places import ints
from hybrid.solving.effort import Effort
from tests import brute
from tests.engines.starting import annealer, finished, genetic_algorithm, solution, species


def shaken(problem, seed):
    """A genome of a random balance, and that balance."""
    solution = finished(annealer(Incumbent(problem), seed).cool(rough_solution(problem), 600, (0.01, 0.05))).solution
    return Genome.unweighted(TaskOrder.of(problem, solution)), solution


def long_line(seed):
    return build_problem(generated_line(40, seed), "u" if seed % 3 else "straight", 9 + seed % 14)


@pytest.mark.parametrize("seed", range(5))
def test_the_decoder_finds_the_best_cuts(seed):
    rng = random.Random(seed)
    for _ in range(60):
        count, stations, target = rng.randint(1, 8), rng.randint(1, 4), rng.randint(0, 14)
        times, weights = ints(rng.choices(range(10), k=count)), np.array(rng.choices([1.0, 2.0, 7.0], k=count))

        def cost(cuts, times=times, weights=weights, target=target):
            return sum(max(times[a:b].sum() - target, 0) * weights[a:b].max(initial=0) for a, b in pairwise(cuts))

        every = [(0, *inner, count) for inner in combinations_with_replacement(range(count + 1), stations - 1)]
        found = tuple(best_cuts(times, weights, stations, target))
        assert found in every
        assert cost(found) == min(map(cost, every))
        if target >= times.max():
            assert (len(filling_cuts(times, target)) <= stations + 1) == (cost(found) == 0)


@pytest.mark.parametrize("seed", range(30))
def test_a_balance_comes_back_from_its_order_no_worse(seed):
    genome, solution = shaken(problem := long_line(seed), seed)
    cycle = int(loads_of(problem, solution).max())
    decoded = genome.decode(problem, cycle)
    assert is_valid(problem, decoded)
    assert loads_of(problem, decoded).max() <= cycle


@pytest.mark.parametrize("seed", range(30))
def test_a_child_keeps_precedence_on_any_number_of_stations(seed):
    problem = long_line(seed)
    (one, _), (two, _) = shaken(problem, seed), shaken(problem.with_stations(3), seed + 1)
    start, stop = sorted(random.Random(seed).sample(range(problem.size + 1), 2))
    child = one.with_stretch(slice(start, stop), two)
    assert sorted(child.order.tasks) == list(range(problem.size))
    assert list(child.order.tasks[:start]) == list(one.order.tasks[:start])
    for other in map(problem.with_stations, (1, 7, problem.size)):
        assert is_valid(other, child.decode(other, other.times[0]))


@pytest.mark.parametrize("seed", range(24))
def test_each_operator_keeps_precedence(seed):
    incumbent = Incumbent(problem := long_line(seed))
    incumbent.offer(cut_in_equal_parts(problem), "greedy")
    parent, mate = (Lineage(shaken(problem, seed + k)[0]) for k in range(2))
    apart = problem.with_stations(problem.size)
    children = []
    for k in range(4):
        operator = species(Incumbent(problem, ceiling=incumbent.bound.cycle), seed).breeders[k]
        children.append(finished(operator.breed(parent, mate)))
    assert sum(map(bool, children)) >= 2
    assert all(is_valid(apart, child.order.solution(np.arange(problem.size + 1))) for child in children if child)


@pytest.mark.parametrize("seed", range(60))
def test_the_search_with_weights_keeps_the_rules_and_never_ends_worse(seed):
    line, stations, best = brute.solvable_line(seed, 7, with_rules=seed % 3)
    incumbent = Incumbent(problem := build_problem(line, "u", stations))
    for _ in genetic_algorithm(incumbent, seed):
        if incumbent.solution:
            break
    rng = np.random.default_rng(seed)
    found = finished(
        improve_with_weights(Incumbent(problem), incumbent.solution, np.ones(stations), lambda: 0, 30, rng)
    )
    assert brute.Judge(line, stations, "u").of_balance(balance_of(problem, found)) >= best
    assert loads_of(problem, found).sum() <= loads_of(problem, incumbent.solution).sum()


def test_the_ga_alone_pairs_the_tasks_of_a_long_line():
    """The line is invented from a planted balance, in which each of 120 stations is exactly full."""
    rng = random.Random(0)
    times = [time for first in rng.choices(range(20, 50), k=120) for time in (first, 100 - first)]
    tasks = [
        {"id": k, "time": time, "predecessors": rng.sample(range(max(0, k - 40), k), min(k, 1))}
        for k, time in enumerate(times)
    ]
    incumbent = Incumbent(build_problem(brute.Line(tasks=tasks), "straight", 120))
    for _ in islice(genetic_algorithm(incumbent, 0), 3000):
        if incumbent.cycle <= 101:
            break
    assert incumbent.cycle <= 101


class Bits:
    """A species that has nothing to do with lines: it looks for a word of ones."""

    size = 3
    least_patience = np.inf

    def __init__(self, rng):
        self.rng = rng
        self.best = None
        self.breeders = [Breeder("flip", self.flip, 1.0), Breeder("cross", self.cross, 1.0)]

    def cost(self, genome):
        return (~genome).sum()

    def newcomer(self, is_needed):
        yield 0.0
        return self.rng.random(20) < 0.5 if is_needed else None

    def patience(self):
        return self.least_patience

    def publish(self, best):
        self.best = best

    def flip(self, parent, _):
        yield 1.0
        return parent.genome ^ (np.arange(20) == self.rng.integers(20))

    def cross(self, parent, mate):
        yield 1.0
        return np.where(self.rng.random(20) < 0.5, parent.genome, mate.genome)


def test_another_objective_plugs_in():
    bits = Bits(rng := np.random.default_rng(0))
    list(islice(evolve(Population(), bits, rng, Effort().start()), 3000))
    assert bits.best.all()


def test_a_child_that_is_under_way_when_a_search_ends_is_finished_by_the_next():
    population, bits = Population(), Bits(rng := np.random.default_rng(0))
    next(first := evolve(population, bits, rng, Effort().start()))
    first.close()
    assert not population.members
    next(evolve(population, bits, rng, Effort().start()))
    assert len(population.members) == 1


def test_under_a_takt_time_a_genome_costs_the_same_once_a_balance_is_found():
    incumbent = Incumbent(problem := build_problem(brute.line_of([7, 6, 4, 3]), "u", 2), 10, any_will_do=True)
    incumbent.offer(found := solution([0, 1, 1, 0]), "beam")
    assert species(incumbent, 0).cost(Genome.unweighted(TaskOrder.of(problem, found))) == 2


def test_a_population_that_has_stalled_is_founded_anew():
    population, bits = Population(), Bits(rng := np.random.default_rng(0))
    bits.least_patience = 300
    sizes = [len(population.members) for _ in islice(evolve(population, bits, rng, Effort().start()), 3000)]
    assert (3, 0) in pairwise(sizes)
    assert sizes[:600].count(3) > 590


@pytest.mark.parametrize("has_a_balance", [True, False])
def test_a_long_line_with_a_balance_is_only_levelled(has_a_balance, monkeypatch):
    monkeypatch.setattr("hybrid.engines.genetic.settings.QUICK_COOLING", 10)
    incumbent = Incumbent(problem := build_problem(generated_line(40).revised(rules={"walk": 1}), "u", 5))
    if has_a_balance:
        incumbent.offer(rough_solution(problem), "ga")
    before, own = incumbent.cycle, species(incumbent, 0)
    assert ("crossover" in [breeder.name for breeder in own.breeders]) != has_a_balance
    finished(own.newcomer(True))
    assert incumbent.cycle < before
