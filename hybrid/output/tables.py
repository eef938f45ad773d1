"""The table of tasks and stations, which reads back, and how any table is written so that text stays text."""

import csv
import io
import json
from collections.abc import Sequence
from itertools import compress, pairwise
from typing import Any, NamedTuple

import xlsxwriter

from hybrid.data.answers.result import Result, saved_conditions
from hybrid.data.lines.labels import labels_in
from hybrid.data.lines.line import Line, has_setups, time_table
from hybrid.data.names import guard_formulas
from hybrid.data.version import NEWEST_FORMAT
from hybrid.output.figures import label_columns, shown_models, shows_crews, stacks, when_done

Cell = str | int | float | None
SHARE, MEAN, SETUP_TIME = "share of units", "mean time", "setup time"


class Formula(NamedTuple):
    text: str
    value: str | float  # for programs that do not calculate


LONGEST_CELL = 30_000  # characters; a spreadsheet cuts off what is beyond 32,767


def assignment_rows(line: Line, result: Result) -> list[list[Cell]]:
    """Return a header, and then a row for each task. The last column holds the conditions, as JSON.

    A station that has operators but no tasks gets a row without a task.
    """
    models = shown_models(line)
    homes = {task.id: task.current_station for task in line.tasks}
    header: list[Cell] = ["task", "name", "station", "leg", f"time ({line.unit})" if line.unit else "time"]
    header += [f"time {model}" for model in models]
    shares = _shares_of_units(line)
    header += [SHARE, MEAN] * bool(shares) + ["station_before"] * bool(result.rebalancing)
    crew_header = ["operator_count", "operator_names"][: 1 + bool(result.team)] if shows_crews(result) else []
    # The word before a column's name keeps one such as "station" from being read back as the balance's own.
    labels = {f"label: {column}": labels_in(line.tasks, column) for column in label_columns(line)}
    if done := {task.id: words for task in line.tasks if (words := when_done(task))}:
        labels = {"done": done, **labels}
    rows: list[list[Cell]] = [
        [*header, *crew_header, *labels, *[SETUP_TIME, "setups"] * has_setups(line), "conditions"]
    ]
    for number, (station, stack) in enumerate(zip(result.stations, stacks(line, result), strict=True), 1):
        crew: list[Cell] = [station.operator_count, " + ".join(station.operator_names)]
        crew = crew[: len(crew_header)]
        for before, block in pairwise(stack[-1:] + stack):
            if block.leg in ("walk", "setup"):
                continue
            setup: list[Cell] = [before.time, before.name] if before.leg == "setup" else [None, None]
            share = shares.get(block.id, 1.0)
            own_times = [
                float(f"{time / (share or 1):.12g}") if share != 1 else time
                for time in (block.time, *block.model_times[: len(models)])
            ]
            row: list[Cell] = [block.id, block.name, number, block.leg, *own_times, *[share, block.time] * bool(shares)]
            if result.rebalancing:
                row.append(homes[block.id])
            rows.append([*row, *crew, *(own.get(block.id) for own in labels.values()), *setup * has_setups(line), None])
        if not stack and (station.operator_names or station.operator_count > 1):
            row = [None, None, number, *[None] * (len(header) - 3), *crew]
            rows.append(row + [None] * (len(rows[0]) - len(row)))
    for number, text in enumerate(_condition_cells(result), 1):
        if number == len(rows):
            rows.append([None] * len(rows[0]))
        rows[number][-1] = text
    return rows


def _shares_of_units(line: Line) -> dict[str, float]:
    """Return on which part of the units each optional or periodic task is done."""
    table = time_table(line)
    return {
        task.id: float(sum(compress(table.shares.values(), table.getting(task.id))) if task.when else 1)
        / (task.every or 1)
        for task in line.tasks
        if task.when or task.every
    }


def _condition_cells(result: Result) -> list[str]:
    """Return the conditions as the text of one cell, or of several numbered parts if they are too long for one."""
    text = json.dumps(saved_conditions(result), ensure_ascii=False)
    text = text.replace(";", r"\u003b")  # then it needs no guard against formulas
    if len(text) <= LONGEST_CELL:
        return [text]
    length = LONGEST_CELL // 2  # as a string within JSON, a part may be twice as long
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


def new_book(buffer: io.BytesIO) -> Any:
    return xlsxwriter.Workbook(buffer, {"in_memory": True})


def add_table(book: Any, name: str, rows: Sequence[Sequence[Cell | Formula]], text_columns: Sequence[int] = ()) -> Any:
    """Add a sheet with a bold header, which each printed page repeats."""
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True, "bottom": 1})
    as_text = book.add_format({"num_format": "@"})
    rounded = book.add_format({"num_format": "0.0##", "align": "left"})
    whole = book.add_format({"align": "left"})
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            style = bold if r == 0 else as_text if c in text_columns else None
            if isinstance(cell, Formula):
                sheet.write_formula(r, c, cell.text, rounded, cell.value)
            elif isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
                sheet.write_rich_string(r, c, cell[:1], cell[1:2], cell[2:])  # XlsxWriter would take it for markup
            elif cell == "":
                sheet.write_blank(r, c, None, style)
            elif isinstance(cell, str):
                sheet.write_string(r, c, cell, style)
            elif cell is not None:
                sheet.write_number(r, c, cell, rounded if isinstance(cell, float) else whole)
    for c in range(len(rows[0])):
        longest = max(len(row[c]) if isinstance(row[c], str) else 8 for row in rows[:200] if c < len(row))  # type: ignore[arg-type]
        sheet.set_column(c, c, min(longest, 45) + 2, as_text if c in text_columns else None)
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    sheet.fit_to_pages(1, 0)
    return sheet


def label_chart(chart: Any, title: str, across: str, up: str) -> None:
    chart.set_title({"name": title, "name_font": {"size": 12}})
    chart.set_x_axis({"name": across})
    chart.set_y_axis(
        {
            "name": up,
            "min": 0,
            "num_format": "General",
            "major_gridlines": {"visible": True, "line": {"color": "#e5e5e5"}},
        }
    )
