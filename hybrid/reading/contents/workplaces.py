"""Each task's workplace, with its machine and its position: as a table gives them, or laid out as a U."""

import math
import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from typing import Any

from hybrid.data import limits
from hybrid.data.errors import InputError, listed
from hybrid.data.lines.line import WALK_SPEED, Line, is_cell
from hybrid.data.lines.task import Position, Task
from hybrid.data.lines.workplaces import evenly_spaced, one_second, shared_workplaces
from hybrid.data.numbers import METRES, SECONDS, shown
from hybrid.data.option_names import column_option, option
from hybrid.reading.cells.ids import loose
from hybrid.reading.cells.quantities import is_none
from hybrid.reading.choices import Choices
from hybrid.reading.containers.grid import Faulty, Typed
from hybrid.reading.contents.task_table import TaskTable, Time, WorkplaceRow, read_times
from hybrid.reading.layout.cell_columns import metres_in
from hybrid.reading.layout.table import OF_WORKPLACES, Column, Table
from hybrid.reading.remarks import Remarks, with_mend

_LENGTH = re.compile(rf"([-−]?)(.*?)(?:(?<=\d) ?({'|'.join(METRES)}))?", re.DOTALL)
_Rows = dict[str, list[WorkplaceRow]]  # by task; it has a row for each model, if the models are by row or by sheet
_ANGLES = 10**6  # that are told apart in fitting the legs
_MARGIN = 0.004  # metres that a slanted step is shortened by, so that rounding cannot lengthen it
_GRID = 1000  # slanted positions are rounded to this part of a metre


def read_workplace_rows(tasks: TaskTable, times: list[Column], remarks: Remarks) -> None:
    """Read the workplaces and their machines. `times` are the columns that hold the tasks' own times."""
    table = tasks.table
    found: dict[str, list[Column]] = {}
    for column in table.having(*OF_WORKPLACES):
        if column not in times and (column.numeric or column.role == "workplace"):
            found.setdefault(column.role or "", []).append(column)
    if not found:
        return
    rows = tasks.workplace_rows = [WorkplaceRow(table.at(k)) for k in range(len(tasks.ids))]
    for role, columns in found.items():
        if len({column.model for column in columns}) < len(columns) or (len(columns) > 1 and not columns[0].model):
            remarks.ask_for_column(table.sheet.at(table.header), role, list(map(table.name_of, columns)))
        tasks.used |= {column.label: f"{role.replace('_', ' ')} {column.model}".strip() for column in columns}
    for column in found.get("workplace", ()):
        _read_names(table, column, rows, remarks)
    for column in found.get("machine_time", ()):
        own = read_times(table, column, tasks.ids, True, tasks.numbers_of(column), remarks)
        for row, model, time in zip(rows, tasks.models, own, strict=True):
            row.machine_times[column.model or model] = time
    for column in found.get("machine_count", ()):
        _read_counts(table, column, rows, remarks)
    for column in found.get("walking_time", ()):
        _read_walks(tasks, column, remarks)
    if found.keys() & {"x", "y"}:
        _read_positions(tasks, found, remarks)


def _read_walks(tasks: TaskTable, column: Column, remarks: Remarks) -> None:
    if metres_in(column):
        walks: list[Time] = [(abs(length or Fraction(0)), "m") for length in _lengths(tasks, column, remarks)]
    else:
        walks = read_times(tasks.table, column, tasks.ids, True, tasks.numbers_of(column), remarks)
    for row, walk in zip(tasks.workplace_rows, walks, strict=True):
        row.walk = walk


def _read_names(table: Table, column: Column, rows: list[WorkplaceRow], remarks: Remarks) -> None:
    """Read the workplaces' names. Case does not matter, and the first spelling is kept."""
    spellings: dict[str, str] = {}
    for k, (row, cell) in enumerate(zip(rows, column.cells, strict=True)):
        if isinstance(cell, Faulty):
            remarks.refuse(f"{table.at(k, column)}: {cell.complaint}")
        elif cell:
            row.name = spellings.setdefault(loose(cell), str(cell))


