"""Reads a line's file as it was read for a saved balance."""

from os import PathLike

from hybrid.data.answers.inspection import Inspection
from hybrid.data.errors import InputError
from hybrid.data.lines.reading import OF_SECOND_FILES, Reading, reading_in_words
from hybrid.data.questions.conditions import Conditions, is_same_line
from hybrid.reading.choices import Choices, sheet_named
from hybrid.reading.containers.grid import Sheet
from hybrid.reading.containers.workbook import is_workbook, workbook_sheets
from hybrid.reading.formats.any_file import inspect_content


def inspect_as_saved(path: str | PathLike[str], data: bytes | Sheet, choices: Choices, saved: Conditions) -> Inspection:
    """Read the file as it was read for a saved balance.

    The user's own choices come first. A file that the saved ones do not fit is read without them, with a warning.
    """
    resources = tuple(dict.fromkeys([*choices.resources, *saved.rules.limits, *saved.reading.resources]))
    choices = choices.but(resources=resources)
    reading = _still_open(saved.reading, choices)
    if not reading:
        return inspect_content(path, data, choices)
    try:
        found = _inspect(path, data, choices, reading)
    except InputError as misfit:
        try:
            found = inspect_content(path, data, choices)
        except InputError:
            raise InputError(
                *misfit.problems, f"{path}: it was read as for the saved balance, with {reading_in_words(reading)}"
            ) from None
        if is_same_line(saved, found.line):
            return found
        why = misfit.problems[0].removeprefix(f"{path}: ").partition("\n")[0].partition("; ")[0]
        return _with_warning(found, f"It cannot be read with {reading_in_words(reading)}, as it was then: {why}.")
    by_address: dict[str, object] = {"corrections": {}, "skip_rows": (), "keep_rows": ()}
    if any(getattr(reading, name) for name in by_address) and not is_same_line(saved, found.line):
        found = _inspect(path, data, choices, reading.but(**by_address))
        return _with_warning(
            found, "Its cells may have moved, so the saved corrections of cells and rows are left out."
        )
    return found


def _still_open(reading: Reading, choices: Choices) -> Reading:
    """Return the saved options that the user has not settled anew."""
    given = {name for name, value in choices if value != Choices.model_fields[name].default}
    settled = {*given, "resources", "replaced"}
    settled |= {"arcs"} if "precedence" in given else set()
    settled |= {"setup_tables"} if "setup_table" in given else set()
    settled |= {"team_cells"} if "team" in given else set()
    settled |= {"orders", "order_list"} if given & {"orders", "take_rates"} else set()
    kept = {name: value for name, value in reading if name not in settled}
    kept["columns"] = {role: name for role, name in reading.columns.items() if role not in choices.columns}
    return Reading().but(**kept)


def _inspect(path: str | PathLike[str], data: bytes | Sheet, choices: Choices, reading: Reading) -> Inspection:
    options = reading.model_dump(exclude=OF_SECOND_FILES, exclude_defaults=True)
    options |= {"columns": reading.columns | choices.columns}
    options |= {"orders": reading.order_list} if reading.order_list else {}
    options |= {"setup_table": reading.setup_tables} if reading.setup_tables else {}
    for what in ("team", "orders", "setup_table"):
        if name := getattr(reading, what):
            _require_sheet(path, data, name, what.replace("_", " "))
    found = inspect_content(path, data, choices.but(**options), reading.arcs)
    notes = [f"As for the saved balance, it is read with {reading_in_words(reading)}."] if reading else []
    return found.but(notes=(*notes, *found.notes))


def _require_sheet(path: str | PathLike[str], data: bytes | Sheet, name: str, what: str) -> None:
    """Refuse a team, orders or setups that are no sheet.

    The reader takes any other name for a path, and a saved balance may name no file to open.
    """
    if isinstance(data, Sheet) or not is_workbook(data) or not sheet_named(workbook_sheets(data), name):
        raise InputError(f"{path}: it has no sheet {name!r} for the {what}; give the {what} anew")


def _with_warning(found: Inspection, what_follows: str) -> Inspection:
    warning = f"{found.file} is not the file that the balance was saved for. {what_follows}"
    return found.but(warnings=(*found.warnings, warning))
