"""The compile cache, used by processes of their own."""

import json
import os
import subprocess
import sys

import pytest

import hybrid
from hybrid.solving.search import shortest_cycle, warm_up


@pytest.mark.slow
def test_a_damaged_cache_is_compiled_anew_and_mended(folder):
    def compiles():
        command = [sys.executable, "-m", "hybrid", "solve", "line.csv", "--stations", "2", "--method", "paper"]
        done = subprocess.run(command, env=os.environ | {"HYBRID_CACHE": "cache"}, capture_output=True, text=True)
        assert (done.returncode, "optimal" in done.stdout) == (0, True), done.stderr
        return "Compiling" in done.stderr

    def cached(kernel, suffix):
        return next((folder / "cache").rglob(f"*.{kernel}-*.{suffix}"))

    (folder / "line.csv").write_text("task,time\na,1\nb,2\nc,3\n")
    assert compiles()
    cached("shuffle", "nbi").write_bytes(b"")
    cached("breed", "nbc").write_bytes(cached("breed", "nbc").read_bytes()[:100])
    code = cached("decode_all", "nbc").read_bytes()
    cached("decode_all", "nbc").write_bytes(code[:1000] + bytes(2000) + code[3000:])  # this still unpickles
    assert compiles()
    assert not compiles()


@pytest.mark.slow
def test_cp_sat_answers_a_small_line_while_nothing_is_compiled(folder):
    for goal in (["--stations", "4"], ["--cycle-time", "70"]):
        command = [sys.executable, "-m", "hybrid", "solve", "models/kettle.csv", *goal, "--time-limit", "60", "--json"]
        done = subprocess.run(command, env=os.environ | {"HYBRID_CACHE": "cache"}, capture_output=True, check=True)
        result = json.loads(done.stdout)
        assert (result["status"], result["cycle_time"], result["method"]) == ("optimal", 62, "auto")
    assert not list((folder / "cache").rglob("*.nbc"))


def test_the_compiled_engines_take_over_if_cp_sat_does_not_close_the_line(kettle, monkeypatch):
    monkeypatch.setattr(shortest_cycle, "may_do_without_compiling", lambda *_: True)
    monkeypatch.setattr(shortest_cycle, "_SECONDS_BEFORE_COMPILING", 0.0)
    result = hybrid.solve(kettle, 4, workers=1)
    assert result.status == "optimal"
    assert result.found_by in ("beam", "ga")


@pytest.mark.slow
def test_a_helper_compiles_into_the_cache(folder, monkeypatch):
    monkeypatch.setenv("HYBRID_CACHE", "cache")
    with warm_up._helper(["best_order"]) as helper:
        helper.wait()
    assert len(list((folder / "cache").rglob("best_order.compiled"))) == 1
