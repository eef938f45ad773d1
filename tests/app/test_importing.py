"""A file is an import into the line: it keeps the edits, and is part of the project and of Undo."""

import json
import shutil

import pytest

import hybrid
from hybrid.data.lines.workplaces import route
from tests.conftest import ROOT
from tests.workbench import Client, Refused, running_server

LINE = "task,time,predecessors\na,2,\nb,3,a\nc,4,\n"
LEVELS = "operator,a,b,c\nAnn,3,1,2\nBen,2,3,3\n"
MEANINGS = {"team_cells": {"1": "0", "2": "0,5", "3": "100%"}}


def times(client):
    return {task.id: task.time for task in client.line().tasks}


def test_a_precedence_file_keeps_the_edits(client):
    client.bring(LINE)
    client.do("AddRow", grid="team", row=0)
    client.type("tasks", 0, "Time", "9")
    client.add("precedence", "from,to\nb,c\n")
    line = client.line()
    assert (line.tasks[0].time, len(line.team), line.arcs) == (9, 1, [("a", "b"), ("b", "c")])
    client.type("tasks", 2, "Task", "pack")
    client.do("TakeBack", role="precedence")
    assert (client.line().arcs, times(client)) == ([("a", "b")], {"a": 9, "b": 3, "pack": 4})


def test_a_matrix_is_matched_to_the_line_as_it_is_now(client):
    client.bring(LINE)
    client.type("tasks", 1, "Task", "weld")
    client.add("team", "operator,a,weld,c\nAnn,x,,x\nBen,x,x,x\n")
    line = client.line()
    assert [person.efficiency_at(line.tasks[1]) for person in line.team] == [0, 1]


def test_a_matrix_asks_before_it_replaces_a_typed_team_and_gives_it_back(client):
    client.bring(LINE)
    client.do("AddRow", grid="team", row=0)
    with pytest.raises(Refused, match="replaces the team as you edited it: Operator 1"):
        client.add("team", "operator\nAnn\nBen\n")
    client.add("team", "operator\nAnn\nBen\n", is_confirmed=True)
    client.do("TakeBack", role="team")
    assert [person.name for person in client.line().team] == ["Operator 1"]


def test_a_correction_is_shown_and_keeps_the_edits(client):
    client.bring(LINE)
    client.type("tasks", 0, "Task", "glue")
    client.type("tasks", 1, "Time", "8")
    client.do("Read", answers={"corrections": {"B2": "5"}})
    source = client.view("source")
    assert (source["sheets"][0]["rows"][1][1], times(client)) == ("5", {"glue": 5, "b": 8, "c": 4})
    assert source["edits"] == "the time of task b and a renamed glue"
    with pytest.raises(Refused, match="Not carried over: your edit of the time of task b"):
        client.do("Read", answers={"corrections": {"B3": "6"}})
    client.do("DropEdits")
    assert (times(client), client.view("source")["edits"]) == ({"a": 5, "b": 3, "c": 4}, "")


def test_undo_takes_back_what_the_file_step_claims(client):
    client.bring(LINE)
    steps = [
        lambda: client.add("team", LEVELS),
        lambda: client.do("Read", role="team", answers=MEANINGS),
        lambda: client.add("precedence", "from,to\nb,c\n"),
        lambda: client.do("Read", answers={"corrections": {"B2": "5"}}),
        lambda: client.replace(LINE + "d,1,c\n"),
    ]
    seen = []
    for step in steps:
        seen.append((client.view("source"), client.line()))
        step()
    for before in reversed(seen):
        client.do("Undo")
        assert (client.view("source"), client.line()) == before


def test_a_correction_before_there_is_a_line_can_be_undone(client):
    assert client.bring("task,time\na,2\nb,soon\nc,4\n") is None
    assert client.do("Read", answers={"corrections": {"B3": "3"}})["summary"].startswith("3 tasks")
    assert (client.do("Undo"), list(client.view("source")["sheets"][0]["marks"])) == (None, ["2 1"])


def test_taking_back_a_matrix_of_levels_leaves_the_reading_whole(client):
    client.bring(LINE)
    assert client.add("team", LEVELS)["unread"] == "team.csv"
    assert client.do("Read", role="team", answers=MEANINGS)["unread"] == ""
    assert client.line().team[0].skills == {"a": 1, "b": 0, "c": 0.5}
    client.do("TakeBack", role="team")
    source = client.view("source")
    assert (source["line"]["problems"], source["team"], client.line().team) == ([], None, ())


def test_second_files_apply_to_the_tasks_of_a_newer_file(client):
    client.bring("task,time,skill\na,2,cut\nb,3,cut\n")
    client.add("team", "operator,cut,weld\nAnn,x,\nBen,x,x\n")
    client.replace("task,time,skill\na,2,cut\nb,3,cut\nc,4,weld\n")
    line = client.line()
    assert [person.efficiency_at(line.tasks[2]) for person in line.team] == [0, 1]


