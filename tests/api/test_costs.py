"""Tidy jobs and few moves: what is asked for, what the answer says, and what reaches the files."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import hybrid
from hybrid import Balance, Operator, Station
from hybrid.data.answers.result import details_of
from tests import brute

# The shortest cycle on two stations, 10, splits both operations. A cycle of 11 keeps them whole.
JOBS = """task,time,predecessors,Operation,Tool,colour
place lamp,5,,lamp,,red
screw lamp,6,place lamp,lamp,driver,red
place bell,4,,bell,,
glue bell,5,place bell,bell,gun,blue
"""
OF_THE_U = {"crossings": 2, "uneven_legs": 2}
TODAY = "task,station\nplace lamp,1\nscrew lamp,1\nplace bell,1\nglue bell,2\n"


@pytest.fixture
def jobs(folder):
    Path("jobs.csv").write_text(JOBS)
    Path("today.csv").write_text(TODAY)
    return hybrid.read("jobs.csv")


def staffed(line):
    """The line with two people, of whom the faster stands where today's balance has less work."""
    team = [Operator(name="Ann", efficiency=2), Operator(name="Ben")]
    stations = [
        Station(front=["place lamp", "screw lamp", "place bell"], operator_names=["Ben"]),
        Station(front=["glue bell"], operator_names=["Ann"]),
    ]
    return hybrid.Line(**dict(line) | {"team": team}), Balance(stations=stations)


def test_a_plain_solve_says_what_it_has_cut(jobs):
    result = hybrid.solve(jobs, 2)
    assert result.cycle_time == 10
    assert (result.costs, result.cost, result.avoid, result.shortest) == ({}, None, {}, None)
    (note,) = result.notes
    assert "2 handovers, 1 crossing and 2 split operations" in note and "tidy=True" in note


def test_tidy_weighs_the_known_columns_and_spends_two_percent(jobs):
    result = hybrid.solve(jobs, 2, tidy=True)
    assert (result.avoid, result.within) == ({"cut_arcs": 1, **OF_THE_U, "Operation": 5, "Tool": 2}, Fraction(1, 50))
    assert (result.cycle_time, result.cycle_cap, result.cost, result.cost_bound) == (10, 10.2, 14, 14)
    changed = hybrid.solve(jobs, 2, tidy=True, avoid={"tool": 0, "colour": 4})
    assert changed.avoid == {"cut_arcs": 1, **OF_THE_U, "Operation": 5, "colour": 4}
    straight = hybrid.solve(jobs, 2, layout="straight", tidy=True, avoid={"handovers": 3})
    assert (straight.avoid, straight.notes) == ({"cut_arcs": 3, "Operation": 5, "Tool": 2}, ())


def test_the_answer_says_what_was_spent_and_what_it_bought(jobs):
    result = hybrid.solve(jobs, 2, tidy=True, within=0.1)
    assert (result.status, result.cycle_time, result.lower_bound, result.cost) == ("feasible", 11, 10, 0)
    assert (result.shortest.cycle_time, result.shortest.costs["Operation"]) == (10, 2)
    assert result.summary().endswith(
        "Tidying takes 1 of that, and no cycle below 10 is possible. It has no split operations."
    )
    assert "For 1 (10%) more cycle time, the cost falls from 14 to 0" in details_of(result)[1]


def test_with_a_start_and_a_takt_time_all_of_that_buys_fewer_moves(jobs):
    assert hybrid.solve(jobs, cycle_time=11, start="today.csv", tidy=True).within == "takt"
    result = hybrid.solve(jobs, 2, cycle_time=15, start="today.csv", avoid={"moves": 1})
    assert (result.objective, result.status, result.cycle_time, result.rebalancing.moves) == ("cost", "optimal", 15, ())


def test_people_stay_where_they_are(jobs):
    line, today = staffed(jobs)
    free, held = (hybrid.solve(line, start=today, max_moves=0, **rule) for rule in ({}, {"max_transfers": 1}))
    assert (free.cycle_time, held.cycle_time, held.status) == (7.5, 15, "optimal")
    assert hybrid.solve(line, start=today, tidy=True).avoid["transfers"] == 20
    swapped = Balance(stations=free.stations)
    on_file = hybrid.Line(**dict(line) | {"current_operators": {"Ben": 1, "Ann": 2}, "rules": {"max_transfers": 1}})
    assert [one.rule for one in hybrid.check(on_file, swapped)] == ["max_transfers"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"avoid": {"tol": 1}}, "did you mean 'Tool'"),
        ({"avoid": {"moves": 1}}, "takes today's balance"),
        ({"avoid": {"transfers": 1}}, "takes a team"),
        ({"avoid": {"cut_arcs": -1}}, "avoid"),
        ({"within": 0.02}, "no cost to minimise"),
        ({"tidy": True, "within": "takt"}, "needs a takt time"),
        ({"tidy": True, "within": 2}, "more than the whole cycle"),
        ({"tidy": True, "method": "paper"}, "does not support costs"),
        ({"whole": "job"}, "no task has a label"),
        ({"stock": {"Tool": {"drivers": 1}}}, "did you mean 'driver'"),
        ({"max_transfers": 1}, "today"),
        ({"same_entry_exit": True, "layout": "straight"}, "only on a U"),
    ],
)
def test_a_faulty_request_names_its_mend(jobs, options, words):
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.solve(jobs, 2, **options)


