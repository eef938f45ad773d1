"""The table of tasks and stations, which `certify` and `--start` read back."""

import csv
import io
import json
from collections.abc import Sequence

from hybrid.data.formulas import guard_formulas
from hybrid.data.labels import labels_in
from hybrid.data.line import Line
from hybrid.data.result import Result, saved_conditions
from hybrid.data.version import NEWEST_FORMAT
from hybrid.output.figures import shown_models, shows_crews, stacks, when_done
from hybrid.output.jobs import label_columns

Cell = str | int | float | None
_LONGEST_CELL = 30_000  # characters; a spreadsheet cuts off what is beyond 32,767


def assignment_rows(line: Line, result: Result) -> list[list[Cell]]:
    """Return a header, and then a row for each task. The last column holds the conditions, as JSON.

    A station that has operators but no tasks gets a row without a task.
    """
    models = shown_models(line)
    homes = {task.id: task.current_station for task in line.tasks}
    header: list[Cell] = ["task", "name", "station", "leg", f"time ({line.unit})" if line.unit else "time"]
    header += [f"time {model}" for model in models]
    if result.rebalancing:
        header.append("station_before")
    crew_header = ["operator_count", "operator_names"][: 1 + bool(result.team)] if shows_crews(result) else []
    # The word before a column's name keeps one such as "station" from being read back as the balance's own.
    labels = {f"label: {column}": labels_in(line, column) for column in label_columns(line)}
    if done := {task.id: words for task in line.tasks if (words := when_done(task))}:
        labels = {"done": done, **labels}
    rows: list[list[Cell]] = [[*header, *crew_header, *labels, "conditions"]]
    for number, (station, stack) in enumerate(zip(result.stations, stacks(line, result), strict=True), 1):
        crew: list[Cell] = [station.operator_count, " + ".join(station.operator_names)]
        crew = crew[: len(crew_header)]
        for block in (block for block in stack if block.leg != "walk"):
            row: list[Cell] = [block.id, block.name, number, block.leg, block.time, *block.model_times[: len(models)]]
            if result.rebalancing:
                row.append(homes[block.id])
            rows.append([*row, *crew, *(own.get(block.id) for own in labels.values()), None])
        if not stack and (station.operator_names or station.operator_count > 1):
            rows.append([None, None, number, *[None] * (len(header) - 3), *crew, *[None] * len(labels), None])
    for number, text in enumerate(_condition_cells(result), 1):
        if number == len(rows):
            rows.append([None] * len(rows[0]))
        rows[number][-1] = text
    return rows


def _condition_cells(result: Result) -> list[str]:
    """Return the conditions as the text of one cell, or of several numbered parts if they are too long for one."""
    text = json.dumps(saved_conditions(result), ensure_ascii=False)
    text = text.replace(";", r"\u003b")  # then it needs no guard against formulas
    if len(text) <= _LONGEST_CELL:
        return [text]
    length = _LONGEST_CELL // 2  # as a string within JSON, a part may be twice as long
    parts = [text[start : start + length] for start in range(0, len(text), length)]
    return [
        json.dumps(
            {"format_version": NEWEST_FORMAT, "part": number, "of": len(parts), "text": part}, ensure_ascii=False
        )
        for number, part in enumerate(parts, 1)
    ]


def csv_bytes(rows: Sequence[Sequence[Cell]]) -> bytes:
    """Return the rows as a file for Excel. It has a byte-order mark, and an apostrophe before each formula."""
    text = io.StringIO()
    csv.writer(text).writerows([guard_formulas(c) if isinstance(c, str) else c for c in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")
