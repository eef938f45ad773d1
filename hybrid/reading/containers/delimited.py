"""CSV, and other text with a separator between its cells, as one sheet."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.reading.cells.vocabulary import meaning
from hybrid.reading.containers.grid import FailedFormula, Sheet, tidy

_SEPARATORS = ("\t", ";", ",", "|", "，")
_ERRORS = {"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#NV", "#WERT!", "#BEZUG!"}


def delimited_sheet(text: str) -> Sheet:
    text = re.sub(r"\r+\n|\r", "\n", text)
    if declared := re.match(r'"?sep=([^\w"\n])"?\n', text, re.IGNORECASE):
        separator = declared[1]
        text = text[declared.end() - 1 :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text[:60_000], candidate))
    if max(map(text.count, _SEPARATORS)) + text.count("\n") > limits.CELLS:
        raise InputError(f"more than {limits.CELLS:,} cells; save the table of tasks alone")
    text = re.sub(f'" +(?={re.escape(separator)}|\n|$)', '"', text) if '" ' in text else text
    rows: list[list[str]] = []
    try:
        for row in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True):
            if len(rows) == 2 * limits.TASKS and _has_a_row_a_task(rows):
                raise InputError(f"more than {limits.TASKS:,} tasks; split the line")
            rows.append([FailedFormula(f"the formula error {cell}") if cell in _ERRORS else tidy(cell) for cell in row])
    except csv.Error as error:
        raise InputError(
            f"row {len(rows) + 1}: a quoted cell is not closed properly, or is too long ({error}); "
            "check its quotation marks"
        ) from None
    return Sheet(rows, separator=separator)


def _has_a_row_a_task(rows: list[list[str]]) -> bool:
    """Then a long file can be refused unread. Rows of models, of arcs or of a batch's cases may be far more."""
    roles = {meaning(cell).role for row in rows[:20] for cell in row[:50]}
    cases = any(cell.lower() == "file" for row in rows[:50] for cell in row)
    return "time" in roles and not roles & {"model", "from"} and not cases and any(rows[-1])


def _fit(text: str, separator: str) -> tuple[int, int]:
    """How many known headers one row has under this separator, then how many rows agree on a width."""
    try:
        rows = list(islice(csv.reader(io.StringIO(text), delimiter=separator), 100))
    except csv.Error:
        return 0, 0
    rows = [row for row in rows if 1 < len(row) <= limits.COLUMNS]
    known = max((len({m.role for cell in row[:50] if (m := meaning(cell.strip())).exact}) for row in rows), default=0)
    return known * (known > 1), max(Counter(map(len, rows)).values(), default=0)
