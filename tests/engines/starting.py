"""Starts single engines."""

import numpy as np

from hybrid.engines.beam.plain import BeamSearch
from hybrid.engines.genetic.evolution import Population, evolve
from hybrid.engines.genetic.plain_species import PlainSpecies
from hybrid.engines.genetic.ruled_species import RuledSpecies
from hybrid.engines.local_search.annealing import Annealer
from hybrid.problem.places import Solution, ints
from hybrid.solving.effort import Effort


def solution(places):
    return Solution(ints(places))


def annealer(incumbent, seed):
    return Annealer(incumbent, np.random.default_rng(seed))


def beam_search(incumbent):
    return BeamSearch(incumbent, np.random.default_rng(0))


def species(incumbent, seed):
    problem = incumbent.problem
    kind = RuledSpecies if problem.has_rules else PlainSpecies
    rng = np.random.default_rng(seed)
    return kind(incumbent, rng)


def genetic_algorithm(incumbent, seed):
    return evolve(Population(), species(incumbent, seed), np.random.default_rng(seed), Effort().start())


def finished(steps):
    """What a generator of steps returns."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value
