"""A range of cells, a filter, and rows that are struck out or kept."""

import pytest

import hybrid
from tests.reading.files import facts, workbook
from tests.reading.test_refusals import refusal

TWO_TABLES = "Task,Time,,Vaihe,Kesto\na,5,,x,11\nb,7,,y,13\n,,,z,17\n"
TWO_LINES = "Line,Task,Time,After\nNorth,a,5,\nNorth,b,7,a\nSouth,a,11,\nSouth,c,13,a\n"


@pytest.mark.parametrize(("cells", "total"), [("A1:B3", 12), ("d1:e3", 24), ("D:E", 41), ("$D$1:E", 41), ("D2:E4", 41)])
def test_a_range_is_all_that_is_read(inspect, cells, total):
    assert inspect(TWO_TABLES, range=cells).total_time == total


def test_a_fault_in_a_range_keeps_its_address(tmp_path):
    path = workbook(tmp_path / "line.xlsx", Notes="Some words", S="Old|Time\na|9\n\n|Task|Time\n|a|5\n|b|soon")
    assert "sheet 'S', row 6, column C" in refusal(path, range="B4:C6")


def test_a_range_leaves_the_other_sheets_whole(tmp_path):
    path = workbook(tmp_path / "line.xlsx", Times="x|y\n\nTask|Time\na|5\nb|7", Order="From|To\na|b")
    for sheet in (None, "Times"):
        assert facts(hybrid.read(path, range="3:5", sheet=sheet)) == ([5, 7], [(1, 2)])


def test_a_range_that_ends_within_the_table_is_pointed_out(inspect):
    assert "Row 4 ('c') is below the range" in inspect("Task,Time\na,5\nb,7\nc,9\n", range="A1:B3").warnings[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"range": "B3"}, "is no range"),
        ({"range": "C5:A1"}, "is no range"),
        ({"range": "X1:Z9"}, "nothing in the cells"),
        ({"skip_rows": [40]}, "no row 40"),
        ({"keep_rows": [1], "where": {"Line": "North"}}, "no task in row 1"),
        ({"where": {"Plant": "North"}}, "no column 'Plant'"),
        ({"where": {"Line": "West"}}, "choose from 'North' and 'South'"),
    ],
)
def test_a_choice_that_does_not_fit_the_file(tmp_path, options, words):
    (path := tmp_path / "line.csv").write_text(TWO_LINES)
    assert words in refusal(path, **options)


@pytest.mark.parametrize("options", [{"range": "A1:B2"}, {"skip_rows": [1]}, {"where": {"a": "b"}}])
def test_a_file_without_cells_refuses_them(tmp_path, options):
    (path := tmp_path / "line.in2").write_text("2\n1\n2\n1,2\n")
    assert "leave out --" in refusal(path, **options)


def test_a_filter_reads_one_line_of_several(inspect):
    found = inspect(TWO_LINES, where={"line": "south"})
    assert (facts(found.line), found.left_out[0]) == (([11, 13], [(1, 2)]), "2 rows with another 'Line'")


def test_a_value_that_stands_once_heads_its_block_and_a_mark_does_not(inspect):
    assert inspect("Line,Task,Time\nNorth,a,5\n,b,7\nSouth,a,1\n,c,2\n", where={"A": "North"}).total_time == 12
    assert inspect("Used,Task,Time\nx,a,5\n,b,7\nx,c,1\n", where={"Used": "x"}).total_time == 6


def test_a_filter_keeps_the_row_of_demands(inspect):
    text = "Task,Hall,A,B\ndemand,,3,1\na,1,4,8\nb,2,1,1\nc,3,2,2\nd,3,1,1\n"
    assert inspect(text, where={"Hall": ["1", "2"]}).total_time == 6


def test_rows_are_struck_out_and_kept(inspect):
    text = "id,time\nP1,5\nP2,7\nOven,12\nP3,4\n"
    assert "If it is a task, give keep_rows=[4]" in inspect(text).warnings[0]
    assert inspect(text, keep_rows=[4]).total_time == 28
    found = inspect(text, keep_rows=[4], skip_rows=[2])
    assert (found.total_time, found.notes[0]) == (23, "As asked, these rows are left out: 2 ('P1').")


def test_the_choices_travel_with_a_plan(tmp_path):
    (path := tmp_path / "line.csv").write_text(TWO_LINES + "South,d,3,\n")
    line = hybrid.read(path, where={"Line": "South"}, skip_rows=[6])
    hybrid.save(line, hybrid.solve(line, 2), plan := tmp_path / "plan.json")
    assert hybrid.read(path, like=plan) == line
    path.write_text(TWO_LINES + "South,e,1,\nSouth,f,9,\n")
    found = hybrid.inspect(path, like=plan)
    assert (found.tasks, "may have moved" in found.warnings[-1]) == (4, True)
