"""The moves that every local search shares."""

import random

import pytest

import hybrid
from tests import brute


def sparse_line(seed):
    """So few tasks that many stations hold one or none."""
    rng = random.Random(seed)
    names = "abcdefghi"
    times = [{"A": rng.randint(1, 20), "B": rng.randint(1, 20)} for _ in names]
    arcs = [(a, b) for a in names for b in names if a < b and rng.random() < 0.5]
    return brute.line_of(times, arcs, demand={"A": 2, "B": 1})


@pytest.mark.parametrize("finish", ["smooth", "sequence"])
@pytest.mark.parametrize("layout", ["u", "straight"])
def test_a_lone_task_keeps_precedence_when_its_station_is_exchanged(finish, layout):
    for seed in range(8):
        line = sparse_line(seed)
        result = hybrid.solve(line, 8, layout=layout, workers=1, work_limit=0.2, **{finish: True})
        assert float(brute.Judge(line, 8, layout).of_balance(result)) == result.cycle_time
