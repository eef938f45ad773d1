"""The GA on the cost. Its members are valid balances within the ceiling, and each child is annealed."""

import math

import numpy as np

from hybrid.engines.core.cheapest import Cheapest
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.genetic.evolution import Breeder, Breeding, Lineage
from hybrid.engines.genetic.station_operators import crossed
from hybrid.engines.tidying import schedules
from hybrid.engines.tidying.cooling import CostAnnealer, Priced
from hybrid.engines.tidying.schedules import Schedule
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Floats, ints

Member = Lineage[Priced]


class TidySpecies:
    def __init__(self, cheapest: Cheapest, run: Run, rng: np.random.Generator) -> None:
        self._cheapest = cheapest
        self._problem = problem = cheapest.problem
        self._rng = rng
        self._annealer = CostAnnealer(cheapest, run, rng)
        self._length = schedules.FIRST_LENGTH
        self._pressure = schedules.REPAIRING.pressure
        self._usual_length = max(schedules.USUAL_LENGTH, schedules.USUAL_TRIES_A_TASK_AND_STATION * problem.stations)
        self.size = int(np.clip(schedules.POPULATION / problem.size, *schedules.POPULATIONS))
        self.breeders = [
            Breeder("reheating", self._reheat, schedules.WARMING_SHARE),
            Breeder("crossover", self._cross, schedules.CROSSOVER_SHARE),
            Breeder("immigration", self._start_anew, schedules.MELTING_SHARE),
        ]

    def cost(self, genome: Priced) -> float:
        return genome.cost

    def patience(self) -> float:
        return math.inf

    def publish(self, best: Priced) -> None:
        """Do nothing, as each cooling offers what it finds."""

    def newcomer(self, is_needed: bool) -> Breeding[Priced]:
        if not is_needed:
            return None
        child = yield from self._start_anew()
        return child or Priced(self._cheapest.solution, self._cheapest.cost)

    def _start_anew(self, *parents: Member) -> Breeding[Priced]:
        """Melt the best balance. If moves count, begin at today's, and mostly only repair that."""
        cheapest = self._cheapest
        only_repairs = cheapest.draft and not (parents and self._rng.random() < schedules.MELTING_CHANCE)
        schedule = schedules.REPAIRING if only_repairs else schedules.MELTING
        return self._cool(cheapest.draft or cheapest.solution, schedule, cheapest.solution)

    def _reheat(self, parent: Member, _: Member) -> Breeding[Priced]:
        schedule = schedules.REPAIRING if self._cheapest.draft else schedules.WARMING
        return self._cool(parent.genome.solution, schedule, parent.genome.solution)

    def _cross(self, parent: Member, mate: Member) -> Breeding[Priced]:
        own, other = parent.genome.solution, mate.genome.solution
        gains = _costs_by_station(self._problem, own) - _costs_by_station(self._problem, other)
        child = crossed(self._problem, own, other, gains / self._annealer.usual_weight, self._rng)
        return (yield from self._cool(child, schedules.MENDING, own)) if child else None

    def _cool(self, start: Solution, schedule: Schedule, valid: Solution) -> Breeding[Priced]:
        """Anneal a child. If that leads to no valid balance, anneal the valid one without ever overloading it."""
        length = self._length
        self._length = min(schedules.LENGTH_GROWTH * length, self._usual_length)
        if self._cheapest.draft:
            schedule = schedule._replace(pressure=self._pressure)
        child = yield from self._annealer.cool(start, schedule, length)
        factor = schedules.PRESSURE_FALL if child else schedules.PRESSURE_RISE
        self._pressure = float(np.clip(factor * self._pressure, *schedules.PRESSURES))
        return child or (yield from self._annealer.cool(valid, schedules.WITHIN_THE_CEILING, length))


def shorten_cycle(cheapest: Cheapest, run: Run, rng: np.random.Generator) -> Steps:
    """Anneal the best balance under ever lower ceilings. It is only replaced by one that costs no more."""
    annealer = CostAnnealer(cheapest, run, rng)
    while True:
        gain = int((cheapest.cycle - cheapest.least_cycle) * rng.random() ** 3)
        yield from annealer.cool(
            cheapest.solution, schedules.SHORTENING, schedules.USUAL_LENGTH, cheapest.cycle - 1 - gain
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
