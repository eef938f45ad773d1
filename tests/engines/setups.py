"""Starts single engines."""

import numpy as np

from hybrid.engines.beam.single_pass import BeamSearch
from hybrid.engines.core.problem_kernel import graph_of, rule_arrays_of
from hybrid.engines.local_search.annealing import Annealer
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import ints


def solution(places):
    return Solution(ints(places))


def annealer(incumbent, seed):
    problem = incumbent.problem
    return Annealer(incumbent, graph_of(problem), rule_arrays_of(problem), np.random.default_rng(seed))


def beam_search(incumbent):
    problem = incumbent.problem
    return BeamSearch(incumbent, graph_of(problem), rule_arrays_of(problem), np.random.default_rng(0))
