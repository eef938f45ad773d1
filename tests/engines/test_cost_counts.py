"""The cost as the engines and the checker count it, and its bounds, each by itself."""

import random
from itertools import product

import pytest

from hybrid import Rules
from hybrid.checker.costs import costs_of
from hybrid.checker.violations import violations
from hybrid.engines.core.arithmetic import least_cost
from hybrid.engines.core.incumbent import Cheapest
from hybrid.engines.cpsat import whole_line as costs
from hybrid.engines.cpsat.invocation import Answer
from hybrid.engines.cpsat.whole_line import solve_for_cost
from hybrid.problem.building import build_problem, with_cost
from hybrid.problem.conversion import balance_of
from hybrid.problem.judging import cost_of, is_valid, loads_of
from hybrid.problem.places import Solution, ints
from hybrid.solving.effort import Effort
from tests import brute, brute_costs

WEIGHTS = dict(zip(brute_costs.COUNTS, (2, 3, 5, 7, 11, 13, 17), strict=True))


def problem_with_a_team(seed, stations, rules=()):
    line = brute.random_line(seed, 5, least=5)
    line = line.model_copy(update={"team": brute.line_of([1], team=[{"name": name} for name in "XYZ"]).team})
    return with_cost(build_problem(brute_costs.with_jobs(line, seed, rules), "u", stations), WEIGHTS)


@pytest.mark.parametrize("seed", brute.seeds(16))
def test_the_engines_and_the_checker_count_as_brute_force_does(seed):
    rng, rule = random.Random(seed), brute_costs.RULES[seed % 4]
    problem = problem_with_a_team(seed, 3, [rule])
    line = problem.line
    for _ in range(40):
        places = ints(rng.choices(range(5), k=5))
        crews = [(one,) if k in problem.station_of[places] else () for k, one in enumerate(rng.sample(range(3), 3))]
        solution = Solution(places, tuple(crews))
        counts = brute_costs.counts_of(line, balance := balance_of(problem, solution))
        assert costs_of(line, balance, "u") == counts
        assert cost_of(problem, solution) == brute_costs.cost(counts, WEIGHTS)
        is_kept = all(violation.rule != rule for violation in violations(line, balance, "u"))
        assert is_kept == brute_costs.keeps_line_wide_rules(line, balance)


def test_only_the_counts_that_apply_are_stated():
    line = brute.line_of([1, 2], team=[{"name": "X"}])
    balance = balance_of(build_problem(line, "straight", 1), Solution(ints([0, 0]), ((0,),)))
    assert costs_of(line, balance, "straight") == {"cut_arcs": 0}


@pytest.mark.parametrize("seed", brute.seeds(8))
def test_cp_sat_alone_leads_from_the_dearest_solution_to_the_cheapest(seed):
    problem = problem_with_a_team(seed, 2)
    every = (Solution(ints(places), ((a,), (b,))) for *places, a, b in product(range(3), repeat=7) if a != b)
    ranked = {(cost_of(problem, own), loads_of(problem, own).max()): own for own in every if is_valid(problem, own)}
    cheapest = Cheapest(problem, problem.total, ranked[max(ranked)])
    for _ in range(40):
        solve_for_cost(cheapest, Effort(work_limit=5).start(), seed)
    assert (cheapest.bound, cheapest.cycle, cheapest.closed) == (*min(ranked), True)


@pytest.mark.parametrize(
    ("avoid", "parallel", "home", "least"),
    [
        ({"cut_arcs": 3, "moves": 2}, 1, 1, 3 * 2 + 2 * 3),
        ({"tool": 3, "moves": 2}, 1, 1, 3 * 2 + 2 * 3),
        ({"tool": 3, "moves": 2}, 2, 1, 3 * 1 + 2 * 1),
        ({"moves": 1}, 1, 5, 5),  # the line no longer has that station
    ],
)
def test_the_cheap_bound_reaches_what_it_should(avoid, parallel, home, least):
    """The five tasks form a chain with one tool, and stand at one station. A cycle of 7 holds two of them."""
    fields = {"kinds": {task: {"tool": "saw"} for task in "abcde"}, "current_station": dict.fromkeys("abcde", home)}
    line = brute.line_of([3] * 5, "ab bc cd de", rules=Rules(parallel=parallel), **fields)
    problem = with_cost(build_problem(line, "u", 4), avoid)
    assert least_cost(problem, problem.scale.cap(7)) == least


@pytest.mark.parametrize("time", [0, 1])
def test_a_solve_that_is_cut_short_proves_only_its_bound(time, monkeypatch):
    problem = with_cost(build_problem(brute.line_of([time] * 3, "ab bc"), "straight", 3), {"cut_arcs": 1})
    cheapest = Cheapest(problem, problem.total, Solution(ints([0, 1, 2])))
    monkeypatch.setattr(costs, "run_solver", lambda *arguments: arguments[-1](0.0) or Answer())
    solve_for_cost(cheapest, Effort(work_limit=5).start(), 0)
    assert (cheapest.cost, cheapest.bound) == (2, 0)
