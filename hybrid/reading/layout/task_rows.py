"""Tells a table's tasks from its demand row, totals, headings and signatures."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from hybrid.reading.cells.ids import Ids
from hybrid.reading.cells.quantities import Numbers, is_none, is_quantity
from hybrid.reading.cells.vocabulary import cell_words, key, words
from hybrid.reading.choices import Remarks
from hybrid.reading.containers.grid import FailedFormula, Sheet
from hybrid.reading.layout.column_roles import Roles
from hybrid.reading.layout.demands import is_demand_label
from hybrid.reading.layout.table import TIMES, Table


def demand_row(table: Table, roles: Roles) -> int | None:
    """The sheet's row that gives a demand under the models' columns. It may stand above the header."""
    sheet = table.sheet
    times = [c.index for c in table.having(*TIMES, None) if c.index not in roles.taken]
    for row in [*table.rows, *range(table.header or 0)]:
        label = sheet.cell(row, roles.task) or next(filter(None, sheet.rows[row]), "")
        if is_demand_label(label) and all(
            is_none(sheet.cell(row, k)) or sheet.cell(row, k) == label for k in roles.arcs
        ):
            in_table = row > (table.header or 0)
            several = sum(is_quantity(sheet.cell(row, k)) for k in times) > 1
            if (in_table and key(label) == "demand") or (several and label not in _referred(table, roles)):
                return row
    return None


class _Row(NamedTuple):
    number: int  # in the sheet
    id: str
    label: str  # the first cell that has anything
    written: bool  # there is something where a time goes
    timed: bool  # and it is a number
    linked: bool  # it has predecessors or successors
    summary: bool  # it is labelled as a total or the like

    @classmethod
    def of(cls, sheet: Sheet, number: int, roles: Roles, times: list[int]) -> "_Row":
        cells = [sheet.cell(number, k) for k in times]
        label = next(filter(None, sheet.rows[number]))
        linked = any(not is_none(sheet.cell(number, k)) for k in roles.arcs)
        summary = not linked and _is_summary(sheet.rows[number])
        return cls(
            number, sheet.cell(number, roles.task), label, any(cells), any(map(is_quantity, cells)), linked, summary
        )

    @property
    def signature(self) -> bool:
        return not cell_words("signature").isdisjoint(words(self.label)[:1]) or ":" in self.label or "：" in self.label


def task_rows(table: Table, roles: Roles, times: list[int], remarks: Remarks) -> list[int]:
    """Which of the table's rows are tasks. A row that may be a faulty task stays, so that it is refused."""
    sheet = table.sheet
    rows = [_Row.of(sheet, number, roles, times) for number in table.rows]
    regular = [row for row in rows if row.id and row.timed and not row.summary]
    shapes = {_shape(row.id) for k, row in enumerate(regular) if row.linked or k < 2}
    last = max((row.number for row in regular if _shape(row.id) in shapes), default=-1)
    referred = cache(lambda: _referred(table, roles))
    kept: list[int] = []
    ended = False  # a gap or a total has followed the last regular task
    for k, row in enumerate(rows):
        below = row.number > last
        strange = _shape(row.id) not in shapes
        ended |= below and (row.number > rows[k - 1].number + 1 or rows[k - 1].summary)
        footer = (
            below
            and strange
            and (ended or (shapes <= {"number", "code"} and _shape(row.id) != "code" and not row.id[:1].isdigit()))
        )
        sums_up = partial(_sums_up, table, kept, row.number, times[0])
        if isinstance(row.id, FailedFormula) and row.written and not row.summary:
            aside = False
        elif row.summary:
            aside = below or not row.id or strange or not row.written or sums_up()
        elif not row.id:
            aside = not row.linked and (not row.written or (below and (row.signature or sums_up())))
        elif row.timed:
            aside = not row.linked and (
                footer or (not cell_words("summary").isdisjoint(words(row.label)) and sums_up())
            )
        else:
            aside = (below and (row.signature or (ended and strange))) or (
                strange and not row.written and not row.linked
            )
        if not aside or row.id in referred():
            kept.append(k)
        elif any(
            cell and c not in (roles.single.get("from"), roles.single.get("to"))
            for c, cell in enumerate(sheet.rows[row.number])
        ):
            remarks.left_out.append(f"{replace(sheet, name=None).at(row.number)} ({row.label[:30]!r})")
            if row.id and row.timed and not row.summary and not sums_up():
                remarks.warnings.append(
                    f"{table.at(k)} ({row.id[:30]!r}) has a time, but is taken for a note below the tasks."
                )
    return kept


def _is_summary(row: list[str]) -> bool:
    return any(key(cell) in cell_words("summary") for cell in [c for c in row if c][:2] if not cell[0].isdigit())


def _shape(id_: str) -> str:
    """Whether an id is a number, a code, a word or a phrase."""
    if re.fullmatch(r"[\d.,]+", id_):
        return "number"
    return (
        "phrase"
        if " " in id_
        else "code"
        if (len(id_) <= 2 and id_.isascii()) or any(map(str.isdigit, id_))
        else "word"
    )


def _referred(table: Table, roles: Roles) -> set[str]:
    ids = Ids(filter(None, (table.sheet.cell(row, roles.task) for row in table.rows)))
    cells = {table.sheet.cell(row, column) for row in table.rows for column in roles.arcs}
    found: set[str] = set()
    for cell in cells:
        found.update(ids.listed(cell)[0][:100])
    return found


def _sums_up(table: Table, above: list[int], row: int, column: int) -> bool:
    """Whether the row's time is that of the last several tasks together."""

    def value(of: int) -> Fraction:
        cell = table.sheet.cell(of, column)
        return Numbers(None, lenient=True).quantity(cell)[0] if is_quantity(cell) else Fraction(0)

    total = left = value(row)
    for count, k in enumerate(reversed(above), 1):
        left -= value(table.rows[k])
        if left < 0.001 * total:
            return left > -0.001 * total and (count > 1 or len(above) == 1)
    return False
