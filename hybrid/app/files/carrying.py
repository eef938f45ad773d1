"""Carries the choices and corrections that were made on one file over to a newer one, and says which are lost."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from typing import Any

from hybrid import InputError
from hybrid.app.files.reading import inspected, sheets_of
from hybrid.app.state.source import Answers, Files, Import
from hybrid.reading.containers.grid import Sheet, letters
from hybrid.reading.remarks import TablePosition
from hybrid.reading.selection import ADDRESS, area_of, column_number

_STAND_INS = ("demand", "encoding", "decimal")  # answers for what a file left open, which another may state itself
_IN_WORDS = {"where": "rows by their value", "skip_rows": "rows to strike out", "keep_rows": "rows to keep"}
_MOST_NAMESAKES = 200


class _Cells:
    """Finds the rows and columns of an old sheet in a new one. A row goes by its task's name, as numbers may change."""

    def __init__(self, old: Sheet, new: Sheet, table: TablePosition | None) -> None:
        self.old, self.new = old, new
        uses = table.uses if table else {}
        labels = {k: len({old.cell(row, k) for row in range(len(old.rows))}) for k in uses if uses[k] == "labels"}
        of_their_own = [k for k in sorted(labels, key=labels.__getitem__)[-1:] if 2 * labels[k] > len(old.rows)]
        names, ids = ([k for k, own in uses.items() if own.startswith(use)] for use in ("name", "task"))
        self._keys = [*(names or of_their_own), *ids]
        header = table.header if table else None
        found = None if header is None else self.row(header)
        self._headers = (old.rows[header], new.rows[found]) if header is not None and found is not None else ([], [])

    def label(self, row: int) -> str:
        named = next(filter(None, (self.old.cell(row, k) for k in self._keys)), "")
        return named or max(self.old.rows[row], key=lambda cell: sum(map(str.isalpha, cell)), default="")

    def row(self, row: int) -> int | None:
        """Return the new row with the same name. Of namesakes, it and the old one are the most alike to each other."""
        if row >= len(self.old.rows) or not (label := self.label(row)):
            return None
        column = self.old.rows[row].index(label)
        is_a_number = not any(map(str.isalpha, label))  # then only its own column counts
        olds, news = (
            [k for k, own in enumerate(sheet.rows) if (sheet.cell(k, column) == label if is_a_number else label in own)]
            for sheet in (self.old, self.new)
        )
        if len(olds) == len(news) or not news or len(olds) + len(news) > _MOST_NAMESAKES:
            return news[olds.index(row)] if len(olds) == len(news) else None
        best = _alone_at_the_top({k: self._likeness(row, k) for k in news})
        return (
            best if best is not None and _alone_at_the_top({k: self._likeness(k, best) for k in olds}) == row else None
        )

    def _likeness(self, old: int, new: int) -> list[int]:
        """Return how many words the two rows share, and then the rows above them, and those below."""
        return [len(_words(self.old, old + step) & _words(self.new, new + step)) for step in (0, -1, 1)]

    def column(self, column: int) -> int | None:
        old, new = self._headers
        if old == new or column >= len(old) or old.count(old[column]) != 1 or not old[column]:
            return column
        return new.index(old[column]) if old[column] in new else None

    def range(self, text: str) -> str | None:
        """Return the range from its first row to the end of its table: the next empty row, or the one that followed."""
        rows, columns = area_of(text)
        if (top := self.row(rows.start) if rows.start else 0) is None:
            return None
        is_closed = bool(re.search(r"\d\s*$", text))
        bottom = self.row(rows.stop) if is_closed else None
        if is_closed and bottom is None and rows.stop < len(self.old.rows):
            if any(self.old.rows[rows.stop]):
                return None
            bottom = next((k for k in range(top, len(self.new.rows)) if not any(self.new.rows[k])), None)
        corners = [re.sub(r"[\d$ ]", "", corner) for corner in text.split(":")]
        ends = (own if (moved := self.column(own)) is None else moved for own in (columns[0], columns[-1]))
        left, right = (corner and letters(own) for corner, own in zip(corners, ends, strict=True))
        return f"{left}{top + 1}:{right}{bottom or ''}"


