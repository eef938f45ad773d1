"""Doubled stations and teams, as a user meets them."""

import csv
from pathlib import Path

import pytest

import hybrid
from hybrid import Operator
from hybrid.reading.formats.saved_plan import as_assignment
from tests import brute
from tests.conftest import ROOT

LONG = brute.line_of([2, 9, 2], "ab bc")
WELD = brute.line_of([4, 6, 2], "ab bc", skill={"b": "weld"})
ANN = Operator(name="Ann", skills={"weld": 2})
BEN = Operator(name="Ben", efficiency=0.5, skills={"weld": 0})
CY = Operator(name="Cy", skills={"weld": 0.5})


@pytest.fixture
def polo():
    return hybrid.read(ROOT / "models" / "polo.csv", team=ROOT / "models" / "polo_team.csv")


def test_a_task_above_the_takt_time_names_the_least_doubling():
    result = hybrid.solve(LONG, cycle_time=4)
    assert result.status == "infeasible"
    assert "parallel=3" in result.summary()
    assert hybrid.solve(LONG, cycle_time=4, parallel=2).status == "infeasible"
    result = hybrid.solve(LONG, cycle_time=4, parallel=3)
    assert (result.status, result.objective, result.lower_bound) == ("optimal", "operators", 4)
    assert sorted(station.operator_count for station in result.stations) == [1, 3]


def test_without_doubling_operators_are_stations():
    assert hybrid.solve(LONG, operators=2).cycle_time == hybrid.solve(LONG, 2).cycle_time == 9


def test_the_solver_picks_who_works():
    result = hybrid.solve(WELD, operators=2, team=[BEN, ANN, CY])
    assert (result.cycle_time, {s.operator_names for s in result.stations}) == (5, {("Ann",), ("Cy",)})
    assert "Not on the line: Ben." in result.notes


def test_an_impossible_team_is_explained():
    result = hybrid.solve(WELD, team=[ANN, BEN], absent="ann")
    assert (result.status, result.absent) == ("infeasible", ("Ann",))
    assert "nobody present can do weld" in result.summary()


def test_moves_are_counted_by_the_stations_that_the_balance_has():
    line = brute.line_of([5, 1, 3], "ab bc", leg={"a": "front"}, current_station={"a": 1, "b": 1, "c": 2})
    result = hybrid.solve(line, layout="straight", operators=3, parallel=2, smooth=True, work_limit=0.1)
    assert (result.cycle_time, result.rebalancing.moves) == (3, ())
    assert any("held to 0 moves" in note for note in result.notes)


def test_rebalancing_with_someone_absent(polo):
    today = hybrid.solve(polo, layout="straight")
    result = hybrid.solve(polo, layout="straight", start=today, absent=["Hana"], max_moves=12)
    assert result.status == "optimal"
    assert 0 < len(result.rebalancing.moves) <= 12
    assert "Hana" not in [name for station in result.stations for name in station.operator_names]
    assert any("Hana" in violation.message for violation in result.rebalancing.violations)
    assert result.cycle_time > today.cycle_time


@pytest.mark.parametrize(
    ("crews", "rule"),
    [
        ([["Ben"], ["Ben"]], "team"),
        ([["Cy"], ["Dora"]], "team"),
        ([["Cy"], []], "team"),
        ([["Cy"], ["Ben"]], "skill"),
        ([["Ben", "Cy"], ["Ann"]], "parallel"),
    ],
)
def test_certify_names_what_is_wrong_with_the_people(crews, rule):
    stations = [{"front": ["a"], "back": ["c"]}, {"front": ["b"]}]
    balance = {"stations": [{**own, "operator_names": crew} for own, crew in zip(stations, crews, strict=True)]}
    verdict = hybrid.certify(WELD, balance, team=[ANN, BEN, CY])
    assert verdict.verdict == "invalid"
    assert rule in [violation.rule for violation in verdict.violations]


def test_certify_staffs_a_balance_that_names_nobody():
    verdict = hybrid.certify(WELD, {"stations": [{"front": ["a"]}, {"front": ["b", "c"]}]}, team=[ANN, BEN, CY])
    assert (verdict.verdict, [s.operator_names for s in verdict.stations]) == ("optimal", [("Cy",), ("Ann",)])


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_an_export_reads_back_with_awkward_names(suffix, folder):
    names = ["=A+B", "A", "B; @x", "+"]
    team = [Operator(name=name, station=3 if name == "+" else None) for name in [*names, "away"]]
    line = brute.line_of([9, 1], "ab", allowed_stations={"a": [1], "b": [1]})
    result = hybrid.solve(line, team=team, parallel=3, absent=["away"], operators=5)
    assert [len(station.operator_names) for station in result.stations] == [3, 0, 1]
    hybrid.save(line, result, f"plan.{suffix}")
    again = hybrid.report(line, f"plan.{suffix}")
    assert (again.stations, again.team, again.absent) == (result.stations, result.team, ("away",))


