"""Random commands on generated lines. Each is carried out or refused in words, and the project stays whole."""

import json
import random
from contextlib import contextmanager

import pytest

from hybrid.app.project import Project
from tests import brute
from tests.generated import running_request
from tests.workbench import Refused

GRIDS = ("tasks", "models", "rules", "team")
TEXTS = ("", "0", "1", "2", "7,5", "80%", "2-3", "back", "yes", "t0", "t1, t2", "<b>", "1e999", "-1", "9" * 50)
FILES = ("plan.html", "plan.xlsx", "solved-line.json", "simulation.html", "sweep.html")


@contextmanager
def refusals_in_words():
    try:
        yield
    except Refused as refusal:
        assert (refusal.status, "did not expect" in str(refusal)) == (422, False), refusal


def solve(client, rng):
    goal = rng.choice([{"stations": rng.randint(1, 5)}, {"cycle_time": rng.choice([1, 30, 900])}, {"operators": 3}, {}])
    others = {
        "layout": "straight",
        "smooth": True,
        "sequence": True,
        "variation": 20,
        "buffer": 1,
        "available_time": 99,
    }
    client.solve(**goal, **dict(rng.sample(list(others.items()), rng.randint(0, 2))), time_limit=0.1)


def edit(client, rng):
    grid = client.view(name := rng.choice(GRIDS))
    row, column = rng.randint(0, len(grid["rows"])), rng.randrange(len(grid["columns"]))
    command = rng.choice(["SetCells", "SetCells", "SetCells", "AddRow", "DeleteRow"])
    client.do(
        command, grid=name, **({"cells": [[row, column, rng.choice(TEXTS)]]} if command == "SetCells" else {"row": row})
    )


def move_and_pin(client, rng):
    if plan := client.state["project"]["plan"]:
        stations = plan["stations"]
        leg = rng.choice([station[leg] for station in stations for leg in ("front", "back") if station[leg]])
        rng.choice(stations)["front"].append(task := leg.pop())
        if rng.random() < 0.6:
            client.do("SetBalance", balance={"stations": stations})
        client.do("SetPins", tasks=[task], stations=rng.sample([1, 2, 9], rng.randint(0, 1)), people=["p0"])


def search(client, rng):
    kinds = [("Search", {"kind": kind}) for kind in ("judge", "judge_today", "settle", "simulate")]
    command, fields = rng.choice([*kinds, ("Keep", {"name": rng.choice(["", "kept"])}), ("Sweep", {"counts": "2"})])
    client.search(command, **fields)


def click(client, rng):
    plain = [(command, {}) for command in ("Undo", "Redo", "MakeToday", "ChainAsListed")]
    others = [("DropRule", {"member": 0}), ("OpenScenario", {"name": "kept"}), ("OpenSweepPoint", {"number": 0})]
    command, fields = rng.choice(plain + others)
    client.do(command, **fields)


def look(client, rng):
    client.view(rng.choice(["source", "graph", "board", "comparison"]))
    client.file(rng.choice(FILES))


@pytest.mark.slow
@pytest.mark.parametrize("seed", brute.seeds(4))
def test_random_use(client, seed):
    rng = random.Random(seed)
    lines = (running_request(draw).line for draw in range(seed, 10**6, 1000))
    client.bring(next(line for line in lines if len(line.tasks) <= 10).model_dump_json(), "line.json")
    for _ in range(40):
        with refusals_in_words():
            rng.choice([solve, solve, edit, move_and_pin, search, search, click, look, look])(client, rng)
        client.ask("GET", f"projects/{client.state['id']}")
    stored = client.file("project.json")
    assert Project.model_validate_json(stored).model_dump(mode="json") == json.loads(stored)
    assert client.state["project"]["summary"] == client.bring(stored, "project.json")["summary"]
