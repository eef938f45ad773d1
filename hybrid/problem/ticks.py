"""Exact numbers as whole ticks, coarsened where they would not fit a machine word."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.data.numbers import common_divisor

# Far below 2**63, so that CP-SAT's sums over every task and station cannot overflow.
MOST_TICKS = 2**40

# Where ticks are coarsened, "loose" rounds limits up. No valid balance is lost, so proofs hold for the line as given.
# "safe" rounds limits down, so no invalid balance is admitted. "exact" never coarsens; its numbers may have any size.
Rounding = Literal["loose", "safe", "exact"]


@dataclass(frozen=True)
class Scale:
    """Values as `counts` of a `tick`. Any sum of counts is at most `over` too large and `under` too small."""

    tick: Fraction
    counts: list[int]
    over: Fraction
    under: Fraction
    rounding: Rounding
    total: int  # no sum of counts is larger

    @property
    def rounded(self) -> bool:
        return bool(self.over or self.under)

    def cap(self, limit: Fraction) -> int:
        """Return the most ticks within `limit`."""
        margin = self.over if self.rounding == "loose" else -self.under
        return min((limit + margin) // self.tick, self.total)


class Ratios(NamedTuple):
    """Fractions as two arrays of Python's own integers, which are much faster to compute with."""

    numerators: NDArray[Any]
    denominators: NDArray[Any]

    @classmethod
    def of(cls, values: Iterable[Fraction]) -> "Ratios":
        return cls(*np.array([value.as_integer_ratio() for value in values], dtype=object).T)


def scale(values: Sequence[Fraction] | Ratios, rounding: Rounding = "loose", choices: int = 1, parts: int = 1) -> Scale:
    """Scale the values. They come in runs of `choices`, of which a sum takes one each, as a task has one operator.

    Every count is a multiple of `parts`.
    """

    def largest_sum(amounts: NDArray[Any]) -> int:
        return int(amounts.reshape(-1, choices).max(axis=1).sum())

    numerators, denominators = values if isinstance(values, Ratios) else Ratios.of(values)
    common = math.lcm(*set(denominators))
    exact = numerators * (common // denominators)
    divisor = math.gcd(*exact)
    tick = Fraction(divisor, common) or Fraction(1)
    exact //= divisor or 1
    total = largest_sum(exact) * parts
    if rounding == "exact" or total <= MOST_TICKS:
        return Scale(tick / parts, (parts * exact).tolist(), Fraction(0), Fraction(0), rounding, total)
    different = (count * tick for count in set(exact))
    coarse = _intended_tick(different, total * tick) or total * tick / (MOST_TICKS // 16)
    over, under = (coarse / tick).as_integer_ratio()
    exact *= under
    counts = (exact + over // 2) // over
    errors = counts * over - exact
    too_large, too_small = (largest_sum(np.maximum(own, 0)) * tick / under for own in (errors, -errors))
    return Scale(coarse / parts, (parts * counts).tolist(), too_large, too_small, rounding, parts * largest_sum(counts))


def _intended_tick(values: Iterable[Fraction], total: Fraction) -> Fraction | None:
    """Return the tick that the values had before a spreadsheet rounded them: 9.916666666666666 stands for 119/12."""
    tick = Fraction(0)
    for value in filter(None, values):
        near = value.limit_denominator(10**6)
        tick = common_divisor([tick, near])
        if abs(near - value) * 10**13 > value or total > tick * MOST_TICKS:
            return None
    return tick
