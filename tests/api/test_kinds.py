"""A limit on a column of text, from the table to the saved plan."""

from pathlib import Path

import pytest

import hybrid
from tests import brute

SHIRT = """task,time,predecessors,Machine
cuff,6,,Lockstitch
seam,4,cuff,overlock
hem,4,seam,Overlock
fold,1,hem,-
button,5,fold,button sewer
"""


@pytest.fixture
def shirt(folder):
    Path("shirt.csv").write_text(SHIRT)
    return "shirt.csv"


def test_a_column_of_text_is_read_as_kinds(shirt):
    found = hybrid.inspect(shirt, resources=["machine"])
    assert [t.kinds.get("machine") for t in found.line.tasks] == [
        "Lockstitch",
        "overlock",
        "overlock",
        None,
        "button sewer",
    ]
    assert found.columns["Machine"] == "kinds"


def test_the_limit_holds_and_is_saved(run, shirt):
    ran = run("solve", shirt, "--cycle-time", 11, "--limit", "machine=1", "--json", "-o", "plan.csv")
    assert len(ran.json["stations"]) == 3
    assert run("certify", shirt, "plan.csv", "--limit", "machine=1", "--json").json["verdict"] == "optimal"


def test_a_conflict_and_a_violation_name_the_kinds(run, shirt):
    assert "at most 1 kind of machine" in run("solve", shirt, "--stations", 2, "--limit", "machine=1").out
    run("solve", shirt, "--stations", 1, "-o", "plan.json")
    said = run("certify", shirt, "plan.json", "--limit", "machine=2").out
    assert "3 kinds of machine (Lockstitch, button sewer and overlock), above the limit of 2" in said


@pytest.mark.parametrize(
    ("flags", "words"),
    [(["machine=1.5"], "whole number"), (["machine=2", "--method", "paper"], "does not support limits")],
)
def test_what_is_refused(run, shirt, flags, words):
    ran = run("solve", shirt, "--stations", 2, "--limit", *flags)
    assert (ran.status, words in ran.err) == (2, True)


@pytest.mark.parametrize("cells", [("2 m²", "3 m²", "1,5 m²"), ("2", "3", "tbd")])
def test_faulty_amounts_are_not_taken_for_kinds(folder, cells):
    Path("line.csv").write_text("task;time;area\n" + "".join(f"{k};1;{cell}\n" for k, cell in enumerate(cells)))
    with pytest.raises(hybrid.InputError, match="not a number"):
        hybrid.read("line.csv", resources=["area"])


def test_a_digest_has_the_kinds_that_are_limited():
    def digest(label, **fields):
        return brute.line_of([1, 2], kinds={"a": {"tool": label}}, **fields).digest()

    assert digest("saw") == brute.line_of([1, 2]).digest()
    assert digest("saw", rules={"limits": {"tool": 1}}) != digest("file", rules={"limits": {"tool": 1}})
