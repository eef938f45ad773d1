"""A claim travels with its conditions: whatever shows or reopens a plan applies them, or names those that differ."""

import json
import os
import threading
from pathlib import Path

import openpyxl
import pytest

import hybrid
from hybrid import Line, Operator
from tests import brute

TOOLS = "task,time,predecessors,tool\na,5,,gun\nb,4,a,gun\nc,3,b,driver\nd,6,c,driver\n"
JOBS = "task,time,predecessors,job\na,5,,x\nb,4,a,x\nc,1,b,x\nd,2,c,y\n"
AS_JOBS = ("--column", "together=job")


@pytest.fixture
def jobs(run):
    """A plan that is optimal only as long as the jobs stay whole."""
    Path("jobs.csv").write_text(JOBS)
    assert run("solve", "jobs.csv", *AS_JOBS, "--stations", 2, "-o", "plan.json", "--json").json["cycle_time"] == 10


@pytest.mark.parametrize("command", [["certify"], ["report", "-o", "plan.html"], ["simulate"], ["sequence"]])
def test_a_saved_limit_loads_its_column(run, command):
    Path("tools.csv").write_text(TOOLS)
    Path("bare.csv").write_text(TOOLS.replace("tool", "gear", 1))
    assert run("solve", "tools.csv", "--stations", 2, "--limit", "tool=1", "-o", "plan.json").status == 0
    assert run(*command, "tools.csv", "plan.json").status == 0
    assert hybrid.certify(hybrid.read("tools.csv"), "plan.json").verdict == "optimal"
    with pytest.raises(hybrid.InputError, match="limit on tool, which the line lacks; read its file with like="):
        hybrid.certify(hybrid.read("bare.csv"), "plan.json")


def test_the_file_is_read_as_it_was_for_the_plan(run, jobs):
    ran = run("certify", "jobs.csv", "plan.json")
    assert "Optimal: cycle time 10" in ran.out
    assert "it is read with job as together" in ran.out
    assert hybrid.certify(hybrid.read("jobs.csv", like="plan.json"), "plan.json").verdict == "optimal"


def test_another_reading_is_named(run, jobs):
    by_flag = hybrid.Certificate.model_validate(
        run("certify", "jobs.csv", "plan.json", "--column", "together=", "--json").json
    )
    for verdict in (by_flag, hybrid.certify(hybrid.read("jobs.csv"), "plan.json")):
        assert verdict.verdict == "improvable"
        assert "not those that the balance was made for" in verdict.notes[0]
        assert "file read with (was job as together, now no" in verdict.notes[1]


def test_a_file_that_the_saved_reading_does_not_fit_is_read_without_it(run, jobs):
    Path("bare.csv").write_text("task,time,predecessors\na,5,\nb,4,a\nc,1,b\nd,2,c\n")
    Path("same.json").write_text(hybrid.read("jobs.csv", like="plan.json").model_dump_json())
    bare, same = (run("certify", name, "plan.json", "--json") for name in ("bare.csv", "same.json"))
    assert (bare.json["verdict"], "cannot be read with job as together" in bare.err) == ("improvable", True)
    assert (same.json["verdict"], same.json["notes"], "warning" in same.err) == ("optimal", [], False)


def test_saved_corrections_go_only_to_the_file_that_they_were_for(folder):
    Path("line.csv").write_text("task,time,predecessors\na,5O,\nb,4,a\n")
    plan = hybrid.solve(hybrid.read("line.csv", corrections={"B2": "50"}), 1)
    assert hybrid.read("line.csv", like=plan).total_time == 54
    Path("line.csv").write_text("task,time,predecessors\nb,4,a\na,50,\n")
    found = hybrid.inspect("line.csv", like=plan)
    assert (found.total_time, "corrections of cells and rows are left out" in found.warnings[0]) == (54, True)


def test_a_plan_can_name_no_file_to_open(folder):
    Path("jobs.csv").write_text(JOBS)
    plan = {"stations": [{"front": list("abcd")}], "reading": {"team": "models/polo_team.csv"}}
    found = hybrid.inspect("jobs.csv", like=plan)
    assert (found.team, "has no sheet" in found.warnings[0]) == ((), True)


@pytest.mark.skipif(os.name != "posix", reason="it needs a named pipe")
def test_a_plan_is_read_only_once(run, jobs):
    os.mkfifo("pipe")
    threading.Thread(target=Path("pipe").write_bytes, args=[Path("plan.json").read_bytes()], daemon=True).start()
    assert run("certify", "jobs.csv", "pipe", "--json").json["verdict"] == "optimal"