def test_a_table_whose_rows_disagree_on_the_operators_is_refused(folder):
    Path("plan.csv").write_text("task,station,operator\na,1,Cy\nb,2,Ann\nc,2,\n")
    line = WELD.model_copy(update={"team": (ANN, CY)})
    assert as_assignment("plan.csv", line).crews[2].operator_names == ("Ann",)
    Path("plan.csv").write_text("task,station,operator\na,1,Cy\nb,2,Ann\nc,2,Cy\n")
    with pytest.raises(hybrid.InputError, match="row 4, column C: station 2 has 'Cy' here, but 'Ann'"):
        hybrid.certify(line, "plan.csv")


def test_a_sweep_over_operators(folder):
    found = hybrid.sweep(LONG, operators=range(1, 6), parallel=2)
    assert [(p.operator_count, p.cycle_time) for p in found.results] == [
        (1, 13),
        (2, 6.5),
        (3, 4.5),
        (4, 4.5),
        (5, 4.5),
    ]
    assert [point.buys_nothing for point in found.results] == [False, False, False, True, True]
    for suffix in ("html", "xlsx", "csv"):
        hybrid.save(LONG, found, f"sweep.{suffix}")
    assert next(csv.reader(Path("sweep.csv").read_text("utf-8-sig").splitlines()))[1:3] == ["operators", "stations"]
    with_team = hybrid.sweep(WELD, range(1, 5), team=[ANN, BEN, CY])
    assert [point.cycle_time for point in with_team.results] == [9, 5, 4, 4]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"operators": 3, "parallel": 2, "method": "paper"}, "does not support parallel"),
        ({"team": [ANN], "method": "paper"}, "does not support team"),
        ({"operators": 3, "stations": 2}, "need parallel="),
        ({"operators": 3, "cycle_time": 5}, "not both"),
        ({"stations": 2, "absent": ["Ann"]}, "needs a team"),
        ({"team": [ANN], "absent": ["Anne"]}, "names 'Anne', but the team is Ann"),
        ({"team": [ANN], "absent": ["Ann"]}, "everybody is absent"),
        ({"team": [ANN, ANN]}, "more than one operator has the name Ann"),
        ({"operators": 3, "parallel": 0}, "parallel"),
    ],
)
def test_a_faulty_request(options, words):
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.solve(WELD, **options)


def test_the_commands_show_counts_and_names(run):
    line = ("models/polo.csv", "--team", "models/polo_team.csv")
    ran = run("solve", *line, "--absent", "Hana", "--parallel", 2, "--time-limit", 1, "-o", "plan.csv")
    assert (ran.status, "Amara" in ran.out, ran.out.count("Hana")) == (0, True, 1)
    assert "absent: Hana" in ran.out
    assert run("certify", line[0], "plan.csv", *line[1:], "--time-limit", 0.2, "--json").json["verdict"] != "invalid"
    assert run("sequence", line[0], "plan.csv", "--time-limit", 0.2).status == 0
    assert "Carmen 120%" in run("inspect", *line).out
    assert run("solve", *line, "-o", "models/polo_team.csv").status == 2


def test_a_batch_has_columns_for_doubled_stations(folder):
    Path("cases.csv").write_text(
        "file,operators,cycle,parallel,lower,upper\nkettle.csv,,20,2,14,14\nkettle.csv,2,,2,,\n"
    )
    summary = hybrid.batch("cases.csv", "runs.jsonl", data="models", processes=1)
    assert (summary.errors, summary.proven, summary.matched, summary.contradictions) == (0, 2, 1, 0)


def test_the_checker_looks_at_each_person_of_a_crew():
    tasks = [hybrid.Task(id="a", time=4, machine_time=10)]
    team = [hybrid.Operator(name="quick"), hybrid.Operator(name="slow", efficiency=0.5)]
    team += [hybrid.Operator(name="unable", efficiency=0)]

    def broken(names, tied=None, **conditions):
        people = [one.model_copy(update={"station": 1}) if one.name == tied else one for one in team]
        line = hybrid.Line(tasks=tasks, team=people, rules=hybrid.Rules(parallel=2))
        balance = {"stations": [{"front": ["a"], "operator_names": names}]}
        return [violation.rule for violation in hybrid.check(line, balance, **conditions)]

    assert broken(["quick", "unable"]) == ["skill"]
    assert broken(["quick"], tied="slow") == ["operator_station"]
    assert (broken(["quick", "slow"], cycle_time=17), broken(["quick", "slow"], cycle_time=18)) == (["takt_time"], [])
