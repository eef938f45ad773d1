"""Evens out the stations' loads, and the models' loads within each station, without lengthening the cycle."""

from copy import deepcopy

import numpy as np

from hybrid.engines.core.problem_kernel import arrays_of
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Cooling, SharedState, Steps, on_each_core, schedule
from hybrid.engines.local_search import settings
from hybrid.engines.local_search.annealing_kernel import Snapshot, anneal
from hybrid.engines.local_search.cost_kernel import smoothness_cost
from hybrid.engines.local_search.energy_kernel import CoolingStep
from hybrid.engines.local_search.evaluation_kernel import working_line
from hybrid.problem.places import Solution
from hybrid.problem.problem import Problem

_LEAST_GAIN = 1e-6  # as a part of the mean cost of a station


def smooth_loads(problem: Problem, solution: Solution, run: Run, holds_evenness: bool = True) -> Solution:
    """Return a solution with the same crews and no longer a cycle. Fewer setups come before more even loads."""
    smoother = Smoother(problem, solution, holds_evenness)
    schedule(on_each_core("smoothing", smoother.steps, run), smoother, run, lambda: run.report("smoothing"))
    return smoother.solution


class Smoother(SharedState):
    def __init__(self, problem: Problem, solution: Solution, holds_evenness: bool = True) -> None:
        super().__init__()
        self.solution = solution
        self._problem = problem
        self._arrays = arrays_of(problem)
        self._no_tasks = smoothness_cost(problem, solution, holds_evenness)
        self._least = np.inf

    def steps(self, rng: np.random.Generator) -> Steps:
        """Run ever longer coolings from the best solution, until several in a row have gained nothing."""
        tries = settings.SMOOTHING_STEP_TRIES
        steps = 4 + self._problem.size // 20
        fruitless = 0
        while fruitless < settings.SMOOTHING_PATIENCE:
            fruitless += 1
            cost = deepcopy(self._no_tasks)
            line = working_line(self._arrays, self.solution, rng, cost)
            best = Snapshot.of(line)
            mean_cost = (1 + abs(cost.totals.sum())) / self._problem.stations
            first = mean_cost * 10 ** rng.uniform(*settings.SMOOTHING_START_EXPONENTS)
            for temperature in Cooling(first, settings.SMOOTHING_COOLING_RATIO).in_steps(steps):
                anneal(*line, CoolingStep(tries, cost.cycle, cost.cycle + 1, temperature), best)
                with self.lock:
                    if cost.least[0] + _LEAST_GAIN * mean_cost < self._least:
                        self._least = cost.least[0]
                        self.solution = best.solution()
                        fruitless = 0
                yield settings.SMOOTHING_SECONDS_A_TRY * tries
            steps += steps // 3
