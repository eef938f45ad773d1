"""The moves that every local search shares."""

import numpy as np
import pytest

import hybrid
from hybrid.engines.core.greedy import cut_route
from hybrid.engines.core.incumbent import Board
from hybrid.engines.core.problem_kernel import floor_of
from hybrid.engines.local_search.annealing import Annealer
from hybrid.problem.problem import Problem
from tests import brute


def returned(generator):
    try:
        while True:
            next(generator)
    except StopIteration as end:
        return end.value


@pytest.mark.parametrize("layout", ["u", "straight"])
def test_a_lone_task_keeps_precedence_when_its_station_is_exchanged(layout):
    """Most stations are empty. A few hundred tries leave no time to repair a broken arc by chance."""
    problem = Problem.build(brute.line_of([3, 1, 4, 1, 5], "ab bc cd de"), layout, 12)
    for seed in range(100):
        annealer = Annealer(Board(problem), floor_of(problem), np.random.default_rng(seed))
        places, _ = returned(annealer.cool(cut_route(problem), 300, "local_search"))
        assert places[problem.order].tolist() == sorted(places)


def test_the_sample_line_is_sequenced_on_a_station_for_each_task(kettle):
    result = hybrid.solve(kettle, 12, sequence=True, workers=1, work_limit=1)
    assert brute.Judge(kettle, 12, "u").of_balance(result) == result.cycle_time
