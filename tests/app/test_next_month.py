"""A newer file of the line: which task is which, what is shown first, and what is carried over."""

import io

import openpyxl
import pytest

import hybrid
from hybrid.app.state.matching import matching
from tests.workbench import Refused

HEAD = "Task,Name,Time (s),Predecessors\n"
MARCH = HEAD + "1,Housing,10,\n2,Motor,25,1\n3,Gearbox,30,2\n4,Switch,12,1\n5,Close,15,3 4\n6,Pack,9,5\n"
APRIL = HEAD + "1,Housing,10,\n2,Motor,25,1\n3,Grease,6,2\n4,Gearbox,30,3\n5,Switch,12,1\n6,Close,15,4 5\n7,Pack,9,6\n"


def workbook(title, text):
    book = openpyxl.Workbook()
    book.active.title = title
    for row in text.splitlines():
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row.split(",")])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def by_name(client):
    return {task.name: task for task in client.line().tasks}


def tasks(text):
    return [hybrid.Task(id=id_, name=name, time=time) for id_, name, time in (own.split(":") for own in text.split())]


@pytest.mark.parametrize(
    ("old", "new", "pairs"),
    [
        ("1:cut:1 2:sew:2", "1:fold:3 2:cut:1 3:sew:2", {"1": "2", "2": "3"}),
        ("1:cut:1 2:sew:2", "1:saw:1 2:weld:2", {}),
        ("1:cut:1 2:sew:2 3:pack:3", "1:cut:1 2:stitch:2 3:pack:3", {"1": "1", "2": "2", "3": "3"}),
        ("1:cut:1 2:sew:2 3:pack:3", "1:cut:1 2:iron:7 3:pack:3", {"1": "1", "3": "3"}),
        ("1:get:1 2:get:2", "1:new:5 2:get:1 3:get:2", {"1": "2", "2": "3"}),
        ("1::1 2::2", "2::5 3::1", {"2": "2"}),
    ],
)
def test_one_rule_says_which_task_is_which(old, new, pairs):
    assert matching(tasks(old), tasks(new)) == pairs


def test_edits_pins_and_plans_follow_their_tasks_through_a_renumbering(client):
    client.bring(MARCH)
    client.do("DeleteRow", grid="tasks", row=3)
    client.type("tasks", 2, "Allowed stations", "1")
    client.solve(stations=2)
    client.do("SetPins", tasks=["6"], stations=[], people=[])
    client.do("MakeToday")
    today = {name: task.current_station for name, task in by_name(client).items()}
    before = client.file("project.json")
    with pytest.raises(
        Refused, match=r"It adds 3 Grease.\n.*\nIt renumbers Gearbox \(3 → 4\), Switch \(4 → 5\), Close"
    ):
        client.add("line", APRIL)
    assert client.file("project.json") == before
    assert "Not carried over" not in client.replace(APRIL)
    now = by_name(client)
    assert [(task.id, name, task.allowed_stations) for name, task in now.items()][2:] == [
        ("3", "Grease", ()), ("4", "Gearbox", (1,)), ("6", "Close", ()), ("7", "Pack", ()),
    ]  # fmt: skip
    assert {name: task.current_station for name, task in now.items()} == today | {"Grease": None}
    assert client.view("source")["edits"].count("deleted") == 1
    (violation,) = client.state["project"]["plan"]["violations"]
    assert (violation["message"], violation["tasks"]) == ("3 has no station", ["3 (new)"])  # the board's 3 is Gearbox
    client.solve(stations=2)
    assert client.state["project"]["pins"]["tasks"] == ["7"]


def test_what_goes_with_a_removed_task_is_named_and_does_not_pass_to_the_next_of_its_id(client):
    client.bring(APRIL)
    client.type("tasks", 2, "Time (s)", "8")
    client.solve(stations=2)
    client.do("SetPins", tasks=["3"], stations=[], people=[])
    shown = client.replace(MARCH)
    assert "It removes 3 Grease." in shown and "your edit of the time of Grease" in shown and "the pin on" in shown
    assert (by_name(client)["Gearbox"].time, client.state["project"]["pins"]["tasks"]) == (30, [])


