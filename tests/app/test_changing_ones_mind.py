"""The workbench in Chromium, for someone who mistypes, clicks twice, and changes their mind."""

import pytest
from playwright.sync_api import expect

import hybrid
from tests.workbench import Client, running_server

pytestmark = pytest.mark.slow
CHAIN = "task,time,predecessors\na,4,\nb,3,a\nc,3,b\nd,4,c\n"
COPY = """() => {
    const clipboardData = new DataTransfer();
    document.activeElement.dispatchEvent(new ClipboardEvent("copy", { clipboardData, bubbles: true }));
    return clipboardData.getData("text/plain");
}"""


def test_a_refused_entry_stays_and_stops_the_solve(bench):
    bench.drop("line.csv", CHAIN)
    bench.go("Edit")
    bench.type_in(bench.cell(0, "Time"), "6O")
    bench.type_in(bench.cell(1, "Time"), "5")
    bench.page.get_by_label("Stations", exact=True).fill("1")
    bench.click("Solve")
    bench.sees("Nothing was started")
    expect(bench.page.locator("#line-grid td.faulty")).to_have_text("6O")
    bench.sees("“6O” at a, Time was not taken: '6O' is not a number", "#refused")
    bench.type_in(bench.cell(0, "Time"), "60")
    bench.solve()
    bench.sees("1 operator and a cycle time of 72")


def test_typing_goes_to_the_outlined_cell_of_the_file(bench):
    bench.drop("line.csv", "task,time\na,1\nb,x\nc,3\nd,4\ne,y\nf,6\n")
    cell = bench.page.locator("#source-grid [data-row='2'][data-column='1']")
    bench.type_in(cell, "2")
    expect(cell).to_have_text("2")
    with bench.page.expect_response("**/Read"):
        bench.page.keyboard.type("33\n")
    expect(bench.page.locator("#source-grid td[data-column='1']")).to_have_text(["time", "1", "2", "33", "4", "y", "6"])


def test_a_drag_on_a_plan_that_is_out_of_date_keeps_no_rule_falsely(bench):
    bench.drop("line.csv", CHAIN)
    bench.let_fall("team.csv", "operator\nAnn\nBen\n")
    bench.click("A skill matrix for this line")
    bench.sees("team.csv was read as the skill matrix")
    bench.solve(2)
    bench.go("Edit", "Team")
    bench.type_in(bench.cell(0, "Absent"), "yes")
    bench.go("Plan")
    bench.sees("What has changed: absent (was none, now Ann)")
    bench.drag(bench.task("b"), 3 - bench.station_of("b"))
    expect(bench.page.locator("#badge")).to_have_text("out of date")
    expect(bench.page.locator("#violations")).to_contain_text("Ann")
    bench.go("Take away")
    expect(bench.page.locator("#plan-files")).to_be_hidden()


def test_moves_are_marked_and_a_declined_solve_keeps_them(bench):
    bench.drop("line.csv", CHAIN)
    bench.solve(2)
    bench.click("Make this today's")
    bench.sees("Moves from today's plan: 0")
    home = bench.station_of("d")
    bench.drag(bench.task("d"), 3 - home)
    bench.sees(f"d moves from station {home} to {3 - home}")
    expect(bench.page.locator("#chart .moved")).to_have_count(1)
    bench.reply = None
    with bench.page.expect_response("**/Search"):
        bench.click("Solve")
    bench.idle()
    assert ("changed by hand" in bench.questions[0], bench.station_of("d")) == (True, 3 - home)


def test_a_line_from_nothing_to_a_workbook(bench, folder):
    page = bench.page
    bench.click("start with an empty line")
    bench.cell(0, "Task").click()
    bench.paste("a\t=Glue\t0:25\nb\tPress\t12 s\ta")
    bench.sees("2 tasks, 1 arc")
    page.keyboard.press("Shift+ArrowDown")
    page.keyboard.press("Shift+ArrowRight")
    assert page.evaluate(COPY) == "a\t'=Glue\nb\tPress"
    page.get_by_role("button", name="Add a task").dblclick()
    bench.sees("3 tasks")
    page.get_by_label("Name of a new column").fill("area")
    bench.click("Add a column")
    bench.reply = "space"
    bench.click("Rename area")
    bench.click("Remove space")
    page.get_by_label("Name of the project").fill("Monday")
    page.keyboard.press("Enter")
    bench.go("Take away")
    path = bench.download("line.xlsx", folder)
    assert (path.name, hybrid.read(path).weighted_times()) == ("Monday-line.xlsx", {"a": 25, "b": 12, "3": 0})
    page.set_viewport_size({"width": 380, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    bench.go("Projects")
    page.get_by_label("Search the projects").fill("press")
    expect(page.locator("#recent a")).to_have_text(["Monday"])


def test_a_download_after_a_change_in_another_browser_shows_that_first(bench, server):
    bench.drop("line.csv", CHAIN)
    bench.solve(2)
    bench.go("Take away")
    bench.idle()
    other = Client(server)
    other.ask("GET", f"projects/{bench.page.url.partition('project=')[2][:16]}")
    other.solve(stations=4)
    bench.page.click("[data-file='plan.json']")
    bench.sees("changed elsewhere")
    expect(bench.page.get_by_label("Stations", exact=True)).to_have_value("4")


def test_the_countdown_ends_with_the_server(browser, washer, tmp_path):
    with browser.new_context() as context:
        page = context.new_page()
        with running_server(tmp_path) as address:
            client = Client(address)
            client.bring(washer.model_dump_json(), "washer.json")
            client.do("SetOptions", options={"stations": "40", "time_limit": "3600"})
            client.do("Search", kind="solve")
            page.goto(f"{address}&project={client.state['id']}")
            expect(page.locator("#stop")).to_be_visible()
        expect(page.locator("#message")).to_contain_text("The server does not answer")
        expect(page.locator("#progress")).to_be_empty()
