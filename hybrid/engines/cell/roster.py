"""Who is still free in each state of the recursion, and how much work those people can do.

Each operator's time has a weight. A workplace costs at least its lowest weighted time among the free operators,
and each of them has one load to give. That holds for any weights; these make equally fast people cost alike.
"""

import numpy as np

from hybrid.engines.cell.loops import LoopTables
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Bools, Floats

NOBODY = -1


class CellTeam:
    """The operators of a cell. Without a team there is one, who stands for everybody and is never busy."""

    def __init__(self, tables: LoopTables, start: Solution | None) -> None:
        team = tables.problem.rules.team
        cell = tables.cell
        self.has_team = team is not None
        self.size = len(cell.manual)
        self.tied_to = dict(team.stations) if team else {}
        self.homes = {operator: home for home, crew in enumerate(start.crews if start else ()) for operator in crew}
        if team and tables.problem.rules.counts_transfers:
            self.homes = team.homes
        own_times = np.where(cell.is_able, tables.rough_manual, 0)
        least_times = np.where(cell.is_able, np.diff(tables.least_work), 0)
        self.weights: Floats = (least_times.sum(axis=1) + 1e-12) / (own_times.sum(axis=1) + 1e-12)
        self._prices = self.weights[:, None] * own_times
        self.twin = self._twins(tables)

    def _twins(self, tables: LoopTables) -> list[int]:
        """Return by operator the last one before them who is the same in every way, or NOBODY. That one goes first."""
        cell = tables.cell
        last: dict[object, int] = {}
        twins = []
        for k in range(self.size):
            times = (
                tuple(own[k].ravel().tolist()) for own in (cell.is_able, cell.manual, cell.needs, cell.model_times)
            )
            kind = (*times, self.homes.get(k), k if k in self.tied_to else None)
            twins.append(last.get(kind, NOBODY))
            last[kind] = k
        return twins

    def prices(self, busy: Bools, may_serve: Bools) -> Floats:
        """Return by state the running sums of the workplaces' lowest prices. One that nobody serves is unaffordable."""
        unaffordable = 2.0 * self.size + 1
        prices = np.where(may_serve, self._prices, unaffordable)
        lowest = np.full((len(busy), prices.shape[1] + 1), unaffordable)
        lowest[:, 0] = 0
        for operator in range(self.size):
            free = np.flatnonzero(~busy[:, operator])
            lowest[free, 1:] = np.minimum(lowest[free, 1:], prices[operator])
        return np.cumsum(lowest, axis=1)

    def most_weight(self, busy: Bools, count: int) -> Floats:
        """Return by state the highest sum of the weights of so many free operators."""
        return np.asarray(-np.sort(np.where(busy, 0, -self.weights), axis=1)[:, :count].sum(axis=1))
