"""Exact numbers as whole ticks, coarsened where they would not fit a machine word."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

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

    @property
    def rounded(self) -> bool:
        return bool(self.over or self.under)

    def cap(self, limit: Fraction) -> int:
        """The most ticks within `limit`."""
        margin = self.over if self.rounding == "loose" else -self.under
        return min((limit + margin) // self.tick, sum(self.counts))


def scale(values: Sequence[Fraction], rounding: Rounding = "loose") -> Scale:
    tick = common_divisor(values)
    total = sum(values, Fraction(0))
    if rounding == "exact" or total <= tick * MOST_TICKS:
        counts = [v.numerator * tick.denominator // (v.denominator * tick.numerator) for v in values]
        return Scale(tick, counts, Fraction(0), Fraction(0), rounding)
    tick = _intended_tick(values, total) or total / (MOST_TICKS // 16)
    counts = [round(value / tick) for value in values]
    errors = [count * tick - value for count, value in zip(counts, values, strict=True)]
    over = sum((error for error in errors if error > 0), Fraction(0))
    return Scale(tick, counts, over, over - sum(errors), rounding)


def _intended_tick(values: Sequence[Fraction], total: Fraction) -> Fraction | None:
    """The tick that the values had before a spreadsheet rounded them, if any: 9.916666666666666 stands for 119/12."""
    tick = Fraction(0)
    for value in filter(None, set(values)):
        near = value.limit_denominator(10**6)
        tick = common_divisor([tick, near])
        if abs(near - value) * 10**13 > value or total > tick * MOST_TICKS:
            return None
    return tick
