"""Projects through the server's requests: pins, conflicts, storing, and the command itself."""

import json
import os
import signal
import time

import pytest

import hybrid
from tests import brute
from tests.reading.files import workbook
from tests.workbench import Client, Refused, running_command, running_server

CHAIN = "task,time,predecessors\na,2,\nb,3,a\nc,3,b\nd,4,c\n"


def stations_of(project):
    return [sorted(station["front"] + station["back"]) for station in project["plan"]["stations"]]


@pytest.mark.parametrize("goal", [{"stations": 3}, {"cycle_time": 6}])
def test_a_pinned_station_keeps_its_tasks_and_takes_no_others(client, goal):
    client.bring(CHAIN)
    client.solve(stations=2)
    client.do("SetBalance", balance={"stations": [{"front": ["a"]}, {"front": ["b", "c", "d"]}]})
    client.do("SetPins", tasks=[], stations=[1], people=[])
    project = client.solve(**goal)
    assert (stations_of(project)[0], sorted(stations_of(project)[1:])) == (["a"], [["b", "c"], ["d"]])
    assert "with a pin on station 1" in project["plan"]["claim"]
    assert client.view("board")["bound"] is None


def test_a_pinned_station_leaves_room_for_as_many_stations_as_the_rules_need(client):
    client.bring("task,time,apart\n" + "".join(f"t{k},1,x\n" for k in range(6)))
    client.solve(cycle_time=100)
    client.do("SetPins", tasks=[], stations=[1], people=[])
    project = client.solve(cycle_time=100)
    assert (project["failure"], len(stations_of(project))) == (None, 6)


def test_a_pin_that_makes_a_conflict_is_what_is_dropped(client):
    client.bring(CHAIN)
    last = stations_of(client.solve(stations=4))[3]
    client.do("SetPins", tasks=last, stations=[], people=[])
    (member,) = client.solve(stations=2)["failure"]["members"]
    assert (member["tasks"], member["remedy"]) == (last, "Take the pin out")
    assert client.do("DropRule", member=0)["pins"]["tasks"] == []


def test_a_pin_overrides_no_rule(client):
    client.bring("task,time,allowed_stations\na,1,1\nb,1,\n")
    client.solve(stations=2)
    project = client.do("SetBalance", balance={"stations": [{"front": ["b"]}, {"front": ["a"]}]})
    assert [violation["rule"] for violation in project["plan"]["violations"]] == ["allowed_stations"]
    client.do("SetPins", tasks=["a", "b"], stations=[], people=[])
    members = client.solve(stations=2)["failure"]["members"]
    assert [member["message"] for member in members] == ["task a is pinned to station 2", "a is tied to station 1"]
    with pytest.raises(Refused, match="changed by hand"):
        client.file("plan.csv")
    with pytest.raises(Refused, match="does not fit"):
        client.search("Keep", name="broken")


@pytest.mark.parametrize("seed", brute.seeds(6))
def test_dropping_rules_ends_in_a_plan(client, seed):
    line = brute.random_line(seed, 6, brute.RULES, least=5)
    client.bring(line.model_dump_json(), "line.json")
    while failure := client.solve(stations=1 + seed % 2)["failure"]:
        before = client.file("line.json")
        client.do("DropRule", member=seed % len(failure["members"]))
        assert client.file("line.json") != before
    assert client.state["project"]["plan"]["status"] == "optimal"


def test_a_changed_line_keeps_its_plan_and_can_judge_it(client):
    client.bring(CHAIN)
    client.solve(stations=2)
    assert not client.do("MakeToday")["plan"]["differences"]
    assert (
        client.do("SetCells", grid="tasks", cells=[[0, 2, "9"]])["plan"]["differences"] == "line (the time of task a)"
    )
    plan = client.search(kind="judge")["plan"]
    assert (plan["differences"], plan["status"], plan["figures"][0]) == ("", "feasible", ["Cycle time", "13"])
    assert stations_of(client.solve(stations=2)) != stations_of(client.search(kind="judge_today"))
    assert client.do("Undo")["plan"]["status"] == "optimal"
    assert client.do("Redo")["plan"]["status"] == "feasible"


def test_a_point_of_a_sweep_becomes_the_plan(client):
    client.bring(CHAIN)
    client.search("Sweep", counts="2-3")
    project = client.do("OpenSweepPoint", number=1)
    assert (len(stations_of(project)), project["options"]["stations"]) == (3, "3")
    assert hybrid.Result.model_validate_json(client.file("plan.json")).cycle_time == 5


