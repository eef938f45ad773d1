import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from hybrid.data.numbers import shown
from tests.output.test_exports import AWKWARD, awkward_line

KETTLE = "models/kettle.csv"


def test_solve_prints_the_reading_the_u_and_the_figures(run):
    ran = run("solve", KETTLE, "--stations", 4)
    assert (ran.status, ran.err.count("error")) == (0, 0)
    assert ran.out.startswith("models/kettle.csv: 12 tasks, 14 arcs, 2 models; header in row 1")
    for words in (
        "(the bend)",
        "Deluxe",
        "Efficiency 97.18%",
        "Idle time 7 s",
        "4 operators and a cycle time of 62 s",
        "with a buffer of 1",
    ):
        assert words in ran.out


def test_json_is_alone_on_standard_output_and_equals_the_file(run):
    ran = run("solve", KETTLE, "--stations", 4, "--json", "--output", "plan.json", "--demand", "Basic=50%,Deluxe=50%")
    assert ran.json == json.loads(Path("plan.json").read_text())
    assert (ran.json["format_version"], ran.json["demand"]) == (4, {"Basic": 0.5, "Deluxe": 0.5})


def test_certify_sequence_and_report_take_a_saved_balance(run):
    run("solve", KETTLE, "--stations", 4, "--layout", "straight", "-o", "plan.csv")
    assert run("certify", KETTLE, "plan.csv", "--json").json["verdict"] == "optimal"
    assert "Improvable" in run("certify", KETTLE, "plan.csv", "--layout", "u", "-o", "better.json").out
    assert "in batches" in run("sequence", KETTLE, "better.json").out
    assert run("sequence", KETTLE, "better.json", "--order", "Deluxe,Basic", "--json").json["order"] == [
        "Deluxe",
        "Basic",
    ]
    assert run("report", KETTLE, "better.json", "-o", "plan.svg").status == 0
    assert Path("plan.svg").exists()


def test_no_balance_or_an_invalid_one_is_status_1(run):
    ran = run("solve", KETTLE, "--cycle-time", 30, "-o", "plan.html", "-o", "plan.json")
    assert (ran.status, Path("plan.html").exists(), Path("plan.json").exists()) == (1, False, True)
    assert "wire takes 34 s" in ran.out
    Path("few.csv").write_text("task,station\nbase,1\n")
    for command in (["certify"], ["sequence"], ["report", "-o", "plan.html"]):
        ran = run(*command, KETTLE, "few.csv")
        assert (ran.status, "pack has no station" in ran.out + ran.err) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "--stations"),
        (["--stations", 0], "stations"),
        (["--stations", 4, "--output", "plan.pdf"], ".html"),
        (["--stations", 4, "--output", "nowhere/plan.json"], "cannot be written"),
        (["--stations", 4, "--output", f"models/../{KETTLE}"], "never written over"),
        (["--stations", 4, "--demand", "Basic=1"], "Deluxe"),
        (["--stations", 4, "--demand", "Basic"], "A=3,B=2"),
        (["--stations", 4, "--limit", "area=1"], "area"),
        (["--stations", 4, "--gap", "small"], "--gap"),
        (["--stations", 4, "--column", "colour=name"], "predecessors"),
        (["--cycle-time", "soon"], "'soon' is not a number"),
        (["--stations", 4, "--method", "magic"], "magic"),
    ],
)
def test_bad_usage_is_status_2(run, arguments, words):
    ran = run("solve", KETTLE, *arguments)
    assert (ran.status, "Cycle time" in ran.out) == (2, False)
    assert words in ran.err


@pytest.mark.parametrize("name", ["new.xlsx", "new.csv"])
def test_a_template_solves_and_is_never_written_over(run, name):
    assert run("template", name).status == 0
    assert run("solve", name, "--stations", 3, "--json").json["unit"] == "s"
    Path(name).write_text("mine")
    assert (run("template", name).status, Path(name).read_text()) == (2, "mine")


def test_text_stays_text_in_the_terminal(run):
    document = awkward_line().model_dump(mode="json")
    document["tasks"].append({"id": "\x1b[31m:smile:", "time": 1})
    Path("line.json").write_text(json.dumps(document))
    for out in (run("solve", "line.json", "--stations", 12).out, run("inspect", "line.json").out):
        assert [text for text in [*AWKWARD, "\\x1b[31m:smile:"] if text not in out] == []


def test_a_console_without_unicode(folder):
    Path("line.json").write_text(awkward_line().model_dump_json(), encoding="utf-8")
    command = [sys.executable, "-m", "hybrid", "solve", "line.json", "--stations", "3", "--method", "exact"]
    done = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True, check=True)
    assert b"\\u7ec4" in done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="Windows sends Ctrl-C only to a whole console")
