"""A plan as an xlsx workbook. Its loads and its chart are formulas, so they follow a changed time or station."""

import io
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_col_to_name

from hybrid.checker.loads import at_crews_speed, longest_need, walking
from hybrid.data.answers.result import Result, details_of, station_figures
from hybrid.data.answers.running import Launch
from hybrid.data.lines.line import Line, time_table
from hybrid.data.questions.balance import people_at_work
from hybrid.output.figures import (
    COLOURS,
    bound_names,
    conditions_line,
    cost_figures,
    crew_label,
    figures,
    notes_for_readers,
    periodic_rows,
    person_changes,
    ranges_of,
    shown_models,
    shows_crews,
    shows_range,
    station_changes,
    supply_rows,
)
from hybrid.output.order_list import order_rows
from hybrid.output.standard_work import takt_line_of
from hybrid.output.tables import MEAN, SETUP_TIME, Cell, Formula, add_table, assignment_rows, label_chart, new_book
from hybrid.output.xlsx_standard_work import add_standard_work

Row = list[Cell | Formula]

_MOST_SERIES = 240  # for the tasks; a chart can hold 255
_LABELLED_STATIONS = 40
_LABELLED_HEIGHT = 0.055  # of the cycle time
_LONGEST_LABEL = 12
_STATIONS_UPRIGHT = 18  # whose chart is printed on an upright page
_LETTERS_A_LINE = 110  # of the summary's text
_POINTS_A_LINE = 16
_CYCLE = "Summary!$B$4"
_FORMULAS = (
    "The loads, the cycle time and the chart follow the times and the stations under Assignment. Setups, walking, "
    "speeds and all other figures stay as they were solved, and no rule is checked here."
)


class Series(NamedTuple):
    """The tasks that the chart draws as one series. On a short line each has its own, with its id as the label."""

    is_on_back: bool
    tier: int
    label: str

    @property
    def key(self) -> str:
        return f"{'back' if self.is_on_back else 'front'} {self.tier}"


