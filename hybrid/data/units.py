"""The units of time and of length that are known."""

from fractions import Fraction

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
