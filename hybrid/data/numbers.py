"""Exact numbers and their units: how they come in, go out and are shown."""

import math
import re
from collections.abc import Iterable, Mapping
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from functools import cache
from numbers import Real
from operator import itemgetter
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from hybrid.data import limits

Numeric = int | float | str | Decimal | Fraction
_SPELLING = re.compile(r"[+-]?(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)", re.ASCII)
_LEAST_SHOWN_ERROR = 1e-4  # as a part of the value; a smaller one adds no digits
_EXACT_DIGITS = 6  # a number that has no more is shown whole
_ROUNDED_DIGITS = 4
_FLOAT_DIGITS = 15
_LEAST_GAP_SHOWN = Decimal("0.01")  # percent
_DECIMAL_SCALE = 10**limits.DIGITS
_EXACT = Context(prec=2 * limits.DIGITS)
_DERIVED_DIGITS = 2_000  # Python refuses to print a whole number of more than 4,300 digits
SECONDS = {
    "ms": Fraction(1, 1000),
    "TMU": Fraction(36, 1000),
    "cmin": Fraction(6, 10),
    "s": Fraction(1),
    "min": Fraction(60),
    "h": Fraction(3600),
}
METRES = {
    "mm": Fraction(1, 1000),
    "cm": Fraction(1, 100),
    "ft": Fraction("0.3048"),
    "m": Fraction(1),
    "metres": Fraction(1),
    "meters": Fraction(1),
}


@cache
def _power_of_ten(digits: int) -> int:
    return int(10**digits)


def exact(value: object, digits: int = limits.DIGITS) -> Fraction:
    """Return a number that is not negative, as it was written: the float 0.1 is one tenth."""
    if not isinstance(value, Fraction):
        text = str(value).strip()
        if len(text) > 2 * digits + 2:
            raise ValueError(f"a number has more than {digits} digits; round it")
        is_numeric = isinstance(value, Real | Decimal | str) and _SPELLING.fullmatch(text)
        if not is_numeric or re.search(r"/0+$", text):
            raise ValueError(f"{text!r} is not a number")
        value = Fraction(text)
    if abs(value.numerator) >= (largest := _power_of_ten(digits)) or value.denominator > largest:
        raise ValueError(f"a number has more than {digits} digits; round it")
    if value.numerator < 0:
        raise ValueError(f"{shown(value)} is negative; give 0 or more")
    return value


def signed(value: object) -> Fraction:
    """Do the same for a number that may be negative."""
    if isinstance(value, Fraction):
        return -exact(-value) if value < 0 else exact(value)
    if isinstance(value, Real | Decimal | str) and re.match(r"-[\d.]", text := str(value).strip()):
        return -exact(text[1:])
    return exact(value)


def _stored(value: Fraction) -> Any:
    """Return a JSON number where one holds the value exactly, otherwise text such as "119/12"."""
    numerator, denominator = value.as_integer_ratio()
    if denominator == 1:
        return numerator
    if 10**6 % denominator == 0 and -(10**9) < numerator < 10**9:  # a float keeps a decimal of 15 digits
        return numerator / denominator
    return float(value) if Fraction(repr(float(value))) == value else str(value)


def _with_numbers_stored(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _with_numbers_stored(own) for name, own in value.items()}
    return _stored(value) if isinstance(value, Fraction) else value


# Pydantic would try a number's serializer on every member of a union.
UNION_AS_JSON = PlainSerializer(_with_numbers_stored, when_used="json")
_AS_JSON = PlainSerializer(_stored, when_used="json")
_SCHEMA = WithJsonSchema({"anyOf": [{"type": "number", "minimum": 0}, {"type": "string", "pattern": r"^[\d./]+$"}]})

Number = Annotated[Fraction, PlainValidator(lambda value: exact(value)), _AS_JSON, _SCHEMA]

_SIGNED_SCHEMA = WithJsonSchema({"anyOf": [{"type": "number"}, {"type": "string", "pattern": r"^-?[\d./]+$"}]})
SignedNumber = Annotated[Fraction, PlainValidator(signed), _AS_JSON, _SIGNED_SCHEMA]

# Sums and quotients of the input have more digits than the input itself may have.
DerivedNumber = Annotated[Fraction, PlainValidator(lambda value: exact(value, _DERIVED_DIGITS)), _AS_JSON, _SCHEMA]


