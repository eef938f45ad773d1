"""The LP relaxation of bin packing (Gilmore and Gomory), by column generation: over all loads, or the convex ones.

Tasks at one place form a convex set: whatever lies between two of them is there too. So each load of a straight
line is convex, and a load of a U is convex unless its operator walks between the legs.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Generator, Mapping, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from hybrid.engines.bounds import settings
from hybrid.engines.bounds.pricing_kernel import END, FRAME, LoadSearch, fill_table, price_loads, trace_back
from hybrid.engines.core.bound import Bound, Duals
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.problem_kernel import Graph
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.judging import loads_of
from hybrid.problem.places import Bools, Ints, ints, zeros
from hybrid.problem.problem import Problem
from hybrid.problem.ticks import tick_parts

Load = tuple[int, ...]


class CoveringLP:
    """An LP whose columns bring each row up to its count at least cost. Read the answer before adding a column."""

    def __init__(self, counts: Sequence[int], parallel: int = 1) -> None:
        from ortools.linear_solver import pywraplp

        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.SetSolverSpecificParametersAsString("use_preprocessing:false")  # keeps the last basis
        self._rows = [self._solver.Constraint(float(count), self._solver.infinity()) for count in counts]
        self._columns: set[tuple[int, ...]] = set()
        self._parallel = parallel
        for row in range(len(counts)):
            self.add_load([row], parallel)

    def add_load(self, rows: Sequence[int], operators: int = 1) -> bool:
        """Add a load, given by its rows, and return whether it is new."""
        if (key := (operators, *sorted(rows))) in self._columns:
            return False
        self._columns.add(key)
        self.add_column(Counter(key[1:]), operators)
        return True

    def add_column(self, amounts: Mapping[int, int], cost: int) -> None:
        column = self._solver.NumVar(0, self._solver.infinity(), "")
        self._solver.Objective().SetCoefficient(column, cost)
        for row, amount in amounts.items():
            self._rows[row].SetCoefficient(column, amount)

    def solve(self) -> bool:
        """Return whether it was solved."""
        return bool(self._solver.Solve() == self._solver.OPTIMAL)

    @property
    def work(self) -> float:
        pivots = self._solver.iterations()
        return float(settings.SECONDS_A_ROUND + settings.SECONDS_A_PIVOT_AND_ROW * pivots * len(self._rows))

    @property
    def value(self) -> float:
        return float(self._solver.Objective().Value())

    @property
    def prices(self) -> Ints:
        """Return by row its dual value as a whole number."""
        duals = np.array([row.dual_value() for row in self._rows]).clip(0, self._parallel)
        return ints(duals * settings.PRICE_SCALE)


def has_converged(value: float, proven: Fraction, stations: int) -> bool:
    """Return whether the duals rule the stations out, or the LP fits them and is near its dual bound."""
    is_near = value - proven < min(settings.ABSOLUTE_GAP, settings.RELATIVE_GAP * value)
    return proven > stations or (is_near and value <= stations)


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


def suits_convex_packing(problem: Problem) -> bool:
    """Return whether the loads are few enough, and not all of them are allowed anyway."""
    most_tasks = min(settings.CONVEX_MOST_TASKS_A_STATION * problem.stations, settings.CONVEX_MOST_TASKS)
    return problem.size <= most_tasks and bool(problem.layout == "straight" or problem.rules.walk)


def raise_convex_bound(incumbent: Incumbent) -> Steps:
    """Bisect on the cycle, from just below the best. The duals stay with the incumbent if they are the strongest."""
    while incumbent.solution is None and not incumbent.any_will_do:
        yield settings.WAITING_SECONDS
    cycle = fitting = incumbent.target
    while not incumbent.closed and not incumbent.carryover.is_priced("convex"):
        if (duals := (yield from _solve(incumbent, cycle, incumbent.carryover.convex_loads))) is None:
            return
        incumbent.offer_duals(duals)
        if duals.stations_needed(cycle) > incumbent.problem.stations:
            incumbent.prove(Bound(cycle + 1, "packing", duals=duals), "convex_packing")
        else:
            incumbent.carryover.priced.add("convex")
            fitting = cycle
        if fitting <= incumbent.lowest_useful:
            return
        cycle = min((incumbent.lowest_useful + fitting - 1) // 2, incumbent.target)


def _solve(incumbent: Incumbent, cycle: int, loads: dict[Load, int]) -> Generator[float, None, Duals | None]:
    """Generate columns, and return the duals that prove the most stations; or None if there are too many loads.

    `loads` has the columns so far, each with a cycle that it fits, and gains the new ones.
    """
    problem = incumbent.problem
    lp = CoveringLP([1] * problem.size)
    if solution := incumbent.solution or incumbent.draft:
        stations = problem.station_of[solution.places]
        for station, load in enumerate(loads_of(problem, solution).tolist()):
            loads.setdefault(tuple(np.flatnonzero(stations == station).tolist()), load)
    for tasks, load in loads.items():
        if tasks and load <= cycle:
            lp.add_load(tasks)
    best = None
    prices = incumbent.duals.prices if incumbent.duals else problem.time_array * settings.PRICE_SCALE // max(cycle, 1)
    threshold = int(settings.FIRST_THRESHOLD * settings.PRICE_SCALE)
    value = np.inf
    while not incumbent.closed:
        priced = yield from price_convex_loads(problem, incumbent.arrays.graph, prices, cycle, threshold)
        if priced is None:
            return best
        duals, new_columns = priced
        if best is None or duals.stations_needed(cycle) > best.stations_needed(cycle):
            best = duals
        loads |= new_columns
        added = sum(map(lp.add_load, new_columns))
        if (
            (not added and value < np.inf)
            or has_converged(value, best.stations_needed(cycle), problem.stations)
            or not lp.solve()
        ):
            break
        yield lp.work
        value, prices, threshold = lp.value, lp.prices, settings.PRICE_SCALE
    return best


def price_convex_loads(
    problem: Problem, graph: Graph, prices: Ints, cycle: int, threshold: int
) -> Generator[float, None, tuple[Duals, dict[Load, int]] | None]:
    """Return the prices as duals, and for each task the highest-priced load that it starts, if above the threshold."""
    grid = grid_for(problem.size, cycle)
    knapsack, _ = knapsack_table(problem.time_array // grid, prices, cycle // grid)
    most_tasks = int(np.searchsorted(np.cumsum(problem.time_array[::-1]), cycle, side="right"))
    pricing = LoadSearch(
        order=ints(problem.order),
        descendants=problem.closures.descendants.sets,
        prices=prices,
        knapsack=knapsack,
        grid=grid,
        cycle=cycle,
        walk=problem.rules.walk if problem.layout == "u" else cycle + 1,
        frames=zeros(most_tasks + 1, len(FRAME)),
        best_prices=np.full(problem.size, threshold),
        best_loads=zeros(problem.size, most_tasks + 1),
    )
    spot = 0
    while spot < problem.size:
        reached, nodes_left = price_loads(graph, pricing, spot, settings.STEP_NODES)
        yield settings.SECONDS_A_NODE * (settings.STEP_NODES - nodes_left)
        if reached == spot:
            return None
        spot = reached
    rows = pricing.best_loads[pricing.best_prices > threshold].tolist()
    new_columns = {tuple(sorted(row[: row.index(END)])): cycle for row in rows}
    return Duals(prices, np.minimum(knapsack, pricing.best_prices.max()), grid, convex_within=cycle), new_columns
