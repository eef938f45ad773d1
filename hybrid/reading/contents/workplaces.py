"""Gives the tasks of a line their machines and positions."""

from collections import defaultdict
from fractions import Fraction
from typing import Any

from hybrid.data.errors import InputError, listed
from hybrid.data.line import WALK_SPEED, Line, Position, Task, is_cell
from hybrid.data.numbers import shown
from hybrid.data.spelling import column_option, option
from hybrid.data.units import SECONDS
from hybrid.data.workplaces import one_second
from hybrid.reading.choices import Choices
from hybrid.reading.contents.task_table import TaskTable, WorkplaceRow
from hybrid.reading.contents.times import Time
from hybrid.reading.contents.u_layout import evenly_spaced, walked_out
from hybrid.reading.remarks import Remarks

_Rows = dict[str, list[WorkplaceRow]]  # by task; it has a row for each model, if the models are by row or by sheet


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
    line = _with_tasks(line, tasks)
    if walks and (has_positions or choices.spacing):
        remarks.notes.append("The column of walking times is not used: the walking follows from the positions.")
    elif walks:
        return _walked_out(line, walks, rows, remarks)
    elif not has_positions and not choices.spacing and len({task.workplace for task in tasks}) > 1:
        remarks.notes.append(f"The workplaces have no positions. To lay them out as a cell, give {option('spacing')}.")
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


def _with_tasks(line: Line, tasks: list[Task]) -> Line:
    return Line.model_validate({**dict(line), "tasks": [dict(task) for task in tasks]})


def _placed(line: Line, stop_of: dict[str, int], positions: list[Position]) -> Line:
    return _with_tasks(line, [task.but(position=positions[stop_of[task.id]]) for task in line.tasks])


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
