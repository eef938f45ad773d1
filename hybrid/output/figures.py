"""What every export shows of a result, worked out once."""

from dataclasses import dataclass
from typing import Any

from hybrid.data.line import Line
from hybrid.data.numbers import shown
from hybrid.data.result import Result

# Okabe and Ito's sky blue and orange, which colour-blind readers tell apart, and a grey for walking.
COLOURS = {"front": "#56b4e9", "back": "#e69f00", "walk": "#bbbbbb"}


@dataclass(frozen=True)
class Block:
    """A task in its station's stack, or the walk between the legs."""

    id: str
    name: str
    leg: str  # front, back or walk
    time: float
    model_times: list[float]


def stacks(line: Line, result: Result) -> list[list[Block]]:
    weighted = line.weighted_times()
    by_model = line.model_times()
    names = {t.id: t.name for t in line.tasks}

    def blocks(tasks: tuple[str, ...], leg: str) -> list[Block]:
        return [Block(id_, names[id_], leg, float(weighted[id_]), list(map(float, by_model[id_]))) for id_ in tasks]

    walk = Block("walk", "", "walk", float(result.rules.walk), [float(result.rules.walk)] * len(line.models))
    all_stacks = []
    for station in result.stations:
        stack = blocks(station.front, "front")
        if walk.time and station.front and station.back:
            stack.append(walk)
        all_stacks.append(stack + blocks(station.back, "back"))
    return all_stacks


def figures(result: Result) -> list[tuple[str, str]]:
    """The headline figures, by name."""
    if result.cycle_time is None or result.lower_bound is None:
        return []
    by_stations = result.objective == "stations"
    return [
        ("Cycle time", shown(result.cycle_time, result.unit)),
        ("Stations", str(len(result.stations))),
        ("Lower bound", shown(result.lower_bound, "stations" if by_stations else result.unit)),
        ("Gap", f"{shown(100 * (result.gap or 0), digits=2)}%"),
        ("Efficiency", f"{result.efficiency:.2%}"),
        ("Idle time", shown(result.idle_time or 0, result.unit, 5)),
        ("Smoothness index", shown(result.smoothness_index or 0, digits=4)),
    ]


def conditions(result: Result) -> dict[str, Any]:
    """The conditions that a balance is to be judged under, for the files that do not hold the whole result."""
    stored = result.model_dump(mode="json", include={"layout", "takt_time", "demand"}, exclude_defaults=True)
    rules = result.rules.model_dump(mode="json", exclude_defaults=True)
    return {
        "format_version": result.format_version,
        "stations": len(result.stations),
        **stored,
        **({"rules": rules} if rules else {}),
    }