def test_a_task_that_was_added_by_hand_makes_room_for_the_files(client):
    client.bring(MARCH)
    client.do("SetCells", grid="tasks", cells=[[6, 1, "Label"], [6, 2, "4"]])
    client.replace(APRIL)
    assert {name: task.id for name, task in by_name(client).items() if name in ("Pack", "Label")} == {
        "Pack": "7",
        "Label": "7 (old)",
    }


def test_second_files_are_not_read_again_under_other_ids(client):
    client.bring(MARCH)
    client.add("precedence", "from,to\n3,4\n")
    client.replace(APRIL)
    assert by_name(client)["Switch"].predecessors == ("1", "4") and by_name(client)["Gearbox"].predecessors == ("3",)
    assert "numbers its tasks differently" in client.view("source")["precedence"]["warnings"][0][0]


PLANT = """Line,No,Name,Time,After,Timed on
Bike,1,Load frame,10,,4 March
Bike,2,Rework,20,1,4 March
Scooter,1,Load deck,14,,4 March
Scooter,2,Rework,40,1,4 March
Scooter,3,Fit stem,soon,2,4 March
Scooter,4,Pack,11,3,4 March
"""
CHOICES = {"where": {"Line": "Scooter"}, "skip_rows": [5], "corrections": {"March!D6": "18"}, "sheet": "March"}


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("4 March", "2 April"),
        lambda text: text.replace("40,1,4 March", "44,1,timed twice"),
        lambda text: text.replace("Bike,2,Rework,20,1,4 March\n", ""),
        lambda text: (
            "Plant times\n"
            + "".join(f"{'Area' if k == 0 else 'North'},{row}\n" for k, row in enumerate(text.splitlines()))
        ),
    ],
)
def test_a_struck_row_and_a_correction_are_found_again(client, change):
    client.bring(workbook("March", PLANT), "plant.xlsx")
    client.do("Read", answers=CHOICES)
    assert "Not carried over" not in client.replace(workbook("April", change(PLANT)))
    assert [(task.name, task.time, task.predecessors) for task in client.line().tasks] == [
        ("Load deck", 14, ()), ("Fit stem", 18, ("1",)), ("Pack", 11, ("3",)),
    ]  # fmt: skip


def test_a_choice_that_finds_no_place_is_named(client):
    client.bring(workbook("March", PLANT), "plant.xlsx")
    client.do("Read", answers=CHOICES)
    shown = client.replace(
        workbook("March", PLANT.replace("Scooter,2,Rework", "Scooter,2,Touch up").replace("soon", "19"))
    )
    assert (
        "It adds 2 Touch up." in shown and "struck out “Rework”" in shown and "correction of March!D6 to “18”" in shown
    )


def test_a_range_follows_its_table(client):
    def stacked(*lines):
        return "\n\n".join(
            f"Line {k}\nTask,Name,Time (s)\n" + "\n".join(f"{n},{name},5" for n, name in enumerate(own.split(), 1))
            for k, own in zip("ABC", lines, strict=True)
        )

    client.bring(workbook("March", stacked("a b c", "d e", "f g")), "plant.xlsx")
    client.do("Read", answers={"range": "A8:C10"})
    client.replace(workbook("April", stacked("a", "d e x", "f g")))
    assert list(by_name(client)) == ["d", "e", "x"]


def test_the_shared_months(client, shared):
    def months(name, answers):
        march, april = (
            (shared / f"faults/next_month/{name}_{month}.xlsx").read_bytes() for month in ("march", "april")
        )
        client.bring(march, "march.xlsx")
        client.do("Read", answers=answers)
        client.replace(april)
        return [task.name or task.kinds["Was"] for task in client.line().tasks]

    scooter = months("dated", {"where": {"Linie": "Scooter"}, "skip_rows": [10], "columns": {"time": "Ist"}})
    assert (scooter[-1], "Rework (optional)" in scooter) == ("Label box", False)
    assert months("stacked", {"range": "A19:C"})[0] == "Load tub"


