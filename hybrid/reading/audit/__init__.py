"""Questions a finished reading. The layout makes its best guess, and every doubt about that is raised here."""

from collections.abc import Callable

from hybrid.data.errors import InputError, counted
from hybrid.reading.audit import columns, rows
from hybrid.reading.audit.rows import several_lines
from hybrid.reading.cells.quantities import is_quantity
from hybrid.reading.choices import Candidate, Choices, Question
from hybrid.reading.contents.task_table import TaskTable
from hybrid.reading.contents.tasks import read_tasks
from hybrid.reading.layout.table import Table
from hybrid.reading.remarks import Remarks

Check = Callable[[TaskTable, Choices], Question | None]
_CHECKS: tuple[Check, ...] = (
    rows.several_numbers_in_a_cell,
    several_lines,
    columns.unlikely_times,
    columns.rival_times,
    columns.unlikely_ids,
    columns.unlikely_arcs,
    columns.unread_arcs,
    rows.unread_table,
    rows.ragged_end,
)
_MOST_RIVALS = 10  # sheets


def audit(tasks: TaskTable, passed_over: list[Table], choices: Choices, remarks: Remarks) -> None:
    """Raise a Question if the reading is in doubt. `passed_over` are the other sheets' tables that may hold tasks."""
    passed_over = [table for table in passed_over if len(table.rows) > 1][:_MOST_RIVALS]
    if doubt := _first_doubt(tasks, choices):
        doubt.candidates[:0] = _as_candidates(passed_over)
        raise doubt
    if rivals := [table for table in passed_over if _explains_as_much(table, tasks, choices)]:
        raise Question(
            f"{tasks.table.sheet.at()} has {counted(len(tasks.ids), 'task')}, but {rivals[0].sheet.at()} could "
            "hold the line as well; give one of these:",
            candidates=_as_candidates([tasks.table, *rivals]),
        )
    remarks.warnings += columns.warnings(tasks)


def _first_doubt(tasks: TaskTable, choices: Choices) -> Question | None:
    return next(filter(None, (check(tasks, choices) for check in _CHECKS)), None)


def _explains_as_much(table: Table, tasks: TaskTable, choices: Choices) -> bool:
    """Return whether the table has as many rows, and either arcs or as much to speak for it as these tasks have."""
    is_a_guess = columns.has_guessed_times(tasks)
    if len(table.rows) < len(tasks.ids) or (tasks.has_arcs and not is_a_guess):
        return False
    is_bare = all(map(is_quantity, tasks.ids)) and "name" not in tasks.roles.single  # as the stations' loads would be
    says_more = len(table.rows) > len(tasks.ids) and (is_bare or any(column.meaning.unit for column in table.columns))
    is_weak = not tasks.has_arcs and (is_a_guess or says_more)
    try:
        rival = read_tasks(table, choices, [], [], remarks := Remarks())
    except InputError as error:
        return is_weak and isinstance(error, Question)
    if (doubt := columns.unlikely_times(rival, choices)) and len(doubt.candidates) == 1:
        return False  # its only numbers are flags or counts
    return is_weak or (rival.has_arcs and not remarks.problems and not _first_doubt(rival, choices))


def _as_candidates(tables: list[Table]) -> list[Candidate]:
    return [Candidate("sheet", table.sheet.name) for table in tables]
