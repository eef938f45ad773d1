"""The LP relaxation of bin packing (Gilmore and Gomory), solved by column generation."""

from bisect import bisect_left
from collections.abc import Generator
from functools import partial

import numpy as np

from hybrid.engines.bounds import settings
from hybrid.engines.bounds.covering import CoveringLP, has_converged
from hybrid.engines.bounds.knapsack_kernel import fill_table, trace_back
from hybrid.engines.core.bound import Bound, Duals
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.operator_times import tick_parts
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import Bools, Ints, zeros


def raise_packing_bound(incumbent: Incumbent) -> Steps:
    """Raise the bound until the LP fits the stations. Its duals stay with the incumbent, to guide the beam."""
    problem = incumbent.problem
    if incumbent.carryover.is_priced("packing"):
        return
    longest = min(incumbent.target, 2 * incumbent.lowest_useful)
    master = _MasterProblem(problem, longest)
    while not incumbent.closed and (cycle := incumbent.lowest_useful) <= longest:
        duals = yield from master.solve(cycle, incumbent)
        incumbent.offer_duals(duals)
        enough = bisect_left(range(longest + 1), True, cycle, key=partial(_fits, duals, problem.usable_operators))
        if enough == cycle:
            incumbent.carryover.priced.add("packing")
            return
        incumbent.prove(Bound(problem.next_load(enough), "packing", duals=duals), "packing")


def _fits(duals: Duals, operators: int, cycle: int) -> bool:
    return duals.stations_needed(cycle) <= operators


def grid_for(tasks: int, cycle: int) -> int:
    """Return the ticks to which times are rounded down, so that a knapsack's table stays small."""
    return 1 + cycle // min(settings.MOST_CELLS // tasks, settings.MOST_ROOMS)


def knapsack_table(sizes: Ints, prices: Ints, most_room: int) -> tuple[Ints, Bools]:
    """Return by room the highest sum of prices that fits; and what `trace_back` needs to find those tasks."""
    knapsack = zeros(most_room + 1)
    taken = np.zeros((len(prices), most_room + 1), dtype=np.bool_)
    fill_table(sizes, prices, knapsack, taken)
    return knapsack, taken


class _MasterProblem:
    """The LP, in which tasks of one size share a row. A column is a load, and stays valid as the room grows."""

    def __init__(self, problem: Problem, longest_cycle: int) -> None:
        self.parallel = problem.parallel
        step = tick_parts(problem.line)
        self.grid = step * grid_for(problem.size, self.parallel * longest_cycle // step)
        self.sizes = problem.time_array // self.grid
        self.most_room = self.parallel * longest_cycle // self.grid
        self.row_sizes, self.row_of, self.counts = np.unique(self.sizes, return_inverse=True, return_counts=True)
        self.lp = CoveringLP(self.counts.tolist(), self.parallel)
        for row in range(1, len(self.counts)):  # these dual cuts steady the duals (Valerio de Carvalho)
            self.lp.add_column({row - 1: 1, row: -1}, 0)

    def solve(self, cycle: int, incumbent: Incumbent) -> Generator[float, None, Duals]:
        """Generate columns for loads within this cycle, and return the duals that prove the most operators."""
        self._add_first_fit(self.parallel * cycle // self.grid)
        best, _ = self._price(self.row_sizes * settings.PRICE_SCALE // max(cycle // self.grid, 1), cycle)
        while not incumbent.closed and self.lp.solve():
            value = self.lp.value
            work = self.lp.work + settings.SECONDS_A_CELL * len(self.sizes) * self.most_room
            duals, loads = self._price(self.lp.prices, cycle)
            if duals.stations_needed(cycle) > best.stations_needed(cycle):
                best = duals
            added = sum(self.lp.add_load(*load) for load in loads)
            yield work
            if not added or has_converged(value, best.stations_needed(cycle), incumbent.problem.usable_operators):
                break
        return best

    def _price(self, row_prices: Ints, cycle: int) -> tuple[Duals, list[tuple[list[int], int]]]:
        """Return the prices as duals, and loads that would lower the LP's value, each with its operators."""
        prices = row_prices[self.row_of]
        knapsack, taken = knapsack_table(self.sizes, prices, self.most_room)
        items = zeros(len(prices))

        def best_load(within: int) -> list[int]:
            count = trace_back(self.sizes, taken, within, items)
            return list(self.row_of[items[:count]].tolist())

        loads = []
        for crew in range(1, self.parallel + 1):
            room, threshold = crew * cycle // self.grid, crew * settings.PRICE_SCALE * (1 + settings.LEAST_GAIN)
            loads += [(best_load(room), crew)] if knapsack[room] > threshold else []
            # For variety, also take the best load that has a task of a given row.
            rooms_left = room - self.row_sizes
            with_row = np.where(rooms_left >= 0, row_prices + knapsack[np.maximum(rooms_left, 0)], 0)
            for row in np.argsort(-with_row, kind="stable")[: settings.NEW_COLUMNS].tolist():
                if (
                    with_row[row] > threshold
                    and (rest := best_load(int(rooms_left[row]))).count(row) < self.counts[row]
                ):
                    loads.append(([row, *rest], crew))
        return Duals(prices, knapsack, self.grid, parallel=self.parallel), loads

    def _add_first_fit(self, room: int) -> None:
        rooms = np.full(len(self.sizes), room)
        loads: dict[int, list[int]] = {}
        for size, row in zip(self.sizes.tolist(), self.row_of.tolist(), strict=True):
            first = int(np.argmax(rooms >= size))
            rooms[first] -= size
            loads.setdefault(first, []).append(row)
        for load in loads.values():
            self.lp.add_load(load, self.parallel)
