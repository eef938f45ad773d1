"""The exact time that each station's operators walk for one unit."""

import math
from fractions import Fraction

from hybrid.data.balance import Balance
from hybrid.data.line import Line, Position, is_cell
from hybrid.data.workplaces import Workplace, one_second, route


def walking(line: Line, balance: Balance) -> list[Fraction]:
    """Return each station's walking.

    In a cell it is the loop. Elsewhere it is the line's walk, where a station before the bend has both legs.
    """
    if is_cell(line):
        return [sum(steps_of(line, loop), Fraction(0)) for loop in loops(line, balance)]
    bend, none = len(balance.stations) - 1, Fraction(0)
    return [
        line.rules.walk if station.front and station.back and k < bend else none
        for k, station in enumerate(balance.stations)
    ]


def loops(line: Line, balance: Balance) -> list[list[Workplace]]:
    """Return each station's workplaces, in the order of the route."""
    workplaces = route(line)
    stop = {task: k for k, workplace in enumerate(workplaces) for task in workplace.ids}
    return [
        [workplaces[k] for k in sorted({stop[task] for task in station.front + station.back if task in stop})]
        for station in balance.stations
    ]


def steps_of(line: Line, loop: list[Workplace]) -> list[Fraction]:
    """Return the time from each workplace of a loop to the next, and from the last back to the first."""
    following = [*loop[1:], *loop[:1]]
    return [_step(line, one.position, two.position) for one, two in zip(loop, following, strict=True)]


def _step(line: Line, start: Position, end: Position) -> Fraction:
    """Return the straight distance at the walking speed, rounded up to a tenth of a second."""
    squared_metres = (start[0] - end[0]) ** 2 + (start[1] - end[1]) ** 2
    squared_tenths = squared_metres * (10 / line.rules.walk_speed) ** 2
    tenths = math.isqrt(math.floor(squared_tenths))
    if tenths**2 < squared_tenths:
        tenths += 1
    return tenths * one_second(line) / 10
