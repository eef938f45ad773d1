"""The exact decoder: it cuts an order of the tasks into the stations with the least load above a target."""

import numpy as np

from hybrid.engines.core.compiler import kernel
from hybrid.problem.places import Floats, Ints, ints, zeros

_MOST_CELLS = 400_000  # stations times positions


def filling_cuts(times: Ints, cycle: int) -> Ints:
    """Return where each station begins in the order if each is filled up to the cycle, and where the last one ends."""
    cuts = zeros(len(times) + 1)
    return cuts[: _fill(times, cycle, cuts) + 1]


@kernel
def _fill(times: Ints, cycle: int, cuts: Ints) -> int:
    stations = 1
    load = times[0]
    for position in range(1, len(times)):
        load += times[position]
        if load > cycle:
            cuts[stations] = position
            stations += 1
            load = times[position]
    cuts[stations] = len(times)
    return stations


def best_cuts(times: Ints, weights: Floats, stations: int, target: int) -> Ints:
    """Return where each station begins in the order, and where the last one ends. Times and weights are by position.

    The cost is the sum over the stations of their excess, each times the largest weight of its tasks. A station
    that is filled up to the target costs nothing, so there is a best cut between the one that filling from the
    first station gives, and the one that filling from the last gives. Only those positions are searched.
    Where they are too many, as on thousands of overloaded stations, only a band that spreads the excess evenly is.
    """
    target = max(target, 0)
    sums = np.concatenate([[0], np.cumsum(times)])
    farthest = (np.searchsorted(sums, sums + target, side="right") - 1).tolist()
    nearest = np.searchsorted(sums, sums - target).tolist()
    earliest, latest = [0], [len(times)]
    for _ in range(stations):
        earliest.append(farthest[earliest[-1]])
        latest.append(nearest[latest[-1]])
    if earliest[-1] == len(times):
        return ints(earliest)
    first, last = ints([*earliest[:-1], len(times)]), ints([0, *latest[-2::-1]])
    if (reach := _MOST_CELLS // (2 * stations)) < (last - first).max() // 2:
        middle = first + (last - first) * np.arange(stations + 1) // stations
        first, last = np.maximum(first, middle - reach), np.minimum(last, middle + reach)
    width = int((last - first).max()) + 1
    cuts = zeros(stations + 1)
    _split(sums, weights, target, first, last, np.full((stations + 1, width), np.inf), zeros(stations + 1, width), cuts)
    return cuts


@kernel
def _split(
    sums: Ints, weights: Floats, target: int, first: Ints, last: Ints, costs: Floats, previous: Ints, cuts: Ints
) -> None:
    """Find the cuts. costs[s, k] is the least cost of s stations that end at position first[s] + k."""
    costs[0, 0] = 0.0
    for station in range(1, len(cuts)):
        for end in range(first[station], last[station] + 1):
            column = end - first[station]
            weight = 0.0
            for start in range(end, first[station - 1] - 1, -1):
                if start < end:
                    weight = max(weight, weights[start])
                own = weight * max(sums[end] - sums[start] - target, 0)
                if own >= costs[station, column]:
                    break
                if start <= last[station - 1]:
                    cost = own + costs[station - 1, start - first[station - 1]]
                    if cost < costs[station, column]:
                        costs[station, column] = cost
                        previous[station, column] = start
    cuts[-1] = last[-1]
    for station in range(len(cuts) - 1, 0, -1):
        cuts[station - 1] = previous[station, cuts[station] - first[station]]
