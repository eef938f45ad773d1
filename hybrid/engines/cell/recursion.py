"""One pass of the dynamic programming: station by station from the outside in, with the people who are still free.

Each operator's time has a weight. A workplace costs at least its lowest weighted time among the free operators,
and each of them has one load to give. That holds for any weights; these make equally fast people cost alike.

A state is the stretch of workplaces that is still unserved, with the operators who are busy and, under a limit on
them, the moves made. Of two ways to the same state only the cheaper is kept. If a station has more states than the
pass's width, those with the most work left are cut. A pass that has cut none has found the best loops within its
limits, or proves that there are none.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from hybrid.engines.cell import settings
from hybrid.engines.cell.loops import LoopCosts, Loops, LoopTables, running_sums
from hybrid.problem.places import Bools, Floats, Ints, Solution, opposite, whole_numbers, zeros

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


class Aim(Enum):
    """What the cost of a state is."""

    CYCLE = auto()  # the largest load or need
    LOAD = auto()  # the largest load
    WALKING = auto()  # the total walking, then the tasks that move, and then the people who do
    COST = auto()  # the problem's cost, and then the total walking


@dataclass(frozen=True)
class LoopPass:
    aim: Aim
    load_limit: int
    need_limit: int
    width: int
    permitted: Bools  # by workplace and place
    tied_to: dict[int, int]  # by operator
    costs: LoopCosts | None = None  # if they are the aim


class Found(NamedTuple):
    solution: Solution | None
    is_complete: bool  # no state was cut


class States(NamedTuple):
    """Some states, each with the loop that led to it."""

    first: Ints
    end: Ints
    busy: Bools  # by state and operator
    moves: Ints
    cost: Ints
    slack: Floats  # what the later stations can do, less the work and the path that are left
    parent: Ints
    operator: Ints

    def where(self, chosen: Bools | Ints | slice) -> "States":
        return States._make(column[chosen] for column in self)


class Recursion:
    def __init__(self, tables: LoopTables, roster: CellTeam, pass_: LoopPass) -> None:
        self._tables = tables
        self._roster = roster
        self._pass = pass_
        self._problem = problem = tables.problem
        self._may_serve = tables.cell.is_able & np.asarray(tables.cell.needs <= pass_.need_limit, dtype=np.bool_)
        self._unable = running_sums(~self._may_serve.T)
        self._has_empty_stations = any([problem.last_named_station, problem.rules.legs, problem.homes, roster.homes])
        # In the cost of walking, each of these outweighs all that comes after it.
        self._cost_of_a_move = roster.size + 1
        self._cost_of_a_tick = (len(problem.homes) + 1) * self._cost_of_a_move
        self._cost_of_a_unit = tables.cell.longest + 1  # of the problem's cost, beside a tick of walking
        self._is_complete = True

    def run(self) -> Generator[float, None, Found]:
        tables = self._tables
        most = self._pass.costs.most if self._pass.costs else self._cost_of_a_tick
        cost = whole_numbers([0], (tables.cell.longest + 1) * (most + 1))
        busy = np.zeros((1, self._roster.size), dtype=np.bool_)
        levels = [States(zeros(1), zeros(1) + tables.size, busy, zeros(1), cost, np.zeros(1), zeros(1), zeros(1))]
        children_a_state = tables.most_loops(self._pass.load_limit) * self._roster.size
        batch = 1 + settings.CHILDREN_A_BATCH // max(children_a_state, tables.size * self._roster.has_team)
        for station in range(self._problem.stations):
            states = levels[-1]
            kept = states.where(slice(0))
            waiting = []
            for start in range(0, len(states.first), batch):
                parents = states.where(slice(start, start + batch))
                waiting += [own._replace(parent=own.parent + start) for own in self._children(parents, station)]
                count = sum(len(own.first) for own in waiting)
                if count > len(kept.first) or start + batch >= len(states.first):
                    kept = self._best_of([kept, *waiting])
                    waiting = []
                yield settings.SECONDS_A_BATCH + settings.SECONDS_A_CHILD * len(parents.first) * children_a_state
            if not len(kept.first):
                return Found(None, self._is_complete)
            levels.append(kept)
        return Found(self._solution(levels), self._is_complete)

    def _children(self, states: States, station: int) -> Iterator[States]:
        """Yield the states that the loops lead to, for each operator who may stand at the station and for nobody."""
        tables, roster, pass_ = self._tables, self._roster, self._pass
        loops = tables.candidates(station, states.first, states.end, pass_.load_limit)
        if not self._has_empty_stations:  # they may as well come last
            loops = loops.where(~loops.is_empty | (loops.first == loops.end))
        loops = loops.where(tables.keep_rules(loops, station, pass_.permitted))
        moves = states.moves[loops.state]
        if self._problem.homes:
            moves = moves + loops.total(tables.moves_if_at(station))
        if (most := self._problem.rules.max_moves) is not None:
            due = tables.moves_if_after(station)
            is_allowed = moves + due[loops.new_end] - due[loops.new_first] <= most
            loops, moves = loops.where(is_allowed), moves[is_allowed]
        walking = tables.walking(loops)
        later = self._problem.stations - 1 - station
        if roster.has_team:
            prices = roster.prices(states.busy, self._may_serve)
            left = prices[loops.state, loops.new_end] - prices[loops.state, loops.new_first]
            weight_of_later = roster.most_weight(states.busy, later)[loops.state]
            weight_with_this = roster.most_weight(states.busy, later + 1)[loops.state]
        else:
            left = tables.least_work[loops.new_end] - tables.least_work[loops.new_first]
            weight_of_later = weight_with_this = np.full(len(left), float(later))
        for operator, is_free in self._operators(states, loops, station):
            weight = weight_of_later
            if roster.has_team and operator != NOBODY:
                weight = np.minimum(weight, weight_with_this - roster.weights[operator])
            slack = weight * float(tables.rough(pass_.load_limit)) - left
            chosen = np.flatnonzero(is_free & (slack >= -settings.TOLERANCE * (later + 1)))
            if operator != NOBODY:
                chosen = chosen[self._can_walk(loops.where(chosen), operator, walking[chosen])]
            yield self._after(
                states, station, operator, loops.where(chosen), walking[chosen], moves[chosen], slack[chosen]
            )

    def _operators(self, states: States, loops: Loops, station: int) -> Iterator[tuple[int, Bools]]:
        """Yield each operator with the loops that they are free for. A station without a loop needs nobody."""
        roster, tied_to = self._roster, self._pass.tied_to
        tied = [operator for operator, own in tied_to.items() if own == station]
        if tied or not roster.has_team:
            yield (tied[0] if tied else 0), np.ones(len(loops.state), dtype=np.bool_)
            return
        is_empty = loops.is_empty
        yield NOBODY, is_empty
        for operator, twin in enumerate(roster.twin):
            if operator not in tied_to:
                is_next = ~states.busy[:, operator] & (twin == NOBODY or states.busy[:, twin])
                yield operator, is_next[loops.state] & ~is_empty

    def _can_walk(self, loops: Loops, operator: int, walking: Ints) -> Bools:
        tables = self._tables
        can = loops.total(self._unable[:, operator]) == 0
        can &= loops.total(tables.manual[:, operator]) + walking <= self._pass.load_limit
        if tables.peak is not None:
            can &= tables.within_peak(loops, operator, walking)
        return np.asarray(can, dtype=np.bool_)

    def _after(
        self, states: States, station: int, operator: int, loops: Loops, walking: Ints, moves: Ints, slack: Floats
    ) -> States:
        tables, roster = self._tables, self._roster
        cost = states.cost[loops.state]
        busy = states.busy[loops.state]
        if self._pass.aim == Aim.WALKING:
            cost = cost + walking.astype(cost.dtype) * self._cost_of_a_tick
            cost += (moves - states.moves[loops.state]) * self._cost_of_a_move
            cost += operator != NOBODY and roster.homes.get(operator, station) != station
        elif self._pass.costs:
            counts = self._pass.costs.of_loops(loops, moves - states.moves[loops.state], operator, station)
            cost = cost + counts.astype(cost.dtype) * self._cost_of_a_unit + walking
        elif operator != NOBODY:
            cost = np.maximum(cost, loops.total(tables.manual[:, operator]) + walking)
            if self._pass.aim == Aim.CYCLE and self._problem.rules.machines:
                cost = np.maximum(cost, tables.longest_need(loops, operator))
        if roster.has_team and operator != NOBODY:
            busy[:, operator] = True
        path_left = np.maximum(tables.rough_path[loops.new_end - 1] - tables.rough_path[loops.new_first], 0)
        slack = slack - np.where(loops.new_end > loops.new_first, path_left, 0)
        operators = np.full(len(cost), operator)
        return States(loops.new_first, loops.new_end, busy, moves, cost, slack, loops.state, operators)

    def _best_of(self, parts: list[States]) -> States:
        """Return each state once, at its least cost, and no more states than the width.

        At equal cost a loop with more on its front wins, so that the innermost one has no back without need.
        """
        states = States._make(map(np.concatenate, zip(*parts, strict=True)))
        is_done = states.first == states.end
        keys = [np.where(is_done, -1, states.first * (self._tables.size + 1) + states.end)]
        if self._problem.rules.max_moves is not None:
            keys.append(states.moves)
        if self._roster.has_team:
            padded = np.pad(np.packbits(states.busy, axis=1), ((0, 0), (0, -self._roster.size // 8 % 8)))
            keys += [np.where(is_done, 0, word) for word in padded.view(np.int64).T]
        order = np.lexsort([-states.first, states.cost, *keys])
        is_new = np.ones(len(order), dtype=np.bool_)
        is_new[1:] = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
        kept = order[is_new]
        if len(kept) > self._pass.width:
            self._is_complete = False
            rank = np.where(is_done[kept], -np.inf, -states.slack[kept])
            kept = kept[np.argpartition(rank, self._pass.width)[: self._pass.width]]
        return states.where(kept)

    def _solution(self, levels: list[States]) -> Solution:
        """Follow the parents from the cheapest complete state."""
        tables, problem = self._tables, self._problem
        places = zeros(problem.size)
        crews: list[tuple[int, ...]] = [()] * problem.stations
        state = int(np.argmin(levels[-1].cost))
        for station in reversed(range(problem.stations)):
            after = levels[station + 1].where(slice(state, state + 1))
            state = int(after.parent[0])
            before = levels[station].where(slice(state, state + 1))
            legs = ((before.first, after.first, station), (after.end, before.end, opposite(station, problem.stations)))
            for first, end, place in legs:
                places[[task for tasks in tables.cell.tasks[first[0] : end[0]] for task in tasks]] = place
            if (operator := int(after.operator[0])) != NOBODY:
                crews[station] = (operator,)
        return Solution(places, tuple(crews) if self._roster.has_team else ())
