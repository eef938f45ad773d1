"""The arithmetic of places.

Stations and places are counted from 0. A U of m stations has 2m - 1 places, in the order in which a unit passes
them. Place p < m is the front of station p, and place 2m - 2 - p is its back. The last station is the bend, whose
front and back are one place. A straight line has the front places only.

The functions on single numbers are also compiled into the kernels, so none of them may call another.
"""

from typing import TypeVar

import numpy as np

from hybrid.problem.vectors import Ints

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
