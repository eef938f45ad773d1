"""Holds what the workbench claims against the public API, under the conditions that the project has now."""

import json

import pytest

import hybrid
from hybrid.data.numbers import shown
from tests.workbench import Refused


def check_claims(client):
    stored, project = json.loads(client.file("project.json")), client.state["project"]
    if (failure := project["failure"]) and failure["members"]:
        assert not solved(stored).stations
    plans = {None: stored["plan"]} | {scenario["name"]: scenario["plan"] for scenario in stored["scenarios"]}
    for column in client.view("comparison")["columns"]:
        if dict(column["rows"])["Conditions"] == "as they are now":
            check_result(stored, plans[column["name"]], dict(column["rows"])["Cycle time"])
    if not (plan := project["plan"]):
        return
    client.view("board")
    if plan["differences"]:
        assert (plan["status"], "optimal" in plan["claim"], "Gap" in dict(plan["figures"])) == (
            "out of date",
            False,
            False,
        )
    if plan["differences"] or plan["isEdited"]:
        with pytest.raises(Refused, match=r"out of date|by hand"):
            client.file("plan.json")
    if plan["differences"]:
        return
    today = {task["id"]: task.get("current_station") for task in stored["line"]["tasks"]}
    at = {task: k for k, own in enumerate(plan["stations"], 1) for task in own["front"] + own["back"]}
    moves = sorted(task for task in at if at[task] != today[task]) if any(today.values()) else []
    assert sorted(move["task"] for move in plan["moves"] or ()) == moves
    if plan["isEdited"]:
        found = violations(stored, plan["stations"], stored["plan"]["result"]["takt_time"])
        assert [one["message"] for one in plan["violations"]] == found
        return
    exported = json.loads(client.file("plan.json"))
    assert (exported["status"], exported.get("absent", [])) == (plan["status"], stored["options"]["absent"])
    assert not exported["rebalancing"] or sorted(move["task"] for move in exported["rebalancing"]["moves"]) == moves


def present_line(stored):
    rules = stored["line"].get("rules", {}) | {"pins": stored["pins"]}
    return hybrid.Line.model_validate(stored["line"] | {"rules": rules})


def violations(stored, stations, takt_time):
    options = stored["options"]
    conditions = {
        "cycle_time": options["cycle_time"] or takt_time,
        "layout": options["layout"],
        "absent": options["absent"],
    }
    try:
        return [one.message for one in hybrid.check(present_line(stored), {"stations": stations}, **conditions)]
    except hybrid.InputError as error:
        return list(error.problems)
    except ValueError as error:  # the pins contradict the team
        return [error.errors()[0]["msg"].removeprefix("Value error, ")]


def solved(stored, **goal):
    options = stored["options"]
    goal = goal or {name: options[name] for name in ("stations", "operators", "cycle_time", "available_time")}
    if not any(goal.values()) and (today := stored.get("today")):
        goal = {"cycle_time": today["result"]["takt_time"], "start": {"stations": today["result"]["stations"]}}
    return hybrid.solve(present_line(stored), layout=options["layout"], absent=options["absent"], time_limit=1, **goal)


def check_result(stored, plan, cycle_time_shown):
    """The balance is valid, has the cycle time that is shown, and no balance beats its bound."""
    result, options = hybrid.Result.model_validate(plan["result"]), stored["options"]
    stations = plan["result"]["stations"]
    assert violations(stored, stations, result.takt_time) == []
    assert not options["cycle_time"] or result.takt_time == hybrid.Task(id="takt", time=options["cycle_time"]).time
    conditions = {"cycle_time": result.takt_time, "layout": options["layout"], "absent": options["absent"]}
    again = hybrid.report(present_line(stored), {"stations": stations}, time_limit=0.01, **conditions)
    assert shown(again.cycle_time, again.unit) == cycle_time_shown
    goal = {"cycle_time": result.takt_time}
    if not result.takt_time:
        goal = {"stations": result.conditions.station_limit, "operators": result.conditions.operator_limit}
        assert plan["is_judged"] or options["stations"] in (None, goal["stations"])
    best = solved(stored, **goal)
    reached = sum(station.operator_count for station in best.stations) if result.takt_time else best.cycle_time
    assert reached >= result.lower_bound - 1e-9
