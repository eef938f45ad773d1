"""The tasks' times for each operator, in ticks."""

import math
from fractions import Fraction

from hybrid.data.line import Line, efficiencies
from hybrid.problem.forms import CANNOT
from hybrid.problem.ticks import Rounding, Scale, scale


def tick_parts(line: Line) -> int:
    """Times are multiples of this many ticks, so that any number of operators divides a station's work evenly."""
    return math.lcm(*range(1, line.rules.parallel + 1))


def times_in_ticks(line: Line, walk: Fraction, rounding: Rounding) -> tuple[Scale, list[list[int]]]:
    """The scale, and by operator and row of the line the weighted time, or CANNOT."""
    weighted = line.weighted_times()
    if not line.team:
        ticks = scale([*weighted.values(), walk], rounding, parts=tick_parts(line))
        return ticks, [ticks.counts[:-1]]
    operators = len(line.team)
    cells = [(weighted[task.id], speed) for task in line.tasks for speed in efficiencies(line, task)]
    values = [time / speed if speed else Fraction(0) for time, speed in cells]
    ticks = scale([*values, *[walk] * operators], rounding, operators, tick_parts(line))
    counts = [count if speed else CANNOT for count, (_, speed) in zip(ticks.counts, cells, strict=False)]
    return ticks, [counts[operator::operators] for operator in range(operators)]


def fastest_times(by_operator: list[list[int]]) -> list[int]:
    """Each task's time for whoever does it fastest, or 0 if nobody can."""
    if len(by_operator) == 1:
        return [max(time, 0) for time in by_operator[0]]
    return [min((time for time in times if time != CANNOT), default=0) for times in zip(*by_operator, strict=True)]
