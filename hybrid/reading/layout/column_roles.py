"""Decides which column is which: by the user's word, then by the headers, then by the contents."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

from hybrid.data.errors import InputError, listed
from hybrid.data.option_names import column_option
from hybrid.reading.cells.ids import Ids
from hybrid.reading.cells.quantities import is_none, rough_value
from hybrid.reading.cells.vocabulary import Meaning, cell_words, key, model_name
from hybrid.reading.choices import Choices, Question, column_as
from hybrid.reading.containers.grid import letters
from hybrid.reading.layout.id_column import direction_of_references, find_id_column, references_by_row
from hybrid.reading.layout.observations import numbered, observation_series, says_observation
from hybrid.reading.layout.table import ARCS, IDS, SAMPLE, TIMES, Column, Table
from hybrid.reading.remarks import Remarks

RULES = ("allowed_stations", "leg", "together", "apart", "current_station")
ROW_NUMBERS = -1  # in place of the column of ids
NUMBERED_ROWS = column_as("task", "", "it numbers the rows from 1", needs_to_work=True)
_MOST_CANDIDATES = 20


@dataclass
class Roles:
    """The columns of each role, by their index in the sheet."""

    task: int
    single: dict[str, int] = field(default_factory=dict)  # name, model, demand, from, to and the rules
    arcs: dict[int, str] = field(default_factory=dict)  # predecessors or successors
    notes: list[str] = field(default_factory=list)

    @property
    def taken(self) -> set[int]:
        return {self.task, *self.single.values(), *self.arcs}


def with_choices(table: Table, choices: Choices) -> Table:
    """Return the table with the roles that the user gave. A column that had one of them by its header loses it."""
    chosen: dict[int, str] = {}
    for role, name in choices.columns.items():
        if not name or (role == "from" and name in ("rows", "columns")):
            continue
        if role == "observations":
            chosen |= dict.fromkeys(_indexes_named(table, name), "observation")
        elif column := column_named(table, name):
            chosen[column.index] = "chosen" if role == "task" else role
        elif role not in ("from", "to"):  # these may be on another sheet
            at = table.sheet.at(table.header)
            raise InputError(f"{at} has no column {name!r}; choose from {labels_of(table.columns)}")
    models = {key(name) for name in choices.named_models}
    limited = {key(name) for name in choices.resources}

    def meaning_of(column: Column) -> Meaning:
        if column.index in chosen:
            return replace(column.meaning, role=chosen[column.index], exact=True)
        if column.header and models & {key(column.header), key(model_name(column.header))} and column.role not in ARCS:
            return replace(column.meaning, role="time")
        overruled = column.role in choices.columns and column.role != "task"
        overruled |= "time" in choices.columns and column.role in TIMES
        overruled |= "observations" in choices.columns and column.role == "raw_time" and bool(numbered(column.header))
        return replace(column.meaning, role="other") if overruled or key(column.label) in limited else column.meaning

    table = replace(table, columns=[replace(column, meaning=meaning_of(column)) for column in table.columns])
    if "observations" not in choices.columns:
        _mark_observations(table, {*chosen, *(c.index for c in table.columns if key(c.label) in limited | models)})
    return table


def column_named(table: Table, name: str) -> Column | None:
    return table.named(name) or next((c for c in table.columns if letters(c.index) == name), None)


def _indexes_named(table: Table, names: str) -> list[int]:
    """Return the columns of a list such as "Anna,Ben", or of a range such as "C:G"."""
    indexes: list[int] = []
    for part in [names] if column_named(table, names) else names.split(","):
        ends = [column_named(table, end.strip()) for end in ([part] if table.named(part) else part.split(":"))]
        found = [end.index for end in ends if end]
        if len(found) < len(ends):
            at = table.sheet.at(table.header)
            raise InputError(f"{at} has no column {part!r}; choose from {labels_of(table.columns)}")
        indexes += range(min(found), max(found) + 1)
    return indexes


def _mark_observations(table: Table, settled: set[int]) -> None:
    """Mark the columns of observations.

    A series such as T1, T2 may be models too, or a matrix. A 0 shows that, as no stopwatch reads it.
    """
    series = [table.columns[k] for k in observation_series([column.header for column in table.columns])]
    if not series or any(column.index in settled for column in series) or not series[0].numeric:
        return
    values = {rough_value(cell) for column in series for cell in column.cells[:SAMPLE]} - {None}
    has_gaps = any(not first and second for first, second in zip(series[0].cells, series[1].cells, strict=True))
    if says_observation(series[0].header) or not (0 in values or has_gaps or values == {1}):
        for column in series:
            column.meaning = replace(column.meaning, role="observation", exact=False)


def find_roles(table: Table, choices: Choices, elsewhere: list[str], remarks: Remarks) -> Roles:
    """Give each column its role. `elsewhere` holds cells of other sheets and files that may refer to the ids."""
    roles = Roles(ROW_NUMBERS, arcs={column.index: column.role or "" for column in table.having(*ARCS)})
    for left, column in pairwise(table.columns):
        if left.index in roles.arcs and _continues_list(left, column):
            roles.arcs[column.index] = roles.arcs[left.index]
    _find_ids(table, roles, choices, elsewhere)
    for role in ("model", "demand", "from", "to", *RULES):
        if len(columns := table.having(role)) > 1 and role != "demand":
            at = table.sheet.at(table.header)
            remarks.ask_for_column(at, role, list(map(table.name_of, columns)))
            remarks.stop_if_refused()
        if len(columns) == 1 and (role != "demand" or table.having("model")):
            roles.single[role] = columns[0].index
    for end, role in (("from", "predecessors"), ("to", "successors")):
        if end in roles.single and not {"from", "to"} <= roles.single.keys():
            roles.arcs[roles.single.pop(end)] = role
    has_arcs = roles.arcs or "from" in roles.single or choices.columns.keys() & {*ARCS}
    if not has_arcs and roles.task != ROW_NUMBERS:
        _find_arcs_by_contents(table, roles)
    _find_names(table, roles, choices)
    if roles.task == ROW_NUMBERS and "model" in roles.single:
        at = table.sheet.at(table.header)
        raise InputError(f"{at}: the rows of several models need ids that tell which are one task; add a column of ids")
    return roles


def labels_of(columns: list[Column]) -> str:
    return listed(repr(column.label) for column in columns)


def _continues_list(left: Column, column: Column) -> bool:
    """Return whether a list goes on into the next column, which has no header: an id a cell, and none after a gap."""
    beside = [(before, cell) for before, cell in zip(left.cells, column.cells, strict=True) if cell]
    return not column.header and column.index == left.index + 1 and all(b and " " not in cell for b, cell in beside)


def _find_ids(table: Table, roles: Roles, choices: Choices, elsewhere: list[str]) -> None:
    if choices.columns.get("task") == "":
        roles.notes.append("The tasks are numbered from 1, in the order of their rows.")
        return
    references = [cell for index in roles.arcs for cell in table.column(index).cells[:SAMPLE]]
    without_arcs = replace(table, columns=[column for column in table.columns if column.index not in roles.arcs])
    if column := find_id_column(without_arcs, references or elsewhere, may_have_arcs=not roles.arcs):
        roles.task = column.index
    elif all(map(is_none, references)):
        roles.notes.append("No column holds ids, so the tasks are numbered from 1, in the order of their rows.")
    else:
        raise Question(
            f"{table.sheet.at(table.header)}: no column of task ids; add one, or give {column_option('task')}",
            candidates=[NUMBERED_ROWS],
        )


def _find_arcs_by_contents(table: Table, roles: Roles) -> None:
    ids = table.column(roles.task)
    known = Ids(filter(None, ids.cells))
    unknown = [c for c in table.having(None, *IDS) if c.index not in roles.taken and not known.find(c.header)]
    found = {column: way for column in unknown[:_MOST_CANDIDATES] if (way := direction_of_references(column, ids))}
    if "either" in found.values() or (len(found) > 1 and not _mirror_each_other(list(found), ids)):
        raise Question(
            f"{table.sheet.at(table.header)}: {labels_of(list(found))} may hold the precedence; give one of these:",
            candidates=[
                *(column_as(role, table.name_of(column)) for column in found for role in ARCS),
                column_as("predecessors", ""),
            ],
        )
    for column, way in found.items():
        roles.arcs[column.index] = way
        rows = "earlier" if way == "predecessors" else "later"
        roles.notes.append(f"{column.label!r} is taken for the {way}, as it lists the ids of {rows} rows.")


def _mirror_each_other(columns: list[Column], ids: Column) -> bool:
    """Return whether there are two columns, which list the same arcs from their two ends."""
    if len(columns) != 2:
        return False
    one, two = ({pair for pair in references_by_row(column, ids) if max(pair) < SAMPLE} for column in columns)
    return one == {(other, own) for own, other in two}


def _find_names(table: Table, roles: Roles, choices: Choices) -> None:
    """Find the column that its header calls names, or else the first column of text that tells the tasks apart."""
    for column in (column for role in ("name", "task", None) for column in table.having(role)):
        if column.index in roles.taken or not any(column.cells):
            continue
        if "name" in choices.columns:
            fits = column.role == "name"
        elif column.constant and len(column.cells) > 2:
            fits = False
        elif column.role is None:
            is_filled = 2 * sum(map(bool, column.cells)) > len(column.cells)
            fits = is_filled and not (table.known or column.numeric or _holds_codes(column))
        else:
            fits = column.role == "name" or not (column.numeric or _holds_codes(column))
        if fits:
            roles.single["name"] = column.index
            return


def _holds_codes(column: Column) -> bool:
    """Return whether the cells are sides, such as L, R and E, or a few short codes that repeat."""
    cells = [cell for cell in column.cells[:SAMPLE] if cell]
    if all(key(cell) in cell_words("sides") for cell in cells):
        return True
    return all(len(cell) <= 2 and cell.isascii() for cell in cells) and 2 * len(set(cells)) <= len(cells)
