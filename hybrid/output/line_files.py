"""A line as a file: in Otto's .alb format, as a workbook that reads back, and a small one to start from."""

import io
import math
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from operator import or_

from hybrid.data import limits
from hybrid.data.errors import InputError, listed
from hybrid.data.lines import sheet_names as tables
from hybrid.data.lines.line import Line, Rules, is_mixed, setup_step
from hybrid.data.lines.precedence import work_order
from hybrid.data.lines.setups import SetupTable, both_ways
from hybrid.data.lines.sheet_names import label
from hybrid.data.lines.task import Operator, Task
from hybrid.data.lines.workplaces import shared_workplaces
from hybrid.data.names import names_text, stock_text
from hybrid.data.numbers import as_typed
from hybrid.output.tables import LONGEST_CELL, Cell, add_table, csv_bytes, new_book

_HELD = ("id", "time", "predecessors")
_IDLE_WITHOUT_A_RULE = ("name", "resources", "kinds", "skill", "workplace", "current_station")
_ALWAYS_THERE = ("task", "name", "predecessors")
_ORDER = (
    "task", "name", "time", "when", "every", "predecessors", "allowed_stations", "leg",
    "together", "apart", "current_station", "skill",
    "variation", "workplace", "x", "y", "machine_time", "machine_count", tables.RESOURCE, tables.KIND,
)  # fmt: skip
_AS_TEXT = ("task", "predecessors", "allowed_stations", "together", "apart")  # or "2, 3" could become a number
_MOST_DIGITS = 15  # that a spreadsheet keeps of a number
_OPTIONAL = {
    "rating": "the pace that was observed, as in 110%. The times are multiplied by it.",
    "allowance": "what is added for rest and delays, as in 15%.",
    "frequency": "how often the task is done for each unit, as in 6 or 1/20.",
    "variation": "the standard deviation of the time as a part of it, as in 10%.",
    "allowed_stations": "the stations that the task may go to, as in 1 3-4.",
    "leg": "front or back, if the task must be on that leg of the U.",
    "together": "a label. Tasks with the same label share a station.",
    "apart": "a label. Tasks with the same label are at different stations.",
    "current_station": "the station that has the task today, to rebalance from.",
}
_ROWS: list[list[Cell]] = [
    ["task", "name", "predecessors", "Basic (s)", "Deluxe (s)", *_OPTIONAL],
    ["demand", "", "", 300, 100],
    ["1", "Place housing", "", 14, 14],
    ["2", "Fit heater", "1", 26, 31.5],
    ["3", "Fit switch", "1", 18, 18],
    ["4", "Fit display", "3", 0, 24],
    ["5", "Wire up", "2 3", 32, 40],
    ["6", "Close housing", "4 5", 21, 21],
    ["7", "Test", "6", 25, 33],
    ["8", "Pack", "7", 17, 19],
]
_HELP = [
    "How to fill this in",
    "The sheet Line holds an invented kettle. Type your own line over it.",
    "One row a task. Under predecessors, list the tasks that must be done before it, with spaces between.",
    "One column a model, with 0 where the model skips the task. The row named demand gives the mix.",
    "For a single model, keep one column, call it time (s), and delete the demand row.",
    "For a stopwatch's readings, call the columns Obs 1, Obs 2 and so on instead. The time is their mean.",
    "The other columns are optional. Leave them empty, or delete them.",
    *(f"{name}: {text}" for name, text in _OPTIONAL.items()),
    "Then run: hybrid solve FILE --stations 3 --output plan.html",
]


