"""How much each task's time varies: from a column that says so, or else from its observations."""

import math
from fractions import Fraction
from statistics import fmean, stdev

from hybrid.data import limits
from hybrid.data.errors import listed
from hybrid.data.spelling import column_option
from hybrid.data.units import SECONDS
from hybrid.reading.cells.quantities import is_none, rough_value
from hybrid.reading.cells.vocabulary import words
from hybrid.reading.contents.observed import Readings
from hybrid.reading.contents.task_table import TaskTable
from hybrid.reading.contents.times import Time
from hybrid.reading.layout.table import SPREADS, Column
from hybrid.reading.remarks import Remarks

_DECIMALS = 4
_LARGEST_AS_A_PART = 2  # a column of coefficients with a larger one is in percent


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
    values = [value * SECONDS[own] / SECONDS[unit] if unit and own else value for value, own in times if value]
    return fmean(values or [0])
