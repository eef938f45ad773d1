"""A stopwatch's readings of each task, their mean, and how much each task's time varies."""

import math
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from statistics import fmean, median, stdev

from hybrid.data import limits
from hybrid.data.errors import InputError, listed
from hybrid.data.numbers import converted, shown
from hybrid.data.option_names import column_option, demand_option
from hybrid.reading.cells.quantities import is_none, rough_value
from hybrid.reading.cells.vocabulary import words
from hybrid.reading.contents.task_table import TaskTable, Time, read_times
from hybrid.reading.layout.observations import says_observation
from hybrid.reading.layout.table import SPREADS, Column, Table
from hybrid.reading.remarks import Remarks

Readings = list[list[Time]]  # by task

# An observation is far from the others if it is beyond both of these.
_FAR_PART_OF_MEDIAN = 0.3
_FAR_DEVIATIONS = 4
_MOST_POINTED_OUT = 10
_MOST_SHOWN = 10  # observations in a task's arithmetic
_FEWEST_ON_A_RUNNING_CLOCK = 6
_DECIMALS = 4
_LARGEST_AS_A_PART = 2  # a column of coefficients with a larger one is in percent


def read_observed(
    tasks: TaskTable, timed: dict[int, str | None], rows: Table, groups: list[list[int]] | None, remarks: Remarks
) -> Readings | None:
    """Return each task's observations, if the table has any.

    Unless it has a finished time too, their mean is the time.
    """
    series = [column for column in tasks.table.having("observation") if timed.get(column.index) is None]
    are_the_times = bool(series) and series[0].index in timed
    if not are_the_times and not groups:
        return _beside_the_times(tasks, series or tasks.table.having("raw_time")[:1], timed)
    rows_of = {rows.rows[group[0]]: group for group in groups or ([k] for k in range(len(rows.rows)))}
    of_tasks = [rows_of[row] for row in tasks.table.rows]
    if groups:
        tasks.observed_rows = rows, of_tasks
    readings: Readings = []
    for model in dict.fromkeys(timed.values()):
        columns = [rows.column(index) for index in timed if timed[index] == model]
        readings = _readings(tasks, rows, of_tasks, columns, remarks)
        tasks.times[model] = [_mean(times) for times in readings]
        _point_out_far_ones(tasks, readings, remarks)
        for k, times in enumerate(readings):
            if not times and model is None:
                remarks.refuse(f"{tasks.at(k, columns[0])}: no time is given; give one, or 0")
            elif len(set(timed.values())) == 1 and len(times) > 1:
                tasks.arithmetic[tasks.ids[k]] = _as_mean(times)
    if not groups:
        _refuse_a_running_clock(tasks, readings, remarks)
    remarks.notes.append(_note(series if are_the_times and not groups else []))
    return readings


def _readings(
    tasks: TaskTable, rows: Table, of_tasks: list[list[int]], columns: list[Column], remarks: Remarks
) -> Readings:
    """Return the observations. An empty cell is a missed reading, and does not count."""
    kept = [row for group in of_tasks for row in group]
    owners = [k for k, group in enumerate(of_tasks) for _ in group]
    table = rows.only(kept)
    ids = [tasks.ids[k] for k in owners]
    usual_unit = next((column.meaning.unit for column in columns if column.meaning.unit), None)
    readings: Readings = [[] for _ in of_tasks]
    for column in (table.column(column.index) for column in columns):
        column.cells = ["" if is_none(cell) else cell for cell in column.cells]
        times = read_times(table, column, ids, True, tasks.numbers, remarks)
        for owner, cell, (value, unit) in zip(owners, column.cells, times, strict=True):
            if cell:
                readings[owner].append((value, unit or usual_unit))
    return [_in_one_unit(times) for times in readings]


def _in_one_unit(times: list[Time]) -> list[Time]:
    first = next((unit for _, unit in times if unit), None)
    return [(converted(value, unit, first), first) for value, unit in times]


def _beside_the_times(tasks: TaskTable, columns: list[Column], timed: dict[int, str | None]) -> Readings | None:
    """Return observations that only led to the table's own time. If they are faulty or far from it, they are none."""
    if not columns or columns[0].index in timed or len(timed) > 1:
        return None
    faults = Remarks()
    rows = [[k] for k in range(len(tasks.ids))]
    with suppress(InputError):
        readings = _readings(tasks, tasks.table, rows, columns, faults)
        given = map(rough_value, tasks.table.column(next(iter(timed))).cells)
        near = [0.5 < time / (_mean(times)[0] or 1) < 2 for time, times in zip(given, readings, strict=True) if time]
        if not faults.problems and (says_observation(columns[0].header) or 4 * sum(near) > 3 * len(near)):
            return readings
    return None


def _mean(times: list[Time]) -> Time:
    return (sum((value for value, _ in times), Fraction(0)) / len(times), times[0][1]) if times else (Fraction(0), None)


def _as_mean(times: list[Time]) -> str:
    if len(times) > _MOST_SHOWN:
        return f"mean of {len(times)} observations {shown(_mean(times)[0])}"
    return f"({' + '.join(shown(value) for value, _ in times)}) / {len(times)}"