def test_ctrl_c_prints_and_saves_the_best_so_far(hard):
    command = [sys.executable, "-m", "hybrid", "solve", "hard.json", "--stations", "60", "--time-limit", "900"]
    with subprocess.Popen(
        [*command, "--json", "-o", "plan.json"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:  # fmt: skip
        assert "s left" in next(line for line in process.stderr if "best" in line)
        process.send_signal(signal.SIGINT)
        printed = json.loads(process.communicate()[0])
    assert (process.returncode, len(printed["stations"])) == (130, 60)
    assert printed == json.loads(Path("plan.json").read_text())


@pytest.mark.parametrize("error", [EOFError, MemoryError, KeyError("planted")])
def test_an_unexpected_fault_is_one_message_and_status_3(run, monkeypatch, error):
    def failing(*_, **__):
        raise error

    monkeypatch.setenv("HYBRID_STRICT", "0")
    monkeypatch.setattr("hybrid.solve", failing)
    ran = run("solve", KETTLE, "--stations", 4)
    assert (ran.status, ran.err.count("\n"), "did not expect" in ran.err) == (3, 1, True)


def test_a_bug_in_one_export_loses_neither_the_others_nor_the_answer(run, monkeypatch):
    monkeypatch.setenv("HYBRID_STRICT", "0")
    monkeypatch.setattr("hybrid.output.xlsx_plan.result_workbook", lambda *_: 1 / 0)
    ran = run("solve", KETTLE, "--stations", 4, "-o", "plan.xlsx", "-o", "plan.json")
    assert (ran.status, "optimal" in ran.out, Path("plan.json").exists()) == (3, True, True)


def test_success_states_the_cycle_time_and_the_bound_once_each(run, hard):
    words = ("solve", "hard.json", "--stations", 60, "--workers", 1, "--work-limit", 0.05)
    result, below_the_table = (
        run(*words, "--json").json,
        run(*words).out.partition("The plan has")[2].partition("Note")[0],
    )
    assert [below_the_table.count(shown(result[key], "s")) for key in ("cycle_time", "lower_bound")] == [1, 1]
    assert "polish" not in below_the_table


@pytest.mark.parametrize("command", ["solve", "certify", "sequence", "simulate", "report", "sweep"])
def test_help_gives_each_flag_a_purpose(run, command):
    ungrouped = run(command, "--help").out.partition(" Options ")[2].partition(" Common options ")[0]
    assert re.findall(r"--[a-z-]+", ungrouped) == ["--help"]


def test_samples_are_never_written_over(run, folder):
    (folder / "models" / "kettle.csv").write_text("mine")
    (folder / "models" / "polo.csv").unlink()
    assert "1 new file " in run("samples").out
    assert (folder / "models" / "kettle.csv").read_text() == "mine"
    assert run("samples", "models/polo.csv").status == 2


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs a device that is always full")
@pytest.mark.parametrize("words", [[], ["--json"]])
def test_a_full_standard_output_costs_no_file(run, monkeypatch, words):
    with open("/dev/full", "w") as full:
        monkeypatch.setattr(sys, "stdout", full)
        ran = run("solve", KETTLE, "--stations", 4, "-o", "plan.json", *words)
    assert (ran.status, "standard output cannot be written (No space left" in ran.err) == (2, True)
    assert json.loads(Path("plan.json").read_text())["cycle_time"] == 62


def test_closed_pipes_are_no_fault(folder):
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    command = [sys.executable, "-m", "hybrid", "solve", KETTLE, "--stations", "4", "-o", "plan.json"]
    assert subprocess.run(command, stdout=writing_end, stderr=writing_end).returncode == 0
    os.close(writing_end)
    assert json.loads(Path("plan.json").read_text())["cycle_time"] == 62


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
@pytest.mark.slow
@pytest.mark.parametrize("name", ["SIGHUP", "SIGTERM"])
def test_a_request_to_end_saves_the_best_so_far(hard, name):
    command = [sys.executable, "-m", "hybrid", "solve", "hard.json", "--stations", "60", "--time-limit", "900"]
    terminal, its_other_end = os.openpty()
    with subprocess.Popen(
        [*command, "-o", "plan.json"], stdout=its_other_end, stderr=its_other_end, env=os.environ | {"TERM": "xterm"},
    ) as process:  # fmt: skip
        while b"s left" not in os.read(terminal, 10_000):
            pass
        os.close(terminal)
        process.send_signal(getattr(signal, name))
    os.close(its_other_end)
    assert process.returncode == 128 + getattr(signal, name)
    assert len(json.loads(Path("plan.json").read_text())["stations"]) == 60
