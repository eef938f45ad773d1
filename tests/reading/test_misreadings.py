"""Files that would give a wrong line in silence if they were read naively. All are invented."""

import datetime
import io
import zipfile
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

import hybrid
from hybrid import Line, Order, Task
from hybrid.reading.containers.calamine_script import _unseen

OPTIONS = "task,time,predecessors,option\na,10,,\nb,20,a,MOTOR\nc,15,a,Top=oak\n"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(text, name="line.csv", **options):
    Path(name).write_text(text)
    return hybrid.read(name, **options)


def orders(text, line=OPTIONS, **options):
    Path("orders.csv").write_text(text)
    return read(line, orders="orders.csv", **options).orders


def book(**sheets):
    with xlsxwriter.Workbook("line.xlsx") as workbook:
        for name, text in sheets.items():
            sheet = workbook.add_worksheet(name)
            for row, cells in enumerate(text.split("\n")):
                sheet.write_row(row, 0, cells.split("|"))
    return "line.xlsx"


@pytest.mark.parametrize(
    "cell", ["no MOTOR", "not MOTOR", "without MOTOR", "!MOTOR", "MOTOR: no", "MOTOR=0", "w/o MOTOR"]
)
def test_a_negated_option_is_not_ordered(cell):
    assert [own.options for own in orders(f"order,options\nA,MOTOR: yes\nB,{cell}\n")] == [("MOTOR",), ()]


def test_a_negation_among_several_options_is_asked_about():
    with pytest.raises(hybrid.InputError, match=r"row 2.*unclear"):
        orders("order,options\nA,no MOTOR Top=oak\n")


@pytest.mark.parametrize("header", ["Order qty", "pcs", "Units ordered", "Menge"])
def test_quantities_of_orders_are_read(header):
    assert len(orders(f"order,MOTOR,{header}\nA,1,3\nB,0,1\n")) == 4


@pytest.mark.parametrize("day", ["order,Top,MOTOR\nA,teak,1\nB,teak,0\n", "order,MOTOR\nA,1\n", "order,options\nA,\n"])
def test_a_day_on_which_nobody_orders_an_option_is_valid(day):
    assert not any("Top=oak" in order.options for order in orders(day))


def test_a_misspelt_member_of_a_family_is_still_refused():
    with pytest.raises(hybrid.InputError, match="Top=oak"):
        orders("order,Top,MOTOR\nA,oakk,1\nB,oakk,0\n")


def test_where_chooses_among_orders_and_the_plan_reopens():
    days = "order,Day,MOTOR\nA,Mon,1\nB,Tue,0\nC,Tue,1\n"
    assert [order.id for order in orders(days, where={"Day": "Tue"})] == ["B", "C"]
    line = read(OPTIONS, orders="orders.csv", where={"Day": "Tue"})
    assert hybrid.read("line.csv", like=hybrid.solve(line, 1)) == line
    with pytest.raises(hybrid.InputError, match="no column 'Week'"):
        orders(days, where={"Week": "1"})


def test_a_heading_that_matches_nothing_beside_an_uncovered_task_is_a_question():
    Path("team.csv").write_text("operator,Case,Gearbox\nAnn,x,x\nBen,x,\n")
    with pytest.raises(hybrid.InputError, match=r"'Gearbox' matches no task.*2 \(Gear unit\)"):
        read("task,name,time,predecessors\n1,Case,5,\n2,Gear unit,9,1\n", team="team.csv")


def test_frames_have_no_float_noise():
    durations = pd.DataFrame({"task": ["a", "b"], "time": pd.to_timedelta([1.14, 3.86], "s")})
    assert hybrid.read(durations).total_time == 5
    assert hybrid.read(pd.DataFrame({"task": ["a"], "time": [0.1 + 0.2]})).total_time == Fraction(3, 10)


@pytest.mark.parametrize("times", [pd.arrays.SparseArray([30.0, 60.0]), [datetime.time(0, 0, 30), datetime.time(0, 1)]])
def test_sparse_columns_and_clocks_in_a_frame(times):
    assert hybrid.read(pd.DataFrame({"task": ["a", "b"], "time": times})).total_time == 90


