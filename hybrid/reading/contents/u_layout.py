"""Positions in the shape of a U: out along the x axis, across the aisle, and back."""

import math
from bisect import bisect_left
from fractions import Fraction
from itertools import accumulate

from hybrid.data.line import Position

_ANGLES = 10**6  # that are told apart in fitting the legs
_MARGIN = 0.004  # metres that a slanted step is shortened by, so that rounding cannot lengthen it
_GRID = 1000  # slanted positions are rounded to this part of a metre


def evenly_spaced(count: int, spacing: Fraction, aisle: Fraction) -> list[Position]:
    on_front = (count + 1) // 2
    steps = [*[spacing] * (on_front - 1), aisle, *[spacing] * (count - on_front - 1)]
    return _upright(steps[: count - 1], on_front - 1)


def walked_out(steps: list[Fraction]) -> tuple[list[Position], bool]:
    """Return positions with these distances from each to the next, and whether the last also leads back to the first.

    The step that leaves the two legs most alike crosses the aisle. The legs then open or close to fit the way back.
    """
    *onward, way_back = steps
    ends = list(accumulate(onward, initial=Fraction(0)))
    bend = min(range(len(onward)), key=lambda k: abs(ends[k] - (ends[-1] - ends[k + 1])), default=0)
    upright = _upright(onward, bend)
    if not way_back or way_back**2 == upright[-1][0] ** 2 + upright[-1][1] ** 2:
        return upright, True
    slanted = _slanted([float(step) - _MARGIN for step in onward], bend, float(way_back) - _MARGIN)
    return slanted or upright, slanted is not None


def _upright(steps: list[Fraction], bend: int) -> list[Position]:
    """Return the positions of a U. The step of the number `bend` crosses the aisle."""
    positions = [(Fraction(0), Fraction(0))]
    for k, step in enumerate(steps):
        x, y = positions[-1]
        positions.append((x + step, y) if k < bend else (x, y + step) if k == bend else (x - step, y))
    return positions


def _slanted(steps: list[float], bend: int, way_back: float) -> list[Position] | None:
    """Turn both legs outwards by the same angle. Return None if no angle gives that way back."""
    if len(steps) < 2 or min(steps) < _MARGIN:
        return None
    aisle = steps[bend]
    front = list(accumulate(reversed(steps[:bend]), initial=0.0))  # from the bend
    back = list(accumulate(steps[bend + 1 :], initial=0.0))

    def positions(angle: float) -> list[tuple[float, float]]:
        along, across = math.cos(angle), math.sin(angle)
        on_front = [((front[-1] - far) * along, (front[-1] - far) * across) for far in reversed(front)]
        x, y = on_front[-1]
        return on_front + [(x - far * along, y + aisle + far * across) for far in back]

    closed = -math.asin(min(aisle / (front[-1] + back[-1]), 1))  # the ends of the legs are then level

    def angle_at(part: int) -> float:
        return closed + (math.pi / 2 - closed) * part / _ANGLES

    part = bisect_left(range(_ANGLES), way_back, key=lambda part: math.hypot(*positions(angle_at(part))[-1]))
    if part in (0, _ANGLES):
        return None
    return [
        (Fraction(round(x * _GRID), _GRID), Fraction(round(y * _GRID), _GRID)) for x, y in positions(angle_at(part))
    ]