def test_without_names_a_column_of_different_labels_tells_the_tasks_apart(client):
    client.bring(MARCH.replace("Name", "Was"))
    client.type("tasks", 2, "Allowed stations", "1")
    client.replace(APRIL.replace("Name", "Was"))
    assert [task.kinds.get("Was", task.name) for task in client.line().tasks if task.allowed_stations] == ["Gearbox"]


def test_another_line_of_the_sheet_gets_no_edit_of_this_one(client):
    client.bring(PLANT.replace("soon", "18"))
    client.do("Read", answers={"where": {"Line": "Scooter"}})
    client.type("tasks", 0, "Allowed stations", "1")
    with pytest.raises(Refused, match="your edit of the allowed stations of Load deck"):
        client.do("Read", answers={"where": {"Line": "Bike"}})
    client.do("Read", answers={"where": {"Line": "Bike"}}, is_confirmed=True)
    assert [(task.name, task.allowed_stations) for task in client.line().tasks] == [("Load frame", ()), ("Rework", ())]


@pytest.mark.parametrize("word", ["3", "Gearbox", "G", "Gears"])
def test_a_second_file_knows_a_task_by_any_id_or_name_that_it_has_had(client, word):
    client.bring(MARCH)
    client.do("SetCells", grid="tasks", cells=[[2, 0, "G"], [2, 1, "Gears"]])
    client.add("precedence", f"from,to\nSwitch,{word}\n")
    client.add("team", f"operator,Housing,{word}\nAnn,x,\nBen,x,x\n")
    line = client.line()
    assert (line.tasks[2].predecessors, [one.efficiency_at(line.tasks[2]) for one in line.team]) == (("2", "4"), [0, 1])


@pytest.mark.parametrize("left", [["Basic", "Plus"], ["Basic"]])
def test_the_other_models_keep_their_edits_when_one_is_no_longer_read(client, left):
    client.bring("task,Basic (s),Plus (s),Pro (s),predecessors\ndemand,3,2,1,\na,1,2,3,\nb,4,5,6,a\n")
    client.type("tasks", 0, "Basic (s)", "9")
    client.do("Read", answers={"models": left})
    assert client.line().model_times()["a"] == (9, 2)[: len(left)]


def test_the_file_step_says_nothing_that_a_second_file_has_outdated(client):
    client.bring("task,name,time\na,Cut,2\nb,Sew,3\n")
    assert client.view("source")["line"]["warnings"]
    client.add("precedence", "Cut -> Sew\n")
    assert (client.view("source")["line"]["warnings"], client.line().arcs) == ([], [("a", "b")])
    client.ask("POST", "samples/desk.csv")
    client.bring(client.file("line.xlsx"), "desk.xlsx")
    client.add("orders", "Order,MOTOR\nX1,1\n")
    assert client.view("source")["line"]["decisions"]["demand"] == {}


@pytest.mark.slow
def test_the_page_shows_first_what_a_file_would_do(bench):
    bench.drop("march.csv", MARCH)
    for answer, count in (("Cancel", 6), ("Apply", 7)):
        bench.let_fall("april.csv", APRIL)
        bench.click("A newer file of this line")
        bench.sees("It adds 3 Grease.", "#preview")
        bench.click(answer)
        bench.idle()
        bench.sees(f"{count} tasks", "#summary")


@pytest.mark.slow
def test_taking_the_role_from_a_models_column_renames_no_other(bench):
    bench.drop("line.csv", "task,Basic (s),Plus (s),Pro (s),predecessors\ndemand,3,2,1,\na,1,2,3,\nb,4,5,6,a\n")
    bench.page.get_by_label("Role of column D").select_option("")
    bench.sees("2 models", "#summary")
    bench.go("Edit", "Models and demand")
    assert bench.cell(1, "Model").inner_text() == "Plus"
