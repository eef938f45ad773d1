"""Whether the running line meets its takt time, and the buffer and the operators with which it does."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.data import limits
from hybrid.data.answers.result import Result
from hybrid.data.answers.running import Launch, Shortfall
from hybrid.data.errors import counted
from hybrid.data.lines.line import Line, is_mixed
from hybrid.data.numbers import shown
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Balance, headcount
from hybrid.data.questions.costs import TIDY_WITHIN
from hybrid.engines.core.run import Run
from hybrid.running.measurement import (
    MOST_STATIONS,
    evenly_spread,
    measure_roughly,
    needs_simulation,
    runs_unevenly,
    with_buffer,
)
from hybrid.solving.findings import Findings
from hybrid.solving.objectives import combined
from hybrid.solving.pace.order_list import launch_for
from hybrid.solving.question import Question

_NOISE = 0.003  # the part of the takt time by which a short run may be off
_LARGER_BUFFERS = (1, 2, 5)  # beyond the line's own
_BUFFERS_FOR_THE_DEMAND = (None, 1, 2)  # that a plan may be given
_OF_A_DEMAND_IN_SHARES = 100  # units
Search = Callable[[Question, Balance | None, Run], Findings]  # takes a balance to begin from

_TIME_AN_ATTEMPT = 0.5  # parts of the time that is left
_TIME_FOR_THE_BOUND = 0.15
_TIME_A_TRIAL = 0.35
_TIME_BEFORE_THE_COST = 0.65
_LEAST_GAIN = 0.002  # of the pace
_MOST_TRIALS_WITHOUT_GAIN = 2
_HELD_BACK = "Tidying was not given all of the takt time, as the demand would then be missed."
_NOT_SMOOTHED = "The loads are not evened out: to make the demand, the balance is chosen for its pace."


def shortfall_of(question: Question, pace: float) -> Shortfall | None:
    """Return what a line that runs at this pace makes of its demand, if that is not all."""
    if not (takt_time := question.takt_to_keep) or pace <= float(takt_time):
        return None
    wanted = sum(question.line.demand.values(), Fraction(0))
    is_in_units = wanted.denominator == 1 and (question.takt_of_the_demand or wanted >= _OF_A_DEMAND_IN_SHARES / 5)
    demand = int(wanted) if is_in_units else _OF_A_DEMAND_IN_SHARES
    units = min(math.floor(demand * takt_time / pace), demand - 1)
    return Shortfall(
        pace=pace, takt_time=float(takt_time), buffer=question.line.rules.buffer, demand=demand, units=units
    )


def against_the_demand(question: Question, launch: Launch, balance: Balance) -> Launch:
    """Return the launch order with its takt time, and with its shortfall if it has one."""
    if not (takt_time := question.takt_to_keep):
        return launch
    pace = running_pace(question.line, balance, launch, takt_time)
    return launch.but(takt_time=float(takt_time), shortfall=shortfall_of(question, pace))


def with_shortfall(question: Question, result: Result, run: Run) -> Result:
    """Return the result with its shortfall and a note on the mend, if it has a takt time and misses it."""
    if not (takt_time := question.takt_to_keep) or not result.stations:
        return result
    with run.faults.contained("finishing the answer"):
        result = result.but(launch=result.launch and against_the_demand(question, result.launch, result))
        if shortfall := shortfall_of(question, running_pace(question.line, result, result.launch, takt_time)):
            status = "feasible" if question.takt_of_the_demand else result.status
            notes = (*result.notes, _mend(question, result, takt_time))
            return result.but(shortfall=shortfall, status=status, notes=notes)
    return result


def with_enough_buffer(question: Question, found: Findings, run: Run) -> tuple[Question, Findings]:
    """Give a plan for an available time the smallest buffer with which it makes the demand, unless one is given."""
    line, takt_time, balance, launch = question.line, question.takt_of_the_demand, found.balance, found.launch
    if not takt_time or not balance or line.rules.buffer is not None:
        return question, found
    for buffer in _BUFFERS_FOR_THE_DEMAND if cycle_time(line, balance) <= takt_time else ():
        buffered, own = question.with_buffer(buffer), launch
        if launch and launch.buffer != buffer:
            own = launch_for(buffered, balance, launch.orders or launch.order, run)
        if running_pace(buffered.line, balance, own) <= float(takt_time):
            return buffered, replace(found, launch=own)
    return question.with_buffer(launch.buffer if launch else None), found


def meet_demand(
    question: Question, search: Search, conclude: Callable[[Question, Findings], Result], run: Run
) -> Result:
    """Return a plan whose running line makes the demand.

    The fewest stations by their mean loads may do, with a buffer. If tidying has spent too much of the takt time, it
    gets only its usual part. If that is not enough either, operators are added.
    """
    found = search(question, None, run.part(_TIME_AN_ATTEMPT))
    if not found.balance and found.lower is not None and run.left:
        found = combined(found, search(question, found.nearest, run.part(1 - _TIME_FOR_THE_BOUND)))
    result = conclude(question, found)
    if result.shortfall and question.within == "takt" and not run.clock.interrupted:
        question = question.but(within=TIDY_WITHIN).with_notes(_HELD_BACK)
        result = conclude(question, found := search(question, found.balance, run.part(_TIME_AN_ATTEMPT)))
    if not result.shortfall or run.clock.interrupted:
        return result
    question = question.but(meet_takt=True, smooth=False).with_notes(*[_NOT_SMOOTHED] * question.smooth)
    buffer = _BUFFERS_FOR_THE_DEMAND[-1] if question.line.rules.buffer is None else question.line.rules.buffer
    paced = search(question.with_buffer(buffer), found.balance, run)
    return conclude(question.but(simulates=True), combined(found, paced)) if paced.balance else result


def running_pace(line: Line, balance: Balance, launch: Launch | None, takt_time: Fraction | None = None) -> float:
    """Return the mean time between finished units. If it is within a short run's noise of the takt time, it is that."""
    if launch and (launch.pace_error is not None or not needs_simulation(line)):
        return launch.pace
    cycle = cycle_time(line, balance)
    if not runs_unevenly(line) or len(balance.stations) > MOST_STATIONS:
        return float(cycle)
    pace = max(measure_roughly(line, balance, launch.order if launch else evenly_spread(line)).pace, float(cycle))
    is_noise = takt_time and cycle <= takt_time < pace <= (1 + _NOISE) * takt_time
    return float(takt_time) if takt_time and is_noise else pace


def _mend(question: Question, result: Result, takt_time: Fraction) -> str:
    line = question.line
    if cycle_time(line, result) > takt_time:
        return "The cycle time itself is above the takt time, so the demand needs more operators, machines or time."
    order = result.launch.order if result.launch else evenly_spread(line)
    buffers = ((line.rules.buffer or 0) + more for more in _LARGER_BUFFERS)
    paces = ((own, measure_roughly(with_buffer(line, own), result, order).pace) for own in buffers)
    enough = next((own for own, pace in paces if pace <= takt_time), None)
    sentences = [
        f"A buffer of {enough} would meet the takt time." if enough else "A larger buffer alone would not mend it."
    ]
    if is_mixed(line) and not result.launch:
        sentences.append(f"For a better launch order, give {option('sequence')}.")
    if not question.meet_takt:
        how = f"give {option('meet_takt')}" if question.minimises_headcount else "leave out the headcount"
        sentences.append(f"For the fewest operators who meet the takt time, {how}.")
    return " ".join(sentences)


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
    return replace(best, lower=fewest.lower, proof=fewest.proof, notes=notes)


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
