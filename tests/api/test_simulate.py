"""Simulating a balance, planning for the running line, and what a plain solve says of it."""

import json
import os
import random
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import hybrid
from hybrid import Rules
from hybrid.engines.pacing.tie_break import run_more_evenly
from hybrid.problem.building import build_problem
from hybrid.problem.conversion import balance_of, solution_near
from hybrid.solving.aims import choice
from tests import brute, brute_crews
from tests.conftest import ROOT
from tests.engines.test_simulation import straight

QUICK = {"workers": 1, "work_limit": 0.25}
KETTLE = "models/kettle.csv"


@pytest.fixture
def plan(kettle):
    return hybrid.solve(kettle, 4, workers=1)


def test_a_seed_repeats_a_run(kettle, plan):
    one, two, other = (hybrid.simulate(kettle, plan, variation=0.15, seed=seed) for seed in (1, 1, 2))
    assert (one.pace, one.stations) == (two.pace, two.stations)
    assert one.pace != other.pace
    assert one.output_per_hour == pytest.approx(3600 / one.pace)
    assert hybrid.Simulation.model_validate_json(one.model_dump_json()) == one


def test_stations_before_the_bottleneck_are_blocked_and_those_after_it_starved():
    found = hybrid.simulate(*straight([5, 10, 5]), variation=0.05, buffer=2)
    assert (found.bottleneck, found.pace, found.output_per_hour) == (2, pytest.approx(10, rel=0.002), None)
    shares = [share for station in found.stations for share in dict(station).values()]
    assert shares == pytest.approx([0.5, 0, 0, 0.5, 1, 0, 0, 0, 0.5, 0, 0.5, 0], abs=0.005)


def test_a_tasks_own_variation_comes_before_the_lines():
    line = brute.line_of([1, 1], variation={"a": 0, "b": 0})
    assert hybrid.simulate(line, straight([1, 1])[1], variation=1).pace == 1
    line = brute.line_of([1, 1], variation={"a": 1})
    assert hybrid.simulate(line, straight([1, 1])[1]).pace == pytest.approx(1 + 1 / 2.71828, rel=0.003)


def test_a_team_runs_at_its_own_speed():
    line, _ = straight([6, 6])
    team = [{"name": "quick", "efficiency": 1.5}, {"name": "learner", "efficiency": 0.5}]
    stations = [{"front": ["a"], "operator_names": ["quick"]}, {"front": ["b"], "operator_names": ["learner"]}]
    found = hybrid.simulate(line, {"stations": stations}, team=team, buffer=0)
    assert (found.pace, found.bottleneck, found.stations[0].working) == (12, 2, pytest.approx(1 / 3))


@pytest.mark.parametrize("buffer", [None, 1])
def test_a_cell_walks_and_is_no_faster_than_its_machines(buffer):
    cell = hybrid.read(ROOT / "models" / "shaft_cell.csv")
    few, many = (hybrid.solve(cell, operators=count) for count in (1, 7))
    alone = hybrid.simulate(cell, few, buffer=buffer)
    assert alone.pace == pytest.approx(few.cycle_time)
    assert alone.stations[0].walking == pytest.approx(few.stations[0].walking / few.cycle_time)
    held = hybrid.simulate(cell, many, buffer=buffer, available_time=many.cycle_time)
    assert (held.pace, held.limiting_machine, held.chance) == (many.cycle_time, many.limiting_machine, 0)
    assert "Waiting for machines is not worked out" in " ".join(held.notes)


def test_a_line_without_time():
    found = hybrid.simulate(*straight([0, 0]), variation=0.5, buffer=1)
    assert (found.pace, found.pace_error, found.stations[0].starved) == (0, 0, 1)


