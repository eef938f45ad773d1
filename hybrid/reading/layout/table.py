"""Finds the header of a sheet's table, any row of units under it, and its columns."""

from dataclasses import dataclass, field, replace
from functools import partial

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.data.numbers import METRES
from hybrid.reading.cells.quantities import is_none, is_quantity
from hybrid.reading.cells.vocabulary import Meaning, cell_words, key, meaning, model_name, unit_named, words
from hybrid.reading.choices import Choices
from hybrid.reading.containers.grid import HEADER_WITHIN, FailedFormula, Sheet, letters
from hybrid.reading.layout.observations import heads_observations, observation_series, runs_down, says_observation

SAMPLE = 300  # the rows by which a column's contents are judged
TIMES = ("standard_time", "time", "raw_time", "normal_time", "manual_time", "observation")
FACTORS = ("rating", "allowance", "frequency")
SPREADS = ("variation", "deviation", "variance")  # in the order of preference
NOT_MANUAL = ("machine_time", "walking_time")
OF_WORKPLACES = ("workplace", "x", "y", "machine_count", *NOT_MANUAL)
IDS = ("id", "task", "name")
ARCS = ("predecessors", "successors")
_SAYING_LITTLE = ("other", "lookalike", "sequence", *FACTORS, *SPREADS, *NOT_MANUAL)
_LABELS_WITHIN = 3  # columns


@dataclass(eq=False)
class Column:
    index: int
    header: str
    meaning: Meaning
    cells: list[str] = field(repr=False)  # one for each of the table's rows
    model: str = ""  # in a table with manual and machine times for each model, the one whose times these are

    @property
    def label(self) -> str:
        return self.header or f"column {letters(self.index)}"

    @property
    def model_name(self) -> str:
        return self.model or model_name(self.label)

    @property
    def role(self) -> str | None:
        return self.meaning.role

    @property
    def numeric(self) -> bool:
        """Return whether at least half the cells are numbers. A formula without a value may be one."""
        sample = [cell for cell in self.cells[:SAMPLE] if not is_none(cell)]
        return 2 * sum(is_quantity(cell) or isinstance(cell, FailedFormula) for cell in sample) >= len(sample) > 0

    @property
    def constant(self) -> bool:
        """Return whether several rows all say the same, as the name of a plant does."""
        filled = [cell for cell in self.cells[:SAMPLE] if cell]
        return len(filled) > 1 and len(set(filled)) == 1 and 2 * len(filled) > len(self.cells[:SAMPLE])


@dataclass
class Table:
    sheet: Sheet
    header: int | None
    rows: list[int]  # the sheet's rows below the header that are neither empty nor the header again
    columns: list[Column]
    known: bool  # the header was found by its words

    def having(self, *roles: str | None) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def named(self, name: str) -> Column | None:
        """Find the column by its header, exactly or loosely, or by its letter."""
        exact = [column for column in self.columns if name == column.label]
        similar = exact or [column for column in self.columns if key(name) and key(name) == key(column.label)]
        if len(similar) > 1:
            raise InputError(f"{self.sheet.at(self.header)}: two columns are called {name!r}; rename one")
        return next(iter(similar), None)

    def name_of(self, column: Column) -> str:
        """Return what an option calls the column: its header, or its letter if that does not tell it apart."""
        is_unique = column.header and sum(other.header == column.header for other in self.columns) == 1
        return column.header if is_unique else letters(column.index)

    def at(self, k: int, column: Column | None = None) -> str:
        return self.sheet.at(self.rows[k], column.index if column else None)

    def at_header(self, column: Column) -> str:
        return self.sheet.at(self.header, column.index)

    def column(self, index: int) -> Column:
        return next(column for column in self.columns if column.index == index)

    def only(self, kept: list[int]) -> "Table":
        columns = [replace(column, cells=[column.cells[k] for k in kept]) for column in self.columns]
        return replace(self, rows=[self.rows[k] for k in kept], columns=columns)


