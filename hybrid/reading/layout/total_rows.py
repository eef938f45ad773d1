"""What each row of a table has, and which rows sum up others, whatever their label.

A real task can be as long as all the others by chance, so its arcs, its id and its name are weighed too.
Either way, the user is told what was decided.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, groupby
from typing import NamedTuple

from hybrid.data.option_names import option
from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.cells.quantities import is_none, rough_value
from hybrid.reading.cells.vocabulary import cell_words, key, words
from hybrid.reading.layout.column_roles import ROW_NUMBERS, Roles
from hybrid.reading.layout.table import Table, filled_down
from hybrid.reading.remarks import Remarks

_ROUNDING = 0.005  # the part by which a total may differ from the sum of rounded times
_MOST_PARTINGS = 3  # a task may be the sum of those before it by chance
_VARIED = 10  # different times
_TOO_MANY_FOR_CHANCE = 4  # other tasks, where neither arcs nor ids give evidence


class IdForm(NamedTuple):
    kind: str  # a number, a code, a word or a phrase
    series: str | None  # what the ids of a series have in common: "OP10" and "OP20" both give "op#"


def form_of(id_: str) -> IdForm:
    if id_.isdigit():
        return IdForm("number", "#" if id_.strip("0") else "0")  # a planner numbers the whole project 0
    series = re.sub(r"\d+", "#", id_.casefold()) if any(map(str.isdigit, id_)) else None
    if series and not series.strip("#.,"):
        return IdForm("number", series)
    if " " in id_:
        return IdForm("phrase", series)
    if len(id_) == 1 and id_.isascii():
        return IdForm("code", "letter")
    return IdForm("code" if series or (len(id_) == 2 and id_.isascii()) else "word", series)


class Row(NamedTuple):
    position: int  # in the table
    number: int  # in the sheet
    id: str  # where rows are numbered, any row with a time or an arc has one
    form: IdForm
    name: str
    label: str  # the first cell that has anything
    is_written: bool  # there is something where a time goes
    time: float | None  # the sum of the numbers there
    is_linked: bool  # there is something where its predecessors or successors go
    is_summary: bool  # it is labelled as a total or the like

    def says(self, kind: str) -> bool:
        """Return whether its id, name or label has a word of this kind."""
        return any(word in cell_words(kind) for text in (self.id, self.name, self.label) for word in words(text))


class RowFacts:
    """The rows of a table. `elsewhere` holds the cells of arcs that are not in the tasks' own rows."""

    def __init__(self, table: Table, roles: Roles, times: list[int], elsewhere: list[str]) -> None:
        self.table = table
        self.roles = roles
        self._elsewhere = elsewhere
        cells = {column.index: column.cells for column in table.columns}
        blank = [""] * len(table.rows)
        self._ids = cells.get(roles.task, blank)
        for counter in table.having("counter"):  # only a task's first observation need have its id
            rows = zip(self._ids, filled_down(self._ids), counter.cells, strict=True)
            self._ids = [above if count else own for own, above, count in rows]
        self._names = cells.get(roles.single.get("name", ROW_NUMBERS), blank)
        self._times = [cells[index] for index in times]
        self._arcs = [cells[index] for index in roles.arcs]
        self.rows = [self._row(position, number) for position, number in enumerate(table.rows)]

    def _row(self, position: int, number: int) -> Row:
        cells = self.table.sheet.rows[number]
        times = [column[position] for column in self._times]
        values = [value for cell in times if (value := rough_value(cell)) is not None]
        is_linked = any(not is_none(column[position]) for column in self._arcs) and not self._sums_up_models(number)
        labels = [cell for cell in cells if cell][:2]
        is_summary = not is_linked and any(key(c) in cell_words("summary") for c in labels if not c[0].isdigit())
        id_ = self._ids[position]
        if self.roles.task == ROW_NUMBERS and not is_summary and (any(times) or is_linked):
            id_ = str(-number)  # no arc can refer to it
        form = form_of(id_.removeprefix("-") if self.roles.task == ROW_NUMBERS else id_)
        time = sum(values) if values else None
        return Row(
            position, number, id_, form, self._names[position], labels[0], any(times), time, is_linked, is_summary
        )

    def _sums_up_models(self, number: int) -> bool:
        """Return whether a lone row says "Total" in place of a model. Its ids and arcs may have been summed up too."""
        sheet, column = self.table.sheet, self.roles.single.get("model")
        if column is None or key(label := sheet.cell(number, column)) not in cell_words("summary"):
            return False
        return all(sheet.cell(row, column) != label for row in (number - 1, number + 1) if row < len(sheet.rows))

    @cached_property
    def _known(self) -> Ids:
        return Ids(filter(None, self._ids))

    @cached_property
    def referred(self) -> set[str]:
        """Return the ids that the table's own arcs name."""
        cells = {cell for column in self._arcs for cell in column}
        return {id_ for cell in cells for id_ in self._known.listed(cell)[0]}

    @cached_property
    def _referred_elsewhere(self) -> set[str]:
        found: set[str] = set()
        for cell in set(self._elsewhere):
            found.update(self._known.listed(cell)[0], *self._known.pairs(cell) or ())
        return found

    def is_referred_to(self, row: Row) -> bool:
        return row.id in self.referred or row.id in self._referred_elsewhere

    def has_arcs(self, row: Row) -> bool:
        return any(any(self._known.listed(column[row.position])) for column in self._arcs) or self.is_referred_to(row)

    def named(self, row: Row) -> str:
        return f"{self.table.at(row.position)} ({row.label[:30]!r})"

    def advice(self, keyword: str, row: Row) -> str:
        """Return how to overrule a decision on the row. Only the rows of a grid have numbers to give."""
        if self.table.sheet.turned or self.table.sheet.places:
            return "delete it" if keyword == "skip_rows" else "give it an arc, or an id like those of the others"
        return f"give {option(keyword, [row.number + 1])}"


