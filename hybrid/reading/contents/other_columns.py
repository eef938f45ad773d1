"""The columns that are neither ids, times nor arcs: today's stations, resources, kinds, skills, or left out."""

import re
from fractions import Fraction

from hybrid.data.errors import listed
from hybrid.data.lines.labels import is_wait, meaning_of
from hybrid.data.numbers import converted
from hybrid.data.option_names import column_option, option
from hybrid.reading.cells.ids import loose
from hybrid.reading.cells.quantities import is_none, is_quantity
from hybrid.reading.cells.vocabulary import cell_words, key
from hybrid.reading.choices import Choices
from hybrid.reading.containers.grid import Faulty
from hybrid.reading.contents.task_table import TaskTable, read_times
from hybrid.reading.layout.column_roles import ROW_NUMBERS
from hybrid.reading.layout.table import FACTORS, OF_WORKPLACES, SPREADS, Column
from hybrid.reading.layout.total_rows import form_of
from hybrid.reading.remarks import Remarks

_NO_LABELS = ("lookalike", *FACTORS, *SPREADS, *OF_WORKPLACES)  # such a column may be meant to count, so it is named
_MOST_NAMED = 12


def account_for_columns(tasks: TaskTable, timed: dict[int, str | None], choices: Choices, remarks: Remarks) -> None:
    """Say what each column is for. Those of plain numbers are kept as resources, and those of text as kinds."""
    roles = tasks.roles
    limited = {key(name): name for name in choices.resources}
    uses = {roles.task: "task", **{k: role for role, k in roles.single.items()}, **roles.arcs}
    uses |= {index: "time" if model is None else f"model {model}" for index, model in timed.items()}
    uses |= {
        column.index: "observation" for column in tasks.table.having("observation") if uses.get(column.index) == "time"
    }
    uses |= {column.index: "number of the observation" for column in tasks.table.having("counter")}
    of_the_study = tasks.used
    tasks.used = {}
    if skills := _skill_column(tasks, uses, choices):
        of_the_study = {**of_the_study, skills.label: "skill"}
        _keep_as_skills(tasks, skills, remarks)
    for column in tasks.table.columns:
        if column.index == ROW_NUMBERS or (column.role in (*FACTORS, *SPREADS) and not any(column.cells)):
            continue
        if is_wait(column.header or "") and column.index not in uses:
            _keep_as_waits(tasks, column, remarks)
            continue
        if column.index in uses:
            _account_for_role(tasks, column, uses[column.index])
            continue
        name = limited.get(key(column.label))
        if name and _holds_labels(column):
            _keep_as_kinds(tasks, column, name, remarks)
            continue
        if name:
            tasks.used[column.label] = "resource"
        elif column.label in of_the_study:
            tasks.used[column.label] = of_the_study[column.label]
        elif column.header and column.role not in _NO_LABELS and _holds_labels(column):
            _keep_as_labels(tasks, column)
        else:
            hint = f" (not a rule: see {option('columns')})" if column.role == "lookalike" else ""
            remarks.left_out.append((f"column {column.header!r}" if column.header else column.label) + hint)
        if name or (column.header and column.numeric and not (column.role in OF_WORKPLACES and tasks.workplace_rows)):
            for fields, amount in zip(tasks.fields, _amounts(tasks, column, remarks if name else None), strict=False):
                fields.setdefault("resources", {})[name or column.header] = amount


def _account_for_role(tasks: TaskTable, column: Column, role: str) -> None:
    if role == "name" and _names_operations(tasks, column):
        _keep_as_labels(tasks, column)
        role = "name and labels"
    tasks.used[column.label] = role


def _names_operations(tasks: TaskTable, column: Column) -> bool:
    """Return whether the column of the names has a header such as "Operation", and some tasks share a name."""
    named = {(id_, cell) for id_, cell in zip(tasks.ids, column.cells, strict=True) if cell}
    return meaning_of(column.header or "") == "operation" and len(named) > len({cell for _, cell in named})


def _keep_as_kinds(tasks: TaskTable, column: Column, name: str, remarks: Remarks) -> None:
    tasks.used[column.label] = "kinds"
    for fields, label in zip(tasks.fields, _labels(tasks, column, remarks), strict=True):
        if label:
            fields.setdefault("kinds", {})[name] = label


def _keep_as_skills(tasks: TaskTable, column: Column, remarks: Remarks) -> None:
    for fields, label in zip(tasks.fields, _labels(tasks, column, remarks), strict=True):
        fields |= {"skill": label} if label else {}


def _keep_as_waits(tasks: TaskTable, column: Column, remarks: Remarks) -> None:
    """Keep the times that units rest as a resource. If they have a unit, its name ends in that."""
    tasks.used[column.label] = "wait after the task"
    times = read_times(tasks.table, column, tasks.ids, True, tasks.numbers_of(column), remarks)
    usual = next((unit for _, unit in times if unit), None)
    name = f"{column.header} ({usual})" if usual and not str(column.header).endswith(f"({usual})") else column.header
    for fields, (time, unit) in zip(tasks.fields, times, strict=True):
        fields.setdefault("resources", {})[name] = converted(time, unit, usual)


