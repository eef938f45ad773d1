"""One table's tasks: their ids, times and rules, row by row."""

import difflib
import re
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from hybrid.data import limits
from hybrid.data.errors import InputError, counted, listed
from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.cells.quantities import Numbers, is_none
from hybrid.reading.cells.rule_values import rule_value
from hybrid.reading.cells.vocabulary import Meaning, key
from hybrid.reading.choices import Choices
from hybrid.reading.containers.grid import Faulty, Sheet
from hybrid.reading.contents.arcs import matrix_header
from hybrid.reading.contents.times import Time, read_times
from hybrid.reading.layout.column_roles import ROW_NUMBERS, RULES, Roles, find_roles, with_choices
from hybrid.reading.layout.demands import Demand
from hybrid.reading.layout.table import Column, Table
from hybrid.reading.layout.task_rows import demand_row, task_rows
from hybrid.reading.layout.time_columns import time_columns
from hybrid.reading.layout.total_rows import without_totals
from hybrid.reading.remarks import Remarks


@dataclass
class TaskTable:
    """`table` has the tasks' rows alone, and each list has an entry for each of them."""

    whole: Table
    table: Table
    roles: Roles
    numbers: Numbers
    ids: list[str]
    models: list[str | None] = field(default_factory=list)  # where the model is given by row
    times: dict[str | None, list[Time]] = field(default_factory=dict)  # by the column's model
    fields: list[dict[str, Any]] = field(default_factory=list)
    demands: dict[str, Demand] = field(default_factory=dict)
    used: dict[str, str] = field(default_factory=dict)  # what each column that was used is for
    has_matrix: bool = False

    def column(self, index: int) -> Column:
        return next(column for column in self.table.columns if column.index == index)


def read_tasks(
    table: Table, choices: Choices, sheets: list[Sheet], arc_sheets: list[Sheet], remarks: Remarks
) -> TaskTable:
    """`sheets` are all that may give a demand, and `arc_sheets` those that may give the precedence."""
    if len(table.rows) > limits.TASKS * (limits.MODELS if table.having("model") else 1) + 1000:
        raise InputError(f"{table.sheet.at()} has more than {limits.TASKS:,} tasks; split the line")
    whole = with_choices(table, choices)
    sheet = table.sheet
    _check_overflow(whole, remarks)
    elsewhere = [cell for other in sheets if other is not sheet for row in other.rows[:100] for cell in row[:3] if cell]
    roles = find_roles(whole, choices, elsewhere[:300] if whole.known else [])
    remarks.notes += roles.notes
    demands = None if "model" in roles.single else demand_row(whole, roles)
    table = whole.only([k for k, row in enumerate(whole.rows) if row != demands])
    matrix = (
        None if roles.arcs else matrix_header(sheet, Ids(filter(None, (sheet.cell(r, roles.task) for r in table.rows))))
    )
    marks = (
        matrix[1] if matrix and matrix[0] == table.header and demands is None and roles.task not in matrix[1] else {}
    )
    table.columns = [column for column in table.columns if column.index not in marks]
    roles.single = {role: index for role, index in roles.single.items() if index not in marks}
    timed = time_columns(table, roles, choices, demands, sheets, remarks)
    table = table.only(task_rows(table, roles, list(timed), remarks))
    other_arcs = [cell for other in arc_sheets for row in other.rows for cell in row if cell]
    other_arcs += [cell for column in whole.having("from", "to") for cell in column.cells] + list(marks.values())
    table = without_totals(table, roles, list(timed), other_arcs, remarks)
    if roles.task == ROW_NUMBERS:
        numbers = [str(number) for number in range(1, len(table.rows) + 1)]
        table.columns.append(Column(ROW_NUMBERS, "", Meaning(), numbers))
    if choices.models and "model" in roles.single:
        table = _of_models(table, choices.models, remarks)
    if not table.rows:
        raise InputError(f"{sheet.at(table.header)}: no tasks below the header; add a row for each")
    cells = (cell for column in table.columns if column.index in timed for cell in column.cells)
    tasks = TaskTable(
        whole, table, roles, Numbers.learnt(cells, sheet.separator, choices.decimal), [], has_matrix=bool(marks)
    )
    _read_ids(tasks, remarks)
    _read_models(tasks, remarks)
    _check_rare_models(tasks, remarks)
    for index, model in timed.items():
        skippable = len(timed) > 1 or "model" in roles.single
        tasks.times[model] = read_times(table, tasks.column(index), tasks.ids, skippable, tasks.numbers, remarks)
        if model and demands is not None and sheet.cell(demands, index):
            tasks.demands[model] = Demand(sheet.cell(demands, index), sheet.at(demands, index))
    for k, row in enumerate(table.rows):
        if (len(timed) > 1 or "model" in roles.single) and not any(sheet.cell(row, index) for index in timed):
            remarks.refuse(
                f"{table.at(k, tasks.column(min(timed)))}: task {tasks.ids[k]}: no time is given; give one, or 0"
            )
    _read_fields(tasks, remarks)
    _account_for_columns(tasks, timed, choices, remarks)
    _tell_of_hidden(tasks, remarks)
    return tasks


