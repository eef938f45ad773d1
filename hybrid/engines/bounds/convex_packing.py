"""The bin-packing LP over the loads that precedence allows.

Tasks at one place form a convex set: whatever lies between two of them is there too. So each load of a straight
line is convex, and a load of a U is convex unless its operator walks between the legs.
"""

from collections.abc import Generator

import numpy as np

from hybrid.engines.bounds import settings
from hybrid.engines.bounds.convex_kernel import END, FRAME, LoadSearch, price_loads
from hybrid.engines.bounds.covering import CoveringLP, has_converged
from hybrid.engines.bounds.packing import grid_for, knapsack_table
from hybrid.engines.core.bound import Bound, Duals
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.problem_kernel import Graph
from hybrid.engines.core.scheduler import Steps
from hybrid.problem.judging import loads_of
from hybrid.problem.problem import Problem
from hybrid.problem.vectors import Ints, ints, zeros

Load = tuple[int, ...]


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
