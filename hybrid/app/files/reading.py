"""Reads an imported file in the page's terms."""

from collections.abc import Callable, Container
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, Generic, TypeVar

from hybrid import InputError, Inspection, Line, Operator
from hybrid.app.state.source import Answers, Files, Import, Remark, Said
from hybrid.app.state.wording import Offers, number, with_field_name, with_point
from hybrid.data.errors import SHOWN, input_errors, listed
from hybrid.data.lines.option_notes import notes_on_options
from hybrid.data.numbers import as_typed
from hybrid.data.option_names import naming_options
from hybrid.reading.choices import Choices
from hybrid.reading.containers.grid import Sheet, read_bytes
from hybrid.reading.formats.any_file import cells_in, content_of, inspect_content
from hybrid.reading.formats.second_files import (
    open_precedence,
    read_team,
    with_orders_in_file,
    with_precedence,
    with_setups,
)
from hybrid.reading.remarks import Remarks, TablePosition, Topic, with_tried_advice

Found = TypeVar("Found")
_PASTED = "Pasted cells"  # what the page calls them. It is no name for a line
_NUMBERS = ("demand", "team_cells", "spacing", "aisle")
_NOT_HERE = (
    "A project's file does not hold the files that were read. Bring this one again, and its choices still apply."
)


@dataclass(frozen=True)
class Attempt(Generic[Found]):
    """One reading of a file. It has found nothing if the reader has problems."""

    found: Found | None
    said: Said
    faults: tuple[str, ...] = ()  # each problem by itself, with its place
    tables: dict[str | None, TablePosition] = field(default_factory=dict)


def inspected(imported: Import, files: Files, settled: Container[Topic] = ()) -> Attempt[Inspection]:
    """Read the line's file. Nothing is said of the topics that are `settled`, as the line has those from elsewhere."""

    def inspect(path: Path, remarks: Remarks) -> Inspection:
        for what, sheet in (("team", imported.answers.team), ("orders", imported.answers.orders)):
            if sheet and not _is_a_sheet(sheet, sheets_of(imported, files)):
                raise InputError(f"the workbook has no sheet {sheet!r}; choose another for the {what}")
        found = inspect_content(path, content_of(path), _choices(imported), remarks=remarks)
        of_the_file_alone = notes_on_options(found.line)  # the page has those of the project's line
        for said in (remarks.warnings, remarks.notes):
            said[:] = [own for own in said if own not in of_the_file_alone and remarks.topics.get(own) not in settled]
        stem = "" if imported.name == _PASTED else PurePosixPath(imported.name).stem
        name = stem if found.line.name == path.name else found.line.name
        return found.but(line=found.line.but(name=name))

    return _attempt(imported, files, inspect)


def team_in(imported: Import, files: Files, line: Line) -> Attempt[tuple[Operator, ...]]:
    return _attempt(imported, files, lambda path, remarks: read_team(path, line, _choices(imported), remarks))


def line_with_arcs_in(imported: Import, files: Files, line: Line) -> Attempt[Line]:
    def with_arcs(path: Path, remarks: Remarks) -> Line:
        with input_errors():
            file = open_precedence(path, imported.answers.encoding)
            return with_tried_advice(partial(with_precedence, line, file), _choices(imported), remarks)

    return _attempt(imported, files, with_arcs)


def line_with_orders_in(imported: Import, files: Files, line: Line) -> Attempt[Line]:
    return _attempt(imported, files, lambda path, remarks: with_orders_in_file(line, path, _choices(imported), remarks))


def line_with_setups_in(imported: Import, files: Files, line: Line) -> Attempt[Line]:
    return _attempt(
        imported, files, lambda path, said: with_setups(line, (), _choices(imported).but(setup_table=path), said)
    )


def remarks_on_options(line: Line) -> list[Remark]:
    with naming_options(offers := Offers()):
        return list(map(offers.parts, notes_on_options(line)))


def sheets_of(imported: Import, files: Files) -> list[Sheet]:
    with suppress(InputError):  # the reader will say it
        return cells_in(read_bytes(files.path(imported)), imported.answers.encoding)
    return []


def checked_answers(answers: Answers) -> Answers:
    """Return the answers with a decimal point in each number that was typed, as the reader expects."""
    typed: dict[str, Any] = {name: value for name in _NUMBERS if (value := getattr(answers, name))}
    for name, value in typed.items():
        try:
            if isinstance(value, dict):
                typed[name] = {label: _typed_number(name, text) for label, text in value.items()}
            elif name != "team_cells":
                typed[name] = _typed_number(name, value)
        except ValueError as error:
            raise InputError(f"{name}: {error}") from None
    answers = answers.but(**typed)
    with input_errors():
        Choices.model_validate(_options(answers))
    return answers


def _typed_number(answer: str, text: str) -> str:
    """Return the efficiency in a cell. The reader knows more ways to write one, such as a dash for none."""
    return with_point(text.strip()) if answer == "team_cells" else as_typed(number(text.strip()))


def _is_a_sheet(name: str, sheets: list[Sheet]) -> bool:
    """Return whether the name is that of a sheet. Any other name would be taken for a path."""
    return name in (sheet.name for sheet in sheets) and any(map(str.isalnum, name))


def _options(answers: Answers) -> dict[str, Any]:
    return answers.model_dump(exclude_defaults=True)


def _choices(imported: Import) -> Choices:
    with input_errors():
        return Choices.model_validate(_options(imported.answers))


def _attempt(imported: Import, files: Files, read: Callable[[Path, Remarks], Found]) -> Attempt[Found]:
    path, offers, remarks = files.path(imported), Offers(), Remarks()
    own = f"{path}: "

    def remark(message: str) -> Remark:
        message = with_field_name(message.removeprefix(own)).replace(str(path), imported.name)
        return offers.parts(message.replace("`hybrid template FILE` writes one", "under Projects there is a template"))

    if not path.exists():
        return Attempt(None, Said(problems=[[_NOT_HERE]]))
    try:
        with naming_options(offers):
            found = read(path, remarks)
    except InputError as error:
        faults = tuple(fault.removeprefix(own) for fault in error.faults if fault.startswith(own))
        return Attempt(None, Said(problems=list(map(remark, error.problems[:SHOWN]))), faults, remarks.tables)
    notes = list(dict.fromkeys(remarks.notes))
    if remarks.left_out:
        notes.append(f"Left out: {listed(dict.fromkeys(remarks.left_out), most=SHOWN)}.")
    said = Said(warnings=list(map(remark, dict.fromkeys(remarks.warnings))), notes=list(map(remark, notes)))
    return Attempt(found, said, tables=remarks.tables)
