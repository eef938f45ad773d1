"""Tells a table's tasks from its demand row, labelled totals, headings, signatures and unused slots."""

import re
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from hybrid.reading.cells.ids import Ids
from hybrid.reading.cells.quantities import is_none, is_quantity, rough_value
from hybrid.reading.cells.vocabulary import cell_words, key, words
from hybrid.reading.containers.grid import FailedFormula
from hybrid.reading.layout.column_roles import ROW_NUMBERS, Roles
from hybrid.reading.layout.demands import is_demand_label
from hybrid.reading.layout.table import TIMES, Table
from hybrid.reading.remarks import Remarks

_ROUNDING = 0.001  # the part by which a total may differ from its sum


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
        in_table = row > (table.header or 0)
        has_several = sum(is_quantity(sheet.cell(row, k)) for k in times) > 1
        if (in_table and key(label) == "demand") or (has_several and label not in referred_ids(table, roles)):
            return row
    return None


def referred_ids(table: Table, roles: Roles) -> set[str]:
    """Return the ids that the table's columns of predecessors and successors name."""
    ids = Ids(filter(None, (table.sheet.cell(row, roles.task) for row in table.rows)))
    cells = {table.sheet.cell(row, column) for row in table.rows for column in roles.arcs}
    return {id_ for cell in cells for id_ in ids.listed(cell)[0][:100]}


def leave_out(table: Table, k: int, remarks: Remarks) -> None:
    row = table.rows[k]
    label = next(filter(None, table.sheet.rows[row]))
    remarks.left_out.append(f"{replace(table.sheet, name=None).at(row)} ({label[:30]!r})")


class _Row(NamedTuple):
    number: int  # in the sheet
    id: str
    label: str  # the first cell that has anything
    written: bool  # there is something where a time goes
    timed: bool  # and it is a number
    linked: bool  # it has predecessors or successors
    summary: bool  # it is labelled as a total or the like

    @property
    def is_signature(self) -> bool:
        return not cell_words("signature").isdisjoint(words(self.label)[:1]) or ":" in self.label or "：" in self.label


def task_rows(table: Table, roles: Roles, times: list[int], remarks: Remarks) -> list[int]:
    """Return which of the table's rows are tasks. A row that may be a faulty task stays, so that it is refused."""
    return _RowSorter(table, roles, times).tasks(remarks)


