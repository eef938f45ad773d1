"""The sheets that are posted, and the workbook that follows an edit."""

import random
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import hybrid
from hybrid.data.lines.workplaces import waits_of
from hybrid.output.standard_work import StandardWork
from tests.conftest import ROOT

TESTED = """task,name,time (s),predecessors,machine time,workplace,Cure (min),VA/NVA,Notes,tool,ergo
glue,Glue the lid,6,,,,2,VA,One bead,gun,2
load,Load the tester,5,glue,20,Tester,,NVA,,,3
unload,Unload the tester,4,load,,Tester,,NVA,Green light,,1
pack,Pack,9,unload,,,,VA,,,4
"""
ROWS = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))"


@pytest.fixture
def tested(folder):
    Path("tested.csv").write_text(TESTED)
    return hybrid.read("tested.csv")


def test_a_sheet_is_standard_work(opened, tested):
    page = opened(tested, hybrid.solve(tested, cycle_time=50, setup={"tool": 2}, limits={"ergo": 12}))
    assert page.eval_on_selector_all(".steps > tr", ROWS) == [
        ["1", "Take the gun", "", "", "2.0"],
        ["2", "Glue the lid #glue", "One bead", "gun", "6.0"],
        ["", "Rack the unit for 120.0 s, and take the oldest. The rack holds 5."],
        ["3", "Unload the tester (on the unit that Tester has finished) #unload", "Green light", "", "4.0"],
        ["4", "Load the tester #load", "", "", "5.0"],
        ["", "Tester runs by itself for 20.0 s. Do not wait: go on with the unit that you took out."],
        ["5", "Pack #pack", "", "", "9.0"],
        ["", "In all, for one unit", "26.0"],
    ]
    assert page.locator(".title-block dt").all_inner_texts()[:5] == [
        "Takt time",
        "Cycle time",
        "Revision",
        "Date",
        "Prepared by",
    ]
    assert page.locator(".facts li").all_inner_texts()[:2] == [
        "Value added: 58%",
        "Ergo: 10, of at most 12",
    ]
    page.emulate_media(media="print")
    assert page.locator(".combination:visible").count() == 1
    assert not [word for word in ("bound", "Gap", "cost", "Cost", "Precedence") if word in page.inner_text("body")]


def test_the_workbook_and_the_terminal_have_the_stations_figures(run, tested):
    ran = run("solve", "tested.csv", "--stations", 1, "--limit", "ergo=12", "-o", "plan.xlsx")
    assert "Racks must hold 5 units for 120 s after “Glue the lid”." in ran.out
    assert [row.split()[-5:-2] for row in ran.out.splitlines() if row.startswith("1 ")] == [["bend)", "10", "62"]]
    book = openpyxl.load_workbook("plan.xlsx", data_only=True)
    assert [row[3:] for row in book["Loads"].values] == [("ergo", "% value added"), (10, 62)]
    assert [row[3] for row in book["Combination"].values][1:5] == ["glue", "unload", "load", "pack"]


def test_a_machine_starts_when_it_is_loaded(tested):
    (work,) = StandardWork.for_each_model(tested, hybrid.solve(tested, 1))
    assert [(step.start, step.machine_start) for step in work.steps(0) if step.machine] == [(10, 15)]


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Wait after (s)", "90"), ("Curing time", "1.5 min"), ("Drying [min]", "1.5"), ("cure", "0:01:30")],
)
def test_a_wait_is_read_in_its_unit_and_survives_a_save(folder, header, cell):
    Path("line.csv").write_text(f"task,time (s),predecessors,{header}\na,5,,{cell}\nb,4,a,\n")
    line = hybrid.read("line.csv")
    hybrid.export(line, "line.xlsx")
    assert (line.models, waits_of(line), waits_of(hybrid.read("line.xlsx"))) == (("product",), {"a": 90}, {"a": 90})


def test_a_machine_is_called_by_its_name():
    tasks = [{"id": id_, "name": "Press", "time": 1, "machine_time": time} for id_, time in (("10", 5), ("20", 9))]
    assert hybrid.solve(hybrid.Line(tasks=tasks[1:]), 1).limiting_machine == "Press"
    assert hybrid.solve(hybrid.Line(tasks=tasks), 1).limiting_machine == "Press 20"


def test_each_column_adds_up_as_it_is_printed(opened):
    rng = random.Random(0)
    tasks = [
        {
            "id": k,
            "time": {model: Fraction(rng.randint(1, 900), 70) for model in "AB"},
            "kinds": {"tool": rng.choice("xy")},
        }
        for k in range(24)
    ]
    line = hybrid.Line(tasks=tasks, demand={"A": 1, "B": 2}, unit="s")
    result = hybrid.solve(line, 2, walk="1/3", work_limit=0.01, workers=1)
    page = opened(line, result)
    for sheet, station in zip(page.locator(".sheet").all(), result.stations, strict=True):
        *steps, total = (row[-2:] for row in sheet.locator(".steps > tr").evaluate_all(ROWS))
        for k, load in enumerate(station.model_loads.values()):
            assert sum(Fraction(row[k]) for row in steps) == Fraction(total[k]) == Fraction(f"{load:.1f}")


