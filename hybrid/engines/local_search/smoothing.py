"""Evens out the stations' loads, and the models' loads within each station, without lengthening the cycle."""

import numpy as np

from hybrid.engines.core.problem_kernel import graph_of, rule_arrays_of
from hybrid.engines.core.random_kernel import stream
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, SharedState, Steps, schedule
from hybrid.engines.local_search import settings
from hybrid.engines.local_search.evaluation_kernel import evaluate
from hybrid.engines.local_search.neighbourhood_kernel import working_balance
from hybrid.engines.local_search.smoothing_kernel import BEST, SmoothingState, anneal_smoothness
from hybrid.problem.judging import loads_of
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import Ints

_LEAST_GAIN = 1e-6  # as a part of the cost


def smooth_loads(problem: Problem, solution: Solution, run: Run) -> Solution:
    """A solution of no longer cycle, whose smoothness index is no worse."""
    smoother = Smoother(problem, solution)
    engines = [Engine("smoothing", smoother.steps(rng)) for rng in run.rng.spawn(run.workers)]
    schedule(engines, smoother, run, lambda: run.report("smoothing"))
    return smoother.solution


class Smoother(SharedState):
    def __init__(self, problem: Problem, solution: Solution) -> None:
        super().__init__()
        self.problem = problem
        self.solution = solution
        loads = loads_of(problem, solution)
        self._cycle = int(loads.max())
        self._cost = np.inf
        self._most_idle = self._idle_cost(loads)
        weights = settings.MODEL_WEIGHT * np.array(list(problem.line.shares.values()), dtype=float)
        self._deviations = (problem.model_times() - problem.time_array[:, None]) * np.sqrt(weights)

    def steps(self, rng: np.random.Generator) -> Steps:
        """Run ever longer coolings from the best solution, until several in a row have gained nothing."""
        problem = self.problem
        graph = graph_of(problem)
        rules = rule_arrays_of(problem)
        tries = settings.SMOOTHING_STEP_TRIES
        steps = 4 + problem.size // 20
        fruitless = 0
        while fruitless < settings.SMOOTHING_PATIENCE:
            fruitless += 1
            balance = working_balance(graph, self.solution.places, stream(rng))
            evaluation = evaluate(graph, rules, balance)
            best = balance.places.copy()
            state = self._state(best, evaluation.loads)
            first = (1 + state.costs[BEST]) / problem.stations * 10 ** rng.uniform(*settings.SMOOTHING_START_EXPONENTS)
            for temperature in np.geomspace(first, first / settings.SMOOTHING_COOLING_RATIO, steps):
                anneal_smoothness(graph, rules, balance, evaluation, state, float(temperature), tries, best)
                with self.lock:
                    if state.costs[BEST] < self._cost * (1 - _LEAST_GAIN):
                        self._cost = state.costs[BEST]
                        self.solution = Solution(best.copy())
                        fruitless = 0
                yield settings.SMOOTHING_SECONDS_A_TRY * tries
            steps += steps // 3

    def _idle_cost(self, loads: Ints) -> float:
        return float(np.square(self._cycle - loads, dtype=float).sum())

    def _state(self, places: Ints, loads: Ints) -> SmoothingState:
        by_station = np.zeros((self.problem.stations, self._deviations.shape[1]))
        np.add.at(by_station, self.problem.station_of[places], self._deviations)
        idle = self._idle_cost(loads)
        variance = np.square(by_station).sum()
        costs = np.array([idle, variance, idle + variance])
        return SmoothingState(self._cycle, self._most_idle, self._deviations, by_station, costs)
