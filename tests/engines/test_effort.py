"""Work that no limit would stop is not begun."""

import random
from fractions import Fraction
from unittest import mock

import pytest

from hybrid import Line, Operator, Rules, Task
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.cpsat import whole_line
from hybrid.problem.building import build_problem
from hybrid.solving.effort import Effort
from hybrid.solving.proofs import proof_of
from hybrid.solving.search import shortest_cycle
from hybrid.solving.search.subproblem import Subproblem
from tests import brute, brute_crews


def with_the_bend_in_doubt():
    """The back task at station 3 comes first, so station 3 must be the bend, though ten operators could have more."""
    tasks = [
        Task(id="a", time=4, leg="back", allowed_stations=[3]),
        Task(id="b", time=4, leg="front", predecessors=["a"]),
        Task(id="c", time=1, allowed_stations=[1, 8]),
    ]
    return build_problem(Line(tasks=tasks, rules=Rules(parallel=2)), "u", 1).with_headcount(10)


def test_bends_are_not_searched_once_time_is_up_nor_ruled_out():
    subproblem = Subproblem(with_the_bend_in_doubt())
    with mock.patch.object(shortest_cycle, "_checked_search", wraps=shortest_cycle._checked_search) as search:
        hurried = shortest_cycle.find_shortest_cycle(subproblem, Effort(work_limit=1).start().part(0.0))
    assert search.call_count == 1
    assert not hurried.ruled_out
    assert 0 < hurried.lower <= shortest_cycle.find_shortest_cycle(subproblem, Effort(work_limit=5).start()).cycle == 4


def test_a_start_keeps_its_bend_though_time_is_up():
    problem = with_the_bend_in_doubt()
    start = shortest_cycle.find_shortest_cycle(Subproblem(problem), Effort(work_limit=5).start()).balance
    hurried = shortest_cycle.find_shortest_cycle(
        Subproblem(problem, start=start), Effort(work_limit=1).start().part(0.0)
    )
    assert hurried.cycle == 4


@pytest.mark.parametrize(("digits", "is_stated"), [(1, True), (15, False)])
def test_the_size_of_a_model_counts_the_digits_of_its_numbers(digits, is_stated):
    rng = random.Random(0)
    team = [Operator(name=f"p{k}", skills={"sew": round(rng.uniform(0.5, 1.5), digits)}) for k in range(40)]
    line = Line(tasks=[Task(id=str(k), time=1 + k % 7, skill="sew") for k in range(30)], team=team)
    incumbent = Incumbent(build_problem(line, "u", 20, "exact"), any_will_do=True)
    with mock.patch.object(whole_line, "Variables", side_effect=whole_line.OutOfTime) as variables:
        whole_line.solve_whole(incumbent, Effort(work_limit=1).start(), 0)
    assert variables.called == is_stated


def test_a_line_that_arithmetic_rules_out_is_not_built_in_exact_ticks():
    problem = build_problem(brute.line_of([0.1234567890123457, 0.7654321098765433, 0.5555555551234567]), "u", 1)
    assert problem.rounded
    with mock.patch.object(shortest_cycle, "rebuilt") as rebuilt:
        outcome = shortest_cycle.find_shortest_cycle(Subproblem(problem, Fraction(1)), Effort(work_limit=1).start())
    assert outcome.ruled_out
    assert not rebuilt.called


@pytest.mark.parametrize("seed", brute.seeds(40))
def test_bends_that_are_not_searched_get_a_bound_that_holds(seed):
    rng = random.Random(seed)
    line = brute_crews.staffed_line(
        seed, rules=rng.sample(brute.RULES, seed % 2), kind=("parallel", "both")[seed % 3 // 2]
    )
    first, second, *others = line.tasks
    on_the_back = first.model_copy(update={"leg": "back"})
    named = second.model_copy(update={"allowed_stations": (1, rng.randint(2, 3))})
    line, operators = line.model_copy(update={"tasks": (on_the_back, named, *others)}), rng.randint(2, 4)
    problem = build_problem(line, "u", 1).with_headcount(operators)
    assert shortest_cycle.bend_depends_on_headcount(problem)
    hurried = shortest_cycle.find_shortest_cycle(Subproblem(problem), Effort(work_limit=1).start().part(0.0))
    if (optimum := brute_crews.shortest_cycle(line, operators, "u")) is not None:
        cycle, _ = optimum
        assert not hurried.ruled_out
        assert hurried.lower <= cycle
        assert proof_of(hurried, None, rounded=False).kind == hurried.bound.kind
