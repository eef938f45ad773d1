"""Exact numbers and each operator's times as whole ticks, coarsened where they would not fit a machine word."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.data.lines.line import Line, time_table
from hybrid.data.lines.speeds import speed_table
from hybrid.data.numbers import common_divisor, exact_sum
from hybrid.problem.forms import CANNOT
from hybrid.problem.places import Ints, whole_numbers
from hybrid.problem.setups import UnscaledSetups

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


def tick_parts(line: Line) -> int:
    """Return the ticks that times are multiples of, so that any number of operators divides a station's work."""
    return math.lcm(*range(1, line.rules.parallel + 1))


def at_each_speed(line: Line, times: Sequence[Fraction], rows: Sequence[int] | Ints, others: list[Fraction]) -> Ratios:
    """Return a run for each time, with what each operator takes for it, and then a run for each of the others.

    `rows` has the row of the line that each time belongs to. Whoever cannot do that task takes no time.
    """
    speeds = speed_table(line)
    ranks = speeds.ranks.T[rows]
    time, speed = Ratios.of(times), Ratios.of(speeds.values)
    cannot = speed.numerators == 0
    numerators = time.numerators[:, None] * np.where(cannot, 0, speed.denominators)[ranks]
    denominators = time.denominators[:, None] * np.where(cannot, 1, speed.numerators)[ranks]
    alike = Ratios.of(own for own in others for _ in speeds.ranks)
    return Ratios(np.append(numerators, alike.numerators), np.append(denominators, alike.denominators))


def times_in_ticks(
    line: Line, walk: Fraction, rounding: Rounding, setups: UnscaledSetups | None
) -> tuple[Scale, Ints, list[int]]:
    """Return the scale; by operator and row of the line the weighted time, or CANNOT; and the weights of the setups."""
    speeds = speed_table(line)
    operators, most_steps = len(speeds.ranks), int(setups.setups.most_steps.sum()) if setups else 0
    others = [walk, setups.finest, most_steps * exact_sum(setups.weights), *setups.weights] if setups else [walk]
    values = at_each_speed(line, list(time_table(line).weighted.values()), range(len(line.tasks)), others)
    ticks = scale(values, rounding, operators, tick_parts(line))
    counts = whole_numbers(ticks.counts[: len(line.tasks) * operators], ticks.total).reshape(-1, operators).T
    if not speeds.values[0]:
        counts[speeds.ranks == 0] = CANNOT
    if not setups:
        return ticks, counts, []
    # In coarsened ticks, a weight's error comes back with each step.
    weights = ticks.counts[len(ticks.counts) - len(setups.weights) * operators :: operators]
    errors = [most_steps * (own * ticks.tick - exact) for own, exact in zip(weights, setups.weights, strict=True)]
    over, under = (sum(max(sign * error, Fraction(0)) for error in errors) for sign in (1, -1))
    total = ticks.total + math.ceil(over / ticks.tick)
    return replace(ticks, over=ticks.over + over, under=ticks.under + under, total=total), counts, weights


def fastest_times(by_operator: Ints) -> list[int]:
    """Return each task's time for whoever does it fastest, or 0 if nobody can."""
    slowest = np.maximum(by_operator.max(axis=0), 0)
    return list(np.where(by_operator == CANNOT, slowest, by_operator).min(axis=0).tolist())
