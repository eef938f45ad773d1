"""Each option that a refusal offers has been tried."""

import hybrid
from hybrid.reading import remarks as advice
from tests.reading.files import workbook
from tests.reading.test_refusals import refusal


def refused(tmp_path, text, **options):
    (path := tmp_path / "line.csv").write_text(text)
    return refusal(path, **options)


def test_each_candidate_says_what_it_reads(tmp_path):
    message = refused(tmp_path, "task,Old (s),New (s),pred\na,4,8,\nb,1,3,a\n")
    assert "--column time='Old (s)'  reads 2 tasks, 1 arc, total time 5 s" in message
    assert "--column time='New (s)'  reads 2 tasks, 1 arc, total time 11 s" in message
    assert "--demand 'Old=1,New=1'  reads 2 tasks, 1 arc, demand 1:1, total time 8 s" in message


def test_a_candidate_with_a_faulty_cell_is_not_offered_but_its_fault_is_named(tmp_path):
    message = refused(tmp_path, "task,Old,New\na,4,8\nb,1,soon\nc,2,5\n")
    assert "time='Old'" in message and "time='New'" not in message
    assert "another reading stops at row 3, column C: task b: 'soon' is not a number" in message


def test_a_candidate_may_leave_another_question(tmp_path):
    path = workbook(tmp_path / "line.xlsx", Old="Task|Time\n1|4", New="Task|Time A|Time B\n1|8|9")
    assert "--sheet 'New'  then asks: sheet 'New', row 1: 'Time A' and 'Time B' could each" in refusal(path)


def test_numbering_the_rows_is_not_advised_where_it_invents_a_loop(tmp_path):
    assert "task=" not in refused(tmp_path, "task,time,pred\n2,5,\n2,6,\n3,4,\n5,1,4\n")


def test_candidates_with_the_same_figures_show_an_arc(tmp_path):
    message = refused(tmp_path, "task,time,a,b,c\na,5,,1,\nb,4,,,\nc,3,1,,\n")
    assert ("c before a" in message, "b before a" in message) == (True, True)


def test_both_decimal_marks_are_tried(tmp_path):
    message = refused(tmp_path, "task;time\n1;1.250\n2;7\n")
    assert "--decimal .  reads 2 tasks, 0 arcs, total time 8.25" in message
    assert "--decimal ,  reads 2 tasks, 0 arcs, total time 1257" in message


def test_the_candidates_of_a_large_file_are_listed_untried(tmp_path, monkeypatch):
    monkeypatch.setattr(advice, "_BYTES_TO_TRY", 10)
    assert refused(tmp_path, "task,Old,New\na,4,8\nb,1,3\n").endswith("--column time='Old'\n  --column time='New'")


def test_a_skipped_row_leaves_its_arcs_bridged_and_a_second_file_may_name_tasks(tmp_path):
    (path := tmp_path / "line.csv").write_text(
        "task,name,time,predecessors\n1,Cut,3,\n2,Try,4,1\n3,Redo,4,2\n4,Sew,5,3\n5,Pack it,1,\n"
    )
    (arcs := tmp_path / "arcs.csv").write_text("from,to\nsew,Pack it\n")
    assert hybrid.read(path, skip_rows=[3, 4], precedence=arcs).arcs == [("1", "4"), ("4", "5")]
