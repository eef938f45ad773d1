"""Tells ids, flags, counts and orderings from times, and finds the column of ids that the precedence refers to."""

import math
from itertools import pairwise

from hybrid.data.numbers import shown
from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.cells.quantities import is_none, rough_value
from hybrid.reading.cells.vocabulary import cell_words, key
from hybrid.reading.choices import Question, column_as
from hybrid.reading.layout.table import ARCS, IDS, SAMPLE, TIMES, Column, Table

_FEWEST_TO_COUNT = 5  # fewer times may be 1, 2, 3 by chance
_LARGEST_COUNT = 4  # of people, machines or parts at a task
_MOST_CANDIDATES = 20
_LONGEST_LIST = 200  # characters of a cell that are looked at
_MOST_LISTED = 20  # and ids


def values_of(column: Column) -> list[float]:
    return [value for cell in column.cells[:SAMPLE] if (value := rough_value(cell)) is not None]


def unlike_times(column: Column) -> str | None:
    """Return why the column's numbers are unlikely to be times, or None if they may well be."""
    values = values_of(column)
    if len(values) > 2 and len(set(values)) == 1:
        return f"they are all {shown(values[0])}"
    if len(values) > 1 and set(values) <= {0, 1}:
        return "they are all 0 or 1"
    if len(values) < _FEWEST_TO_COUNT or not all(map(float.is_integer, values)):
        return None
    steps = {after - before for before, after in pairwise(sorted(values))}
    if steps in ({1}, {10}) and min(values) in (0, *steps):
        return "they put the rows in order"
    if values == sorted(values) and steps == {0, 1} and values[0] <= 1:
        return "they number groups of rows"
    return "they are small counts" if max(values) <= _LARGEST_COUNT else None


def find_id_column(table: Table, references: list[str], may_have_arcs: bool) -> Column | None:
    """Return the column of the ids, or None if no column can be.

    `references` are cells that list ids. With `may_have_arcs`, a column whose header says nothing may list them too.
    """
    if chosen := table.having("chosen"):
        return chosen[0]
    references = [cell for cell in references if loose(cell) != "0" and not is_none(cell)]
    table = _full_rows(table)
    if may_have_arcs and (column := with_arcs_to_it(table)):
        return column
    usable = [c for c in table.columns if c.role not in (*ARCS, *TIMES) and any(c.cells)]
    usable = [c for c in usable if not c.constant or (c.role in IDS and (len(c.cells) < 3 or table.having("model")))]
    named = [column for role in IDS for column in usable if column.role == role]
    unknown = [column for column in usable if column.role in ("sequence", None)]
    # A header such as "Station" or "Total" says nothing of ids, but its column may hold them all the same.
    others = [c for c in usable if c.role in ("other", "lookalike") and _distinct(c) > 0.9]
    if references:
        candidates = named + unknown + [c for c in others if not c.numeric or _has_every(c, references, named)]
        return _referred_to(table, candidates[:_MOST_CANDIDATES], named, references) if candidates else None
    if named:
        return _referred_to(table, named[:_MOST_CANDIDATES], named, [])
    # Numbers in no order, to the right of words that tell the rows apart, are measurements.
    names = min((c.index for c in unknown if not c.numeric and _distinct(c) > 0.5), default=math.inf)
    unknown = [
        c
        for c in unknown[:_MOST_CANDIDATES]
        if c.index < names or not c.numeric or _are_in_order(c) or _is_listed(c, unknown)
    ]
    candidates = (unknown + [column for column in others if not column.numeric])[:_MOST_CANDIDATES]
    if len(table.columns) == 1 or not candidates:
        return None
    return max(candidates, key=lambda c: (_distinct(c), _is_listed(c, candidates)))


def _full_rows(table: Table) -> Table:
    """Return the rows that have several cells, and a time if its column is known. Others tell nothing of the ids."""
    times = [column.cells for column in table.having(*TIMES) if column.numeric]
    full = [
        k
        for k, row in enumerate(table.rows)
        if sum(map(bool, table.sheet.rows[row])) > 1 and (not times or any(cells[k] for cells in times))
    ]
    return table.only(full) if len(table.rows) > len(full) > len(table.rows) / 2 else table


