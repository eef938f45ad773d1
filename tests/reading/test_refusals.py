"""Faulty and ambiguous files: the error names the file, the place and the mend, and the option it prints works."""

import datetime
import re
import zipfile

import pytest

import hybrid
from hybrid.data import limits
from hybrid.data.option_names import as_flag, naming_options
from tests.reading.files import facts, workbook

HEAD = "task,time,predecessors\n"

FAULTY = [
    (HEAD + "glue,5,trim\npress,4,glue\ntrim,3,press\n", ["loop", "glue -> press -> trim", "row 3"]),
    (HEAD + "glue,5,\npress,4,gleu\n", ["row 3, column C", "did you mean 'glue'"]),
    (HEAD + "a,-4,\nb,tbd,a\nc,,b\na,1,\n", ["row 2, column B", "-4", "'tbd'", "row 4", "already used in row 2"]),
    (HEAD + "a,1,\nb,,\nc,2,a\n", ["task b: no time"]),
    (HEAD + "a,1,\nb,2,a\nc,,\n", ["task c: no time"]),
    (HEAD + "1,1,\n,2,1\n", ["row 3, column A: no task id"]),
    (HEAD + "1,1,\n2,2,\n3,3,1,2\n", ["row 4 has more cells", "quotation marks"]),
    (HEAD + '1,1,"\n2,2,\n', ["quoted cell"]),
    (HEAD + "1,1 min,\n2,2 s,\n3,4,\n", ["row 4", "no unit"]),
    (HEAD + "1,1,\n2,2,#REF!\n", ["#REF!"]),
    (HEAD + f"1,{'1' * 50},\n", ["digits"]),
    (HEAD, ["no tasks"]),
    ("task,A,B\ndemand,0,0\n1,1,2\n", ["every demand is zero"]),
    ("task,A,B,C\ndemand,3,1,\n1,1,2,3\n", ["'C' looks like a model", "--models"]),
    ("task,A,B\ndemand,3,lots\n1,1,2\n", ["demand of B", "'lots'"]),
    ("task,A,B\ndemand,3,NaN\n1,1,2\n", ["demand of B", "'NaN'"]),
    ("model,task,time\n" + "".join(f"Base,{k},1\n" for k in range(5)) + "Base.,5,1\n", ["did you mean 'Base'"]),
    ("task,A,B\nmix,70%,20%\n1,1,2\n", ["sum to 100"]),
    ("task,A,B\ndemand,1,1\n1,1,2\n2,,\n", ["task 2: no time"]),
    (
        "model,demand,task,time,pred\nA,1,x,1,\nA,1,y,1,x\nB,1,y,1,\nB,1,x,1,y\n",
        ["A has x before y", "B has y before x"],
    ),
    ("model,demand,task,time\nA,1,x,1\nA,2,y,1\n", ["demand of A is 2 here but 1"]),
    ("task,time,allowed_stations,leg\n1,1,5-2,left\n", ["'5-2'", "'left' is not a leg"]),
    ("3\n1\n2\n1,2\n", ["announces 3 tasks"]),
    ("2\n1\n2\n1,3\n", ["row 4", "task 3"]),
    ('{"tasks": [{"id": "a", "time": -1}]}', ["tasks.0.time", "negative"]),
    ('{"tasks": [{"id": "a", "time": 1, "predecesors": []}]}', ["tasks.0.predecesors", "not known"]),
    ('{"tasks": [], "tasks": []}', ["twice"]),
    ('// by hand\n{"tasks": []}', ["line 1, column 1", "not valid JSON"]),
    ('{"tasks": [', ["line 1, column 12"]),
    ('{"format_version": 5}', ["version 5", "upgrade"]),
    ("[" * 100_000, ["nested"]),
    ("", ["empty"]),
    ("PK\x03\x04 and no more", ["damaged"]),
]

AMBIGUOUS = [
    ("task,Time before,Time after\n1,5,7\n2,1,1\n", "--column time=", {"columns": {"time": "Time after"}}, [7, 1]),
    ("task,Time (s),Time (min)\n1,60,2\n2,30,1\n", "--column time=", {"columns": {"time": "C"}}, [2, 1]),
    ("task,Base,Plus\n1,4,8\n2,1,1\n", "--demand", {"demand": {"base": 3, "Plus": 1}}, [5, 1]),
    ("task,A,B,C\ndemand,3,1,\n1,4,8,9\n", "--models", {"models": ["A", "B"]}, [5]),
    ('task,time\n1,"1,250"\n2,7\n', "--decimal", {"decimal": ","}, [1.25, 7]),
    ("task;time\n1;1.250\n2;7\n", "--decimal", {"decimal": ","}, [1250, 7]),
    ("No,Task,time,pred\n1,2,5,\n2,3,4,\n3,1,3,2\n", "--column task=", {"columns": {"task": "No"}}, [5, 4, 3]),
    (
        "task,time,links\na,5,b\nb,4,\nc,3,a\n",
        "--column predecessors=",
        {"columns": {"successors": "links"}},
        [5, 4, 3],
    ),
    ("task,time,a,b,c\na,5,,1,\nb,4,,,\nc,3,1,,\n", "--column from=rows", {"columns": {"from": "rows"}}, [5, 4, 3]),
]


def refusal(path, **options):
    """The message as the command line has it."""
    with naming_options(as_flag), pytest.raises(hybrid.InputError) as raised:
        hybrid.read(path, **options)
    assert str(raised.value).startswith(str(path))
    return str(raised.value)