def test_messages_name_the_apps_fields(client):
    client.bring(CHAIN)
    with pytest.raises(Refused, match=r"“Stations”.*“Takt time”"):
        client.solve()
    with pytest.raises(Refused, match=r"^Takt time: 'soon' is not a number"):
        client.solve(cycle_time="soon")
    assert "“Operators at a station” = 2" in client.solve(cycle_time=3)["failure"]["members"][0]["message"]


def test_each_fault_is_marked_on_its_cell_of_its_sheet(client, folder):
    rows = [["task", "time"], *([f"t{k}", "soon" if k % 2 else k] for k in range(14))]
    workbook(folder / "line.xlsx", **{"Notes": [["By hand"]], "Day's study": rows})
    assert client.bring((folder / "line.xlsx").read_bytes(), "line.xlsx") is None
    assert [list(sheet["marks"]) for sheet in client.view("source")["sheets"]] == [
        [],
        [f"{k} 1" for k in range(2, 15, 2)],
    ]
    project = client.do("Read", answers={"corrections": {f"Day's study!B{k}": "1" for k in range(3, 16, 2)}})
    assert project["summary"].startswith("14 tasks")
    assert str(folder) not in json.dumps(client.view("source"))


def test_a_page_that_is_behind_changes_nothing(client, server, tmp_path):
    client.bring(CHAIN)
    with running_server(tmp_path / "projects") as another:
        for other in (Client(server), Client(another)):
            other.ask("GET", f"projects/{client.state['id']}")
            other.do("AddRow", grid="tasks", row=0)
            with pytest.raises(Refused, match="changed elsewhere"):
                client.do("DeleteRow", grid="tasks", row=0)
            assert client.ask("GET", f"projects/{client.state['id']}") == other.state["project"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format_version":4', '"format_version":5', "upgrade hybrid"),
        ('"front":["b","c"]', '"front":["b"]', "does not fit"),
    ],
)
def test_a_projects_file_is_checked(client, folder, old, new, words):
    client.bring(CHAIN)
    client.solve(stations=2)
    (folder / "project.json").write_bytes(client.file("project.json"))
    with pytest.raises(Refused, match=words):
        client.bring((folder / "project.json").read_text().replace(old, new), "project.json")
    with pytest.raises(hybrid.InputError, match="hybrid app"):
        hybrid.read(folder / "project.json")


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_work_survives_a_killed_server(folder, ending):
    with running_command(folder / "projects", "models/kettle.csv") as (_, address):
        (client := Client(address)).ask("POST", "first-file")
        before = client.do("SetCells", grid="tasks", cells=[[0, 1, "Set down the base"]])
    with running_command(folder / "projects") as (process, address):
        later = Client(address)
        (listed,) = json.loads(later.bytes("GET", "home"))["recent"]
        assert (later.key != client.key, later.ask("GET", f"projects/{listed['id']}")) == (True, before)
        assert later.view("tasks")["rows"][0][1] == "Set down the base"
        process.send_signal(ending)
        assert ("Traceback" in process.communicate()[1], process.returncode) == (False, 0)


@pytest.mark.parametrize(("words", "said"), [(["nothing.csv"], "no such file"), (["--port", "70000"], "--port")])
def test_the_command_refuses_bad_input(run, folder, monkeypatch, words, said):
    monkeypatch.setenv("HYBRID_PROJECTS", str(folder / "projects"))
    ran = run("app", "--no-browser", *words)
    assert (ran.status, said in ran.err) == (2, True)


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
@pytest.mark.slow
def test_closing_the_terminal_keeps_a_running_search(hard, folder):
    with running_command(folder / "projects", "hard.json") as (process, address):
        (client := Client(address)).ask("POST", "first-file")
        client.do("SetOptions", options={"stations": "60", "time_limit": "900"})
        client.do("Search", kind="solve")
        while "best" not in (job := client.view("job"))["progress"]:
            assert job["isRunning"], job["problems"]
            time.sleep(0.05)
        process.send_signal(signal.SIGHUP)
        assert process.wait() == 0
    with running_server(folder / "projects") as address:
        assert len(Client(address).ask("GET", f"projects/{client.state['id']}")["plan"]["stations"]) == 60