def filled_down(cells: list[str]) -> list[str]:
    """Return the cells, where an empty one repeats the one above."""
    filled = cells.copy()
    for row in range(1, len(filled)):
        filled[row] = filled[row] or filled[row - 1]
    return filled


def find_table(sheet: Sheet, choices: Choices) -> Table | None:
    filled = [k for k, row in enumerate(sheet.rows) if any(row) and not _is_a_comment(row)]
    if not filled:
        return None
    if (width := max(map(len, sheet.rows))) > limits.COLUMNS or width * len(filled) > 2 * limits.CELLS:
        raise InputError(
            f"{sheet.at()} has more than {limits.COLUMNS:,} columns or {limits.CELLS:,} cells; "
            "delete what lies beyond the table"
        )
    named = {key(name) for name in (*choices.columns.values(), *choices.named_models)} - {""}
    may_turn = not sheet.turned and filled[-1] < limits.COLUMNS
    if may_turn and runs_down(sheet):
        return find_table(sheet.turn(), choices)
    top = filled[:-1][: 1 if sheet.is_cut_out else HEADER_WITHIN]
    if (header := sheet.header_row(partial(_score_as_a_header, named), top)) is not None:
        return _table(sheet, header, filled, known=True)
    if may_turn and (_has_labels_down(sheet, named) or _is_one_row_of_times(sheet, filled)):
        return find_table(sheet.turn(), choices)
    if sheet.is_cut_out and top and not any(map(is_quantity, sheet.rows[top[0]])):
        return _table(sheet, top[0], filled, known=False)
    return _table(sheet, _header_by_contents(sheet, filled), filled, known=False)


def is_a_form(row: list[str]) -> bool:
    """Return whether the row has fields such as "Takt time:", each with its value beside it."""
    cells = [cell for cell in row[:200] if cell]
    fields = [k for k, cell in enumerate(cells) if cell.endswith((":", "：")) and cell[0].isalpha()]
    have_values = all(k + 1 < len(cells) and k + 1 not in fields for k in fields)
    return bool(fields) and have_values and len(cells) < 3 * (len(fields) + 1)


def _is_a_comment(row: list[str]) -> bool:
    return row[0].startswith("# ") and not any(row[1:])


def _has_labels_down(sheet: Sheet, named: set[str]) -> bool:
    """Return whether one of the first columns reads like a header, so that the tasks run across."""
    first = min(next(k for k, cell in enumerate(row) if cell) for row in sheet.rows if any(row))
    for column in range(first, first + _LABELS_WITHIN):
        labels = [cell for row in sheet.rows for cell in row[column : column + 1] if meaning(cell).exact]
        if any(meaning(cell).role in (*TIMES, *ARCS) for cell in labels) and _score(labels, named) >= 2:
            return True
    return False


def _is_one_row_of_times(sheet: Sheet, filled: list[int]) -> bool:
    cells = [cell for cell in sheet.rows[filled[0]] if cell]
    return len(filled) == 1 and len(cells) > 3 and all(map(is_quantity, cells))


def _score_as_a_header(named: set[str], row: list[str]) -> float:
    """Numbers count against a row: a header has few, unlike a form's "Operation 10, Time 480"."""
    score = 0 if is_a_form(row) else _score(row, named)
    return score - min(sum(map(is_quantity, row[:200])), 2) / 2 if score >= 2 else 0


def _score(row: list[str], named: set[str]) -> float:
    """Return the kinds of column that the row names, weighted by how much each tells."""
    texts = [cell for cell in row[:200] if cell and not is_quantity(cell) and not _is_in_the_alphabet(cell, row)]
    found: dict[str, float] = {}
    for cell in texts:
        role = meaning(cell).role
        kind = key(cell) if key(cell) in named else "time" if role in TIMES else role
        if not kind:
            continue
        weight = 1.0 if meaning(cell).exact or kind in named else 0.7
        if kind in _SAYING_LITTLE:
            weight = 0.3
        found[kind] = max(found.get(kind, 0), weight * (1.5 if kind in (*ARCS, "time") else 1))
    if found.keys() & {*IDS} and observation_series(texts):
        found["time"] = 1.5
    return sum(found.values()) if len(found) > 1 else 0


