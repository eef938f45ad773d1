"""The standard work documents as sheets, with native charts. Each chart's points are on a hidden sheet."""

import math
import re
from collections.abc import Sequence
from typing import Any

from hybrid.checker.loads import loops
from hybrid.data.answers.result import Result
from hybrid.data.answers.studies import period_in_words
from hybrid.data.lines.line import Line, is_cell
from hybrid.data.lines.workplaces import has_workplaces, machines, route
from hybrid.data.numbers import shown
from hybrid.output.figures import crew_label
from hybrid.output.plots import Axis
from hybrid.output.standard_work import Span, StandardWork, Stroke, period_of, takt_of
from hybrid.output.tables import Cell, add_table

Point = tuple[float, float]

_POINTS = "Drawing data"
_LOOP_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_STROKES: dict[Stroke, dict[str, Any]] = {
    "manual": {"color": "black", "width": 2.5},
    "machine": {"color": "black", "width": 1.25, "dash_type": "dash"},
    "walk": {"color": "#0072b2", "width": 1},
    "wait": {"color": "black", "width": 0.75},
}
_ROW_PIXELS = 20
_CHART_PIXELS = 860
_MARGIN_PIXELS = 110  # of a chart, for its title and axes
_WAVES = 90  # along the whole time axis
_LONGEST_HEADER = 100  # characters of a model's name at the top of a printed page
_LAP_OFFSET = 0.14  # rows between the laps of one machine time
_MOST_LOOPS = 120  # that are drawn in one chart, which can hold only 255 series


def add_standard_work(book: Any, line: Line, result: Result) -> None:
    drawing = _Drawing(book)
    for number, work in enumerate(StandardWork.for_each_model(line, result), 1):
        model = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "", work.model)[:14].strip()
        suffix = f" {number} {model}".rstrip() if len(line.models) > 1 else ""
        first = len(book.worksheets())
        if is_cell(line):
            _add_work_chart(book, f"Work chart{suffix}", work, drawing)
        if has_workplaces(line):
            _add_combination_tables(book, f"Combination{suffix}", work, drawing)
        if work.capacities():
            _add_capacity_sheet(book, f"Capacity{suffix}", work)
        for sheet in book.worksheets()[first:] if suffix else ():  # a print does not show the sheet's tab
            sheet.set_header(f"&LModel {work.model[:_LONGEST_HEADER].replace('&', '&&')}")
    if len(drawing.rows) > 1:
        add_table(book, _POINTS, drawing.rows).hide()


