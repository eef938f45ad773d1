"""The workbench in Chromium, from the file to the exports."""

import re
import shlex
import zipfile

import pytest
from playwright.sync_api import expect

import hybrid
from tests.conftest import hard_to_refute_line
from tests.output.test_exports import AWKWARD, awkward_line

pytestmark = pytest.mark.slow
CHAIN = "task,time,predecessors\na,4,\nb,3,a\nc,3,b\nd,4,c\n"


def repeat_the_run(bench, run, folder):
    """Takes the plan away, and runs the command that is to repeat it. Returns both results."""
    bench.go("Take away")
    bench.sees("hybrid", "#command")
    bench.idle()
    plan = bench.download("plan.json", folder / "taken")
    zipfile.ZipFile(bench.download("run.zip", folder)).extractall(folder)
    assert hybrid.check(hybrid.read(next(folder.glob("*-solved-line.json"))), plan) == ()
    ran = run(*shlex.split(bench.page.inner_text("#command"))[1:], "--json")
    assert ran.status == 0, ran.err
    return hybrid.Result.model_validate_json(plan.read_text()), hybrid.Result.model_validate(ran.json)


def test_a_clean_file_gives_a_plan_in_three_actions(bench, folder):
    bench.drop("kettle.csv", (folder / "models/kettle.csv").read_text())
    expect(bench.page.get_by_label("Stations", exact=True)).to_be_focused()
    bench.page.keyboard.type("4")
    bench.click("Solve")
    bench.sees("4 operators and a cycle time of 62.5 s")
    assert bench.page.evaluate("document.documentElement.scrollWidth") <= 1366
    assert (
        bench.page.locator("#chart").bounding_box()["y"] + bench.page.locator("#chart").bounding_box()["height"] < 768
    )


def test_a_mixed_model_line_from_first_to_last(bench, run, folder):
    page = bench.page
    page.wait_for_selector("#samples button")
    bench.paste("Task\tName\tBasic\tPlus\na\tGlue\t2\t2\nb\tPress\t3\tthree\nc\tTrim\t3\t3\nd\tPack\t4\t4\n")
    bench.sees("cannot be read yet")
    bench.sees("'three' is not a number")
    bench.type_in(page.locator("#source-grid td", has_text="three"), "3")
    page.locator("#remarks").get_by_label("Basic").fill("3")
    bench.click("Use")
    bench.click("the order as listed")
    bench.sees("4 tasks, 3 arcs, 2 models")

    bench.go("Edit")
    bench.type_in(bench.cell(3, "Basic"), "5")
    bench.click("Undo")
    expect(bench.cell(3, "Basic")).to_have_text("4")
    bench.type_in(bench.cell(0, "Basic"), "soon")
    expect(page.locator("#line-grid td.faulty")).to_have_text("soon")
    bench.click("Give it up")
    bench.go("Precedence")
    node = {id_: page.locator(f"#arc-graph [data-id={id_}]") for id_ in "abcd"}
    node["d"].drag_to(node["a"], steps=3)
    bench.sees("precedence runs in a loop")
    node["a"].drag_to(node["d"], steps=3)
    bench.sees("4 arcs")

    bench.solve(2)
    assert [bench.station_of(task) for task in "abcd"] == [1, 2, 2, 1]
    bench.click("Make this today's")
    bench.run("Keep as a scenario")
    bench.go("Plan")
    bench.drag(bench.task("a"), 2)
    bench.drag(bench.task("c"), 1)
    expect(page.locator("#badge")).to_have_text("edited")
    bench.task("c").press("f")
    bench.sees("precedence: b (station 2, bend) must come before c (station 1, front)")
    bench.task("c").press("b")
    bench.task("c").press("p")
    bench.sees("Take out the pin")
    bench.solve()
    bench.sees("with a pin on task")
    assert [bench.station_of(task) for task in "abcd"] == [2, 2, 1, 1]

    bench.go("Edit")
    bench.type_in(bench.cell(2, "Leg"), "front")
    bench.type_in(bench.cell(0, "Allowed stations"), "2")
    bench.solve()
    bench.sees("These cannot all hold")
    assert page.locator("#conflict-graph .in-conflict").count() == 3
    with page.expect_response("**/Search"):
        page.locator("#conflict li", has_text="front leg").get_by_role("button").click()
    bench.idle()
    expect(page.locator("#failure")).to_be_hidden()

    bench.go("Compare")
    bench.run("Simulate")
    expect(page.locator("#scenarios tr", has_text="Moves").locator("td")).to_have_text(["2", "0"])
    expect(page.frame_locator("#simulation-frame").locator("#play")).to_be_visible()
    bench.run("Sweep")
    expect(page.frame_locator("#sweep-frame").locator("h1")).to_contain_text("how many operators")
    saved, repeated = repeat_the_run(bench, run, folder)
    assert (repeated.cycle_time, repeated.status) == (saved.cycle_time, "optimal")
    for name in ("plan.html", "plan.xlsx", "plan.csv", "plan.svg", "sweep.xlsx", "simulation.csv"):
        assert bench.download(name, folder).stat().st_size

    project = bench.download("project.json", folder)
    bench.go("Projects")
    bench.pick("Choose a file…", project)
    bench.sees("the bound is as the project's file states it")
    bench.go("Compare")
    bench.click("Open 2 operators")
    bench.sees("Yamazumi")
    bench.idle()
    assert bench.station_of("a") == 1


