"""No setting acts out of sight, and no button changes one without saying so."""

import io
import json
import shlex
import zipfile

import pytest
from playwright.sync_api import expect

import hybrid
from hybrid.app.actions import searches
from hybrid.app.files.importing import project_for
from hybrid.app.state.project import Options, Plan
from tests.workbench import Refused

LINE = "task,time,predecessors,current_station\na,4,,1\nb,4,a,1\nc,4,b,1\nd,4,c,1\ne,1,d,2\n"


def settings(client):
    return dict(client.state["project"]["settings"])


def set_rule(client, label, text):
    client.type("rules", [row[0] for row in client.view("rules")["rows"]].index(label), "Value", text)


def test_every_setting_is_shown_and_can_be_taken_out(client):
    client.bring("task,time,predecessors,tool,area,leg\na,4,,gun,1,front\nb,4,a,saw,2,\n")
    client.add("team", "operator\nAnn\nBen\nCy\n")
    client.solve(stations=2, tidy=True, within=5, buffer=1, variation=10, seed=3, time_limit=0.2, layout="straight")
    client.do(
        "SetPins", tasks=["a"], stations=[2], people=client.state["project"]["plan"]["stations"][0]["operator_names"]
    )
    (pinned,) = client.state["project"]["pins"]["people"]
    client.type("team", ["Ann", "Ben", "Cy"].index(pinned), "Absent", "yes")
    for label, text in {"Limit on area": "3", "Whole": "tool", "Stock of tool": "gun=1", "Walking time": "0,5"}.items():
        set_rule(client, label, text)
    assert settings(client) == {
        "Walking time": "0.5", "Limit on area": "3", "Whole": "tool", "Stock of tool": "gun=1", "Leg": "1 task",
        "Layout": "straight", "May spend": "5%", "Variation": "10%", "Buffer": "1", "Time limit": "0.2", "Seed": "3",
        f"Operator {pinned}": "absent", "Pin on station 2": "as it is", "Pin on task a": "station 1",
        f"Pin on {pinned}": "station 1",
    }  # fmt: skip
    for name in (left := list(settings(client))).copy():
        client.do("DropSetting", name=left.pop(0))
        assert list(settings(client)) == left, name


def test_a_point_of_the_trade_says_that_it_limits_the_moves_and_asks_before_it_replaces_a_limit(client):
    client.bring(LINE)
    set_rule(client, "Tasks that may move", "3")
    client.solve(stations=2, time_limit=1)
    client.search(kind="trade")
    with pytest.raises(Refused, match="replaces your limit of 3 moves with one of 1"):
        client.do("OpenSweepPoint", number=1)
    client.do("OpenSweepPoint", number=1, is_confirmed=True)
    assert "Tasks that may move: 1 (was 3)" in client.state["notice"]
    plan = client.solve(stations=4)["plan"]
    assert ("optimal with at most 1 move" in plan["claim"], settings(client)["Tasks that may move"]) == (True, "1")
    assert client.state["notice"] == "" and plan["proof"].startswith("No cycle below")


def test_a_stopped_search_keeps_a_faster_plan_that_was_made_for_other_aims(monkeypatch):
    line = hybrid.Line(tasks=[{"id": id_, "time": 4} for id_ in "abcd"])
    project = project_for(line).but(options=Options(stations=2, tidy=True, buffer=1))
    project = project.but(plan=Plan(**project.parts(), result=hybrid.solve(line, 2)))
    slower = hybrid.report(line, {"stations": [{"front": ["a", "b", "c"]}, {"front": ["d"]}]}).but(
        avoid={"cut_arcs": 1}
    )

    def stopped(*_, **__):
        raise hybrid.Interrupted(slower)

    monkeypatch.setattr(hybrid, "solve", stopped)
    assert searches.solve(project, lambda _: None)(project).project.plan is project.plan


def test_typing_a_headcount_ends_the_search_for_one_and_says_so(client):
    client.bring(LINE)
    client.solve(cycle_time=9, time_limit=0.3)
    client.search(kind="solve", aim="meet_takt")
    assert "Meet the takt time: yes (was none)" in client.state["notice"]
    client.do("SetOptions", options={"stations": "2", "meet_takt": True})
    assert "Meet the takt time: none (was yes)" in client.state["notice"]
    assert client.search(kind="solve")["plan"]["differences"] == ""


def test_an_aim_that_is_declined_changes_nothing(client):
    client.bring(LINE)
    client.solve(stations=2, tidy=True, time_limit=0.3)
    client.do("SetBalance", balance={"stations": [{"front": ["a"]}, {"front": ["b", "c", "d", "e"]}]})
    with pytest.raises(Refused, match="changed by hand"):
        client.search(kind="solve", aim="shortest")
    assert client.ask("GET", f"projects/{client.state['id']}")["options"]["tidy"] is True


def test_a_plan_under_a_limit_on_moves_can_become_todays_and_be_taken_away(client):
    client.bring(LINE)
    set_rule(client, "Tasks that may move", "1")
    client.solve(stations=2)
    before = client.file("project.json")
    plan = client.search("MakeToday")["plan"]
    assert (plan["differences"], plan["moves"], plan["status"]) == ("", [], "feasible")
    assert json.loads(client.file("plan.json"))["cycle_time"] == 12
    client.do("Undo")
    assert client.file("project.json") == before


