"""What all engines share: the best solution and the best lower bound so far, for the cycle or for the cost."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Self

from hybrid.data.log import log_finding
from hybrid.engines.core.arithmetic import arithmetic_bound, least_cost
from hybrid.engines.core.bound import Bound, Carryover, Duals
from hybrid.engines.core.scheduler import SharedState
from hybrid.problem.conversion import with_an_order
from hybrid.problem.judging import cost_of, is_valid, loads_of
from hybrid.problem.places import Ints, Solution
from hybrid.problem.problem import Problem

if TYPE_CHECKING:
    from hybrid.engines.core.problem_kernel import Arrays
# A new bound counts as a success of its engine only if it closes at least one part in this many of the gap.
_GAP_PARTS = 4
FAR = 1.03  # the best cycle is far from the bound if it is this many times as long


class Polished(NamedTuple):
    """CP-SAT's latest warm start: the engine that found it, its cycle, and what CP-SAT has made of that."""

    found_by: str
    before: Fraction
    after: Fraction


class _OnAProblem(SharedState):
    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.problem = problem
        self.found_by: str | None = None
        self.draft: Solution | None = None  # a start for local search, which may break rules

    @cached_property
    def arrays(self) -> "Arrays":
        """Return the problem as kernels read it. Only this loads Numba."""
        from hybrid.engines.core.problem_kernel import arrays_of

        return arrays_of(self.problem)


class Incumbent(_OnAProblem):
    """The best solution within `ceiling`. With `any_will_do`, the first such solution ends the search."""

    def __init__(self, problem: Problem, ceiling: int | None = None, any_will_do: bool = False, gap: float = 0) -> None:
        super().__init__(problem)
        self.any_will_do = any_will_do
        self.ceiling = problem.longest_cycle if ceiling is None else ceiling
        self.tick = problem.scale.tick  # of all its cycles
        self.solution: Solution | None = None
        self.cycle = self.ceiling + 1
        self.nearest: tuple[float, Solution] | None = None  # the invalid solution that is least far from a valid one
        self.best_of: dict[str, Solution] = {}  # by engine, its last solution that was taken; the newest comes last
        self.polished: Polished | None = None
        self.carryover = Carryover()
        self.when_far: Mapping[str, float] = {}  # by engine, a factor on its share of the time
        self._news: Solution | None = None
        self._too_long: tuple[Solution | None, str | None] = None, None  # the best above the ceiling, and its engine
        self._least_excess = math.inf  # of that one's loads over the ceiling
        self._gap = gap
        self._bounds = [arithmetic_bound(problem)]
        self._bottlenecks = 0  # the stations whose load is the cycle

    @classmethod
    def within(cls, problem: Problem, ceiling: Fraction | None, any_will_do: bool, gap: float) -> Self:
        """Return an incumbent whose ceiling is given in the line's unit."""
        return cls(problem, None if ceiling is None else problem.scale.cap(ceiling), any_will_do, gap)

    def is_valid(self, solution: Solution) -> bool:
        return is_valid(self.problem, solution)

    def loads_of(self, solution: Solution) -> Ints:
        return loads_of(self.problem, solution)

    @property
    def proof(self) -> Bound:
        """Return the bound in the problem's ticks."""
        return self.bound

    @property
    def bound(self) -> Bound:
        return self._bounds[-1]

    @property
    def duals(self) -> Duals | None:
        return self.carryover.duals

    @property
    def target(self) -> int:
        """Return the longest cycle that would improve on the best."""
        return self.cycle - 1

    @property
    def lowest_useful(self) -> int:
        """Return the shortest cycle that is worth searching for."""
        return self.ceiling if self.any_will_do else self.bound.cycle

    @property
    def is_far(self) -> bool:
        """Return whether there is no solution yet, or none near the bound."""
        part = min(self.bound.cycle, self.cycle) / max(self.target, 1)  # exact ticks can be too many for a float
        return FAR * part < 1 or (self.solution is None and self.problem.has_rules)

    def weight(self, engine: str) -> float:
        return super().weight(engine) * (self.when_far.get(engine, 1.0) if self.is_far else 1.0)

    @property
    def closed(self) -> bool:
        if self.bound.cycle >= self.cycle:
            return True
        if self.solution is None:
            return False
        return self.any_will_do or (self.cycle - self.bound.cycle) / self.cycle <= self._gap

    def offer(self, solution: Solution, engine: str) -> bool:
        """Take a solution if its cycle is shorter, or the same with fewer bottlenecks. An invalid one raises.

        Once the search is closed nothing is taken, so that the answer does not depend on how soon the engines stop.
        """
        if not self.is_valid(solution):
            raise RuntimeError("it offered a balance that breaks an arc or a rule")
        solution = with_an_order(self.problem, solution)
        loads = self.loads_of(solution)
        cycle = int(loads.max())
        bottlenecks = int((loads == cycle).sum())
        with self.lock:
            if cycle > self.ceiling and (excess := (loads - self.ceiling).clip(0).sum()) <= self._least_excess:
                self._too_long, self._least_excess = (solution, engine), excess
            if (cycle, bottlenecks) >= (self.cycle, self._bottlenecks) or (self.closed and cycle >= self.bound.cycle):
                return False
            if cycle < self.cycle:
                if engine == "cp_sat" and self.polished:
                    self.warm_start()  # another engine may have gained since the last one
                    self.polished = self.polished._replace(after=cycle * self.tick)
                self.found_by = engine
                self._news = solution
                log_finding(engine, "found a cycle time of", cycle * self.tick, self.problem.stations)
                self.reward(engine)
            self.solution = solution
            self.cycle = cycle
            self._bottlenecks = bottlenecks
            self.best_of.pop(engine, None)
            self.best_of[engine] = solution
            while self.bound.cycle > cycle and self.bound.kind == "cp_sat":
                self._bounds.pop()  # CP-SAT has been known to claim false bounds, and a solution disproves them
        return True

    def warm_start(self) -> Solution | None:
        """Hand the best solution to CP-SAT, and note that. If none is within the ceiling, it is the nearest above."""
        with self.lock:
            solution, engine = (self.solution, self.found_by) if self.solution else self._too_long
            if solution and engine and engine != "cp_sat":
                cycle = int(self.loads_of(solution).max()) * self.tick
                if not self.polished or cycle < self.polished.after:
                    self.polished = Polished(engine, cycle, cycle)
                    log_finding("cp_sat", f"warm start from {engine}, at a cycle time of", cycle, self.problem.stations)
            return solution

    def offer_near_miss(self, distance: float, solution: Callable[[], Solution]) -> None:
        """Take an invalid solution if there is no valid one, and none was nearer."""
        with self.lock:
            if self.solution is None and (self.nearest is None or distance <= self.nearest[0]):
                self.nearest = distance, solution()

    def offer_duals(self, duals: Duals) -> None:
        """Keep the newest duals of plain packing, unless some that count on precedence prove more for the target."""
        with self.lock:
            kept = self.duals or duals
            both_are_plain = kept.convex_within is None and duals.convex_within is None
            if both_are_plain or duals.stations_needed(self.target) >= kept.stations_needed(self.target):
                self.carryover.duals = duals

    def take_news(self, engine: str) -> Solution | None:
        """Return the best solution, if another search found it. It is handed out once."""
        with self.lock:
            news, self._news = self._news, None
            return None if self.found_by in (engine, "greedy") else news

    def prove(self, bound: Bound, engine: str) -> None:
        """Take a bound if it is higher. One that the solution disproves is dropped if CP-SAT's, and else raises."""
        with self.lock:
            if self.solution is not None and bound.cycle > self.cycle:
                if bound.kind == "cp_sat":
                    return
                raise RuntimeError("it claimed a bound above a valid balance")
            if bound.cycle > self.bound.cycle and not self.closed:
                if _GAP_PARTS * (bound.cycle - self.bound.cycle) >= self.cycle - self.bound.cycle:
                    self.reward(engine)
                self._bounds.append(bound)
                log_finding(engine, "proved a bound of", bound.cycle * self.tick, self.problem.stations)


