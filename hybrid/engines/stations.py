"""Type I: the fewest stations for a given cycle, as a series of yes-or-no searches."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from fractions import Fraction

from hybrid.data import limits
from hybrid.data.balance import Balance
from hybrid.engines.bounds import Bound, cheap_bound
from hybrid.engines.cycle import Outcome, Question, shortest_cycle
from hybrid.engines.run import Run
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
    takt_time: Fraction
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
            self.best = outcome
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
    known, cap = Staffing(problem, takt_time), problem.scale.cap(takt_time)

    def attempt(count: int, part: Run) -> bool:
        """Whether the search settled that number of stations."""
        nearest = known.best.balance if known.best else start
        shown = part.showing("stations", known.stations if known.best else None, known.fewest)
        outcome = shortest_cycle(Question(problem.with_stations(count), takt_time, True, nearest), shown)
        known.record(outcome)
        if (prices := outcome.prices) and (dearest := int(prices.dearest[cap // prices.grid])):
            too_few = problem.with_stations((int(prices.of_tasks.sum()) - 1) // dearest)
            known.record(Outcome(too_few, Bound(cap + 1, "packing", prices=prices), ruled_out=True))
        return bool(outcome.balance or outcome.ruled_out)

    def done() -> bool:
        near = known.best and (any_will_do or known.stations - known.fewest <= run.gap * known.stations)
        return bool(near or not known.open)

    _rule_out_by_arithmetic(known, cap)
    if start and len(start.stations) in known.open:
        attempt(len(start.stations), run.part(0.0))
    glance, stride = 0.02 + 1e-4 * problem.size if run.method in ("auto", "ga") else run.left / 8, 0
    while not done() and not known.best and stride < 2 * len(known.open):  # up in growing strides, to any balance
        attempt(min(known.open[min(stride, len(known.open) - 1)], limits.STATIONS), run.part(0.3, glance))
        stride = 2 * stride + 1 if run.left else max(1, 8 * stride)
    while not done() and run.left:  # then down, with glances while those succeed and then with all the time
        counts = [count for count in known.open if count <= limits.STATIONS]
        if not counts:
            break
        if not known.best:
            glance *= 2
            attempt(counts[int(run.rng.choice([len(counts) // 20, len(counts) // 4, -1]))], run.part(most=glance))
        elif (len(counts) < 4 or not attempt(counts[len(counts) // 2], run.part(0.1, glance))) and not attempt(
            counts[-1], run
        ):
            break
    run.report("stations", known.stations if known.best else None, known.fewest)
    return known


def _rule_out_by_arithmetic(known: Staffing, cap: int) -> None:
    """The cheap bounds only fall with more stations, so the last count they rule out is found by bisection."""
    problem = known.problem
    counts = range(1, known.stations)
    if not carries_down(problem):
        problem = replace(problem, rules=replace(problem.rules, legs={}))
    if too_few := bisect_left(counts, True, key=lambda m: cheap_bound(problem.with_stations(m)).cycle <= cap):
        narrow = problem.with_stations(too_few)
        known.fewest, known.proof = too_few + 1, Outcome(narrow, cheap_bound(narrow), ruled_out=True)