def _is_in_the_alphabet(cell: str, row: list[str]) -> bool:
    """Return whether a letter such as "I" follows the two before it. It then names a task or a model, and no role."""
    return len(cell) == 1 and cell.isalpha() and chr(ord(cell) - 1) in row and chr(ord(cell) - 2) in row


def _header_by_contents(sheet: Sheet, filled: list[int]) -> int | None:
    """Return the row of several words just above the first run of rows that have numbers."""

    def has_numbers(k: int) -> bool:
        row = sheet.rows[k]
        return sum(map(bool, row)) > 1 and any(map(is_quantity, row[:200])) and not is_a_form(row)

    top = filled[:HEADER_WITHIN]
    for k, row in enumerate(top):
        if heads_observations(sheet, row):
            return row
        if k and _is_second_tier(sheet, row, sheet.rows[top[k - 1]]):
            return top[k - 1]
        if k > 1 and _is_row_of_units(sheet.rows[top[k - 1]], [meaning(cell) for cell in sheet.rows[top[k - 2]]]):
            return top[k - 2]
        if all(map(has_numbers, top[k : k + 2])):
            return top[k - 1] if k and sum(map(bool, sheet.rows[top[k - 1]])) > 1 else None
        if k == 0 and len(top) == 1:
            return None if has_numbers(row) else row
    return top[0] if all(meaning(cell).role for cell in sheet.rows[top[0]][:200] if cell) else None


def _table(sheet: Sheet, header: int | None, filled: list[int], known: bool) -> Table:
    names = list(sheet.rows[header]) if header is not None else []
    repeated = [key(cell) for cell in names if cell]
    rows = [k for k in filled if header is None or (k > header and not _repeats(sheet.rows[k], repeated))]
    rows = [k for k in rows if not all(map(is_none, sheet.rows[k])) or any(map(str.isalpha, sheet.rows[k]))]  # rulers
    if header is None:  # titles are left out
        starts = (k for k, row in enumerate(rows) if sum(map(bool, sheet.rows[row])) > 1)
        rows = rows[next(starts, 0) :]
    width = max([len(names), *(len(sheet.rows[k]) for k in rows)])
    names += [""] * (width - len(names))
    spread = "max" in map(key, names)  # then "Min" is not minutes
    meanings = [Meaning("other") if spread and key(name) == "min" else meaning(name) for name in names]
    meanings = [
        Meaning() if _is_in_the_alphabet(name, names) else own for name, own in zip(names, meanings, strict=True)
    ]
    if sheet.turned and names and says_observation(corner := next(filter(None, names), "")):
        meanings[names.index(corner)] = Meaning("task", exact=True)
    if header is not None and rows and _is_row_of_units_with_lengths(sheet.rows[rows[0]], names, meanings):
        add_units(sheet.rows[rows.pop(0)], names, meanings)
    if header is not None and rows and _is_second_tier(sheet, rows[0], names, known):
        _add_second_tier(sheet.rows[rows.pop(0)], names, meanings)
    if header is not None and rows and _is_row_of_units(sheet.rows[rows[0]], meanings):
        add_units(sheet.rows[rows.pop(0)], names, meanings)
    columns = [Column(k, names[k], meanings[k], [sheet.cell(row, k) for row in rows]) for k in range(width)]
    _fill_merged(sheet, rows, columns)
    return Table(sheet, header, rows, [column for column in columns if column.header or any(column.cells)], known)


def _repeats(row: list[str], header: list[str]) -> bool:
    first = next(filter(None, row))
    return not first[0].isdigit() and header[:1] == [key(first)] and header == [key(cell) for cell in row if cell]


