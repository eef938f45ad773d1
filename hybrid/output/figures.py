"""What every export shows of a result, worked out once."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from hybrid.checker.crews import at_crews_speed
from hybrid.checker.walking import walking
from hybrid.data.balance import people_at_work
from hybrid.data.comparisons import Sweep
from hybrid.data.line import Line
from hybrid.data.numbers import shown, shown_with_error
from hybrid.data.result import Result
from hybrid.data.simulation import Simulation
from hybrid.data.station import Station

# Okabe and Ito's sky blue and orange, which colour-blind readers tell apart, and a grey for walking.
COLOURS = {"front": "#56b4e9", "back": "#e69f00", "walk": "#bbbbbb"}
_LONGEST_CELL = 30_000  # characters; a spreadsheet cuts off what is beyond 32,767
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")
_OPTION_IN_BRACKETS = re.compile(r" \(--[^)]*\)")
_OPTION = re.compile(r"\b(?:[Gg]ive|try|needs) (?:--[a-z]|[a-z_]+=|“)")  # as a flag, a keyword or a field of the app


@dataclass(frozen=True)
class Block:
    """A task in its station's stack, or its walking."""

    id: str
    name: str
    leg: str  # front, back or walk
    time: float
    model_times: list[float]


def stacks(line: Line, result: Result) -> list[list[Block]]:
    """Each station's work, at the speed of its slowest operator."""
    line = at_crews_speed(line, result)
    weighted = line.weighted_times()
    by_model = line.model_times()
    names = {t.id: t.name for t in line.tasks}

    def blocks(tasks: tuple[str, ...], leg: str) -> list[Block]:
        return [Block(id_, names[id_], leg, float(weighted[id_]), list(map(float, by_model[id_]))) for id_ in tasks]

    all_stacks = []
    for station, walk in zip(result.stations, map(float, walking(line, result)), strict=True):
        stack = blocks(station.front, "front")
        if walk:
            stack.append(Block("walk", "", "walk", walk, [walk] * len(line.models)))
        all_stacks.append(stack + blocks(station.back, "back"))
    return all_stacks


def load_stacks(line: Line, result: Result) -> list[list[Block]]:
    """Each station's work divided by its operators, so that a stack is as high as its load."""
    return [
        [replace(block, time=block.time / station.operator_count) for block in stack]
        for station, stack in zip(result.stations, stacks(line, result), strict=True)
    ]


def shows_crews(result: Result) -> bool:
    return bool(result.team) or result.rules.parallel > 1


def crew_label(station: Station) -> str:
    """What a chart says under a station: its operators' names, or their number if there are several."""
    return " + ".join(station.operator_names) or (
        f"{station.operator_count} operators" if station.operator_count > 1 else ""
    )


def sweep_axis(sweep: Sweep) -> str:
    """What the sweep counts."""
    return "operators" if any(point.operator_count for point in sweep.results) else "stations"


def figures(result: Result) -> list[tuple[str, str]]:
    """The headline figures, by name."""
    if result.cycle_time is None or result.lower_bound is None:
        return []
    return [
        ("Cycle time", shown(result.cycle_time, result.unit)),
        ("Stations", str(len(result.stations))),
        *([("Operators", str(people_at_work(result)))] if shows_crews(result) else []),
        (
            "Lower bound",
            shown(result.lower_bound, result.unit if result.objective == "cycle_time" else result.objective),
        ),
        ("Gap", f"{shown(100 * (result.gap or 0), digits=2)}%"),
        ("Efficiency", f"{result.efficiency:.2%}"),
        ("Idle time", shown(result.idle_time or 0, result.unit, 5)),
        ("Smoothness index", shown(result.smoothness_index or 0, digits=4)),
    ]


def notes_for_readers(notes: Iterable[str]) -> list[str]:
    """The notes without their advice on options. Whoever holds a printed plan has no command to give them to."""
    sentences = (_SENTENCE_END.split(_OPTION_IN_BRACKETS.sub("", note)) for note in notes)
    kept = (" ".join(sentence for sentence in own if not _OPTION.search(sentence)) for own in sentences)
    return list(filter(None, kept))


def simulation_figures(simulation: Simulation) -> list[tuple[str, str]]:
    found = [("Pace", shown_with_error(simulation.pace, simulation.pace_error, simulation.unit))]
    if simulation.output_per_hour is not None:
        found.append(("Units an hour", shown_with_error(simulation.output_per_hour, simulation.output_error or 0)))
    return [
        *found,
        ("Cycle time", shown(simulation.cycle_time, simulation.unit, 5)),
        ("Buffer", "none: in step" if simulation.rules.buffer is None else str(simulation.rules.buffer)),
        ("Bottleneck", simulation.limiting_machine or f"station {simulation.bottleneck}"),
    ]


def conditions(result: Result) -> dict[str, Any]:
    """The conditions that a balance is to be judged under, for the files that do not hold the whole result."""
    stored = result.model_dump(
        mode="json",
        include={"layout", "takt_time", "available_time", "demand", "team", "absent"},
        exclude_defaults=True,
    )
    rules = result.rules.model_dump(mode="json", exclude_defaults=True)
    return {
        "format_version": result.format_version,
        "stations": len(result.stations),
        **stored,
        **({"rules": rules} if rules else {}),
    }


def conditions_cell(result: Result) -> str:
    """The conditions as JSON for one cell. A team that is too large for it has to be given again on reading."""
    whole = conditions(result)
    text = json.dumps(whole, ensure_ascii=False)
    if len(text) > _LONGEST_CELL and whole.pop("team", None):
        text = json.dumps(whole, ensure_ascii=False)
    return text.replace(";", r"\u003b")  # then it needs no guard against formulas