def test_saved_conditions_apply_unless_others_are_given(run):
    flags = ("--stations", 4, "--sequence", "--variation", "15%", "--buffer", 2, "--work-limit", 0.2)
    planned = run("solve", KETTLE, *flags, "-o", "plan.json", "-o", "plan.csv", "-o", "plan.xlsx", "--json").json
    assert (planned["launch"]["status"], planned["launch"]["buffer"]) == ("feasible", 2)
    again = run("simulate", KETTLE, "plan.json", "--json").json
    assert (again["rules"], again["order"]) == (planned["rules"], planned["launch"]["order"])
    assert again["pace"] == pytest.approx(planned["launch"]["pace"], rel=0.004)
    assert run("report", KETTLE, "plan.json", "-o", "plan.html", "--json").json["launch"]["pace_error"] > 0
    assert "with a buffer of 2" in run("simulate", KETTLE, "plan.csv").out
    assert "in step" in run("simulate", KETTLE, "plan.csv", "--in-step", "-o", "run.csv", "-o", "run.html").out
    assert Path("run.csv").read_text(encoding="utf-8-sig").startswith("station,working,walking,starved,blocked")
    assert "buffer: 2" in run("solve", KETTLE, "--start", "plan.json", "--no-sequence").out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--variation", "15"], "as a fraction"),
        (["--variation", "much"], "not a number"),
        (["--buffer", "-1"], "buffer"),
        (["--buffer", "1000"], "100"),
        (["--buffer", "1", "--in-step"], "not both"),
        (["--order", "Basic", "--launch", "random"], "not both"),
        (["--order", "Basic,Luxe"], "'Luxe'"),
        (["--available-time", "100", "--demand", "Basic=50%,Deluxe=50%"], "in units"),
        (["-o", "run.svg"], ".html"),
    ],
)
def test_a_faulty_option(run, kettle, plan, flags, words):
    hybrid.save(kettle, plan, "plan.json")
    ran = run("simulate", KETTLE, "plan.json", *flags)
    assert (ran.status, words in ran.err) == (2, True), ran.err


def test_an_invalid_balance_is_not_run(kettle):
    with pytest.raises(hybrid.InvalidBalance):
        hybrid.simulate(kettle, {"stations": [{"front": ["base"]}]})


def test_planning_finds_the_best_of_all_balances():
    """The erratic task is mostly done early. So its station has time for more, though the cycle gets longer."""
    line = brute.line_of([9, 1, 10], "ab bc", variation={"c": 1.5})
    balances = [{"stations": [{"front": list("abc"[:cut])}, {"front": list("abc"[cut:])}]} for cut in (1, 2)]
    paces = [hybrid.simulate(line, balance).pace for balance in balances]
    planned = hybrid.solve(line, 2, layout="straight", sequence=True, variation=0, **QUICK)
    assert planned.launch.pace == pytest.approx(min(paces), rel=0.005)
    assert (planned.cycle_time, planned.launch.status, planned.found_by) == (11, "feasible", "pacing")
    unplanned = hybrid.solve(line, 2, layout="straight", sequence=True, **QUICK)
    assert (unplanned.launch.pace, unplanned.launch.pace_error) == (10, None)
    assert "times that never vary" in unplanned.notes[-1]


@pytest.mark.parametrize("buffer", [None, 0])
def test_an_order_is_found_for_a_given_balance(buffer):
    """A heavy unit at the front should meet a light one at the back, which an even spread prevents."""
    line = brute.line_of([{"A": 9, "B": 1}, 10, {"A": 9, "B": 1}], "ab bc", demand={"A": 5, "B": 4})
    balance = {"stations": [{"front": ["a"], "back": ["c"]}, {"front": ["b"]}]}
    launch = hybrid.sequence(line, balance, variation=0.1, buffer=buffer, **QUICK)
    assert launch.pace < 0.97 * launch.even_pace
    assert hybrid.simulate(line, balance, order=launch.order, variation=0.1, buffer=buffer).pace == pytest.approx(
        launch.pace, rel=0.004
    )
    assert hybrid.sequence(line, balance, order=["A", "B"], variation=0.1, buffer=buffer).order == ("A", "B")


@pytest.mark.parametrize("seed", brute.seeds(10))
def test_a_plan_keeps_the_rules_and_the_takt_time(seed):
    rng = random.Random(seed)
    rules = rng.sample(brute.RULES, 2)
    line = brute_crews.staffed_line(seed, 8, rules, least=6) if seed % 2 else brute.random_line(seed, 9, rules, 7, 2)
    goal = rng.choice([{"operators": 3}, {"cycle_time": line.total_time * Fraction(45, 100)}])
    options = {"sequence": True, "variation": 0.2, "buffer": rng.choice([None, 1]), "workers": 1, "work_limit": 0.1}
    result = hybrid.solve(line, **goal, **options)
    assert bool(result.launch) == bool(result.stations)
    if result.stations:
        cycle, *_ = brute_crews.CrewJudge(line, "u").of_balance(result)
        assert cycle <= goal.get("cycle_time", cycle)
        assert (result.launch.status, result.launch.pace >= result.launch.lower_bound) == ("feasible", True)


