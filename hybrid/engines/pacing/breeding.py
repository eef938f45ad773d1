"""The GA for a running line. A genome is a plan with the surrogate's weights, and simulation ranks it.

So the population learns which weights suit this line, while each child inherits a plan to go on from.
"""

import math
from dataclasses import dataclass

import numpy as np

from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, SharedState, Steps, schedule
from hybrid.engines.genetic.evolution import Breeding, Member, Operator, Population, evolve
from hybrid.engines.pacing import settings
from hybrid.engines.pacing.annealing import Cooling, Movable, Plan, PlanAnnealer
from hybrid.engines.pacing.surrogate_kernel import Weights
from hybrid.problem.flow import Flow
from hybrid.problem.vectors import Ints


@dataclass(frozen=True, eq=False)
class PlanGenome:
    plan: Plan
    weights: Weights
    pace: float


def search_plan(flow: Flow, order: Ints, movable: Movable | None, run: Run) -> Plan:
    """Evolve plans on the surrogate, and then refine the best by simulating each move."""
    search = PlanSearch(PlanAnnealer(flow, order, movable, run.rng), run)
    pairs = (len(order) + (flow.size if movable else 0)) ** 2
    run = run.part(most=max(settings.SECONDS_A_PAIR * pairs, settings.LEAST_SECONDS))
    seconds = run.left

    def report() -> None:
        run.report("pace", search.best.pace * search.annealer.unit if search.best.pace < math.inf else None)

    schedule([Engine("pacing", search.offer(search.best.plan, search.best.weights))], search, run, report)
    in_step = flow.buffer is None
    if movable or in_step:
        population: Population[PlanGenome] = Population()
        evolving = run.part(1 - (settings.REFINING_TIME_IN_STEP if in_step else settings.REFINING_TIME_IN_FREE_FLOW))
        species = [PlanSpecies(search, evolving, seconds, rng) for rng in run.rng.spawn(run.workers)]
        engines = [Engine("pacing_ga", evolve(population, own, own.rng)) for own in species]
        if not run.allows("pacing_ga"):
            engines = [Engine("pacing", search.restart(own.rng, evolving)) for own in species]
        schedule(engines, search, evolving, report)
    schedule([Engine("pacing", search.refine(rng, run)) for rng in run.rng.spawn(run.workers)], search, run, report)
    return search.best.plan


class PlanSearch(SharedState):
    def __init__(self, annealer: PlanAnnealer, run: Run) -> None:
        super().__init__()
        self.annealer = annealer
        self.best = PlanGenome(annealer.start, self.draw_weights(run.rng), math.inf)

    def draw_weights(self, rng: np.random.Generator) -> Weights:
        flow, order = self.annealer.flow, self.annealer.start.order
        variance = 0.0
        for place, seats in zip(flow.places, flow.seats, strict=True):
            of_noise = (place.variations**2 @ place.means**2)[order].mean()
            variance += (of_noise + place.means.sum(axis=0)[order].var() / 4) / seats**2
        deviation = max(math.sqrt(variance / len(flow.operators)) / self.annealer.unit, settings.LEAST_DEVIATION)
        ranges = (settings.SHARPNESS_IN_STEP, settings.MIX_WEIGHTS_IN_STEP, settings.VARIANCE_WEIGHTS_IN_STEP)
        if flow.buffer is not None:
            ranges = (
                settings.SHARPNESS_IN_FREE_FLOW,
                settings.MIX_WEIGHTS_IN_FREE_FLOW,
                settings.VARIANCE_WEIGHTS_IN_FREE_FLOW,
            )
        sharpness, mix, variance_weight = np.exp(rng.uniform(*np.log(ranges).T)).tolist()
        usual = math.sqrt(2 * math.log(len(flow.operators) + 1)) / deviation
        return Weights(min(sharpness * usual, settings.SHARPEST), mix, variance_weight)

    def rank(self, plan: Plan, weights: Weights) -> Breeding[PlanGenome]:
        genome = PlanGenome(plan, weights, (yield from self.annealer.fitness(plan)))
        with self.lock:
            if genome.pace < self.best.pace:
                self.best = genome
        return genome

    def offer(self, plan: Plan, weights: Weights) -> Steps:
        yield from self.rank(plan, weights)

    def restart(self, rng: np.random.Generator, run: Run) -> Steps:
        """Cool the best plan of all cores a few times, each time with new weights."""
        for part, warmth in ((0.2, 1.0), (0.5, 1.0), (0.5, 0.3), (0.9, 0.1)):
            if seconds := part * run.left:
                weights = self.draw_weights(rng)
                cooling = Cooling(weights, (warmth * settings.HOT, settings.COLD), seconds, simulates=False)
                plan = yield from self.annealer.cool(self.best.plan, cooling, run.clock, rng)
                yield from self.offer(plan, weights)

    def refine(self, rng: np.random.Generator, run: Run) -> Steps:
        """Go on from the best of all cores, a few times."""
        for part in settings.REFINING_PARTS:
            if seconds := part * run.left:
                start = self.best
                cooling = Cooling(start.weights, settings.REFINING, seconds, simulates=True)
                plan = yield from self.annealer.cool(start.plan, cooling, run.clock, rng)
                yield from self.offer(plan, start.weights)


class PlanSpecies:
    def __init__(self, search: PlanSearch, run: Run, seconds: float, rng: np.random.Generator) -> None:
        self.rng = rng
        self._search = search
        self._run = run
        self._seconds = seconds
        self.operators = [
            Operator(self._mutate, settings.MUTATION_SHARE),
            Operator(self._cross, settings.CROSSOVER_SHARE),
        ]

    def cost(self, genome: PlanGenome) -> float:
        return genome.pace

    def publish(self, best: PlanGenome) -> None:
        """The search has seen each genome when it was ranked."""

    def newcomer(self, is_needed: bool) -> Breeding[PlanGenome]:
        if not is_needed:
            return None
        weights = self._search.draw_weights(self.rng)
        return (yield from self._educate(self._search.best.plan, weights, 1.0, settings.FIRST_CHILD_TIME))

    def _mutate(self, parent: Member[PlanGenome], _: Member[PlanGenome]) -> Breeding[PlanGenome]:
        sharpness, *others = np.array(parent.genome.weights) * self.rng.lognormal(0, settings.MUTATION, 3)
        mix = parent.genome.weights.mix if self._search.annealer.flow.buffer is None else others[0]
        weights = Weights(float(min(sharpness, settings.SHARPEST)), float(mix), float(others[1]))
        return (yield from self._educate(parent.genome.plan, weights, self._warmth(), settings.CHILD_TIME))

    def _cross(self, parent: Member[PlanGenome], mate: Member[PlanGenome]) -> Breeding[PlanGenome]:
        """The better one's plan, with weights between the two."""
        better = min(parent.genome, mate.genome, key=self.cost)
        weights = Weights(*np.sqrt(np.multiply(parent.genome.weights, mate.genome.weights)).tolist())
        return (yield from self._educate(better.plan, weights, self._warmth(), settings.CHILD_TIME))

    def _warmth(self) -> float:
        return float(np.exp(self.rng.uniform(*np.log(settings.WARMTHS))))

    def _educate(self, start: Plan, weights: Weights, warmth: float, part: float) -> Breeding[PlanGenome]:
        seconds = min(part * self._seconds, settings.LAST_CHILD_TIME * self._run.left)
        if not seconds:
            return None
        cooling = Cooling(weights, (warmth * settings.HOT, settings.COLD), seconds, simulates=False)
        plan = yield from self._search.annealer.cool(start, cooling, self._run.clock, self.rng)
        return (yield from self._search.rank(plan, weights))
