"""Type I: the fewest stations for a given cycle, as a series of yes-or-no searches."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from fractions import Fraction

from hybrid.data import limits
from hybrid.data.balance import Balance, Station
from hybrid.engines.bounds.arithmetic import Bound, cheap_bound
from hybrid.engines.core.run import Run
from hybrid.engines.search.shortest_cycle import Outcome, Question, shortest_cycle
from hybrid.problem.problem import Problem


def most_stations(problem: Problem) -> int:
    """If any number of stations works, this many do: past the last one that a rule names, empty ones can go."""
    return problem.rules.highest_named + problem.size


def carries_down(problem: Problem) -> bool:
    """Whether what is impossible on some number of stations is impossible on fewer.

    It is, if a station can always be added: after the bend, or before the first. Leg rules may forbid
    the one, as the old bend served both legs, and named stations the other.
    """
    return not (problem.layout == "u" and problem.rules.legs and problem.rules.highest_named)


@dataclass
class Staffing:
    """What is known so far of each number of stations."""

    problem: Problem
    fewest: int = 1  # no smaller number works
    proof: Outcome | None = None  # why one fewer does not
    best: Outcome | None = None
    _ruled_out: dict[int, Outcome] = field(default_factory=dict)

    @property
    def stations(self) -> int:
        """The number in the best balance, or one more than could ever be needed."""
        return self.best.problem.stations if self.best else most_stations(self.problem) + 1

    @property
    def open(self) -> list[int]:
        return [count for count in range(self.fewest, self.stations) if count not in self._ruled_out]

    def record(self, outcome: Outcome) -> None:
        count = outcome.problem.stations
        if outcome.balance and count < self.stations:
            self.best = _trimmed(outcome, outcome.balance)
        elif outcome.ruled_out:
            # Past the named stations an empty one can always be put in before the bend.
            self._ruled_out |= dict.fromkeys(
                range(min(self.problem.rules.highest_named + 1, count), count + 1), outcome
            )
            by_times_alone = outcome.bound.kind not in ("search", "cp_sat", "rules")
            if (by_times_alone or carries_down(self.problem)) and count >= self.fewest:
                self.fewest = count
            while self.fewest in self._ruled_out:
                self.proof, self.fewest = self._ruled_out[self.fewest], self.fewest + 1


def fewest_stations(
    problem: Problem, takt_time: Fraction, start: Balance | None, run: Run, any_will_do: bool = False
) -> Staffing:
    """Up from the bound in growing strides, to any balance; then down, with glances and at last all the time."""
    known, cap = Staffing(problem), problem.scale.cap(takt_time)

    def settles(count: int, part: Run) -> bool:
        nearest = known.best.balance if known.best else start
        shown = part.showing("stations", known.stations if known.best else None, known.fewest)
        outcome = shortest_cycle(Question(problem.with_stations(count), takt_time, True, nearest), shown)
        known.record(outcome)
        if (prices := outcome.prices) and (dearest := int(prices.dearest[cap // prices.grid])):
            too_few = problem.with_stations((int(prices.of_tasks.sum()) - 1) // dearest)
            known.record(Outcome(too_few, Bound(cap + 1, "packing", prices=prices), ruled_out=True))
        return bool(outcome.balance or outcome.ruled_out)

    def to_try() -> list[int]:
        near = known.best and (any_will_do or known.stations - known.fewest <= run.gap * known.stations)
        return [] if near else [count for count in known.open if count <= limits.STATIONS]

    _rule_out_by_arithmetic(known, cap)
    if start and len(start.stations) in known.open:
        settles(len(start.stations), run.part(0.0))
    glance = 0.02 + 1e-4 * problem.size if run.method in ("auto", "ga") else run.left / 8
    stride = 0
    while not known.best and (counts := to_try()) and stride < 2 * len(counts):
        settles(counts[min(stride, len(counts) - 1)], run.part(0.3, glance))
        stride = 2 * stride + 1
    while not known.best and (counts := to_try()) and run.left:
        glance *= 2
        settles(counts[int(run.rng.choice([len(counts) // 20, len(counts) // 4, -1]))], run.part(most=glance))
    while (counts := to_try()) and run.left:
        halved = len(counts) > 3 and settles(counts[len(counts) // 2], run.part(0.1, glance))
        if not halved and not settles(counts[-1], run):
            break
    run.report("stations", known.stations if known.best else None, known.fewest)
    return known


def _trimmed(outcome: Outcome, balance: Balance) -> Outcome:
    """Without the empty stations at the end. The last one left becomes the bend, which breaks no rule."""
    *others, bend = balance.stations
    while others and not bend.front + bend.back:
        bend = others.pop()
    shorter = Balance(stations=(*others, Station(front=bend.front + bend.back)))
    return replace(outcome, problem=outcome.problem.with_stations(len(shorter.stations)), balance=shorter)


def _rule_out_by_arithmetic(known: Staffing, cap: int) -> None:
    """The cheap bounds only fall with more stations, so the last count they rule out is found by bisection."""
    problem = known.problem
    counts = range(1, known.stations)
    if not carries_down(problem):
        problem = replace(problem, rules=replace(problem.rules, legs={}))
    if too_few := bisect_left(counts, True, key=lambda m: cheap_bound(problem.with_stations(m)).cycle <= cap):
        narrow = problem.with_stations(too_few)
        known.fewest, known.proof = too_few + 1, Outcome(narrow, cheap_bound(narrow), ruled_out=True)
