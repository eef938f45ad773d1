"""A plan claims nothing once its conditions have changed, and no command discards work unasked."""

import io
import json
import shlex
import zipfile

import pytest

import hybrid
from hybrid.app.actions import searches
from hybrid.app.actions.plans import with_balance, with_pins
from hybrid.app.files.importing import project_for
from tests import brute
from tests.workbench import Refused

CHAIN = "task,time,predecessors\na,2,\nb,3,a\nc,3,b\nd,4,c\n"
BY_HAND = {"stations": [{"front": ["a"]}, {"front": ["b", "c", "d"]}]}


@pytest.fixture
def staffed(client):
    """A plan with named people, a doubled station and a takt time."""
    client.bring("task,time,predecessors\na,4,\nb,12,a\nc,5,b\n")
    client.add("team", "operator,efficiency\nAnn,100%\nBen,80%\nCy,125%\nDee,100%\nEd,100%\n")
    client.type("rules", 2, "Value", "2")
    assert client.solve(cycle_time=7)["plan"]["status"] == "optimal"
    return client


def test_an_absence_puts_the_plan_out_of_date(staffed):
    stations = staffed.state["project"]["plan"]["stations"]
    name = stations[0]["operator_names"][0]
    plan = staffed.type("team", ["Ann", "Ben", "Cy", "Dee", "Ed"].index(name), "Absent", "yes")["plan"]
    assert (plan["status"], plan["differences"]) == ("out of date", f"absent (was none, now {name})")
    assert name in plan["violations"][0]["message"]
    with pytest.raises(Refused, match=r"out of date.*absent"):
        staffed.file("plan.html")
    with pytest.raises(Refused, match="cannot become today's"):
        staffed.do("MakeToday")


def test_opening_a_sweeps_plan_changes_only_the_goal(staffed):
    staffed.search("Sweep", counts="3")
    staffed.type("team", 0, "Absent", "yes")
    project = staffed.do("OpenSweepPoint", number=0)
    assert (staffed.view("team")["rows"][0][1], project["options"]["operators"]) == ("yes", "3")
    assert "absent" in project["plan"]["differences"]
    assert b"out of date" in staffed.file("sweep.html")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"stations": "3"}, "stations (was 2, now 3)"),
        ({"stations": "2", "layout": "straight"}, "layout (was U, now straight)"),
        ({"cycle_time": "7"}, "stations (was 2, now none) and takt time (was none, now 7)"),
        ({"stations": "2", "seed": "4", "time_limit": "3", "variation": "10"}, ""),
    ],
)
def test_the_plan_says_which_option_differs(client, options, words):
    client.bring(CHAIN)
    client.solve(stations=2)
    assert client.do("SetOptions", options=options)["plan"]["differences"] == words


def test_todays_plan_keeps_its_people_its_doubling_and_its_takt_time(staffed):
    solved = hybrid.Result.model_validate_json(staffed.file("plan.json"))
    assert staffed.do("MakeToday")["plan"]["moves"] == []
    staffed.solve(operators=5)
    start = hybrid.Result.model_validate_json(staffed.file("plan.json")).rebalancing
    assert (start.cycle_time, start.violations, start.stations) == (solved.cycle_time, (), solved.stations)
    staffed.search(kind="judge_today")
    today = hybrid.Result.model_validate_json(staffed.file("plan.json"))
    assert (today.stations, today.takt_time, today.rebalancing.violations) == (solved.stations, 7, ())
    stations = staffed.state["project"]["plan"]["stations"]
    crowded = [station | {"front": [], "back": []} for station in stations]
    crowded[0]["front"] = ["a", "b", "c"]
    assert "takt_time" in [
        one["rule"] for one in staffed.do("SetBalance", balance={"stations": crowded})["plan"]["violations"]
    ]


def test_todays_plan_is_shown_with_what_it_breaks_now(staffed):
    staffed.do("MakeToday")
    staffed.solve(operators=5)
    staffed.type("tasks", 1, "Time", "30")
    plan = staffed.search(kind="judge_today")["plan"]
    assert (plan["status"], plan["violations"][0]["rule"]) == ("out of date", "takt_time")


def test_moves_are_listed_and_counted_from_the_plan_of_now(client):
    client.bring("task,time,predecessors,current_station\na,2,,1\nb,3,a,2\nc,3,b,2\nd,4,c,2\n")
    assert client.solve(stations=2)["plan"]["moves"] == [{"task": "d", "before": 2, "after": 1}]
    assert client.do("MakeToday")["plan"]["moves"] == []
    assert json.loads(client.file("plan.json"))["rebalancing"] is None


def test_a_pin_follows_its_task_and_outlasts_another_plan(client):
    client.bring("task,time,predecessors,current_station\na,2,,1\nb,3,a,2\nc,3,b,2\nd,4,c,2\n")
    client.solve(stations=2)
    client.do("SetPins", tasks=["d"], stations=[], people=[])
    client.type("tasks", 3, "Task", "pack")
    plan = client.search(kind="judge_today")["plan"]
    assert json.loads(client.file("project.json"))["pins"]["tasks"] == {"pack": 1}
    assert (plan["differences"], plan["violations"][0]["rule"]) == (
        "pins (was none, now task pack at station 1)",
        "pin",
    )
    assert "with a pin on task pack at station 1" in client.solve(stations=2)["plan"]["claim"]
    assert "pins (was task pack" in client.do("SetPins", tasks=[], stations=[], people=[])["plan"]["differences"]


