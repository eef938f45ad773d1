"""The files that were imported into a project, how each is read, and the line as it is stored."""

import hashlib
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, PlainSerializer

from hybrid import Line
from hybrid.data.frozen import Frozen
from hybrid.data.lines.line import Team
from hybrid.data.names import Name
from hybrid.output.writing import write_whole

MOST_SCENARIOS = 30
SecondRole = Literal["team", "precedence", "orders", "setup_table"]
Role = Literal["line", SecondRole]
Remark = list[str | dict[str, Any]]  # words, with the reader's offers between them


@lru_cache(maxsize=2 * MOST_SCENARIOS)
def _as_json(line: Line) -> Any:
    """Return the line in its stored form.

    A project is stored after each change, and most changes leave its lines as they were.
    """
    return line.model_dump(mode="json", exclude_defaults=True)


StoredLine = Annotated[Line, PlainSerializer(_as_json, when_used="json")]


class Answers(Frozen):
    """The options of `inspect` that the page may give. None of them is a path."""

    sheet: str | None = None
    columns: dict[str, str] = {}
    range: str | None = None
    where: dict[str, str | tuple[str, ...]] = {}
    skip_rows: tuple[int, ...] = ()
    keep_rows: tuple[int, ...] = ()
    precedence: Literal["listed", "none"] | None = None
    models: tuple[str, ...] = ()
    demand: dict[str, str] | str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    team: str | None = None  # a sheet of the workbook, or empty for none
    orders: str | None = None  # likewise
    team_cells: str | dict[str, str] | None = None
    spacing: str | None = None
    aisle: str | None = None
    corrections: dict[str, str] = {}


class Said(Frozen):
    """What the reader said of a file. If it has problems, the file was not read."""

    problems: list[Remark] = Field(default_factory=list)
    warnings: list[Remark] = Field(default_factory=list)
    notes: list[Remark] = Field(default_factory=list)


class Import(Frozen):
    name: str  # which the file came with, and which is only shown
    file: Annotated[str, Field(pattern="^[0-9a-f]{32}$")]  # what `Files` keeps it under
    answers: Answers = Field(default_factory=Answers)


class LineImport(Import):
    line: StoredLine | None = None  # as it was last read. Whatever differs in the project's line is an edit
    lacks_precedence: bool = False  # then no search begins until the line has arcs, or any order will do
    is_read: bool = True  # otherwise `line` is from an earlier file, or from earlier answers
    line_is_from: str | None = None  # in that case, the file that gave it


class SecondImport(Import):
    said: Said = Field(default_factory=Said)


class TeamImport(SecondImport):
    team: Team = ()  # which it gave, by first names
    team_before: Team = ()


class ArcImport(SecondImport):
    arcs: tuple[tuple[Name, Name], ...] = ()  # which it added, by first names


class OrderImport(SecondImport):
    gave: Literal["orders", "take_rates"] | None = None


class Source(Frozen):
    line: LineImport | None = None
    team: TeamImport | None = None
    precedence: ArcImport | None = None
    orders: OrderImport | None = None
    setup_table: SecondImport | None = None

    def seconds(self) -> dict[str, SecondImport | None]:
        return {role: imported for role, imported in self if role != "line"}

    def unread(self) -> list[str]:
        """Return the names of the files that the line does not reflect, as they cannot be read yet."""
        seconds = [one.name for one in self.seconds().values() if one and one.said.problems]
        return [self.line.name, *seconds] if self.line and not self.line.is_read else seconds


class Files:
    """A folder in which each file is named for its content, so that Undo can go back to one that was replaced."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def add(self, data: bytes) -> str:
        self._folder.mkdir(exist_ok=True)
        write_whole(self._folder / (name := hashlib.sha256(data).hexdigest()[:32]), data)
        return name

    def path(self, imported: Import) -> Path:
        return self._folder / imported.file

    def keep_only(self, source: Source) -> None:
        wanted = {imported.file for _, imported in source if imported}
        for path in self._folder.glob("[!.]*"):
            if path.name not in wanted:
                path.unlink(missing_ok=True)
