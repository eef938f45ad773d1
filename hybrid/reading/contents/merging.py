"""Merges the tasks of a workbook's tables, and its arcs, into one line."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

from hybrid.data import limits
from hybrid.data.errors import InputError, listed
from hybrid.data.lines.precedence import bridged, find_loop
from hybrid.data.numbers import SECONDS, converted
from hybrid.data.option_names import column_option, option
from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.cells.vocabulary import key
from hybrid.reading.choices import LISTED, Candidate, Choices, Question, column_as
from hybrid.reading.containers.grid import Sheet
from hybrid.reading.contents.arcs import (
    Arc,
    as_referred_to,
    ends_of_arcs,
    from_to_arcs,
    listed_arcs,
    matrix_arcs,
    sheet_arcs,
)
from hybrid.reading.contents.task_table import TaskTable
from hybrid.reading.layout.column_roles import NUMBERED_ROWS, ROW_NUMBERS
from hybrid.reading.layout.stated import demand_values, demands_by_name
from hybrid.reading.layout.table import IDS, TIMES, Table
from hybrid.reading.remarks import Remarks


def merged_tasks(
    tables: list[TaskTable], choices: Choices, remarks: Remarks
) -> tuple[dict[str, dict[str, Any]], list[str], str | None]:
    """Return each task's fields by id, the models, and the unit."""
    unit = _common_unit(tables, remarks)
    tasks: dict[str, dict[str, Any]] = {}
    first_at: dict[tuple[str, str | None], tuple[TaskTable, int]] = {}
    models: dict[str | None, None] = {}
    for table in tables:
        for k, id_ in enumerate(table.ids):
            if (earlier := first_at.setdefault((id_, table.models[k]), (table, k))) != (table, k):
                _refuse_repeated_id(table, k, earlier[0].table.at(earlier[1]), remarks)
            task = tasks.setdefault(id_, {"id": id_, "time": {}})
            for model, times in table.times.items():
                task["time"][model or table.models[k]] = converted(*times[k], unit)
                models[model or table.models[k]] = None
            _merge_fields(task, table, k, remarks)
    names = [model for model in models if model]
    if len(names) > limits.MODELS or len(tasks) > limits.TASKS:
        raise InputError(
            f"more than {limits.MODELS} models or {limits.TASKS:,} tasks; group similar models, or split the line"
        )
    if choices.models and (unknown := [model for model in choices.models if key(model) not in map(key, names)]):
        raise InputError(
            f"the file has no model {listed(unknown)}"
            + (f"; choose from {listed(names)}" if names else f"; check {option('models')}")
        )
    for task in tasks.values():
        times = task["time"]
        task["time"] = (
            {model: times.get(model, Fraction(0)) for model in names} if len(names) > 1 else next(iter(times.values()))
        )
    return tasks, names, unit


def _refuse_repeated_id(tasks: TaskTable, k: int, first_at: str, remarks: Remarks) -> None:
    table = tasks.table
    column = table.column(tasks.roles.task)
    if NUMBERED_ROWS not in remarks.candidates:
        distinct = [c for c in table.having(*IDS, "sequence") if len(set(c.cells) - {""}) == len(c.cells)]
        remarks.suggest(*(column_as("task", table.name_of(c), needs_to_work=True) for c in distinct), NUMBERED_ROWS)
    remarks.refuse(
        f"{table.at(k, column)}: the id {tasks.ids[k]!r} is already used in {first_at}; give each task its own",
        cause=(
            f"{table.at_header(column)}: {column.label!r} is taken for the ids, but its values repeat; "
            f"name the column of ids with {column_option('task')}"
        ),
    )


def _common_unit(tables: list[TaskTable], remarks: Remarks) -> str | None:
    units = {unit for table in tables for times in table.times.values() for value, unit in times if value or unit}
    known = sorted(filter(None, units), key=lambda unit: (unit != "s", SECONDS[unit]))
    if None in units and len(known) > 1:
        remarks.refuse(
            f"{tables[0].table.sheet.at()}: times are in {listed(known)}, and some have no unit; name it in each header"
        )
    return next(iter(known), None)


