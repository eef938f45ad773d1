"""The files of a batch: its table of cases, and a JSON line for each, which is compared with the known values."""

import hashlib
import json
import os
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from hybrid.data.answers.studies import BatchSummary
from hybrid.data.errors import InputError, input_errors
from hybrid.data.lines.line import Rules
from hybrid.data.lines.reading import Reading
from hybrid.data.option_names import option
from hybrid.data.questions.request import Request
from hybrid.output.writing import write_whole
from hybrid.reading.cells.quantities import Numbers
from hybrid.reading.cells.vocabulary import key
from hybrid.reading.containers.delimited import delimited_sheet
from hybrid.reading.containers.grid import Sheet, decoded, read_bytes
from hybrid.reading.containers.json_files import check_version
from hybrid.reading.containers.workbook import is_workbook, workbook_sheets
from hybrid.solving.effort import effort_in

_NAMES = (
    "file",
    "stations",
    "operators",
    "parallel",
    "layout",
    "method",
    "seed",
    "time_limit",
    "lower",
    "upper",
    "precedence",
)
_COLUMNS = {key(name): name for name in _NAMES} | {"cycle": "cycle_time", "cycletime": "cycle_time"}
Record = dict[str, Any]
_OPENING = b'{"format_version"'
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Case:
    row: int
    file: str
    path: Path
    options: dict[str, Any]  # of `solve`, as JSON
    key: str  # changes with the file's content and with the options
    lower: Fraction | None = None
    upper: Fraction | None = None
    error: str | None = None


class Cases:
    """The cases of a table. Each is made as it is asked for, so that a long table takes little memory."""

    def __init__(self, table: Path, data: Path | None, defaults: Mapping[str, Any]) -> None:
        self._table = table
        self._folder = data or table.parent
        self._defaults = defaults
        if not self._folder.is_dir():
            raise InputError(f"{self._folder}: no such folder; check {option('data')}")
        with input_errors(str(table)):
            content = read_bytes(table)
            sheets = workbook_sheets(content) if is_workbook(content) else [delimited_sheet(decoded(content, None)[0])]
            self._sheet, header = _header(sheets)
        names = self._sheet.rows[header]
        self._columns = {_COLUMNS[key(name)]: k for k, name in enumerate(names) if key(name) in _COLUMNS}
        self.left_out = [name for name in names if name and key(name) not in _COLUMNS]
        self._rows = [k for k in range(header + 1, len(self._sheet.rows)) if any(self._sheet.rows[k])]
        self._fingerprint = lru_cache(maxsize=256)(_fingerprint)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Case]:
        repeats: Counter[int] = Counter()
        for row in self._rows:
            cells = {name: cell for name, k in self._columns.items() if (cell := self._sheet.cell(row, k))}
            file = str(cells.pop("file", ""))
            error = None
            known: dict[str, Fraction] = {}
            options = {name: str(cell) for name, cell in cells.items() if name not in ("lower", "upper")}
            try:
                with input_errors(f"{self._table}: {self._sheet.at(row)}"):
                    options, known = self._checked(file, cells)
            except InputError as fault:
                error = str(fault)
            path = self._folder / file.replace("\\", "/")
            identity = json.dumps([file, self._fingerprint(path), options], sort_keys=True)
            repeats[hash(identity)] += 1
            digest = hashlib.sha256(f"{identity} {repeats[hash(identity)]}".encode()).hexdigest()[:24]
            yield Case(row + 1, file, path, options, digest, known.get("lower"), known.get("upper"), error)

    def _checked(self, file: str, cells: dict[str, str]) -> tuple[dict[str, Any], dict[str, Fraction]]:
        if not file or ("stations" in cells or "operators" in cells) == ("cycle_time" in cells):
            raise InputError("a case needs a file, and either stations or operators or else a cycle")
        given: dict[str, Any] = {**self._defaults, **{name: cell.lower() for name, cell in cells.items()}}
        numbers = Numbers.learnt(cells.values(), self._sheet.separator, None)
        for name in cells.keys() & {"cycle_time", "time_limit", "lower", "upper"}:
            try:
                given[name] = numbers.number(cells[name])
            except ValueError as error:
                raise InputError(f"{name}: {error}") from None
        asked = {"layout": "u"} | {name: given[name] for name in given.keys() & Request.model_fields}
        options = Request.model_validate(asked).model_dump(mode="json", exclude_unset=True)
        if "parallel" in cells:
            options["parallel"] = Rules.model_validate({"parallel": given["parallel"]}).parallel
        if "precedence" in cells:
            options["precedence"] = Reading(precedence=given["precedence"]).precedence
        known = {name: given[name] for name in cells.keys() & {"lower", "upper"}}
        return options | effort_in(given).model_dump(exclude_none=True), known


