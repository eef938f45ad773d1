"""A result, a launch order or a sweep as an xlsx workbook, with a native chart."""

import io
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from hybrid.data.answers.result import Result, times_between_tasks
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
from hybrid.data.questions.balance import people_at_work
from hybrid.data.questions.request import list_rules_in_words
from hybrid.output.figures import (
    COLOURS,
    Block,
    bench_moves,
    bench_rows,
    bound_names,
    conditions_line,
    conditions_of_sweep,
    cost_figures,
    crew_label,
    figures,
    load_stacks,
    notes_for_readers,
    periodic_rows,
    person_changes,
    ranges_of,
    shows_crews,
    shows_range,
    station_changes,
    supply_rows,
    sweep_axis,
)
from hybrid.output.line_files import line_workbook
from hybrid.output.order_list import comparison_rows, order_rows
from hybrid.output.standard_work import takt_line_of
from hybrid.output.tables import Cell, add_table, assignment_rows, label_chart, new_book
from hybrid.output.xlsx_standard_work import add_standard_work

_TIERS = 40  # series in the stacked chart; the rest of a longer stack is drawn as one block
_LABELLED_STATIONS = 40
_LETTERS_A_LINE = 110  # of the summary's text
_POINTS_A_LINE = 16


def result_workbook(line: Line, result: Result) -> bytes:
    buffer = io.BytesIO()
    with new_book(buffer) as book:
        summary, free_row = _summary(book, line, result)
        rows = assignment_rows(line, result)
        assignment = add_table(book, "Assignment", rows, text_columns=(0, 1))
        assignment.set_column(len(rows[0]) - 1, len(rows[0]) - 1, None, None, {"hidden": True})
        assignment.data_validation(1, 3, len(rows) - 1, 3, {"validate": "list", "source": ["front", "back"]})
        add_table(book, "Loads", _load_rows(result))
        lists = {
            "Tools and parts": supply_rows(line, result),
            "Periodic work": periodic_rows(line, result),
            "Changes": station_changes(result),
        }
        for name, texts in (lists | {"Changes by person": person_changes(result)}).items():
            if texts:
                add_table(book, name, [[*row] for row in texts])
        if result.launch and result.launch.orders:
            add_table(book, "Launch order", order_rows(line, result.launch))
        elif result.launch and result.launch.pace_error is not None:
            add_table(book, "Launch order", [["launch"], *([model] for model in result.launch.order)])
        elif result.launch:
            beats = zip(result.launch.order, result.launch.beats, strict=True)
            turns: list[list[Cell]] = [[model, beat.length, beat.station] for model, beat in beats]
            add_table(book, "Launch order", [["launch", "beat", "slowest station"], *turns])
        add_standard_work(book, line, result)
        summary.insert_chart(free_row, 0, _yamazumi(book, load_stacks(line, result), result, shows_range(line)))
    return buffer.getvalue()


def launch_workbook(line: Line, launch: Launch) -> bytes:
    with new_book(buffer := io.BytesIO()) as book:
        add_table(book, "Orders", order_rows(line, launch))
        words = [launch.summary(), list_rules_in_words(launch), *notes_for_readers(launch.notes)]
        add_table(book, "Summary", [*comparison_rows(launch), [], *([own] for own in words if own)])
    return buffer.getvalue()


