"""Searches a balance and its launch order for the lowest pace: coolings on the surrogate, which simulation ranks."""

import math

import numpy as np

from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, SharedState, Steps, on_each_core, schedule
from hybrid.engines.pacing import settings
from hybrid.engines.pacing.annealing import Movable, PacedPlan, PlanAnnealer, PlanCooling
from hybrid.engines.pacing.surrogate_kernel import Weights
from hybrid.problem.flow import Flow
from hybrid.problem.vectors import Ints


def search_plan(flow: Flow, order: Ints, movable: Movable | None, run: Run) -> PacedPlan:
    """Cool plans on the surrogate, and then refine the best by simulating each move."""
    search = _PlanSearch(PlanAnnealer(flow, order, movable, run.rng), run.rng)
    pairs = (len(order) + (flow.size if movable else 0)) ** 2
    run = run.part(most=max(settings.SECONDS_A_PAIR * pairs, settings.LEAST_SECONDS))

    def report() -> None:
        run.report("pace", search.pace * search.annealer.unit if search.pace < math.inf else None)

    schedule([Engine("pacing", search.offer(search.best, search.weights, run.rng))], search, run, report)
    in_step = flow.buffer is None
    if movable or in_step:
        part = run.part(1 - (settings.REFINING_TIME_IN_STEP if in_step else settings.REFINING_TIME_IN_FREE_FLOW))
        schedule(on_each_core("pacing", lambda rng: search.cool(rng, part), run), search, part, report)
    schedule(on_each_core("pacing", lambda rng: search.refine(rng, run), run), search, run, report)
    return search.best


class _PlanSearch(SharedState):
    """The best plan of all cores, with its simulated pace and the surrogate's weights that led to it."""

    def __init__(self, annealer: PlanAnnealer, rng: np.random.Generator) -> None:
        super().__init__()
        self.annealer = annealer
        self.best = annealer.start
        self.pace = math.inf
        self.weights = self._draw_weights(rng)

    def offer(self, plan: PacedPlan, weights: Weights, rng: np.random.Generator) -> Steps:
        pace = yield from self.annealer.fitness(plan, rng)
        with self.lock:
            if pace < self.pace:
                self.best, self.pace, self.weights = plan, pace, weights

    def cool(self, rng: np.random.Generator, run: Run) -> Steps:
        """Cool the best plan a few times, each time with new weights."""
        for part, warmth in settings.COOLINGS:
            if seconds := part * run.left:
                cooling = PlanCooling(self._draw_weights(rng), (warmth * settings.HOT, settings.COLD), seconds, False)
                plan = yield from self.annealer.cool(self.best, cooling, run.clock, rng)
                yield from self.offer(plan, cooling.weights, rng)

    def refine(self, rng: np.random.Generator, run: Run) -> Steps:
        """Go on from the best plan a few times, simulating each move."""
        for part in settings.REFINING_PARTS:
            if seconds := part * run.left:
                cooling = PlanCooling(self.weights, settings.REFINING, seconds, simulates=True)
                plan = yield from self.annealer.cool(self.best, cooling, run.clock, rng)
                yield from self.offer(plan, cooling.weights, rng)

    def _draw_weights(self, rng: np.random.Generator) -> Weights:
        flow, order = self.annealer.flow, self.annealer.start.order
        variance = 0.0
        for place, seats in zip(flow.places, flow.seats, strict=True):
            of_noise = (place.variations**2 @ place.means**2)[order].mean()
            variance += (of_noise + place.means.sum(axis=0)[order].var() / 4) / seats**2
        deviation = max(math.sqrt(variance / len(flow.operators)) / self.annealer.unit, settings.LEAST_DEVIATION)
        ranges = settings.WEIGHTS_IN_STEP if flow.buffer is None else settings.WEIGHTS_IN_FREE_FLOW
        sharpness, mix, variance_weight = np.exp(rng.uniform(*np.log(ranges).T)).tolist()
        usual = math.sqrt(2 * math.log(len(flow.operators) + 1)) / deviation
        return Weights(min(sharpness * usual, settings.SHARPEST), mix, variance_weight)
