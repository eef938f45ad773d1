"""Which columns hold times or models."""

from dataclasses import replace
from fractions import Fraction
from itertools import takewhile

from hybrid.data.errors import InputError, listed
from hybrid.data.lines.options import ONLY_MODEL
from hybrid.data.numbers import SECONDS
from hybrid.data.option_names import column_option, option
from hybrid.reading.cells.quantities import Numbers, is_quantity, rough_value, without_grouping
from hybrid.reading.cells.vocabulary import key, words
from hybrid.reading.choices import Candidate, Choices, Question, column_as, models_as_mix
from hybrid.reading.containers.grid import Sheet
from hybrid.reading.layout.column_roles import Roles, labels_of
from hybrid.reading.layout.id_column import unlike_times
from hybrid.reading.layout.observations import says_observation
from hybrid.reading.layout.stated import demands_by_name
from hybrid.reading.layout.table import NOT_MANUAL, SAMPLE, TIMES, Column, Table
from hybrid.reading.remarks import Remarks

_MOST_SUMS = 3  # rows
_ROUNDING = 0.01


def time_columns(
    table: Table, roles: Roles, choices: Choices, demands: int | None, sheets: list[Sheet], remarks: Remarks
) -> dict[int, str | None]:
    """Return the columns of times, by index, each with its model; None for a single column, and for observations."""
    free = [column for column in table.columns if column.index not in roles.taken]
    timed = [column for column in free if column.role in TIMES and _may_hold_times(column)]
    unknown = [column for column in free if column.role is None and column.numeric]
    at = table.sheet.at(table.header)
    if "time" not in choices.columns and "model" not in roles.single:
        if named := _named_models(free, choices, at):
            if not choices.models:
                _check_forgotten(list(named), [c for c in timed + unknown if c not in named], at, remarks)
            return {column.index: model for column, model in named.items()}
        if demands is not None:
            return _models_by_demand(table, free, timed, unknown, demands, remarks)
        numeric = timed + [
            column for column in free if column.role in NOT_MANUAL and column.numeric and not column.model
        ]
        several = numeric if len(numeric) > 1 else unknown if not timed else []
        if len(several) > 1 and (given := demands_by_name(sheets, [c.model_name for c in several])):
            models = [column for column in several if column.model_name in given]
            _check_forgotten(models, [column for column in several if column not in models], at, remarks)
            return _as_models(models, at)
    timed = _most_finished(table, timed, choices)
    if timed and all(column.role == "observation" for column in timed):
        return dict.fromkeys(column.index for column in timed)
    if (
        len(timed) == 1 and not timed[0].meaning.exact and not table.having("observation")
    ):  # "Time A" may have a sibling without the word
        _check_forgotten(timed, [column for column in unknown if _alike(column, timed[0])], at, remarks)
    return _only_times(table, timed, unknown, at, remarks)


def _only_times(
    table: Table, timed: list[Column], unknown: list[Column], at: str, remarks: Remarks
) -> dict[int, str | None]:
    """Return the one column of times, or the columns of the stations that share them."""
    if any(column.meaning.unit for column in unknown):
        unknown = [column for column in unknown if column.meaning.unit or not unlike_times(column)]
    if len(candidates := timed or unknown) == 1:
        if not timed and not unknown[0].meaning.unit:
            remarks.notes.append(f"{unknown[0].label!r} is taken for the times, as the only other column of numbers.")
        return {candidates[0].index: None}
    if not candidates:
        raise InputError(
            f"{at}: no column of times among {listed(repr(c.label) for c in table.columns)}; add one, "
            f"or give {column_option('time')}"
        )
    if _have_one_time_a_row(table, candidates):
        for column in candidates:
            column.meaning = replace(column.meaning, role="station_time")
        return dict.fromkeys(column.index for column in candidates)
    if same := _same_in_two_units(candidates):
        remarks.notes.append(f"{listed(repr(c.label) for c in candidates)} are the same times in different units.")
        return {same.index: None}
    raise Question(
        f"{at}: {labels_of(candidates)} could each hold times, and no demand is given; add a row named demand, "
        "or give one of these:",
        candidates=[
            models_as_mix([column.model_name for column in candidates]),
            *(column_as("time", table.name_of(column)) for column in candidates),
        ],
    )


def _have_one_time_a_row(table: Table, columns: list[Column]) -> bool:
    """Return whether each task has its time in just one of the columns. Only the last rows may have their sums."""
    counts = [sum(bool(rough_value(cell)) for cell in row) for row in zip(*(c.cells for c in columns), strict=True)]
    single = list(takewhile((1).__eq__, filter(None, counts)))
    return len(single) > max(len(columns), 3) and len(single) >= sum(map(bool, counts)) - _MOST_SUMS


def _may_hold_times(column: Column) -> bool:
    """Return whether the column may hold times. A column "Manual" may as well say yes or no."""
    return column.numeric or (column.meaning.exact and column.role != "manual_time")


def _most_finished(table: Table, timed: list[Column], choices: Choices) -> list[Column]:
    """Return the columns that are nearest to a standard time, among those that are filled in."""
    timed = [column for column in timed if any(column.cells)] or timed
    if "time" in choices.columns:
        return [column for column in timed if column.role == "time"]
    observations = [column for column in timed if column.role == "observation"]
    if observations and choices.columns.get("observations"):
        return observations
    manual = [column for column in timed if column.role == "manual_time"]
    with_machine = [*manual, *table.having("machine_time")] if manual and table.having("machine_time") else []
    sums = [parts for parts in (observations, with_machine, with_machine + table.having("walking_time")) if parts[1:]]
    timed = [c for c in timed if c.role != "time" or not any(_is_sum(c, parts) for parts in sums)]
    if any(column.role == "standard_time" for column in timed):
        timed = [c for c in timed if words(c.header)[:1] not in (("avg",), ("average",), ("mean",))]
    for step in (("standard_time", "time"), ("manual_time",), ("normal_time",), ("observation",), ("raw_time",)):
        if columns := [column for column in timed if column.role in step]:
            return columns
    return []


