"""The log, and the flag that shows it."""

import logging
import subprocess
import sys

import hybrid
from hybrid.engines.cpsat import whole_line


def test_the_log_says_which_engine_found_what(kettle, caplog):
    with caplog.at_level(logging.INFO, "hybrid"):
        result = hybrid.solve(kettle, 4)
    assert f"{result.found_by}: found a cycle time of 62 (stations: 4)" in caplog.messages
    assert {record.name for record in caplog.records} == {"hybrid"}


def test_the_traceback_of_a_dropped_engine_is_kept(kettle, caplog, monkeypatch):
    monkeypatch.delenv("HYBRID_STRICT")
    monkeypatch.setattr(whole_line, "solve_whole", lambda *_: 1 / 0)
    hybrid.solve(kettle, 4, method="exact")
    assert "cp_sat failed" in caplog.text
    assert "ZeroDivisionError" in caplog.text.partition("Traceback")[2]


def test_the_log_is_silent_by_default():
    code = "import hybrid, logging; hybrid.solve; logging.getLogger('hybrid').warning('loud')"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stderr == ""


def test_verbose_shows_the_log_beside_the_answer(run):
    ran = run("solve", "models/kettle.csv", "--stations", 4, "--verbose", "--json")
    assert (ran.json["cycle_time"], "found a cycle time of 62" in ran.err) == (62, True)
    assert "found a cycle time" not in run("solve", "models/kettle.csv", "--stations", 4).err