def test_a_conflict_leads_with_the_latest_settings_and_then_offers_no_arc(client):
    client.bring(
        "task,time,predecessors,current_station\n"
        + "".join(f"t{k},4,{f't{k - 1}' * (k > 0)},{k // 2 + 1}\n" for k in range(6))
    )
    client.add("team", "operator\nAnn\nBen\nCy\n")
    set_rule(client, "Tasks that may move", "1")
    client.solve(stations=3, layout="straight")
    client.type("team", 0, "Absent", "yes")
    members = client.solve(stations=3, layout="straight")["failure"]["members"]
    assert [(one["rule"], one["remedy"]) for one in members[:2]] == [
        ("absent", "Bring them back"),
        ("max_moves", "Drop this rule"),
    ]
    assert not any(one["remedy"] for one in members if one["rule"] == "precedence")


def test_the_download_gives_the_plan_on_screen_under_the_projects_name(client, run, folder):
    client.bring(LINE)
    client.solve(stations=2)
    client.do("SetBalance", balance={"stations": [{"front": ["a"]}, {"front": ["b", "c", "d", "e"]}]})
    client.search(kind="settle")
    client.do("Rename", name="Line 7")
    zipfile.ZipFile(io.BytesIO(client.file("run.zip"))).extractall(folder)
    again = run(*shlex.split(client.state["project"]["plan"]["command"])[1:], "--json").json
    assert [own["front"] for own in again["stations"]] == [["a"], ["b", "c", "d", "e"]]
    assert [path.name for path in folder.glob("*.html")] == ["Line-7-run.html"]
    assert b"<title>Line 7</title>" in client.file("plan.html")


def test_people_who_change_station_are_listed(client):
    client.bring(LINE)
    client.add("team", "operator\nAnn\nBen\n")
    stations = client.solve(stations=2)["plan"]["stations"]
    client.do("MakeToday")
    (first,), (second,) = (own["operator_names"] for own in stations)
    stations[0]["operator_names"], stations[1]["operator_names"] = [second], [first]
    assert client.do("SetBalance", balance={"stations": stations})["plan"]["transfers"] == [
        [first, 1, 2],
        [second, 2, 1],
    ]


def test_compare_has_the_demand_and_a_scenario_its_buffer(client):
    client.ask("POST", "samples/kettle.csv")
    client.solve(stations=4, available_time=20_000, buffer=2, time_limit=0.3)
    client.search("Keep", name="buffered")
    rows = dict(client.view("comparison")["columns"][0]["rows"])
    assert (rows["Demand"], rows["Demand met"]) == ("Basic 300 and Deluxe 100", "makes 322 of 400")
    client.do("DropSetting", name="Buffer")
    assert client.do("OpenScenario", name="buffered")["options"]["buffer"] == "2"


@pytest.mark.slow
def test_the_grid_grows_and_keeps_what_it_cannot_take(bench):
    page = bench.page
    bench.drop("line.csv", LINE)
    bench.go("Edit")
    bench.type_in(bench.cell(0, "Predecessors"), "z")
    bench.type_in(bench.cell(4, "Task"), "y")
    page.keyboard.type("z\n")
    bench.sees("6 tasks", "#summary")
    assert [bench.cell(row, "Task").inner_text() for row in (4, 5)] == ["y", "z"]
    bench.cell(0, "Predecessors").click()
    page.keyboard.type("\n\n")
    expect(page.locator("#refused")).to_be_hidden()
    bench.sees("5 arcs", "#summary")

    bench.cell(1, "Time").click()
    bench.paste("3\nsoon\n")
    expect(page.locator("#line-grid td.faulty")).to_have_attribute("data-row", "2")
    bench.click("Give it up")
    page.route("**/SetCells", lambda route: route.abort())
    bench.cell(1, "Time").click()
    page.keyboard.type("7\n")
    bench.sees("does not answer", "#refused")
    page.unroute("**/SetCells")
    bench.click("Try again")
    expect(page.locator("#refused")).to_be_hidden()
    expect(bench.cell(1, "Time")).to_have_text("7")


@pytest.mark.slow
def test_a_list_comes_into_view_with_its_broken_ratios(bench):
    page = bench.page
    bench.sample("desk")
    bench.click("More options")
    expect(page.get_by_label("Seed")).to_be_hidden()
    page.get_by_label("Ratios").fill("MOTOR=1/4")
    page.get_by_label("Time limit").fill("0.3")
    bench.solve()
    bench.run("Sequence the orders")
    expect(page.locator("#orders-frame")).to_be_in_viewport()
    expect(page.locator("#shortfall")).to_contain_text("broken ratios")
    assert page.get_attribute("#badge", "class").split() == ["badge"]
    bench.click("Ratios: MOTOR=1/4 ✕")
    expect(page.get_by_label("Ratios")).to_have_value("")


@pytest.mark.slow
def test_small_things_on_the_page(bench):
    page = bench.page
    bench.drop(
        "line.csv", "task,name,time,predecessors\na,Cut,1,\nb,Sew,1,a\nc,Hem,1,a b\nd,Iron,1,a c\ne,Fold,1,b d\n"
    )
    bench.go("Edit", "Precedence")
    expect(page.locator("#arc-graph path.arc").first).to_be_attached()
    lanes = page.eval_on_selector_all(
        "#arc-graph path.arc", "all => all.flatMap(arc => arc.getAttribute('d').match(/(\\S+)H/)?.[1] ?? [])"
    )
    assert len(set(lanes)) == 3
    bench.let_fall("team.csv", "operator\nAnn\nBen\n")
    bench.click("A skill matrix for this line")
    bench.solve(2)
    page.locator("#chart .person").first.press("Delete")
    expect(page.locator("[data-figure='Efficiency']")).to_have_text("–")
    bench.go("Projects")
    page.get_by_label("Search the projects").fill("fold")
    expect(page.locator("#recent a")).to_have_text(["line"])
