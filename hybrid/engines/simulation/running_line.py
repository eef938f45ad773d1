"""A line that runs, one stretch of rounds after another, with each unit's work drawn at random."""

from dataclasses import dataclass

import numpy as np

from hybrid.engines.simulation import departures
from hybrid.engines.simulation.departures import Waits
from hybrid.problem.flow import Flow, Launching, Place
from hybrid.problem.places import Floats, Ints, zeros


class Draws:
    def __init__(self, flow: Flow, launching: Launching, rng: np.random.Generator) -> None:
        self._flow = flow
        self._launching = launching
        self._rng = rng
        self._longest_lag = int(flow.lags[-1])
        self._launched = -self._longest_lag  # the number of the next unit; the line starts full
        self._models = zeros(0)
        self._units_since: dict[tuple[int, int], int] = {}  # by place and periodic task, since that was last done
        self._launch(self._longest_lag)

    def fill(self, work: Floats) -> Ints:
        """Fill in the work of the next rounds, by round and place.

        Return the models of the units that these rounds see, from the one that leaves the last place first.
        """
        rounds = len(work)
        self._launch(rounds)
        by_place = np.empty(work.shape[::-1])
        for row, place, lag in zip(by_place, self._flow.places, self._flow.lags.tolist(), strict=True):
            first = self._longest_lag - lag
            models = self._models[first : first + rounds]
            row[:] = _work_at(place, models, self._rng)
            if self._flow.periods:
                self._add_periodic_work(row, place, models, lag)
        work[:] = by_place.T
        return self._models

    def _add_periodic_work(self, work: Floats, place: Place, models: Ints, lag: int) -> None:
        """Give each periodic task's whole time to every Nth of the units that have the task."""
        for task in np.flatnonzero(place.periods > 1).tolist():
            period, variation = int(place.periods[task]), float(place.variations[task])
            having = np.flatnonzero(place.means[task, models])
            since = self._units_since.get((place.number, task), -lag % period)
            due = having[period - 1 - since :: period]
            self._units_since[place.number, task] = (since + len(having)) % period
            noise = self._rng.gamma(variation**-2, variation**2, len(due)) if variation else 1.0
            work[due] += period * place.means[task, models[due]] * noise

    def _launch(self, units: int) -> None:
        shares, order = self._launching.shares, self._launching.order
        if order is None:
            models = self._rng.choice(len(shares), units, p=shares)
        else:
            models = np.resize(np.roll(order, -self._launched), units)
        on_the_line = self._models[len(self._models) - self._longest_lag :]
        self._models = np.concatenate([on_the_line, models])
        self._launched += units


def _work_at(place: Place, models: Ints, rng: np.random.Generator) -> Floats:
    """Draw the place's work for a unit of each of these models."""
    work: Floats = place.fixed_work.take(models)
    for shape, scales in place.gamma_scales.items():
        draws = rng.standard_gamma(shape, (len(scales), len(models)))
        work += np.einsum("tu,tu->u", scales.take(models, axis=1), draws)
    return work


@dataclass(frozen=True, eq=False)
class Spell:
    """Some rounds. The arrays are by round and place, and begin with `depth` rounds of the stretch before."""

    flow: Flow
    waits: Waits
    origin: float  # the time that those in the arrays are counted from
    depth: int
    models: Ints  # see `Draws.fill`
    work: Floats
    finished: Floats
    left: Floats

    def departures(self, place: int) -> Floats:
        """Return when the units of this stretch left the place."""
        return self.origin + self.left[self.depth :, place]

    def waiting(self) -> tuple[Floats, Floats]:
        """Return by round and place how long the operator was starved before the unit, and how long blocked."""
        cells = np.arange(self.left.size).reshape(self.left.shape)[self.depth :]
        ready = self.finished.take(cells - self.waits.operator) + self.flow.walks
        waited = np.maximum((self.finished - self.work)[self.depth :] - ready, 0)
        if self.flow.buffer is None:
            return np.zeros_like(waited), waited
        blocked = np.clip(self.left.take(cells - self.waits.seat) - ready, 0, waited)
        return waited - blocked, blocked


class RunningLine:
    def __init__(self, flow: Flow, launching: Launching, rng: np.random.Generator, compiled: bool) -> None:
        """Start the line. The plain recursion is slow, but needs no compiling. Both give the same times."""
        self.flow = flow
        self.launching = launching
        self._compiled = compiled
        self._draws = Draws(flow, launching, rng)
        self._waits = _waits_of(flow)
        self._depth = 1 + int(np.max(self._waits)) // len(flow.places)
        self._origin = 0.0
        self._finished = self._left = np.zeros((self._depth, len(flow.places)))

    def advance(self, rounds: int) -> Spell:
        work, finished, left = np.zeros((3, self._depth + rounds, len(self.flow.places)))
        # Times are counted anew in each stretch, so that a long run loses no digits.
        shift = float(self._left[-1, 0])
        self._origin += shift
        finished[: self._depth] = self._finished[-self._depth :] - shift
        left[: self._depth] = self._left[-self._depth :] - shift
        models = self._draws.fill(work[self._depth :])
        self._recurse(work.ravel(), finished.ravel(), left.ravel())
        self._finished = finished
        self._left = left
        return Spell(self.flow, self._waits, self._origin, self._depth, models, work, finished, left)

    def _recurse(self, work: Floats, finished: Floats, left: Floats) -> None:
        first = self._depth * len(self.flow.places)
        in_step = self.flow.buffer is None
        if self._compiled:
            from hybrid.engines.simulation import departures_kernel

            run = departures_kernel.move_in_step if in_step else departures_kernel.flow_freely
            run(self._waits, self.flow.walks, work, first, finished, left)
            return
        run = departures.move_in_step if in_step else departures.flow_freely
        times = finished.tolist(), left.tolist()
        run(Waits(*(own.tolist() for own in self._waits)), self.flow.walks.tolist(), work.tolist(), first, *times)
        finished[:], left[:] = times


def _waits_of(flow: Flow) -> Waits:
    count = len(flow.places)
    seat = flow.seats * count
    operator = seat.copy()
    fronts: dict[int, int] = {}
    for place, station in enumerate(flow.stations.tolist()):
        if (front := fronts.setdefault(station, place)) != place:
            operator[place] = place - front
            operator[front] -= place - front
    rounds_apart = np.diff(flow.lags)
    # The first place never lacks a unit and the last is never blocked, so these wait for what they wait for anyway.
    supply = np.concatenate([seat[:1], rounds_apart * count + 1])
    room = np.append((flow.seats[1:] + (flow.buffer or 0) - rounds_apart) * count - 1, count)
    return Waits(operator, seat, supply, room)
