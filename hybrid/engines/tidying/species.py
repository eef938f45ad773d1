"""The GA on the cost. Its members are valid balances within the ceiling, and each child is annealed."""

from collections import Counter
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from hybrid.engines.core.incumbent import Cheapest
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Cooling, Steps
from hybrid.engines.genetic.evolution import Breeder, Breeding, Lineage, Species
from hybrid.engines.genetic.ruled_species import crossed
from hybrid.engines.local_search.annealing_kernel import Snapshot
from hybrid.engines.local_search.energy_kernel import CoolingStep
from hybrid.engines.local_search.evaluation_kernel import working_line
from hybrid.engines.local_search.settings import LONGEST_MOVE
from hybrid.engines.local_search.start import with_mended_crews
from hybrid.engines.tidying import settings
from hybrid.engines.tidying.annealing_kernel import Drift, MoveOdds, Scratch, anneal_cost
from hybrid.engines.tidying.settings import Schedule
from hybrid.problem.folding import folded
from hybrid.problem.judging import cost_of
from hybrid.problem.places import Floats, Solution, ints, zeros
from hybrid.problem.problem import Problem

_ANY_COST = 2**62


class Priced(NamedTuple):
    """A valid solution within the ceiling, and its cost."""

    solution: Solution
    cost: int


class CostAnnealer:
    def __init__(self, cheapest: Cheapest, run: Run, rng: np.random.Generator) -> None:
        self._cheapest = cheapest
        self._problem = problem = cheapest.problem
        self._run = run
        self._rng = rng
        self._mean_time = max(1.0, problem.total / problem.size)
        self.usual_weight, self._least_weight = _weights_of(problem)
        self._odds = MoveOdds(*(settings.NEAR_HOME if problem.rules.counts_moves else settings.AMONG_RELATIVES))
        self._scratch = Scratch(zeros(problem.stations), zeros(problem.size), zeros(LONGEST_MOVE))

    def cool(
        self, start: Solution, schedule: Schedule, length: float, target: int | None = None
    ) -> Generator[float, None, Priced | None]:
        """Anneal from a start that keeps precedence, and return the cheapest valid solution of the later part.

        The length is in tries for each task, but is cut to the time that is left. A cooling that has met no valid
        solution by its end goes on for a while.
        """
        cheapest, problem, clock = self._cheapest, self._problem, self._run.clock
        line = working_line(
            cheapest.arrays, with_mended_crews(problem, start) if problem.is_staffed else start, self._rng
        )
        assert line.rules
        begun, seconds = clock.now(), max(settings.MOST_OF_TIME_LEFT * self._run.left, 1e-9)
        tries = 1 + min(schedule.length * length * problem.size, seconds / settings.SECONDS_A_TRY)
        step_tries = max(settings.STEP_TRIES, settings.STEP_TRIES_A_TASK * problem.size)
        steps = max(settings.LEAST_STEPS, int(tries / step_tries))
        usual = self._usual_step(schedule, int(tries / steps) + 1, cheapest.ceiling if target is None else target)
        rise = min(1 + settings.RISE * (problem.size / tries) ** 0.5, 2.0)
        ratio = schedule.heat * self.usual_weight / (settings.LAST_HEAT * self._least_weight)
        cooling = Cooling(usual.temperature, max(ratio, 1))
        best, least, progress = Snapshot.of(line), _ANY_COST, 0.0
        while progress < 1 or (progress < settings.OVERTIME and least == _ANY_COST):
            step = usual._replace(temperature=cooling.at(progress))
            drift, before = _drift_at(rise, progress), least
            least = anneal_cost(
                line.graph, line.rules, line.roster, line.balance, line.evaluation, line.order,
                step, drift, self._odds, self._scratch, best, least,
            )  # fmt: skip
            if least < before and least <= cheapest.cost:
                cheapest.offer(best.solution(), "ga")
            yield settings.SECONDS_A_TRY * step.tries
            least = _ANY_COST if progress < settings.FORGETTING else least
            progress = max(progress + 1 / steps, (clock.now() - begun) / seconds)
        if least == _ANY_COST:
            return None
        if not (problem.rules.cost and problem.rules.cost.weighs_the_shape):
            return Priced(best.solution(), least)
        cheapest.offer(child := folded(problem, best.solution()), "ga")  # no few moves of tasks could shift the bend
        return Priced(child, cost_of(problem, child))

    def _usual_step(self, schedule: Schedule, tries: int, target: int) -> CoolingStep:
        """Return the first step. The kernel reckons in ticks, of which the usual weight is worth so many."""
        ticks = self._mean_time / schedule.pressure
        return CoolingStep(
            tries, target, target + 1, schedule.heat * ticks,
            penalty_weight=settings.PENALTY * ticks, cost_weight=ticks / self.usual_weight,
        )  # fmt: skip


def _drift_at(rise: float, progress: float) -> Drift:
    """Let the weights fall ever more slowly, so that ever fewer stations are overloaded."""
    first, last = settings.ODDS
    odds = first * (last / first) ** progress**settings.ODDS_POWER if progress < 1 else 0.0
    return Drift(rise, rise**-odds)


