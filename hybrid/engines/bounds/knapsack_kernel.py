"""The knapsack that prices the bin-packing LP's columns."""

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.core.compiler import kernel
from hybrid.problem.problem import Ints


@kernel
def pack(sizes: Ints, prices: Ints, dearest: Ints, taken: NDArray[np.bool_]) -> None:
    """Fill in the dearest load within each room, and whether it has item k if only items to k may be used."""
    for item in range(len(sizes)):
        size, price = sizes[item], prices[item]
        for room in range(len(dearest) - 1, size - 1, -1):
            better = dearest[room - size] + price
            taken[item, room] = better > dearest[room]
            dearest[room] = max(better, dearest[room])


@kernel
def unpack(sizes: Ints, taken: NDArray[np.bool_], room: int, items: Ints) -> int:
    """Write the items of the dearest load within `room`, and return their count."""
    count = 0
    for item in range(len(sizes) - 1, -1, -1):
        if taken[item, room]:
            items[count] = item
            count += 1
            room -= sizes[item]
    return count
