"""The files that a line was brought in, how they are to be read, and what the reader made of them."""

import hashlib
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, Literal

from pydantic import Field

import hybrid
from hybrid import InputError, Inspection, Line
from hybrid.app.project import Changeable
from hybrid.app.wording import Offers
from hybrid.data.errors import SHOWN
from hybrid.data.frozen import Frozen
from hybrid.data.spelling import spelt
from hybrid.reading.containers.corrections import column_number
from hybrid.reading.containers.grid import Sheet, read_bytes
from hybrid.reading.formats.any_file import cells_in

Role = Literal["line", "team", "precedence"]
_PLACE = re.compile(
    r"""(?:sheet (?P<quote>['"])(?P<sheet>.+?)(?P=quote), )?row (?P<row>\d+)(?:, column (?P<column>[A-Z]+))?: """
)
_MOST_COLUMNS_SHOWN = 150


class Answers(Frozen):
    """The options of `inspect` that the page may give. None of them is a path."""

    sheet: str | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    models: tuple[str, ...] = ()
    demand: dict[str, str] | str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    team: str | None = None  # a sheet of the workbook, or empty for none
    team_cells: str | dict[str, str] | None = None
    spacing: str | None = None
    aisle: str | None = None
    corrections: dict[str, str] = Field(default_factory=dict)


class Source(Changeable):
    """Each file is kept under the name of its role. The name that it came with is only shown."""

    names: dict[Role, str] = Field(default_factory=dict)
    answers: Answers = Field(default_factory=Answers)
    fingerprint: str | None = None  # of the last line that was read


@dataclass(frozen=True)
class Reading:
    line: Line | None
    view: dict[str, Any]


def fingerprint(line: Line) -> str:
    """It leaves out the team, which may come from another file."""
    return hashlib.sha256(line.model_dump_json(exclude={"team", "format_version"}).encode()).hexdigest()


def read_source(source: Source, folder: Path) -> Reading:
    sheets: list[Sheet] = []
    with suppress(InputError):  # the reader will say it
        sheets = cells_in(read_bytes(folder / "line"), source.answers.encoding)
    offers = Offers()

    def parts(message: str) -> list[Any]:
        for role, name in source.names.items():
            message = message.replace(str(folder / role), name)
        return offers.parts(message.replace("`hybrid template FILE` writes one", "under Projects there is a template"))

    view: dict[str, Any] = {"names": source.names, "answers": source.answers.model_dump(exclude_defaults=True)}
    try:
        with spelt(offers):
            found = _inspect(source, folder, sheets)
    except InputError as error:
        own = f"{folder / 'line'}: "
        faults = [fault.removeprefix(own) for fault in error.faults if fault.startswith(own)]
        view["problems"] = [parts(problem.removeprefix(own)) for problem in error.problems[:SHOWN]]
        view["sheets"] = [_sheet_view(sheet, faults, None) for sheet in sheets if sheet.rows]
        return Reading(None, view)
    view["warnings"] = list(map(parts, found.warnings))
    view["notes"] = list(map(parts, [*found.notes, *(f"Left out: {what}." for what in found.left_out)]))
    view["sheets"] = [_sheet_view(sheet, [], found) for sheet in sheets if sheet.rows]
    name = PurePosixPath(source.names["line"]).stem if found.line.name == "line" else found.line.name
    return Reading(found.line.model_copy(update={"name": name}), view)


def _inspect(source: Source, folder: Path, sheets: list[Sheet]) -> Inspection:
    options: dict[str, Any] = source.answers.model_dump(exclude_defaults=True)
    team = source.answers.team
    if team and not (team in (sheet.name for sheet in sheets) and any(map(str.isalnum, team))):
        raise InputError(f"the workbook has no sheet {team!r}; choose another for the team")
    options |= {role: folder / role for role in source.names if role != "line"}
    return hybrid.inspect(folder / "line", **options)


def _sheet_view(sheet: Sheet, faults: list[str], found: Inspection | None) -> dict[str, Any]:
    """The cells as they stand, with each fault at its cell and each column's use."""
    marks = defaultdict(list)
    for fault in faults:
        if (place := _PLACE.match(fault)) and place["sheet"] == sheet.name:
            column = column_number(place["column"]) if place["column"] else -1
            marks[f"{int(place['row']) - 1} {column}"].append(
                re.sub("\ue000.*?\ue001", "…", fault[place.end() :].partition("\n")[0])
            )
    rows = [row[:_MOST_COLUMNS_SHOWN] for row in sheet.rows]
    is_used = found is not None and (sheet.name is None or sheet.name in found.sheets)
    header = found.header_row - 1 if found and is_used and found.header_row else None
    uses = []
    if found and header is not None and sheet.name in (None, *found.sheets[:1]):
        uses = [found.columns.get(" ".join(text.split()), "") for text in sheet.rows[header][:_MOST_COLUMNS_SHOWN]]
    return {
        "name": sheet.name,
        "rows": rows,
        "marks": {cell: "\n".join(words) for cell, words in marks.items()},
        "isUsed": is_used,
        "header": header if any(uses) else None,
        "uses": uses,
    }
