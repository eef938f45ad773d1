"""Prices the columns of the bin-packing LPs: any loads by a knapsack, and the convex loads by a search.

A convex load has every task that lies between two of its own in the precedence graph.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.core.bitset_kernel import has
from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import Graph
from hybrid.problem.places import Ints

SPOT, ROOM, PRICE, WALKS = FRAME = range(4)
END = -1  # after the last task of a load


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


class LoadSearch(NamedTuple):
    order: Ints  # of the tasks, which keeps precedence
    descendants: Ints  # by task, as a set
    prices: Ints
    knapsack: Ints  # by room, in multiples of the grid: no load within it has a higher sum of prices
    grid: int
    cycle: int
    walk: int  # what a load takes longer if it is not convex
    frames: Ints  # by depth: a FRAME, with the spot of the order that is tried there
    best_prices: Ints  # by spot: a load that starts there is kept only if its prices sum to more
    best_loads: Ints  # by spot: the tasks of that load


@kernel
def price_loads(graph: Graph, pricing: LoadSearch, first: int, nodes: int) -> tuple[int, int]:
    """Find the highest-priced load that starts at each spot from `first` on, until the nodes are spent.

    Return the first spot that is not finished, and the nodes that are left.
    """
    order, frames = pricing.order, pricing.frames
    depth = 0
    frames[0, SPOT] = first
    frames[0, ROOM] = pricing.cycle
    while nodes > 0 and frames[0, SPOT] < len(order):
        nodes -= 1
        if frames[depth, SPOT] == len(order):
            depth -= 1
            frames[depth, SPOT] += 1
            continue
        root = frames[0, SPOT]
        task = order[frames[depth, SPOT]]
        room = frames[depth, ROOM] - graph.times[task]
        price = frames[depth, PRICE] + pricing.prices[task]
        walks = frames[depth, WALKS]
        if room >= 0 and price + pricing.knapsack[room // pricing.grid] > pricing.best_prices[root]:
            if not walks and _leaves_a_gap(graph, pricing, depth, task):
                walks = 1
                room -= pricing.walk
            if room >= 0:
                if price > pricing.best_prices[root]:
                    pricing.best_prices[root] = price
                    for k in range(depth + 1):
                        pricing.best_loads[root, k] = order[frames[k, SPOT]]
                    pricing.best_loads[root, depth + 1] = END
                depth += 1
                frames[depth, SPOT] = frames[depth - 1, SPOT]
                frames[depth, ROOM] = room
                frames[depth, PRICE] = price
                frames[depth, WALKS] = walks
        frames[depth, SPOT] += 1
    return frames[0, SPOT], nodes


@inner
def _leaves_a_gap(graph: Graph, pricing: LoadSearch, depth: int, task: int) -> bool:
    """Return whether a predecessor of the task is not in the load, but follows a task that is."""
    for row in range(graph.before_start[task], graph.before_start[task + 1]):
        is_in = follows = False
        for k in range(depth):
            member = pricing.order[pricing.frames[k, SPOT]]
            is_in |= member == graph.before[row]
            follows |= has(pricing.descendants[member], graph.before[row])
        if follows and not is_in:
            return True
    return False
