"""Text whose columns are set apart by spaces alone."""

import re
from collections import Counter

from hybrid.reading.cells.vocabulary import meaning

_CELL = re.compile(r'"([^"]*)"|(\S+)')
_GAP = re.compile(r"\S {2,}\S")
_WIDEST_ALIGNED = 1000  # characters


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
