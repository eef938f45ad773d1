"""Evens out the loads of a staffed line, with the same crews and without lengthening the cycle."""

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, SharedState, Steps, schedule
from hybrid.engines.staffing import settings
from hybrid.engines.staffing.annealing import CrewAnnealer
from hybrid.problem.judging import loads_of
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution


def smooth_crews(problem: Problem, solution: Solution, run: Run) -> Solution:
    """A solution whose squared idle times, over the stations that have a crew, sum to no more."""
    cycle = int(loads_of(problem, solution).max())
    has_crew = [bool(crew) for crew in solution.crews]
    found = [solution]

    def roughness(solution: Solution) -> float:
        loads = loads_of(problem, solution)[has_crew]
        return float(np.square(loads.max() - loads, dtype=float).sum())

    def steps(rng: np.random.Generator) -> Steps:
        annealer = CrewAnnealer(Incumbent(problem), rng)
        for cooling in range(settings.SMOOTHING_COOLINGS):
            length = (settings.LEAST_STEPS + problem.size // 20) * (1 + cooling) // 2
            found.append((yield from annealer.even_out(min(found, key=roughness), cycle, length)))

    engines = [Engine("smoothing", steps(rng)) for rng in run.rng.spawn(run.workers)]
    schedule(engines, SharedState(), run, lambda: run.report("smoothing"))
    return min(found, key=roughness)
