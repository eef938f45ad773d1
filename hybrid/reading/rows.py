"""Tells a table's tasks from its demand row, totals, headings and signatures."""

import re
from dataclasses import replace
from fractions import Fraction

from hybrid.reading.choices import Remarks
from hybrid.reading.demands import has_demand_label
from hybrid.reading.quantities import Numbers, is_none, is_quantity
from hybrid.reading.references import Ids
from hybrid.reading.roles import Roles
from hybrid.reading.tables import TIMES, Table
from hybrid.reading.vocabulary import cell_words, key, words


def demand_row(table: Table, roles: Roles) -> int | None:
    """The sheet's row that gives a demand under the models' columns. It may stand above the header."""
    sheet, times = table.sheet, [c.index for c in table.having(*TIMES, None) if c.index not in roles.taken]
    for row in [*table.rows, *range(table.header or 0)]:
        if has_demand_label(sheet.rows[row]) and not any(not is_none(sheet.cell(row, k)) for k in roles.arcs):
            label, count = (
                next(filter(None, sheet.rows[row])),
                sum(is_quantity(sheet.cell(row, k)) for k in times),
            )
            in_table = row > (table.header or 0)
            if (count > 1 and not (in_table and label in _referred(table, roles))) or (
                in_table and key(label) == "demand"
            ):
                return row
    return None


def task_rows(table: Table, roles: Roles, times: list[int], remarks: Remarks) -> list[int]:
    """Which of the table's rows are tasks. A row that may be a faulty task stays, so that it is refused."""
    sheet, rows = table.sheet, table.rows
    ids = [sheet.cell(row, roles.task) for row in rows]
    timed = [any(is_quantity(sheet.cell(row, k)) for k in times) for row in rows]
    linked = [any(not is_none(sheet.cell(row, k)) for k in roles.arcs) for row in rows]
    totals = [not linked[k] and _is_summary(sheet.rows[row]) for k, row in enumerate(rows)]
    regular = [k for k in range(len(rows)) if ids[k] and timed[k] and not totals[k]]
    shapes = {_shape(ids[k]) for k in regular if linked[k]} | {_shape(ids[k]) for k in regular[:2]}
    last = max((k for k in regular if _shape(ids[k]) in shapes), default=-1)
    referred: set[str] | None = None
    kept, ended = [], False
    for k, row in enumerate(rows):
        ended |= k > last and (row > rows[k - 1] + 1 or totals[k - 1])
        strange = _shape(ids[k]) not in shapes
        if ids[k] and timed[k] and not totals[k] and not (ended and strange and not linked[k]):
            kept.append(k)
            continue
        referred = _referred(table, roles) if referred is None else referred
        label = next(filter(None, sheet.rows[row]))
        written = any(sheet.cell(row, column) for column in times)
        signed = any(word in cell_words("signature") for word in words(label)[:1]) or ":" in label or "：" in label
        if ids[k] in referred:
            aside = False
        elif totals[k]:
            aside = k > last or not ids[k] or strange or not written or _sums_up(table, kept, row, times[0])
        elif not ids[k]:
            aside = not linked[k] and (not written or (k > last and (signed or _sums_up(table, kept, row, times[0]))))
        else:
            footer = k > last and (signed or (ended and strange))
            aside = footer or (strange and not written and not linked[k])
        beside = {roles.single.get("from"), roles.single.get("to")}
        if not aside:
            kept.append(k)
        elif any(cell and column not in beside for column, cell in enumerate(sheet.rows[row])):
            remarks.left_out.append(f"{replace(sheet, name=None).at(row)} ({label[:30]!r})")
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