def alb_bytes(line: Line) -> bytes:
    """Return the file. Tasks are numbered from 1 in the line's order."""
    times = line.weighted_times()
    _refuse_what_it_cannot_hold(line)
    if not all(time.denominator == 1 for time in [*times.values(), line.takt_time or 0, setup_step(line)]):
        raise InputError("an .alb file cannot hold times that are not whole numbers; give them in a smaller unit")
    number = {id_: k for k, id_ in enumerate(times, 1)}
    sections: dict[str, list[object]] = {
        "number of tasks": [len(times)],
        **({"cycle time": [line.takt_time]} if line.takt_time else {}),
        **({"number of stations": [line.station_count]} if line.station_count else {}),
        "order strength": [f"{_order_strength(line):.3f}"],
        "task times": [f"{number[id_]} {time}" for id_, time in times.items()],
        "precedence relations": [f"{a},{b}" for a, b in sorted((number[a], number[b]) for a, b in line.arcs)],
    }
    for table in line.setup_tables:
        for way, pairs in zip(("forward", "backward"), both_ways(table), strict=True):
            rows = [f"{number[one]},{number[two]}:{time}" for one in pairs for two, time in pairs[one].items()]
            sections[f"setup times {way}"] = [*rows]
    text = "".join(f"<{name}>\n" + "".join(f"{row}\n" for row in rows) + "\n" for name, rows in sections.items())
    return f"{text}<end>\n".encode()


def _refuse_what_it_cannot_hold(line: Line) -> None:
    fields = (name for name in Task.model_fields if name not in (*_HELD, *_IDLE_WITHOUT_A_RULE))
    used = [name for name in fields if any(getattr(own, name) != Task.model_fields[name].default for own in line.tasks)]
    used += [name for name, value in line.rules if value != getattr(Rules(), name)]
    used += ["workplaces"] * bool(shared_workplaces(line))
    used += ["setups between labels"] * any(table.column for table in line.setup_tables)
    used += ["several tables of setups"] * (len(line.setup_tables) > 1)
    used += ["several models"] * is_mixed(line) + ["a team"] * bool(line.team)
    if used:
        lost = listed(dict.fromkeys(used), most=20)
        raise InputError(f"an .alb file cannot hold {lost}; save the line as .json, or its model as .mps")


def _order_strength(line: Line) -> float:
    """Return the part of all pairs of tasks whose order the arcs fix. Readers of the format expect it."""
    before = {task.id: task.predecessors for task in line.tasks}
    reached: dict[str, int] = {}  # by task, a bit for itself and for each of its ancestors
    for bit, id_ in enumerate(work_order(before)):
        reached[id_] = reduce(or_, map(reached.__getitem__, before[id_]), 1 << bit)
    return sum(own.bit_count() - 1 for own in reached.values()) / max(math.comb(len(before), 2), 1)


def line_workbook(line: Line, to_read: Sequence[Sequence[Sequence[Cell]]] = ()) -> bytes:
    """Return the line as a workbook. Its pins are no part of it. An arrangement has some tables `to_read` first."""
    records = [_record(task, tuple(line.demand)) for task in line.tasks]
    found = dict.fromkeys([*_ALWAYS_THERE, *(header for record in records for header in record)])
    headers = sorted(found, key=lambda header: _ORDER.index(header.partition(": ")[0]))
    tasks: list[list[Cell]] = [[*headers], *([_cell(record.get(header)) for header in headers] for record in records)]
    models: list[list[Cell]] = [["model", "demand"], *([name, _cell(units)] for name, units in line.demand.items())]
    if long := [row[0] for row in tasks if any(len(str(cell)) > LONGEST_CELL for cell in row)]:
        raise InputError(f"a cell of task {listed(long)} is too long for a workbook; save the line as .json")
    with new_book(buffer := io.BytesIO()) as book:
        for name, rows in zip(tables.OF_AN_ARRANGEMENT, to_read, strict=False):
            add_table(book, name, rows)
        add_table(book, tables.TASKS, tasks, [k for k, header in enumerate(headers) if header in _AS_TEXT])
        add_table(book, tables.MODELS, models, [0])
        if line.team:
            add_table(book, tables.TEAM, _team_rows(line.team, line.current_operators))
        if line.orders:
            orders: list[list[Cell]] = [[own.id, _cell(own.options), own.model, own.latest] for own in line.orders]
            add_table(book, tables.ORDERS, [["order", "options", "model", "latest"], *orders], [0, 1, 2])
        for number, table in enumerate(line.setup_tables, 1):
            add_table(book, tables.SETUPS + f" {number}" * (number > 1), _setup_rows(table), [0, 1])
        add_table(book, tables.SETTINGS, _settings(line))
    return buffer.getvalue()


