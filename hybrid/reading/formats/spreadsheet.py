"""A line from sheets or a DataFrame: chooses the tables of tasks and of the team, reads them, and says what it used."""

from typing import Any

from hybrid.data.errors import InputError, listed
from hybrid.data.lines.line import Line
from hybrid.data.option_names import option
from hybrid.reading.audit import audit
from hybrid.reading.cells.ids import Ids
from hybrid.reading.cells.skill_names import SkillNames
from hybrid.reading.cells.vocabulary import cell_words, key, meaning, words
from hybrid.reading.choices import ANY_ORDER, LISTED, Candidate, Choices, Question, models_as_mix
from hybrid.reading.containers.frames import FRAME, frame_sheet, has_own_index
from hybrid.reading.containers.grid import Sheet
from hybrid.reading.containers.json_files import SINGLE_VALUES
from hybrid.reading.contents.merging import merged_arcs, merged_demand, merged_tasks
from hybrid.reading.contents.task_table import TaskTable
from hybrid.reading.contents.tasks import read_tasks
from hybrid.reading.contents.workplaces import with_workplaces
from hybrid.reading.formats.second_files import team_sheets
from hybrid.reading.layout.no_line import (
    UNKNOWN_LAYOUT,
    arcs_alone,
    holds_arcs_alone,
    is_unknown_layout,
    refuse_times_by_worker,
)
from hybrid.reading.layout.skill_matrix import SkillMatrix, find_matrix
from hybrid.reading.layout.stated import (
    demands_by_name,
    stated_stations,
    stated_takt_time,
    stated_unit,
    statements,
    warn_of_factors,
)
from hybrid.reading.layout.table import ARCS, IDS, TIMES, Table, find_table
from hybrid.reading.remarks import Remarks
from hybrid.reading.selection import cut_out


def spreadsheet_line(
    sheets: list[Sheet], name: str, choices: Choices, precedence: list[Sheet], remarks: Remarks
) -> tuple[Line, dict[str, Any]]:
    """Return the line, and the fields of an Inspection that tell how it was read.

    `precedence` has the sheets of a second file. Here they only help to tell the ids and the totals.
    """
    shown = [sheet for sheet in sheets if not sheet.hidden or key(sheet.name or "") == key(choices.sheet or "")]
    if choices.range or choices.skip_rows:
        shown = _with_cells_chosen(shown, choices, remarks)
    tables = _tables_in(shown, choices)
    if tables and "time" not in choices.columns and not choices.named_models:
        refuse_times_by_worker(tables)
        if _have_arcs_alone(tables):
            raise arcs_alone()
    chosen, candidates = _task_tables(tables, shown, choices)
    others = [table for table in tables if not any(table is t for t in (*chosen, *candidates)) and not _is_help(table)]
    try:
        read = _read_each(chosen, choices, shown, [*(other.sheet for other in others), *precedence], remarks)
        for tasks in read:
            audit(tasks, [] if choices.sheet or read[1:] else list(filter(_likelihood, others)), choices, remarks)
        fields, models, unit = merged_tasks(read, choices, remarks)
        before, with_arcs = merged_arcs(read, others, Ids(fields), choices, remarks)
        remarks.stop_if_refused()
    except InputError:
        if not choices.columns and all(map(is_unknown_layout, chosen)):
            raise InputError(UNKNOWN_LAYOUT) from None
        raise
    demand: dict[str, Any] = merged_demand(read, shown, models, choices, remarks)
    if len(models) > 1 and not demand:
        demand = dict.fromkeys(models, 1)  # until the user's demand is put in its place
    records = [{**task, "predecessors": tuple(before[id_])} for id_, task in fields.items()]
    rates = {code: rate for tasks in read for code, rate in tasks.take_rates.items()}
    remarks.doubts_of_rates += [doubt for tasks in read for doubt in tasks.doubts_of_rates]
    line = Line.model_validate({"name": name, "unit": unit, "demand": demand, "tasks": records, "take_rates": rates})
    used = [table.sheet.name for table in (*chosen, *with_arcs)]
    of_other_lines = {t.sheet.name for t in tables if t.sheet.name not in used and (_likelihood(t) > 1 or _is_help(t))}
    beside = [sheet for sheet in shown if sheet.name not in of_other_lines]
    line = with_workplaces(_with_statements(line, beside, read, remarks), read, choices, remarks)
    for sheet in sheets:
        if sheet.name not in used and any(map(any, sheet.rows)):
            if demand and not sheet.hidden and not choices.demand and demands_by_name([sheet], models):
                used.append(sheet.name)
            elif sheet.name != SINGLE_VALUES:
                remarks.left_out.append(repr(sheet.name) if sheet.places else sheet.at())
    header = None if chosen[0].sheet.places else chosen[0].header
    return line, {
        "sheets": tuple(filter(None, used)),
        "header_row": None if header is None else header + 1,
        "columns": {label: use for tasks in read for label, use in tasks.used.items()},
        "arithmetic": {id_: steps for tasks in read for id_, steps in tasks.arithmetic.items()},
        "decimal": read[0].numbers.decimal if read[0].numbers.decimal in (".", ",") else None,
        "separator": sheets[0].separator,
    }


