"""Each kind of line at the stated limits of size: whether a balance comes in time, and in how much memory."""

import multiprocessing
import random
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from pathlib import Path
from typing import Any

import hybrid
from benchmarks.cases import CORES, print_row
from benchmarks.generate import generated_cell, generated_line, with_generated_jobs, with_generated_team
from hybrid import Line
from hybrid.data import limits
from hybrid.solving.effort import Effort
from hybrid.solving.search.first_uses import PARTS
from hybrid.solving.search.warm_up import warm_up

_TIME_LIMITS = (1, 10)
_STATIONS = limits.STATIONS
_HEADCOUNT = 2_800  # about seven of the most tasks for each


def _longest(models: int = 0, **options: Any) -> tuple[Line, dict[str, Any]]:
    return generated_line(limits.TASKS, models=models), options


def _changed(fields_of: Callable[[int, random.Random], dict[str, Any]], **options: Any) -> tuple[Line, dict[str, Any]]:
    """The longest line, with further fields for each task by its row."""
    line, rng = generated_line(limits.TASKS), random.Random(0)
    return Line(
        **{**dict(line), "tasks": [{**dict(task), **fields_of(k, rng)} for k, task in enumerate(line.tasks)]}
    ), options


def _many_arcs(row: int, rng: random.Random) -> dict[str, Any]:
    earlier = range(max(0, row - 1_000), row)
    return {"predecessors": [str(k + 1) for k in rng.sample(earlier, min(row, limits.ARCS // limits.TASKS))]}


def _loose_rules(row: int, rng: random.Random) -> dict[str, Any]:
    return {
        "resources": {"area": rng.randint(0, 4)},
        "kinds": {"tool": rng.choice("abcdef")},
        "apart": [f"pair {row % 500}"] if row % 20 == 0 else [],
    }


def _todays_station(row: int, _: random.Random) -> dict[str, Any]:
    return {"current_station": 1 + row * _HEADCOUNT // limits.TASKS}


def _machine(_: int, rng: random.Random) -> dict[str, Any]:
    return {"machine_time": rng.choice([0, 0, rng.randint(5, 90)])}


def _tidied(tasks: int, stations: int) -> tuple[Line, dict[str, Any]]:
    return with_generated_jobs(generated_line(tasks)), {"stations": stations, "tidy": True}


def _team(tasks: int, people: int, chance: float = 0.6, **options: Any) -> tuple[Line, dict[str, Any]]:
    return with_generated_team(generated_line(tasks), people, chance=chance), options


def _own_times(tasks: int, people: int) -> tuple[Line, dict[str, Any]]:
    """A team whose matrix has a percentage for each person and task."""
    line, rng = generated_line(tasks), random.Random(0)
    team = [
        {"name": str(k), "skills": {task.id: Fraction(rng.randint(60, 130), 100) for task in line.tasks}}
        for k in range(people)
    ]
    return Line(**{**dict(line), "team": team}), {}


def _cell(people: int = 0, **options: Any) -> tuple[Line, dict[str, Any]]:
    cell = generated_cell(limits.WORKPLACES)
    return with_generated_team(cell, people, chance=1) if people else cell, options


CASES: dict[str, Callable[[], tuple[Line, dict[str, Any]]]] = {
    "20,000 tasks on 5,000 stations": lambda: _longest(stations=_STATIONS),
    "The same on a straight line": lambda: _longest(stations=_STATIONS, layout="straight"),
    "20,000 tasks for a takt time": lambda: _longest(cycle_time=110),
    "20,000 tasks with 500,000 arcs": lambda: _changed(_many_arcs, stations=_STATIONS),
    "20,000 tasks with 5 models": lambda: _longest(5, stations=_STATIONS),
    "20,000 tasks with 100 models": lambda: _longest(limits.MODELS, stations=_STATIONS),
    "20,000 tasks under loose rules": lambda: _changed(
        _loose_rules, stations=_HEADCOUNT, walk=2, peak=400, limits={"area": 30, "tool": 5}
    ),
    "20,000 tasks, rebalanced": lambda: _changed(_todays_station, max_moves=2_000),
    "10,000 tasks with tools, tidied": lambda: _tidied(10_000, 1_430),
    "20,000 tasks with tools, tidied": lambda: _tidied(limits.TASKS, _HEADCOUNT),
    "20,000 tasks, smoothed": lambda: _longest(3, stations=_STATIONS, smooth=True),
    "20,000 tasks with a launch order": lambda: _longest(3, stations=_STATIONS, sequence=True),
    "20,000 tasks as a running line": lambda: _longest(3, stations=_STATIONS, sequence=True, variation=0.1, buffer=1),
    "20,000 tasks with machines": lambda: _changed(_machine, stations=_HEADCOUNT),
    "20,000 tasks, doubled, for 5,000 operators": lambda: _longest(operators=_STATIONS, parallel=2),
    "20,000 tasks, doubled, for a takt time": lambda: _longest(cycle_time=110, parallel=2),
    "20,000 tasks with up to 12 at a station": lambda: _longest(operators=_STATIONS, parallel=limits.PARALLEL),
    "20,000 tasks with a team of 25": lambda: _team(limits.TASKS, 25, chance=1),
    "2,000 tasks with a team of 250": lambda: _team(2_000, 250),
    "The same, doubled": lambda: _team(2_000, 250, parallel=2),
    "The same for a takt time": lambda: _team(2_000, 250, cycle_time=300),
    "1,000 tasks with a team of 140": lambda: _team(1_000, 140),
    "500 tasks with a team of 1,000": lambda: _team(500, limits.OPERATORS),
    "A cell of 1,000 workplaces": lambda: _cell(operators=120),
    "That cell for a takt time": lambda: _cell(cycle_time=120),
    "That cell with a team of 120": lambda: _cell(120),
    "That cell with a team of 500": lambda: _cell(500),
    "That cell with the team, for a takt time": lambda: _cell(500, cycle_time=60),
    "2,000 tasks, and a team of 250 with a speed for each": lambda: _own_times(2_000, 250),
}


def measured(name: str, time_limit: float) -> str:
    """Solve one case in this process, with everything compiled and loaded. It needs Linux."""
    line, options = CASES[name]()
    warm_up(Effort().start(), "cp_sat", *PARTS)
    start = time.perf_counter()
    result = hybrid.solve(line, **options, time_limit=time_limit, workers=CORES)
    seconds = time.perf_counter() - start
    megabytes = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    found = f"gap {result.gap:.1%}" if result.stations else "no balance"
    found += f", cost {result.cost / result.shortest.cost - 1:+.0%}" if result.shortest else ""
    return f"{seconds:.1f} s, {megabytes:.0f} MB, {found}"


def limits_of_size(_: Path) -> None:
    """Each kind of line at the limits of size, with time limits of 1 s and 10 s."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for name in CASES:
            print_row(name, *(pool.submit(measured, name, limit).result() for limit in _TIME_LIMITS))