def _merge_fields(task: dict[str, Any], table: TaskTable, k: int, remarks: Remarks) -> None:
    """Merge a task's fields over its models.

    A task that several models have must have the same rules in each. Of a resource or a spread, the most counts.
    """
    for name, value in table.fields[k].items():
        if name == "resources":
            known = task.setdefault(name, {})
            known |= {resource: max(amount, known.get(resource, 0)) for resource, amount in value.items()}
        elif name == "labels":
            task["kinds"] = value | task.get("kinds", {})
        elif name == "kinds" and all(task.get(name, {}).get(column, own) == own for column, own in value.items()):
            task[name] = task.get(name, {}) | value
        elif name == "every":  # with another period for each model, only the mean is known
            task[name] = value if task.get(name, value) == value else None
        elif name == "variation":
            task[name] = max(value, task.get(name, 0))
        elif name == "skill" and task.setdefault(name, value) != value:
            remarks.warnings.append(f"{table.table.at(k)}: task {task['id']} keeps its first skill, {task[name]!r}.")
        elif task.setdefault(name, value) != value and name != "name":
            remarks.refuse(
                f"{table.table.at(k)}: task {task['id']} has another {name} under another model; make them agree"
            )


def merged_demand(
    tables: list[TaskTable], sheets: list[Sheet], models: list[str], choices: Choices, remarks: Remarks
) -> dict[str, Fraction]:
    """Return the file's own demand; empty if the user gives it, or if a single model has none."""
    if not models or isinstance(choices.demand, dict):
        return {}
    found = {model: demand for table in tables for model, demand in table.demands.items()}
    found = found if len(found) == len(models) else demands_by_name(sheets, models) | found
    if len(models) == 1 and not found:
        return {}
    if missing := [model for model in models if model not in found]:
        raise Question(
            f"no demand is given for {listed(missing)}; add it to the file, or give the mix, as in:",
            candidates=[Candidate("demand", dict.fromkeys(models, 1))],
        )
    numbers = tables[0].numbers
    if not choices.decimal:
        numbers = numbers.for_counts([found[model].cell for model in models])
    return demand_values({model: found[model] for model in models}, numbers, remarks)


def merged_arcs(
    tables: list[TaskTable], others: list[Table], ids: Ids, choices: Choices, remarks: Remarks
) -> tuple[dict[str, dict[str, None]], list[Table]]:
    """Return each task's predecessors, and which of the `other` tables gave any."""
    first, own_ids = tables[0], ids
    if len(first.ids) == len(ids.position) and not tables[1:]:
        cells = [cell for index in first.roles.arcs for cell in first.table.column(index).cells]
        cells += [cell for column in first.whole.having("from", "to") for cell in column.cells if cell]
        cells = cells or [end for table in others for end in ends_of_arcs(table.sheet)]
        ids = as_referred_to(ids, cells, [first.table.sheet], remarks)
    struck = _struck_tasks(first, ids)
    ids = Ids([*ids.position, *struck]) if struck and ids is own_ids else ids
    sources = [source for table in tables for source in _own_arcs(table, ids, choices, remarks)]
    wanted = not sources
    sources.append(_arcs_of_struck_rows(first, struck if struck.keys() <= ids.position.keys() else {}, ids))
    used = []
    for table in others:
        if _has_other_tasks(table, first, own_ids):
            continue
        if (arcs := sheet_arcs(table, ids, choices, wanted, remarks)) is not None:
            sources.append(arcs)
            used.append(table)
    if choices.precedence == LISTED:
        sources += map(_listed_order, tables)
    before, origin = gathered_arcs(sources, ids)
    if loop := find_loop(before):
        remarks.refuse(loop_message(loop, [origin[pair] for pair in pairwise(loop)], tables))
    return bridged(before, struck), used


def _struck_tasks(tasks: TaskTable, ids: Ids) -> dict[str, int]:
    """Return the row of each id that was left out at the user's wish."""
    rows = tasks.table.sheet.struck if tasks.roles.task != ROW_NUMBERS else {}
    named = {row[tasks.roles.task]: number for number, row in rows.items() if tasks.roles.task < len(row)}
    return {id_: number for id_, number in named.items() if id_ and not ids.find(id_)}


