"""Options and orders in the workbench."""

import shlex
import zipfile
from io import BytesIO
from pathlib import Path

import pytest

from tests.conftest import ROOT
from tests.workbench import Refused

TASKS = "task,Small,Large,option\ndemand,1,1,\nframe,10,30,\nmat,8,16,HEAT\npack,12,12,\n"
MONDAY = "Order,Model,HEAT\na,Small,1\nb,Small,1\nc,Small,0\nd,Large,0\n"
TUESDAY = "Order,Model,HEAT\ne,Small,1\nf,Small,1\ng,Small,0\nh,Large,0\n"


def test_orders_are_added_replaced_and_taken_back(client):
    client.bring(TASKS)
    client.do("AllowAnyOrder")
    bare = client.line()
    assert "neither orders nor take rates" in client.view("source")["onOptions"][0][0]
    assert client.add("orders", MONDAY)["summary"].endswith("4 orders, 3 variants")
    assert (client.view("source")["onOptions"], client.view("source")["edits"]) == ([], "")
    assert client.view("options")["rows"] == [["HEAT", "50%", "mat"]]
    assert client.add("orders", "Order,Model,HAET\nx,Small,1\n")["unread"] == "orders.csv"
    assert len(client.line().orders) == 4
    client.replace(TASKS.replace("demand,1,1", "demand,2,1").replace("12,12", "13,13"))
    assert (client.line().demand, client.line().tasks[2].time["Large"]) == ({"Small": 3, "Large": 1}, 13)
    client.replace(TASKS)
    client.do("TakeBack", role="orders")
    assert client.line() == bare


def test_the_orders_follow_a_renamed_model(client):
    client.bring(TASKS)
    client.do("AllowAnyOrder")
    client.add("orders", MONDAY)
    client.solve(stations=2, sequence=True, time_limit=0.3)
    client.type("models", 0, "Model", "Mini")
    assert client.line().orders[0].model == "Mini"
    assert client.search(kind="judge")["plan"]["hasList"]
    with pytest.raises(Refused, match="the orders say which models"):
        client.do("DeleteRow", grid="models", row=0)
    client.do("DropEdits")
    assert client.line().demand == {"Small": 3, "Large": 1}


def test_take_rates_and_conditions_are_typed(client):
    client.bring(TASKS)
    client.do("AllowAnyOrder")
    client.type("tasks", 2, "Only with", "not BULK")
    client.type("options", 0, "Take rate", "50")
    client.type("options", 1, "Take rate", "25%")
    assert client.line().total_time == 20 + 6 + 9
    with pytest.raises(Refused, match="no condition on options"):
        client.type("tasks", 2, "Only with", "BULK and")


def test_tomorrows_list_on_todays_balance(client):
    client.bring(TASKS)
    client.do("AllowAnyOrder")
    client.add("orders", MONDAY)
    solved = client.solve(stations=2, at_most="HEAT=1/2")["plan"]
    assert (solved["hasOrders"], solved["hasList"]) == (True, False)
    plan = client.search(kind="sequence")["plan"]
    assert (plan["hasList"], plan["stations"], plan["status"]) == (True, solved["stations"], "optimal")
    assert "No ratio is broken" in client.file("orders.html").decode()
    assert "orders (another list)" in client.add("orders", TUESDAY)["plan"]["differences"]
    with pytest.raises(Refused, match="out of date"):
        client.file("orders.csv")
    assert not client.search(kind="judge")["plan"]["hasList"]
    client.do("SetOptions", options={"stations": "2", "head": "h"})
    client.search(kind="sequence")
    assert client.file("orders.csv").decode("utf-8-sig").splitlines()[1].startswith("1,h,Large")
    assert "rules of the list" in client.do("SetOptions", options={"stations": "2"})["plan"]["differences"]
    client.do("Undo")
    assert client.bring(client.file("project.json"), "project.json")["plan"]["hasList"]


def test_the_command_repeats_a_run_with_the_rules_of_its_list(client, run):
    client.bring(TASKS)
    client.do("AllowAnyOrder")
    client.add("orders", MONDAY)
    plan = client.solve(stations=2, sequence=True, at_most="HEAT=1/2", head="d, a", latest="c=3", time_limit=0.3)[
        "plan"
    ]
    zipfile.ZipFile(BytesIO(client.file("run.zip"))).extractall()
    assert run(*shlex.split(plan["command"])[1:], "--json").json["launch"]["orders"] == list("dacb")


def test_a_missed_takt_time_is_mended(client):
    client.ask("POST", "samples/kettle.csv")
    plan = client.solve(cycle_time=63, variation="20%")["plan"]
    assert (plan["shortfall"][-6:], plan["canMeetTakt"]) == ("of 400", True)
    plan = client.solve(cycle_time=63, variation="20%", meet_takt=True, time_limit=0.5)["plan"]
    assert (plan["shortfall"], plan["status"], len(plan["stations"]) > 4) == ("", "feasible", True)


def test_a_saved_plan_opens_with_the_lines_file_alone(client, run):
    client.ask("POST", "samples/desk.csv")
    client.solve(stations=6, time_limit=0.3)
    Path("plan.json").write_bytes(client.file("plan.json"))
    verdict = run("certify", "models/desk.csv", "plan.json", "--work-limit", 0.01, "--json").json
    assert verdict["verdict"] != "invalid"
    assert (sum(verdict["conditions"]["variants"].values()), verdict["notes"]) == (240, [])


def test_another_days_orders_are_sequenced_without_a_false_note(client):
    client.ask("POST", "samples/desk.csv")
    client.solve(stations=6, time_limit=0.3)
    client.add("orders", "\n".join((ROOT / "models" / "desk_orders.csv").read_text().splitlines()[:61]))
    plan = client.search(kind="sequence")["plan"]
    assert (plan["hasList"], [note for note in plan["notes"] if "was made for" in note]) == (True, [])


def test_a_search_waits_until_the_order_of_the_tasks_is_settled(client):
    client.bring(TASKS)
    client.add("orders", MONDAY)
    with pytest.raises(Refused, match="any order will do"):
        client.solve(stations=2)
    assert not client.do("AllowAnyOrder")["lacksArcs"]
    assert client.solve(stations=2)["plan"]["status"] == "optimal"


def test_orders_hide_no_other_warning_that_has_their_word(client):
    client.bring("task,time,predecessors,option,Rating\nread orders,10,,,\nmat,8,read orders,HEAT,110%\n")
    said = client.view("source")["line"]["warnings"]
    assert "'Rating' is empty for read orders" in said[0][0]
    client.add("orders", "Order,HEAT\na,1\nb,0\n")
    assert client.view("source")["line"]["warnings"] == said