def _words(sheet: Sheet, row: int) -> set[str]:
    return {cell for cell in sheet.rows[row] if any(map(str.isalpha, cell))} if 0 <= row < len(sheet.rows) else set()


def _alone_at_the_top(scores: dict[int, list[int]]) -> int | None:
    best = [key for key, own in scores.items() if own == max(scores.values())]
    return best[0] if len(best) == 1 else None


def carried_over(new: Import, earlier: Import, files: Files) -> tuple[Answers, list[str]]:
    """Return the fewest of the earlier file's answers that read the new one, and the choices that are lost."""
    moved, lost = _found_again(new, earlier, files)
    for answers in (tried := list(_fewer_answers(moved))):
        found = inspected(new.but(answers=answers), files).found
        if found and (found.line.demand or answers.demand == earlier.answers.demand):
            dropped = [name for name, own in moved if own != getattr(answers, name) and name not in _STAND_INS[1:]]
            return answers, lost + [
                f"your choice of the {_IN_WORDS.get(name, name.replace('_', ' '))}" for name in dropped
            ]
    return tried[0], lost


def _fewer_answers(answers: Answers) -> Iterator[Answers]:
    given = [name for name in _STAND_INS if getattr(answers, name)]
    for count in reversed(range(len(given) + 1)):
        yield from (answers.but(**dict.fromkeys(left_out)) for left_out in combinations(given, count))
    yield Answers()


def _found_again(new: Import, earlier: Import, files: Files) -> tuple[Answers, list[str]]:
    """Return the earlier answers with the sheet, the rows and the columns that the new file has for them."""
    answers = earlier.answers
    lost: list[str] = []
    if not (answers.range or answers.skip_rows or answers.keep_rows or answers.corrections or answers.sheet):
        return answers, lost
    tables, olds = inspected(earlier, files).tables, sheets_of(earlier, files)
    news = sheets_of(new.but(answers=answers), files) or sheets_of(new, files)
    pairs = {old.name: _Cells(old, _same_sheet(old, news), tables.get(old.name)) for old in olds}
    nothing = _Cells(Sheet([]), Sheet([]), None)
    cells = next((pairs[name] for name in (answers.sheet, *tables, *pairs) if name in pairs), nothing)
    found: dict[str, Any] = {"sheet": answers.sheet and (cells.new.name or answers.sheet), "range": answers.range}
    for name, verb in (("skip_rows", "struck out"), ("keep_rows", "kept")):
        rows = {number: cells.row(number - 1) for number in getattr(answers, name)}
        found[name] = tuple(sorted(row + 1 for row in rows.values() if row is not None))
        labels = (cells.label(k - 1) if k <= len(cells.old.rows) else f"row {k}" for k in rows if rows[k] is None)
        lost += [f"that you {verb} “{label}”, which it does not have" for label in labels if label]
    with suppress(InputError):  # the reader says what is wrong with it
        found["range"] = answers.range and cells.range(answers.range)
        lost += [f"the range {answers.range}, whose ends it does not have"] * bool(answers.range and not found["range"])
    corrections = {}
    for address, text in answers.corrections.items():
        if (parts := ADDRESS.fullmatch(address)) and (moved := _moved_cell(parts, pairs.get(parts[1], cells))):
            corrections[moved] = text
        else:
            lost.append(f"your correction of {address} to “{text}”, as that cell has changed")
    return answers.but(**found, corrections=corrections), lost


def _same_sheet(old: Sheet, news: list[Sheet]) -> Sheet:
    """Return the sheet of that name, or else the one that shares most words with it."""
    words = {cell for row in old.rows for cell in row}
    return max(
        news,
        key=lambda new: (new.name == old.name, len(words.intersection(own for row in new.rows for own in row))),
        default=Sheet([]),
    )


def _moved_cell(address: re.Match[str], cells: _Cells) -> str | None:
    """Return the cell's new address, if it still has the text that was corrected."""
    old = int(address[3]) - 1, column_number(address[2])
    row, column = cells.row(old[0]), cells.column(old[1])
    if row is None or column is None or cells.new.cell(row, column) != cells.old.cell(*old):
        return None
    return f"{f'{cells.new.name}!' if cells.new.name else ''}{letters(column)}{row + 1}"
