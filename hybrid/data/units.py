"""The units of time that are known."""

from fractions import Fraction

SECONDS = {
    "ms": Fraction(1, 1000),
    "TMU": Fraction(36, 1000),
    "cmin": Fraction(6, 10),
    "s": Fraction(1),
    "min": Fraction(60),
    "h": Fraction(3600),
}