def _read_counts(table: Table, column: Column, rows: list[WorkplaceRow], remarks: Remarks) -> None:
    """Read the numbers of machines. A task without machine time may say that it has no machine."""
    for k, (row, cell) in enumerate(zip(rows, column.cells, strict=True)):
        least = int(any(time for time, _ in row.machine_times.values()))
        if loose(cell) in map(str, range(least, limits.MACHINES + 1)):
            row.machine_count = max(int(loose(cell)), 1)
        elif not is_none(cell):
            remarks.refuse(f"{table.at(k, column)}: {cell[:40]!r} is not a number of machines; give one such as 2")


def _read_positions(tasks: TaskTable, found: dict[str, list[Column]], remarks: Remarks) -> None:
    table = tasks.table
    if missing := {"x", "y"} - found.keys():
        axis = missing.pop()
        remarks.refuse(f"{table.sheet.at(table.header)}: no column of numbers holds {axis}; give {column_option(axis)}")
        return
    xs, ys = (_lengths(tasks, found[axis][0], remarks) for axis in ("x", "y"))
    for row, x, y in zip(tasks.workplace_rows, xs, ys, strict=True):
        if x is not None and y is not None:
            row.position = (x, y)
        elif x is not None or y is not None:
            remarks.refuse(f"{row.at}: only one of x and y is given; give both")


def _lengths(tasks: TaskTable, column: Column, remarks: Remarks) -> list[Fraction | None]:
    """Return the column's lengths in metres."""
    parts = [_split_length(cell) for cell in column.cells]
    numbers = tasks.numbers_of(replace(column, cells=[digits for _, digits, _ in parts]))
    lengths: list[Fraction | None] = []
    for k, (sign, digits, metres) in enumerate(parts):
        try:
            length = None if is_none(column.cells[k]) else numbers.number(digits)
            lengths.append(length and sign * length * (metres or metres_in(column) or 1))
        except ValueError as error:
            lengths.append(Fraction(0))
            remarks.refuse(f"{tasks.at(k, column)}: {with_mend(error, 'give metres, such as 1.5')}")
    return lengths


def _split_length(cell: str) -> tuple[int, str, Fraction | None]:
    """Return the sign, the digits, and the length of the unit."""
    if isinstance(cell, Faulty):
        return 1, cell, None
    sign, digits, unit = _LENGTH.fullmatch(cell).groups()  # type: ignore[union-attr]
    return -1 if sign else 1, Typed(digits) if isinstance(cell, Typed) else digits, METRES.get(unit or "")


def with_workplaces(line: Line, tables: list[TaskTable], choices: Choices, remarks: Remarks) -> Line:
    rows: _Rows = defaultdict(list)
    for table in tables:
        for id_, model, row in zip(table.ids, table.models, table.workplace_rows, strict=False):
            row.machine_times = {own or model: time for own, time in row.machine_times.items()}
            rows[id_].append(row)
    if not rows:
        return line
    tasks = [task.but(**_fields_of(task, rows[task.id], line, remarks)) for task in line.tasks]
    has_positions = any(task.position for task in tasks)
    walks = {id_: walk for id_, own in rows.items() if (walk := own[0].walk) and walk[0]}
    if has_positions:
        tasks = _with_shared_positions(tasks, rows, remarks)
        remarks.notes.append(
            f"x and y are positions, so this is a cell, with its route in the order of the rows. "
            f"If they are not, give {column_option('x', '')}."
        )
    remarks.stop_if_refused()
    line = line.revised(tasks=list(map(dict, tasks)))
    if walks and (has_positions or choices.spacing):
        remarks.notes.append("The column of walking times is not used: the walking follows from the positions.")
    elif walks:
        return _walked_out(line, walks, rows, remarks)
    elif not has_positions and not choices.spacing and len({task.workplace for task in tasks}) > 1:
        notes = [f"The workplaces have no positions. To lay them out as a cell, give {option('spacing')}."]
        if shared_workplaces(line):
            switch_off = column_option("workplace", "")
            notes.append(f"Tasks that name the same workplace stay at one place, unless you give {switch_off}.")
        remarks.notes += remarks.about("positions", *notes)
    return line


