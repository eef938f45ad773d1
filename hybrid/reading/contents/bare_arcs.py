"""Arcs without a header that says what they are: pairs, arrows, a task with its list, or a square of marks."""

import re
from dataclasses import replace
from itertools import pairwise

from hybrid.data.errors import InputError
from hybrid.reading.cells.ids import Ids
from hybrid.reading.containers.grid import Sheet
from hybrid.reading.contents.arcs import Arc
from hybrid.reading.remarks import Remarks

ARROW = re.compile(r"-+>|=>|→")
_END_MARK = re.compile(r"-1\W+-1")


def with_labels(sheet: Sheet, ids: Ids) -> Sheet:
    """Label a bare matrix.

    A square of 0 and 1 with a row for each task gets their ids along its edges. Any other sheet stays as it is.
    """
    rows = [row for row in sheet.rows if any(row)]
    count = len(ids.position)
    if (
        len(rows) != count
        or count < 3
        or any(len(row) != count or not set(row) <= {"0", "1", "-1", ""} for row in rows)
    ):
        return sheet
    labelled = [["", *ids.position], *([id_, *row] for id_, row in zip(ids.position, rows, strict=True))]
    return replace(sheet, rows=labelled, places=["the matrix", *(f"row {k}" for k in range(1, count + 1))])


def bare_arcs(sheet: Sheet, ids: Ids, remarks: Remarks) -> list[Arc] | None:
    """Return the arcs of a sheet without headers, or None if no row names two tasks."""
    certain: list[Arc] = []
    listed: list[Arc] = []  # from a row's first task to each of its others, whichever way that is meant
    longest = 0
    for number, row in enumerate(sheet.rows):
        text = ";".join(filter(None, row))
        if not text or text.startswith("#") or _END_MARK.fullmatch(text):
            continue
        groups, unknown = _groups(row, ids)
        if unknown and not (certain or listed or any(groups)):
            continue
        for name in unknown:
            remarks.refuse(f"{sheet.at(number)}: {ids.complaint(name)}")
        arcs = [Arc(a, b, sheet, number) for left, right in pairwise(groups) for a in left for b in right]
        if ARROW.search(text):
            certain += arcs
        elif (pairs := ids.pairs(text.replace(";", ",")) if text.count("(") > 1 else None) is not None:
            listed += [Arc(a, b, sheet, number) for a, b in pairs]
        else:
            listed += arcs
            longest = max(longest, len(arcs))
    return [*certain, *_directed(listed, longest, sheet, ids, remarks)] or None


def _groups(row: list[str], ids: Ids) -> tuple[list[list[str]], list[str]]:
    """Return the tasks between the arrows or, without arrows, the first task and the rest.

    Then the names that are no ids.
    """
    cells = [cell for cell in row if cell]
    if len(cells) == 1 and (pair := ids.pairs(cells[0])) and len(pair) == 1:
        return [[end] for end in pair[0]], []
    text = ";".join(cells)
    if ARROW.search(text):
        parts = ARROW.split(text)
    elif len(cells) > 1:
        parts = [cells[0].rstrip(":"), ";".join(cells[1:])]
        if not ids.find(parts[0]) and (more := re.split(r"[:\s]+", parts[0], maxsplit=1))[1:]:
            parts = [more[0], f"{more[1]};{parts[1]}"]
    else:
        parts = [text] if ids.find(text) else re.split(r"[:\s]+", text, maxsplit=1)
    found = [ids.listed(part.strip()) for part in parts]
    return [tasks for tasks, _ in found], [name for _, unknown in found for name in unknown]


def _directed(arcs: list[Arc], longest: int, sheet: Sheet, ids: Ids, remarks: Remarks) -> list[Arc]:
    """Direct the arcs. Tasks are taken to be listed in an order that can be worked, as far as the arcs allow that."""
    if not arcs:
        return []
    forwards = {ids.position[arc.before] < ids.position[arc.after] for arc in arcs}
    if forwards == {False}:
        remarks.warnings.append(f"In {sheet.at()} each row is taken for a task and then its predecessors.")
        return [arc._replace(before=arc.after, after=arc.before) for arc in arcs]
    if len(forwards) == 2 and longest > 1:
        raise InputError(
            f"{sheet.at()}: the lists may be predecessors or successors; add a header such as task,predecessors"
        )
    remarks.notes.append(f"In {sheet.at()} the first task of each row is taken to come before the rest.")
    return arcs
