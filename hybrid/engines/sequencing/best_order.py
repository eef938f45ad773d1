"""The launch order with the lowest pace, for a given balance."""

import math
from collections.abc import Sequence

import numpy as np

from hybrid.engines.core.random_kernel import stream
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, Shared, Steps, schedule
from hybrid.engines.sequencing.best_order_kernel import TOTAL, Launcher, anneal_order, enumerate_orders, judge
from hybrid.problem.beats import Beats, batch_order, even_order
from hybrid.problem.problem import ints

_STEP_SECONDS = 0.01


def best_order(beats: Beats, run: Run, start: Sequence[int] | None = None) -> "Orders":
    """Try every order if the time allows, and anneal otherwise."""
    orders = Orders(beats, start)
    short = orders.count < 0.8 * run.left / orders.seconds_each
    engines = [Engine("enumeration", orders.enumerating(), share=10)] if short else []
    if orders.count > 1e5 or not short:
        engines += [Engine("annealing", orders.annealing(rng, run.left)) for rng in run.rng.spawn(run.workers)]
    size = float(beats.scale.tick) / sum(beats.mix)
    schedule(engines, orders, run, lambda: run.report("pace", orders.record[TOTAL] * size, orders.bound * size))
    return orders


class Orders(Shared):
    """The best order so far, and a bound. Both are measured by the sum of the beats."""

    def __init__(self, beats: Beats, start: Sequence[int] | None = None) -> None:
        super().__init__()
        self.beats, self.bound = beats, beats.lower_bound()
        self.order: list[int] = []
        self.record = (2**62, 0)
        self._enumerated = False
        # A station whose longest beat is below another's shortest never holds up the line.
        built = beats.times[:, :, np.flatnonzero(beats.mix)]
        self._stations = built.max(axis=2).sum(axis=1) >= built.min(axis=2).sum(axis=1).max()
        self._rarest = min((count, model) for model, count in enumerate(beats.mix) if count)[1]
        self.seconds_each = 5e-8 + 7e-10 * sum(beats.mix) * (int(self._stations.sum()) + 6)
        self._step = max(1, int(_STEP_SECONDS / self.seconds_each))
        for order in filter(None, (start, even_order(beats.mix), batch_order(beats.mix))):
            judge(launcher := self._launcher(order))
            self._post(launcher)

    @property
    def closed(self) -> bool:
        return self._enumerated

    @property
    def count(self) -> int:
        """How many orders begin with the rarest model."""
        mix = self.beats.mix
        return math.factorial(sum(mix) - 1) * mix[self._rarest] // math.prod(map(math.factorial, mix))

    def enumerating(self) -> Steps:
        order = batch_order(self.beats.mix)
        order.remove(self._rarest)
        launcher = self._launcher([self._rarest, *order])
        while not self._enumerated:
            ended = enumerate_orders(launcher, self._step)
            self._post(launcher)
            if ended:
                self.bound, self._enumerated = self.record[TOTAL], True
            yield _STEP_SECONDS

    def annealing(self, rng: np.random.Generator, seconds: float) -> Steps:
        """Rounds of growing length. Once the bound is met, one more round evens the order out."""
        scale = max(1.0, float(self.beats.times[self._stations].std(axis=2).max()))
        for share in (0.01, 0.02, 0.04, 0.08, 0.15, 0.3, 0.3, 0.3, 0.3):
            launcher, state = self._launcher(self.order), stream(rng)
            settled, hot = self.record[TOTAL] == self.bound, scale * 10 ** rng.uniform(-0.9, 0)
            evenness = 1 / sum(self.beats.mix) ** 3 if settled else 0.0
            steps = 20 if settled else max(5, int(share * min(seconds, 3600) / _STEP_SECONDS))
            for heat in np.geomspace(hot, hot / 20, steps):
                anneal_order(
                    launcher, state, evenness * float(heat / hot) if settled else float(heat), evenness, self._step
                )
                self._post(launcher)
                yield _STEP_SECONDS
                if not settled and self.record[TOTAL] == self.bound:
                    break
            if settled:
                return

    def _launcher(self, order: Sequence[int]) -> Launcher:
        beats, units = self.beats, ints(order)
        tallies = ints([(0, count) for count in beats.mix])
        times, offsets = (np.ascontiguousarray(rows[self._stations]) for rows in (beats.times, beats.offsets))
        return Launcher(times, offsets, units, np.tile(units, 2), units.copy(), tallies, units.copy(), ints([2**62, 0]))

    def _post(self, launcher: Launcher) -> None:
        with self.lock:
            if (record := (int(launcher.record[0]), int(launcher.record[1]))) < self.record:
                self.record, self.order = record, launcher.best.tolist()