def _note(columns: list[Column]) -> str:
    if not columns:
        return "Rows with the same id are taken for observations of one task. Its time is their mean."
    note = f"{columns[0].label!r} to {columns[-1].label!r} are taken for observations. A task's time is their mean."
    if says_observation(columns[0].header):
        return note
    return f"{note} If they are models, give {demand_option([column.label for column in columns])}."


def _point_out_far_ones(tasks: TaskTable, readings: Readings, remarks: Remarks) -> None:
    far = []
    for k, times in enumerate(readings):
        values = sorted(float(value) for value, _ in times)
        if len(values) < 3:
            continue
        for value, others in ((values[0], values[1:]), (values[-1], values[:-1])):
            usual = median(others)
            if abs(value - usual) > _FAR_PART_OF_MEDIAN * usual and abs(value - usual) > _FAR_DEVIATIONS * stdev(
                others
            ):
                far.append(
                    f"{tasks.at(k)}: the observation {shown(value)} is far from the others, "
                    f"which are about {shown(usual)}. It is kept; delete it if it is a slip."
                )
    remarks.warnings += far[:_MOST_POINTED_OUT]
    if len(far) > _MOST_POINTED_OUT:
        remarks.warnings.append(f"{len(far) - _MOST_POINTED_OUT} more observations are far from their others.")


def _refuse_a_running_clock(tasks: TaskTable, readings: Readings, remarks: Remarks) -> None:
    """Refuse the readings of a running clock.

    A watch that is never reset gives readings that rise from task to task, and on into the next cycle.
    """
    cycles = min(map(len, readings))
    in_turn = [times[cycle][0] for cycle in range(cycles) for times in readings]
    if (
        cycles > 1 < len(readings)
        and len(in_turn) >= _FEWEST_ON_A_RUNNING_CLOCK
        and all(a < b for a, b in pairwise(in_turn))
    ):
        remarks.refuse(
            f"{tasks.table.sheet.at(tasks.table.header)}: the observations only ever rise, like the readings of a "
            f"running clock; enter the differences between them, or name another column with {column_option('time')}"
        )


def variation_of(deviation: float, mean: float) -> Fraction | None:
    """Return the coefficient of variation, rounded. Raises ValueError if it is beyond belief."""
    if not mean:
        return None
    if deviation / mean > limits.VARIATION:
        raise ValueError(f"the spread is more than {limits.VARIATION} times the time")
    return Fraction(round(deviation / mean * 10**_DECIMALS), 10**_DECIMALS)


def read_spread(tasks: TaskTable, observed: Readings | None, remarks: Remarks) -> None:
    variations = _from_a_column(tasks, observed, remarks) or _from_observations(tasks, observed or [])
    for fields, variation in zip(tasks.fields, variations, strict=False):
        if variation is not None:
            fields["variation"] = variation


def _from_observations(tasks: TaskTable, observed: Readings) -> list[Fraction | None]:
    variations: list[Fraction | None] = []
    for times in observed:
        values = [float(value) for value, _ in times]
        mean = fmean(values or [0])
        variations.append(variation_of(min(stdev(values), limits.VARIATION * mean), mean) if values[1:] else None)
    if any(variation is not None for variation in variations):
        tasks.used |= {column.label: "observation" for column in tasks.table.having("observation")}
    return variations


def _from_a_column(tasks: TaskTable, observed: Readings | None, remarks: Remarks) -> list[Fraction | None]:
    """Read the spread of the times.

    The balance does not depend on the spread, so a faulty column costs only a warning.
    """
    for role in SPREADS:
        columns = [c for c in tasks.table.having(role) if c.numeric and c.index not in tasks.roles.taken]
        if len(columns) > 1:
            names = listed(repr(column.label) for column in columns)
            remarks.notes.append(f"{names} could each be the {role}, so none is used. Give {column_option(role)}.")
        elif columns:
            try:
                variations = _variations(tasks, columns[0], observed)
            except ValueError as error:
                remarks.warnings.append(f"{columns[0].label!r} is not used as the {role}: {error}.")
                continue
            tasks.used[columns[0].label] = role
            return variations
    return []


def _variations(tasks: TaskTable, column: Column, observed: Readings | None) -> list[Fraction | None]:
    numbers = tasks.numbers_of(column)
    says_percent = "%" in column.header or "percent" in words(column.header)
    largest = max((rough_value(cell) or 0 for cell in column.cells if "%" not in cell), default=0)
    in_percent = column.role == "variation" and largest > (1 if says_percent else _LARGEST_AS_A_PART)
    variations: list[Fraction | None] = []
    for k, cell in enumerate(column.cells):
        try:
            if is_none(cell):
                variations.append(None)
                continue
            value, unit = numbers.quantity(cell)
            if unit == "%" or in_percent or (says_percent and column.role == "deviation"):
                variations.append(variation_of(float(value), 100))
            elif column.role == "variation":
                variations.append(variation_of(float(value), 1))
            else:
                deviation = math.sqrt(value) if column.role == "variance" else float(value)
                times = observed[k] if observed and observed[k] else [times[k] for times in tasks.times.values()]
                variations.append(variation_of(deviation, _mean_in(unit or column.meaning.unit, times)))
        except ValueError as error:
            raise ValueError(f"{tasks.table.at(k, column)}: {error}") from None
    return variations


def _mean_in(unit: str | None, times: list[Time]) -> float:
    """Return the mean of the times that are not 0."""
    return fmean([converted(value, own, unit) for value, own in times if value] or [0])
