"""The fewest operators whose running line keeps to the takt time. Each headcount is planned for its pace."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.data import limits
from hybrid.data.balance import Balance, headcount
from hybrid.data.errors import counted
from hybrid.data.line import Line
from hybrid.data.numbers import shown
from hybrid.engines.core.run import Run
from hybrid.solving.findings import Findings
from hybrid.solving.question import Question

Search = Callable[[Question, Balance | None, Run], Findings]  # takes a balance to begin from

_TIME_FOR_THE_BOUND = 0.15  # parts of the time that is left
_TIME_A_TRIAL = 0.35
_TIME_BEFORE_THE_COST = 0.65
_LEAST_GAIN = 0.002  # of the pace
_MOST_TRIALS_WITHOUT_GAIN = 2


def meet_takt(question: Question, hint: Balance | None, search: Search, run: Run) -> Findings:
    """Return the plan with the lowest headcount that met the takt time or, if none did, the fastest."""
    line, takt_time = question.line, question.takt_time
    assert takt_time
    at_any_cost = question.but(avoid={}, within=None)
    at_mean_times = at_any_cost.but(meet_takt=False, sequence=False)
    fewest = search(at_mean_times, hint, run.part(_TIME_FOR_THE_BOUND))
    if not fewest.balance and fewest.lower is not None:
        fewest = search(at_mean_times, fewest.nearest, run.part(1 / 2))
    if not fewest.balance:
        return fewest
    trials = _Trials(line, takt_time, headcount(fewest.balance))
    trying = run.part(_TIME_BEFORE_THE_COST if question.avoid else 1.0)
    while (count := trials.next_count()) and not run.clock.interrupted and (trying.left or not trials.meeting):
        start = fewest.balance if count == headcount(fewest.balance) else None
        trials.add(count, search(_for_the_pace(at_any_cost, count), start, trying.part(_TIME_A_TRIAL)))
    if not (best := trials.best()):
        return fewest
    notes = trials.notes()
    if question.avoid and trials.meeting and not run.clock.interrupted:  # no operator is added for the sake of the cost
        cheaper = search(_for_the_pace(question, min(trials.meeting)), best.balance, run)
        if cheaper.balance and _pace_of(cheaper) <= takt_time and cycle_time(line, cheaper.balance) <= takt_time:
            best = cheaper
        else:
            notes += ("The plan with a lower cost missed the takt time, so this one is chosen for its pace alone.",)
    launch = best.launch and best.launch.orders and best.launch.but(takt_time=float(takt_time))
    return replace(best, lower=fewest.lower, proof=fewest.proof, notes=notes, launch=launch or best.launch)


def _for_the_pace(question: Question, count: int) -> Question:
    takt_time = question.takt_time if question.within == "takt" else None
    return question.with_headcount(count).but(takt_time=takt_time, meet_takt=False, sequence=True)


def _pace_of(found: Findings) -> float:
    """Return the pace with the error of its estimate on top."""
    return found.launch.pace + (found.launch.pace_error or 0) if found.launch else math.inf


class _Trials:
    def __init__(self, line: Line, takt_time: Fraction, least: int) -> None:
        self._line = line
        self._takt_time = takt_time
        self._least = least
        self._most = min(len(line.team) or len(line.tasks) * line.rules.parallel, limits.STATIONS)
        self._paces: dict[int, float] = {}  # by headcount
        self._plans: dict[int, Findings] = {}  # those whose cycle is within the takt time
        self._without_gain = 0
        self.meeting: list[int] = []

    def add(self, count: int, found: Findings) -> None:
        pace = _pace_of(found)
        self._without_gain += pace >= (1 - _LEAST_GAIN) * min(self._paces.values(), default=math.inf)
        self._paces[count] = pace
        if found.balance and found.launch and cycle_time(self._line, found.balance) <= self._takt_time:
            self._plans[count] = found
            self.meeting += [count] if pace <= float(self._takt_time) else []

    def next_count(self) -> int | None:
        """Return a headcount between those that failed and those that met the takt time. The pace falls as it rises."""
        if not self._paces:
            return self._least
        highest = min(self.meeting, default=self._most + 1) - 1
        lowest = max((own for own in self._paces if own <= highest), default=self._least - 1) + 1
        if lowest > highest or (not self.meeting and self._without_gain >= _MOST_TRIALS_WITHOUT_GAIN):
            return None
        count, pace = list(self._paces.items())[-1]
        needed = math.ceil(count * pace / self._takt_time) if pace < math.inf else lowest
        return min(max(needed, lowest), highest)

    def best(self) -> Findings | None:
        count = min(self.meeting, default=None) or min(self._plans, key=self._paces.__getitem__, default=None)
        return self._plans[count] if count else None

    def notes(self) -> tuple[str, ...]:
        if not self.meeting:
            return (f"No headcount up to {max(self._paces)} met the takt time. This plan came nearest.",)
        fewer = min(self.meeting) - 1
        if fewer < self._least:
            return ()
        if self._paces.get(fewer, math.inf) == math.inf:
            return (f"No plan for {counted(fewer, 'operator')} was found in the time given.",)
        pace = shown(self._paces[fewer], self._line.unit, 4)
        return (f"The best plan found for {counted(fewer, 'operator')} has a pace of up to {pace}.",)
