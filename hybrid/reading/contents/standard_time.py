"""Standard time = observed time x rating x (1 + allowance) x frequency, where the table has none of its own."""

import math
from fractions import Fraction
from functools import partial
from statistics import fmean

from hybrid.data.errors import listed
from hybrid.data.numbers import shown
from hybrid.data.option_names import column_option
from hybrid.reading.cells.quantities import Reader, allowance_reader, frequency, is_none, rating
from hybrid.reading.cells.vocabulary import cell_words, meaning, words
from hybrid.reading.containers.grid import Faulty
from hybrid.reading.contents.observed import Readings
from hybrid.reading.contents.task_table import TaskTable
from hybrid.reading.layout.table import FACTORS, TIMES, Column
from hybrid.reading.remarks import Remarks, with_mend

_LONGEST_PERIOD = 10**9  # units
_ROUNDING = 0.02  # the part by which a column of means may differ from the mean of the observations


def apply_factors(tasks: TaskTable, times: list[Column], observed: Readings | None, remarks: Remarks) -> None:
    """Apply the ratings, allowances and frequencies. `times` are the columns that the tasks' times were read from."""
    columns = [c for c in tasks.table.having(*FACTORS) if any(c.cells) and c.index not in tasks.roles.taken]
    if not columns:
        return
    if finished := _finished_time(tasks, times, observed):
        names = listed(repr(column.label) for column in columns)
        remarks.notes.append(f"{finished.label!r} is taken for a finished standard time, so {names} changes no time.")
        return
    if meaning(times[0].header).role == "normal_time":
        columns = [column for column in columns if column.role != "rating"]
    found = {role: values for role in FACTORS if (values := _read_role(tasks, role, columns, remarks))}
    if not found:
        return
    for k in range(len(tasks.ids)):
        _apply(tasks, k, {role: values[k] for role, values in found.items()})
    formula = " × ".join(["time", *("(1 + allowance)" if role == "allowance" else role for role in found)])
    remarks.notes.append(
        f"Standard time = {formula}. To leave a part out, give {column_option(next(iter(found)), '')} or the like."
    )


def _finished_time(tasks: TaskTable, times: list[Column], observed: Readings | None) -> Column | None:
    """Return the column that has the factors in it already: by its header, or as it differs from what was observed."""
    for column in tasks.table.columns:
        role = meaning(column.header).role
        says_standard = (role in TIMES or column in times) and not cell_words("standard").isdisjoint(
            words(column.header)
        )
        if (role == "standard_time" or says_standard) and column.numeric:
            return column
    if not observed or len(times) > 1 or times[0].role != "time":
        return None
    pairs = zip(next(iter(tasks.times.values())), observed, strict=True)
    differing = [
        not math.isclose(time, fmean(value for value, _ in readings), rel_tol=_ROUNDING, abs_tol=_half_a_digit(time))
        for (time, _), readings in pairs
        if readings
    ]
    return times[0] if 2 * sum(differing) > len(differing) else None


def _half_a_digit(time: Fraction) -> float:
    return 0.5 if time.denominator == 1 else 0.0


def _read_role(tasks: TaskTable, role: str, columns: list[Column], remarks: Remarks) -> list[Fraction]:
    """Return each task's factor of this role. Several allowances add up, unless one of them is their total."""
    columns = [column for column in columns if column.role == role]
    at = tasks.table.sheet.at(tasks.table.header)
    if role == "allowance":
        in_percent = [c for c in columns if (not c.meaning.unit and "time" not in words(c.header)) or "%" in c.header]
        if columns and not in_percent:
            remarks.refuse(
                f"{at}: {columns[0].label!r} is a time, but an allowance must be a percentage; "
                f"change it, or leave it out with {column_option(role, '')}"
            )
        columns = [column for column in in_percent if "total" in words(column.header)][:1] or in_percent
    elif len(columns) > 1:
        remarks.ask_for_column(at, role, list(map(tasks.table.name_of, columns)))
    parts = [values for column in columns if (values := _read_column(tasks, column, role, remarks))]
    return [sum(values, Fraction(0)) for values in zip(*parts, strict=True)]


def _read_column(tasks: TaskTable, column: Column, role: str, remarks: Remarks) -> list[Fraction]:
    """Return a value for each task: the mean, if its rows differ.

    Nothing if the cells are something else, such as grades.
    """
    table, rows_of_tasks = tasks.observed_rows or (tasks.table, [[k] for k in range(len(tasks.ids))])
    cells = table.column(column.index).cells
    numbers = tasks.numbers_of(column)
    read: Reader = partial(rating if role == "rating" else frequency, numbers=numbers)
    if role == "allowance":
        read = allowance_reader(cells, numbers)
    neutral = Fraction(role != "allowance")
    values = []
    faults = {}
    for k, rows in enumerate(rows_of_tasks):
        try:
            given = [read(cells[row]) for row in rows if not is_none(cells[row])] or [neutral]
            values.append(sum(given, Fraction(0)) / len(given))
        except ValueError as error:
            faults[k] = error
    filled = [cell for cell in column.cells if not is_none(cell) and cell != "1"]
    is_spoilt = any(isinstance(cell, Faulty) or "/" in cell for cell in filled)
    if len(faults) == len(filled) > 0 and not is_spoilt and role != "allowance":
        remarks.warnings.append(f"{column.label!r} does not change the times, as it holds no {role} that can be read.")
        return []
    for k, fault in faults.items():
        mend = f"correct it, or leave the column out with {column_option(role, '')}"
        remarks.refuse(f"{tasks.at(k, column)}: {with_mend(fault, mend)}")
    if role != "frequency" and (empty := [id_ for id_, cell in zip(tasks.ids, column.cells, strict=True) if not cell]):
        remarks.warnings.append(f"{column.label!r} is empty for {listed(empty)}, so it does not change their times.")
    tasks.used[column.label] = role
    if role == "frequency" and "every" in words(column.header):
        values = [1 / value if value > 1 else value for value in values]
    return [] if faults else values


def _apply(tasks: TaskTable, k: int, of_task: dict[str, Fraction]) -> None:
    factor = math.prod(
        (1 + value if role == "allowance" else value for role, value in of_task.items()), start=Fraction(1)
    )
    steps = [_as_step(role, value) for role, value in of_task.items()]
    before = [times[k][0] for times in tasks.times.values()]
    for times in tasks.times.values():
        times[k] = (times[k][0] * factor, times[k][1])
    if (share := of_task.get("frequency", Fraction(1))).numerator == 1 < share.denominator <= _LONGEST_PERIOD:
        tasks.fields[k]["every"] = share.denominator
    for row in tasks.workplace_rows[k : k + 1]:  # a machine is not rated, and takes no allowance
        frequency = of_task.get("frequency", 1)
        row.machine_times = {model: (time * frequency, unit) for model, (time, unit) in row.machine_times.items()}
    if len(before) > 1 or tasks.models[k]:
        tasks.arithmetic[tasks.ids[k]] = " × ".join(["each model's time", *steps])
    else:
        tasks.arithmetic[tasks.ids[k]] = " × ".join([tasks.arithmetic.get(tasks.ids[k], shown(before[0])), *steps])


def _as_step(role: str, value: Fraction) -> str:
    if role == "frequency":
        return str(value) if value < 1 else shown(value)
    return f"{shown(100 * value)}%" if role == "rating" else f"(1 + {shown(100 * value)}%)"
