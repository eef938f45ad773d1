"""Numbers, times, and the ratings, allowances and frequencies of time studies, as people write them."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from hybrid.data.numbers import SECONDS, exact
from hybrid.data.option_names import option
from hybrid.reading.cells.vocabulary import cell_words, key, unit_named
from hybrid.reading.containers.grid import Faulty, Typed

_NUMBER = r"[+-]?(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?"
_PART = re.compile(rf"({_NUMBER}) ?([^\W\d_]+\.?|%|'|\"|)\s*")
_CLOCK = re.compile(r"(?:(\d{1,6}):)?(\d{1,6}):([0-5]\d(?:[.,]\d{1,12})?)")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_PLAIN = re.compile(r"[0-9]{1,15}(\.[0-9]{1,2}|\.[0-9]{4,15})?")  # most cells; three decimals may be thousands
_SIGNS = str.maketrans({"−": "-", "’": "'", "′": "'", "″": '"', "⁄": "/"})
_SHORT_UNITS = {"m": "min", "'": "min", '"': "s"}
Reader = Callable[[str], Fraction]
_SLOWEST_RATING = Fraction(3, 10)
_FASTEST_RATING = 2
_ONE_IN_SO_MANY = re.compile(r"(\d{1,9}) ?(?:/|:|in|of|per) ?(\d{1,9})")


def is_none(cell: str) -> bool:
    """Return whether the cell is empty, a dash, or a word for none."""
    if not cell or cell[0].isdigit() or isinstance(cell, Faulty):
        return not cell
    return is_dash(cell) or key(cell) in cell_words("none")


def is_dash(cell: str) -> bool:
    """Return whether the cell is empty, or says so without a word."""
    return not cell.strip("-–—―−－ー_./\\[](){}∅ '\"")


def is_quantity(cell: str) -> bool:
    """Return whether the cell looks like a number or a time, whatever its decimal mark."""
    return _PLAIN.fullmatch(cell) is not None or rough_value(cell) is not None


def rough_value(cell: str) -> float | None:
    """Return the size of the number in a cell, without its unit, or None.

    It serves to compare cells, never as a time.
    """
    if _PLAIN.fullmatch(cell):
        return float(cell)
    if not cell or not (cell[0].isdigit() or cell[0] in "+-−.,"):
        return None
    try:
        return float(Numbers(None, lenient=True).quantity(without_grouping(cell))[0])
    except ValueError:
        return None


def without_grouping(cell: str) -> str:
    """Return the cell with a final zero, so that "1.250" is not taken for thousands."""
    return cell + "0" if _GROUPED.fullmatch(cell) else cell


class Numbers:
    """A reader of one table's numbers. "1,234" can be read only if the others show the decimal mark."""

    def __init__(self, decimal: str | None, lenient: bool = False) -> None:
        self.decimal = decimal
        self.is_in_doubt = False  # a number could not be read for want of the mark
        self._lenient = lenient

    @classmethod
    def learnt(cls, cells: Iterable[str], separator: str | None, decimal: str | None) -> "Numbers":
        marks = set()
        has_hundreds = False  # then 1.200 is as likely to be twelve of them
        for cell in cells:
            has_hundreds |= len(cell) == 3 and cell.isdigit()
            if (
                not isinstance(cell, Typed)
                and (found := re.match(r"[\d.,]*([.,])\d+", cell))
                and not _GROUPED.fullmatch(found[0])
            ):
                marks.add(found[1] if found[0].count(found[1]) == 1 else ".,".replace(found[1], ""))
        if not marks and separator != ";" and not has_hundreds:
            return cls(decimal or "point alone")
        return cls(decimal or (marks.pop() if len(marks) == 1 else None))

    def for_counts(self, cells: Sequence[str]) -> "Numbers":
        """Return a reader of whole units. For those, even the times' own decimal mark may stand for thousands."""
        if own := Numbers.learnt(cells, ";", None).decimal:
            return Numbers(own)
        marks = {found[1] for cell in cells if (found := _GROUPED.fullmatch(cell))}
        return Numbers(self.decimal if self.decimal in (".", ",") and self.decimal not in marks else None)

    def number(self, cell: str) -> Fraction:
        value, unit = self.quantity(cell)
        if unit not in (None, "%"):
            raise ValueError(f"{cell!r} is not a plain number")
        return value / 100 if unit else value

    def quantity(self, cell: str) -> tuple[Fraction, str | None]:
        """Return the value and its unit, if it has one. A clock, or parts such as "1 min 30 s", give seconds."""
        if _PLAIN.fullmatch(cell):
            whole, _, decimals = cell.partition(".")
            return Fraction(int(whole + decimals), 10 ** len(decimals)), None
        if isinstance(cell, Typed) or (cell.isascii() and cell.isdigit()):
            return self._exact(cell), None
        if isinstance(cell, Faulty):
            raise ValueError(cell.complaint)
        text = unicodedata.normalize("NFKC", re.sub(r"(?<=\d)(?=[¼½¾])", " ", cell[:200]).translate(_SIGNS)).translate(
            _SIGNS
        )
        if clock := _CLOCK.fullmatch(text):
            return 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + exact(clock[3].replace(",", ".")), "s"
        if fraction := re.fullmatch(r"(?:(\d+) )?(\d+/\d+)", text):
            return exact(fraction[1] or 0) + exact(fraction[2]), None
        parts = []
        end = 0
        while end < len(text) and (part := _PART.match(text, end)):
            unit = part[2] if part[2] in ("", "%") else _SHORT_UNITS.get(part[2]) or unit_named(part[2])
            if unit is None:
                break
            parts.append((self._exact(self._with_point(part[1])), unit))
            end = part.end()
        if (
            end < len(text)
            or not parts
            or (len(parts) > 1 and len({u for _, u in parts} & SECONDS.keys()) < len(parts))
        ):
            raise ValueError(f"{cell[:60]!r} is not a number")
        if len(parts) > 1:
            return sum((value * SECONDS[unit] for value, unit in parts), Fraction(0)), "s"
        return parts[0][0], parts[0][1] or None

    def _exact(self, text: str) -> Fraction:
        return exact(text.lstrip("-") if self._lenient else text)

    def _with_point(self, text: str) -> str:
        text = text.replace(" ", "").replace("'", "")
        if (doubtful := _GROUPED.fullmatch(text)) and not self._lenient:
            if self.decimal not in (".", ",") and (self.decimal is None or doubtful[1] == ","):
                self.is_in_doubt = True
                raise ValueError(f"{text!r} may be a decimal or thousands; give {option('decimal')}")
            return (
                text.replace(",", ".")
                if doubtful[1] == (self.decimal if self.decimal == "," else ".")
                else re.sub("[.,]", "", text)
            )
        if grouped := re.fullmatch(r"([+-]?[1-9]\d{0,2}([.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", text):
            return grouped[1].replace(grouped[2], "") + (f".{grouped[3]}" if grouped[3] else "")
        return text.replace(",", ".")


