"""The moves that every local search shares."""

import pytest

import hybrid
from hybrid.engines.core.first_fit import cut_in_equal_parts
from hybrid.engines.core.incumbent import Incumbent
from hybrid.problem.building import build_problem
from tests import brute
from tests.engines.starting import annealer


def returned(generator):
    try:
        while True:
            next(generator)
    except StopIteration as end:
        return end.value


@pytest.mark.parametrize("layout", ["u", "straight"])
def test_a_lone_task_keeps_precedence_when_its_station_is_exchanged(layout):
    """Most stations are empty. A few hundred tries leave no time to repair a broken arc by chance."""
    problem = build_problem(brute.line_of([3, 1, 4, 1, 5], "ab bc cd de"), layout, 12)
    for seed in range(100):
        cooling = annealer(Incumbent(problem), seed).cool(cut_in_equal_parts(problem), 300, (0.01, 0.05))
        places = returned(cooling)[0].places
        assert places[problem.order].tolist() == sorted(places)


def test_the_sample_line_is_sequenced_on_a_station_for_each_task(kettle):
    result = hybrid.solve(kettle, 12, sequence=True, workers=1, work_limit=1)
    assert brute.Judge(kettle, 12, "u").of_balance(result) == result.cycle_time
