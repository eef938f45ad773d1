"""One cooling on the cost. Each station's weights rise while it is overloaded or breaks a rule, and else fall."""

from collections import Counter
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from hybrid.engines.core.cheapest import Cheapest
from hybrid.engines.core.cooling import Cooling
from hybrid.engines.core.run import Run
from hybrid.engines.local_search.annealing_kernel import Snapshot
from hybrid.engines.local_search.energy_kernel import CoolingStep
from hybrid.engines.local_search.evaluation_kernel import working_line
from hybrid.engines.local_search.settings import LONGEST_MOVE
from hybrid.engines.local_search.start import with_mended_crews
from hybrid.engines.tidying import schedules
from hybrid.engines.tidying.annealing_kernel import Drift, anneal_cost
from hybrid.engines.tidying.cluster_kernel import Habits, Sketch
from hybrid.engines.tidying.schedules import Schedule
from hybrid.problem.problem import Problem
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import zeros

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
        self._habits = Habits(*(schedules.NEAR_HOME if problem.rules.counts_moves else schedules.AMONG_RELATIVES))
        self._sketch = Sketch(zeros(problem.stations), zeros(problem.size), zeros(LONGEST_MOVE))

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
        begun, seconds = clock.now(), max(schedules.MOST_OF_TIME_LEFT * self._run.left, 1e-9)
        tries = 1 + min(schedule.length * length * problem.size, seconds / schedules.SECONDS_A_TRY)
        step_tries = max(schedules.STEP_TRIES, schedules.STEP_TRIES_A_TASK * problem.size)
        steps = max(schedules.LEAST_STEPS, int(tries / step_tries))
        usual = self._usual_step(schedule, int(tries / steps) + 1, cheapest.ceiling if target is None else target)
        rise = min(1 + schedules.RISE * (problem.size / tries) ** 0.5, 2.0)
        ratio = schedule.heat * self.usual_weight / (schedules.LAST_HEAT * self._least_weight)
        cooling = Cooling(usual.temperature, max(ratio, 1))
        best, least, progress = Snapshot.of(line), _ANY_COST, 0.0
        while progress < 1 or (progress < schedules.OVERTIME and least == _ANY_COST):
            step = usual._replace(temperature=cooling.at(progress))
            drift, before = _drift_at(rise, progress), least
            least = anneal_cost(
                line.graph, line.rules, line.roster, line.balance, line.evaluation,
                step, drift, self._habits, self._sketch, best, least,
            )  # fmt: skip
            if least < before and least <= cheapest.cost:
                cheapest.offer(best.solution(), "ga")
            yield schedules.SECONDS_A_TRY * step.tries
            least = _ANY_COST if progress < schedules.FORGETTING else least
            progress = max(progress + 1 / steps, (clock.now() - begun) / seconds)
        return None if least == _ANY_COST else Priced(best.solution(), least)

    def _usual_step(self, schedule: Schedule, tries: int, target: int) -> CoolingStep:
        """Return the first step. The kernel reckons in ticks, of which the usual weight is worth so many."""
        ticks = self._mean_time / schedule.pressure
        return CoolingStep(
            tries, target, target + 1, schedule.heat * ticks,
            penalty_weight=schedules.PENALTY * ticks, cost_weight=ticks / self.usual_weight,
        )  # fmt: skip


def _drift_at(rise: float, progress: float) -> Drift:
    """Let the weights fall ever more slowly, so that ever fewer stations are overloaded."""
    first, last = schedules.ODDS
    odds = first * (last / first) ** progress**schedules.ODDS_POWER if progress < 1 else 0.0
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
