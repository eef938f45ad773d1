"""The GA's floors. Each child is annealed. Crossover gives it the mate's loops for one headcount."""

from functools import partial
from typing import NamedTuple

import numpy as np

from hybrid.engines.benches import settings
from hybrid.engines.benches.annealing_kernel import LOADS, Best, FloorStep, Loops, anneal_floor
from hybrid.engines.benches.best import BestFloors, kind_of_floor
from hybrid.engines.core.problem_kernel import arrays_of
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Cooling
from hybrid.engines.genetic.evolution import Breeder, Breeding, Lineage, Species
from hybrid.engines.local_search.annealing_kernel import Snapshot
from hybrid.engines.local_search.evaluation_kernel import working_line
from hybrid.engines.local_search.order_kernel import linked_order
from hybrid.engines.local_search.settings import LONGEST_MOVE
from hybrid.engines.tidying.annealing_kernel import MoveOdds, Scratch
from hybrid.problem.benches import Floor
from hybrid.problem.places import Solution, ints, zeros


class Genome(NamedTuple):
    floor: Floor
    score: float  # the labour in ticks, with penalties
    cost: float


class FloorSpecies(Species[Genome]):
    def __init__(self, best: BestFloors, start: Floor, run: Run, rng: np.random.Generator) -> None:
        self._best, self._start, self._run, self._rng = best, start, run, rng
        self._problem = problem = best.benches.problem
        self._arrays = arrays_of(problem)
        self._mean_time = max(1.0, problem.total / problem.size)
        self._length, self._seconds = float(settings.FIRST_LENGTH), settings.MOST_OF_THE_TIME * run.left
        self.size = settings.POPULATION
        self.breeders = [
            Breeder("reheating", partial(self._reheat, settings.REHEATING), 1.0),
            Breeder("tempering", partial(self._reheat, settings.TEMPERING), settings.TEMPERING_SHARE),
            Breeder("crossover", self._cross, settings.CROSSOVER_SHARE),
        ]

    def cost(self, genome: Genome) -> float:
        excess = max(genome.score - self._cap(), 0)
        return genome.score if self._best.within is None else genome.cost + excess / (settings.COLD * self._mean_time)

    def newcomer(self, is_needed: bool) -> Breeding[Genome]:
        if not is_needed:
            return None
        if self._best.within is not None and (known := self._best.best) and self._rng.random() < settings.SEEDED:
            return (yield from self.cool(known.floor, settings.TEMPERING))
        return (yield from self.cool(self._start, settings.MELTING))

    def patience(self) -> float:
        return self._seconds

    def _reheat(self, heat: tuple[float, float], parent: Lineage[Genome], _: Lineage[Genome]) -> Breeding[Genome]:
        return self.cool(parent.genome.floor, heat)

    def _cross(self, parent: Lineage[Genome], mate: Lineage[Genome]) -> Breeding[Genome]:
        cuts, row = parent.genome.floor.cuts.copy(), self._rng.integers(len(self._start.cuts))
        cuts[row] = mate.genome.floor.cuts[row]
        return self.cool(Floor(parent.genome.floor.solution, cuts), settings.REHEATING)

    def _cap(self) -> float:
        return float(self._best.cap / self._problem.scale.tick) * (1 + 1e-12)

    def cool(self, start: Floor, heat: tuple[float, float]) -> Breeding[Genome]:
        """Anneal, and return the best valid floor of the cooling, or else the last."""
        problem, rng, clock, mean_time = self._problem, self._rng, self._run.clock, self._mean_time
        arrays, kind = self._arrays, kind_of_floor(self._problem)
        rules = arrays.rules._replace(active=kind != "plain")
        line = working_line(arrays._replace(rules=rules, setups=None), Solution(start.solution.places), rng)
        order = arrays.setups and linked_order(
            arrays.setups, line.graph, start.solution.places, problem.route(start.solution)
        )
        line, loops = line._replace(order=order), self._loops(start)
        scratch = Scratch(zeros(problem.stations), zeros(problem.size), zeros(LONGEST_MOVE))
        best = Best(np.full(3, np.inf), Snapshot.of(line), start.cuts.copy())
        first = np.exp(rng.uniform(*np.log(heat))) * (settings.HEAT_WITH_SETUPS if order else 1)
        cooling, blend = Cooling(first * mean_time, first / settings.COLD), rng.uniform(*settings.BLENDS)
        tries, done, begun = self._length * problem.size, 0, clock.now()
        self._length = min(self._length * settings.LENGTH_GROWTH, settings.LONGEST)
        seconds, at_once = min(self._seconds, self._run.left) or 1e-9, int(min(settings.TRIES_A_STEP, tries / 20))
        weight, before = 0.0 if self._best.within is None else settings.COST_WEIGHT, 0.0
        while (progress := min(max(done / tries, (clock.now() - begun) / seconds), 1)) < 1 or not done:
            weights = settings.PENALTY * mean_time, weight * mean_time
            step = FloorStep(at_once, cooling.at(progress), blend, *weights, self._cap())
            state = line.graph, line.rules, line.balance, line.evaluation, order, loops
            score = anneal_floor(*state, scratch, MoveOdds(32, 0), step, best)
            if progress > settings.STEERING_FROM:  # so that the cooling ends just within the allowance
                weight *= settings.STEERING ** ((progress - before) * (1 if score <= step.cap else -1))
            before = progress
            if self._is_news(best):
                self._best.offer(Floor(best.tasks.solution(), best.cuts.copy()), "ga")
            done += at_once
            yield at_once * settings.SECONDS_A_TRY[kind]
        _, cost, score = best.rank.tolist()
        if score == np.inf:
            return Genome(Floor(line.solution(), loops.cuts[:-1]), 1e30 * line.violation, 0)
        return Genome(Floor(best.tasks.solution(), best.cuts), score, cost)

    def _is_news(self, found: Best) -> bool:
        if not (known := self._best.best) or known.excess:
            return bool(found.rank[0] < np.inf)
        labour = float(known.labour / self._problem.scale.tick)
        return tuple(found.rank) < (max(labour, self._cap()), known.cost, labour)

    def _loops(self, floor: Floor) -> Loops:
        benches, tick = self._best.benches, self._problem.scale.tick
        count, most = len(benches.headcounts), max(benches.headcounts)
        machines = [[float(own.unattended / tick), own.machine_count] for own in benches.machines]
        return Loops(
            headcounts=ints(benches.headcounts),
            takt_times=np.array([float(own / tick) * (1 + 1e-12) for own in benches.takt_times] or [np.inf] * count),
            steps=benches.tenths.astype(np.float64) * float(benches.tenth / tick),
            machine_tasks=ints([own.task for own in benches.machines]),
            machines=np.array(machines, dtype=float).reshape(-1, 2),
            cuts=np.vstack([floor.cuts, floor.cuts[:1]]),
            operator_of=zeros(count, self._problem.stations),
            figures=np.zeros((2, count, LOADS + most * (2 if self._arrays.setups else 1))),
            is_changed=zeros(count),
        )