@pytest.mark.parametrize(("kind", "is_refused"), [(2, False), (3, True), (11, True)])
def test_an_error_in_an_xlsb_file_is_seen(kind, is_refused):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(
            "xl/worksheets/sheet1.bin", b"\x81\x01\x00" + b"\x07\x82\x01" + 130 * b"\x03" + bytes([kind, 0])
        )
    if is_refused:
        with pytest.raises(ValueError, match="formula error"):
            _unseen(data.getvalue())
    else:
        assert not _unseen(data.getvalue())


ALB = "<number of tasks>\n3\n<task times>\n1 4\n2 4\n3 4\n<precedence relations>\n"


def test_an_alb_file_keeps_its_linked_and_incompatible_tasks():
    line = read(f"{ALB}<linked tasks>\n1,3\n<incompatible tasks>\n2,3\n<end>", "line.alb")
    assert [(task.together, task.apart) for task in line.tasks] == [
        (("1-3",), ()),
        ((), ("2-3",)),
        (("1-3",), ("2-3",)),
    ]
    with pytest.raises(hybrid.InputError, match=r"row 9.*<minimum distances>"):
        read(f"{ALB}<minimum distances>\n1,2:1\n<end>", "line.alb")


def test_arcs_are_not_taken_from_another_study():
    path = book(
        Study="No|Name|Own\n1|Cut|4\n2|Dye|5\n3|Pack|6", Old="Task|Name|Predecessors|Time\n1|Cut and dye||9\n2|Box|1|6"
    )
    assert hybrid.read(path, sheet="Study", columns={"time": "Own"}).arcs == []


def test_titled_tables_are_not_summed():
    tables = (f"Line {name}\nTask|Name|Time\n1|Load {name}|4\n2|Fit {name}|5\n3|Pack {name}|6\n" for name in "AB")
    with pytest.raises(hybrid.InputError, match="2 tables below each other"):
        hybrid.read(book(March="\n".join(tables)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("article,task,time\ncap,sew,4\ncap,trim,3\nbag,cut,5\nbag,fold,2\n", "separate lines"),
        ('{"x": {"tasks": [{"id": 1, "time": 4}]}, "y": {"tasks": [{"id": 1, "time": 9}]}}', "x.tasks.*y.tasks"),
        ("Task,Time worker 1,Time worker 2,Predecessors\nP,4,5,\nQ,6,7,P\n", "a time for each worker"),
        ("param n := 2;\nparam t :=\n 1 34\n 2 18;\n", "layout of this file is not one"),
    ],
)
def test_what_is_not_one_line_is_called_what_it_is(text, words):
    with pytest.raises(hybrid.InputError, match=words):
        read(text)


def test_a_task_may_be_called_i():
    assert [task.id for task in read("Task:,F,G,H,I\nMinutes:,3,4,5,6\n").tasks] == list("FGHI")


def test_units_per_day_are_a_demand():
    assert read("No,Name,A (s),B (s)\n1,Fit,4,5\n2,Box,3,3\n,Units per day,120,60\n").demand == {"A": 120, "B": 60}


def test_a_stray_label_beside_a_whole_matrix_is_passed_over():
    Path("arcs.csv").write_text(",a,b,c\na,,x,\nb,,,x\nc,,,\nlegend,x,,\n")
    assert read("task,time\na,1\nb,2\nc,3\n", precedence="arcs.csv").arcs == [("a", "b"), ("b", "c")]


def test_what_is_written_reads_back():
    line = Line(tasks=[Task(id="a\nb", time=1), Task(id="c", time=1, predecessors=["a\nb"])])
    hybrid.export(line, "line.xlsx")
    assert hybrid.read("line.xlsx").arcs == line.arcs
    hybrid.export(line, "line.alb", stations=1200)
    assert hybrid.read("line.alb").station_count == 1200
    day = [Order(id="+1", options=["MOTOR", "red, dark"]), Order(id="2", options=["Top=oak"])]
    line = read(OPTIONS, orders=day)
    hybrid.save(line, hybrid.sequence(line, hybrid.solve(line, 1), order="listed"), "list.csv")
    assert hybrid.read("line.csv", orders="list.csv").orders == line.orders


def test_a_cell_that_a_workbook_would_cut_is_refused():
    tasks = [Task(id=f"{k:040}", time=1) for k in range(900)]
    line = Line(tasks=[*tasks, Task(id="last", time=1, predecessors=[task.id for task in tasks])])
    with pytest.raises(hybrid.InputError, match="task last is too long"):
        hybrid.export(line, "line.xlsx")
