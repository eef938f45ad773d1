"""A feature that a part does not name switches that part off."""

from dataclasses import replace
from fractions import Fraction

import pytest

import hybrid
from hybrid.engines.core.arithmetic import arithmetic_bound
from hybrid.engines.core.bound import Bound
from hybrid.engines.core.compiler import kernel_sources
from hybrid.problem.building import build_problem
from hybrid.problem.forms import Feature, Forms
from hybrid.solving.search import portfolio
from hybrid.solving.search.fewest_stations import StationCounts
from hybrid.solving.search.subproblem import Outcome
from tests import brute

LINE = brute.line_of([5, 3, 3, 3, 4], "ab cd")


@pytest.fixture
def new_feature(monkeypatch):
    """Every problem has a feature that nothing names."""
    monkeypatch.setattr(Forms, "features", frozenset({"robots"}))


@pytest.fixture
def in_cp_sat(new_feature, monkeypatch):
    """The model of CP-SAT names it too."""
    families = [
        family._replace(holds_for=family.holds_for | {"robots"}) if "exact" in family.methods else family
        for family in portfolio.RULED_LINE.families
    ]
    monkeypatch.setattr(portfolio, "RULED_LINE", replace(portfolio.RULED_LINE, families=families))


def test_each_form_is_a_feature():
    assert {*vars(Forms()), "u_shape"} == set(Feature)


@pytest.mark.parametrize("method", ["auto", "hybrid", "exact", "ga", "paper"])
def test_no_method_runs_on_an_unknown_feature(new_feature, method):
    with pytest.raises(hybrid.InputError, match="does not support robots"):
        hybrid.solve(LINE, 2, method=method)


def test_no_bound_is_used_on_it(new_feature):
    problem = build_problem(LINE, "u", 2)
    assert arithmetic_bound(problem).cycle == 0
    known = StationCounts(problem)
    known.record(Outcome(problem.with_stations(3), Bound(2, "cp_sat"), ruled_out=True))
    assert known.open[:3] == [1, 2, 4]


@pytest.mark.parametrize("goal", [{"stations": 2}, {"cycle_time": Fraction(9)}])
def test_cp_sat_and_the_checker_alone_solve_it(in_cp_sat, goal):
    result = hybrid.solve(LINE, **goal)
    assert (result.status, result.cycle_time, len(result.stations)) == ("optimal", 9, 2)
    assert (result.found_by, result.proof.kind) == ("cp_sat", "cp_sat")


@pytest.mark.parametrize("options", [{"method": "ga"}, {"smooth": True}, {"sequence": True}])
def test_what_does_not_hold_for_it_is_refused(in_cp_sat, options):
    with pytest.raises(hybrid.InputError, match="not support robots"):
        hybrid.solve(LINE, 2, **options)


def test_the_cache_is_named_for_every_file_with_compiled_code():
    package = kernel_sources()[-1].parents[1]
    compiled = [path for path in package.rglob("*.py") if "core.compiler import inner" in path.read_text("utf-8")]
    assert len(compiled) > 10
    assert set(compiled) <= set(kernel_sources())
