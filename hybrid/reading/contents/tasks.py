"""One table's tasks: their ids, times and rules, row by row."""

import difflib
import re
from collections import Counter
from typing import NamedTuple

from hybrid.data import limits
from hybrid.data.errors import InputError, counted, listed
from hybrid.reading.cells.ids import Ids, loose, rule_value
from hybrid.reading.cells.quantities import Numbers
from hybrid.reading.cells.vocabulary import Meaning, key
from hybrid.reading.choices import Choices
from hybrid.reading.containers.grid import Faulty, Sheet
from hybrid.reading.contents.arcs import matrix_header
from hybrid.reading.contents.observed import read_observed, read_spread
from hybrid.reading.contents.orders import read_options
from hybrid.reading.contents.other_columns import account_for_columns, read_times_by_station, station_names
from hybrid.reading.contents.standard_time import apply_factors
from hybrid.reading.contents.task_table import TaskTable, read_times
from hybrid.reading.contents.workplaces import read_workplace_rows
from hybrid.reading.layout.cell_columns import mark_cell_columns
from hybrid.reading.layout.column_roles import ROW_NUMBERS, RULES, Roles, find_roles, with_choices
from hybrid.reading.layout.repeated_rows import counter_of_observations, rows_by_task, with_arcs_joined
from hybrid.reading.layout.stated import Demand
from hybrid.reading.layout.table import Column, Table, filled_down
from hybrid.reading.layout.task_rows import demand_row, task_rows
from hybrid.reading.layout.time_columns import time_columns
from hybrid.reading.layout.total_rows import RowFacts
from hybrid.reading.remarks import Remarks, TablePosition
from hybrid.reading.selection import filtered

_MOST_PLACED = 150  # columns
_USES = {"chosen": "task", "id": "task", "standard_time": "time", "other": "", "lookalike": "", "sequence": ""}


class _Layout(NamedTuple):
    """Where a table has what."""

    table: Table  # without its demand row and its matrix
    roles: Roles
    demand_row: int | None
    matrix: dict[int, str]  # by column, its task
    timed: dict[int, str | None]  # by column, its model


def read_tasks(
    table: Table, choices: Choices, sheets: list[Sheet], arc_sheets: list[Sheet], remarks: Remarks
) -> TaskTable:
    """Read the tasks of a table.

    `sheets` are all that may give a demand, and `arc_sheets` those that may give the precedence.
    """
    if len(table.rows) > limits.TASKS * (limits.MODELS if table.having("model") else 1) + 1000:
        raise InputError(f"{table.sheet.at()} has more than {limits.TASKS:,} tasks; split the line")
    unfiltered = table.rows
    whole = with_choices(filtered(table, choices, remarks), choices)
    position = _position_by_headers(whole, remarks)
    if counter := counter_of_observations(whole):
        counter.meaning = Meaning("counter")
    _check_overflow(whole, remarks)
    mark_cell_columns(whole, choices, sheets)
    layout = _find_layout(whole, choices, sheets, arc_sheets, remarks)
    roles = layout.roles
    timed = list(layout.timed)
    other_arcs = [cell for other in arc_sheets for row in other.rows for cell in row if cell]
    other_arcs += [*(cell for column in whole.having("from", "to") for cell in column.cells), *layout.matrix.values()]
    table = with_arcs_joined(layout.table, roles)
    joined = {*layout.table.rows} - {*table.rows}
    table = rows = task_rows(RowFacts(table, roles, timed, other_arcs), choices.keep_rows, remarks)
    if groups := rows_by_task(rows, roles, timed, choices):
        table = _first_of_each(rows, groups)
        kept = tuple(number for number in choices.keep_rows if number - 1 in table.rows)
        table = task_rows(RowFacts(table, roles, timed, other_arcs), kept, remarks)
    position.rows_left_out = sorted({*unfiltered} - {*rows.rows, *joined, layout.demand_row})
    if roles.task == ROW_NUMBERS:
        numbers = [str(number) for number in range(1, len(table.rows) + 1)]
        table.columns.append(Column(ROW_NUMBERS, "", Meaning(), numbers))
    if choices.models and "model" in roles.single:
        table = _of_models(table, choices.models, remarks)
    if not table.rows:
        raise InputError(f"{table.sheet.at(table.header)}: no tasks below the header; add a row for each")
    cells = (cell for index in timed for cell in rows.column(index).cells)
    numbers_of_times = Numbers.learnt(cells, table.sheet.separator, choices.decimal)
    tasks = TaskTable(whole, table, roles, numbers_of_times, [], has_matrix=bool(layout.matrix))
    tasks.time_columns = [table.column(index) for index in timed]
    _read_ids(tasks, remarks)
    _read_models(tasks, remarks)
    _check_rare_models(tasks, remarks)
    _read_fields(tasks, remarks)
    read_options(tasks, choices, remarks)
    if table.having("station_time"):
        read_times_by_station(tasks, choices, remarks)
    _read_study(tasks, layout, rows, groups, remarks)
    account_for_columns(tasks, layout.timed, choices, remarks)
    position.uses = {column.index: tasks.used.get(column.label, "") for column in table.columns}
    _tell_of_hidden(tasks, remarks)
    return tasks