class _Drawing:
    """Scatter charts. An empty row lifts the pen."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self.rows: list[list[Cell]] = [["what", "across", "up"]]

    def new_chart(self, title: str, width: float, height: float) -> Any:
        chart = self._book.add_chart({"type": "scatter", "subtype": "straight"})
        chart.set_title({"name": title, "name_font": {"size": 11}})
        chart.set_legend({"none": True})
        chart.set_size({"width": round(width), "height": round(height)})
        return chart

    def draw(self, chart: Any, what: str, paths: Sequence[Sequence[Point]], **style: Any) -> None:
        first = len(self.rows)
        for path in paths:
            self.rows += [[what, float(x), float(y)] for x, y in path]
            self.rows.append([what])
        if paths:
            columns = [[_POINTS, first, column, len(self.rows) - 2, column] for column in (1, 2)]
            chart.add_series({"categories": columns[0], "values": columns[1], **style})

    def mark(
        self, chart: Any, what: str, points: list[Point], marker: dict[str, Any], labels: Sequence[str] = ()
    ) -> None:
        style: dict[str, Any] = {"line": {"none": True}, "marker": marker}
        if labels:  # XlsxWriter takes a label with an exclamation mark for a formula
            custom = [{"value": label.replace("!", "")} for label in labels]
            style["data_labels"] = {"value": True, "custom": custom, "position": "above", "font": {"size": 8}}
        self.draw(chart, what, [points] if points else [], **style)


def _add_work_chart(book: Any, name: str, work: StandardWork, drawing: _Drawing) -> None:
    all_loops = loops(work.line, work.result)
    stops = {one.position: (k, step) for k, loop in enumerate(all_loops, 1) for step, one in enumerate(loop, 1)}
    workplaces = route(work.line)
    points = {one.position: (float(one.position[0]), float(one.position[1])) for one in workplaces}
    handovers = [(float(x), float(y)) for x, y in work.handovers()]
    rows: list[list[Cell]] = [["workplace", "operator", "step", "x (m)", "y (m)", "work in process"]]
    rows += [[one.name, *stops[one.position], *points[one.position], work.units_in(one)] for one in workplaces]
    rows.append(["handovers", None, None, None, None, len(handovers)])
    rows.append(["in all", None, None, None, None, len(handovers) + sum(map(work.units_in, workplaces))])
    sheet = add_table(book, name, rows)

    xs, ys = zip(*points.values(), strict=True)
    step = Axis.over([0, max(max(xs) - min(xs), max(ys) - min(ys))], 0, 1).ticks[1]
    spans = [(step * math.floor(min(own) / step - 0.3), step * math.ceil(max(own) / step + 0.3)) for own in (xs, ys)]
    pixels = _CHART_PIXELS / max(high - low for low, high in spans)  # for a metre, on both axes
    width, height = (pixels * (high - low) for low, high in spans)
    title = "Standard work chart (dashed: way back; black: unit in a machine; diamond: handover)"
    chart = drawing.new_chart(title, width + _MARGIN_PIXELS, height + _MARGIN_PIXELS)
    inner = {"width": width / (width + _MARGIN_PIXELS), "height": height / (height + _MARGIN_PIXELS)}
    chart.set_plotarea({"layout": {"x": 0.6 * (1 - inner["width"]), "y": 0.5 * (1 - inner["height"]), **inner}})
    for set_axis, (low, high), axis in zip((chart.set_x_axis, chart.set_y_axis), spans, "xy", strict=True):
        grid = {"visible": True, "line": {"color": "#eeeeee"}}
        ends = {"min": low, "max": high, "major_unit": step, "crossing": low}
        set_axis({"name": f"{axis} (m)", "major_gridlines": grid, "num_format": "General", **ends})
    for k, loop in enumerate(all_loops[:_MOST_LOOPS]):
        if len(path := [points[one.position] for one in loop]) > 1:
            pen = {"color": _LOOP_COLOURS[k % len(_LOOP_COLOURS)], "width": 2}
            drawing.draw(chart, f"loop {k + 1}", [path], line=pen)
            drawing.draw(chart, f"way back {k + 1}", [[path[-1], path[0]]], line={**pen, "dash_type": "dash"})
    for fill, has_units in (("black", True), ("#bbbbbb", False)):
        own = [one for one in workplaces if bool(work.units_in(one)) == has_units]
        marker = {"type": "square", "size": 11, "fill": {"color": fill}, "border": {"color": "black"}}
        labels = ["{}.{} {}".format(*stops[one.position], one.name) for one in own]
        drawing.mark(chart, "workplace", [points[one.position] for one in own], marker, labels)
    diamond = {"type": "diamond", "size": 9, "fill": {"color": "black"}, "border": {"color": "black"}}
    drawing.mark(chart, "handover", handovers, diamond)
    sheet.insert_chart(1, len(rows[0]), chart)


def _add_combination_tables(book: Any, name: str, work: StandardWork, drawing: _Drawing) -> None:
    rows: list[list[Cell]] = [["operator", "step", "workplace", "task", "name", "manual", "machine", "walk", "wait"]]
    charts = {}  # by row
    starts = []  # the first row of each table
    at_machines = {task for machine in machines(work.line) for task in machine.ids}
    for number, station in enumerate(work.result.stations, 1):
        is_wanted = is_cell(work.line) or not at_machines.isdisjoint(station.front + station.back)
        if not (steps := work.steps(number - 1) if is_wanted else []):
            continue
        spans = list(work.spans(steps, work.takt_time * station.operator_count))
        starts.append(len(rows))
        who = f"{number}: {crew}" if (crew := crew_label(station)) else number
        times = [[float(step.manual), float(step.machine), float(step.walk)] for step in steps]
        for k, (step, own) in enumerate(zip(steps, times, strict=True), 1):
            rows.append([who, k, step.workplace, step.task, step.name, *own])
        wait = float(sum(span.end - span.start for span in spans if span.stroke == "wait"))
        rows.append([who, None, "in all", None, None, *map(math.fsum, zip(*times, strict=True)), wait])
        height = 2 * _ROW_PIXELS * len(steps) + _MARGIN_PIXELS
        charts[len(rows) + 1] = _combination_chart(work, number, spans, len(steps), height, drawing)
        rows += [[] for _ in range(math.ceil(height / _ROW_PIXELS) + 3)]
    sheet = add_table(book, name, rows, text_columns=(3,))
    sheet.set_h_pagebreaks(starts[1:])
    for row, chart in charts.items():
        sheet.insert_chart(row, 0, chart)


def _combination_chart(
    work: StandardWork, number: int, spans: list[Span], rows: int, height: float, drawing: _Drawing
) -> Any:
    red_line = "takt time" if takt_of(work.result) else "cycle time"
    title = f"Operator {number} (solid: manual; dashed: machine; wavy: walk; double: wait; red: {red_line})"
    chart = drawing.new_chart(title, _CHART_PIXELS, height)
    takt_time = float(work.takt_time * work.result.stations[number - 1].operator_count)
    longest = max(takt_time, *(float(span.end) for span in spans))
    paths: dict[Stroke, list[list[Point]]] = {stroke: [] for stroke in _STROKES}
    laps = [0] * rows
    for stroke, row, *times in spans:
        start, end = map(float, times)
        if stroke == "walk":
            paths[stroke].append(_wave((start, row + 1), (end, (row + 1) % rows + 1), longest))
        elif stroke == "wait":
            paths[stroke] += [[(start, level), (end, level)] for level in (0.72, 0.84)]
        else:
            level = row + 1 + (_LAP_OFFSET * (1 + laps[row]) if stroke == "machine" else 0)
            laps[row] += stroke == "machine"
            paths[stroke].append([(start, level), (end, level)])
    for stroke, pen in _STROKES.items():
        drawing.draw(chart, f"{stroke} {number}", paths[stroke], line=pen)
    drawing.draw(chart, red_line, [[(takt_time, 0), (takt_time, rows + 1)]], line={"color": "#d0021b", "width": 2})
    across = f"Time ({work.line.unit or 's'}); {red_line} {shown(takt_time)}"
    chart.set_x_axis({"name": across, "min": 0, "max": math.ceil(103 * longest) / 100, "num_format": "General"})
    grid = {"visible": True, "line": {"color": "#eeeeee"}}
    ends = {"min": 0, "max": rows + 1, "major_unit": 1, "reverse": True, "crossing": "max"}
    chart.set_y_axis({"name": "Step", "major_gridlines": grid, "num_format": f'[=0]"";[>{rows}]"";0', **ends})
    return chart


def _wave(start: Point, end: Point, longest: float) -> list[Point]:
    """Return the points of a wavy line from one row to another."""
    count = 8 * (1 + round(abs(end[1] - start[1]) + _WAVES * (end[0] - start[0]) / longest / 2))
    swings = (math.sin(k * math.pi / 4) for k in range(count + 1))
    return [
        (
            start[0] + (end[0] - start[0]) * k / count + swing * longest / _WAVES / 3,
            start[1] + (end[1] - start[1]) * k / count - swing * math.copysign(0.05, end[1] - start[1]),
        )
        for k, swing in enumerate(swings)
    ]


def _add_capacity_sheet(book: Any, name: str, work: StandardWork) -> None:
    capacities = work.capacities()
    slowest = max(one.need for one in capacities)
    period = period_of(work.line, work.result)
    units = f"units {period_in_words(work.result)}"
    rows: list[list[Cell]] = [["machine", "manual", "machine time", "total", "machines", "time for a unit", units, ""]]
    for one in capacities:
        times = map(float, (one.manual, one.machine, one.manual + one.machine))
        count = period // one.need if period and one.need else None
        mark = "bottleneck" if one.need == slowest > 0 else None
        rows.append([one.workplace.name, *times, one.workplace.machine_count, float(one.need), count, mark])
    add_table(book, name, rows).set_column(len(rows[0]) - 1, len(rows[0]) - 1, 12)
