"""Estimates the pace of a running line, with an interval from the means of batches."""

import math
from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from hybrid.engines.simulation import settings
from hybrid.engines.simulation.running_line import RunningLine, Spell
from hybrid.problem.flow import Flow, Launching
from hybrid.problem.places import Floats


class Estimate:
    """The measurements of one run, after its warm-up."""

    def __init__(self, line: RunningLine, warm_up: int) -> None:
        self.flow = line.flow
        self.warm_up = warm_up
        self.is_cut_short = False  # then the line may not have settled
        self.rounds = 0
        self.shares = line.launching.shares
        self.largest_load = float(self.flow.loads(self.shares).max())
        self.starved, self.blocked, self.waits = np.zeros((3, len(self.flow.places)))  # sums, by place
        self._line = line
        halfway, end = (self._run_unmeasured(rounds) for rounds in (warm_up // 2, warm_up - warm_up // 2))
        # In the long run all places have the same pace. The slowest so far is the first to settle at it.
        self._gauge = int(np.argmax(end - halfway))
        self._at_gauge = [end[[self._gauge]]]
        self._at_exit = [end[-1:]]

    def measure(self, rounds: int) -> None:
        for stretch in self._stretches(rounds):
            if len(self._at_gauge) <= settings.STRETCHES_WITH_SHARES:
                starved, blocked = stretch.waiting()
                self.starved += starved.sum(axis=0)
                self.blocked += blocked.sum(axis=0)
                self.waits += (starved + blocked > settings.FLOAT_NOISE * self.largest_load).sum(axis=0)
            self._at_gauge.append(stretch.departures(self._gauge))
            self._at_exit.append(stretch.departures(-1))
        self.rounds += rounds

    @property
    def pace(self) -> float:
        """Return the estimate, but at least the largest load, as no line is faster than that."""
        pace = float(self._at_gauge[-1][-1] - self._at_gauge[0][0]) / self.rounds
        return pace if pace > self.largest_load * (1 + settings.FLOAT_NOISE) else self.largest_load

    @property
    def error(self) -> float:
        """Return half the width of the 95% interval."""
        batch = self.rounds // settings.BATCHES
        paces = np.diff(np.concatenate(self._at_gauge)[::batch]) / batch
        error = settings.STUDENTS_T * float(paces.std(ddof=1)) / math.sqrt(settings.BATCHES)
        return error if error > settings.FLOAT_NOISE * self.pace else 0.0

    def chance(self, units: int, time: float) -> float:
        """Return the chance that the running line finishes that many units in that time."""
        finished = np.concatenate(self._at_exit)
        time *= 1 + settings.FLOAT_NOISE
        if self.rounds >= settings.LEAST_DEMANDS_TO_COUNT * units:
            return float(np.mean(finished[units:] - finished[:-units] <= time))
        # The variance of a long span grows with its length. The pace's own error adds to it.
        variance_of_pace = (self.error / settings.STUDENTS_T) ** 2
        deviation = math.sqrt(variance_of_pace * units * (self.rounds + units))
        return NormalDist(self.pace * units, deviation).cdf(time) if deviation else float(self.pace * units <= time)

    def _run_unmeasured(self, rounds: int) -> Floats:
        """Run these rounds, and return when the last unit left each place."""
        for stretch in self._stretches(rounds):
            times: Floats = stretch.origin + stretch.left[-1]
        return times

    def _stretches(self, rounds: int) -> Iterator[Spell]:
        most = int(np.clip(settings.COST_A_STRETCH // _cost_of_a_round(self.flow), *settings.STRETCH_ROUNDS))
        for done in range(0, rounds, most):
            yield self._line.advance(min(most, rounds - done))


def estimate_closely(
    flow: Flow,
    launching: Launching,
    rng: np.random.Generator,
    demand: int = 0,
    for_comparison: bool = False,
    most_seconds: float = math.inf,
) -> Estimate:
    """Run until the interval is narrow enough, or the run too long. With a demand, make that many times over.

    `most_seconds` limits the run's length by its usual speed, so that the same seed always gives the same figures.
    """
    cost = _cost_of_a_round(flow)
    most = min(min(settings.MOST_COST, most_seconds / settings.SECONDS_A_COST) / cost, settings.MOST_ROUNDS)
    period = _period(flow, launching)
    if period * settings.BATCHES > most:
        period = 1
    rounds = min(_usual_rounds(flow), most)
    warm_up = _multiple(min(_warm_up(flow), rounds * settings.MOST_PART_FOR_WARM_UP), 2 * period)
    estimate = Estimate(RunningLine(flow, launching, rng, compiled=True), warm_up)
    estimate.is_cut_short = most < settings.LEAST_WARM_UPS_A_RUN * _warm_up(flow)
    wanted: float = warm_up if for_comparison else max(rounds - warm_up, warm_up)
    if flow.varies or flow.periods or launching.order is None:
        for_chance = min(settings.DEMANDS_A_RUN * demand, settings.COST_FOR_A_CHANCE / cost)
        wanted = max(wanted, settings.LEAST_COST / cost, for_chance)
    while True:
        estimate.measure(_multiple(min(wanted, most), settings.BATCHES * period) - estimate.rounds)
        if estimate.error <= settings.WANTED_ERROR * estimate.pace or warm_up + estimate.rounds >= most:
            return estimate
        wanted = estimate.rounds * (estimate.error / (settings.AIMED_ERROR * estimate.pace)) ** 2


def estimate_roughly(flow: Flow, launching: Launching, rng: np.random.Generator) -> Estimate:
    """Return a short run that needs nothing compiled. It is too short for an interval."""
    rounds = int(np.clip(settings.SHORT_PLACE_ROUNDS / len(flow.places), *settings.SHORT_ROUNDS))
    estimate = Estimate(RunningLine(flow, launching, rng, compiled=False), int(settings.SHORT_WARM_UP * rounds))
    turn = 1 if launching.order is None else len(launching.order)
    if (with_periods := math.lcm(turn, *flow.periods)) <= settings.SHORT_ROUNDS[1]:
        turn = with_periods
    estimate.measure(max(turn, rounds - rounds % turn))
    return estimate


def usual_seconds(flow: Flow) -> float:
    """Return about how long a close estimate takes."""
    cost = _cost_of_a_round(flow) * _usual_rounds(flow)
    return settings.SECONDS_A_COST * float(np.clip(cost, settings.LEAST_COST, settings.MOST_COST))


def _cost_of_a_round(flow: Flow) -> int:
    return flow.size + 2 * len(flow.places)


def _usual_rounds(flow: Flow) -> float:
    """Return the length of a run, with its warm-up, unless its interval is too wide by then.

    A longer line needs a longer warm-up, and each round costs more too. So its run is not as many warm-ups long.
    """
    affordable = max(settings.USUAL_COST / _cost_of_a_round(flow), _least_rounds(flow))
    return min(settings.WARM_UPS_A_RUN * _warm_up(flow), affordable)


def _least_rounds(flow: Flow) -> float:
    return max(settings.LEAST_ROUNDS, settings.LEAST_WARM_UPS_A_RUN * _warm_up(flow))


def _warm_up(flow: Flow) -> int:
    if flow.buffer is None:
        return settings.WARM_UP_IN_STEP
    room = int(flow.seats.sum()) + flow.buffer * len(flow.places)
    return settings.WARM_UP_IN_FREE_FLOW + settings.WARM_UP_A_UNIT_OF_ROOM * room


def _period(flow: Flow, launching: Launching) -> int:
    """Return the rounds after which the order has come round, and all other turns too if that is soon."""
    turn = 1 if launching.order is None else len(launching.order)
    period = math.lcm(turn, *flow.seats.tolist(), *flow.periods)
    return period if period <= settings.LONGEST_PERIOD else turn


def _multiple(least: float, step: int) -> int:
    return math.ceil(least / step) * step