def find_totals(facts: RowFacts, rows: list[Row], kept: set[int], remarks: Remarks) -> dict[Row, str]:
    """Return the totals among these rows, each with what it sums up. `kept` are the sheet's rows that are tasks."""
    totals: dict[Row, str] = {}
    for own in _by_model(facts, rows):
        series = _usual_series(own)
        for row, of_what in _subtotals(own, series):
            if row.number not in kept and not facts.has_arcs(row):
                totals.setdefault(row, of_what)
        own = [row for row in own if row.id and row not in totals]
        for row in _sums_of_all_others(own):
            if row.number in kept:
                continue
            if reason := _reason_for_a_task(facts, row, own, series):
                remarks.warnings.append(
                    f"{facts.named(row)} takes as long as all other tasks together. It is taken for a task, as "
                    f"{reason}. If it is a total, {facts.advice('skip_rows', row)}."
                )
            else:
                totals[row] = "all other rows"
    return totals


def _by_model(facts: RowFacts, rows: list[Row]) -> list[list[Row]]:
    if "model" not in facts.roles.single:
        return [rows]
    models = filled_down(facts.table.column(facts.roles.single["model"]).cells)
    found = defaultdict(list)
    for row in rows:
        found[loose(models[row.position])].append(row)
    return list(found.values())


def _usual_series(rows: list[Row]) -> str | None:
    """Return the series that more than half of the ids follow, if there is one."""
    counts = Counter(row.form.series for row in rows)
    return next((series for series, count in counts.most_common(1) if 2 * count > len(rows)), None)


def _equals(row: Row, total: float) -> bool:
    return total > 0 and abs((row.time or 0) - total) <= _ROUNDING * total


def _sum(rows: list[Row]) -> float:
    return sum(row.time or 0 for row in rows)


def _sums_of_all_others(rows: list[Row]) -> list[Row]:
    total = _sum(rows)
    are_enough = sum(bool(row.time) for row in rows) > 2
    return [row for row in rows if are_enough and _equals(row, total - (row.time or 0))]


def _subtotals(rows: list[Row], series: str | None) -> Iterator[tuple[Row, str]]:
    """Yield the rows that stand out, and sum up the ordinary rows beside them or all of those.

    A row stands out if it says "total", if its id is missing or breaks the series, or if it alone lacks a name.
    """
    most_have_names = 5 * sum(bool(row.name) for row in rows) >= 3 * len(rows)

    def stands_out(row: Row) -> bool:
        breaks_series = series is not None and row.form.series != series
        return not row.id or breaks_series or (most_have_names and not row.name) or row.says("summary")

    runs = [(is_odd, list(run)) for is_odd, run in groupby(rows, stands_out)]
    ordinary = [row for is_odd, run in runs if not is_odd for row in run]
    sum_of_all = _sum(ordinary)
    for k in (k for k, (is_odd, _) in enumerate(runs) if is_odd):
        above = runs[k - 1][1] if k else []
        sums = [_sum(run) for _, run in (*runs[max(k - 1, 0) : k], *runs[k + 1 : k + 2]) if len(run) > 1]
        last_sums = list(accumulate(row.time or 0 for row in reversed(above)))[len(ordinary) > 1 :]
        for row in runs[k][1]:
            is_plainly_no_task = not row.id or row.says("summary")
            if len(ordinary) > 1 and _equals(row, sum_of_all):
                yield row, "the tasks"
            elif any(_equals(row, total) for total in sums + (last_sums if is_plainly_no_task else [])):
                yield row, "the rows beside it"
    if 4 * len({row.time for row in ordinary}) >= min(3 * len(ordinary), 4 * _VARIED):  # few values add up by chance
        ways = (way for order in (ordinary, ordinary[::-1]) for way in _with_and_without_a_total(order))
        ends = next((own for own in ways if len(own) >= (3 if series else 2)), [])
        yield from ((row, "its section") for row in ends)


def _with_and_without_a_total(rows: list[Row]) -> Iterator[list[Row]]:
    """Yield the ends of the sections: of all rows, and of those beside a first or a last row that sums them up."""
    yield _ends_of_sections(rows)
    for total, others in ((rows[0], rows[1:]), (rows[-1], rows[:-1])) if rows else ():
        if _equals(total, _sum(others) / 2):
            yield _ends_of_sections(others)


def _ends_of_sections(rows: list[Row]) -> list[Row]:
    """Return the last row of each section, if all the rows fall into sections that end with their sum."""
    sums = [0.0, *accumulate(row.time or 0 for row in rows)]
    partings: dict[int, list[Row]] = {0: []}  # by the start of a section, the ends of those before it
    for k, row in enumerate(rows):
        for start in list(partings)[-_MOST_PARTINGS:]:
            if k > start + 1 and _equals(row, sums[k] - sums[start]):
                partings[k + 1] = [*partings[start], row]
    return partings.get(len(rows), [])


def _reason_for_a_task(facts: RowFacts, row: Row, rows: list[Row], series: str | None) -> str | None:
    """Return why a row that is the sum of all others is a task all the same, or None if it is a total."""
    if {key(row.id), key(row.name)} & cell_words("summary") and not facts.is_referred_to(row):
        return None
    if facts.has_arcs(row):
        return "it has arcs"
    if row.says("summary") or row.says("whole"):
        return None
    if series:
        return "its id is like those of the others"
    others = [other for other in rows if other != row]
    if all(map(facts.has_arcs, others)) or (len(others) >= _TOO_MANY_FOR_CHANCE and row in (rows[0], rows[-1])):
        return None
    return "nothing else marks it as a total"
