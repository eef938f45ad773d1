"""The line in which each whole operation is one task has the same balances, moves and costs."""

import random
from fractions import Fraction
from itertools import product

import pytest

import hybrid
from hybrid.engines.core.arithmetic import least_cost
from hybrid.problem.building import build_problem, with_cost
from hybrid.problem.contraction import contraction_of
from hybrid.problem.judging import cost_of, is_valid, loads_of
from tests import brute
from tests.engines.starting import solution

AVOID = {"moves": Fraction(3), "cut_arcs": Fraction(1), "tool": Fraction(2)}


def line_of_operations(seed):
    """Seven tasks in up to four operations, whose parts have different tools and different stations today."""
    rng = random.Random(seed)
    tasks = [
        {
            "id": f"t{k}",
            "time": rng.randint(1, 9),
            "predecessors": [f"t{j}" for j in range(k) if rng.random() < 0.2],
            "kinds": {"operation": f"o{k // 2}", "tool": rng.choice("xyz")},
            "current_station": rng.choice([1, 1, 2, 3, None]) if k else 1,
        }
        for k in range(7)
    ]
    return hybrid.Line(tasks=tasks, rules={"whole": ["operation"], "max_moves": rng.choice([None, 2, 3, 4])})


def valid_solutions(problem, contraction):
    for places in product(range(problem.places), repeat=contraction.problem.size):
        whole = contraction.expanded(small := solution(places))
        assert is_valid(problem, whole) == is_valid(contraction.problem, small)
        if is_valid(problem, whole):
            yield whole, small


@pytest.mark.parametrize("seed", brute.seeds(12))
def test_the_costs_are_the_same_and_the_bound_holds(seed):
    problem = with_cost(build_problem(line_of_operations(seed), "u", 3), AVOID)
    contraction = contraction_of(problem)
    assert contraction.is_exact
    for whole, small in valid_solutions(problem, contraction):
        bound = least_cost(contraction.problem, int(loads_of(problem, whole).max()))
        assert bound <= cost_of(contraction.problem, small) == cost_of(problem, whole)
        assert contraction.contracted(whole).places.tolist() == small.places.tolist()


@pytest.mark.parametrize("seed", brute.seeds(12))
@pytest.mark.parametrize("method", ["auto", "exact", "ga"])
def test_each_method_finds_the_shortest_cycle_and_then_the_lowest_cost(method, seed):
    problem = with_cost(build_problem(line := line_of_operations(seed), "u", 3), AVOID)
    values = [
        (loads_of(problem, whole).max() * problem.scale.tick, cost_of(problem, whole))
        for whole, _ in valid_solutions(problem, contraction_of(problem))
    ]
    result = hybrid.solve(line, 3, avoid=AVOID, method=method, work_limit=0.3 if method == "ga" else 5, workers=1)
    assert (result.cycle_time, result.cost) == min(values, default=(None, None))


def test_the_seat_moves_no_more_than_its_operations_need(shared):
    line = hybrid.read(shared / "lines" / "seat_changed_options.csv", orders=shared / "lines" / "seat_orders.csv")
    rules = {"walk": 4, "whole": "operation", "same_entry_exit": True}
    goal = {"cycle_time": 67.5, "avoid": {"moves": 1}, "within": "takt"}
    start = shared / "faults" / "seat_today.csv"
    assert hybrid.solve(line, start=start, **rules, **goal, method="ga", work_limit=2, workers=1).cost == 34
