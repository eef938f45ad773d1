"""Decides which column is which: by the user's word, then by the headers, then by the contents."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

from hybrid.data.errors import InputError, listed
from hybrid.data.spelling import column_option
from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.cells.quantities import is_none
from hybrid.reading.cells.vocabulary import Meaning, cell_words, key, model_name
from hybrid.reading.choices import Choices
from hybrid.reading.containers.grid import letters
from hybrid.reading.layout.table import ARCS, IDS, Column, Table

RULES = ("allowed_stations", "leg", "together", "apart", "current_station")
_SAMPLE = 300


@dataclass
class Roles:
    """Columns by their index in the sheet."""

    task: int
    single: dict[str, int] = field(default_factory=dict)  # name, model, demand, from, to and the rules
    arcs: dict[int, str] = field(default_factory=dict)  # predecessors or successors
    notes: list[str] = field(default_factory=list)

    @property
    def taken(self) -> set[int]:
        return {self.task, *self.single.values(), *self.arcs}


def with_choices(table: Table, choices: Choices) -> Table:
    """The table with the roles that the user gave. A column that had one of them by its header loses it."""
    chosen: dict[int, str] = {}
    for role, name in choices.columns.items():
        if role == "from" and name in ("rows", "columns"):
            continue
        column = table.named(name) or next((c for c in table.columns if letters(c.index) == name), None)
        if name and not column and role not in ("from", "to"):
            raise InputError(
                f"{table.sheet.at(table.header)} has no column {name!r}; choose from {_labels(table.columns)}"
            )
        if column:
            chosen[column.index] = role
    models = {key(name) for name in choices.named_models}
    limited = {key(name) for name in choices.resources}

    def role_of(column: Column) -> Meaning:
        if column.index in chosen:
            return replace(
                column.meaning, role={"task": "chosen"}.get(chosen[column.index], chosen[column.index]), exact=True
            )
        if column.header and models & {key(column.header), key(model_name(column.header))} and column.role not in ARCS:
            return replace(column.meaning, role="time")
        overruled = column.role in choices.columns and column.role != "task"
        overruled |= "time" in choices.columns and column.role in ("standard_time", "raw_time")
        return replace(column.meaning, role="other") if overruled or key(column.label) in limited else column.meaning

    return replace(table, columns=[replace(column, meaning=role_of(column)) for column in table.columns])


def find_roles(table: Table, choices: Choices, elsewhere: list[str]) -> Roles:
    """`elsewhere` holds cells of other sheets that may refer to the ids."""
    arcs = {column.index: column.role or "" for column in table.having(*ARCS)}
    for left, column in pairwise(table.columns):
        if left.index in arcs and _runs_on(left, column):
            arcs[column.index] = arcs[left.index]
    references = [cell for column in table.columns if column.index in arcs for cell in column.cells[:_SAMPLE]]
    roles = Roles(_id_column(table, references or elsewhere, arcs).index, arcs=arcs)
    for role in ("model", "demand", "from", "to", *RULES):
        if len(columns := table.having(role)) > 1 and role != "demand":
            raise InputError(
                f"{table.sheet.at(table.header)}: {_labels(columns)} could each be the {role}; "
                f"give {column_option(role)}"
            )
        if len(columns) == 1 and (role != "demand" or table.having("model")):
            roles.single[role] = columns[0].index
    for end, role in (("from", "predecessors"), ("to", "successors")):
        if end in roles.single and not {"from", "to"} <= roles.single.keys():
            roles.arcs[roles.single.pop(end)] = role
    if not roles.arcs and "from" not in roles.single and not choices.columns.keys() & {*ARCS}:
        _find_arcs_by_contents(table, roles)
    texts = [
        c for role in ("name", "task", None) for c in table.having(role) if c.index not in roles.taken and any(c.cells)
    ]
    if named := next((c for c in texts if c.role == "name" or (not c.numeric and (c.role or not table.known))), None):
        roles.single["name"] = named.index
    return roles


def _runs_on(left: Column, column: Column) -> bool:
    """Whether a list goes on into the next column, which has no header: an id a cell, and none after a gap."""
    beside = [(before, cell) for before, cell in zip(left.cells, column.cells, strict=True) if cell]
    return not column.header and column.index == left.index + 1 and all(b and " " not in cell for b, cell in beside)


def _labels(columns: list[Column]) -> str:
    return listed(repr(column.label) for column in columns)


def _id_column(table: Table, references: list[str], arcs: dict[int, str]) -> Column:
    """Of the columns that may hold ids, the one that the precedence refers to."""
    if chosen := table.having("chosen"):
        return chosen[0]
    named = [column for role in IDS for column in table.having(role) if any(column.cells)]
    others = [c for c in table.having("sequence", None) if c.index not in arcs and any(c.cells)]
    if not named and not others:
        raise InputError(
            f"{table.sheet.at(table.header)}: no column of task ids; add one, or give {column_option('task')}"
        )
    candidates = (named + others)[:20]
    if not references and not named:
        return max(candidates, key=lambda c: (_distinct(c), any(_refers(other, c) for other in candidates)))
    references = [cell for cell in references if loose(cell) != "0"]  # which may mean none
    candidates = [c for c in candidates if c in named or not named or _distinct(c) > 0.9 or table.having("model")]
    readings = [_resolved(column, references) for column in candidates]
    counts = [sum(map(len, reading)) for reading in readings]
    repeats = bool(table.having("model"))
    ranks = [
        (
            2 * count > max(counts),
            column in named,
            count if 2 * count > max(counts) else 0,
            repeats or _distinct(column) > 0.99,
        )
        for column, count in zip(candidates, counts, strict=True)
    ]
    tied = [k for k, rank in enumerate(ranks) if rank == max(ranks)]
    if rivals := [
        candidates[k] for k in tied if readings[k] != readings[tied[0]] and (named or _distinct(candidates[k]) > 0.99)
    ]:
        choices = " or ".join(column_option("task", column.label) for column in (candidates[tied[0]], *rivals))
        raise InputError(
            f"{table.sheet.at(table.header)}: the precedence may refer to more than one column; give {choices}"
        )
    return candidates[tied[0]]


def _distinct(column: Column) -> float:
    cells = [cell for cell in column.cells if cell and key(cell) not in cell_words("summary")]
    return len(set(cells)) / max(len(cells), 0.8 * len(column.cells), 1)


def _resolved(column: Column, references: list[str]) -> list[list[int]]:
    """For each referring cell, the rows that it would mean."""
    ids = Ids(filter(None, column.cells))
    row_of = {cell: k for k, cell in reversed(list(enumerate(column.cells)))}
    return [[row_of[id_] for id_ in ids.listed(cell[:200])[0][:20]] for cell in references]


def _refers(column: Column, to: Column) -> str | None:
    """Whether a column lists the ids in another: "predecessors", "successors", "either", or None."""
    if column is to:
        return None
    ids = Ids(filter(None, to.cells))
    steps = []
    unknown = 0
    empty = 0
    for own, cell in list(zip(to.cells, column.cells, strict=True))[:_SAMPLE]:
        found, strange = ids.listed(cell[:200], own) if own else ([], [])
        steps += [ids.position[id_] - ids.position[own] for id_ in found[:20]]
        unknown = unknown + bool(strange)
        empty = empty + (is_none(cell) or not (found or strange))
    if not steps or 0 in steps or 3 * unknown > len(steps) or not (empty or len(to.cells) > _SAMPLE):
        return None
    return "predecessors" if max(steps) < 0 else "successors" if min(steps) > 0 else "either"


def _find_arcs_by_contents(table: Table, roles: Roles) -> None:
    ids = next(column for column in table.columns if column.index == roles.task)
    heads = Ids(filter(None, ids.cells))
    unknown = [c for c in table.having(None, *IDS) if c.index not in roles.taken and not heads.find(c.header)]
    found = {column: way for column in unknown[:20] if (way := _refers(column, ids))}
    if len(found) > 1 or "either" in found.values():
        options = " or ".join(column_option(role, column.label) for column in found for role in ARCS)
        raise InputError(
            f"{table.sheet.at(table.header)}: {_labels(list(found))} may hold the precedence; give {options}"
        )
    for column, way in found.items():
        roles.arcs[column.index] = way
        rows = "earlier" if way == "predecessors" else "later"
        roles.notes.append(f"{column.label!r} is taken for the {way}, as it lists the ids of {rows} rows.")