def _tables_in(sheets: list[Sheet], choices: Choices) -> list[Table]:
    return [table for sheet in sheets if (table := find_table(sheet, choices)) and table.rows]


def _with_cells_chosen(sheets: list[Sheet], choices: Choices, remarks: Remarks) -> list[Sheet]:
    """Return the sheets, where those of the tasks have only the cells that the user chose."""
    meant = [sheet for sheet in sheets if any(map(any, sheet.rows))]
    if choices.sheet is not None:
        meant = [sheet for sheet in meant if key(sheet.name or "") == key(choices.sheet)]
    elif len(meant) > 1:
        meant = [table.sheet for table in _task_tables(_tables_in(sheets, choices), sheets, choices)[0]]
    names = {sheet.name for sheet in meant}
    return [cut_out(sheet, choices, remarks) if sheet.name in names else sheet for sheet in sheets]


def _have_arcs_alone(tables: list[Table]) -> bool:
    of_arcs = list(map(holds_arcs_alone, tables))
    return any(of_arcs) and all(arcs or not _likelihood(table) for table, arcs in zip(tables, of_arcs, strict=True))


def _read_each(
    tables: list[Table], choices: Choices, sheets: list[Sheet], arc_sheets: list[Sheet], remarks: Remarks
) -> list[TaskTable]:
    """Read each table. Of several, each is one model."""
    read = [read_tasks(table, choices, sheets, arc_sheets, remarks) for table in tables]
    for tasks in read if len(read) > 1 else ():
        if len(tasks.times) > 1 or len(set(tasks.models)) > 1:
            raise InputError(
                f"{tasks.table.sheet.at()} has several models of its own; choose one sheet with {option('sheet')}"
            )
        tasks.models = [tasks.table.sheet.name] * len(tasks.ids)
        tasks.times = {None: next(iter(tasks.times.values()))}
    return read


def _with_statements(line: Line, sheets: list[Sheet], read: list[TaskTable], remarks: Remarks) -> Line:
    """Return the line with the unit, takt time and stations that the sheets state."""
    found = statements(sheets, [tasks.observed_rows[0] if tasks.observed_rows else tasks.table for tasks in read])
    if not found:
        return line
    if not {"rating", "allowance"} & {use for tasks in read for use in tasks.used.values()}:
        warn_of_factors(found, remarks)
    unit = line.unit or stated_unit(found)
    takt_time = stated_takt_time(found, unit, line, read[0].numbers, remarks)
    count = stated_stations(found, read[0].numbers, remarks)
    if (unit, takt_time, count) == (line.unit, None, None):
        return line
    return line.revised(unit=unit, takt_time=takt_time, station_count=count)


def _is_help(table: Table) -> bool:
    return bool(set(words(table.sheet.name or "")) & cell_words("instructions"))


def _likelihood(table: Table) -> int:
    """Return how surely a table holds tasks: 3 by its headers, 2 by ids with numbers, 1 by its contents alone, or 0."""
    has_ids = bool(table.having(*IDS))
    numeric = sum(column.numeric for column in table.having(None)[:50])
    if table.known and any(column.numeric for column in table.having(*TIMES)) and len(table.columns) > 1:
        return 3 if has_ids or table.having(*ARCS) else 1
    if table.sheet.name == SINGLE_VALUES or holds_arcs_alone(table):
        return 0
    if has_ids and numeric:
        return 3 if table.known and table.having(*ARCS) else 2
    says_time = any(column.numeric and (column.role in TIMES or column.meaning.unit) for column in table.columns)
    if says_time or (len(table.columns) == 1 and table.having(*TIMES)):
        return 1
    return int(numeric > 1 if table.known else numeric > 0 and len(table.columns) > 1)


def _rank(table: Table, choices: Choices) -> tuple[bool, bool, int]:
    """Return whether a table is no example, whether it has the columns that the user named, and its likelihood."""
    headers = {key(name) for column in table.columns for name in (column.header, column.model_name)}
    named = {key(name) for name in (*choices.named_models, choices.columns.get("time", ""))} - {""}
    likelihood = _likelihood(table)
    return bool(likelihood) and not _is_help(table), bool(named) and named <= headers, likelihood