def _position_by_headers(table: Table, remarks: Remarks) -> TablePosition:
    """Record what the headers and the user say of the columns, so that it can be shown even if the reading stops."""
    columns = table.columns[:_MOST_PLACED]
    uses = {column.index: _USES.get(column.role or "", column.role or "") for column in columns}
    position = TablePosition(table.header, {column.index: table.name_of(column) for column in columns}, uses)
    if not table.sheet.turned:
        remarks.tables[table.sheet.name] = position
    return position


def _find_layout(
    whole: Table, choices: Choices, sheets: list[Sheet], arc_sheets: list[Sheet], remarks: Remarks
) -> _Layout:
    sheet = whole.sheet
    others = [other for other in (*(s for s in arc_sheets if s.file), *sheets) if other is not sheet]
    elsewhere = [cell for other in others for row in other.rows[:100] for cell in row[:3] if cell]
    roles = find_roles(whole, choices, elsewhere[:300] if whole.known else [], remarks)
    remarks.notes += roles.notes
    demands = None if "model" in roles.single else demand_row(whole, roles)
    table = whole.only([k for k, row in enumerate(whole.rows) if row != demands])
    matrix: dict[int, str] = {}
    if not roles.arcs and demands is None:
        found = matrix_header(sheet, Ids(filter(None, (sheet.cell(row, roles.task) for row in table.rows))))
        if found and found[0] == table.header and roles.task not in found[1]:
            matrix = found[1]
    table.columns = [column for column in table.columns if column.index not in matrix]
    roles.single = {role: index for role, index in roles.single.items() if index not in matrix}
    return _Layout(table, roles, demands, matrix, time_columns(table, roles, choices, demands, sheets, remarks))


def _first_of_each(table: Table, groups: list[list[int]]) -> Table:
    """Return a row for each task. What only a later observation of it says, such as its predecessors, is moved up."""
    firsts = table.only([rows[0] for rows in groups])
    for column, whole_column in zip(firsts.columns, table.columns, strict=True):
        column.cells = [next(filter(None, (whole_column.cells[row] for row in rows)), "") for rows in groups]
    return firsts


def _read_study(
    tasks: TaskTable, layout: _Layout, rows: Table, groups: list[list[int]] | None, remarks: Remarks
) -> None:
    """Read the times: as given or as the mean of observations, then their spread, then rated and with allowances."""
    columns = tasks.time_columns
    observed = read_observed(tasks, layout.timed, rows, groups, remarks)
    if not tasks.times:
        _read_times(tasks, layout, remarks)
    for index, model in layout.timed.items():
        if model and layout.demand_row is not None and (cell := rows.sheet.cell(layout.demand_row, index)):
            tasks.demands[model] = Demand(cell, rows.sheet.at(layout.demand_row, index))
    read_spread(tasks, observed, remarks)
    read_workplace_rows(tasks, columns, remarks)
    apply_factors(tasks, columns, observed, remarks)


def _read_times(tasks: TaskTable, layout: _Layout, remarks: Remarks) -> None:
    table = tasks.table
    skippable = len(layout.timed) > 1 or "model" in layout.roles.single
    columns = tasks.time_columns
    for column, model in zip(columns, layout.timed.values(), strict=True):
        tasks.times[model] = read_times(table, column, tasks.ids, skippable, tasks.numbers, remarks)
    for k, id_ in enumerate(tasks.ids if skippable else ()):
        if not any(column.cells[k] for column in columns):
            remarks.refuse(f"{table.at(k, columns[0])}: task {id_}: no time is given; give one, or 0")


def _check_overflow(table: Table, remarks: Remarks) -> None:
    """Refuse a row that is too long.

    In a text file, a row longer than the header has an unquoted separator, which shifts its cells.
    """
    sheet = table.sheet
    if sheet.separator and table.header is not None and not sheet.turned:
        width = max(k for k, cell in enumerate(sheet.rows[table.header]) if cell) + 1
        for row in table.rows:
            if len(sheet.rows[row]) > len(sheet.rows[table.header]) and any(sheet.rows[row][width:]):
                mend = f"put quotation marks around a cell that contains {sheet.separator!r}, or name every column"
                remarks.refuse(f"{sheet.at(row)} has more cells than the header; {mend}")
        remarks.stop_if_refused()


