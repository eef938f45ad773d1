"""A row of units under a table's header."""

from dataclasses import replace

from hybrid.data.errors import InputError
from hybrid.data.units import METRES
from hybrid.reading.cells.quantities import is_none
from hybrid.reading.cells.vocabulary import Meaning, cell_words, key, meaning, unit_named, words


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