class Cheapest(_OnAProblem):
    """The best solution within `ceiling`: that with the lowest cost, and then with the shortest cycle."""

    def __init__(self, problem: Problem, ceiling: int, start: Solution) -> None:
        super().__init__(problem)
        self.ceiling = ceiling
        self.solution = start
        self.cost = cost_of(problem, start)
        self.cycle = int(loads_of(problem, start).max())
        self.may_cost_less = True  # once this is taken back, only the cycle is searched for
        self.least_cycle = arithmetic_bound(problem).cycle
        self._bounds = [least_cost(problem, ceiling)]
        self._least_cycles: dict[int, int] = {}  # by cost, for the solutions that cost no more

    @property
    def bound(self) -> int:
        """Return the highest bound that the solution does not disprove. CP-SAT has been known to claim false ones."""
        return max(bound for bound in (0, *self._bounds) if bound <= self.cost)

    @property
    def is_settled(self) -> bool:
        """Return whether the search has gone on from the cost to the cycle."""
        return self.bound == self.cost or not self.may_cost_less

    @property
    def closed(self) -> bool:
        return self.is_settled and self.cycle <= max(self.least_cycle, self._least_cycles.get(self.cost, 0))

    def offer(self, solution: Solution, engine: str) -> bool:
        """Take a solution if it is better, and within the ceiling. An invalid one raises."""
        if not is_valid(self.problem, solution):
            raise RuntimeError("it offered a balance that breaks an arc or a rule")
        cost, cycle = cost_of(self.problem, solution), int(loads_of(self.problem, solution).max())
        with self.lock:
            if cycle > self.ceiling or (cost, cycle) >= (self.cost, self.cycle):
                return False
            if cost < self.cost:
                self._log(engine, "found a cost of", cost)
            self.solution, self.cost, self.cycle, self.found_by = solution, cost, cycle, engine
            self.reward(engine)
        return True

    def offer_if_valid(self, solution: Solution | None, engine: str) -> None:
        if solution and is_valid(self.problem, solution):
            self.offer(solution, engine)

    def prove_cost(self, bound: int) -> None:
        with self.lock:
            if bound > self.bound:
                self._bounds.append(bound)
                self.reward("cp_sat")
                self._log("cp_sat", "proved a bound on the cost of", bound)

    def _log(self, engine: str, what: str, cost: int) -> None:
        assert self.problem.rules.cost
        log_finding(engine, what, cost * self.problem.rules.cost.unit, self.problem.stations)

    def prove_cycle(self, cost: int, cycle: int) -> None:
        """Note that no solution of at most this cost has a shorter cycle."""
        self._least_cycles[cost] = cycle
