"""The records of a batch, a JSON line for each case, and their comparison with the known values."""

import json
import os
import time
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from hybrid.data.answers.studies import BatchSummary
from hybrid.data.errors import InputError, input_errors
from hybrid.output.writing import write_whole
from hybrid.reading.containers.json_files import check_version
from hybrid.studies.cases import Case

Record = dict[str, Any]
_OPENING = b'{"format_version"'
_TOLERANCE = 1e-9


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