def test_certify_counts_any_balance_and_finds_a_cheaper_one(jobs):
    shortest = hybrid.solve(jobs, 2)
    plain = hybrid.certify(jobs, shortest)
    assert (plain.verdict, plain.costs["Operation"], plain.costs["cut_arcs"], plain.cost) == ("optimal", 2, 2, None)
    weighed = hybrid.certify(jobs, shortest, tidy=True, within=0.1)
    assert (weighed.verdict, weighed.cost, weighed.better.cost) == ("improvable", 14, 0)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_saved_tidy_plan_is_not_called_improvable_for_what_it_has_spent(run, jobs, suffix):
    assert run("solve", "jobs.csv", "--stations", 2, "--tidy", "--within", "10%", "-o", f"plan.{suffix}").status == 0
    verdict = run("certify", "jobs.csv", f"plan.{suffix}", "--json").json
    assert (verdict["verdict"], verdict["cost"], verdict["better"]) == ("feasible", 0, None)


def test_the_flags_of_the_rules(run, jobs):
    words = ("solve", "jobs.csv", "--stations", 2, "--json")
    assert run(*words, "--whole", "operation").json["cycle_time"] == 11
    assert run(*words, "--stock", "operation:lamp=1").json["cycle_time"] == 11
    first = run(*words, "--same-entry-exit").json["stations"][0]
    assert ("place lamp" in first["front"], "glue bell" in first["back"]) == (True, True)
    assert run(*words, "--stock", "lamp=1").status == run(*words, "--avoid", "tool=much").status == 2


def test_a_sweep_shows_the_trade(run, jobs):
    outputs = [word for suffix in ("html", "xlsx", "csv") for word in ("-o", f"trade.{suffix}")]
    words = ("sweep", "jobs.csv", "--stations", 2, "--tidy", "--within", "10%,0,5%")
    found = run(*words, *outputs, "--json").json
    assert [(one["cycle_time"], one["cost"]) for one in found["results"]] == [(10, 14), (10, 14), (11, 0)]
    assert (found["trade"], [one["buys_nothing"] for one in found["results"]]) == ("within", [False, True, False])
    assert "data-case" in Path("trade.html").read_text() and "10%" in run(*words).out


def test_a_sweep_over_the_moves(jobs):
    found = hybrid.sweep(jobs, start="today.csv", max_moves=range(4))
    assert (found.trade, [one.cycle_time for one in found.results]) == ("max_moves", [15, 10, 10, 10])
    with pytest.raises(hybrid.InputError, match="not of both"):
        hybrid.sweep(jobs, start="today.csv", max_moves=[1, 2], tidy=True, within=[0, 0.1])


def test_labels_supplies_and_changes_reach_the_exports(jobs):
    line, today = staffed(jobs)
    result = hybrid.solve(line, start=today, max_moves=0)
    for suffix in ("csv", "xlsx"):
        hybrid.save(line, result, f"plan.{suffix}")
    rows = list(csv.DictReader(Path("plan.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert {row["task"]: row["label: Tool"] for row in rows}["glue bell"] == "gun"
    book = openpyxl.load_workbook("plan.xlsx")
    assert [row[-1] for row in book["Tools and parts"].iter_rows(min_row=2, values_only=True)] == ["driver", "gun"]
    changes = json.dumps([*book["Changes"].values, *book["Changes by person"].values])
    assert "Ann (from 2)" in changes and "takes on" in changes


def test_the_page_shows_the_costs_and_the_labels_and_colours_by_them(jobs, opened):
    page = opened(jobs, hybrid.solve(jobs, 2, tidy=True, within=0.1))
    assert "driver" in page.inner_text("#sheets")
    page.select_option("#colour-by", "Operation")
    assert {"lamp", "bell"} <= set(page.inner_text("#colour-key").split())
    page.click("#proof summary")
    assert "Handovers 0" in " ".join(page.inner_text("#costs").split())


def test_a_new_task_is_no_move_wherever_moves_are_counted(run, jobs):
    Path("today.csv").write_text("task,station\nplace lamp,1\nscrew lamp,1\nplace bell,2\n")
    ran = run("solve", "jobs.csv", "--start", "today.csv", "--tidy", "--within", "10%", "-o", "plan.html")
    assert "with 0 moves." in ran.out and "glue bell bell (new)" in ran.out
    assert "Tasks that move: 0." in Path("plan.html").read_text(encoding="utf-8")


def test_an_optimal_cycle_does_not_pass_for_an_optimal_cost():
    result = hybrid.solve(brute.line_of([1, 4, 3], "ab bc"), 2, avoid={"cut_arcs": 1})
    unproven = result.model_copy(update={"cost_bound": 0})
    assert ("not ruled out" in result.summary(), "not ruled out" in unproven.summary()) == (False, True)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_tasks_that_stay_at_their_station_keep_their_leg(jobs, method):
    line, today = staffed(jobs)
    result = hybrid.solve(line, start=today, max_moves=0, method=method)
    assert [({*own.front}, own.back) for own in result.stations] == [({*own.front}, ()) for own in today.stations]
