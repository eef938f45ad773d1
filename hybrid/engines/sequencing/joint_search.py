"""Searches a balance and its launch order together, for the lowest pace."""

from collections.abc import Sequence

import numpy as np

from hybrid.engines.core.problem_kernel import graph_of, rule_arrays_of
from hybrid.engines.core.random_kernel import stream
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, SharedState, Steps, schedule
from hybrid.engines.local_search.evaluation_kernel import evaluate
from hybrid.engines.local_search.neighbourhood_kernel import working_balance
from hybrid.engines.sequencing import settings
from hybrid.engines.sequencing.joint_search_kernel import STALE, PaceState, anneal_pace
from hybrid.problem.places import places_in_u
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import ints


def search_jointly(
    problem: Problem, solution: Solution, order: Sequence[int], ceiling: int, run: Run
) -> tuple[Solution, list[int]]:
    """Improve on this solution and order. No load may rise above `ceiling`."""
    search = JointSearch(problem, solution, order, ceiling)
    engines = [Engine("joint_search", search.steps(rng, run.left)) for rng in run.rng.spawn(run.workers)]
    tick = float(problem.scale.tick)
    schedule(engines, search, run, lambda: run.report("pace", search.pace * tick if search.pace < np.inf else None))
    return search.solution, search.order.tolist()


class JointSearch(SharedState):
    def __init__(self, problem: Problem, solution: Solution, order: Sequence[int], ceiling: int) -> None:
        super().__init__()
        self.problem = problem
        self.solution = solution
        self.order = ints(order)
        self.pace = np.inf
        self._ceiling = ceiling
        self._times = problem.model_times()

    def steps(self, rng: np.random.Generator, seconds: float) -> Steps:
        """Run a few coolings from the best so far. Each takes its part of the time, or less on a small line."""
        problem = self.problem
        units = len(self.order)
        graph = graph_of(problem)
        rules = rule_arrays_of(problem)
        stations = problem.stations + settings.JOINT_OVERHEAD_STATIONS
        seconds_a_try = settings.SECONDS_A_TRY + settings.JOINT_SECONDS_A_UNIT_AND_STATION * units * stations
        tries = 1 + int(settings.STEP_SECONDS / seconds_a_try)
        all_steps = min(seconds / settings.STEP_SECONDS, settings.TRIES_A_PAIR * (problem.size + units) ** 2 / tries)
        unit = max(1.0, problem.total / problem.size) / problem.stations  # of the temperatures
        for part, warmth in settings.JOINT_COOLINGS:
            with self.lock:
                balance = working_balance(graph, self.solution.places, stream(rng))
                state = self._state()
            evaluation = evaluate(graph, rules, balance)
            steps = max(settings.JOINT_LEAST_STEPS, int(part * all_steps))
            for temperature in np.geomspace(warmth * settings.HOT * unit, settings.COLD * unit, steps):
                anneal_pace(graph, rules, balance, evaluation, state, float(temperature), tries)
                with self.lock:
                    if state.best_pace[0] < self.pace:
                        self.pace = float(state.best_pace[0])
                        self.solution = Solution(state.best_places.copy())
                        self.order = state.best_order.copy()
                yield settings.STEP_SECONDS

    def _state(self) -> PaceState:
        places = self.solution.places
        units = len(self.order)
        rows = places_in_u(self.problem.stations) + 1
        loads = np.zeros((rows, self._times.shape[1]))
        np.add.at(loads, places, self._times)
        return PaceState(
            times=self._times,
            walk=float(self.problem.rules.walk),
            ceiling=self._ceiling,
            order=self.order.copy(),
            loads=loads,
            counts=np.bincount(places, minlength=rows).astype(np.int64),
            offsets=np.full(rows, STALE, dtype=np.int64),
            work=np.zeros((self.problem.stations, units), dtype=np.float32),
            beats=np.zeros(units, dtype=np.float32),
            best_places=places.copy(),
            best_order=self.order.copy(),
            best_pace=np.array([np.inf]),
        )