def _task_tables(tables: list[Table], sheets: list[Sheet], choices: Choices) -> tuple[list[Table], list[Table]]:
    """Return the one table of tasks, or one for each model; and all that might have been."""
    if not tables:
        raise InputError("no tasks were found; `hybrid template FILE` writes one to start from")
    by_name = {key(table.sheet.name or ""): table for table in tables}
    ranks = [_rank(table, choices) for table in tables]
    likely = [table for table, rank in zip(tables, ranks, strict=True) if rank == max(ranks)]
    names = [table.sheet.name or "" for table in likely]
    if choices.sheet is not None:
        exact = next((table for table in tables if table.sheet.name == choices.sheet), None)
        if not (table := exact or by_name.get(key(choices.sheet))) or table.sheet.name is None:
            having = listed(repr(table.sheet.name) for table in tables if table.sheet.name)
            raise InputError(
                f"no sheet {choices.sheet!r} has a table; "
                + (f"choose from {having}" if having else f"leave out {option('sheet')}")
            )
        return [table], likely if max(ranks)[-1] == 3 else []
    if len(likely) == 1:
        return likely, []
    if choices.named_models and all(key(model) in by_name for model in choices.named_models):
        if not choices.models and (missing := [n for n in names if key(n) not in map(key, choices.named_models)]):
            raise Question(
                f"sheet {listed(missing)} looks like a model too; give it a demand, or leave it out:",
                candidates=[Candidate("models", list(choices.named_models))],
            )
        return [by_name[key(model)] for model in choices.named_models], likely
    if len(demands_by_name(sheets, names)) == len(names):
        return likely, []
    raise Question(
        f"the sheets {listed(map(repr, names))} could each hold the tasks; give one of these:",
        candidates=[models_as_mix(names), *(Candidate("sheet", name) for name in names)],
    )


def workbook_line(
    sheets: list[Sheet], name: str, choices: Choices, precedence: list[Sheet], remarks: Remarks
) -> tuple[Line, dict[str, Any], SkillMatrix | None]:
    """Return the line, the fields of an Inspection that tell how it was read, and the skill matrix if there is one."""
    candidates = team_sheets(sheets, choices)
    others = [sheet for sheet in sheets if not any(sheet is candidate for candidate in candidates)]
    if candidates and choices.team:
        line, how = spreadsheet_line(others, name, choices, precedence, remarks)
        return line, how, find_matrix(candidates[0], SkillNames(line))
    matrix = None
    if candidates:
        try:
            line, _ = spreadsheet_line(others, name, choices, precedence, Remarks())
        except InputError:
            pass  # the tasks themselves may be on a sheet of that name
        else:
            matrix = _matrix_among(candidates, line, remarks)
    sheets = [sheet for sheet in sheets if not matrix or sheet.name != matrix.sheet.name]
    return *spreadsheet_line(sheets, name, choices, precedence, remarks), matrix


def _matrix_among(sheets: list[Sheet], line: Line, remarks: Remarks) -> SkillMatrix | None:
    """Return the skill matrix among these sheets, if there is one.

    A bare list of names is not enough to make a team unasked.
    """
    found = []
    for sheet in (sheet for sheet in sheets if any(map(any, sheet.rows))):
        try:
            matrix = find_matrix(sheet, SkillNames(line))
        except InputError as error:
            remarks.warnings.append(f"Sheet {sheet.name!r} is not used as the team: {error}.")
        else:
            if any(person.entries or person.efficiency for person in matrix.people):
                found.append(matrix)
    if len(found) > 1:
        names = [matrix.sheet.name or "" for matrix in found]
        raise Question(
            f"the sheets {listed(map(repr, names))} could each hold the team; give one of these:",
            candidates=(Candidate("team", name) for name in names),
        )
    return next(iter(found), None)


def tasks_in_frame(frame: Any, choices: Choices) -> Sheet:
    """Return the sheet. Refuse arcs without ids: a file's rows count from 1, but an index from 0."""
    sheet = frame_sheet(frame)
    if frame.empty:
        raise InputError(f"{FRAME} is empty; give it a row for each task")
    roles = {meaning(header).role for header in sheet.rows[0]} | choices.columns.keys()
    has_arcs = roles & {"predecessors", "successors"} or choices.precedence not in (None, LISTED, ANY_ORDER)
    if has_arcs and not roles & {"id", "task", "name"} and not has_own_index(frame):
        raise InputError(
            f"{FRAME} has arcs, but no column of ids for them to name; add a column 'task' or, if the index has "
            "the ids, give it that name with rename_axis('task')"
        )
    return sheet