def test_a_newer_files_own_demands_replace_the_answer(client):
    header, rows = "task,predecessors,Basic,Plus\n", "a,,1,2\nb,a,3,4\n"
    client.bring(header + rows)
    client.do("Read", answers={"demand": {"Basic": "1,5", "Plus": "1"}})
    assert client.line().demand == {"Basic": 1.5, "Plus": 1}
    client.replace(header + rows + "c,b,1,1\n")
    assert (client.line().demand, len(client.line().tasks)) == ({"Basic": 1.5, "Plus": 1}, 3)
    client.replace(header + "demand,,300,100\n" + rows)
    assert client.line().demand == {"Basic": 300, "Plus": 100}
    with pytest.raises(Refused, match=r"^Demand.*'many' is not a number"):
        client.do("Read", answers={"demand": {"Basic": "many", "Plus": "1"}})


def test_a_file_asks_before_it_replaces_a_line_that_was_typed(client):
    client.ask("POST", "empty-line")
    client.type("tasks", 0, "Time (s)", "0:25")
    with pytest.raises(Refused, match="the file takes its place"):
        client.add("line", LINE)
    assert client.add("line", LINE, is_confirmed=True)["summary"].startswith("3 tasks")


def test_a_projects_file_keeps_the_choices_for_the_next_file(client):
    table = "task,Winter,Summer,predecessors\na,1,2,\nb,3,4,a\n"
    client.bring(table)
    client.do("Read", answers={"columns": {"time": "Summer"}})
    client.bring(client.file("project.json"), "project.json")
    assert not client.view("source")["line"]["isThere"]
    client.replace(table + "c,5,6,b\n")
    assert times(client) == {"a": 2, "b": 4, "c": 6}


def test_a_folder_of_version_2_opens_whole(tmp_path):
    stored = ROOT / "tests/stored/v2/project_folder"
    shutil.copytree(stored, tmp_path / (id_ := "0" * 16))
    before = json.loads((stored / "project.json").read_text())
    with running_server(tmp_path) as address:
        project = (client := Client(address)).ask("GET", f"projects/{id_}")
        source = client.view("source")
        assert client.line() == hybrid.Line.model_validate(before["line"])
        assert (project["plan"]["status"], project["plan"]["differences"]) == ("optimal", "")
        assert [source[role]["problems"] for role in ("line", "team", "precedence")] == [[], [], []]
        assert (source["line"]["answers"], source["edits"]) == ({"corrections": {"B2": "5"}}, "the time of task c")
        client.do("TakeBack", role="precedence")
        client.do("TakeBack", role="team")
        assert (client.line().arcs, client.line().team, times(client)) == ([("a", "b")], (), {"a": 5, "b": 3, "c": 7})


STUDY = "Study of May\nNr,Vaihe,Paino,Kesto\n1,Cut,31,5\n2,Spare,17,3\n3,Sew,22,9\n\nLoad,A,14,2\n"
CHOICES = {"range": "A2:D5", "skip_rows": [4], "columns": {"time": "Kesto"}, "precedence": "listed"}


def test_the_table_shows_each_decision(client):
    client.bring(STUDY)
    assert client.view("source")["sheets"][0]["names"] == ["Nr", "Vaihe", "Paino", "Kesto"]
    client.do("Read", answers=CHOICES)
    source = client.view("source")
    sheet = source["sheets"][0]
    assert (sheet["uses"], sheet["struck"], sheet["area"]) == (["task", "labels", "", "time"], [3], [1, 0, 4, 3])
    assert source["line"]["decisions"]["total"] == "2 tasks, 1 arc, 14 in all"
    assert "--range 'A2:D5'" in source["line"]["decisions"]["flags"]


def test_the_choices_follow_their_rows_into_next_months_file(client):
    client.bring(STUDY)
    client.do("Read", answers=CHOICES)
    newer = (
        STUDY.replace("May", "June\nDraft")
        .replace("2,Spare,17,3", "7,Fold,5,4\n2,Spare,17,8")
        .replace(",9\n", ",8\n4,Pack,1,6\n")
    )
    client.replace(newer)
    assert (times(client), len(client.line().arcs)) == ({"1": 5, "7": 4, "3": 8, "4": 6}, 3)


def test_a_table_of_setups_is_added_outlasts_a_newer_file_and_is_taken_back(client):
    client.bring("task,time,predecessors\nA,5,\nB,6,A\n")
    client.add("setup_table", "from,to,time\nA,B,2\n")
    client.replace("task,time,predecessors\nA,5,\nB,7,A\nC,1,B\n")
    assert client.line().setup_tables == (hybrid.SetupTable(forward={"A": {"B": 2}}),)
    client.do("TakeBack", role="setup_table")
    assert client.line().setup_tables == ()


@pytest.mark.slow
def test_arranged_benches_outlast_a_newer_file(client):
    client.bring("task,time,predecessors\nA,10,C\nB,10,A\nC,20,\n")
    client.search("Arrange", counts="2", benches=2)
    client.replace("task,time,predecessors\nA,11,C\nB,10,A\nC,20,\nD,1,C\n")
    assert [own.ids for own in route(client.line())] == [("C", "D"), ("A", "B")]
