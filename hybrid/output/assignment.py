"""The table of tasks and stations, which `certify` and `--start` read back."""

import csv
import io
from collections.abc import Sequence

from hybrid.data.formulas import guard_formulas
from hybrid.data.line import Line
from hybrid.data.result import Result
from hybrid.output.figures import conditions_cell, shows_crews, stacks

Cell = str | int | float | None


def assignment_rows(line: Line, result: Result) -> list[list[Cell]]:
    """A header, and then a row for each task. The first task's last cell holds the conditions, as JSON.

    A station that has operators but no tasks gets a row without a task.
    """
    models = line.models if len(line.models) > 1 else ()
    homes = {task.id: task.current_station for task in line.tasks}
    header: list[Cell] = ["task", "name", "station", "leg", f"time ({line.unit})" if line.unit else "time"]
    header += [f"time {model}" for model in models]
    if result.rebalancing:
        header.append("station_before")
    crew_header = ["operator_count", "operator_names"][: 1 + bool(result.team)] if shows_crews(result) else []
    rows: list[list[Cell]] = [[*header, *crew_header, "conditions"]]
    for number, (station, stack) in enumerate(zip(result.stations, stacks(line, result), strict=True), 1):
        crew: list[Cell] = [station.operator_count, " + ".join(station.operator_names)]
        crew = crew[: len(crew_header)]
        for block in (block for block in stack if block.leg != "walk"):
            row: list[Cell] = [block.id, block.name, number, block.leg, block.time, *block.model_times[: len(models)]]
            if result.rebalancing:
                row.append(homes[block.id])
            rows.append([*row, *crew, None])
        if not stack and (station.operator_names or station.operator_count > 1):
            rows.append([None, None, number, *[None] * (len(header) - 3), *crew, None])
    rows[1][-1] = conditions_cell(result)
    return rows


def csv_bytes(rows: Sequence[Sequence[Cell]]) -> bytes:
    """With a byte-order mark, by which Excel knows UTF-8, and an apostrophe before what it would run."""
    text = io.StringIO()
    csv.writer(text).writerows([guard_formulas(c) if isinstance(c, str) else c for c in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")
