"""Type I: the fewest stations for a takt time, as a series of searches that each ask about one number of stations.

Where stations may be doubled, each number is one of operators instead.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass, field, replace
from fractions import Fraction

from hybrid.data import limits
from hybrid.data.answers.result import Activity
from hybrid.data.questions.balance import Balance, headcount
from hybrid.engines.core.arithmetic import arithmetic_bound
from hybrid.engines.core.bound import Bound, Carryover, Duals
from hybrid.engines.core.run import Run
from hybrid.engines.genetic.settings import QUICK_COOLING
from hybrid.problem.conversion import without_idle_stations
from hybrid.problem.forms import WITH_WORKPLACES
from hybrid.problem.problem import Problem
from hybrid.solving.search.shares import has_tied_tasks
from hybrid.solving.search.shortest_cycle import bend_depends_on_headcount, find_shortest_cycle
from hybrid.solving.search.subproblem import Outcome, Subproblem

# Past the last station that a rule names, an empty station can be put in or taken out, and the balance stays valid.
EMPTY_STATIONS_HOLD_FOR = WITH_WORKPLACES

# A short search takes this many seconds, and this many more for each task. CP-SAT and the published GA start
# slowly, so theirs takes a part of the whole time.
_SHORT_SECONDS = 0.02
_SHORT_SECONDS_A_TASK = 1e-4
_SHORT_SECONDS_A_TIED_TASK = 6e-4  # there, it has to last for a cooling
_SHORT_TIME_OF_SLOW_METHODS = 1 / 8
# In any case it takes at most this part of the time that is left: on the way up, and in halving on the way down.
_UPWARD_TIME = 0.3
_HALVING_TIME = 0.1


def most_stations(problem: Problem) -> int:
    """Return a number of stations that works if any does. Where none is known, it is more than a line may have."""
    if problem.within(EMPTY_STATIONS_HOLD_FOR):
        team = problem.rules.team
        pieces = len(problem.rules.cell.tasks) if problem.rules.cell else problem.size
        at_work = problem.parallel * pieces + (len(team.stations) if team else 0)
        return problem.last_named_station + (min(at_work, len(team.names)) if team else at_work)
    return limits.STATIONS + 1


def fewer_is_harder(problem: Problem) -> bool:
    """Return whether what is impossible on some number of stations is impossible on fewer.

    It is, if a station can always be added: after the bend, or before the first. Leg rules may forbid the one, as
    the old bend served both legs, and named stations the other.
    """
    both_are_forbidden = problem.layout == "u" and problem.rules.legs and problem.last_named_station
    return problem.within(EMPTY_STATIONS_HOLD_FOR) and (problem.parallel > 1 or not both_are_forbidden)


@dataclass
class StationCounts:
    """What is known so far of each number of stations."""

    problem: Problem
    fewest: int = 1  # no smaller number works
    proof: Outcome | None = None  # why one fewer does not
    best: Outcome | None = None
    _ruled_out: dict[int, Outcome] = field(default_factory=dict)

    @property
    def stations(self) -> int:
        """Return the number in the best balance, or one more than could ever be needed."""
        return self.best.problem.headcount if self.best else most_stations(self.problem) + 1

    @property
    def open(self) -> list[int]:
        """Return the numbers that would improve on the best, and are not ruled out."""
        return [count for count in range(self.fewest, self.stations) if count not in self._ruled_out]

    @property
    def best_and_bound(self) -> tuple[int | None, int | None]:
        """Return what to show. Once every number is ruled out, there is no bound to speak of."""
        return self.stations if self.best else None, self.fewest if self.best or self.open else None

    def record(self, outcome: Outcome) -> None:
        count = outcome.problem.headcount
        empty_stations_hold = self.problem.within(EMPTY_STATIONS_HOLD_FOR)
        if outcome.balance and count < self.stations:
            self.best = outcome
            if empty_stations_hold:
                shorter = without_idle_stations(outcome.problem, outcome.balance)
                self.best = replace(
                    outcome, problem=outcome.problem.with_headcount(headcount(shorter)), balance=shorter
                )
        elif outcome.ruled_out:
            lowest = min(self.problem.last_named_station + 1, count) if empty_stations_hold else count
            self._ruled_out |= dict.fromkeys(range(lowest, count + 1), outcome)
            if outcome.bound.kind == "machine":  # more operators would not help
                self._ruled_out |= dict.fromkeys(range(1, self.stations), outcome)
            by_times_alone = outcome.bound.kind not in ("search", "cp_sat", "rules")
            if (by_times_alone or fewer_is_harder(self.problem)) and count >= self.fewest:
                self.fewest = count
            while self.fewest in self._ruled_out:
                self.proof = self._ruled_out[self.fewest]
                self.fewest += 1


def find_fewest_stations(
    problem: Problem, takt_time: Fraction, start: Balance | None, run: Run, any_will_do: bool = False
) -> StationCounts:
    """Go up from the bound in short searches until there is a balance. Then go down, with all the time at last."""
    known = StationCounts(problem)
    cycle = problem.scale.cap(takt_time)
    carryover = Carryover()
    stage: Activity = "operators" if problem.parallel > 1 else "stations"

    def try_count(count: int, part: Run) -> bool:
        """Return whether the count was settled, one way or the other."""
        carryover.fewest_stations = known.fewest
        latest = known.best.balance if known.best else start
        subproblem = Subproblem(problem.with_headcount(count), takt_time, True, latest, carryover)
        shown = part.showing(stage, *known.best_and_bound)
        outcome = find_shortest_cycle(subproblem, shown)
        known.record(outcome)
        if outcome.duals:
            _rule_out_by_duals(known, outcome.duals, cycle)
        return bool(outcome.balance or outcome.ruled_out)

    def counts_to_try() -> list[int]:
        if known.best and (any_will_do or known.stations - known.fewest <= run.gap * known.stations):
            return []
        return [count for count in known.open if count <= limits.STATIONS]

    _rule_out_by_arithmetic(known, cycle)
    if start and (count := headcount(start) if problem.parallel > 1 else len(start.stations)) in known.open:
        try_count(count, run.part(0.0))
    seconds = _short_seconds(problem, run)
    stride = 0
    while not known.best and (counts := counts_to_try()) and stride < 2 * len(counts):
        if not run.left:  # only a first fit is still tried, and that has its best chance on the most stations
            stride = max(stride, len(counts))
        try_count(counts[min(stride, len(counts) - 1)], run.part(_UPWARD_TIME, seconds))
        stride = 2 * stride + 1
    while not known.best and (counts := counts_to_try()) and run.left:
        seconds *= 2
        low = len(counts) // 20
        middling = len(counts) // 4
        highest = -1
        try_count(counts[int(run.rng.choice([low, middling, highest]))], run.part(most=seconds))
    while (counts := counts_to_try()) and run.left:
        halved = len(counts) > 3 and try_count(counts[len(counts) // 2], run.part(_HALVING_TIME, seconds))
        if not halved and not try_count(counts[-1], run):
            break
    run.report(stage, *known.best_and_bound)
    return known


def _short_seconds(problem: Problem, run: Run) -> float:
    if run.method not in ("auto", "ga"):
        return _SHORT_TIME_OF_SLOW_METHODS * run.left
    needs_cooling = has_tied_tasks(problem) and problem.size <= QUICK_COOLING
    return _SHORT_SECONDS + problem.size * (_SHORT_SECONDS_A_TIED_TASK if needs_cooling else _SHORT_SECONDS_A_TASK)


def _rule_out_by_duals(known: StationCounts, duals: Duals, cycle: int) -> None:
    """Record what the LP's duals rule out. They hold for any number of stations, not only the one asked about."""
    if (needed := math.ceil(duals.stations_needed(cycle))) > 1:
        too_few = known.problem.with_headcount(needed - 1)
        known.record(Outcome(too_few, Bound(cycle + 1, "packing", duals=duals), ruled_out=True))


def _rule_out_by_arithmetic(known: StationCounts, cycle: int) -> None:
    """Record what the cheap bounds rule out. They only fall with more stations, so bisection finds the last."""
    problem = known.problem
    if not fewer_is_harder(problem) or bend_depends_on_headcount(problem):
        # A clash of the leg rules may come and go with the number of stations.
        problem = problem.without_leg_rules()

    def may_work(count: int) -> bool:
        return arithmetic_bound(problem.with_headcount(count)).cycle <= cycle

    if too_few := bisect_left(range(1, known.stations), True, key=may_work):
        ruled_out = problem.with_headcount(too_few)
        known.fewest = too_few + 1
        known.proof = Outcome(ruled_out, arithmetic_bound(ruled_out), ruled_out=True)
