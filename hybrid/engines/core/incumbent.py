"""What the engines share: the best balance, the best bound, and whether anything is left to do."""

from collections import Counter

from hybrid.engines.bounds.arithmetic import Bound, Prices, cheap_bound
from hybrid.engines.core.scheduler import Shared
from hybrid.problem.problem import Ints, Problem


class Board(Shared):
    """Only a balance within `ceiling` counts. With `any_will_do`, the first one closes the board."""

    def __init__(self, problem: Problem, ceiling: int | None = None, any_will_do: bool = False, gap: float = 0) -> None:
        super().__init__()
        self.problem, self.any_will_do, self._gap = problem, any_will_do, gap
        self.ceiling = problem.longest_cycle if ceiling is None else ceiling
        self.places: Ints | None = None
        self.cycle = self.ceiling + 1
        self.draft: Ints | None = None  # a start for local search, not known to be valid
        self.found_by: str | None = None
        self.best_of: dict[str, Ints] = {}  # each engine's last balance that was taken, the newest last
        self.gains: Counter[str] = Counter()  # ticks taken off the cycle, by engine
        self.prices: Prices | None = None
        self._bounds = [cheap_bound(problem)]
        self._at_cycle = 0

    @property
    def bound(self) -> Bound:
        return self._bounds[-1]

    @property
    def target(self) -> int:
        """The longest cycle that would be news."""
        return self.cycle - 1

    @property
    def lowest_useful(self) -> int:
        """No engine need aim below this."""
        return self.ceiling if self.any_will_do else self.bound.cycle

    @property
    def closed(self) -> bool:
        if self.bound.cycle >= self.cycle:
            return True
        return self.places is not None and (
            self.any_will_do or (self.cycle - self.bound.cycle) / self.cycle <= self._gap
        )

    def offer(self, places: Ints, engine: str) -> bool:
        """Take a balance if its cycle is shorter, or the same at fewer stations. An invalid one raises.

        A closed board stays as it is, so that the answer does not depend on how soon the engines stop.
        """
        if not (self.problem.keeps_precedence(places) and self.problem.keeps_rules(places)):
            raise RuntimeError("it offered a balance that breaks an arc or a rule")
        loads = self.problem.loads(places)
        cycle = int(loads.max())
        at_cycle = int((loads == cycle).sum())
        with self.lock:
            if (cycle, at_cycle) >= (self.cycle, self._at_cycle) or (self.closed and cycle >= self.bound.cycle):
                return False
            if cycle < self.cycle:
                self.gains[engine] += 0 if self.places is None else self.cycle - cycle
                self.found_by = engine
                self._reward(engine)
            self.places, self.cycle, self._at_cycle = places.copy(), cycle, at_cycle
            self.best_of.pop(engine, None)
            self.best_of[engine] = self.places
            while self.bound.cycle > cycle and self.bound.kind == "cp_sat":
                self._bounds.pop()  # CP-SAT has made false claims, and a balance in hand outranks them
        return True

    def prove(self, bound: Bound, engine: str) -> None:
        """Take a bound if it is higher. One that a balance in hand contradicts raises, or if CP-SAT's is dropped."""
        with self.lock:
            if self.places is not None and bound.cycle > self.cycle:
                if bound.kind == "cp_sat":
                    return
                raise RuntimeError("it claimed a bound above a valid balance")
            if bound.cycle > self.bound.cycle and not self.closed:
                if 4 * (bound.cycle - self.bound.cycle) >= self.cycle - self.bound.cycle:  # creeping earns nothing
                    self._reward(engine)
                self._bounds.append(bound)

    def _reward(self, engine: str) -> None:
        self.credit = {name: 0.7 * credit for name, credit in self.credit.items()}
        self.credit[engine] = self.credit.get(engine, 0.0) + 0.3