def with_spacing(line: Line, choices: Choices, remarks: Remarks) -> Line:
    """Return the line as a cell whose workplaces are evenly spaced, if the user has asked for that."""
    if choices.spacing is None and choices.aisle is None:
        return line
    if not choices.spacing or choices.aisle == 0:
        raise InputError(f"give {option('spacing')}, and any {option('aisle')}, in metres and above 0")
    if is_cell(line):
        raise InputError(f"the tasks have positions; leave out {option('spacing')}, or give {column_option('x', '')}")
    stop_of = _stops_by_name(line)
    aisle = choices.aisle or choices.spacing
    remarks.notes.append(
        f"The workplaces are laid out as a U in the order of the rows, {shown(choices.spacing)} m apart, "
        f"with an aisle of {shown(aisle)} m."
    )
    return _placed(line, stop_of, evenly_spaced(max(stop_of.values()) + 1, choices.spacing, aisle))


def _placed(line: Line, stop_of: dict[str, int], positions: list[Position]) -> Line:
    return line.revised(tasks=[task.but(position=positions[stop_of[task.id]]) for task in line.tasks])


def _fields_of(task: Task, rows: list[WorkplaceRow], line: Line, remarks: Remarks) -> dict[str, Any]:
    fields: dict[str, Any] = {"machine_count": max((row.machine_count for row in rows), default=1)}
    for field, values in (("workplace", [row.name for row in rows]), ("position", [row.position for row in rows])):
        given = list(dict.fromkeys(filter(None, values)))
        fields[field] = next(iter(given), None)
        if len(given) > 1:
            remarks.refuse(f"{rows[-1].at}: task {task.id} has another {field} under another model; make them agree")
    times = {model: _in_unit(time, line, row, remarks) for row in rows for model, time in row.machine_times.items()}
    if not any(times.values()):
        return fields
    if len(line.models) == 1:
        return fields | {"machine_time": next(iter(times.values()))}
    by_model = {model: times.get(model, times.get(None, Fraction(0))) for model in line.models}
    if None in times and isinstance(task.time, dict) and any(task.time.values()) and not all(task.time.values()):
        by_model = {model: time if task.time[model] else Fraction(0) for model, time in by_model.items()}
        remarks.notes.append("A model that skips a task is taken to skip its machine too.")
    return fields | {"machine_time": by_model if len(set(by_model.values())) > 1 else by_model[line.models[0]]}


def _in_unit(time: Time, line: Line, row: WorkplaceRow, remarks: Remarks) -> Fraction:
    value, unit = time
    if unit not in (None, "s") and line.unit not in SECONDS:
        remarks.refuse(f"{row.at}: a time is in {unit}, but the manual times have no unit; name it in their header")
    return value * SECONDS[unit] * one_second(line) if unit else value


def _with_shared_positions(tasks: list[Task], rows: _Rows, remarks: Remarks) -> list[Task]:
    """Give each task its workplace's position. One row of a named workplace is enough to give its position."""
    known: dict[str, Position] = {}
    for task in tasks:
        if task.workplace and task.position and known.setdefault(task.workplace, task.position) != task.position:
            remarks.refuse(
                f"{rows[task.id][0].at}: the workplace {task.workplace} has another position in an earlier row; "
                "make them agree, or give it another name"
            )
    placed = [task.but(position=task.position or known.get(task.workplace or "")) for task in tasks]
    for task in placed:
        if not task.position:
            at = f"{rows[task.id][0].at}: " if rows[task.id] else ""
            remarks.refuse(f"{at}task {task.id} has no position, unlike others; give its x and y")
    return placed


def _stops_by_name(line: Line) -> dict[str, int]:
    """Return each task's workplace, counted along the route. A task that names none has its own."""
    stops: dict[tuple[str | None, str], int] = {}
    return {
        task.id: stops.setdefault((task.workplace, "" if task.workplace else task.id), len(stops))
        for task in line.tasks
    }


