"""The workbench tidies unless it is told not to, and shows the trade."""

import pytest
from playwright.sync_api import expect

from tests.api.test_costs import JOBS


def test_a_new_project_is_tidied(client):
    assert client.bring(JOBS)["options"]["tidy"] is True
    plan = client.solve(stations=2, tidy=True, within="10")["plan"]
    assert (plan["isTidy"], dict(plan["costs"])["Cost"], dict(plan["figures"])["Cycle time"]) == (True, "0", "11")
    assert client.state["project"]["settings"] == [["May spend", "10%"]]


def test_the_rules_on_labels_are_typed_and_follow_their_column(client):
    client.bring(JOBS)
    rows = [row[0] for row in client.view("rules")["rows"]]
    client.type("rules", rows.index("Whole"), "Value", "Operation")
    client.type("rules", rows.index("Stock of Tool"), "Value", "driver=1")
    client.do("RenameColumn", name="Operation", new_name="job")
    assert (client.line().rules.whole, client.line().rules.stock) == (("job",), {"Tool": {"driver": 1}})
    assert dict(client.solve(stations=2)["plan"]["figures"])["Cycle time"] == "11"


@pytest.mark.slow
def test_from_the_trade_to_a_plan_and_back_to_the_shortest_cycle(bench):
    bench.drop("jobs.csv", JOBS.replace("glue bell,5", "glue bell,5.5").replace("place bell,4", "place bell,4.5"))
    bench.solve(2)
    expect(bench.page.locator("#costs")).to_contain_text("Handovers 2")
    bench.run("Show the trade")
    bench.page.frame_locator("#sweep-frame").locator("[data-case]").last.click()
    expect(bench.page.locator("#costs")).to_contain_text("Handovers 0")
    bench.drag(bench.task("glue bell"), 3 - bench.station_of("glue bell"))
    expect(bench.page.locator("#costs")).to_contain_text("Handovers 1")
    bench.run("Shortest cycle")
    bench.sees("2 operators and a cycle time of 10.5. That is optimal")
    expect(bench.page.get_by_label("Tidy", exact=True)).not_to_be_checked()


def test_a_proven_cost_of_moves_holds_only_for_the_plan_that_they_are_counted_from(client):
    client.bring("task,time,predecessors,current_station\na,5,,1\nb,6,a,1\nc,4,b,1\nd,5,c,2\n")
    plan = client.solve(operators=2, cycle_time=11, tidy=True)["plan"]
    assert (plan["status"], dict(plan["costs"])["Moves"]) == ("optimal", "1")
    assert b"moves counted from" in client.file("plan.html")
    plan = client.type("tasks", 2, "Today's station", "2")["plan"]
    assert (plan["status"], "moves counted from" in plan["differences"]) == ("out of date", True)


def test_a_sweep_is_tidy_and_keeps_the_available_time(client):
    client.ask("POST", "samples/shaft_cell.csv")
    client.do("SetOptions", options={"tidy": True, "available_time": "27000", "time_limit": "1"})
    client.search("Sweep", counts="2")
    project = client.do("OpenSweepPoint", number=0)
    assert (project["plan"]["isTidy"], project["options"]["available_time"]) == (True, "27000")
    assert (project["plan"]["shortfall"], project["plan"]["differences"]) == ("makes 455 of 600", "")
