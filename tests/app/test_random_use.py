"""Random commands on generated lines. After each, nothing that was entered is lost, and nothing stale is claimed.

HYBRID_APP_SECONDS makes it draw new examples for that long. Without it, a seeded few are run.
"""

import json
import os
import tempfile
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from hypothesis.stateful import run_state_machine_as_test as run_machine

import hybrid
from hybrid.app.actions.commands import COMMANDS
from tests.app.claims import check_claims
from tests.generated import running_request
from tests.workbench import Client, Refused, running_server

GRIDS = ("tasks", "models", "rules", "team")
TEXTS = ("", "0", "1", "2", "7,5", "80%", "0:09", "2-3", "back", "yes", "a", "x", "y", "a, b", "<b>", "6O", "9" * 50)
FILES = ("plan.html", "plan.xlsx", "plan.svg", "run.zip", "simulation.html", "sweep.html", "line.xlsx")
GOALS = ({"stations": "2"}, {"stations": "3"}, {"cycle_time": "14"}, {"cycle_time": "1"}, {"operators": "3"}, {})
OTHERS = {"layout": "straight", "smooth": True, "sequence": True, "variation": "20", "buffer": "1"}
OTHERS |= {"tidy": True, "within": "30", "avoid": "crossings=2"}
OF_THE_LINE = {"tasks", "arcs", "today", "models", "rules", "team", "absent", "pins"}
MATRICES = (
    "operator,cut,weld\nAnn,x,x\nBen,x,\nCy,x,x\n",
    "operator,a,b\nAnn,3,1\nBen,2,3\n",
    "operator\nAnn\nDee\nEd\n",
)
NAMES = ("Housing", "Motor", "Gearbox", "Switch", "Label", "Wiring", "Pack", "Bench test")
SEEN = set()
index = st.integers(0, 40)


@st.composite
def tables(draw):
    rows = ["task,time,predecessors,skill"]
    for k, id_ in enumerate("abcde"[: draw(st.integers(3, 5))]):
        before = draw(st.sampled_from(["", *"abcde"[:k]]))
        rows.append(f"{id_},{draw(st.integers(2, 9))},{before},{draw(st.sampled_from(['cut', 'weld']))}")
    return "\n".join(rows) + "\n"


def month_file(names):
    rows = (f"{k},{name},{2 + NAMES.index(name.rstrip('s'))},{k - 1 or ''}" for k, name in enumerate(names, 1))
    return "\n".join(["task,name,time,predecessors", *rows])


def pick(things, number):
    return things[number % len(things)]


def has_plan(machine):
    return machine.client.state["project"]["plan"] is not None