def test_a_renamed_plan_can_be_judged(client):
    client.bring(CHAIN)
    client.solve(stations=2)
    assert client.type("tasks", 0, "Task", "glue")["plan"]["differences"] == "line (a renamed glue)"
    assert client.search(kind="judge")["plan"]["status"] == "optimal"


@pytest.fixture
def solved():
    project = project_for(brute.line_of([2, 3, 3, 4], "ab bc cd"))
    project = project.but(options=project.options.but(stations=2, tidy=False))
    return searches.solve(project, lambda _: None)(project).project


def test_a_pin_that_is_set_during_a_search_stays(solved):
    change = searches.solve(solved.but(options=solved.options.but(stations=4)), lambda _: None)
    pinned = with_pins(solved, ["b"], [2], [])
    assert change(pinned).project.pins == pinned.pins


def test_a_move_that_is_made_during_a_search_stays(solved):
    change = searches.solve(solved, lambda _: None)
    moved = with_balance(solved, hybrid.Balance.model_validate(BY_HAND))
    outcome = change(moved)
    assert (outcome.project.plan, outcome.project.scenarios[0].name) == (moved.plan, "2 operators")


def test_a_worse_plan_does_not_replace_a_better_one(solved, monkeypatch):
    worse = hybrid.report(solved.line, BY_HAND)
    monkeypatch.setattr(hybrid, "solve", lambda *_, **__: worse)
    outcome = searches.solve(solved, lambda _: None)(solved)
    assert (outcome.project.plan, "worse" in outcome.notice) == (solved.plan, True)


def test_a_conflict_offers_the_pin_and_goes_with_its_cause(client):
    client.bring("task,time,together,apart\na,2,,far\nb,3,,far\nc,3,glue,\nd,4,glue,\ne,1,,\n")
    client.solve(stations=2)
    client.do("SetBalance", balance={"stations": [{"front": ["a", "c"]}, {"front": ["b", "d", "e"]}]})
    client.do("SetPins", tasks=[], stations=[1], people=[])
    client.do("SetOptions", options={"stations": "2"})
    members = client.search(kind="solve", is_confirmed=True)["failure"]["members"]
    assert sorted((one["rule"], one["remedy"]) for one in members) == [
        ("pin", "Take the pin out"),
        ("together", "Drop this rule"),
    ]
    assert client.do("SetPins", tasks=[], stations=[], people=[])["failure"] is None


def test_opening_a_scenario_asks_keeps_todays_plan_and_says_which_settings_come_back(client):
    client.bring(CHAIN)
    client.solve(stations=2)
    client.search("Keep", name="two")
    client.type("tasks", 0, "Time", "9")
    client.solve(stations=3, variation=10, buffer=1)
    client.do("MakeToday")
    before = client.file("project.json")
    with pytest.raises(Refused, match=r"takes back what has changed since: line \(the time of task a\)"):
        client.do("OpenScenario", name="two")
    project = client.do("OpenScenario", name="two", is_confirmed=True)
    assert [project["options"][name] for name in ("stations", "variation", "buffer")] == ["2", "", ""]
    assert "Buffer: none (was 1)" in client.state["notice"]
    assert (project["hasToday"], project["plan"]["status"]) == (True, "optimal")
    client.do("Undo")
    assert client.file("project.json") == before


def test_a_solve_asks_before_it_replaces_moves_that_are_not_pinned(client):
    client.bring(CHAIN)
    client.solve(stations=2)
    client.do("SetBalance", balance=BY_HAND)
    with pytest.raises(Refused, match="changed by hand"):
        client.search(kind="solve")
    client.do("SetPins", tasks=["d"], stations=[], people=[])
    assert client.search(kind="solve")["plan"]["status"] == "optimal"


def test_one_download_repeats_a_rebalancing(staffed, run, folder):
    staffed.do("MakeToday")
    staffed.solve(operators=5)
    zipfile.ZipFile(io.BytesIO(staffed.file("run.zip"))).extractall(folder)
    repeated = run(*shlex.split((folder / "command.txt").read_text())[1:], "--json").json
    saved = json.loads(staffed.file("plan.json"))
    assert (repeated["cycle_time"], repeated["rebalancing"]["stations"]) == (
        saved["cycle_time"],
        saved["rebalancing"]["stations"],
    )


def test_a_page_gets_no_file_of_a_plan_that_it_does_not_show(client):
    client.bring(CHAIN)
    client.solve(stations=2)
    shown = client.state
    client.solve(stations=3)
    client.state = shown
    with pytest.raises(Refused, match="changed elsewhere"):
        client.file("plan.json")


def test_every_project_is_listed_under_a_name_of_its_own(client):
    for _ in range(31):
        client.bring(CHAIN, "Pasted cells")
    client.do("Rename", name="Monday")
    client.ask("POST", f"projects/{client.state['id']}/copy")
    listed = json.loads(client.bytes("GET", "home"))["recent"]
    assert (len({one["name"] for one in listed}), listed[0]["name"], listed[0]["about"]) == (
        32,
        "Monday (2)",
        "4 tasks: a, b, c…",
    )
