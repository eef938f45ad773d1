"""Each bound against brute force, and its witness against the checker."""

import random
from fractions import Fraction
from itertools import combinations

import pytest

from hybrid import Rules
from hybrid.engines.bounds import packing, settings
from hybrid.engines.bounds.packing import raise_convex_bound
from hybrid.engines.core import arithmetic
from hybrid.engines.core.bound import Bound
from hybrid.engines.core.first_fit import cut_in_equal_parts
from hybrid.engines.core.incumbent import Incumbent
from hybrid.problem.building import build_problem
from hybrid.problem.places import Solution, ints
from hybrid.solving.proofs import proof_of
from hybrid.solving.search.subproblem import Outcome
from tests import brute
from tests.engines.starting import solution


def lp_bound(problem):
    incumbent = Incumbent(problem)
    list(packing.raise_packing_bound(incumbent))
    return incumbent.bound


@pytest.mark.parametrize("seed", brute.seeds(60))
def test_no_bound_is_above_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(settings, "MOST_CELLS", 60 if seed % 3 == 0 else 10**6)  # a small table makes the grid coarse
    line, stations, best = brute.solvable_line(seed, 7, with_rules=seed % 2)
    problem = build_problem(line, "u", stations)
    for bound in (arithmetic.mean_load, arithmetic.crowding, arithmetic.together, arithmetic.rule_clash, lp_bound):
        found = bound(problem)
        assert found.cycle * problem.scale.tick <= best
        assert proof_of(Outcome(problem, found), None, rounded=False).kind == found.kind


def convex_bound(problem):
    incumbent = Incumbent(problem)
    incumbent.offer(cut_in_equal_parts(problem), "greedy")
    list(raise_convex_bound(incumbent))
    return incumbent.bound


@pytest.mark.parametrize("seed", brute.seeds(60))
def test_bounds_that_count_on_precedence_and_walking_hold(seed, monkeypatch):
    monkeypatch.setattr(settings, "MOST_CELLS", 60 if seed % 3 == 0 else 10**6)
    rng = random.Random(seed)
    arcs = [(a, b) for a, b in combinations("abcdef", 2) if rng.random() < 0.5]
    times, rules = rng.choices(range(12), k=6), Rules(walk=rng.randint(0, 5))
    layout = rng.choice(["u", "straight"])
    line = brute.line_of(times, arcs, rules=rules)
    tied = brute.line_of(times, arcs, rules=rules, together=dict.fromkeys(rng.sample("abcdef", 2), ("x",)))
    for bound, of_line in ((convex_bound, line), (arithmetic.together, tied)):
        found = bound(problem := build_problem(of_line, layout, 3))
        assert found.cycle * problem.scale.tick <= brute.shortest_cycle(of_line, 3, layout)
        assert proof_of(Outcome(problem, found), None, rounded=False).kind == found.kind


@pytest.mark.parametrize(("layout", "walk", "cycle"), [("straight", 0, 13), ("u", 2, 12), ("u", 5, 13)])
def test_a_load_with_a_gap_has_to_walk(layout, walk, cycle):
    """Plain packing puts a and c together, for a cycle of 10."""
    line = brute.line_of([5, 8, 5], "ab bc", rules=Rules(walk=walk))
    problem = build_problem(line, layout, 2)
    assert (lp_bound(problem).cycle, convex_bound(problem).cycle) == (10, cycle)
    tied = brute.line_of([5, 3, 5], "ab bc", rules=Rules(walk=walk), together=dict.fromkeys("ac", ("x",)))
    assert arithmetic.together(build_problem(tied, layout, 2)).cycle == cycle


@pytest.mark.parametrize(
    ("bound", "line", "stations", "cycle"),
    [
        (arithmetic.mean_load, brute.line_of([3, 3, 2, 2, 1]), 2, 6),
        (arithmetic.crowding, brute.line_of([9, 1, 1]), 2, 9),
        (arithmetic.crowding, brute.line_of([7, 6, 5, 1]), 2, 11),
        (arithmetic.together, brute.line_of([3, 4, 5, 1], together={"a": ["x"], "b": ["x", "y"], "c": ["y"]}), 3, 12),
        (lp_bound, brute.line_of([7, 7, 4, 4, 4]), 3, 11),
    ],
)
def test_each_bound_reaches_what_it_should(bound, line, stations, cycle):
    assert bound(build_problem(line, "u", stations)).cycle == cycle


@pytest.mark.parametrize(
    "line",
    [
        brute.line_of([1, 1], allowed_stations={"a": [3]}),
        brute.line_of([1, 1, 1], apart=dict.fromkeys("abc", ("x",))),
        brute.line_of([1, 1], apart=dict.fromkeys("ab", ("x",)), together=dict.fromkeys("ab", ("y",))),
        brute.line_of([1, 1], allowed_stations={"a": [1], "b": [2]}, together=dict.fromkeys("ab", ("y",))),
        brute.line_of([5, 1], rules=Rules(peak=4)),
        brute.line_of([1, 1], "ab", leg={"a": "back", "b": "front"}, allowed_stations={"a": [1]}),
    ],
)
def test_plain_clashes_need_no_search(line):
    incumbent = Incumbent(build_problem(line, "u", 2))
    assert (incumbent.closed, incumbent.bound.kind) == (True, "rules")


def test_a_balance_in_hand_outranks_a_claim_of_cp_sat():
    problem = build_problem(brute.line_of([4, 3, 2, 1]), "u", 2)
    incumbent = Incumbent(problem)
    incumbent.prove(Bound(7, "cp_sat"), "cp_sat")
    incumbent.offer(solution([0, 1, 0, 1]), "ga")
    assert (incumbent.cycle, incumbent.bound.cycle) == (6, 5)
    incumbent.prove(Bound(7, "cp_sat"), "cp_sat")
    assert not incumbent.closed


def test_rounded_ticks_keep_the_bound_valid():
    times = [Fraction(10**30 + k * 10**29 + 7, 10**30) for k in (1, 3, 4, 6)] + [
        Fraction(123456789012345678901, 10**20)
    ]
    problem = build_problem(line := brute.line_of(times), "u", 1)
    assert problem.rounded
    assert (
        line.total_time - Fraction(1, 10**6)
        < Outcome(problem, arithmetic.arithmetic_bound(problem)).lower
        <= line.total_time
    )


def test_a_peak_may_be_met_exactly():
    assert arithmetic.rule_clash(build_problem(brute.line_of([5, 1], rules=Rules(peak=5)), "u", 2)).cycle == 0


def test_the_incumbent_keeps_who_stands_where():
    incumbent = Incumbent(build_problem(brute.line_of([4, 3]), "u", 2))
    incumbent.offer(Solution(ints([0, 1]), crews=((1,), (0,))), "cp_sat")
    assert incumbent.solution.crews == ((1,), (0,))


def test_the_bounds_by_skills_and_kinds_reach_what_they_should():
    only_x = brute.line_of(
        [3, 4, 1], skill=dict.fromkeys("ab", "weld"), team=[{"name": "X"}, {"name": "Y", "skills": {"weld": 0}}]
    )
    assert arithmetic.scarce_skills(build_problem(only_x, "u", 2)).cycle == 7
    kinds = {task: {"machine": kind} for task, kind in zip("abc", "ppq", strict=True)}
    two_kinds = brute.line_of([3, 4, 1], kinds=kinds, rules=Rules(limits={"machine": 1}))
    assert [arithmetic.kinds(build_problem(two_kinds, "u", stations)).cycle for stations in (1, 2, 3)] == [0, 7, 4]