class Use(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folders, self.servers = ExitStack(), ExitStack()
        self.folder = Path(self.folders.enter_context(tempfile.TemporaryDirectory()))
        self.client = Client(self.servers.enter_context(running_server(self.folder)))
        self.past, self.future, self.checked, self.month = [], [], None, None

    def teardown(self):
        self.servers.close()
        self.folders.close()

    def whole(self):
        return json.loads(self.client.file("project.json"))

    def entries(self):
        """All that the user has entered, as the screens show it."""
        project, tasks, team = self.whole(), self.columns("tasks"), self.columns("team")
        source = self.client.view("source")
        options = self.client.state["project"]["options"]
        goal = {name: options[name] for name in ("stations", "cycle_time", "operators", "available_time", "layout")}
        return {
            "arcs": tasks.pop("Predecessors"),
            "today": (tasks.pop("Today's station"), (project.get("today") or {}).get("result")),
            "tasks": tasks,
            "absent": project["options"]["absent"],
            "team": project["line"].get("team")
            and [(one["name"], one.get("station")) for one in project["line"]["team"]],
            "skills": team,
            "models": self.columns("models"),
            "rules": self.columns("rules"),
            "goal": goal,
            "options": {name: text for name, text in options.items() if name not in goal},
            "pins": project["pins"],
            "scenarios": [scenario["name"] for scenario in project["scenarios"]],
            "name": project.get("name"),
            "by hand": project["plan"] and project["plan"]["edited"],
            "files": {role: source[role] and source[role]["answers"] for role in ("line", "team", "precedence")},
        }

    def columns(self, name):
        grid = self.client.view(name)
        return {column["label"]: [row[k] for row in grid["rows"]] for k, column in enumerate(grid["columns"])}

    def act(self, may_change, action, may_discard=()):
        """A command is carried out, refused in words, or asks first. It changes only what it is meant to."""
        whole, before, allowed = self.whole(), self.entries(), {*may_change}
        try:
            try:
                action(False)
            except Refused as refusal:
                if refusal.status != 428:
                    raise
                assert self.whole() == whole
                allowed |= {*may_discard}
                action(True)
        except Refused as refusal:
            assert (refusal.status, "did not expect" in str(refusal)) == (422, False), refusal
            assert self.whole() == whole
        self.client.ask("GET", f"projects/{self.client.state['id']}")
        after = self.entries()
        allowed |= {"skills"} if allowed & {"tasks", "team", "absent"} else set()
        assert {name for name in before if before[name] != after[name]} <= allowed
        if self.whole() != whole:
            self.past.append(whole)
            self.future.clear()
        return before, after

    def do(self, may_change, command, /, may_discard=(), **fields):
        SEEN.add(command)
        send = self.client.search if command in ("Search", "Keep", "Sweep", "MakeToday") else self.client.do
        return self.act(may_change, lambda agreed: send(command, is_confirmed=agreed, **fields), may_discard)

    def upload(self, may_change, role, text, may_discard=()):
        return self.act(may_change, lambda agreed: self.client.add(role, text, is_confirmed=agreed), may_discard)

    @initialize(
        start=st.one_of(tables(), tables(), st.integers(0, 999), st.none()),
        work=st.lists(st.booleans(), min_size=5, max_size=5),
    )
    def begin(self, start, work):
        """Most faults need some work to have been done, so an example may start with it."""
        if isinstance(start, int):
            lines = (running_request(seed).line for seed in range(start, 10**6, 1000))
            self.client.bring(next(line for line in lines if len(line.tasks) <= 7).model_dump_json(), "line.json")
        elif start:
            self.client.bring(start)
        else:
            self.client.ask("POST", "empty-line")
        lacks_team, lacks_plan, *lacks = work
        if not lacks_team and isinstance(start, str):
            self.add_a_matrix(MATRICES[0], answers=False)
        self.set_options(GOALS[0], [], solves=not lacks_plan)
        for is_lacking, step in zip(
            lacks, (self.make_today, partial(self.keep, ""), partial(self.pin, "tasks", 1)), strict=True
        ):
            if has_plan(self) and not is_lacking:
                step()

    @rule(goal=st.sampled_from(GOALS), others=st.lists(st.sampled_from(list(OTHERS)), max_size=1), solves=st.booleans())
    def set_options(self, goal, others, solves):
        options = goal | {name: OTHERS[name] for name in others} | {"time_limit": "0.2"}
        self.do({"goal", "options"}, "SetOptions", options=options)
        if solves:
            self.solve()

    @rule()
    def solve(self):
        whole = self.whole()
        may_be_kept = any(whole["pins"].values()) or whole.get("today") or whole["scenarios"]  # then nothing is asked
        self.do({"by hand"} if may_be_kept else (), "Search", kind="solve", may_discard={"by hand"})

    @rule(
        name=st.sampled_from(GRIDS), row=index, column=st.one_of(st.integers(0, 2), index), text=st.sampled_from(TEXTS)
    )
    def type_in_a_cell(self, name, row, column, text):
        grid = self.client.view(name)
        if not grid["rows"]:
            return
        row, column = row % len(grid["rows"]), column % len(grid["columns"])
        label = grid["columns"][column]["label"]
        own = {"Predecessors": {"arcs"}, "Today's station": {"today"}, "Absent": {"absent"}}.get(label, {name})
        named = {"Task": {"arcs", "pins"}, "Operator": {"pins", "absent"}, "Model": {"tasks"}}.get(label, set())
        unit = {"rules", "tasks"} if ":" in text or name == "rules" else set()  # the unit is in the times' headers
        before, after = self.do(own | named | unit, "SetCells", grid=name, cells=[[row, column, text]])
        assert [len(pins) for pins in before["pins"].values()] == [len(pins) for pins in after["pins"].values()]
        assert len(before["absent"]) == len(after["absent"]) or label == "Absent"

    @rule(
        name=st.sampled_from(GRIDS), row=st.integers(0, 3), command=st.sampled_from(["AddRow", "AddRow", "DeleteRow"])
    )
    def add_or_delete_a_row(self, name, row, command):
        goes_along = {"tasks": {"arcs", "today", "rules"}, "models": {"tasks"}}.get(name, set())
        self.do(
            {name, *goes_along, *(("pins", "absent") if command == "DeleteRow" else ())}, command, grid=name, row=row
        )

    @rule(
        command=st.sampled_from(["AddColumn", "RenameColumn", "DeleteColumn"]), name=st.sampled_from(["area", "tool"])
    )
    def change_a_column(self, command, name):
        others = {"AddColumn": {"holds": "resources"}, "RenameColumn": {"new_name": "tool"}}.get(command, {})
        self.do({"tasks", "rules"}, command, name=name, **others)

    @rule(one=index, other=index, is_wanted=st.booleans(), chains=st.booleans())
    def change_arcs(self, one, other, is_wanted, chains):
        ids = self.columns("tasks")["Task"]
        if chains:
            self.do({"arcs"}, "ChainAsListed")
        else:
            self.do({"arcs"}, "SetArc", before=pick(ids, one), after=pick(ids, other), is_wanted=is_wanted)

    @rule(text=st.sampled_from(MATRICES), answers=st.booleans())
    def add_a_matrix(self, text, answers):
        of_the_team = {"files", "team", "absent", "pins"}
        self.upload(of_the_team, "team", text)
        if answers:
            self.do(of_the_team, "Read", role="team", answers={"team_cells": {"1": "0", "2": "0,5", "3": "100%"}})

    @rule(one=index, other=index)
    def add_a_precedence_file(self, one, other):
        ids = self.columns("tasks")["Task"]
        self.upload({"files", "arcs"}, "precedence", f"from,to\n{pick(ids, one)},{pick(ids, other)}\n")

    @rule(role=st.sampled_from(["team", "precedence"]))
    def take_a_file_back(self, role):
        self.do(
            {"files", "arcs"} if role == "precedence" else {"files", "team", "absent", "pins"}, "TakeBack", role=role
        )

    @precondition(
        lambda self: (
            self.client.view("source")["sheets"] and "name" not in self.client.view("source")["sheets"][0]["rows"][0]
        )
    )
    @rule(row=st.integers(2, 4), text=st.sampled_from(["3", "11", "soon"]))
    def correct_a_time(self, row, text):
        answers = self.client.view("source")["line"]["answers"]
        corrections = answers.get("corrections", {}) | {f"B{row}": text}
        was_read = not self.client.view("source")["line"]["problems"]
        may_change = {"files", "tasks"} if was_read else {"files", *OF_THE_LINE}
        before, after = self.do(
            may_change, "Read", answers=answers | {"corrections": corrections}, may_discard=OF_THE_LINE
        )
        assert self.client.view("source")["sheets"][0]["rows"][row - 1][1] == text
        assert before["tasks"]["Name"] == after["tasks"]["Name"] or not self.client.view("source")["edits"]

    @rule(text=tables())
    def replace_the_file(self, text):
        self.month = None
        self.upload({"files", *OF_THE_LINE}, "line", text)

    @rule(data=st.data())
    def go_on_to_next_month(self, data):
        """Rows are inserted, renumbered, renamed and removed. Each edit stays on its own task, or is reported."""
        if not (self.month and self.client.view("source")["line"]["answers"] == {}):
            self.month = {name: name for name in NAMES[:5]}
            self.upload({"files", *OF_THE_LINE, "options"}, "line", month_file(self.month.values()))
            self.do({"files", *OF_THE_LINE}, "DropEdits")
        names = self.columns("tasks")["Name"]
        for name in data.draw(st.lists(st.sampled_from(list(self.month.values())), max_size=3)):
            if name in names:
                self.act({"tasks"}, lambda _, own=name: self.client.type("tasks", names.index(own), "Apart", own[:4]))
        edits = {task.name: task.apart for task in self.client.line().tasks if task.name in self.month.values()}
        kept = data.draw(st.lists(st.sampled_from(list(self.month)), unique=True, min_size=len(self.month) - 1))
        rows = [first for first in self.month if first in kept]
        if unused := [name for name in NAMES if name not in self.month]:
            rows.insert(data.draw(st.integers(0, len(rows))), data.draw(st.sampled_from(unused)))
        before, renamed = self.month, data.draw(st.sampled_from(rows))
        self.month = {first: before.get(first, first) + "s" * (first == renamed) for first in rows}
        shown = []
        self.act({"files", *OF_THE_LINE}, lambda _: shown.append(self.client.replace(month_file(self.month.values()))))
        now, shown = {task.name: task.apart for task in self.client.line().tasks}, "".join(shown)
        if "the line as you edited it" not in shown:
            for first, name in before.items():
                is_there = now.get(self.month.get(first)) == edits.get(name)
                assert not edits.get(name) or is_there or f"your edit of the apart of {name}" in shown
            for first, name in self.month.items():
                assert now.get(name, ()) in ((), edits.get(before.get(first)))

    @rule()
    def drop_a_setting(self):
        name, _ = pick(self.client.state["project"]["settings"] or [["Peak", ""]], len(self.past))
        self.do({"goal", "options", *OF_THE_LINE}, "DropSetting", name=name)

    @rule()
    def drop_the_edits(self):
        before = self.whole()
        self.do({"files", *OF_THE_LINE}, "DropEdits")
        assert self.whole() == before or not self.client.view("source")["edits"]

    @precondition(has_plan)
    @rule(task=index, station=index, leg=st.sampled_from(["front", "back"]))
    def drag(self, task, station, leg):
        stations = self.client.state["project"]["plan"]["stations"]
        held = pick([own[side] for own in stations for side in ("front", "back") if own[side]], task)
        pick(stations, station)[leg].append(held.pop())
        before, after = self.do({"by hand", "pins"}, "SetBalance", balance={"stations": stations})
        assert list(map(sorted, before["pins"].values())) == list(map(sorted, after["pins"].values()))

    @precondition(has_plan)
    @rule(kind=st.sampled_from(["tasks", "stations", "people"]), number=index)
    def pin(self, kind, number):
        pins, stations = self.client.state["project"]["pins"], self.client.state["project"]["plan"]["stations"]
        things = {
            "tasks": [task for own in stations for task in own["front"] + own["back"]],
            "stations": [1, len(stations)],
            "people": [name for own in stations for name in own.get("operator_names", ())] or ["nobody"],
        }
        before, after = self.do(
            {"pins"}, "SetPins", **pins | {kind: list({*pins[kind]} ^ {pick(things[kind], number)})}
        )
        for own, held in before["pins"].items():
            assert all(after["pins"][own].get(thing, place) == place for thing, place in held.items())

    @precondition(has_plan)
    @rule(kind=st.sampled_from(["judge", "settle", "simulate"]))
    def judge(self, kind):
        self.do({"by hand"}, "Search", kind=kind)

    @rule()
    def show_today(self):
        self.do({"by hand"}, "Search", kind="judge_today")

    @precondition(has_plan)
    @rule()
    def make_today(self):
        before, after = self.do({"today", "by hand"}, "MakeToday")
        plan = self.client.state["project"]["plan"]
        assert before == after or plan["moves"] == []

    @precondition(has_plan)
    @rule(name=st.sampled_from(["", "kept"]))
    def keep(self, name):
        self.do({"scenarios", "by hand"}, "Keep", name=name)

    @precondition(lambda self: self.whole()["scenarios"])
    @rule(number=index, deletes=st.sampled_from([False, False, True]))
    def use_a_scenario(self, number, deletes):
        name = pick(self.whole()["scenarios"], number)["name"]
        if deletes:
            self.do({"scenarios"}, "DeleteScenario", name=name)
        else:
            before, after = self.do({"goal", "options", "by hand", *OF_THE_LINE}, "OpenScenario", name=name)
            assert before["today"][1] == after["today"][1]

    @rule(kind=st.sampled_from(["open", "open", "headcount", "trade"]))
    def sweep(self, kind):
        if kind == "open":
            is_a_trade = (self.whole().get("study") or {}).get("sweep", {}).get("trade")
            self.do({"goal", "by hand", *(("options", "rules") if is_a_trade else ())}, "OpenSweepPoint", number=0)
        elif kind == "trade":
            self.do((), "Search", kind="trade")
        else:
            self.do((), "Sweep", counts="2")

    @rule(member=st.integers(0, 1))
    def drop_a_rule(self, member):
        if not self.client.state["project"]["failure"]:
            self.act({"tasks"}, lambda _: self.client.type("tasks", 0, "Allowed stations", "4"))
            self.solve()
        self.do(OF_THE_LINE - {"models", "absent"}, "DropRule", member=member)

    @rule(name=st.sampled_from(["", "Monday"]))
    def rename_or_stop(self, name):
        self.do({"name"}, "Rename", name=name)
        self.do((), "Stop")

    @rule(command=st.sampled_from(["Undo", "Undo", "Redo"]))
    def undo_or_redo(self, command):
        SEEN.add(command)
        source, target = (self.past, self.future) if command == "Undo" else (self.future, self.past)
        expected = self.whole()
        if source:
            target.append(expected)
            expected, self.month = source.pop(), None
        self.client.do(command)
        assert self.whole() == expected

    @rule()
    def restart(self):
        shown = self.client.state["project"], self.whole(), self.entries(), self.client.view("source")
        self.servers.close()
        id_, self.client = self.client.state["id"], Client(self.servers.enter_context(running_server(self.folder)))
        self.client.ask("GET", f"projects/{id_}")
        assert (self.client.state["project"], self.whole(), self.entries(), self.client.view("source")) == shown
        self.past, self.future = [], []

    @rule(name=st.sampled_from(FILES))
    def take_away(self, name):
        self.act((), lambda _: self.client.file(name))
        (path := self.folder / "line.xlsx").write_bytes(self.client.file("line.xlsx"))
        read, line = (own.model_dump() for own in (hybrid.read(path), self.client.line()))
        assert read == line

    @rule()
    def open_the_projects_file(self):
        other = Client(f"http://{self.client.host}/?key={self.client.key}")
        opened, shown = other.bring(self.client.file("project.json"), "project.json"), self.client.state["project"]
        assert [opened[key] for key in ("summary", "options", "pins")] == [
            shown[key] for key in ("summary", "options", "pins")
        ]
        assert not shown["plan"] or opened["plan"]["differences"] == shown["plan"]["differences"]

    @invariant()
    def claims_hold(self):
        if self.checked != self.client.state["edition"]:
            check_claims(self.client)
            self.checked = self.client.state["edition"]


@pytest.mark.slow
def test_random_use():
    seconds = float(os.environ.get("HYBRID_APP_SECONDS", "0"))
    end = time.monotonic() + seconds
    usual = settings(max_examples=8, stateful_step_count=40, deadline=None, suppress_health_check=list(HealthCheck))
    run_machine(Use, settings=settings(usual, derandomize=True, database=None, phases=["generate"]))
    while time.monotonic() < end:
        run_machine(Use, settings=settings(usual, database=None, phases=["generate"]))
    assert len(SEEN) > len(COMMANDS) // 2
    assert not seconds or COMMANDS.keys() - SEEN <= {"Arrange", "MoveToBench", "AllowAnyOrder"}