def test_changed_steps_are_marked_and_only_their_sheets_get_a_new_revision(opened, kettle):
    page = opened(kettle, hybrid.solve(kettle, start=hybrid.solve(kettle, 4), max_moves=0))
    revisions = page.locator(".title-block dl > :nth-child(3):has-text('Revision') dd")
    before = revisions.all_text_contents()
    page.select_option("#task", "0")
    page.select_option("#place", "1")
    assert page.locator(".sheet mark").all_text_contents() == ["from station 1"]
    assert "No longer here: Place base (now at station 2)" in page.text_content(".sheet")
    assert [now != was for now, was in zip(revisions.all_text_contents(), before, strict=True)] == [
        True,
        True,
        False,
        False,
    ]
    page.fill("#revision", "B")
    assert revisions.all_text_contents() == ["B"] * 4


def test_each_operator_of_a_doubled_station_has_a_sheet_at_their_own_speed(opened):
    line = hybrid.Line(
        unit="s", tasks=[{"id": "a", "time": 10}], team=[{"name": "Ann"}, {"name": "Ben", "efficiency": 0.8}]
    )
    page = opened(line, hybrid.solve(line, parallel=2))
    assert page.locator(".sheet h3").all_text_contents() == ["Station 1: Ann", "Station 1: Ben"]
    assert page.locator(".load .number").all_text_contents() == ["10.0", "12.5"]


def test_an_optional_task_has_its_own_time_in_the_workbook(desk, tmp_path):
    hybrid.save(desk, hybrid.solve(desk, cycle_time=120), tmp_path / "plan.xlsx")
    rows = {
        row[0]: row[4:7] for row in openpyxl.load_workbook(tmp_path / "plan.xlsx", data_only=True)["Assignment"].values
    }
    assert (rows["task"], rows["oil"]) == (
        ("time (s)", "share of units", "mean time"),
        pytest.approx((34, 76 / 240, 34 * 76 / 240)),
    )


def test_a_list_marks_its_broken_ratios_and_says_which_cannot_be_kept(desk, tmp_path):
    launch = hybrid.sequence(
        desk, hybrid.solve(desk, cycle_time=120), at_most={"MOTOR": (1, 4)}, order="listed", time_limit=0.1
    )
    assert (
        launch.notes[1]
        == "No list can keep MOTOR to 1 in 4: 107 of the 240 orders have it, and that ratio has room for 60."
    )
    hybrid.save(desk, launch, tmp_path / "list.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "list.xlsx")["Orders"].values
    has_it = ["MOTOR" in (row[header.index("options")] or "") for row in rows]
    crowds = [own and any(has_it[max(k - 3, 0) : k]) for k, own in enumerate(has_it)]
    assert [row[header.index("breaks the ratio")] for row in rows][3:] == [
        "MOTOR 1 in 4" if own else None for own in crowds
    ][3:]
    assert len(hybrid.read(ROOT / "models/desk.csv", orders=tmp_path / "list.xlsx").orders) == 240


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="no LibreOffice to work the formulas out")
def test_the_workbook_follows_a_changed_time_and_station(kettle, tmp_path):
    def calculated(book):
        book.save(tmp_path / "edited.xlsx")  # this drops the values that were stored with the formulas
        words = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}/profile", "--headless", "--convert-to", "xlsx"]
        subprocess.run(
            [*words, "--outdir", tmp_path / "out", tmp_path / "edited.xlsx"], check=True, capture_output=True
        )
        return openpyxl.load_workbook(tmp_path / "out/edited.xlsx", data_only=True)

    hybrid.save(kettle, result := hybrid.solve(kettle, 4), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [row[1] for row in calculated(book)["Summary"].values][1:4] == ["optimal", "s", pytest.approx(62)]
    book["Assignment"]["C2"], book["Assignment"]["F2"] = 2, 18  # the base, which took 14 s on either model
    after = calculated(book)
    loads = [own.load + change for own, change in zip(result.stations, (-14, 17, 0, 0), strict=True)]
    assert [row[1] for row in after["Loads"].values][1:] == pytest.approx(loads)
    assert [sum(row[2:-1]) for row in list(after["Chart data"].values)[1:]] == pytest.approx(loads)
    assert [row[1] for row in after["Summary"].values][1:4] == [
        "changed by hand, and not checked",
        "s",
        pytest.approx(max(loads)),
    ]
