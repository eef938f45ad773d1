"""Tells a table's tasks from its demand row, totals, headings, notes and unused slots."""

from dataclasses import replace

from hybrid.data.errors import InputError, listed
from hybrid.data.option_names import option
from hybrid.reading.cells.quantities import is_none, is_quantity
from hybrid.reading.cells.vocabulary import cell_words, key, words
from hybrid.reading.containers.grid import FailedFormula
from hybrid.reading.layout.column_roles import ROW_NUMBERS, Roles
from hybrid.reading.layout.stated import is_demand_label
from hybrid.reading.layout.table import TIMES, Table
from hybrid.reading.layout.total_rows import Row, RowFacts, find_totals
from hybrid.reading.remarks import Remarks


def demand_row(table: Table, roles: Roles) -> int | None:
    """Return the sheet's row that gives a demand under the models' columns. It may stand above the header."""
    sheet = table.sheet
    times = [column.index for column in table.having(*TIMES, None) if column.index not in roles.taken]
    for row in [*table.rows, *range(table.header or 0)]:
        label = sheet.cell(row, roles.task) or next(filter(None, sheet.rows[row]), "")
        if not is_demand_label(label):
            continue
        if any(not is_none(sheet.cell(row, k)) and sheet.cell(row, k) != label for k in roles.arcs):
            continue  # it is a task with that name
        if row > (table.header or 0) and key(label) == "demand":
            return row
        has_several = sum(is_quantity(sheet.cell(row, k)) for k in times) > 1
        if has_several and label not in RowFacts(table, roles, [], []).referred:
            return row
    return None


def task_rows(facts: RowFacts, keep_rows: tuple[int, ...], remarks: Remarks) -> Table:
    """Return the table with its tasks alone. A row that may be a faulty task stays, so that it is refused."""
    table = facts.table
    kept = {number - 1 for number in keep_rows}
    if strangers := sorted(kept - (set() if table.sheet.turned else set(table.rows))):
        numbers = listed(number + 1 for number in strangers)
        raise InputError(f"{option('keep_rows')}: {table.sheet.at()} has no task in row {numbers}; correct the numbers")
    sorter = _RowSorter(facts, kept)
    if slots := sorter.unused_slots():
        remarks.left_out.append(f"the unused ids {slots[0].id[:30]!r} to {slots[-1].id[:30]!r}")
    rows = facts.rows[: len(facts.rows) - len(slots)]
    totals = find_totals(facts, sorter.tasks(rows, {}), kept, remarks)
    tasks = sorter.tasks(rows, totals)
    positions = {row.position for row in tasks}
    for row in (row for row in rows if row.position not in positions):
        _leave_out(facts, row, totals.get(row), row.number < sorter.last_regular, remarks)
    return table if len(tasks) == len(table.rows) else table.only([row.position for row in tasks])


class _RowSorter:
    def __init__(self, facts: RowFacts, kept: set[int]) -> None:
        self._facts = facts
        self._kept = kept
        regular = [row for row in facts.rows if row.id and row.time is not None and not row.is_summary]
        if facts.roles.task == ROW_NUMBERS and 2 * sum(bool(row.name) for row in regular) > len(regular):
            regular = [row for row in regular if row.name or row.is_linked]
        self._kinds = {row.form.kind for k, row in enumerate(regular) if row.is_linked or k < 2}
        self.last_regular = next((row.number for row in reversed(regular) if row.form.kind in self._kinds), -1)

    def tasks(self, rows: list[Row], totals: dict[Row, str]) -> list[Row]:
        found = []
        has_ended = False  # a gap or a total has followed the last regular task
        for k, row in enumerate(rows):
            if row.number > self.last_regular:
                above = rows[k - 1]
                has_ended |= row.number > above.number + 1 or above.is_summary or above in totals
            if totals and row in totals:
                continue
            if self._may_be_a_task(row, has_ended) or row.number in self._kept or row.id in self._facts.referred:
                found.append(row)
        return found

    def _may_be_a_task(self, row: Row, has_ended: bool) -> bool:
        is_below = row.number > self.last_regular
        is_strange = row.form.kind not in self._kinds
        if row.is_summary:
            return bool(row.id) and row.is_written and not (is_below or is_strange)
        if isinstance(row.id, FailedFormula) and row.is_written:
            return True
        if not row.id or (is_below and self._facts.roles.task == ROW_NUMBERS):
            is_a_note = is_below and (_is_signature(row) or (has_ended and not row.name))
            return row.is_linked or (row.is_written and not is_a_note)
        if row.time is not None:
            is_among_codes = self._kinds <= {"number", "code"} and row.form.kind != "code" and not row.id[0].isdigit()
            return row.is_linked or not (is_below and is_strange and (has_ended or is_among_codes))
        is_footer = is_below and (_is_signature(row) or (has_ended and is_strange))
        is_heading = is_strange and not row.is_written and not row.is_linked
        return not (is_footer or is_heading)

    def unused_slots(self) -> list[Row]:
        """Return the last rows, if they have an id and nothing else. In a plain table, one alone lacks its time."""
        table, rows = self._facts.table, self._facts.rows
        others = [column for column in table.columns if column.index != self._facts.roles.task]
        count = 0
        for row in reversed(rows):
            if not row.id or row.form.kind not in self._kinds or any(column.cells[row.position] for column in others):
                break
            count += 1
        slots = rows[len(rows) - count :]
        if count < (1 if table.sheet.turned else 2) or any(row.id in self._facts.referred for row in slots):
            return []
        return slots if self._kinds <= {"number", "code"} else []


def _is_signature(row: Row) -> bool:
    return not cell_words("signature").isdisjoint(words(row.label)[:1]) or ":" in row.label or "：" in row.label


def _leave_out(facts: RowFacts, row: Row, sums_up: str | None, is_among_tasks: bool, remarks: Remarks) -> None:
    """Say that the row is left out, and warn if it might be a task."""
    sheet, single = facts.table.sheet, facts.roles.single
    ends = (single.get("from"), single.get("to"))
    if not any(cell and column not in ends for column, cell in enumerate(sheet.rows[row.number])):
        return  # a from-to list beside the tasks may be longer than they are
    remarks.left_out.append(f"{replace(sheet, name=None).at(row.number)} ({row.label[:30]!r})")
    if sums_up:
        _hand_down_model(facts, row)
    if row.is_summary or (not row.id and (_is_signature(row) or (sums_up and is_quantity(row.label)))):
        return
    otherwise = f"If it is a task, {facts.advice('keep_rows', row)}."
    if sums_up:
        remarks.warnings.append(
            f"{facts.named(row)} is taken for a total, as its time is the sum of {sums_up}. {otherwise}"
        )
    elif row.time is not None:
        remarks.warnings.append(f"{facts.named(row)} has a time, but is taken for a note below the tasks. {otherwise}")
    elif facts.roles.task == ROW_NUMBERS and is_among_tasks:
        remarks.warnings.append(f"{facts.named(row)} has no time, so it is taken for a heading.")


def _hand_down_model(facts: RowFacts, total: Row) -> None:
    """Hand a total's model and demand down to its block, as it may be the only row that names them."""
    table, single, below = facts.table, facts.roles.single, total.position + 1
    if "model" in single and below < len(table.rows) and not table.column(single["model"]).cells[below]:
        for role in single.keys() & {"model", "demand"}:
            cells = table.column(single[role]).cells
            cells[below] = cells[below] or cells[total.position]