def _header(sheets: list[Sheet]) -> tuple[Sheet, int]:
    def names_a_case(row: list[str]) -> bool:
        names = {_COLUMNS.get(key(cell)) for cell in row}
        return "file" in names and bool(names & {"stations", "operators", "cycle_time"})

    for sheet in sheets:
        if (row := sheet.header_row(names_a_case)) is not None:
            return sheet, row
    raise InputError("no header with the columns file, and stations or cycle; add one")


def _fingerprint(path: Path) -> str:
    with suppress(InputError):
        return hashlib.sha256(read_bytes(path)).hexdigest()
    return ""


class Score(NamedTuple):
    """As much of a record as the summary needs."""

    status: str
    value: float | None
    bound: float | None

    @classmethod
    def of(cls, record: Record) -> "Score":
        count = sum(station.get("operator_count", 1) for station in record.get("stations") or ()) or None
        value = count if record.get("objective") in ("stations", "operators") else record.get("cycle_time")
        return cls(record["status"], value, record.get("lower_bound"))


def resume(path: Path) -> dict[str, Score]:
    """Return the solved cases by key. Errors, which are tried again, and a torn last line are taken out of the file."""
    if not path.exists():
        return {}
    solved = {}
    tidy = True
    for line, record in _lines(path):
        if record and record["status"] != "error":
            solved[record["key"]] = Score.of(record)
        tidy &= bool(record) and record["status"] != "error" and line.endswith(b"\n")
    if not tidy:
        kept = (line for line, record in _lines(path) if record and record["status"] != "error")
        write_whole(path, (line if line.endswith(b"\n") else line + b"\n" for line in kept))
    return solved


def append(path: Path, record: Record) -> None:
    try:
        with open(path, "ab") as file:
            file.write(json.dumps(record).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}); mend that, and run the batch again to go on"
        ) from None


def _lines(path: Path) -> Iterator[tuple[bytes, Record]]:
    """Yield each line with its record, which is empty for a blank or torn line."""
    with open(path, "rb") as file:
        for number, line in enumerate(file, 1):
            with input_errors(f"{path}: line {number}"):
                record = _parsed(line, torn_may_be_anything=number > 1)
            yield line, record


def _parsed(line: bytes, torn_may_be_anything: bool) -> Record:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        ours = torn_may_be_anything or _OPENING.startswith(line[: len(_OPENING)])
        if not line.strip() or (ours and not line.endswith(b"\n")):
            return {}
        record = None
    if isinstance(record, dict):
        check_version(record.get("format_version", 1))
    if not isinstance(record, dict) or not isinstance(record.get("key"), str) or "status" not in record:
        raise InputError("this is not a record of a batch; delete that line, or choose another output file")
    return record


class Tally:
    def __init__(self, cases: int, left_out: list[str]) -> None:
        self._cases = cases
        self._left_out = tuple(left_out)
        self._start = time.perf_counter()
        self._counts: Counter[str] = Counter()
        self._total_excess = 0.0
        self._excess_count = 0

    def add(self, case: Case, score: Score, skipped: bool = False) -> None:
        def above(one: float | Fraction | None, two: float | Fraction | None) -> bool:
            return one is not None and two is not None and one > two * (1 + _TOLERANCE)

        compared = case.upper is not None and score.status != "error"
        self._counts.update(
            done=1,
            skipped=skipped,
            errors=score.status == "error",
            proven=score.status in ("optimal", "infeasible"),
            compared=compared,
            matched=compared and score.value is not None and not above(score.value, case.upper),
            beaten=above(case.upper, score.value),
            contradictions=above(case.lower, score.value)
            or above(score.bound, case.upper)
            or (compared and score.status == "infeasible"),
        )
        if case.upper and score.value is not None:
            self._total_excess += score.value / case.upper - 1
            self._excess_count += 1

    def summary(self) -> BatchSummary:
        seconds = time.perf_counter() - self._start
        mean = self._total_excess / self._excess_count if self._excess_count else None
        return BatchSummary.model_validate(
            {"cases": self._cases, "left_out": self._left_out, "mean_excess": mean, "seconds": seconds, **self._counts}
        )
