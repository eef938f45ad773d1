"""Searches a balance and its launch order together, for the lowest pace."""

from collections.abc import Sequence

import numpy as np

from hybrid.engines.core.problem_kernel import floor_of, graph_of
from hybrid.engines.core.random_kernel import stream
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, Shared, Steps, schedule
from hybrid.engines.local_search.evaluation_kernel import ledger_for
from hybrid.engines.local_search.neighbourhood_kernel import walker_at
from hybrid.engines.sequencing.joint_search_kernel import STALE, Rhythm, anneal_pace
from hybrid.problem.problem import Ints, Problem, ints

_STEP_SECONDS = 0.01
HOT, COLD = 0.1, 0.003  # the heat, as a part of a mean task time spread over all stations


def best_paced(problem: Problem, places: Ints, order: Sequence[int], ceiling: int, run: Run) -> tuple[Ints, list[int]]:
    """A balance with no load above `ceiling`, and an order."""
    pacer, tick = Pacer(problem, places, order, ceiling), float(problem.scale.tick)
    engines = [Engine("pacing", pacer.steps(rng, run.left)) for rng in run.rng.spawn(run.workers)]
    schedule(engines, pacer, run, lambda: run.report("pace", pacer.pace * tick if pacer.pace < np.inf else None))
    return pacer.places, pacer.order.tolist()


class Pacer(Shared):
    def __init__(self, problem: Problem, places: Ints, order: Sequence[int], ceiling: int) -> None:
        super().__init__()
        self.problem, self.places, self.order, self.pace = problem, places, ints(order), np.inf
        by_task, self._ceiling = problem.line.model_times(), ceiling
        self._times = np.array([by_task[id_] for id_ in problem.ids], dtype=float) / float(problem.scale.tick)

    def steps(self, rng: np.random.Generator, seconds: float) -> Steps:
        """A few coolings from the best so far. Each takes a share of the time, or less on a small line."""
        problem, graph, floor = self.problem, graph_of(self.problem), floor_of(self.problem)
        tries = 1 + int(_STEP_SECONDS / (2e-7 + 2.5e-10 * len(self.order) * (problem.stations + 10)))
        task_time = max(1.0, problem.total / problem.size)
        for share, warmth in ((0.1, 0.3), (0.55, 1.0), (0.25, 0.3), (0.1, 0.1), (0.3, 0.3), (0.3, 0.1)):
            with self.lock:
                walker, rhythm = walker_at(graph, self.places, stream(rng)), self._rhythm()
            ledger = ledger_for(graph, floor, walker)
            hot = warmth * HOT * task_time / problem.stations
            steps = min(share * seconds / _STEP_SECONDS, share * 1000 * (problem.size + len(self.order)) ** 2 / tries)
            for heat in np.geomspace(hot, COLD * task_time / problem.stations, max(4, int(steps))):
                anneal_pace(graph, floor, walker, ledger, rhythm, float(heat), tries)
                with self.lock:
                    if rhythm.record[0] < self.pace:
                        self.pace = float(rhythm.record[0])
                        self.places, self.order = rhythm.best_places.copy(), rhythm.best_order.copy()
                yield _STEP_SECONDS

    def _rhythm(self) -> Rhythm:
        stations, units = self.problem.stations, len(self.order)
        loads = np.zeros((2 * stations, self._times.shape[1]))
        np.add.at(loads, self.places, self._times)
        return Rhythm(
            times=self._times,
            walk=float(self.problem.rules.walk),
            ceiling=self._ceiling,
            order=self.order.copy(),
            loads=loads,
            counts=np.bincount(self.places, minlength=2 * stations).astype(np.int64),
            offsets=np.full(2 * stations, STALE, dtype=np.int64),
            work=np.zeros((stations, units), dtype=np.float32),
            beats=np.zeros(units, dtype=np.float32),
            best_places=self.places.copy(),
            best_order=self.order.copy(),
            record=np.array([np.inf]),
        )
