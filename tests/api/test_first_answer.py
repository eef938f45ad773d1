"""The first answer: a real U, in plain words, without waiting."""

import random
import re

import numpy as np
import pytest

import hybrid
from hybrid.checker.costs import costs_named
from hybrid.checker.loads import loads
from hybrid.data.answers.result import lead_of
from hybrid.engines.core.run import Clock, Stall
from hybrid.problem.building import build_problem
from hybrid.problem.conversion import balance_of
from hybrid.problem.folding import folded
from hybrid.problem.places import Solution
from hybrid.solving.aims.stage import time_for_objective
from hybrid.solving.effort import start_run
from hybrid.solving.pipeline import problem_for
from hybrid.solving.question import ask
from tests import brute
from tests.conftest import ROOT

SHAPE = ("crossings", "uneven_legs")


def chain(times):
    return hybrid.Line(
        tasks=[{"id": k, "time": time, "predecessors": [k - 1] * (k > 1)} for k, time in enumerate(times, 1)]
    )


@pytest.mark.parametrize("method", ["auto", "exact", "hybrid"])
def test_a_line_that_needs_no_crossing_is_folded_in_the_middle(method):
    result = hybrid.solve(chain([5] * 6), 6, method=method)
    legs = [(station.front, station.back) for station in result.stations]
    assert legs == [(("1",), ()), ((), ("6",)), (("2",), ()), ((), ("5",)), (("3",), ()), (("4",), ())]


def test_a_straight_balance_that_is_as_good_takes_the_place_of_crossings():
    line = chain([2, 3] * 8)
    assert costs_named(SHAPE, line, hybrid.solve(line, 4)) == {"crossings": 0, "uneven_legs": 0}


def test_a_crossing_that_shortens_the_cycle_stays():
    assert [(own.front, own.back) for own in hybrid.solve(chain([1, 4, 3]), 2).stations] == [
        (("1",), ("3",)),
        (("2",), ()),
    ]


@pytest.mark.parametrize("seed", range(40))
def test_folding_keeps_the_loads_and_never_adds_a_crossing(seed):
    rng = random.Random(seed)
    line = brute.random_line(seed, rng.randint(3, 12))
    problem = build_problem(line, "u", rng.randint(1, 7))
    places = np.empty(problem.size, dtype=np.int64)
    places[problem.order] = sorted(rng.randrange(problem.places) for _ in places)
    before, after = (balance_of(problem, own) for own in (Solution(places), folded(problem, Solution(places))))
    assert (hybrid.check(line, after), sorted(loads(line, after))) == ((), sorted(loads(line, before)))
    assert [*costs_named(SHAPE, line, after).values()] <= [*costs_named(SHAPE, line, before).values()]


def test_todays_stations_keep_their_numbers():
    today = {"stations": [{"front": [k]} for k in "123456"]}
    assert [own.front for own in hybrid.solve(chain([5] * 6), start=today).stations] == [(k,) for k in "123456"]


def test_the_readmes_first_answer_fits_a_screen_and_has_no_jargon(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    words = ("solve", "models/bicycle_jobs.csv", "--stations", 8, "--tidy", "--workers", 1, "--work-limit", 0.5)
    out = run(*words).out
    assert sum(-(-len(row) // 80) or 1 for row in out.splitlines()) < 40
    assert "Hang frame" in out and not re.search(r"B\d\d|cut.arc|gap|cost|bound|weights", out)
    assert re.search("No cycle below .* exists: .*Weights: cut_arcs 1", run(*words, "--verbose").out, re.S)


def test_a_rule_that_limits_the_claim_stays_beside_it(kettle):
    result = hybrid.solve(kettle, 4, start=hybrid.solve(kettle, 3), max_moves=1, available_time=10_000)
    missed, plan, claim = lead_of(result)
    assert (missed[:8], plan[:12], claim) == (
        "It makes",
        "The plan has",
        "No shorter cycle is possible with at most 1 move.",
    )


def test_lengths_are_decimals(run):
    assert "aisle 1.5" in run("solve", "models/kettle.csv", "--stations", 2, "--spacing", 1, "--aisle", 1.5).out


def test_a_search_stalls_without_a_gain_but_never_without_a_balance():
    clock, figures = Clock(counts_work=True), [None, 50]
    has_stalled = Stall(clock, lambda: tuple(figures), patience=1, least=0.01, growth=0)
    seen = []
    for clock.worked, figures[:] in [
        (5, (None, 50)),
        (5.9, (100, 50)),
        (6.8, (100, 52)),
        (7.7, (99.5, 52)),
        (7.9, (99.4, 52)),
    ]:
        seen.append(has_stalled())
    assert seen == [False, False, False, False, True]


def test_the_exact_search_of_a_cell_is_not_stopped_early(kettle):
    cell = hybrid.read(ROOT / "models" / "shaft_cell.csv")
    questions = [ask(line, {"stations": 3}) for line in (kettle, cell)]
    runs = [time_for_objective(problem_for(own), own, [], start_run({})) for own in questions]
    assert [own.gives_up is not None for own in runs] == [True, False]


def test_only_a_search_without_a_limit_stops_early():
    assert [start_run(own).stops_early for own in ({}, {"time_limit": 10}, {"work_limit": 1})] == [True, False, False]