class _RowSorter:
    def __init__(self, table: Table, roles: Roles, times: list[int]) -> None:
        self.table = table
        self.roles = roles
        self.times = times
        self.rows = [self._row(number) for number in table.rows]
        regular = [row for row in self.rows if row.id and row.timed and not row.summary]
        self.shapes = {_shape(row.id) for k, row in enumerate(regular) if row.linked or k < 2}
        self.last_regular = next((row.number for row in reversed(regular) if _shape(row.id) in self.shapes), -1)
        self.kept: list[int] = []

    def _row(self, number: int) -> _Row:
        sheet = self.table.sheet
        cells = [sheet.cell(number, k) for k in self.times]
        linked = any(not is_none(sheet.cell(number, k)) for k in self.roles.arcs)
        linked &= not self._is_total_of_models(number)
        summary = not linked and _is_summary(sheet.rows[number])
        id_ = sheet.cell(number, self.roles.task)
        if self.roles.task == ROW_NUMBERS and not summary and (any(cells) or linked):
            id_ = str(number)
        label = next(filter(None, sheet.rows[number]))
        return _Row(number, id_, label, any(cells), any(map(is_quantity, cells)), linked, summary)

    def _is_total_of_models(self, number: int) -> bool:
        """Return whether a lone row says "Total" in place of a model.

        Its ids and its arcs may have been summed up too.
        """
        sheet, column = self.table.sheet, self.roles.single.get("model")
        if column is None or key(label := sheet.cell(number, column)) not in cell_words("summary"):
            return False
        return all(sheet.cell(row, column) != label for row in (number - 1, number + 1) if row < len(sheet.rows))

    @cached_property
    def referred(self) -> set[str]:
        return referred_ids(self.table, self.roles)

    def tasks(self, remarks: Remarks) -> list[int]:
        slots = self._unused_slots()
        ended = False  # a gap or a total has followed the last regular task
        for k, row in enumerate(self.rows[: len(self.rows) - len(slots)]):
            if row.number > self.last_regular:
                ended |= row.number > self.rows[k - 1].number + 1 or self.rows[k - 1].summary
            if self._may_be_a_task(row, ended) or row.id in self.referred:
                self.kept.append(k)
            elif self._has_more_than_an_arc(row):
                leave_out(self.table, k, remarks)
                self._warn_if_like_a_task(k, remarks)
        if slots:
            remarks.left_out.append(f"the unused ids {slots[0].id[:30]!r} to {slots[-1].id[:30]!r}")
        return self.kept

    def _may_be_a_task(self, row: _Row, ended: bool) -> bool:
        below = row.number > self.last_regular
        strange = _shape(row.id) not in self.shapes
        if row.summary:
            return bool(row.id) and row.written and not (below or strange or self._sums_up(row))
        if isinstance(row.id, FailedFormula) and row.written:
            return True
        if not row.id:
            return row.linked or (row.written and not (below and (row.is_signature or self._sums_up(row))))
        if row.timed:
            word_among_codes = (
                self.shapes <= {"number", "code"} and _shape(row.id) != "code" and not row.id[0].isdigit()
            )
            is_footer = below and strange and (ended or word_among_codes)
            says_total = not cell_words("summary").isdisjoint(words(row.label))
            return row.linked or not (is_footer or (says_total and self._sums_up(row)))
        is_footer = below and (row.is_signature or (ended and strange))
        is_heading = strange and not row.written and not row.linked
        return not (is_footer or is_heading)

    def _unused_slots(self) -> list[_Row]:
        """Return the last rows, if they have an id and nothing else.

        In a plain table, one alone is a task without a time.
        """
        others = [column for column in self.table.columns if column.index != self.roles.task]
        count = 0
        for k, row in reversed(list(enumerate(self.rows))):
            if not row.id or _shape(row.id) not in self.shapes or any(column.cells[k] for column in others):
                break
            count += 1
        slots = self.rows[len(self.rows) - count :]
        if count < (1 if self.table.sheet.turned else 2) or any(row.id in self.referred for row in slots):
            return []
        return slots if self.shapes <= {"number", "code"} else []

    def _has_more_than_an_arc(self, row: _Row) -> bool:
        """Return whether the row has more than an arc.

        A from-to list beside the tasks may be longer than they are.
        """
        ends = (self.roles.single.get("from"), self.roles.single.get("to"))
        return any(cell and column not in ends for column, cell in enumerate(self.table.sheet.rows[row.number]))

    def _warn_if_like_a_task(self, k: int, remarks: Remarks) -> None:
        row = self.rows[k]
        if row.id and row.timed and not row.summary and not self._sums_up(row):
            warning = f"{self.table.at(k)} ({row.id[:30]!r}) has a time, but is taken for a note below the tasks."
            remarks.warnings.append(warning)
        elif self.roles.task == ROW_NUMBERS and not row.summary and row.number < self.last_regular:
            remarks.warnings.append(
                f"{self.table.at(k)} ({row.label[:30]!r}) has no time, so it is taken for a heading."
            )

    def _sums_up(self, row: _Row) -> bool:
        """Return whether the row's time is that of the last several tasks together."""

        def value(number: int) -> float:
            return rough_value(self.table.sheet.cell(number, self.times[0])) or 0.0

        total = left = value(row.number)
        for count, k in enumerate(reversed(self.kept), 1):
            left -= value(self.rows[k].number)
            if left < _ROUNDING * total:
                return left > -_ROUNDING * total and (count > 1 or len(self.kept) == 1)
        return False


def _is_summary(row: list[str]) -> bool:
    return any(key(cell) in cell_words("summary") for cell in [c for c in row if c][:2] if not cell[0].isdigit())


def _shape(id_: str) -> str:
    """Return whether an id is a number, a code, a word or a phrase."""
    if re.fullmatch(r"[\d.,]+", id_):
        return "number"
    if " " in id_:
        return "phrase"
    is_code = (len(id_) <= 2 and id_.isascii()) or any(map(str.isdigit, id_))
    return "code" if is_code else "word"
