"""Finds the rows that sum up other rows, whatever their label and wherever they stand.

A real task can be as long as all the others by chance, so its arcs, its id and its name are weighed too.
Either way, the user is told what was decided.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import groupby

from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.cells.quantities import rough_value
from hybrid.reading.cells.vocabulary import cell_words, key, words
from hybrid.reading.layout.column_roles import ROW_NUMBERS, Roles
from hybrid.reading.layout.table import Table, filled_down
from hybrid.reading.layout.task_rows import leave_out
from hybrid.reading.remarks import Remarks

_ROUNDING = 0.005  # the part by which a total may differ from the sum of rounded times
_TOO_MANY_FOR_CHANCE = 4  # other tasks, where neither arcs nor ids give evidence


def without_totals(table: Table, roles: Roles, times: list[int], elsewhere: list[str], remarks: Remarks) -> Table:
    """Return the table without its totals. `elsewhere` holds the cells of arcs that are not in the tasks' own rows."""
    finder = _TotalFinder(table, roles, times, elsewhere)
    totals: set[int] = set()
    for rows in _rows_by_model(table, roles):
        for row, of_what in finder.subtotals(rows):
            totals.add(row)
            remarks.warnings.append(_taken_for_a_total(finder, row, of_what))
        for row in finder.sums_of_all_others(rows := [row for row in rows if row not in totals]):
            if reason := finder.reason_for_a_task(row, rows):
                remarks.warnings.append(
                    f"{finder.named(row)} takes as long as all other tasks together. It is taken for a task, as "
                    f"{reason}. If it is a total, delete the row."
                )
            else:
                totals.add(row)
                remarks.warnings.append(_taken_for_a_total(finder, row, "all other rows"))
    for row in sorted(totals):
        leave_out(table, row, remarks)
        _hand_down_model(table, roles, row)
    return table.only([row for row in range(len(table.rows)) if row not in totals]) if totals else table


def _hand_down_model(table: Table, roles: Roles, row: int) -> None:
    """Hand a total's model down to its block.

    A total may be the only row of its block that names the model and its demand.
    """
    if "model" in roles.single and row + 1 < len(table.rows) and not table.column(roles.single["model"]).cells[row + 1]:
        for role in roles.single.keys() & {"model", "demand"}:
            cells = table.column(roles.single[role]).cells
            cells[row + 1] = cells[row + 1] or cells[row]


def _taken_for_a_total(finder: "_TotalFinder", row: int, of_what: str) -> str:
    return (
        f"{finder.named(row)} is taken for a total, as its time is the sum of {of_what}. If it is a task, "
        "give it an arc, or an id and a name like those of the others."
    )


def _rows_by_model(table: Table, roles: Roles) -> list[list[int]]:
    if "model" not in roles.single:
        return [list(range(len(table.rows)))]
    rows = defaultdict(list)
    for row, model in enumerate(filled_down(table.column(roles.single["model"]).cells)):
        rows[loose(model)].append(row)
    return list(rows.values())