class _Assignment:
    """The rows of the sheet that has the tasks, and the formulas that add them up."""

    def __init__(self, line: Line, result: Result) -> None:
        self.rows: list[Row] = [[*row] for row in assignment_rows(line, result)]
        self.header, self.models = self.rows[0], shown_models(line)
        self.tasks = [(number, row) for number, row in enumerate(self.rows[1:], 2) if row[0] is not None]
        self.mean = self.header.index(MEAN) if MEAN in self.header else 4
        self.series: dict[Series, dict[int, float]] = defaultdict(lambda: defaultdict(float))  # heights by station
        is_labelled = len(self.tasks) <= _MOST_SERIES and len(result.stations) <= _LABELLED_STATIONS
        counts: Counter[tuple[object, object]] = Counter()
        for row in self.rows:
            row.insert(-1, "chart series" if row is self.header else None)
        shares = [repr(float(line.shares[model])) for model in self.models]
        for r, row in self.tasks:
            counts[row[2], row[3]] += 1
            tier = r if is_labelled else min(counts[row[2], row[3]], _MOST_SERIES // 2)
            series = Series(row[3] == "back", tier, str(row[0]) * is_labelled)
            self.series[series][int(_number(row[2]))] += _number(row[self.mean])
            row[-2] = series.key
            if shares:
                terms = (f"{share}*{xl_col_to_name(5 + k)}{r}" for k, share in enumerate(shares))
                row[4] = Formula(f"={'+'.join(terms)}", _number(row[4]))
            if MEAN in self.header:
                row[self.mean] = Formula(f"=E{r}*{xl_col_to_name(self.mean - 1)}{r}", _number(row[self.mean]))

    def column(self, index: int) -> str:
        letter = xl_col_to_name(index % len(self.header))
        return f"Assignment!${letter}$2:${letter}${len(self.rows)}"

    def at(self, station: int, index: int) -> str:
        """Return the sum of a column over the station's tasks."""
        return f"SUMIF({self.column(2)},{station},{self.column(index)})"

    def setups_at(self, station: int) -> str:
        return self.at(station, self.header.index(SETUP_TIME)) if SETUP_TIME in self.header else "0"

    def model_at(self, station: int, model: int) -> str:
        if MEAN not in self.header:
            return self.at(station, 5 + model)
        return f"SUMPRODUCT(--({self.column(2)}={station}),{self.column(5 + model)},{self.column(self.mean - 1)})"

    def is_as_solved(self) -> str:
        """Return a condition that fails once a time, a station or a leg has changed."""
        stations, legs, times = map(self.column, (2, 3, self.mean))
        now = f'SUMPRODUCT(ROW({stations})*({stations}*3+({legs}="back")+{times}))'
        was = sum(
            r * (3 * _number(row[2]) + (row[3] == "back") + _number(row[self.mean]))
            for r, row in enumerate(self.rows[1:], 2)
        )
        return f"ABS({now}-{was!r})<{1e-12 * was + 1e-9:.12f}"


def _number(cell: Cell | Formula) -> float:
    return float((cell.value if isinstance(cell, Formula) else cell) or 0)


def result_workbook(line: Line, result: Result) -> bytes:
    tasks, walks = _Assignment(line, result), list(map(float, walking(line, result)))
    with new_book(buffer := io.BytesIO()) as book:
        summary, free_row = _summary(book, line, result, tasks)
        sheet = add_table(book, "Assignment", tasks.rows, text_columns=(0, 1))
        sheet.set_column(len(tasks.header) - 2, len(tasks.header) - 1, None, None, {"hidden": True})
        sheet.data_validation(1, 3, len(tasks.rows) - 1, 3, {"validate": "list", "source": ["front", "back"]})
        add_table(book, "Loads", _load_rows(line, result, tasks, walks))
        lists: dict[str, Sequence[Sequence[Cell]]] = {
            "Tools and parts": supply_rows(line, result),
            "Periodic work": periodic_rows(line, result),
            "Changes": station_changes(line, result),
            "Changes by person": person_changes(line, result),
            "Launch order": _launch_rows(line, result.launch) if result.launch else [],
        }
        for name, rows in lists.items():
            if rows:
                add_table(book, name, rows)
        add_standard_work(book, line, result)
        summary.insert_chart(free_row, 0, _yamazumi(book, result, tasks, walks, shows_range(line)))
    return buffer.getvalue()


def _launch_rows(line: Line, launch: Launch) -> Sequence[Sequence[Cell]]:
    if launch.orders:
        return order_rows(line, launch)
    if launch.pace_error is not None:
        return [["launch"], *([model] for model in launch.order)]
    beats = zip(launch.order, launch.beats, strict=True)
    return [("launch", "beat", "slowest station"), *((model, beat.length, beat.station) for model, beat in beats)]


def _summary(book: Any, line: Line, result: Result, tasks: _Assignment) -> tuple[Any, int]:
    """Return the sheet, and the row from which it is free for the chart."""
    bound, gap = bound_names(result)
    need = float(own.time) if (own := longest_need(line, result)) else 0
    people, work = people_at_work(result), f"SUM({tasks.column(tasks.mean)})"
    numbers: dict[str, Cell | Formula] = {
        "Cycle time": Formula(f"=MAX(Loads!B2:B{len(result.stations) + 1},{need!r})", result.cycle_time or 0),
        "Stations": len(result.stations),
        "Operators": people,
        bound: result.lower_bound,
        gap: result.gap,
        "Efficiency": Formula(f"=IFERROR({work}/{people}/{_CYCLE},1)", result.efficiency or 0),
        "Idle time": result.idle_time,
        "Smoothness index": result.smoothness_index,
    }
    status = Formula(f'=IF({tasks.is_as_solved()},"{result.status}","changed by hand, and not checked")', result.status)
    rows: list[Row] = [["Line", line.name], ["Status", status], ["Unit of time", line.unit or "as in the input"]]
    rows += [[name, numbers[name]] for name, _ in figures(result)]
    rows += [
        [name, float(count) if name == "Cost" else int(count)] for name, count in cost_figures(line, result, result)
    ]
    sheet = add_table(book, "Summary", rows)
    percent = book.add_format({"num_format": "0.00%", "align": "left"})
    for row, (name, cell) in enumerate(rows):
        if name in (gap, "Efficiency"):
            sheet.write(row, 1, *((cell.text, percent, cell.value) if isinstance(cell, Formula) else (cell, percent)))
    conditions = f"Conditions: {conditions_line(result.conditions, result.unit)}."
    notes = notes_for_readers(result.notes)
    text = "\n".join([f"As solved: {result.summary()}", *details_of(result), conditions, *notes, _FORMULAS])
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    sheet.merge_range(len(rows) + 1, 0, len(rows) + 1, 11, "", wrapped)
    sheet.write_string(len(rows) + 1, 0, text, wrapped)
    lines = sum(1 + len(own) // _LETTERS_A_LINE for own in text.splitlines())
    sheet.set_row(len(rows) + 1, _POINTS_A_LINE * min(lines, 25))
    if len(result.stations) <= _STATIONS_UPRIGHT:
        sheet.set_portrait()
    sheet.fit_to_pages(1, 1)
    return sheet, len(rows) + 3


def _load_rows(line: Line, result: Result, tasks: _Assignment, walks: list[float]) -> list[Row]:
    units = ["lightest unit", "heaviest unit"] if result.variants else [f"load {model}" for model in result.demand]
    others, timed = station_figures(result.stations), time_table(at_crews_speed(line, result))
    rows: list[Row] = [["station", "load", "idle", *units, *others, *["operators"] * shows_crews(result)]]
    for number, (station, walk) in enumerate(zip(result.stations, walks, strict=True), 1):
        count, load, loads = station.operator_count, station.load or 0, list(station.model_loads.values())
        by_model: Row = [min(loads), max(loads)] if result.variants else [*loads]
        if tasks.models:
            sums, denominator = timed.sums_by_model(station.front + station.back)
            for k, (own, work) in enumerate(zip(loads, sums, strict=True)):
                between = round(own * count - work / denominator, 9)
                by_model[k] = Formula(f"=({tasks.model_at(number, k)}+{between!r})/{count}", own)
        elif not result.variants:
            by_model = [Formula(f"=B{number + 1}", load)] * len(loads)
        rows.append(
            [
                number,
                Formula(f"=({tasks.at(number, tasks.mean)}+{tasks.setups_at(number)}+{walk!r})/{count}", load),
                Formula(f"={_CYCLE}-B{number + 1}", (result.cycle_time or 0) - load),
                *by_model,
                *(values[number - 1] for values in others.values()),
                *[" + ".join(station.operator_names) or count] * shows_crews(result),
            ]
        )
    return rows


def _chart_rows(result: Result, tasks: _Assignment, walks: list[float]) -> list[Row]:
    """Return for each station the height of each series, of its setups and its walking, and of any added tasks."""
    series, sums = sorted(tasks.series.items()), f"SUMIFS({tasks.column(tasks.mean)},{tasks.column(2)}"
    rows: list[Row] = [["station", "cycle time", *(own.key for own, _ in series), "setups", "walking", "added"]]
    for number, (station, walk) in enumerate(zip(result.stations, walks, strict=True), 1):
        blocks = [(f'{sums},{number},{tasks.column(-2)},"{own.key}")', times.get(number, 0)) for own, times in series]
        blocks += [(tasks.setups_at(number), station.setups or 0), (repr(walk), walk)]
        heights = [Formula(f"={text}/{station.operator_count}", time / station.operator_count) for text, time in blocks]
        r, last = number + 1, xl_col_to_name(len(heights) + 1)
        name = f"{number}: {crew}" if (crew := crew_label(station)) else number
        cycle, added = (
            Formula(f"={_CYCLE}", result.cycle_time or 0),
            Formula(f"=ROUND(Loads!B{r}-SUM(C{r}:{last}{r}),9)", 0),
        )
        rows.append([name, cycle, *heights, added])
    return rows


def _yamazumi(book: Any, result: Result, tasks: _Assignment, walks: list[float], has_range: bool) -> Any:
    """Add the Yamazumi chart. A label is a number format, so that it shows only where its block is tall enough."""
    count, least = len(result.stations), _LABELLED_HEIGHT * (result.cycle_time or 0)
    add_table(book, "Chart data", _chart_rows(result, tasks, walks)).hide()
    chart = book.add_chart({"type": "column", "subtype": "stacked"})
    stations = ["Chart data", 1, 0, count, 0]
    blocks = [("back" if own.is_on_back else "front", own.label) for own in sorted(tasks.series)]
    for k, (kind, label) in enumerate([*blocks, ("setup", ""), ("walk", ""), ("front", "")]):
        series = {"categories": stations, "values": ["Chart data", 1, 2 + k, count, 2 + k], "gap": 25}
        if 0 < len(label) <= _LONGEST_LABEL and label.isprintable() and '"' not in label:
            series["data_labels"] = {"value": True, "num_format": f'[>{least:.9f}]"{label}";""', "font": {"size": 8}}
        chart.add_series({**series, "fill": {"color": COLOURS[kind]}, "border": {"color": "white"}})
    lines = book.add_chart({"type": "line"})
    dashed = {"color": "black", "width": 1.25, "dash_type": "dash"}
    lines.add_series({"categories": stations, "values": ["Chart data", 1, 1, count, 1], "line": dashed})
    _add_takt_and_range(book, lines, result, has_range)
    chart.combine(lines)
    title = "Load by station" + (" (blue: front leg, orange: back leg)" if result.layout == "u" else "")
    title += "; purple: setups" * (result.stations[0].setups is not None)
    title += "; red: takt time" * bool(takt_line_of(result)) + "; dashes: lightest and heaviest unit" * has_range
    label_chart(chart, title, "Station", f"Time ({result.unit})" if result.unit else "Time")
    chart.set_legend({"none": True})
    chart.show_hidden_data()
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
