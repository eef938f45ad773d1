"""A launch order, a sweep or an arrangement as an xlsx workbook."""

import io
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from hybrid.data.answers.running import Launch
from hybrid.data.answers.studies import (
    Arrangement,
    Sweep,
    common_notes,
    demand_in_words,
    period_in_words,
    remark_on,
    trade_rows,
)
from hybrid.data.lines.line import Line
from hybrid.data.questions.request import list_rules_in_words
from hybrid.output.figures import (
    bench_moves,
    bench_rows,
    conditions_of_sweep,
    crew_label,
    cycle_title,
    notes_for_readers,
    sweep_axis,
)
from hybrid.output.line_files import line_workbook
from hybrid.output.order_list import comparison_rows, order_rows
from hybrid.output.tables import Cell, add_table, label_chart, new_book

# By the title of a column, the field that it shows.
_OF_A_CASE = {"cycle time": "cycle_time", "bound": "lower_bound", "status": "status", "efficiency": "efficiency"}
_OF_A_CASE["per hour"] = "output_per_hour"
_OF_A_BUFFER = {"pace": "pace", "per hour": "output_per_hour", "pace with one more": "pace_with_one_more"}
_OF_A_BUFFER["per hour with one more"] = "output_with_one_more"


def launch_workbook(line: Line, launch: Launch) -> bytes:
    with new_book(buffer := io.BytesIO()) as book:
        add_table(book, "Orders", order_rows(line, launch))
        words = [launch.summary(), list_rules_in_words(launch), *notes_for_readers(launch.notes)]
        add_table(book, "Summary", [*comparison_rows(launch), [], *([own] for own in words if own)])
    return buffer.getvalue()


def _loop_rows(sweep: Sweep) -> list[list[Cell]]:
    return [
        [name, len(point.stations), crew_label(own) or k, " ".join(own.front + own.back), own.walking, own.load]
        for name, points in sweep.series().items()
        for point in points
        for k, own in enumerate(point.stations, 1)
        if own.walking is not None
    ]


def sweep_workbook(sweep: Sweep) -> bytes:
    axis, series = sweep_axis(sweep), sweep.series()
    names, points = [name for name in series for _ in series[name]], [p for own in series.values() for p in own]
    counts = [point.operator_count or point.station_count for point in points]
    columns: dict[str, Sequence[Cell]] = {"line": names, axis: counts}
    columns |= {title: [getattr(point, name) for point in points] for title, name in _OF_A_CASE.items()}
    columns["note"] = list(map(remark_on, points))
    if axis == "operators":
        columns["stations"] = [point.station_count or None for point in points]
    if any(point.demand_range for point in points):
        columns[f"serves, {period_in_words(points[0])}"] = list(map(demand_in_words, points))
    if any(point.avoid for point in points):
        columns["cost"] = [point.cost for point in points]
    buffers = [
        [name, count, "in step" if own.buffer is None else own.buffer, *attrgetter(*_OF_A_BUFFER.values())(own)]
        for name, count, point in zip(names, counts, points, strict=True)
        for own in point.buffers
    ]
    with new_book(buffer := io.BytesIO()) as book:
        sheet = add_table(book, "Sweep", [list(columns), *zip(*columns.values(), strict=True)])
        if loops := _loop_rows(sweep):
            add_table(book, "Loops", [["line", axis, "operator", "tasks", "walking", "load"], *loops])
        if buffers:
            add_table(book, "Buffers", [["line", axis, "buffer", *_OF_A_BUFFER], *buffers])
        _add_notes(book, sweep)
        chart = book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
        for name in series:
            first, last = 1 + names.index(name), names.index(name) + len(series[name])
            stations, cycles = (["Sweep", first, column, last, column] for column in (1, 2))
            chart.add_series({"name": ["Sweep", first, 0], "categories": stations, "values": cycles})
        label_chart(chart, f"Cycle time by number of {axis}", axis.title(), cycle_title(sweep))
        sheet.insert_chart(1, len(columns) + 1, chart, {"x_scale": 1.4, "y_scale": 1.4})
    return buffer.getvalue()


def arrangement_workbook(cell: Line, found: Arrangement) -> bytes:
    """Return the cell as a workbook that reads back, with sheets on its benches and its loops."""
    loops: list[list[Cell]] = [
        ["operators", "operator", "tasks", "walking", "load"],
        *(row[1:] for row in _loop_rows(found)),
    ]
    notes = [
        [note] for note in ["note", found.summary(), *bench_moves(cell, found.moves), *notes_for_readers(found.notes)]
    ]
    return line_workbook(cell, [bench_rows(cell, found), found.table(), loops, notes])


def trade_workbook(sweep: Sweep) -> bytes:
    rows = trade_rows(sweep)
    with new_book(buffer := io.BytesIO()) as book:
        sheet = add_table(book, "Sweep", rows)
        _add_notes(book, sweep)
        chart = book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
        cycles, prices = (["Sweep", 1, column, len(rows) - 1, column] for column in (2, 3))
        chart.add_series({"categories": prices, "values": cycles})
        label_chart(chart, f"Cycle time against {rows[0][3]}", str(rows[0][3]).title(), cycle_title(sweep))
        chart.set_legend({"none": True})
        sheet.insert_chart(1, len(rows[0]) + 1, chart, {"x_scale": 1.4, "y_scale": 1.4})
    return buffer.getvalue()


def _add_notes(book: Any, sweep: Sweep) -> None:
    notes = [f"Conditions: {conditions}."] if (conditions := conditions_of_sweep(sweep)) else []
    if notes := notes_for_readers(common_notes(sweep)) + notes:
        add_table(book, "Notes", [["note"], *([note] for note in notes)])