def _check_overflow(table: Table, remarks: Remarks) -> None:
    """In a text file, a row longer than the header has an unquoted separator, which shifts its cells."""
    sheet = table.sheet
    if sheet.separator and table.header is not None and not sheet.turned:
        width = max(k for k, cell in enumerate(sheet.rows[table.header]) if cell) + 1
        for row in table.rows:
            if len(sheet.rows[row]) > len(sheet.rows[table.header]) and any(sheet.rows[row][width:]):
                mend = f"put quotation marks around a cell that contains {sheet.separator!r}, or name every column"
                remarks.refuse(f"{sheet.at(row)} has more cells than the header; {mend}")
        remarks.stop_if_refused()


def _tell_of_hidden(tasks: TaskTable, remarks: Remarks) -> None:
    """A filter or a fold may hide what still belongs to the line, so it is read, and the user is told."""
    table, sheet = tasks.table, tasks.table.sheet
    if hidden := [id_ for id_, row in zip(tasks.ids, table.rows, strict=True) if row in sheet.hidden_rows]:
        remarks.warnings.append(
            f"In {sheet.at()}, hidden tasks are read like the others: {listed(hidden)}. Delete any that do not belong."
        )
    if hidden := [repr(c.label) for c in table.columns if c.index in sheet.hidden_columns and c.label in tasks.used]:
        remarks.warnings.append(f"In {sheet.at()}, {listed(hidden)} is hidden, but is read.")


def _of_models(table: Table, models: tuple[str, ...], remarks: Remarks) -> Table:
    """The rows of these models alone. If the table has none of them, the merge says so."""
    names = table.having("model")[0].cells.copy()
    for k in range(1, len(names)):
        names[k] = names[k] or names[k - 1]
    wanted = set(map(loose, models))
    kept = [k for k, name in enumerate(names) if loose(name) in wanted]
    remarks.left_out += [f"model {name!r}" for name in dict.fromkeys(names) if loose(name) not in wanted]
    return table.only(kept) if kept else table


def _read_ids(tasks: TaskTable, remarks: Remarks) -> None:
    column = tasks.column(tasks.roles.task)
    whole = all(re.fullmatch(r"\d+([.,]0+)?", cell) for cell in column.cells)
    for k, cell in enumerate(column.cells):
        if not cell or isinstance(cell, Faulty):
            fault = cell.complaint if isinstance(cell, Faulty) else "no task id; give one, or delete the row"
            remarks.refuse(f"{tasks.table.at(k, column)}: {fault}")
        tasks.ids.append(re.sub(r"[.,]0+$", "", cell) if whole else str(cell) or f"in row {tasks.table.rows[k] + 1}")


