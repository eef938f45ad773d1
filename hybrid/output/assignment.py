"""The table of tasks and stations, which `certify` and `--start` read back."""

import csv
import io
import json
from collections.abc import Sequence

from hybrid.data.formulas import guard_formulas
from hybrid.data.line import Line
from hybrid.data.result import Result
from hybrid.output.figures import conditions, stacks

Cell = str | int | float | None


def assignment_rows(line: Line, result: Result) -> list[list[Cell]]:
    """A header, and then a row for each task. The first task's last cell holds the conditions, as JSON."""
    models = line.models if len(line.models) > 1 else ()
    homes = {task.id: task.current_station for task in line.tasks}
    header: list[Cell] = ["task", "name", "station", "leg", f"time ({line.unit})" if line.unit else "time"]
    header += [f"time {model}" for model in models]
    if result.rebalancing:
        header.append("station_before")
    rows: list[list[Cell]] = [[*header, "conditions"]]
    for number, stack in enumerate(stacks(line, result), 1):
        for block in (block for block in stack if block.leg != "walk"):
            row: list[Cell] = [block.id, block.name, number, block.leg, block.time, *block.model_times[: len(models)]]
            if result.rebalancing:
                row.append(homes[block.id])
            rows.append([*row, None])
    rows[1][-1] = json.dumps(conditions(result), ensure_ascii=False).replace(";", r"\u003b")  # then it needs no guard
    return rows


def csv_bytes(rows: Sequence[Sequence[Cell]]) -> bytes:
    """With a byte-order mark, by which Excel knows UTF-8, and an apostrophe before what it would run."""
    text = io.StringIO()
    csv.writer(text).writerows([guard_formulas(c) if isinstance(c, str) else c for c in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")