def _arcs_of_struck_rows(tasks: TaskTable, struck: dict[str, int], ids: Ids) -> Iterator[Arc]:
    sheet = tasks.table.sheet
    for id_, row in struck.items():
        for index, way in tasks.roles.arcs.items():
            for other in ids.listed(sheet.struck[row][index], id_)[0] if index < len(sheet.struck[row]) else ():
                if other != id_:
                    yield Arc(*((other, id_) if way == "predecessors" else (id_, other)), sheet, row)


def _has_other_tasks(table: Table, tasks: TaskTable, ids: Ids) -> bool:
    """Return whether a table with times of its own is another study, whose ids only look like those of these tasks."""
    if not any(own.numeric and (own.role in TIMES or own.meaning.unit) for own in table.columns):
        return False
    own_names = {loose(fields["name"]) for fields in tasks.fields if "name" in fields}
    names = [{loose(cell) for cell in column.cells} for column in table.having("name")] if own_names else []
    named = max((len(set(filter(None, map(ids.find, column.cells)))) for column in table.having(*IDS)), default=0)
    return named < len(ids.position) or any(2 * len(own & own_names) < len(own_names) for own in names)


def gathered_arcs(
    sources: Iterable[Iterable[Arc]], ids: Ids
) -> tuple[dict[str, dict[str, None]], dict[tuple[str, str], Arc]]:
    """Return each task's predecessors, and where each arc first stands."""
    origin: dict[tuple[str, str], Arc] = {}
    before: dict[str, dict[str, None]] = {id_: {} for id_ in ids.position}
    budget = 2 * limits.ARCS
    for source in sources:
        for arc in islice(source, budget):
            origin.setdefault((arc.before, arc.after), arc)
            before[arc.after][arc.before] = None
            budget -= 1
        if not budget or len(origin) > limits.ARCS:
            raise InputError(f"more than {limits.ARCS:,} arcs; list immediate predecessors only")
    return before, origin


def _own_arcs(tasks: TaskTable, ids: Ids, choices: Choices, remarks: Remarks) -> Iterator[Iterator[Arc]]:
    for index, way in tasks.roles.arcs.items():
        column = tasks.table.column(index)
        if any(column.cells):
            yield listed_arcs(tasks.table, column, way, tasks.ids, ids, remarks)
    if "from" in tasks.roles.single:
        yield from_to_arcs(tasks.whole, tasks.whole.having("from")[0], tasks.whole.having("to")[0], ids, remarks)
    if tasks.has_matrix:
        yield iter(matrix_arcs(tasks.table.sheet, ids, choices, remarks, tasks.roles.task) or ())


def _listed_order(tasks: TaskTable) -> Iterator[Arc]:
    """Yield an arc to each task from the one above it. Where rows have models, each model keeps its own order."""
    last: dict[str | None, str] = {}
    for id_, model, row in zip(tasks.ids, tasks.models, tasks.table.rows, strict=True):
        if last.get(model, id_) != id_:
            yield Arc(last[model], id_, tasks.table.sheet, row)
        last[model] = id_


def loop_message(loop: list[str], arcs: list[Arc], tables: list[TaskTable]) -> str:
    model_of = {
        (id(t.table.sheet), row): model for t in tables for row, model in zip(t.table.rows, t.models, strict=True)
    }
    models = [model_of.get((id(arc.sheet), arc.row)) for arc in arcs]
    path = " -> ".join(loop if len(loop) <= 40 else [*loop[:20], "...", *loop[-20:]])
    places = listed(dict.fromkeys(arc.sheet.at(arc.row) for arc in arcs), most=8)
    if len(set(models) - {None}) > 1:
        orders = listed(f"{m} has {arc.before} before {arc.after}" for m, arc in zip(models, arcs, strict=True) if m)
        return (
            f"{places}: the models' orders contradict each other in the loop {path}: {orders}; change one, "
            "or give that model a task of its own"
        )
    return f"{places}: precedence runs in a loop: {path}; remove one of these arcs"