def test_a_start_keeps_its_conditions_unless_they_are_dropped(run):
    Path("jobs.csv").write_text(JOBS)
    conditions = (*AS_JOBS, "--cycle-time", 10.5, "--layout", "straight", "--peak", 11)
    first = run("solve", "jobs.csv", *conditions, "-o", "plan.csv", "--json").json
    dropped = run("solve", "jobs.csv", "--start", "plan.csv", "--no-keep-conditions", "--json").json
    assert (dropped["layout"], dropped["cycle_time"]) == ("u", 7)
    kept = run("solve", "jobs.csv", "--start", "plan.csv", "--no-tidy", "--json").json
    keys = ("layout", "takt_time", "rules", "reading", "line_digest", "cycle_time", "status")
    assert [kept[key] for key in keys] == [first[key] for key in keys]
    other = run("solve", "jobs.csv", "--start", "plan.csv", "--no-tidy", "--layout", "u", "--json").json
    assert (other["layout"], other["takt_time"]) == ("u", 10.5)
    assert "These conditions are not as they were saved: layout (was straight, now U)." in other["notes"]
    assert "give --start" in run("solve", "jobs.csv", "--stations", 2, "--keep-conditions").err


def test_a_limit_on_doubled_stations_is_saved(folder):
    line = brute.line_of([4, 4, 4], "ab bc")
    plan = hybrid.solve(line, 1, operators=3, parallel=2)
    assert (plan.cycle_time, plan.station_limit, plan.operator_limit) == (6, 1, 3)
    hybrid.save(line, plan, "plan.csv")
    assert hybrid.certify(line, "plan.csv").verdict == "optimal"


def test_an_option_that_replaced_the_lines_own_rule_holds_until_the_line_changes():
    def with_peak(peak):
        return brute.line_of([4, 4], "ab", rules={"peak": peak}, team=[Operator(name="Ana")])

    plan = hybrid.solve(with_peak(5), 1, peak=8, team=[Operator(name="Bo")])
    assert hybrid.certify(with_peak(5), plan).verdict == "optimal"
    verdict = hybrid.certify(with_peak(6), plan)
    assert (verdict.verdict, "peak (was 8, now 6)" in verdict.notes[-1]) == ("invalid", True)


def test_a_better_balance_keeps_the_limit_on_moves():
    line = brute.line_of([3, 3, 3, 3])
    start = {"stations": [{"front": list("abcd")}, {}]}
    today = {**start, "layout": "u", "rules": {"max_moves": 1}, "current_stations": dict.fromkeys("abcd", 1)}
    better = hybrid.certify(line, today).better
    assert (better.cycle_time, hybrid.certify(line, better).verdict) == (9, "optimal")


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_conditions_too_long_for_a_cell_are_saved_in_several(folder, name):
    line = brute.line_of([1, 2])
    team = [Operator(name=f'"{k}"; {"x" * 300}', efficiency=k + 1) for k in range(200)]
    plan = hybrid.solve(line, 1, team=team)
    hybrid.save(line, plan, name)
    assert hybrid.report(line, name).team == plan.team
    if name == "plan.csv":
        Path(name).write_bytes(b"".join(Path(name).read_bytes().splitlines(keepends=True)[:-1]))
        with pytest.raises(hybrid.InputError, match="a part of the column 'conditions' is missing"):
            hybrid.report(line, name)


def test_each_export_states_the_conditions(kettle, folder):
    line = Line(**{**dict(kettle), "rules": {"walk": 3, "pins": {"tasks": {"pack": 1}}}})
    answers = {"plan": hybrid.solve(line, 4), "sweep": hybrid.sweep(line, [3, 4])}
    answers["run"] = hybrid.simulate(line, answers["plan"], variation=0.1)
    for name in ("plan.html", "plan.svg", "plan.xlsx", "sweep.html", "sweep.xlsx", "sweep.csv", "run.html", "run.csv"):
        hybrid.save(line, answers[Path(name).stem], name)
        if name.endswith("xlsx"):
            text = str([list(sheet.values) for sheet in openpyxl.load_workbook(name)])
        else:
            text = Path(name).read_text("utf-8")
        assert ("walking time: 3 s" in text, "pins: task pack" in text) == (True, True), name
    assert "variation: 10%" in Path("run.html").read_text("utf-8")


def test_even_a_plain_answer_is_written_in_the_newest_format(run):
    run("solve", "models/kettle.csv", "--stations", 4, "-o", "plan.json", "-o", "plan.csv")
    assert json.loads(Path("plan.json").read_text())["format_version"] == 4
    assert '""format_version"": 4' in Path("plan.csv").read_text("utf-8")
