"""Machine times, positions and walks in a table."""

from fractions import Fraction

import pytest

import hybrid
from hybrid.checker.loads import steps_of
from hybrid.data.lines.workplaces import route
from tests.conftest import ROOT


def positions(found):
    return list(found.workplaces.values())


def machine_times(found):
    return [task.machine_time for task in found.line.tasks]


def test_the_sample_cell():
    found = hybrid.inspect(ROOT / "models" / "shaft_cell.csv")
    assert (found.line.models, len(found.workplaces), found.warnings) == (("Short", "Long"), 12, ())
    rough = found.line.tasks[2]
    assert (rough.time, rough.machine_time) == ({"Short": 9, "Long": 11}, {"Short": 48, "Long": 66})
    assert (rough.machine_count, rough.workplace, rough.position) == (2, "Lathe 1", (Fraction("3.4"), 0))
    assert hybrid.Line.model_validate_json(found.line.model_dump_json()) == found.line


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("task,A,B,Auto A,Auto B\ndemand,1,1,,\na,1,2,3,4\nb,1,1,,\n", {}),
        ("task,Manual A,Auto A,Manual B,Auto B\na,1,3,2,4\nb,1,,1,-\n", {"demand": {"A": 1, "B": 1}}),
        (
            "task,Time A (s),Time B (s),A machine time (min),B machine time (s)\ndemand,1,1,,\na,1,2,.05,4\nb,1,1,,\n",
            {},
        ),
        ("model,demand,task,manual,auto\nA,1,a,1,3\nA,1,b,1,\nB,1,a,2,4\nB,1,b,1,\n", {}),
    ],
)
def test_machine_times_by_model(inspect, text, options):
    found = inspect(text, **options)
    assert (found.line.tasks[0].time, machine_times(found)) == ({"A": 1, "B": 2}, [{"A": 3, "B": 4}, 0])


def test_one_column_serves_each_model_that_does_the_task(inspect):
    found = inspect("task,A,B,machine time\ndemand,1,1,\na,1,2,30\nb,4,,50\n")
    assert machine_times(found) == [30, {"A": 50, "B": 0}]


def test_only_a_frequency_changes_a_machine_time(inspect):
    found = inspect("task,manual,auto,rating,frequency\na,10,30,110%,1/2\nb,10,30,100%,1\n")
    assert (found.line.tasks[0].time, machine_times(found)) == (Fraction("5.5"), [15, 30])


@pytest.mark.parametrize(
    ("text", "options", "models"),
    [
        ("task,X,Y\ndemand,1,1\na,1,2\nb,3,4\n", {}, ("X", "Y")),
        ("task,X,Y,Z\na,1,2,3\nb,3,4,5\n", {"demand": {"X": 1, "Y": 1, "Z": 1}}, ("X", "Y", "Z")),
        ("task,Manual box,Auto box\ndemand,1,1\na,1,2\nb,3,4\n", {}, ("Manual box", "Auto box")),
    ],
)
def test_a_column_with_a_demand_stays_a_model(inspect, text, options, models):
    found = inspect(text, **options)
    assert (found.line.models, found.workplaces, machine_times(found)) == (models, {}, [0, 0])


def test_models_without_a_demand_are_not_taken_for_positions(inspect):
    with pytest.raises(hybrid.InputError, match="could each hold times"):
        inspect("task,X,Y,Z\na,1,2,3\nb,3,4,5\n")


