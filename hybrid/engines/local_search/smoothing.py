"""Evens out the stations' loads, and each model's load within them, without lengthening the cycle."""

import numpy as np

from hybrid.engines.core.problem_kernel import floor_of, graph_of
from hybrid.engines.core.random_kernel import stream
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, Shared, Steps, schedule
from hybrid.engines.local_search.evaluation_kernel import ledger_for
from hybrid.engines.local_search.neighbourhood_kernel import walker_at
from hybrid.engines.local_search.smoothing_kernel import BEST, Evenness, smooth
from hybrid.problem.problem import Ints, Problem

_MODEL_WEIGHT = 0.5  # of the variance between a station's models, beside its squared idle time
_STEP_TRIES = 50_000
_IDLE_ROUNDS = 6


def smoothed(problem: Problem, places: Ints, run: Run) -> Ints:
    smoother = Smoother(problem, places)
    engines = [Engine("smoothing", smoother.steps(rng)) for rng in run.rng.spawn(run.workers)]
    schedule(engines, smoother, run, lambda: run.report("smoothing"))
    return smoother.places


class Smoother(Shared):
    """Never leaves the smoothness index worse than it was."""

    def __init__(self, problem: Problem, places: Ints) -> None:
        super().__init__()
        self.problem, self.places = problem, places
        loads, times = problem.loads(places), problem.line.model_times()
        self._cycle, self._score = int(loads.max()), np.inf
        self._most_idle = float(np.square(self._cycle - loads, dtype=float).sum())
        by_model = np.array([times[id_] for id_ in problem.ids], dtype=float) / float(problem.scale.tick)
        weights = _MODEL_WEIGHT * np.array(list(problem.line.shares.values()), dtype=float)
        self._deviations = (by_model - problem.time_array[:, None]) * np.sqrt(weights)

    def steps(self, rng: np.random.Generator) -> Steps:
        """Anneal from the best in ever longer rounds, until several in a row have gained nothing."""
        problem, graph, floor = self.problem, graph_of(self.problem), floor_of(self.problem)
        steps, idle_rounds = 4 + problem.size // 20, 0
        while idle_rounds < _IDLE_ROUNDS:
            walker = walker_at(graph, self.places, stream(rng))
            ledger, best = ledger_for(graph, floor, walker), walker.places.copy()
            spreads = np.zeros((problem.stations, self._deviations.shape[1]))
            np.add.at(spreads, problem.station_of[best], self._deviations)
            idle, spread = np.square(self._cycle - ledger.loads, dtype=float).sum(), np.square(spreads).sum()
            even = Evenness(
                self._cycle, self._deviations, spreads, np.array([idle, spread, idle + spread, self._most_idle])
            )
            hot, idle_rounds = ((1 + idle + spread) / problem.stations * 10 ** rng.uniform(-1.5, 0), idle_rounds + 1)
            for heat in np.geomspace(hot, hot / 300, steps):
                smooth(graph, floor, walker, ledger, even, float(heat), _STEP_TRIES, best)
                with self.lock:
                    if even.scores[BEST] < self._score * (1 - 1e-6):
                        self._score, self.places, idle_rounds = even.scores[BEST], best.copy(), 0
                yield 1.5e-7 * _STEP_TRIES
            steps += steps // 3