def common_divisor(values: Iterable[Fraction]) -> Fraction:
    """Return the largest number that each value is a whole multiple of; 1 if all are zero."""
    known = {value.as_integer_ratio() for value in values}
    divisor = math.gcd(*(numerator for numerator, _ in known))
    return Fraction(divisor or 1, math.lcm(*{denominator for _, denominator in known}))


def over_one_denominator(values: Iterable[Fraction]) -> tuple[list[int], int]:
    """Return the values' numerators over their least common denominator, and that. Whole numbers add up much faster."""
    ratios = [value.as_integer_ratio() for value in values]
    denominators = set(map(itemgetter(1), ratios))
    common = math.lcm(*denominators)
    if len(denominators) == 1:
        return list(map(itemgetter(0), ratios)), common
    return [numerator * (common // denominator) for numerator, denominator in ratios], common


def exact_sum(values: Iterable[Fraction]) -> Fraction:
    numerators, denominator = over_one_denominator(values)
    return Fraction(sum(numerators), denominator)


def shown(value: Fraction | float, unit: str | None = None, digits: int | None = None) -> str:
    """Show a number to people, with so many significant digits and never with an exponent.

    By default a short number is shown whole. A long one is rounded to four digits, or to one decimal if that is more.
    """
    whole_digits = len(str(abs(int(value))))
    if digits is None:
        digits = _EXACT_DIGITS if is_short(value) else max(_ROUNDED_DIGITS, min(whole_digits + 1, _EXACT_DIGITS))
    text = format(Decimal(f"{float(value):.{max(digits, whole_digits)}g}"), "f")
    return f"{text} {unit}" if unit else text


def is_short(value: Fraction | float) -> bool:
    """Return whether `shown` gives the number whole."""
    return value == int(value) or float(f"{float(value):.{_EXACT_DIGITS}g}") == float(value)


def shown_bound(value: Fraction | float, unit: str | None = None) -> str:
    """Show a number in a claim, which says so if it is rounded."""
    return shown(value, unit) if is_short(value) else f"about {shown(value, unit)}"


def shown_apart(one: Fraction | float, other: Fraction | float, unit: str | None = None) -> tuple[str, str]:
    """Show two numbers with as many digits as it takes to tell them apart."""
    for digits in (None, *range(_EXACT_DIGITS, _FLOAT_DIGITS + 1)):
        texts = shown(one, unit, digits), shown(other, unit, digits)
        if texts[0] != texts[1] or one == other:
            return texts
    return (f"just over {texts[0]}", texts[1]) if one > other else (texts[0], f"just over {texts[1]}")


def shown_gap(gap: float) -> str:
    """Show a gap as a percentage of two digits. It is rounded up, so that "at most" stays true."""
    percent = Context(prec=2, rounding=ROUND_CEILING).create_decimal(f"{100 * gap:.9g}")
    return f"{max(percent, _LEAST_GAP_SHOWN).normalize():f}%" if gap > 0 else "0%"


def as_typed(value: Fraction | float | None) -> str:
    """Write the exact value: as a decimal if one holds it, or else as a fraction."""
    if value is None:
        return ""
    numerator, denominator = (Decimal(repr(value)) if isinstance(value, float) else value).as_integer_ratio()
    if _DECIMAL_SCALE % denominator:
        return str(value)
    return format(_EXACT.divide(numerator, denominator), "f")


def shown_demand(demand: Mapping[str, Fraction]) -> str:
    """Return a demand as it is typed: "A=3,B=2"."""
    return ",".join(f"{model}={as_typed(units)}" for model, units in demand.items())


def shown_with_error(value: float, error: float, unit: str | None = None) -> str:
    """Return an estimate with half its interval, to as many decimals as that has to two digits."""
    if not error:
        return shown(value, unit)
    decimals = max(0, 1 - math.floor(math.log10(max(error, value * _LEAST_SHOWN_ERROR))))
    text = f"{value:.{decimals}f} ± {max(error, 10**-decimals):.{decimals}f}"
    return f"{text} {unit}" if unit else text


def converted(time: Fraction, unit: str | None, to: str | None) -> Fraction:
    """Return the time in another unit, or as it is if either unit is unknown."""
    return time * SECONDS[unit] / SECONDS[to] if unit != to and unit in SECONDS and to in SECONDS else time
