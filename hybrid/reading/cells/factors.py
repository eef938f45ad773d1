"""Ratings, allowances and frequencies as time studies write them, each as the factor that it puts on a time."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction

from hybrid.reading.cells.quantities import Numbers, rough_value

Reader = Callable[[str], Fraction]
_SLOWEST_RATING = Fraction(3, 10)
_FASTEST_RATING = 2
_ONE_IN_SO_MANY = re.compile(r"(\d{1,9}) ?(?:/|:|in|of|per) ?(\d{1,9})")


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