def test_a_plain_solve_says_what_to_expect(kettle):
    result = hybrid.solve(kettle, 4, variation=0.15)
    in_step, buffered = map(float, re.findall(r"every ([\d.]+) s", " ".join(result.notes)))
    assert in_step == pytest.approx(hybrid.simulate(kettle, result).pace, rel=0.01)
    assert buffered == pytest.approx(hybrid.simulate(kettle, result, buffer=1).pace, rel=0.01)
    assert "a buffer of 3" in " ".join(hybrid.solve(kettle, 4, buffer=3).notes)
    assert hybrid.solve(brute.line_of([1, 2], "ab"), 1).notes == ()


def test_saying_so_compiles_nothing(folder):
    program = "import sys, hybrid.cli\ntry: hybrid.cli.main()\nfinally: assert 'numba' not in sys.modules"
    words = ["solve", KETTLE, "--stations", "4", "--method", "exact", "--json", "-o", "plan.html"]
    done = subprocess.run([sys.executable, "-c", program, *words], capture_output=True, check=True, env=os.environ)
    assert "with a buffer of 1" in json.loads(done.stdout)["notes"][-1]


def test_of_two_balances_with_one_cycle_the_evener_is_taken(monkeypatch):
    """Each station should get one task that is heavy on A, and one that is heavy on B."""
    heavy, light = {"A": 9, "B": 1}, {"A": 1, "B": 9}
    line = brute.line_of([heavy, heavy, light, light], demand={"A": 1, "B": 1})
    problem = build_problem(line, "straight", 2)
    start = solution_near(problem, hybrid.Balance(stations=[{"front": ["a", "b"]}, {"front": ["c", "d"]}]))
    evener = balance_of(problem, run_more_evenly(problem, start))
    assert [len({"a", "b"} & set(station.front)) for station in evener.stations] == [1, 1]
    monkeypatch.setattr(choice, "run_more_evenly", lambda *_: start)
    assert hybrid.solve(line, 2, layout="straight").stations[0].front == ("a", "b")


@pytest.mark.parametrize("seed", brute.seeds(30))
def test_that_choice_keeps_the_cycle_and_the_rules(seed):
    line = brute.random_line(seed, 9, brute.random_rules(seed)[:2], least=6, models=3)
    line = line.model_copy(update={"rules": Rules(**{**dict(line.rules), "variation": 0.2})})
    problem, judge = build_problem(line, "u", 3), brute.Judge(line, 3, "u")
    result = hybrid.solve(line, 3, method="ga", smooth=True, workers=1, work_limit=0.03)
    if result.stations:
        evener = balance_of(problem, run_more_evenly(problem, solution_near(problem, result)))
        assert judge.of_balance(evener) <= judge.of_balance(result)


def test_a_sweep_puts_each_buffer_beside_one_more_operator(run, kettle):
    found = hybrid.sweep(kettle, [4, 5], buffer=range(2), variation=0.3)
    four, five = found.results
    assert [own.buffer for own in four.buffers] == [None, 0, 1]
    assert four.buffers[0].pace > four.buffers[2].pace > four.cycle_time
    assert [own.pace_with_one_more for own in four.buffers] == [own.pace for own in five.buffers]
    assert five.buffers[2].output_with_one_more > five.buffers[2].output_per_hour
    assert four.buffers[2].pace == pytest.approx(hybrid.simulate(kettle, four, buffer=1).pace, rel=0.004)
    files = [word for suffix in ("html", "xlsx", "csv") for word in ("-o", f"sweep.{suffix}")]
    assert "one more operator" in run("sweep", KETTLE, "--stations", 4, "--buffer", "0-1", *files).out
    assert "one more operator" in Path("sweep.html").read_text(encoding="utf-8")
    assert run("sweep", KETTLE, "--stations", 4, "--buffer", "3-1").status == 2