def _tell_of_hidden(tasks: TaskTable, remarks: Remarks) -> None:
    """Tell of hidden rows and columns.

    A filter or a fold may hide what still belongs to the line, so it is read, and the user is told.
    """
    table, sheet = tasks.table, tasks.table.sheet
    if hidden := [id_ for id_, row in zip(tasks.ids, table.rows, strict=True) if row in sheet.hidden_rows]:
        remarks.warnings.append(
            f"In {sheet.at()}, hidden tasks are read like the others: {listed(hidden)}. Delete any that do not belong."
        )
    if hidden := [repr(c.label) for c in table.columns if c.index in sheet.hidden_columns and c.label in tasks.used]:
        remarks.warnings.append(f"In {sheet.at()}, {listed(hidden)} is hidden, but is read.")


def _of_models(table: Table, models: tuple[str, ...], remarks: Remarks) -> Table:
    """Return the rows of these models alone. If the table has none of them, the merge says so."""
    names = filled_down(table.having("model")[0].cells)
    wanted = set(map(loose, models))
    kept = [k for k, name in enumerate(names) if loose(name) in wanted]
    remarks.left_out += [f"model {name!r}" for name in dict.fromkeys(names) if loose(name) not in wanted]
    return table.only(kept) if kept else table


def _read_ids(tasks: TaskTable, remarks: Remarks) -> None:
    column = tasks.table.column(tasks.roles.task)
    whole = all(re.fullmatch(r"\d+([.,]0+)?", cell) for cell in column.cells)
    for k, cell in enumerate(column.cells):
        if not cell or isinstance(cell, Faulty):
            fault = cell.complaint if isinstance(cell, Faulty) else "no task id; give one, or delete the row"
            remarks.refuse(f"{tasks.table.at(k, column)}: {fault}")
        tasks.ids.append(re.sub(r"[.,]0+$", "", cell) if whole else str(cell) or f"in row {tasks.table.rows[k] + 1}")


def _read_models(tasks: TaskTable, remarks: Remarks) -> None:
    """Read a model column, where an empty cell repeats the one above, and the demand beside it."""
    single = tasks.roles.single
    table = tasks.table
    model = None
    names = tasks.table.column(single["model"]).cells if "model" in single else []
    demands = tasks.table.column(single["demand"]) if "demand" in single else None
    names = names if any(names) else []
    spellings: dict[str, str] = {}
    for k in range(len(tasks.ids)):
        if names:
            model = spellings.setdefault(loose(names[k]), str(names[k])) if names[k] else model
            if model is None:
                remarks.refuse(
                    f"{table.at(k, tasks.table.column(single['model']))}: task {tasks.ids[k]} has no model; name one"
                )
        tasks.models.append(model)
        if model and demands and (cell := demands.cells[k]):
            first = tasks.demands.setdefault(model, Demand(cell, table.at(k, demands)))
            if first.cell != cell:
                remarks.refuse(
                    f"{table.at(k, demands)}: "
                    f"the demand of {model} is {cell} here but {first.cell} at {first.at}; make them agree"
                )


def _check_rare_models(tasks: TaskTable, remarks: Remarks) -> None:
    """Question a rare model. A model with hardly any rows is more likely a slip in typing another's name."""
    rows = Counter(filter(None, tasks.models))
    usual = (
        [model for model, count in rows.items() if 4 * count > max(rows.values())]
        if len(rows) <= limits.MODELS
        else rows
    )
    alike = Counter(map(key, rows))  # such as "Base" and "Base."
    for model in (model for model in rows if model not in usual or (rows[model] == 1 and alike[key(model)] > 1)):
        at = tasks.table.at(tasks.models.index(model), tasks.table.column(tasks.roles.single["model"]))
        near = difflib.get_close_matches(model, usual, 1, cutoff=0.8)
        if rows[model] == 1 and near and model not in usual:
            remarks.refuse(f"{at}: only this row has the model {model!r}; did you mean {near[0]!r}? If not, rename it")
        remarks.warnings.append(f"{at}: the model {model!r} has only {counted(rows[model], 'task')}.")


def _read_fields(tasks: TaskTable, remarks: Remarks) -> None:
    tasks.fields = [{} for _ in tasks.ids]
    stations = station_names(tasks, remarks)
    for role in tasks.roles.single.keys() & {"name", *RULES}:
        column = tasks.table.column(tasks.roles.single[role])
        for k, cell in enumerate(column.cells):
            try:
                if value := str(cell) if role == "name" else rule_value(role, cell, stations):
                    tasks.fields[k][role] = value
            except ValueError as error:
                remarks.refuse(f"{tasks.at(k, column)}: {error}")