def _record(task: Task, models: tuple[str, ...]) -> dict[str, object]:
    """Return the task's fields that are not at their defaults, by header."""
    fields = {name: value for name, value in task if value != Task.model_fields[name].default}
    record = {"task": fields.pop("id"), **dict(zip("xy", fields.pop("position", ()), strict=False))}
    record |= {label(tables.RESOURCE, name): amount for name, amount in fields.pop("resources").items()}
    record |= {label(tables.KIND, name): kind for name, kind in fields.pop("kinds").items()}
    for name, value in fields.items():
        record |= {label(name, model): value[model] for model in models} if isinstance(value, dict) else {name: value}
    return record


def _team_rows(team: tuple[Operator, ...], homes: dict[str, int]) -> list[list[Cell]]:
    """Return the rows of the team's sheet. Each person has a column, as there may be far more skills than people."""
    skills = dict.fromkeys(name for person in team for name in person.skills)
    return [
        ["operator", *(person.name for person in team)],
        ["efficiency", *(_cell(person.efficiency) for person in team)],
        ["station", *(person.station for person in team)],
        ["current_station", *(homes.get(person.name) for person in team)],
        *([label(tables.SKILL, name), *(_cell(person.skills.get(name)) for person in team)] for name in skills),
    ]


def _setup_rows(table: SetupTable) -> list[list[Cell]]:
    ways = [table.forward] + [table.backward or {}] * (table.backward is not None)
    pairs = dict.fromkeys((one, two) for way in ways for one in way for two in way[one])
    if 4 * len(pairs) > limits.CELLS // 2:
        raise InputError("a table of setups is too large for a workbook; save the line as .json")
    what = table.column or "task"
    return [
        [f"from {what}", f"to {what}", *("forward", "backward")[: len(ways)]],
        *([one, two, *(_cell(way.get(one, {}).get(two)) for way in ways)] for one, two in pairs),
    ]


def _settings(line: Line) -> list[list[Cell]]:
    return [
        ["setting", "value"],
        [*tables.MARK],
        *([name, _cell(getattr(line, name))] for name in tables.OF_THE_LINE),
        *([name, _cell(getattr(line.rules, name))] for name in tables.OF_THE_RULES),
        *([label(tables.LIMIT, name), _cell(most)] for name, most in line.rules.limits.items()),
        *([label(tables.SETUP, name), _cell(time)] for name, time in line.rules.setup.items()),
        *([label(tables.PER_UNIT, name), _cell(which)] for name, which in line.rules.per_unit.items()),
        *([label(tables.TAKE_RATE, name), _cell(rate)] for name, rate in line.take_rates.items()),
        ["whole", _cell(line.rules.whole)],
        ["same_entry_exit", "yes" if line.rules.same_entry_exit else None],
        *([label(tables.STOCK, column), _cell(stock_text(stock))] for column, stock in line.rules.stock.items()),
    ]


def _cell(value: object) -> Cell:
    """Return a number for a cell. A number that a spreadsheet would round is written as text, such as 119/12."""
    if isinstance(value, Fraction):
        text = as_typed(value)
        if "/" in text or len(text) > _MOST_DIGITS:
            return text
        return int(value) if value.denominator == 1 else float(value)
    if isinstance(value, tuple):
        return names_text(map(str, value))
    return value if isinstance(value, str | int) else None


def starter_csv() -> bytes:
    """Return the template as CSV. A text file has no second sheet, so the notes stand below the table."""
    notes: list[list[Cell]] = [[f"# {name} is optional: {text}"] for name, text in _OPTIONAL.items()]
    return csv_bytes([*_ROWS, [], *notes])


def starter_workbook() -> bytes:

    with new_book(buffer := io.BytesIO()) as book:
        # As text, "2,3" stays a list, "2-5" a range and "1/20" a frequency.
        as_text = [_ROWS[0].index(name) for name in ("task", "predecessors", "frequency", "allowed_stations")]
        add_table(book, "Line", _ROWS, text_columns=as_text)
        add_table(book, "Instructions", [[text] for text in _HELP]).set_column(0, 0, 100)
    return buffer.getvalue()