def _is_sum(column: Column, parts: list[Column]) -> bool:
    rows = zip(column.cells[:SAMPLE], *(part.cells for part in parts), strict=False)
    values = [[rough_value(cell) or 0.0 for cell in row] for row in rows]
    hits = [abs(total - sum(others)) <= _ROUNDING * total for total, *others in values if total]
    return 5 * sum(hits) >= 4 * len(hits) > 0


def _named_models(free: list[Column], choices: Choices, at: str) -> dict[Column, str]:
    found: dict[Column, str] = {}
    free = [column for column in free if not (column.model and column.role == "machine_time")]
    for model in choices.named_models:
        matches = [c for c in free if c.header == model] or [
            c for c in free if key(model) in (key(c.header), key(c.model_name))
        ]
        if len(matches) > 1:
            raise InputError(f"{at}: more than one column is called {model!r}; rename one")
        found |= dict.fromkeys(matches, model)
    if found and (missing := [model for model in choices.named_models if model not in found.values()]):
        raise InputError(
            f"{at}: no column for the model {listed(missing)}; choose from {listed(repr(c.label) for c in free)}"
        )
    return dict(sorted(found.items(), key=lambda pair: pair[0].index))


def _models_by_demand(
    table: Table, free: list[Column], timed: list[Column], unknown: list[Column], row: int, remarks: Remarks
) -> dict[int, str | None]:
    """Return the columns that have a demand. A total of the demands does not make its column a model."""
    sums = ("total", "sum", "weighted", "average", "avg", "mean")
    in_demand = [c for c in free if table.sheet.cell(row, c.index) and not set(words(c.header)) & set(sums)]
    models = [
        c for c in in_demand if c.header and (c.role in (*TIMES, None) or is_quantity(table.sheet.cell(row, c.index)))
    ]
    if not models:
        raise InputError(
            f"{table.sheet.at(row)}: the demand row is empty; "
            f"give each of {listed(c.label for c in timed + unknown)} a demand"
        )
    others = [c for c in timed + unknown if c not in models and not set(words(c.header)) & set(sums)]
    others = [c for c in others if c.role != "manual_time" and not says_observation(c.header)]
    _check_forgotten(models, others, table.sheet.at(row), remarks)
    return _as_models(models, table.sheet.at(table.header))


def _as_models(columns: list[Column], at: str) -> dict[int, str | None]:
    if len(columns) == 1 and columns[0].role in TIMES and columns[0].meaning.exact:
        return {columns[0].index: ONLY_MODEL}
    names = [column.model_name for column in columns]
    if len(set(names)) < len(names):
        raise InputError(f"{at}: two of the models' columns have the same name; rename one")
    return {column.index: name for column, name in zip(columns, names, strict=True)}


def _check_forgotten(models: list[Column], others: list[Column], at: str, remarks: Remarks) -> None:
    """Question a column that may be a model.

    A column of numbers without a demand is no model. If it looks like one, the user has to say so.
    """
    for column in others:
        if len(models) == 1 or any(_alike(column, model) for model in models):
            raise Question(
                f"{at}: {column.label!r} looks like a model, but has no demand; give it one (in a demand row, or "
                f"with {option('demand')}), or leave it out:",
                candidates=[Candidate("models", [model.model_name for model in models])],
            )
        remarks.warnings.append(f"{column.label!r} has numbers but no demand, so it is not taken for a model.")


def _alike(one: Column, two: Column) -> bool:
    """Return whether the headers are of one series, or most values lie within a third of each other."""
    names = key(one.header), key(two.header)
    if max(map(len, names)) <= 2 or names[0][:-2] == names[1][: len(names[0]) - 2] != "":
        return True
    ratios = _ratios(one, two)
    return 2 * sum(0.75 <= ratio <= 4 / 3 for ratio in ratios) > len(ratios) > 0


def _ratios(one: Column, two: Column) -> list[Fraction]:
    read = Numbers(None, lenient=True).quantity
    pairs = [(a, b) for a, b in zip(one.cells[:SAMPLE], two.cells, strict=False) if is_quantity(a) and is_quantity(b)]
    return [read(a)[0] / read(b)[0] for a, b in pairs if read(a)[0] and read(b)[0]]


def _same_in_two_units(columns: list[Column]) -> Column | None:
    """Return the column to use, if all agree once converted, within the rounding of their last digits."""
    read = Numbers(None, lenient=True).quantity
    units = [column.meaning.unit for column in columns]
    for row in zip(*(column.cells for column in columns), strict=True):
        if not any(map(is_quantity, row)):
            continue
        spans = []
        for cell, unit in zip(row, units, strict=True):
            if not is_quantity(cell) or (size := SECONDS.get(read(cell)[1] or unit or "")) is None:
                return None
            digits = len(cell.replace(",", ".").partition(".")[2].split(" ")[0])
            value = read(without_grouping(cell))[0] * size
            margin = size * Fraction(1, 10 ** min(max(digits, 1), 9))
            spans.append((value - margin, value + margin))
        if max(low for low, _ in spans) > min(high for _, high in spans):
            return None
    if len(set(units)) < len(units):
        return None
    return min(columns, key=lambda c: (c.meaning.unit != "s", SECONDS.get(c.meaning.unit or "s", 1)))