@pytest.mark.parametrize(
    "text",
    [
        "task,time,x,y\n1,5,0,0\n2,5,1,-1.5\n3,5,2,0\n",
        "task;time;X (mm);Y (mm)\n1;5;0;0\n2;5;1000;−1500\n3;5;2000;0\n",
        "task;time;pos x;pos y\n1;5;0 m;0\n2;5;100 cm;-1,5 m\n3;5;2;0\n",
        "task,A,B,x,y\ndemand,1,2,,\n1,5,5,0,0\n2,5,5,1,-1.5\n3,5,5,2,0\n",
        "task,workplace,time,x,y\n1,Saw,5,0,0\n2,Mill,5,,\n3,mill,5,1,-1.5\n4,Wash,5,2,0\n",
    ],
)
def test_positions(inspect, text):
    found = inspect(text)
    assert (positions(found), found.arcs, found.warnings) == ([(0, 0), (1, -1.5), (2, 0)], 0, ())
    assert not inspect(text, columns={"x": ""}).workplaces


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("task,time,x,y\na,5,0,0\nb,5,,\nc,5,1,1\n", {}, "row 3: task b has no position"),
        ("task,time,x,y\na,5,0,0\nb,5,1,\nc,5,1,1\n", {}, "row 3: only one of x and y"),
        ("task,time,x,y\na,5,0,0\nb,5,left,2\nc,5,1,1\n", {}, "'left' is not a number; give metres"),
        ("task,time,x,y,after\na,5,0,0,b\nb,5,1,1,\n", {}, "b before a; put the rows in the order"),
        ("task,workplace,time,x,y\na,Saw,5,0,0\nb,Saw,5,1,1\n", {}, "row 3: the workplace Saw has another position"),
        ("task,time,auto,machines\na,5,9,1.5\nb,5,9,1\n", {}, "'1.5' is not a number of machines"),
        ("task,time,auto\na,5,9\nb,5,long\nc,5,9\n", {}, "'long' is not a number"),
        ("task,time,auto (min)\na,5,9\nb,5,9\n", {}, "the manual times have no unit"),
        ("task,time,auto,machine time\na,5,9,8\nb,5,9,8\n", {}, "could each be the machine_time"),
        ("task,workplace,time,walk\na,Saw,5,\nb,Mill,5,2\nc,Wash,5,2\n", {}, "row 2: no walk leads from Saw"),
        ("task,time,x,y\na,5,0,0\nb,5,1,1\n", {"spacing": 1}, "the tasks have positions"),
        ("task,time\na,5\nb,5\n", {"aisle": 1}, "give spacing="),
    ],
)
def test_a_refusal(inspect, text, options, words):
    with pytest.raises(hybrid.InputError, match=words):
        inspect(text, **options)


def test_even_spacing(inspect):
    found = inspect("task,workplace,time\na,Saw,5\nb,Saw,5\nc,Mill,5\nd,,5\ne,Wash,5\nf,Pack,5\n", spacing=1.5, aisle=2)
    assert found.workplaces == {"Saw": (0, 0), "Mill": (1.5, 0), "d": (3, 0), "Wash": (3, 2), "Pack": (1.5, 2)}


@pytest.mark.parametrize(
    "walks", [[2, 3, 2, 3], [2, 2, 3, 4], [1.5, 2, 1, 2.5, 1, 1.2, 1.7], [1, 2, 2, 2, 1, 7], [2, 2]]
)
def test_a_column_of_walks_gives_just_those_steps(inspect, walks):
    line = inspect("step,manual,walk\n" + "".join(f"{k},5,{walk}\n" for k, walk in enumerate(walks, 1))).line
    assert [float(step) for step in steps_of(line, route(line))] == walks


def test_a_way_back_that_no_u_has_gets_a_note(inspect):
    assert "The last row's walk is not used" in inspect("step,manual,walk\na,5,1\nb,5,1\nc,5,9\n").notes[-1]


def test_walks_in_metres_and_rows_without_one(inspect):
    found = inspect("step,manual,walk (m)\na,5,\nb,5,2\nc,5,1\nd,5,2\ne,5,\n")
    assert found.workplaces == {"a": (0, 0), "c": (2, 0), "d": (2, 1), "e": (0, 1)}


def test_walks_against_the_precedence_make_no_cell(inspect):
    found = inspect("task,time,walk,after\na,5,2,b\nb,5,2,\n")
    assert not found.workplaces
    assert "The walking times are not used" in found.warnings[0]


@pytest.mark.parametrize("units", [",cm,cm,s", ",[cm],[cm],[s]"])
def test_a_row_of_units_may_have_lengths(tmp_path, units):
    (path := tmp_path / "cell.csv").write_text(f"task,x,y (cm),time\n{units}\nsaw,0,0,5\nmill,150,200,7\n")
    line = hybrid.read(path)
    assert (line.unit, line.tasks[1].position) == ("s", (1.5, 2))
    path.write_text(f"task,x,y (m),time\n{units}\nsaw,0,0,5\nmill,150,200,7\n")
    with pytest.raises(hybrid.InputError, match="make the two agree"):
        hybrid.read(path)