def test_a_team_from_first_to_last(bench, run, folder):
    page = bench.page
    bench.drop("weld.csv", "task,time,predecessors,skill\na,4,,cut\nb,3,a,weld\nc,3,b,cut\nd,4,c,cut\n")
    (folder / "team.csv").write_text("operator,cut,weld\nAnn,3,3\nBen,3,1\nCy,2,1\n")
    bench.pick("Add a skill matrix…", folder / "team.csv")
    for level, efficiency in (("1", "0"), ("2", "50%"), ("3", "100%")):
        page.locator("#second-files").get_by_label(level).fill(efficiency)
    bench.click("Use")
    bench.sees("3 operators")
    bench.go("Edit", "Team")
    expect(bench.cell(2, "cut")).to_have_text("50%")
    bench.type_in(bench.cell(0, "Absent"), "yes")
    bench.solve(2)
    bench.sees("nobody present can do weld")
    bench.go("Edit", "Team")
    bench.type_in(bench.cell(2, "weld"), "80")
    bench.solve()
    welder = bench.station_of("b")
    bench.drag(page.locator("#chart .person", has_text="Ben"), welder)
    bench.sees(f"Ben is at station {welder}, but cannot do b")
    bench.click("Pin Cy")
    bench.solve()
    assert bench.station_of("b") == 3 - welder
    bench.run("Keep as a scenario")
    expect(page.locator("#scenarios tbody tr", has_text=re.compile("^Operators")).locator("td")).to_have_text(
        ["2", "2"]
    )
    saved, repeated = repeat_the_run(bench, run, folder)
    assert (repeated.cycle_time, repeated.absent) == (saved.cycle_time, ("Ann",))
    assert repeated.stations[2 - welder].operator_names == ("Cy",)


def test_a_cell_from_first_to_last(bench, run, folder):
    page = bench.page
    bench.sample("shaft cell")
    bench.go("Edit")
    bench.type_in(bench.cell(0, "x (m)"), "-0,5")
    expect(bench.cell(0, "x (m)")).to_have_text("-0.5")
    bench.solve()
    bench.sees("Combination table: operator 3")
    bench.click("Pin station 1")
    first = page.locator("#chart [data-station='0'] .task").all_text_contents()
    bench.solve(4)
    assert page.locator("#chart [data-station='0'] .task").all_text_contents() == first
    page.locator("#chart [data-station='1'] .task").first.press("ArrowLeft")
    expect(page.locator("#badge")).to_have_text("edited")
    bench.go("Compare")
    bench.run("Keep the plan")
    bench.run("Sweep")
    expect(page.frame_locator("#sweep-frame").locator(".play")).to_have_count(5)
    saved, repeated = repeat_the_run(bench, run, folder)
    assert (repeated.stations, repeated.found_by) == (saved.stations, "start")
    page.get_by_role("button", name="Print").click()
    expect(page.frame_locator("#print-frame").locator(".document").first).to_be_attached()