class _TotalFinder:
    """A search for totals, by rows of the table. Evidence is gathered only once some row is a sum, which is rare."""

    def __init__(self, table: Table, roles: Roles, times: list[int], elsewhere: list[str]) -> None:
        self._table = table
        self._roles = roles
        self._elsewhere = elsewhere
        blank = [""] * len(table.rows)
        self._ids = blank if roles.task == ROW_NUMBERS else table.column(roles.task).cells
        self._names = table.column(roles.single["name"]).cells if "name" in roles.single else blank
        columns = [table.column(index).cells for index in times]
        self._times = [sum(rough_value(cell) or 0.0 for cell in cells) for cells in zip(*columns, strict=True)]

    def named(self, row: int) -> str:
        label = self._ids[row] or self._names[row]
        return f"{self._table.at(row)} ({label[:30]!r})" if label else self._table.at(row)

    def sums_of_all_others(self, rows: list[int]) -> list[int]:
        if sum(self._times[row] > 0 for row in rows) < 3:
            return []
        total = sum(self._times[row] for row in rows)
        return [row for row in rows if self._equals(row, total - self._times[row])]

    def subtotals(self, rows: list[int]) -> Iterator[tuple[int, str]]:
        """Yield the rows that stand out, have no arcs, and sum up the ordinary rows beside them, or all rows."""
        stands_out = self._standing_out(rows)
        runs = [(odd, list(run)) for odd, run in groupby(rows, stands_out)]
        ordinary = [row for odd, run in runs if not odd for row in run]
        sum_of_all = sum(self._times[row] for row in ordinary)
        for k, (odd, run) in enumerate(runs):
            if not odd:
                continue
            beside = [other for _, other in runs[max(k - 1, 0) : k + 2] if other is not run and len(other) > 1]
            sums = [sum(self._times[row] for row in other) for other in beside]
            for row in run:
                if len(ordinary) > 1 and self._equals(row, sum_of_all) and not self._has_arcs(row):
                    yield row, "the tasks"
                elif any(self._equals(row, total) for total in sums) and not self._has_arcs(row):
                    yield row, "the rows beside it"

    def reason_for_a_task(self, row: int, rows: list[int]) -> str | None:
        """Return why a row that is the sum of all others is a task all the same, or None if it is a total."""
        labels = (self._ids[row], self._names[row])
        if any(key(label) in cell_words("summary") for label in labels) and self._ids[row] not in self._referred:
            return None
        if self._has_arcs(row):
            return "it has arcs"
        if any(word in cell_words("summary") | cell_words("whole") for label in labels for word in words(label)):
            return None
        if self._usual_pattern(rows):
            return "its id is like those of the others"
        others = [other for other in rows if other != row]
        if all(map(self._has_arcs, others)) or (len(others) >= _TOO_MANY_FOR_CHANCE and row in (rows[0], rows[-1])):
            return None
        return "nothing else marks it as a total"

    def _equals(self, row: int, total: float) -> bool:
        return total > 0 and abs(self._times[row] - total) <= _ROUNDING * total

    def _standing_out(self, rows: list[int]) -> Callable[[int], bool]:
        """Return a test of whether a row stands out.

        A row stands out if its id breaks the series of the others, or if it alone lacks a name.
        """
        pattern = self._usual_pattern(rows)
        most_have_names = 5 * sum(bool(self._names[row]) for row in rows) >= 3 * len(rows)

        def stands_out(row: int) -> bool:
            if self._roles.task != ROW_NUMBERS and not self._ids[row]:
                return True
            breaks_series = pattern is not None and self._patterns[row] != pattern
            return breaks_series or (most_have_names and not self._names[row])

        return stands_out

    @cached_property
    def _patterns(self) -> list[str | None]:
        return list(map(_pattern, self._ids))

    def _usual_pattern(self, rows: list[int]) -> str | None:
        """Return the pattern that more than half of the ids follow, if they form a series."""
        counts = Counter(self._patterns[row] for row in rows)
        return next((pattern for pattern, count in counts.most_common(1) if 2 * count > len(rows)), None)

    @cached_property
    def _known(self) -> Ids:
        return Ids(filter(None, self._ids))

    @cached_property
    def _referred(self) -> set[str]:
        cells = {cell for index in self._roles.arcs for cell in self._table.column(index).cells}
        found = {id_ for cell in cells for id_ in self._known.listed(cell)[0]}
        for cell in set(self._elsewhere):
            found.update(self._known.listed(cell)[0], *self._known.pairs(cell) or ())
        return found

    def _has_arcs(self, row: int) -> bool:
        own = (self._table.sheet.cell(self._table.rows[row], index) for index in self._roles.arcs)
        return any(any(self._known.listed(cell)) for cell in own) or self._ids[row] in self._referred


def _pattern(id_: str) -> str | None:
    """Return what the ids of a series have in common: "OP10" and "OP20" both give "op#".

    A word belongs to no series.
    """
    if id_.isdigit():
        return "#" if id_.strip("0") else "0"  # a planner numbers the whole project 0
    if any(map(str.isdigit, id_)):
        return re.sub(r"\d+", "#", id_.casefold())
    return "letter" if len(id_) == 1 and id_.isascii() else None