@pytest.mark.parametrize(("content", "words"), FAULTY, ids=range(len(FAULTY)))
def test_a_faulty_file(tmp_path, content, words):
    (path := tmp_path / "line.csv").write_text(content)
    message = refusal(path)
    assert [word for word in words if word not in message] == [], message


@pytest.mark.parametrize(("content", "option", "options", "times"), AMBIGUOUS, ids=range(len(AMBIGUOUS)))
def test_an_ambiguous_file(tmp_path, content, option, options, times):
    (path := tmp_path / "line.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert option in refusal(path)
    assert facts(hybrid.read(path, **options))[0] == times


@pytest.mark.parametrize("content", [case[0] for case in AMBIGUOUS + FAULTY], ids=range(len(AMBIGUOUS) + len(FAULTY)))
def test_in_python_an_error_names_no_flag(tmp_path, content):
    (path := tmp_path / "line.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(hybrid.InputError) as raised:
        hybrid.read(path)
    assert not re.search(r"--[a-z]", str(raised.value))


def test_in_python_an_error_names_the_keyword(tmp_path):
    (path := tmp_path / "line.csv").write_text("task,Base,Plus\n1,4,8\n2,1,1\n")
    with pytest.raises(hybrid.InputError) as raised:
        hybrid.read(path)
    assert "demand={'Base': 1, 'Plus': 1}" in str(raised.value)
    assert "columns={'time': 'Base'}" in str(raised.value)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("{k},1,op{k}", ["are not ids of tasks", "--column predecessors=", "first of 100 such faults: row 2"]),
        ("{half},1,", ["its values repeat", "--column task=  reads 100 tasks"]),
        ("{k},soon,", ["many of its cells hold none", "'soon' is not a number"]),
        ("{k},-{k},", ["row 2, column B", "first of 100 faults of the same kind"]),
    ],
)
def test_a_hundred_faults_with_one_cause_are_one_message(tmp_path, row, words):
    rows = "".join(row.format(k=k, half=k // 2) + "\n" for k in range(1, 101))
    (path := tmp_path / "line.csv").write_text(HEAD + rows)
    message = refusal(path)
    assert (len(re.findall("\n(?!  --)", message)), [w for w in words if w not in message]) == (1, []), message


def test_two_sheets_may_be_two_lines_or_two_models(tmp_path):
    path = workbook(tmp_path / "line.xlsx", Old="Task|Time\n1|4", New="Task|Time\n1|8")
    assert "--sheet 'Old'" in refusal(path)
    assert hybrid.read(path, sheet="new").total_time == 8
    assert hybrid.read(path, demand={"Old": 3, "New": 1}).total_time == 5
    assert "choose from 'Old' and 'New'" in refusal(path, sheet="Other")


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (2.1, "lost a final 0"),
        (datetime.date(2026, 2, 3), "the date"),
        ("#DIV/0!", "formula error"),
        ("=A2", "never worked out"),
    ],
)
def test_a_cell_that_the_spreadsheet_spoilt(tmp_path, cell, words):
    rows = [["Task", "Time", "Predecessors"], *([k, 1] for k in range(1, 11)), [11, 1, cell]]
    message = refusal(workbook(tmp_path / "line.xlsx", S=rows))
    assert "sheet 'S', row 12, column C" in message
    assert words in message


@pytest.mark.slow
def test_input_past_a_limit(tmp_path):
    with zipfile.ZipFile(bomb := tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", bytes(limits.UNPACKED_BYTES + 1))
    assert "unpacks to more" in refusal(bomb)
    assert "beyond" in refusal(workbook(tmp_path / "far.xlsx", S=[["Task", "Time"], *[[]] * 50_000, {16_000: 1}]))
    contents = {
        "larger than": "x" * (limits.FILE_BYTES + 1),
        "cells": "1," * (limits.CELLS + 1),
        "tasks": HEAD + "".join(f"{k},1,\n" for k in range(1, limits.TASKS + 2)),
        "arcs": HEAD + "1,1,\n2,1,\n" + "".join(f"{k},1,1-{k - 1}\n" for k in range(3, 1100)),
    }
    for words, content in contents.items():
        (path := tmp_path / "line.csv").write_text(content)
        assert words in refusal(path)


def test_a_stray_byte_in_a_given_encoding_is_named(tmp_path):
    (path := tmp_path / "line.csv").write_bytes("task,name,time\n1,Gehäuse,5\n".encode() + b"2,x\xff,4\n")
    with pytest.raises(hybrid.InputError, match="line 3 is not valid utf-8"):
        hybrid.read(path, encoding="utf-8")


def test_a_path_that_is_no_file(tmp_path):
    assert "no such file" in refusal(tmp_path / "missing.csv")
    assert "folder" in refusal(tmp_path)


def test_each_of_many_faults_is_kept_and_can_be_corrected(tmp_path):
    (path := tmp_path / "line.csv").write_text("task,time\n" + "".join(f"t{k},{k}\nu{k},soon\n" for k in range(7)))
    with pytest.raises(hybrid.InputError) as raised:
        hybrid.read(path)
    assert (len(raised.value.problems), len(raised.value.faults)) == (1, 7)
    found = hybrid.inspect(path, corrections={f"B{row}": "10" for row in range(3, 16, 2)})
    assert (found.total_time, "7 corrections" in found.notes[0]) == (91, True)
    for address in ("B99", "Other!B3", "3B"):
        with pytest.raises(hybrid.InputError, match=address):
            hybrid.read(path, corrections={address: "1"})
