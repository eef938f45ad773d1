"""Rows and columns that look like what they are not."""

import pytest

import hybrid
from tests.reading.files import facts, workbook
from tests.reading.test_refusals import refusal

CODES = ["P1,Cut,5,", "P2,Fold,7,P1", "P3,Sew,9,P2", "P4,Press,3,P3"]
WORDS = ["cut,,5,", "fold,,7,cut", "sew,,9,fold", "press,,3,sew"]
NO_ARCS = ["1,Cut,5,", "2,Fold,7,", "3,Sew,9,", "4,Press,3,"]


def table(rows):
    return "\n".join(["id,name,time,predecessors", *rows])


@pytest.mark.parametrize("position", [0, 2, 4])
@pytest.mark.parametrize(
    ("tasks", "total"),
    [
        (CODES, "Shirt,Shirt,24,"),
        (CODES, ",,24,"),
        (CODES, "P9,,24,"),
        (CODES, "P9,Whole shirt,24,0"),
        (CODES, "P9,Total,24.1,P4"),
        (WORDS, "shirt,,24,"),
        (NO_ARCS, "0,Shirt,24,"),
        (NO_ARCS, "Σ,Shirt,24,"),
    ],
)
def test_a_total_under_any_label_and_at_any_position(inspect, tasks, total, position):
    found = inspect(table([*tasks[:position], total, *tasks[position:]]))
    assert (found.tasks, found.total_time) == (4, 24)
    assert found.left_out[0].startswith(f"row {position + 2} ")


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([*CODES, "Oven,Cure,24,P4"], "it has arcs"),
        (["Oven,Cure,24,", "P1,Cut,5,Oven", *CODES[1:]], "it has arcs"),
        ([*CODES, "P5,Overall check,24,P4"], "it has arcs"),
        ([*NO_ARCS, "5,Cure,24,"], "its id is like"),
        (["cut,,5,", "cure,,12,", "fold,,7,"], "nothing else"),
    ],
)
def test_a_task_that_is_as_long_as_the_others_by_chance(inspect, rows, reason):
    found = inspect(table(rows))
    assert found.tasks == len(rows)
    assert f"It is taken for a task, as {reason}" in found.warnings[0]


def test_arcs_on_another_sheet_are_evidence_too(tmp_path):
    sheets = {"Times": "Task|Time\nOven|12\nP1|5\nP2|4\nP3|3", "Order": "From|To\nOven|P1\nP1|P2"}
    assert hybrid.read(workbook(tmp_path / "line.xlsx", **sheets)).total_time == 24


def test_subtotals_above_their_tasks(inspect):
    found = inspect(table(["Shirt,x,24,", "Body,y,12,", *CODES[:2], "Finish,z,12,", *CODES[2:]]))
    assert (found.tasks, found.total_time) == (4, 24)


def test_a_total_for_each_model(inspect):
    wide = inspect("task,A,B\ndemand,1,1\nUNIT,9,12\n1,2,3\n2,3,4\n3,4,5\n")
    long = inspect("model,demand,task,time\nA,1,UNIT,9\n,,1,2\n,,2,3\n,,3,4\nB,1,UNIT,12\n,,1,3\n,,2,4\n,,3,5\n")
    assert facts(wide.line)[0] == facts(long.line)[0] == [2.5, 3.5, 4.5]


def test_a_constant_column_is_neither_ids_nor_names(inspect):
    rows = "".join(f"7,Hall 2,{row}\n" for row in NO_ARCS)
    first = inspect("line_id,site name,step no,step name,time,pred\n" + rows).line.tasks[0]
    assert (first.id, first.name) == ("1", "Cut")


@pytest.mark.parametrize("sides", ["LREL", ["left", "right", "left", "either"], "ABAB"])
def test_sides_are_not_names(inspect, sides):
    found = inspect("".join(f"{k}\t{time}\t{side}\n" for k, time, side in zip("1234", "9785", sides, strict=True)))
    assert ([task.name for task in found.line.tasks], found.total_time) == ([""] * 4, 29)


@pytest.mark.parametrize(
    ("header", "values"),
    [("SortOrder", "1 5 9 9 12"), ("Platz", "3 1 2 5 4"), ("Lfd", "10 20 30 40 50"), ("Zz", "2 4 7 9 90")],
)
def test_an_ordering_is_not_taken_for_times(tmp_path, header, values):
    rows = "".join(f"{id_},Job {id_},{value}\n" for id_, value in zip((2, 4, 7, 9, 11), values.split(), strict=True))
    (path := tmp_path / "line.csv").write_text(f"No,Description,{header}\n{rows}")
    assert "--column time=" in refusal(path)
    assert len(hybrid.read(path, columns={"time": header}).tasks) == 5


@pytest.mark.parametrize("header", ["Total", "Station", "Type"])
def test_the_ids_are_the_column_that_the_predecessors_name(inspect, header):
    first = inspect("\n".join([f"{header},Operation,time,pred", *CODES])).line.tasks[0]
    assert (first.id, first.name) == ("P1", "Cut")


def test_rows_are_numbered_when_asked_or_when_no_column_has_ids(inspect):
    text = "Part no,Description,Time,After\nZ1,Bolt,4,\nZ1,Bolt,5,1\nZ2,Nut,7,1 2\nTotal,,16,\n"
    found = inspect(text, columns={"task": ""})
    assert facts(found.line) == ([4, 5, 7], [(1, 2), (1, 3), (2, 3)])
    assert [(task.id, task.name) for task in found.line.tasks] == [("1", "Bolt"), ("2", "Bolt"), ("3", "Nut")]
    assert "numbered from 1" in inspect("Time (s),Operators\n4,1\n5,1\n").notes[0]


def test_a_total_in_place_of_a_model_is_no_model(tmp_path):
    rows = ["model,demand,task,time,predecessors", "A,3,1,5,", "A,3,2,7,1", "B,1,1,6,", "B,1,2,9,1", "Total,8,6,27,2"]
    (path := tmp_path / "line.csv").write_text("\n".join(rows))
    found = hybrid.inspect(path)
    assert (found.demand, found.tasks, found.left_out) == ({"A": 3, "B": 1}, 2, ("row 6 ('Total')",))


def test_a_stray_mark_in_a_models_name_is_pointed_out_in_a_short_table(tmp_path):
    (path := tmp_path / "line.csv").write_text(
        "model,demand,task,time\nBase.,3,1,5\nBase,3,2,7\nPlus,1,1,6\nPlus,1,2,9"
    )
    assert any("the model 'Base.' has only 1 task" in warning for warning in hybrid.inspect(path).warnings)
