"""A file as bytes, as text, and as sheets of text cells, whatever it was stored in."""

import codecs
import os
import stat
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest
from pathlib import Path

import chardet

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.data.option_names import option

HEADER_WITHIN = 100  # rows that have anything in them
# Those that spreadsheets save in. Among all that chardet knows, a short file is often taken for a rare one.
_ENCODINGS = (
    "ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250", "cp1251", "cp1252", "cp1253",
    "cp1254", "cp1255", "cp1256", "cp866", "cp874", "cp932", "cp949", "big5hkscs", "gb18030", "koi8-r", "mac-roman",
)  # fmt: skip


class Typed(str):
    """A number that a workbook stored as one: its point is a decimal point."""


def without_float_noise(number: float) -> Typed:
    """Return the number to the 15 digits that a float is good for: 0.30000000000000004 is shown, and meant, as 0.3."""
    shown = float(f"{number:.15g}")
    return Typed(repr(shown if shown == float(f"{number:.11g}") else number).removesuffix(".0"))


class Faulty(str):
    """A cell that is neither a time nor an id, such as a date. Its text says what it holds."""

    mend = "format it as text and type it again"

    @property
    def complaint(self) -> str:
        return f"the cell holds {self}; {self.mend}"


class FailedFormula(Faulty):
    """A formula that gave an error, or that has no stored value."""

    mend = "open the file in a spreadsheet, recalculate it, mend what fails, and save it"


@dataclass
class Sheet:
    rows: list[list[str]]
    name: str | None = None  # a text file has none
    hidden: bool = False
    separator: str | None = None
    merged: list[list[int]] = field(default_factory=list)  # top, left, bottom, right
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    turned: bool = False  # rows and columns have been exchanged
    file: str | None = None  # of a sheet that is not in the line's own file
    is_cut_out: bool = False  # the user has given its range, so its first row is the header, if any is
    places: list[str] | None = None  # by row, where the file has it, if the file is no grid
    is_a_frame: bool = False
    struck: dict[int, list[str]] = field(default_factory=dict)  # the rows that the user has left out, as they were

    def cell(self, row: int, column: int) -> str:
        return self.rows[row][column] if 0 <= column < len(self.rows[row]) else ""

    def top_rows(self, count: int = HEADER_WITHIN) -> list[int]:
        """Return the first rows that have anything in them. A header is among these."""
        return list(islice((k for k, row in enumerate(self.rows) if any(row)), count))

    def header_row(self, score: Callable[[list[str]], float], among: Iterable[int] | None = None) -> int | None:
        """Return the first of the top rows, or of the given ones, that has the highest score above 0."""
        scores = {k: score(self.rows[k]) for k in (self.top_rows() if among is None else among)}
        return max((k for k in scores if scores[k] > 0), key=scores.__getitem__, default=None)

    def turn(self) -> "Sheet":
        """Return the sheet with its rows and columns exchanged."""
        return replace(
            self,
            rows=[list(row) for row in zip_longest(*self.rows, fillvalue="")],
            merged=[],
            hidden_rows=self.hidden_columns,
            hidden_columns=self.hidden_rows,
            turned=not self.turned,
        )

    def at(self, row: int | None = None, column: int | None = None) -> str:
        """Return the place as a spreadsheet shows it."""
        row, column = (column, row) if self.turned else (row, column)
        parts = [self.file]
        if self.places:
            parts.append(self.places[row or 0])
            word = "column" if self.is_a_frame else "key"
            parts.append(None if column is None or self.file else f"{word} {self.cell(0, column)!r}")
        else:
            parts.append(f"sheet {self.name!r}" if self.name else None)
            parts.append(None if row is None else f"row {row + 1}")
            parts.append(None if column is None else f"column {letters(column)}")
        return ", ".join(filter(None, parts)) or "the table"


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def read_bytes(path: Path) -> bytes:
    try:
        if stat.S_ISDIR(os.stat(path).st_mode):
            raise InputError("this is a folder; name a file in it")
        with open(path, "rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError("no such file; check the name and the folder") from None
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot be read ({getattr(error, 'strerror', error)}); check the name and permissions"
        ) from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"larger than {limits.FILE_BYTES // 10**6} MB; save the table of tasks alone")
    if not data.strip():
        raise InputError("the file is empty; `hybrid template FILE` writes one to start from")
    return data


_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))


def tidy(text: str) -> str:
    return text.strip() if text.isascii() else text.translate(_INVISIBLE).strip()


def decoded(data: bytes, encoding: str | None) -> tuple[str, str]:
    """Return the text, and the name of its encoding."""
    if not encoding:
        found = chardet.detect(data, max_bytes=len(data) + 1, include_encodings=_ENCODINGS, compat_names=False)
        encoding = found["encoding"]
    try:
        text = data.decode(encoding or "utf-8").lstrip("\ufeff").rstrip("\0\x1a")
        text.encode()
    except LookupError:
        raise InputError(
            f"{encoding!r} is not an encoding; try {option('encoding', 'utf-8')}, cp1252 or gb18030"
        ) from None
    except ValueError as error:
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError(
            f"line {line} is not valid {encoding or 'text'}; save the file as UTF-8, or give {option('encoding')}"
        ) from None
    if "\0" in text:
        raise InputError(
            f"this is neither text nor a workbook; save the table as xlsx or CSV, or give {option('encoding')}"
        )
    return text, codecs.lookup(encoding or "utf-8").name.removesuffix("-sig").replace("ascii", "utf-8")
