"""A bug of ours must not cost the user the answer."""

import numpy as np
import pytest

import hybrid
from hybrid.engines.core import problem_kernel
from hybrid.engines.core.bound import Bound
from hybrid.engines.cpsat import model as constraints
from hybrid.engines.local_search import smoothing
from hybrid.engines.pacing import plan_search
from hybrid.engines.pacing import plan_search as pacing
from hybrid.engines.sequencing import best_order
from hybrid.problem import judging
from hybrid.solving import objectives, pipeline
from hybrid.solving import proofs as claims
from hybrid.solving.search import portfolio
from tests import brute
from tests.engines.starting import solution


@pytest.fixture(autouse=True)
def as_for_users(monkeypatch, kettle):
    hybrid.solve(kettle, 4, sequence=True, work_limit=0.01)  # so that no broken part is met while compiling
    hybrid.solve(kettle, 4, smooth=True, work_limit=0.01)
    monkeypatch.setenv("HYBRID_STRICT", "0")


def failing(*_, **__):
    raise IndexError("planted")


def failing_engine(*_):
    yield 0.001
    raise IndexError("planted")


def checked_cycle(line, result):
    """The cycle time by the tests' own judge, after making sure that the result tells of the bug."""
    assert [note for note in result.notes if "A bug in hybrid" in note]
    return brute.Judge(line, len(result.stations), result.layout).of_balance(result)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("goal", [{"stations": 4}, {"cycle_time": 62}])
def test_the_search_goes_on_without_an_engine_that_raises(kettle, monkeypatch, goal, workers):
    monkeypatch.setattr(portfolio, "improve_by_beam", failing_engine)
    result = hybrid.solve(kettle, workers=workers, **goal)
    assert (result.status, checked_cycle(kettle, result)) == ("optimal", 62)
    assert "beam: IndexError: planted" in result.notes[0]


def test_strict_mode_raises(kettle, monkeypatch):
    monkeypatch.setenv("HYBRID_STRICT", "1")
    monkeypatch.setattr(portfolio, "improve_by_beam", failing_engine)
    with pytest.raises(IndexError, match="planted"):
        hybrid.solve(kettle, 4, workers=1)


def test_cp_sat_answers_if_the_compiled_engines_cannot_be_set_up(kettle, monkeypatch):
    monkeypatch.setattr(problem_kernel, "arrays_of", failing)
    result = hybrid.solve(kettle, 4, workers=1)
    assert (result.status, checked_cycle(kettle, result)) == ("optimal", 62)


def test_a_balance_that_breaks_an_arc_is_not_taken(kettle, monkeypatch):
    def cheat(beam, *_):
        yield beam.incumbent.offer(solution(np.arange(12) % 4), "beam")

    monkeypatch.setattr(portfolio, "improve_by_beam", cheat)
    result = hybrid.solve(kettle, 4, workers=1)
    assert (result.status, checked_cycle(kettle, result)) == ("optimal", 62)


def test_a_wrong_model_of_cp_sat_leaves_the_greedy_balance(kettle, monkeypatch):
    monkeypatch.setattr(constraints, "precedence", lambda _: None)
    result = hybrid.solve(kettle, 4, method="exact", workers=1)
    assert (result.status, checked_cycle(kettle, result)) == ("feasible", result.cycle_time)


def test_a_balance_that_only_the_checker_refuses(monkeypatch):
    def cheat(beam, *_):
        yield beam.incumbent.offer(solution([0, 1, 1, 0]), "beam")

    line = brute.line_of([4, 3, 2, 1], apart={"a": ["x"], "d": ["x"]})
    monkeypatch.setattr(judging, "_keeps_rules", lambda *_: True)
    monkeypatch.setattr(portfolio, "improve_by_beam", cheat)
    result = hybrid.solve(line, 2, workers=1)
    assert (result.status, checked_cycle(line, result)) == ("optimal", 6)


def test_a_bound_above_a_balance_is_not_taken(kettle, monkeypatch):
    def boast(beam, *_):
        yield beam.incumbent.prove(Bound(10**6, "search"), "beam")

    monkeypatch.setattr(portfolio, "improve_by_beam", boast)
    result = hybrid.solve(kettle, 4, workers=1)
    assert result.lower_bound == checked_cycle(kettle, result) == 62


@pytest.mark.parametrize(("goal", "bound"), [({"stations": 3}, 4), ({"cycle_time": 9}, 1)])
def test_a_bound_that_the_checker_refuses_is_not_claimed(monkeypatch, goal, bound):
    monkeypatch.setattr(
        claims, "refutes", lambda _, __, proof, stations, *___: (proof.kind, stations) == ("mean_load", 3)
    )
    result = hybrid.solve(line := brute.line_of([9, 1, 1]), **goal)
    assert (result.status, result.lower_bound, checked_cycle(line, result)) == ("feasible", bound, 9)


@pytest.mark.parametrize(
    ("module", "name", "broken", "options"),
    [
        (smoothing, "anneal", failing, {"smooth": True}),
        (smoothing, "smooth_loads", lambda *_: solution(np.arange(12) % 4), {"smooth": True}),
        (pacing, "anneal_balance", failing, {"sequence": True}),
        (plan_search, "search_plan", lambda *_: pacing.PacedPlan(np.arange(12) % 4, np.arange(2)), {"sequence": True}),
        (best_order, "evaluate_order", failing, {"sequence": True}),
        (pipeline, "finish", failing, {}),
    ],
)
def test_a_failure_in_finishing_leaves_the_balance(kettle, monkeypatch, module, name, broken, options):
    monkeypatch.setattr(module, name, broken)
    result = hybrid.solve(kettle, 4, workers=1, work_limit=2, **options)
    assert (result.status, checked_cycle(kettle, result)) == ("optimal", 62)


def test_a_failure_in_explaining_leaves_the_proof(kettle, monkeypatch):
    monkeypatch.setattr(objectives, "find_conflict", failing)
    result = hybrid.solve(kettle, cycle_time=30)
    assert (result.status, "planted" in result.notes[0]) == ("infeasible", True)


def test_certify_sweep_and_sequence_tell_of_a_bug_too(kettle, monkeypatch):
    plan = hybrid.solve(kettle, 4)
    monkeypatch.setattr(portfolio, "improve_by_beam", failing_engine)
    monkeypatch.setattr(best_order, "enumerate_orders", failing)
    answers = [hybrid.certify(kettle, plan, workers=1), hybrid.sweep(kettle, [4], workers=1).results[0]]
    for answer in (*answers, hybrid.sequence(kettle, plan)):
        assert "planted" in answer.notes[0]


def test_an_error_in_the_callers_own_callback_is_not_swallowed(kettle):
    def listener(moment):
        if moment.stage == "smoothing":
            raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        hybrid.solve(kettle, 4, smooth=True, progress=listener)