def with_arcs_to_it(table: Table) -> Column | None:
    """Return the column many of whose values another one lists, though no header says that it holds arcs."""
    lists = [column for column in table.having(None) if not all(column.cells[:SAMPLE])][:_MOST_CANDIDATES]
    for column in table.having(*IDS, "sequence", None)[:_MOST_CANDIDATES] if lists else ():
        filled = list(filter(None, column.cells))
        for other in lists if len(set(filled)) > max(0.9 * len(filled), len(column.cells) / 2) else ():
            pairs = references_by_row(other, column)
            fewest = max(len(column.cells[:SAMPLE]) / 3, 2) if column.numeric else 1  # counts may be ids by chance
            if len({row for _, row in pairs}) > fewest and len({a < b for a, b in pairs}) == 1:
                return column
    return None


def _is_listed(column: Column, others: list[Column]) -> bool:
    return any(direction_of_references(other, column) for other in others[:_MOST_CANDIDATES])


def _are_in_order(column: Column) -> bool:
    values = values_of(column)
    return all(map(float.is_integer, values)) and (values == sorted(values) or bool(unlike_times(column)))


def _has_every(column: Column, references: list[str], named: list[Column]) -> bool:
    """Return whether this column has an id for every reference, while none that is called an id has."""

    def has_every(candidate: Column) -> bool:
        ids = Ids(filter(None, candidate.cells))
        return not any(ids.listed(cell[:_LONGEST_LIST])[1] for cell in references)

    return has_every(column) and not any(map(has_every, named))


def _referred_to(table: Table, candidates: list[Column], named: list[Column], references: list[str]) -> Column:
    """Return the candidate in which the references find most. Among those where they find enough, a header decides."""
    ids_may_repeat = bool(table.having("model"))
    candidates = [c for c in candidates if c in named or not named or _distinct(c) > 0.9 or ids_may_repeat]
    readings = [_rows_meant(column, references) for column in candidates]
    counts = [sum(map(len, reading)) for reading in readings]
    ranks = []
    for column, count in zip(candidates, counts, strict=True):
        finds_enough = 2 * count > max(counts)
        is_unique = ids_may_repeat or _distinct(column) > 0.99
        ranks.append((finds_enough, column in named, count if finds_enough else 0, is_unique))
    best, *tied = [k for k, rank in enumerate(ranks) if rank == max(ranks)]
    rivals = [k for k in tied if readings[k] != readings[best] and (named or _distinct(candidates[k]) > 0.99)]
    if rivals:
        raise Question(
            f"{table.sheet.at(table.header)}: the precedence may refer to more than one column; give one of these:",
            candidates=(column_as("task", table.name_of(candidates[k])) for k in (best, *rivals)),
        )
    return candidates[best]


def _distinct(column: Column) -> float:
    """Return the part of the rows that have a value of their own. A few may be empty, or be totals."""
    cells = [cell for cell in column.cells if cell and (cell[0].isdigit() or key(cell) not in cell_words("summary"))]
    return len(set(cells)) / max(len(cells), 0.8 * len(column.cells), 1)


def _rows_meant(column: Column, references: list[str]) -> list[list[int]]:
    """Return for each referring cell the rows that it would mean if this column had the ids."""
    ids = Ids(filter(None, column.cells))
    row_of = {cell: k for k, cell in reversed(list(enumerate(column.cells)))}
    return [[row_of[id_] for id_ in ids.listed(cell[:_LONGEST_LIST])[0][:_MOST_LISTED]] for cell in references]


def references_by_row(column: Column, to: Column) -> list[tuple[int, int]]:
    """Return each row paired with each row that its cell refers to, if the column lists the ids in `to`."""
    if column is to:
        return []
    ids = Ids(filter(None, to.cells))
    pairs = []
    faulty = empty = 0
    for own, cell in zip(to.cells[:SAMPLE], column.cells, strict=False):
        found, unknown = ids.listed(cell[:_LONGEST_LIST], own) if own else ([], [])
        pairs += [(ids.position[own], ids.position[id_]) for id_ in found[:_MOST_LISTED]]
        faulty += bool(unknown)
        empty += is_none(cell) or not (found or unknown)
    has_a_start = empty > 0 or len(to.cells) > SAMPLE  # without a loop, some task lists no other
    if any(own == other for own, other in pairs) or 3 * faulty > len(pairs) or not has_a_start:
        return []
    return pairs


def direction_of_references(column: Column, to: Column) -> str | None:
    """Return "predecessors", "successors" or "either" if the column lists the ids in `to`, and otherwise None."""
    directions = {"predecessors" if other < own else "successors" for own, other in references_by_row(column, to)}
    return "either" if len(directions) > 1 else next(iter(directions), None)
