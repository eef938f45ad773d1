"""What the page shows of the files that a line came from."""

import re
from collections import defaultdict
from contextlib import suppress
from functools import lru_cache
from typing import Any

from hybrid import InputError, Inspection
from hybrid.app.files.importing import edits_of
from hybrid.app.files.reading import Attempt, inspected, remarks_on_options, sheets_of
from hybrid.app.state.project import Project, Unread
from hybrid.app.state.source import Answers, Files, Import
from hybrid.data.errors import counted, listed
from hybrid.data.lines.line import is_cell
from hybrid.data.lines.reading import reading_as_options
from hybrid.data.numbers import as_typed, shown
from hybrid.data.option_names import as_flag, naming_options
from hybrid.reading.containers.grid import Sheet, letters
from hybrid.reading.remarks import Remarks, Topic
from hybrid.reading.selection import area_of, column_number, corrected

View = dict[str, Any]
_PLACE = re.compile(
    r"""(?:sheet (?P<quote>['"])(?P<sheet>.+?)(?P=quote), )?row (?P<row>\d+)(?:, column (?P<column>[A-Z]+))?: """
)
_MOST_COLUMNS_SHOWN = 150
_EDITS_NAMED = 8


def source_view(project: Unread, files: Files) -> View:
    source = project.source
    view: View = {
        "line": None,
        "sheets": [],
        "edits": listed(edits_of(project), _EDITS_NAMED) if isinstance(project, Project) else "",
        "onOptions": remarks_on_options(project.line) if isinstance(project, Project) else [],
        **{role: one and _named(one) | one.said.model_dump() for role, one in source.seconds().items()},
    }
    if imported := source.line:
        path, settled = files.path(imported), _settled(project) if isinstance(project, Project) else ()
        view |= _as_read(imported.model_dump_json(include=set(Import.model_fields)), files, path.exists(), settled)
    return view


def _settled(project: Project) -> tuple[Topic, ...]:
    """Return what the line has by now, whatever its own file says of it."""
    has: dict[Topic, object] = {"precedence": not project.lacks_arcs(), "positions": is_cell(project.line)}
    has["orders"] = project.source.orders and project.source.orders.gave
    return tuple(topic for topic in has if has[topic])


@lru_cache(maxsize=2)
def _as_read(stored_import: str, files: Files, is_there: bool, settled: tuple[Topic, ...]) -> View:
    """Read the line's file once for each set of answers. The page asks again after every command."""
    imported = Import.model_validate_json(stored_import)
    attempt, sheets = inspected(imported, files, settled), sheets_of(imported, files)
    with suppress(InputError):  # the reader has said it
        sheets = corrected(sheets, imported.answers.corrections, Remarks())
    return {
        "line": _named(imported)
        | attempt.said.model_dump()
        | {"isThere": is_there, "decisions": _decisions(attempt.found, "orders" not in settled)},
        "sheets": [_sheet_view(sheet, attempt, imported.answers) for sheet in sheets if sheet.rows],
    }


def _decisions(found: Inspection | None, gives_the_mix: bool) -> View | None:
    """Return what the reader made of the file as a whole, and the flags that read it so in the terminal."""
    if not found:
        return None
    counts = f"{counted(found.tasks, 'task')}, {counted(found.arcs, 'arc')}"
    with naming_options(as_flag):
        flags = reading_as_options(found.line.reading.but(corrections={}))
    return {
        "total": f"{counts}, {shown(found.total_time, found.unit)} in all" if gives_the_mix else counts,
        "demand": {model: as_typed(units) for model, units in found.line.demand.items() if gives_the_mix},
        "flags": flags,
        **found.model_dump(include={"encoding", "separator", "decimal", "unit", "header_row"}),
    }


def _named(imported: Import) -> View:
    return {"name": imported.name, "answers": imported.answers.model_dump(exclude_defaults=True)}


def _sheet_view(sheet: Sheet, attempt: Attempt[Inspection], answers: Answers) -> View:
    """Return the cells with their corrections, with each fault at its cell and each column's use."""
    marks = defaultdict(list)
    for fault in attempt.faults:
        if (place := _PLACE.match(fault)) and place["sheet"] == sheet.name:
            column = column_number(place["column"]) if place["column"] else -1
            marks[f"{int(place['row']) - 1} {column}"].append(
                re.sub("\ue000.*?\ue001", "…", fault[place.end() :].partition("\n")[0])
            )
    rows = [row[:_MOST_COLUMNS_SHOWN] for row in sheet.rows]
    position = attempt.tables.get(sheet.name)
    is_used = attempt.found is not None and sheet.name in (None, *attempt.found.sheets)
    is_chosen = position or sheet.name in (None, answers.sheet)
    columns = range(max(map(len, rows)))
    return {
        "name": sheet.name,
        "rows": rows,
        "marks": {cell: "\n".join(words) for cell, words in marks.items()},
        "isUsed": is_used,
        "hasTasks": position is not None,
        "header": position.header if position else None,
        "names": [position.names.get(k, letters(k)) if position else letters(k) for k in columns],
        "uses": [position.uses.get(k, "") if position else "" for k in columns],
        "struck": [*(position.rows_left_out if position else ()), *(n - 1 for n in answers.skip_rows if is_chosen)],
        "area": _corners(answers.range) if is_chosen else None,
    }


def _corners(cells: str | None) -> list[int] | None:
    """Return the top, left, bottom and right of the range."""
    with suppress(InputError):  # the reader has said it
        if cells:
            rows, columns = area_of(cells)
            return [rows[0], columns[0], rows[-1], columns[-1]]
    return None
