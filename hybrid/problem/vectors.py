"""The array types that the engines work with."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]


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