def _summary(book: Any, line: Line, result: Result) -> tuple[Any, int]:
    """Return the sheet, and the row from which it is free for the chart."""
    bound, gap = bound_names(result)
    numbers = {
        "Cycle time": result.cycle_time,
        "Stations": len(result.stations),
        "Operators": people_at_work(result),
        bound: result.lower_bound,
        gap: result.gap,
        "Efficiency": result.efficiency,
        "Idle time": result.idle_time,
        "Smoothness index": result.smoothness_index,
    }
    rows: list[list[Cell]] = [["Line", line.name], ["Status", result.status]]
    rows.append(["Unit of time", line.unit or "as in the input"])
    rows += [[name, numbers[name]] for name, _ in figures(result)]
    rows += [[name, float(count)] for name, count in cost_figures(line, result, result)]
    sheet = add_table(book, "Summary", rows)
    for row, (name, value) in enumerate(rows):
        if name in (gap, "Efficiency"):
            sheet.write_number(row, 1, value, book.add_format({"num_format": "0.00%", "align": "left"}))
    conditions = f"Conditions: {conditions_line(result.conditions, result.unit)}."
    text = "\n".join([result.summary(), conditions, *notes_for_readers(result.notes)])
    row = len(rows) + 1
    sheet.merge_range(row, 0, row, 11, "", wrapped := book.add_format({"text_wrap": True, "valign": "top"}))
    sheet.write_string(row, 0, text, wrapped)
    sheet.set_row(row, _POINTS_A_LINE * min(sum(1 + len(own) // _LETTERS_A_LINE for own in text.splitlines()), 25))
    return sheet, row + 2


def _load_rows(result: Result) -> list[list[Cell]]:
    units = ["lightest unit", "heaviest unit"] if result.variants else [f"load {model}" for model in result.demand]
    rows: list[list[Cell]] = [["station", "load", "idle", *units]]
    for number, station in enumerate(result.stations, 1):
        idle = (result.cycle_time or 0) - (station.load or 0)
        loads = list(station.model_loads.values())
        rows.append([number, station.load, idle, *([min(loads), max(loads)] if result.variants else loads)])
    for name in times_between_tasks(result.stations):
        for row, time in zip(rows, [name, *(getattr(station, name) for station in result.stations)], strict=True):
            row.append(time)
    if shows_crews(result):
        crews: list[Cell] = [
            " + ".join(station.operator_names) or station.operator_count for station in result.stations
        ]
        for row, crew in zip(rows, ["operators", *crews], strict=True):
            row.append(crew)
    return rows


def _yamazumi(book: Any, all_stacks: list[list[Block]], result: Result, has_range: bool) -> Any:
    """Add the Yamazumi chart. Series k holds each station's k-th block. The sheet has their times, then their ids."""
    all_stacks = [
        stack
        if len(stack) <= _TIERS
        else [*stack[: _TIERS - 1], Block("others", "", "walk", sum(b.time for b in stack[_TIERS - 1 :]), [])]
        for stack in all_stacks
    ]
    tiers = max(map(len, all_stacks))
    count = len(all_stacks)
    cycle = result.cycle_time or 0.0
    rows: list[list[Cell]] = [
        ["station", "cycle time", *(f"{what} {k + 1}" for what in ("time", "block") for k in range(tiers))]
    ]
    for number, stack in enumerate(all_stacks, 1):
        gap: list[Cell] = [None] * (tiers - len(stack))
        crew = crew_label(result.stations[number - 1])
        rows.append(
            [
                f"{number}: {crew}" if crew else number,
                cycle,
                *(block.time for block in stack),
                *gap,
                *(block.id for block in stack),
            ]
        )
    add_table(book, "Chart data", rows)
    chart = book.add_chart({"type": "column", "subtype": "stacked"})
    stations = ["Chart data", 1, 0, count, 0]
    for k in range(tiers):
        blocks = [stack[k] if k < len(stack) else None for stack in all_stacks]
        labels = [  # XlsxWriter takes a label that looks like a formula for one, so odd ids come from their cell
            {"value": block.id if block.id.isalnum() else f"='Chart data'!{xl_rowcol_to_cell(r, 2 + tiers + k)}"}
            if block and block.time > 0.055 * cycle and 0 < len(block.id) <= 12 else {"delete": True}
            for r, block in enumerate(blocks, 1)
        ]  # fmt: skip
        chart.add_series(
            {
                "categories": stations,
                "values": ["Chart data", 1, 2 + k, count, 2 + k],
                "gap": 25,
                "points": [
                    {"fill": {"color": COLOURS[b.leg if b else "front"]}, "border": {"color": "white"}} for b in blocks
                ],
                **(
                    {"data_labels": {"value": True, "custom": labels, "font": {"size": 8}}}
                    if count <= _LABELLED_STATIONS
                    else {}
                ),
            }
        )
    cycle_line = book.add_chart({"type": "line"})
    cycle_line.add_series(
        {
            "categories": stations,
            "values": ["Chart data", 1, 1, count, 1],
            "line": {"color": "black", "width": 1.25, "dash_type": "dash"},
        }
    )
    _add_takt_and_range(book, cycle_line, result, has_range)
    chart.combine(cycle_line)
    title = "Load by station" + (" (blue: front leg, orange: back leg)" if result.layout == "u" else "")
    title += "; purple: setups" * (result.stations[0].setups is not None)
    title += "; red: takt time" * bool(takt_line_of(result)) + "; dashes: lightest and heaviest unit" * has_range
    label_chart(chart, title, "Station", f"Time ({result.unit})" if result.unit else "Time")
    chart.set_legend({"none": True})
    chart.set_size({"width": min(max(860, 48 * count), 2400), "height": 440})
    return chart


def _add_takt_and_range(book: Any, lines: Any, result: Result, has_range: bool) -> None:
    count = len(result.stations)
    dash = {
        "line": {"none": True},
        "marker": {"type": "long_dash", "size": 14, "fill": {"color": "black"}, "border": {"none": True}},
    }
    series: list[tuple[str, Sequence[float], dict[str, Any]]] = []
    if takt_time := takt_line_of(result):
        series.append(("takt time", [takt_time] * count, {"line": {"color": "#b3261e", "width": 1.5}}))
    if has_range:
        lightest, heaviest = zip(*ranges_of(result), strict=True)
        series += [("lightest unit", lightest, dash), ("heaviest unit", heaviest, dash)]
    if series:
        columns = ([name, *values] for name, values, _ in series)
        add_table(book, "Chart lines", list(zip(*columns, strict=True))).hide()
    for k, (_, _, style) in enumerate(series):
        lines.add_series(
            {"categories": ["Chart data", 1, 0, count, 0], "values": ["Chart lines", 1, k, count, k], **style}
        )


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
