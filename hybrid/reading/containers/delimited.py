"""CSV, and other text with a separator or spaces between its cells, as one sheet."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.reading.cells.quantities import is_quantity
from hybrid.reading.cells.vocabulary import meaning
from hybrid.reading.containers.grid import FailedFormula, Sheet, tidy

_SEPARATORS = ("\t", ";", ",", "|", "，")
_SAMPLE = 60_000  # characters
_SAMPLED_ROWS = 100
_ERRORS = {"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#NV", "#WERT!", "#BEZUG!"}
_CELL = re.compile(r'"([^"]*)"|(\S+)')
_GAP = re.compile(r"\S {2,}\S")
_WIDEST_ALIGNED = 1000  # characters


def delimited_sheet(text: str) -> Sheet:
    text = re.sub(r"\r+\n|\r", "\n", text)
    if text.lstrip().startswith("```"):  # a table that was copied from a chat or a wiki
        text = re.sub(r"^ *```\w* *$", "", text, flags=re.MULTILINE)
    if declared := re.match(r'"?sep=([^\w"\n])"?\n', text, re.IGNORECASE):
        separator = declared[1]
        text = text[declared.end() - 1 :]
    else:
        separator = _likely_separator(text[:_SAMPLE])
    separators = len(text.split()) if separator == " " else max(map(text.count, _SEPARATORS))
    if separators + text.count("\n") > limits.CELLS:
        raise InputError(f"more than {limits.CELLS:,} cells; save the table of tasks alone")
    if separator == " ":
        return Sheet([list(map(tidy, row)) for row in spaced_rows(text.split("\n"))], separator=separator)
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
    """Return whether each task has a row, so that a long file can be refused unread."""
    roles = {meaning(cell).role for row in rows[:20] for cell in row[:50]}
    cases = any(cell.lower() == "file" for row in rows[:50] for cell in row)
    return "time" in roles and not roles & {"model", "from"} and not cases and any(rows[-1])


def _likely_separator(text: str) -> str:
    """Return the separator of the cells.

    Names have spaces too, so spaces separate only if they fit better than anything else.
    """
    fits = {separator: _fit(_first_rows(text, separator)) for separator in _SEPARATORS}
    best = max(fits, key=fits.__getitem__)
    lines = [line for line in text.split("\n")[:_SAMPLED_ROWS] if line.strip()]
    headers, rows = fits[best]
    if 2 * rows > len(lines) and (headers or best != "," or not _commas_are_within_cells(lines)):
        return best
    is_one_column = len(lines) > 1 and all(is_quantity(line.strip()) for line in lines[1:])
    return " " if not is_one_column and _fit(spaced_rows(lines)) >= max(fits[best], (0, 1)) else best


def _commas_are_within_cells(lines: list[str]) -> bool:
    """Return whether the rows look like "4 2,3 12,5": a number and a space, and then commas only between digits."""
    return all(
        re.match(r"\s*\d+ +\S", line) and not re.search(r"\D,|,\D|,$|^\s*\d+ +[^\W\d][^ ]*,", line)
        for line in lines[1:]
    )


def _first_rows(text: str, separator: str) -> list[list[str]]:
    try:
        return list(islice(csv.reader(io.StringIO(text), delimiter=separator), _SAMPLED_ROWS))
    except csv.Error:
        return []


def _fit(rows: list[list[str]]) -> tuple[int, int]:
    """Return how many known headers one row has, then how many rows agree on a width."""
    rows = [row for row in rows if 1 < len(row) <= limits.COLUMNS]
    known = max((len({m.role for cell in row[:50] if (m := meaning(cell.strip())).exact}) for row in rows), default=0)
    return known * (known > 1), max(Counter(map(len, rows)).values(), default=0)


def spaced_rows(lines: list[str]) -> list[list[str]]:
    """Split the text at its spaces.

    Each word is a cell, unless the columns are aligned. Then a cell may have spaces in it, or be empty.
    """
    rows = [[quoted or bare for quoted, bare in _CELL.findall(line)] for line in lines]
    if len({len(row) for row in rows if row}) <= 1:
        return rows
    return _aligned_rows(lines) or _with_lists_joined(rows)


def _aligned_rows(lines: list[str]) -> list[list[str]] | None:
    """Return the cuts where every row of the table has two spaces."""
    table = [line for line in lines if _GAP.search(line)]
    if 2 * len(table) <= sum(map(bool, map(str.strip, lines))) or max(map(len, table)) > _WIDEST_ALIGNED:
        return None
    used = {k for line in table for k, char in enumerate(line) if char != " "}
    shape = "".join("x" if k in used else " " for k in range(max(used) + 1))
    cuts = [gap.start() for gap in re.finditer(r"(?<=x) {2,}", shape)]
    usual_width = Counter(len(re.split(r" {2,}", line.strip())) for line in table).most_common(1)[0][0]
    if len(cuts) + 1 < usual_width:
        return None
    spans = list(zip([0, *cuts], [*cuts, None], strict=True))
    return [
        [line.strip()] if any(line[cut : cut + 2].strip() for cut in cuts) else [line[a:b].strip() for a, b in spans]
        for line in lines
    ]


def _with_lists_joined(rows: list[list[str]]) -> list[list[str]]:
    """Join the last cells of each row.

    If the last header is for predecessors or successors, the rest of each row is their list.
    """
    for k, header in enumerate(rows[:20]):
        if len(header) > 1 and meaning(header[-1]).role in ("predecessors", "successors"):
            last = len(header) - 1
            return rows[:k] + [[*row[:last], " ".join(row[last:])] for row in rows[k:]]
    return rows
