"""Exact numbers as whole ticks, coarsened where they would not fit a machine word."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeVar

from hybrid.data.numbers import common_divisor

# Far below 2**63, so that CP-SAT's sums over every task and station cannot overflow.
MOST_TICKS = 2**40

# Where ticks are coarsened, "loose" rounds limits up. No valid balance is lost, so proofs hold for the line as given.
# "safe" rounds limits down, so no invalid balance is admitted. "exact" never coarsens; its numbers may have any size.
Rounding = Literal["loose", "safe", "exact"]

Amount = TypeVar("Amount", int, Fraction)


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
        """The most ticks within `limit`."""
        margin = self.over if self.rounding == "loose" else -self.under
        return min((limit + margin) // self.tick, self.total)


def scale(values: Sequence[Fraction], rounding: Rounding = "loose", choices: int = 1, parts: int = 1) -> Scale:
    """The values come in runs of `choices`, and a sum takes at most one of each run, as a task has one operator.

    Every count is a multiple of `parts`.
    """

    def largest_sum(amounts: Sequence[Amount]) -> Amount:
        if choices > 1:
            amounts = [max(amounts[start : start + choices]) for start in range(0, len(amounts), choices)]
        return sum(amounts[1:], amounts[0])

    tick = common_divisor(values)
    total = largest_sum(values) * parts
    if rounding == "exact" or total <= tick * MOST_TICKS:
        counts = [parts * v.numerator * tick.denominator // (v.denominator * tick.numerator) for v in values]
        return Scale(tick / parts, counts, Fraction(0), Fraction(0), rounding, largest_sum(counts))
    tick = (_intended_tick(values, total) or total / (MOST_TICKS // 16)) / parts
    counts = [parts * round(value / (parts * tick)) for value in values]
    errors = [count * tick - value for count, value in zip(counts, values, strict=True)]
    over = largest_sum([max(error, Fraction(0)) for error in errors])
    under = largest_sum([max(-error, Fraction(0)) for error in errors])
    return Scale(tick, counts, over, under, rounding, largest_sum(counts))


def _intended_tick(values: Sequence[Fraction], total: Fraction) -> Fraction | None:
    """The tick that the values had before a spreadsheet rounded them, if any: 9.916666666666666 stands for 119/12."""
    tick = Fraction(0)
    for value in filter(None, set(values)):
        near = value.limit_denominator(10**6)
        tick = common_divisor([tick, near])
        if abs(near - value) * 10**13 > value or total > tick * MOST_TICKS:
            return None
    return tick