def _keep_as_labels(tasks: TaskTable, column: Column) -> None:
    """Keep a column of text that nothing has asked for. A faulty cell there is no reason to refuse the line."""
    tasks.used[column.label] = "labels"
    for fields, cell, label in zip(tasks.fields, column.cells, _labels(tasks, column, Remarks()), strict=True):
        if label and not isinstance(cell, Faulty):
            fields.setdefault("labels", {}).setdefault(str(column.header), label)


def _holds_labels(column: Column) -> bool:
    """Return whether the column is text.

    Amounts that all carry one short unit, such as "2 m²", are faulty numbers instead.
    """
    amounts = [re.fullmatch(r"[\d.,]+ ?(\S{1,3})", cell) for cell in column.cells if not is_none(cell)]
    units = {amount[1] if amount else None for amount in amounts}
    return bool(units) and not column.numeric and (len(units) > 1 or units == {None})


def _skill_column(tasks: TaskTable, uses: dict[int, str], choices: Choices) -> Column | None:
    """Return the column that names the tasks' skills.

    Numbers under "Skill" are levels rather than names, so only the user can make them skills.
    """
    if "skill" in choices.columns:
        return next(iter(tasks.table.having("skill")), None)
    named = (column for column in tasks.table.columns if key(column.header) in cell_words("skill"))
    return next((column for column in named if column.index not in uses and _holds_labels(column)), None)


def _labels(tasks: TaskTable, column: Column, remarks: Remarks) -> list[str | None]:
    """Return the column's labels.

    A whole cell is one label. Its case does not matter, and the first spelling is kept.
    """
    spellings: dict[str, str] = {}
    for k, cell in enumerate(column.cells):
        if isinstance(cell, Faulty):
            remarks.refuse(f"{tasks.table.at(k, column)}: {cell.complaint}")
    return [None if is_none(cell) else spellings.setdefault(loose(cell), str(cell)) for cell in column.cells]


def _amounts(tasks: TaskTable, column: Column, remarks: Remarks | None) -> list[Fraction]:
    """Return the column's numbers. If it has a faulty one: none, with a refusal only if the column was asked for."""
    numbers = tasks.numbers_of(column)
    amounts = []
    for k, cell in enumerate(column.cells):
        try:
            amounts.append(Fraction(0) if is_none(cell) else numbers.number(cell))
        except ValueError as error:
            if not remarks:
                return []
            remarks.refuse(f"{tasks.at(k, column)}: {error}; give a number, or leave it empty")
    return amounts


def station_names(tasks: TaskTable, remarks: Remarks) -> dict[str, int]:
    """Return the number of each station that the table calls by a name.

    Names of one series, such as "WS 10" and "WS 20", go by their numbers. Others go by the order of the rows.
    """
    if "current_station" not in tasks.roles.single:
        return {}
    cells = tasks.table.column(tasks.roles.single["current_station"]).cells
    names = {loose(cell): cell for cell in cells if not is_none(cell)}
    if not names or any(is_quantity(cell) or isinstance(cell, Faulty) for cell in names.values()):
        return {}
    order = list(names)
    if len(series := {form_of(name.replace(" ", "")).series for name in names}) == 1 and None not in series:
        order.sort(key=lambda name: (len(name.replace(" ", "")), name.replace(" ", "")))
    remarks.notes.append(
        f"The stations are numbered from 1 in this order: {listed(map(names.get, order), _MOST_NAMED)}."
    )
    return {name: number for number, name in enumerate(order, 1)}


def read_times_by_station(tasks: TaskTable, choices: Choices, remarks: Remarks) -> None:
    """Read each task's time from the one column that has it. If the columns form a staircase, they are stations."""
    table, columns = tasks.table, tasks.time_columns
    by_column = [read_times(table, column, tasks.ids, True, tasks.numbers, remarks) for column in columns]
    places: list[int] = []
    for k, times in enumerate(zip(*by_column, strict=True)):
        filled = [place for place, (time, _) in enumerate(times) if time]
        if len(filled) > 1 or not any(column.cells[k] for column in columns):
            remarks.refuse(f"{table.at(k)}: task {tasks.ids[k]}: give its time in just one column, as the others do")
        places += filled[:1] or places[-1:] or [0]
        tasks.times.setdefault(None, []).append(times[filled[0]] if filled else (Fraction(0), None))
    note = f"Each task has its time in one of {listed((repr(column.label) for column in columns), _MOST_NAMED)}."
    if places == sorted(places) and "current_station" not in (*choices.columns, *tasks.roles.single):
        for fields, place in zip(tasks.fields, places, strict=True):
            fields["current_station"] = place + 1
        note += f" They are taken for today's stations. If they are not, give {column_option('current_station', '')}."
    remarks.notes.append(note)
