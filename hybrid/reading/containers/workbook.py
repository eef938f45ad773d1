"""The sheets of an xlsx, xls or ods file."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.reading.containers.grid import FailedFormula, Faulty, Sheet, tidy, without_float_noise

_SECONDS = 60
_UNREADABLE = "the workbook is damaged, or has a cell far beyond its table; copy the table to a new workbook"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_sheets(data: bytes) -> list[Sheet]:
    if data.startswith(b"PK"):
        _check_archive(data)
    answer = _opened(data)
    if "error" in answer:
        raise InputError(answer["error"])
    return [
        Sheet(
            [_row(row) for row in sheet["rows"]],
            name,
            hidden=sheet["hidden"],
            merged=sheet["merged"],
            hidden_rows=frozenset(sheet.get("hidden_rows", ())),
            hidden_columns=frozenset(sheet.get("hidden_columns", ())),
        )
        for name, sheet in answer["sheets"].items()
    ]


def _opened(data: bytes) -> Any:
    """Return the answer of the process that opens the workbook. It writes an empty line once it has started."""
    script = str(Path(__file__).with_name("calamine_script.py"))
    command = [sys.executable or "python", "-P", script, str(limits.CELLS), str(limits.SHEETS)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(f"the workbook was not open after {_SECONDS} s; save the table of tasks alone") from None
    except OSError as error:
        raise _not_started(str(error)) from None
    if not done.stdout:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise _not_started(last_words or f"exit status {done.returncode}")
    try:
        return json.loads(done.stdout)
    except ValueError:
        raise InputError(_UNREADABLE) from None


def _not_started(reason: str) -> InputError:
    return InputError(
        f"the process that opens workbooks could not start ({reason}); the file may be sound, "
        "so install hybrid again, or save the table as CSV"
    )


def _check_archive(data: bytes) -> None:
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        raise InputError(_UNREADABLE) from None
    if not any(member.filename.lower().startswith(("xl/", "xl\\", "content.xml")) for member in members):
        raise InputError("this is a zip archive or another kind of document; give a workbook or a table as CSV")
    if sum(member.file_size for member in members) > limits.UNPACKED_BYTES:
        raise InputError(f"unpacks to more than {limits.UNPACKED_BYTES // 10**6} MB; save the table of tasks alone")


def _row(cells: list[Any]) -> list[str]:
    row = [_text(cell) for cell in cells]
    while row and not row[-1]:
        row.pop()
    return row


def _text(cell: str | float | dict[str, str]) -> str:
    if isinstance(cell, str):
        return tidy(cell)
    if isinstance(cell, dict):
        return FailedFormula(cell["formula"]) if "formula" in cell else Faulty(cell["date"])
    return without_float_noise(cell)
