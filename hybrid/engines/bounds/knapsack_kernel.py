"""The knapsack that prices the bin-packing LP's columns."""

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.core.compiler import kernel
from hybrid.problem.vectors import Ints


@kernel
def fill_table(sizes: Ints, prices: Ints, knapsack: Ints, taken: NDArray[np.bool_]) -> None:
    """Fill in the highest sum of prices for each room. `taken[k, room]` says if the best of items 0 to k has k."""
    for item in range(len(sizes)):
        size, price = sizes[item], prices[item]
        for room in range(len(knapsack) - 1, size - 1, -1):
            better = knapsack[room - size] + price
            taken[item, room] = better > knapsack[room]
            knapsack[room] = max(better, knapsack[room])


@kernel
def trace_back(sizes: Ints, taken: NDArray[np.bool_], room: int, items: Ints) -> int:
    """Write the items of the best load within `room`, and return their count."""
    count = 0
    for item in range(len(sizes) - 1, -1, -1):
        if taken[item, room]:
            items[count] = item
            count += 1
            room -= sizes[item]
    return count