@pytest.mark.parametrize(
    ("text", "choice", "total"),
    [
        ("task,Winter,Summer,predecessors\na,1,2,\nb,3,4,a\n", "“Summer” as time", "6"),
        ("task;time;predecessors\na;1,250;\nb;3;a\n", "a decimal comma", "4.25"),
    ],
)
def test_a_question_of_the_reader_is_a_choice_to_click(bench, text, choice, total):
    bench.drop("line.csv", text)
    bench.click(choice)
    bench.sees("was read")
    bench.solve(1)
    bench.sees(f"1 operator and a cycle time of {total}")


def test_progress_moves_and_stop_keeps_the_best(bench, washer):
    bench.drop("washer.json", washer.model_dump_json())
    bench.click("More options")
    bench.page.get_by_label("Time limit").fill("3600")
    bench.page.get_by_label("Stations", exact=True).fill("40")
    bench.click("Solve")
    bench.sees("none below", "#progress")
    bench.go("Edit")
    expect(bench.cell(0, "Task")).to_have_text("W001")
    bench.page.reload()
    bench.click("Stop")
    bench.go("Plan")
    expect(bench.page.locator("#badge")).to_have_text("feasible", timeout=60_000)


def test_it_works_by_keyboard(bench):
    page, keys = bench.page, bench.page.keyboard
    bench.drop("line.csv", CHAIN)
    page.get_by_role("link", name="Edit").first.press("Enter")
    bench.cell(0, "Task").focus()
    for key in ("ArrowDown", "ArrowRight", "ArrowRight", "9", "Escape", "Enter", "End", "0", "Enter"):
        keys.press(key)
    expect(bench.cell(1, "Time")).to_have_text("30")
    keys.press("Control+z")
    expect(bench.cell(1, "Time")).to_have_text("3")
    bench.cell(3, "Task").focus()
    bench.paste('e\t"Pack,\tship"\t2\tc\r\nf\t\t1\te\r\n')
    bench.sees("5 tasks, 4 arcs")
    page.get_by_role("link", name="Precedence").press("Enter")
    for id_ in "ef":
        page.locator(f"#arc-graph [data-id={id_}]").press("Enter")
    bench.sees("5 tasks, 3 arcs")
    page.get_by_label("Takt time", exact=True).fill("7")
    page.get_by_label("Takt time", exact=True).press("Enter")
    bench.sees("for a takt time of 7")
    bench.task("a").press("ArrowRight" if bench.station_of("a") == 1 else "ArrowLeft")
    bench.sees("takt time:", "#violations")
    expect(bench.task("a")).to_be_focused()


def test_two_tabs_do_not_mix_and_a_reload_loses_nothing(tabs):
    first = tabs()
    first.drop("line.csv", CHAIN)
    first.solve(2)
    second = tabs(first.page.url)
    second.sees("you are working on a copy")
    second.solve(4)
    first.page.reload()
    first.sees("has 2 operators")
    second.page.reload()
    second.sees("has 4 operators")
    assert "copy" not in first.page.inner_text("header") + second.page.inner_text("header")


def test_users_text_stays_text(bench):
    bench.drop("<img src=x>.json", awkward_line().model_dump_json())
    bench.go("Edit")
    expect(bench.page.locator("#line-grid td[data-column='0']")).to_have_text(list(AWKWARD))
    bench.go("Precedence")
    bench.solve(2)
    bench.go("Compare")
    bench.page.get_by_label("Name", exact=True).fill("<b>bold</b>")
    bench.run("Keep the plan")
    bench.sees("<b>bold</b>", "#scenarios")
    bench.go("Projects")
    bench.sees("<i>line</i>", "#recent")
    assert bench.page.locator("img").count() == 0