def rating(cell: str, numbers: Numbers) -> Fraction:
    """Read a rating, where 110, 110% and 1.1 are all the same."""
    value = numbers.number(cell)
    factor = value / 100 if value >= _FASTEST_RATING and "%" not in cell else value
    if not _SLOWEST_RATING <= factor < _FASTEST_RATING:
        raise ValueError(f"{cell!r} is not a rating of pace; give one such as 110%")
    return factor


def allowance_reader(cells: Sequence[str], numbers: Numbers) -> Reader:
    """Read a column of allowances. The column as a whole shows whether a tenth is written 10, 0.1, 1.1 or 110."""
    bare = [value for cell in cells if "%" not in cell and (value := rough_value(cell))]
    are_parts = all(value < 1 for value in bare)
    are_factors = all(1 <= value < 2 for value in bare) and any(value > 1 for value in bare)

    def allowance(cell: str) -> Fraction:
        value = numbers.number(cell)
        if "%" not in cell and not are_parts and not are_factors:
            if 0 < value < Fraction(1, 2):
                raise ValueError(f"{cell!r} may be a part or a percentage; write it with a percent sign")
            value /= 100
        if value >= 2:
            raise ValueError(f"{cell!r} is not an allowance; give one such as 15%")
        return value - 1 if value >= 1 else value

    return allowance


def frequency(cell: str, numbers: Numbers) -> Fraction:
    """Return the times that a task is done for each unit: 6, 6x, 1/20, 1 in 20 or 5%."""
    if ratio := _ONE_IN_SO_MANY.fullmatch(cell):
        if not int(ratio[2]):
            raise ValueError(f"{cell!r} divides by zero; give a frequency such as 6 or 1/20")
        return Fraction(int(ratio[1]), int(ratio[2]))
    times = re.fullmatch(r"[x×] ?(\d+)|(\d+) ?[x×]", cell)
    return numbers.number(times[1] or times[2] if times else cell)