def _is_second_tier(sheet: Sheet, row: int, names: list[str], known: bool = False) -> bool:
    """Return a row without an id right under the header: models under "Time", or the numbers of observations."""
    ids = [k for k, name in enumerate(names) if meaning(name).role in IDS]
    if not ids or any(sheet.cell(row, k) for k in ids):
        return False
    if observation_series(sheet.rows[row][:200]):
        return True
    timed = any(sheet.cell(row, k) for k, name in enumerate(names) if meaning(name).role in TIMES)
    cells = [cell for cell in sheet.rows[row] if cell]
    return known and timed and not any(map(is_quantity, cells)) and not all(map(is_unit, cells))


def _add_second_tier(row: list[str], names: list[str], meanings: list[Meaning]) -> None:
    above = Meaning()
    for k, cell in enumerate(row):
        above = meanings[k] if names[k] else above
        if cell and meaning(cell).exact and meaning(cell).role == "time" and meaning(cell).unit:
            names[k] = f"{names[k]} {cell}".strip()
            meanings[k] = replace(above, unit=meaning(cell).unit)
        elif cell:
            names[k] = cell
            own = meaning(cell)
            meanings[k] = replace(own, unit=own.unit or above.unit) if own.role else above


def _is_row_of_units(row: list[str], meanings: list[Meaning]) -> bool:
    """Return whether the row holds units. A task may be called S or H, but it has a number too."""
    under_times = any(unit_named(cell) for cell, above in zip(row, meanings, strict=False) if above.role not in IDS)
    return under_times and not any(map(is_quantity, row)) and all(is_unit(c) or c[0] in "([" for c in row)


def _is_row_of_units_with_lengths(row: list[str], names: list[str], meanings: list[Meaning]) -> bool:
    return (others := without_lengths(row, names)) != row and _is_row_of_units(others, meanings)


def _fill_merged(sheet: Sheet, rows: list[int], columns: list[Column]) -> None:
    """Fill in the merged cells.

    A cell that is merged downwards holds for each of its rows. A time is not: it might be the rows' sum.
    """
    position = {row: k for k, row in enumerate(rows)}
    for top, left, bottom, _ in sheet.merged:
        if top in position and left < len(columns) and columns[left].role not in (*TIMES, None):
            for row in range(top, min(bottom, rows[-1]) + 1):
                if row in position:
                    columns[left].cells[position[row]] = sheet.cell(top, left)


def is_unit(cell: str) -> bool:
    return bool(unit_named(cell)) or cell.strip("()[] ") == "%" or is_none(cell) or key(cell) in cell_words("unit")


def without_lengths(row: list[str], names: list[str]) -> list[str]:
    """Return the row without the units under positions and walks. Elsewhere "m" may as well be minutes, or a model."""
    return ["" if _is_length_of(name, cell) else cell for name, cell in zip(names, row, strict=False)]


def add_units(row: list[str], names: list[str], meanings: list[Meaning]) -> None:
    for k, cell in enumerate(row):
        if unit := unit_named(cell):
            if meanings[k].unit not in (None, unit):
                raise _two_units(names[k], cell)
            meanings[k] = replace(meanings[k], unit=unit)
        elif _is_length_of(names[k], cell):
            if (own := METRES.get(words(names[k])[-1])) not in (None, METRES[key(cell)]):
                raise _two_units(names[k], cell)
            names[k] = names[k] if own else f"{names[k]} ({key(cell)})"
        elif "%" in cell:
            names[k] = f"{names[k]} %"


def _is_length_of(header: str, cell: str) -> bool:
    subject = "".join(word for word in words(header) if word not in METRES)
    is_a_distance = subject in cell_words("x") | cell_words("y") or meaning(subject).role == "walking_time"
    return is_a_distance and key(cell) in METRES


def _two_units(header: str, below: str) -> InputError:
    return InputError(f"{header!r} has the unit {below!r} below it; make the two agree")
