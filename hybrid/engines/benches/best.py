"""The best floors so far, which all engines share."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hybrid.data.log import log_finding
from hybrid.engines.core.scheduler import SharedState
from hybrid.problem.benches import Benches, Floor
from hybrid.problem.judging import cost_of, is_valid
from hybrid.problem.places import Solution, ints, zeros
from hybrid.problem.problem import Problem


class Judged(NamedTuple):
    excess: Fraction  # of the cycles over their takt times
    labour: Fraction
    cost: int
    cycles: list[Fraction]
    floor: Floor


class BestFloors(SharedState):
    """First the labour is minimised. Once `within` is set, so much more of it may be spent on a lower cost."""

    def __init__(self, benches: Benches, gap: float = 0.0) -> None:
        super().__init__()
        self.benches, self._gap = benches, Fraction(gap)
        self.bound = benches.labour(list(map(benches.least_cycle, benches.headcounts)))
        self.within: Fraction | str | None = None
        self.is_settled = False  # CP-SAT has shown that nothing is better, or that there is nothing
        self.any_will_do = False
        self._floors: list[Judged] = []  # none has both less labour and a lower cost than another

    @property
    def least(self) -> Judged | None:
        return self._floors[0] if self._floors else None

    @property
    def cap(self) -> Fraction:
        """Return the labour up to which only the cost counts."""
        if self.within is None or not self.least:
            return Fraction(0)
        if isinstance(self.within, str):
            return self.benches.labour(self.benches.takt_times)
        return (1 + self.within) * self.least.labour

    @property
    def best(self) -> Judged | None:
        with self.lock:
            return next((own for own in reversed(self._floors) if own.labour <= self.cap), self.least)

    @property
    def closed(self) -> bool:
        if not (best := self.best) or best.excess:
            return self.is_settled
        is_done = best.cost == 0 if self.within is not None else best.labour * (1 - self._gap) <= self.bound
        return is_done or self.is_settled or self.any_will_do

    def offer(self, floor: Floor, engine: str) -> None:
        benches, problem = self.benches, self.benches.problem
        if not is_valid(problem, floor.solution) or len(np.unique(floor.solution.places)) < problem.stations:
            return
        cycles = benches.cycles(floor)
        excess = sum(
            (max(cycle - takt, Fraction(0)) for cycle, takt in zip(cycles, benches.takt_times, strict=False)),
            Fraction(0),
        )
        new = Judged(
            excess, benches.labour(cycles), cost_of(problem, floor.solution) if problem.rules.cost else 0, cycles, floor
        )
        with self.lock:
            kept: list[Judged] = []
            for own in sorted([*self._floors, new], key=lambda own: own[:3]):
                kept += [own] if not kept or (not own.excess and own.cost < kept[-1].cost) else []
            if kept[0] is new:
                log_finding(engine, "labour", new.labour, problem.stations)
            self._floors = kept


def first_floor(benches: Benches, today: Solution | None = None) -> Floor:
    """Return today's benches, or else ones of about equal work, with loops that stay on one leg. It may break rules."""
    problem, count, blocks = benches.problem, benches.problem.stations, benches.blocks
    places, done, bench = zeros(problem.size), 0, -1
    for k, block in enumerate(blocks):
        work = sum(problem.times[task] for task in block)
        wanted = (2 * done + work) * count // max(2 * problem.total, 1)
        places[block] = bench = min(max(wanted, bench, count - len(blocks) + k, 0), bench + 1, count - 1)
        done += work
    order = ints(problem.order) if problem.rules.setups else None
    ends = np.arange(2 * max(benches.headcounts))
    cuts = [np.minimum(ends * count // operators, count) for operators in benches.headcounts]
    return Floor(today or Solution(places, order=order), ints(cuts))


def kind_of_floor(problem: Problem) -> str:
    """Return which of the kernel's cases the problem needs."""
    return "ordered" if problem.rules.setups else "ruled" if problem.has_rules else "plain"