def _weights_of(problem: Problem) -> tuple[float, float]:
    """Return the weight that a move of one task usually meets, and the least weight."""
    cost = problem.rules.cost
    assert cost
    stakes = [(cost.arc_weight, 2 * len(cost.arcs)), *((weight, len(tasks)) for tasks, weight in cost.labels)]
    stakes += [(cost.crossing_weight, problem.stations), (cost.transfer_weight, problem.stations)]
    stakes += [(cost.move_weight * parts, 1) for parts in Counter(task for task, _ in problem.homes).values()]
    stakes = [own for own in stakes if all(own)] or [(1, 1)]
    weights, counts = np.array(stakes, dtype=float).T
    return float(np.average(weights, weights=counts)), float(weights.min())


Member = Lineage[Priced]


class TidySpecies(Species[Priced]):
    def __init__(self, cheapest: Cheapest, run: Run, rng: np.random.Generator) -> None:
        self._cheapest = cheapest
        self._problem = problem = cheapest.problem
        self._rng = rng
        self._annealer = CostAnnealer(cheapest, run, rng)
        self._length = settings.FIRST_LENGTH
        self._pressure = settings.REPAIRING.pressure
        self._usual_length = settings.usual_length(problem)
        self.size = int(np.clip(settings.POPULATION / problem.size, *settings.POPULATIONS))
        self.breeders = [
            Breeder("reheating", self._reheat, settings.WARMING_SHARE),
            Breeder("crossover", self._cross, settings.CROSSOVER_SHARE),
            Breeder("immigration", self._start_anew, settings.MELTING_SHARE),
        ]

    def cost(self, genome: Priced) -> float:
        return genome.cost

    def newcomer(self, is_needed: bool) -> Breeding[Priced]:
        if not is_needed:
            return None
        child = yield from self._start_anew()
        return child or Priced(self._cheapest.solution, self._cheapest.cost)

    def _start_anew(self, *parents: Member) -> Breeding[Priced]:
        """Melt the best balance. If moves count, begin at today's, and mostly only repair that."""
        cheapest = self._cheapest
        only_repairs = cheapest.draft and not (parents and self._rng.random() < settings.MELTING_CHANCE)
        schedule = settings.REPAIRING if only_repairs else settings.MELTING
        return self._cool(cheapest.draft or cheapest.solution, schedule, cheapest.solution)

    def _reheat(self, parent: Member, _: Member) -> Breeding[Priced]:
        schedule = settings.REPAIRING if self._cheapest.draft else settings.WARMING
        return self._cool(parent.genome.solution, schedule, parent.genome.solution)

    def _cross(self, parent: Member, mate: Member) -> Breeding[Priced]:
        own, other = parent.genome.solution, mate.genome.solution
        gains = _costs_by_station(self._problem, own) - _costs_by_station(self._problem, other)
        child = crossed(self._problem, own, other, gains / self._annealer.usual_weight, self._rng)
        return (yield from self._cool(child, settings.MENDING, own)) if child else None

    def _cool(self, start: Solution, schedule: Schedule, valid: Solution) -> Breeding[Priced]:
        """Anneal a child. If that leads to no valid balance, anneal the valid one without ever overloading it."""
        length = self._length
        self._length = min(settings.LENGTH_GROWTH * length, self._usual_length)
        if self._cheapest.draft:
            schedule = schedule._replace(pressure=self._pressure)
        child = yield from self._annealer.cool(start, schedule, length)
        factor = settings.PRESSURE_FALL if child else settings.PRESSURE_RISE
        self._pressure = float(np.clip(factor * self._pressure, *settings.PRESSURES))
        return child or (yield from self._annealer.cool(valid, settings.WITHIN_THE_CEILING, length))


def shorten_cycle(cheapest: Cheapest, run: Run, rng: np.random.Generator) -> Steps:
    """Anneal the best balance under ever lower ceilings. It is only replaced by one that costs no more."""
    annealer = CostAnnealer(cheapest, run, rng)
    while True:
        gain = int((cheapest.cycle - cheapest.least_cycle) * rng.random() ** 3)
        yield from annealer.cool(
            cheapest.solution, settings.SHORTENING, settings.USUAL_LENGTH, cheapest.cycle - 1 - gain
        )


def _costs_by_station(problem: Problem, solution: Solution) -> Floats:
    """Estimate each station's part of the cost: the cut arcs that end there, its labels, and the tasks that came."""
    cost, places = problem.rules.cost, solution.places
    assert cost
    earlier, later = ints(cost.arcs).reshape(-1, 2).T
    by_task = np.bincount(later, cost.arc_weight * (places[earlier] != places[later]), problem.size).astype(float)
    for tasks, weight in cost.labels:
        by_task[list({places[task]: task for task in tasks}.values())] += weight
    tasks_with_homes, homes = ints(problem.homes).reshape(-1, 2).T
    np.add.at(by_task, tasks_with_homes, cost.move_weight * (problem.station_of[places[tasks_with_homes]] != homes))
    return np.bincount(problem.station_of[places], by_task, problem.stations).astype(float)
