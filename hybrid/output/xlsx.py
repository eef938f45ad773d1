"""A launch order, a sweep or an arrangement as an xlsx workbook."""

import io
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
    notes_for_readers,
    sweep_axis,
)
from hybrid.output.line_files import line_workbook
from hybrid.output.order_list import comparison_rows, order_rows
from hybrid.output.tables import Cell, add_table, label_chart, new_book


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
    buffer = io.BytesIO()
    axis = sweep_axis(sweep)
    points = [(name, point) for name, own in sweep.series().items() for point in own]
    rows: list[list[Cell]] = [["line", axis, "cycle time", "bound", "status", "efficiency", "per hour", "note"]]
    rows += [
        [
            name,
            p.operator_count or p.station_count,
            p.cycle_time,
            p.lower_bound,
            p.status,
            p.efficiency,
            p.output_per_hour,
            remark_on(p),
        ]
        for name, p in points
    ]
    if axis == "operators":
        rows[0].append("stations")
        for row, (_, point) in zip(rows[1:], points, strict=True):
            row.append(point.station_count or None)
    if any(point.demand_range for point in sweep.results):
        rows[0].append(f"serves, {period_in_words(sweep.results[0])}")
        for row, (_, point) in zip(rows[1:], points, strict=True):
            row.append(demand_in_words(point))
    if any(point.avoid for point in sweep.results):
        for row, cost in zip(rows, ["cost", *(point.cost for _, point in points)], strict=True):
            row.append(cost)
    with new_book(buffer) as book:
        sheet = add_table(book, "Sweep", rows)
        if loops := _loop_rows(sweep):
            add_table(book, "Loops", [["line", axis, "operator", "tasks", "walking", "load"], *loops])
        buffers: list[list[Cell]] = [
            [name, p.operator_count or p.station_count, "in step" if own.buffer is None else own.buffer, *figures]
            for name, p in points
            for own in p.buffers
            for figures in [(own.pace, own.output_per_hour, own.pace_with_one_more, own.output_with_one_more)]
        ]
        if buffers:
            header: list[Cell] = [
                "line",
                axis,
                "buffer",
                "pace",
                "per hour",
                "pace with one more",
                "per hour with one more",
            ]
            add_table(book, "Buffers", [header, *buffers])
        _add_notes(book, sweep)
        chart = book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
        for series in sweep.series():
            own = [row for row, (name, _) in enumerate(points, 1) if name == series]
            stations, cycles = (["Sweep", own[0], column, own[-1], column] for column in (1, 2))
            chart.add_series({"name": ["Sweep", own[0], 0], "categories": stations, "values": cycles})
        label_chart(chart, f"Cycle time by number of {axis}", axis.title(), _cycle_title(sweep))
        sheet.insert_chart(1, len(rows[0]) + 1, chart, {"x_scale": 1.4, "y_scale": 1.4})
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
        label_chart(chart, f"Cycle time against {rows[0][3]}", str(rows[0][3]).title(), _cycle_title(sweep))
        chart.set_legend({"none": True})
        sheet.insert_chart(1, len(rows[0]) + 1, chart, {"x_scale": 1.4, "y_scale": 1.4})
    return buffer.getvalue()


def _add_notes(book: Any, sweep: Sweep) -> None:
    notes = [f"Conditions: {conditions}."] if (conditions := conditions_of_sweep(sweep)) else []
    if notes := notes_for_readers(common_notes(sweep)) + notes:
        add_table(book, "Notes", [["note"], *([note] for note in notes)])


def _cycle_title(sweep: Sweep) -> str:
    return f"Cycle time ({sweep.unit})" if sweep.unit else "Cycle time"