def _read_models(tasks: TaskTable, remarks: Remarks) -> None:
    """A model column, where an empty cell repeats the one above, and the demand beside it."""
    single = tasks.roles.single
    table = tasks.table
    model = None
    names = tasks.column(single["model"]).cells if "model" in single else []
    demands = tasks.column(single["demand"]) if "demand" in single else None
    names = names if any(names) else []
    spellings: dict[str, str] = {}
    for k in range(len(tasks.ids)):
        if names:
            model = spellings.setdefault(loose(names[k]), str(names[k])) if names[k] else model
            if model is None:
                remarks.refuse(
                    f"{table.at(k, tasks.column(single['model']))}: task {tasks.ids[k]} has no model; name one"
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
    """A model with hardly any rows is more likely a slip in typing another's name."""
    rows = Counter(filter(None, tasks.models))
    usual = (
        [model for model, count in rows.items() if 4 * count > max(rows.values())]
        if len(rows) <= limits.MODELS
        else rows
    )
    for model in (model for model in rows if model not in usual):
        at = tasks.table.at(tasks.models.index(model), tasks.column(tasks.roles.single["model"]))
        if rows[model] == 1 and (near := difflib.get_close_matches(model, usual, 1, cutoff=0.8)):
            remarks.refuse(f"{at}: only this row has the model {model!r}; did you mean {near[0]!r}? If not, rename it")
        remarks.warnings.append(f"{at}: the model {model!r} has only {counted(rows[model], 'task')}.")


def _read_fields(tasks: TaskTable, remarks: Remarks) -> None:
    tasks.fields = [{} for _ in tasks.ids]
    for role in tasks.roles.single.keys() & {"name", *RULES}:
        column = tasks.column(tasks.roles.single[role])
        for k, cell in enumerate(column.cells):
            try:
                if value := str(cell) if role == "name" else rule_value(role, cell):
                    tasks.fields[k][role] = value
            except ValueError as error:
                remarks.refuse(f"{tasks.table.at(k, column)}: task {tasks.ids[k]}: {error}")


def _account_for_columns(tasks: TaskTable, timed: dict[int, str | None], choices: Choices, remarks: Remarks) -> None:
    """Say what each column is for. Those of plain numbers are kept as resources, which a limit may name."""
    roles = tasks.roles
    limited = {key(name): name for name in choices.resources}
    uses = {roles.task: "task", **{k: role for role, k in roles.single.items()}, **roles.arcs}
    uses |= {index: "time" if model is None else f"model {model}" for index, model in timed.items()}
    for column in tasks.table.columns:
        if column.index == ROW_NUMBERS:
            continue
        if column.index in uses:
            tasks.used[column.label] = uses[column.index]
            continue
        name = limited.get(key(column.label))
        if name and _holds_labels(column):
            tasks.used[column.label] = "kinds"
            _read_kinds(tasks, column, name, remarks)
            continue
        if name:
            tasks.used[column.label] = "resource"
        else:
            hint = " (not a rule: see --column)" if column.role == "lookalike" else ""
            remarks.left_out.append((f"column {column.header!r}" if column.header else column.label) + hint)
        if name or (column.header and column.numeric):
            for fields, amount in zip(tasks.fields, _amounts(tasks, column, remarks if name else None), strict=False):
                fields.setdefault("resources", {})[name or column.header] = amount


def _holds_labels(column: Column) -> bool:
    """Whether the column is text. Amounts that all carry one short unit, such as "2 m²", are faulty numbers instead."""
    amounts = [re.fullmatch(r"[\d.,]+ ?(\S{1,3})", cell) for cell in column.cells if not is_none(cell)]
    units = {amount[1] if amount else None for amount in amounts}
    return bool(units) and not column.numeric and (len(units) > 1 or units == {None})


def _read_kinds(tasks: TaskTable, column: Column, name: str, remarks: Remarks) -> None:
    """A whole cell is one label. Its case does not matter, and the first spelling is kept."""
    spellings: dict[str, str] = {}
    for k, cell in enumerate(column.cells):
        if isinstance(cell, Faulty):
            remarks.refuse(f"{tasks.table.at(k, column)}: {cell.complaint}")
        elif not is_none(cell):
            tasks.fields[k].setdefault("kinds", {})[name] = spellings.setdefault(loose(cell), str(cell))


def _amounts(tasks: TaskTable, column: Column, remarks: Remarks | None) -> list[Fraction]:
    """The column's numbers. If it has a faulty one: none, with a refusal only if the column was asked for."""
    numbers = Numbers.learnt(
        column.cells,
        tasks.table.sheet.separator,
        tasks.numbers.decimal if tasks.numbers.decimal in (".", ",") else None,
    )
    amounts = []
    for k, cell in enumerate(column.cells):
        try:
            amounts.append(Fraction(0) if is_none(cell) else numbers.number(cell))
        except ValueError as error:
            if not remarks:
                return []
            remarks.refuse(
                f"{tasks.table.at(k, column)}: task {tasks.ids[k]}: {error}; give a number, or leave it empty"
            )
    return amounts
