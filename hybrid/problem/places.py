"""The arithmetic of places, and a balance as the engines see it: the place of each task.

Stations and places are counted from 0. A U of m stations has 2m - 1 places, in the order in which a unit passes
them. Place p < m is the front of station p, and place 2m - 2 - p is its back. The last station is the bend, whose
front and back are one place. A straight line has the front places only.

The functions on single numbers are also compiled into the kernels, so none of them may call another.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Crew = tuple[int, ...]  # a station's operators, by their numbers
ANYBODY = 0  # without a team, every operator has this number


def ints(values: object) -> Ints:
    return np.array(values, dtype=np.int64)


def zeros(*shape: int) -> Ints:
    return np.zeros(shape, dtype=np.int64)


def row_starts(rows: Sequence[Sequence[object]]) -> Ints:
    """Return where each row begins if all are laid end to end, and then where the last one ends."""
    return np.cumsum([0, *map(len, rows)], dtype=np.int64)


def whole_numbers(values: ArrayLike, largest_sum: int) -> Ints:
    """Return an array. Where sums of a few times that size would not fit a machine word, it has Python's integers."""
    return np.array(values, dtype=np.int64 if largest_sum < 2**60 else object)


Place = TypeVar("Place", int, Ints)


def places_in_u(stations: int) -> int:
    return 2 * stations - 1


def opposite(place: Place, stations: int) -> Place:
    """Return the other place of the same station. Given a station's number, that is the station's back."""
    return 2 * stations - 2 - place


def station_of(place: int, stations: int) -> int:
    return min(place, 2 * stations - 2 - place)


def stations_of(places: Ints, stations: int) -> Ints:
    return np.minimum(places, opposite(places, stations))


@dataclass(frozen=True, eq=False)
class Solution:
    """Each task's place, and who stands at each station. An array is never changed once it is in a solution."""

    places: Ints
    crews: tuple[Crew, ...] = ()  # by station; empty if each has one operator, and all are alike
    order: Ints | None = None  # with setups, the tasks in an order that keeps precedence and says each place's
