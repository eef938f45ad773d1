"""Local search for a shorter cycle: a series of coolings, each of which offers every new best balance it meets."""

from collections.abc import Generator

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.local_search import settings
from hybrid.engines.local_search.annealing_kernel import CoolingStep, Snapshot, anneal
from hybrid.engines.local_search.evaluation_kernel import working_line
from hybrid.engines.local_search.start import rough_solution, with_mended_crews
from hybrid.problem.solution import Solution


class Annealer:
    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self._incumbent = incumbent
        self._problem = problem = incumbent.problem
        self._rng = rng
        self._mean_time = max(1.0, problem.total / problem.size)
        self._penalty_weight = settings.FIRST_PENALTY_WEIGHT

    def cool(self, start: Solution, tries: int, engine: str) -> Generator[float, None, tuple[Solution, bool]]:
        """Anneal from a start that may break any rule but precedence. Return the last solution, and if it is valid."""
        incumbent, problem = self._incumbent, self._problem
        mended = with_mended_crews(problem, start) if problem.is_staffed else start
        line = working_line(incumbent.arrays, mended, self._rng)
        best = Snapshot.of(line)
        seconds = tries * (settings.SECONDS_A_TRY_WITH_CREWS if problem.is_staffed else settings.SECONDS_A_TRY)
        steps = max(settings.LEAST_STEPS, int(seconds / settings.STEP_SECONDS))
        target = self._draw_target()
        work_weight = self._rng.uniform(*settings.WORK_WEIGHTS) if problem.rules.team else 0.0
        for temperature in (self._mean_time * np.geomspace(*self._draw_temperatures(), steps)).tolist():
            cycle = incumbent.cycle
            penalty_weight = self._penalty_weight * self._mean_time
            step = CoolingStep(tries // steps, min(target, cycle - 1), cycle, temperature, penalty_weight, work_weight)
            if anneal(*line, step, best):
                incumbent.offer(best.solution(), engine)
            self._adapt_penalty_weight(line.is_valid)
            yield seconds / steps
        return line.solution(), line.is_valid

    def _adapt_penalty_weight(self, valid: bool) -> None:
        """Keep the weight just high enough that the search keeps coming back to valid balances."""
        lowest, highest = settings.PENALTY_WEIGHTS
        factor = settings.PENALTY_FALL if valid else settings.PENALTY_RISE
        self._penalty_weight = min(max(self._penalty_weight * factor, lowest), highest)

    @property
    def _far_from_bound(self) -> bool:
        return self._incumbent.target > settings.FAR * self._incumbent.bound.cycle

    def _draw_temperatures(self) -> tuple[float, float]:
        """Return the first and the last temperature of a cooling."""
        if self._problem.is_staffed:
            exponents = settings.CREW_START_EXPONENTS if self._incumbent.solution else settings.HOT_START_EXPONENTS
            return 10 ** self._rng.uniform(*exponents), settings.CREW_END
        if self._incumbent.solution is None:
            hot_chance = settings.HOT_CHANCE_WITHOUT_SOLUTION
        else:
            hot_chance = settings.HOT_CHANCE_WHEN_FAR if self._far_from_bound else settings.HOT_CHANCE_WHEN_NEAR
        if self._problem.has_rules and self._rng.random() < hot_chance:
            return 10 ** self._rng.uniform(*settings.HOT_START_EXPONENTS), settings.HOT_END
        first = 10 ** self._rng.uniform(*settings.START_EXPONENTS)
        return first, first / 10 ** self._rng.uniform(*settings.COOLING_EXPONENTS)

    def _draw_target(self) -> int:
        """Return a cycle between the best and the bound. Far from the bound, a lower one guides the search better."""
        incumbent = self._incumbent
        if incumbent.solution is None:
            if incumbent.any_will_do:
                return incumbent.target
            return int(incumbent.bound.cycle * self._rng.choice(settings.FIRST_TARGETS))
        parts = settings.GAP_PARTS_WHEN_FAR if self._far_from_bound else settings.GAP_PARTS_WHEN_NEAR
        if self._problem.is_staffed:  # its bounds are weak, so the gap says little
            parts = settings.GAP_PARTS_WITH_CREWS
        return incumbent.target - int(self._rng.choice(parts) * max(incumbent.target - incumbent.bound.cycle, 0))


def search_locally(incumbent: Incumbent, rng: np.random.Generator) -> Steps:
    """Run ever longer coolings. Each starts from the incumbent if that has improved, and else mostly goes on."""
    annealer, problem = Annealer(incumbent, rng), incumbent.problem
    tries = problem.size * (
        settings.TRIES_A_TASK_UNDER_RULES if incumbent.arrays.rules.active else settings.TRIES_A_TASK
    )
    solution = incumbent.draft or rough_solution(problem)
    last_cycle = incumbent.ceiling + 1
    while True:
        if incumbent.solution and (incumbent.cycle < last_cycle or rng.random() < settings.RESTART_CHANCE):
            solution = incumbent.solution
        last_cycle = incumbent.cycle
        solution, _ = yield from annealer.cool(solution, int(tries), "local_search")
        tries = min(tries * settings.TRIES_GROWTH, settings.MOST_TRIES)