def _walked_out(line: Line, walks: dict[str, Time], rows: _Rows, remarks: Remarks) -> Line:
    """Return the line as a cell whose steps take these times.

    Without names, rows with no walk between are one workplace.
    """
    if any(task.workplace for task in line.tasks):
        stop_of = _stops_by_name(line)
    else:
        stop_of = {}
        stop = 0
        for task in line.tasks:
            stop_of[task.id] = stop
            stop += task.id in walks
    switch_off = column_option("walking_time", "")
    if against := [f"{a} before {b}" for a, b in line.arcs if stop_of[a] > stop_of[b]]:
        remarks.warnings.append(
            f"The walking times are not used: they lead from row to row, but the precedence has {listed(against, 3)}. "
            "For a cell, put the rows in the order of the route."
        )
        return line
    steps = [Fraction(0)] * (max(stop_of.values()) + 1)
    for id_, walk in walks.items():
        metres = (
            walk[0] if walk[1] == "m" else _in_unit(walk, line, rows[id_][0], remarks) / one_second(line) * WALK_SPEED
        )
        steps[stop_of[id_]] += metres
    for task in line.tasks:
        if not steps[stop_of[task.id]] and stop_of[task.id] < len(steps) - 1:
            remarks.refuse(
                f"{rows[task.id][0].at}: no walk leads from {task.workplace or task.id} to the next workplace; "
                f"give its time, or leave the column out with {switch_off}"
            )
    remarks.stop_if_refused()
    positions, closes = walked_out(steps)
    (remarks.warnings if line.arcs else remarks.notes).append(
        f"The walks lead from each row to the next, so this is a cell, laid out as a U at {shown(WALK_SPEED)} m/s. "
        f"If the tasks are not bound to their places, give {switch_off}."
    )
    if steps[-1] and not closes:
        remarks.notes.append("The last row's walk is not used: no U with these steps has that way back to the start.")
    return _placed(line, stop_of, positions)


def walked_out(steps: list[Fraction]) -> tuple[list[Position], bool]:
    """Return positions with these distances from each to the next, and whether the last also leads back to the first.

    The step that leaves the two legs most alike crosses the aisle. The legs then open or close to fit the way back.
    """
    *onward, way_back = steps
    ends = list(accumulate(onward, initial=Fraction(0)))
    bend = min(range(len(onward)), key=lambda k: abs(ends[k] - (ends[-1] - ends[k + 1])), default=0)
    upright = _upright(onward, bend)
    if not way_back or way_back**2 == upright[-1][0] ** 2 + upright[-1][1] ** 2:
        return upright, True
    slanted = _slanted([float(step) - _MARGIN for step in onward], bend, float(way_back) - _MARGIN)
    return slanted or upright, slanted is not None


def _upright(steps: list[Fraction], bend: int) -> list[Position]:
    """Return the positions of a U. The step of the number `bend` crosses the aisle."""
    positions = [(Fraction(0), Fraction(0))]
    for k, step in enumerate(steps):
        x, y = positions[-1]
        positions.append((x + step, y) if k < bend else (x, y + step) if k == bend else (x - step, y))
    return positions


def _slanted(steps: list[float], bend: int, way_back: float) -> list[Position] | None:
    """Turn both legs outwards by the same angle. Return None if no angle gives that way back."""
    if len(steps) < 2 or min(steps) < _MARGIN:
        return None
    aisle = steps[bend]
    front = list(accumulate(reversed(steps[:bend]), initial=0.0))  # from the bend
    back = list(accumulate(steps[bend + 1 :], initial=0.0))

    def positions(angle: float) -> list[tuple[float, float]]:
        along, across = math.cos(angle), math.sin(angle)
        on_front = [((front[-1] - far) * along, (front[-1] - far) * across) for far in reversed(front)]
        x, y = on_front[-1]
        return on_front + [(x - far * along, y + aisle + far * across) for far in back]

    closed = -math.asin(min(aisle / (front[-1] + back[-1]), 1))  # the ends of the legs are then level

    def angle_at(part: int) -> float:
        return closed + (math.pi / 2 - closed) * part / _ANGLES

    part = bisect_left(range(_ANGLES), way_back, key=lambda part: math.hypot(*positions(angle_at(part))[-1]))
    if part in (0, _ANGLES):
        return None
    return [
        (Fraction(round(x * _GRID), _GRID), Fraction(round(y * _GRID), _GRID)) for x, y in positions(angle_at(part))
    ]