def test_the_nearest_balance_is_shown_but_is_no_plan(bench, monkeypatch):
    """The nearest balance may break a skill or the apart label. The page is given one of the second kind."""
    line = hard_to_refute_line()
    found = (hybrid.solve(line, 20, method="ga", work_limit=0.2, workers=1, seed=seed) for seed in range(20))
    missed = next(own for own in found if own.nearest and {one.rule for one in own.nearest.violations} == {"apart"})
    bench.drop("line.json", line.model_dump_json())
    bench.click("More options")
    bench.page.get_by_label("Time limit").fill("1")
    with monkeypatch.context() as patch:
        patch.setattr(hybrid, "solve", lambda *_, **__: missed)
        bench.solve(20)
    bench.sees("and is not for use", "#failure")
    bench.sees("must be apart (fumes)", "#conflict")
    bench.page.click("#nearest summary")
    expect(bench.page.locator("#nearest-stations tr")).to_have_count(20)
    expect(bench.page.locator("#board")).to_be_hidden()
    with bench.page.expect_response("**/Search"):
        bench.page.locator("#conflict li").get_by_role("button").first.click()
    bench.idle()
    expect(bench.page.locator("#failure")).to_be_hidden()


def test_a_table_is_read_by_choices_on_its_cells(bench):
    page = bench.page
    rows = [
        "Line,No,Job,Old,New",
        "East,1,Cut,5,6",
        "East,2,Spare,3,4",
        "East,3,Sew,9,11",
        "West,1,Cut,7,7",
        "West,2,Sew,8,9",
    ]
    bench.drop("study.csv", "\n".join(["Study of May", *rows, "", "Load,9,all,32,37"]))

    def cell(row, column):
        return page.locator(f"#source-grid [data-row='{row}'][data-column='{column}']")

    cell(1, 0).click()
    cell(6, 4).click(modifiers=["Shift"])
    bench.click("Read only the selected cells")
    bench.sees("cells A2:E7")
    page.get_by_label("Role of column D").select_option("time")
    bench.sees("seem to be separate lines")
    cell(2, 0).click()
    bench.click("Read only rows with “East”")
    bench.sees("3 tasks, 0 arcs, 17 in all")
    page.locator("#source-grid tbody th", has_text="4").click()
    bench.sees("2 tasks, 0 arcs, 14 in all")
    expect(page.locator("#source-grid .struck")).to_have_count(3)
    page.get_by_label("Role of column E").select_option("time")
    bench.sees("2 tasks, 0 arcs, 17 in all")
    cell(3, 0).click()
    bench.click("Bring back row 4")
    bench.sees("3 tasks, 0 arcs, 21 in all")
    for column in "DE":
        with page.expect_response("**/source*"):
            page.get_by_label(f"Role of column {column}").select_option("a model's times")
    page.locator("#remarks").get_by_label("Old").fill("3")
    bench.click("Use")
    bench.sees("3 tasks, 0 arcs, 18 in all")


def test_arrange_from_compare_and_drag_a_task_to_another_bench(bench):
    page = bench.page
    bench.drop("line.csv", "task,time,predecessors\na,10,\nb,10,a\nc,10,b\nd,10,c\n")
    bench.go("Compare")
    page.fill("#counts", "1-2")
    page.fill("#bench-count", "2")
    bench.run("Arrange")
    bench.sees("2 people: 20", "#benches")
    header, floor = (page.locator(part).bounding_box() for part in ("#top", "#sweep-part"))
    assert floor["y"] == pytest.approx(header["height"] + 56, abs=1), "the page has scrolled to the floor"
    page.drag_and_drop("#benches [data-id='b']", "#benches [data-number='2']")
    bench.sees("2 people: 30", "#benches")
    bench.sees("1 person: ", "#benches")
    page.focus("#benches [data-id='d']")
    page.keyboard.press("ArrowLeft")
    bench.sees("c must come before d")
