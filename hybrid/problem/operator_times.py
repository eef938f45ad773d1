"""The tasks' times for each operator, in ticks."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from hybrid.data.line import Line, time_table
from hybrid.data.speeds import speed_table
from hybrid.problem.forms import CANNOT
from hybrid.problem.ticks import Ratios, Rounding, Scale, scale
from hybrid.problem.vectors import Ints, whole_numbers


def tick_parts(line: Line) -> int:
    """Return the ticks that times are multiples of, so that any number of operators divides a station's work."""
    return math.lcm(*range(1, line.rules.parallel + 1))


def at_each_speed(line: Line, times: Sequence[Fraction], rows: Sequence[int] | Ints, walk: Fraction) -> Ratios:
    """Return a run for each time, with what each operator takes for it, and then a run for the walk.

    `rows` has the row of the line that each time belongs to. Whoever cannot do that task takes no time.
    """
    speeds = speed_table(line)
    ranks = speeds.ranks.T[rows]
    time, speed = Ratios.of(times), Ratios.of(speeds.values)
    cannot = speed.numerators == 0
    numerators = time.numerators[:, None] * np.where(cannot, 0, speed.denominators)[ranks]
    denominators = time.denominators[:, None] * np.where(cannot, 1, speed.numerators)[ranks]
    walks = Ratios.of([walk] * len(speeds.ranks))
    return Ratios(np.append(numerators, walks.numerators), np.append(denominators, walks.denominators))


def times_in_ticks(line: Line, walk: Fraction, rounding: Rounding) -> tuple[Scale, Ints]:
    """Return the scale, and by operator and row of the line the weighted time, or CANNOT."""
    speeds = speed_table(line)
    operators = len(speeds.ranks)
    values = at_each_speed(line, list(time_table(line).weighted.values()), range(len(line.tasks)), walk)
    ticks = scale(values, rounding, operators, tick_parts(line))
    counts = whole_numbers(ticks.counts[:-operators], ticks.total).reshape(-1, operators).T
    if not speeds.values[0]:
        counts[speeds.ranks == 0] = CANNOT
    return ticks, counts


def fastest_times(by_operator: Ints) -> list[int]:
    """Return each task's time for whoever does it fastest, or 0 if nobody can."""
    slowest = np.maximum(by_operator.max(axis=0), 0)
    return list(np.where(by_operator == CANNOT, slowest, by_operator).min(axis=0).tolist())
