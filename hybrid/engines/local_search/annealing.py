"""One cooling for a shorter cycle under rules, with a linear assignment of the team now and then."""

from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.scheduler import Cooling
from hybrid.engines.local_search import settings
from hybrid.engines.local_search.annealing_kernel import Snapshot, anneal
from hybrid.engines.local_search.energy_kernel import CoolingStep
from hybrid.engines.local_search.evaluation_kernel import ON_LOAD, ON_RULES, WorkingLine, working_line
from hybrid.engines.local_search.start import with_mended_crews
from hybrid.problem.forms import CANNOT
from hybrid.problem.places import Crew, Floats, Ints, Solution
from hybrid.problem.problem import Problem

Heat = tuple[float, float]  # the range that a cooling's first temperature is drawn from
_RESOLUTION = 2**30  # the highest cost, once all are whole numbers


class Judged(NamedTuple):
    """A solution that may break any rule but precedence, with what the evaluator makes of it."""

    solution: Solution
    loads: Ints
    penalties: Floats  # by station
    violation: float  # the size of all that it breaks; 0 exactly if it is valid

    @classmethod
    def of(cls, line: WorkingLine) -> "Judged":
        own = line.evaluation
        return cls(line.solution(), own.loads.copy(), np.where(own.faults > 0, own.penalties, 0), line.violation)


class Annealer:
    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self._incumbent = incumbent
        self._problem = problem = incumbent.problem
        self._rng = rng
        self.mean_time = max(1.0, float(problem.operator_times.mean(where=problem.operator_times != CANNOT)))
        self._steps_an_assignment = 0  # that is, never
        if problem.rules.team and not problem.rules.counts_transfers:
            people = len(problem.rules.team.names)
            self._steps_an_assignment = 2 + people * max(people, problem.size) // settings.ASSIGNED_TIMES_A_STEP

    def judge(self, solution: Solution) -> Judged:
        return Judged.of(working_line(self._incumbent.arrays, solution, self._rng))

    def cool(self, start: Solution, tries: int, heat: Heat, adaptation: float = 1.0) -> Generator[float, None, Judged]:
        """Anneal from a start that may break any rule but precedence, and return the last solution."""
        incumbent, problem, rng = self._incumbent, self._problem, self._rng
        seconds = tries * settings.SECONDS_A_TRY_UNDER_RULES
        temperatures = self._draw_temperatures(heat, max(settings.LEAST_STEPS, int(seconds / settings.STEP_SECONDS)))
        lenient_steps = self._lenient_steps(temperatures)
        mended = with_mended_crews(problem, start) if problem.is_staffed else start
        skill_weight = settings.LENIENT_SKILL_WEIGHT if lenient_steps else 1.0
        line = working_line(incumbent.arrays, mended, rng, skill_weight=skill_weight)
        best = Snapshot.of(line)
        aim = self._draw_aim()
        usual = CoolingStep(
            tries=tries // len(temperatures),
            target=0,
            best_cycle=0,
            temperature=0.0,
            penalty_weight=settings.PENALTY_WEIGHT * self.mean_time,
            work_weight=rng.uniform(*settings.WORK_WEIGHTS) if problem.rules.team else self._weight_of_setups(),
            trouble=int(settings.TROUBLE * self.mean_time),
            adaptation=adaptation,
        )
        for number, temperature in enumerate(self.mean_time * own for own in temperatures):
            if number == lenient_steps > 0:
                line = working_line(incumbent.arrays, line.solution(), rng)
            step = usual._replace(target=self._target(line, *aim), best_cycle=incumbent.cycle, temperature=temperature)
            if self._steps_an_assignment and number % self._steps_an_assignment == self._steps_an_assignment - 1:
                line = self._with_best_crews(line, step)
            if anneal(*line, step, best):
                incumbent.offer(best.solution(), "ga")
            if incumbent.solution is None and number >= lenient_steps:
                overloaded = np.count_nonzero(line.evaluation.loads > incumbent.ceiling)
                incumbent.offer_near_miss(line.violation + overloaded, line.solution)
            yield seconds / len(temperatures)
        return Judged.of(line)

    def _weight_of_setups(self) -> float:
        return self._rng.uniform(*settings.SETUP_WEIGHTS) if self._problem.rules.setups else 0.0

    def _with_best_crews(self, line: WorkingLine, step: CoolingStep) -> WorkingLine:
        solution, old = replace(line.solution(), crews=best_crews(self._problem, line, step)), line.evaluation
        line = working_line(self._incumbent.arrays, solution, self._rng, skill_weight=old.skill_weight)
        line.evaluation.weights[:], line.evaluation.line_weight[:] = old.weights, old.line_weight
        return line

    def _draw_temperatures(self, heat: Heat, steps: int) -> list[float]:
        """Return each step's temperature. A cooling lingers at the top, where tasks can still pass each other."""
        first = np.exp(self._rng.uniform(*np.log(heat)))
        if self._problem.rules.setups:
            last = min(first * settings.LEAST_FALL, np.exp(self._rng.uniform(*np.log(settings.ENDS_WITH_SETUPS))))
            first *= settings.HEAT_WITH_SETUPS
            return Cooling(first, first / last, settings.LINGERING_WITH_SETUPS).in_steps(steps)
        return Cooling(first, max(first / settings.WARM_END, 1 / settings.LEAST_FALL), settings.LINGERING).in_steps(
            steps
        )

    def _lenient_steps(self, temperatures: list[float]) -> int:
        """Return for how many steps a lacking skill counts little, so that the kinds settle before the people do."""
        rules = self._problem.rules
        is_lenient = rules.team and rules.limits_kinds and temperatures[0] > settings.LEAST_LENIENT_HEAT
        return int(settings.LENIENT_PART * len(temperatures)) if is_lenient else 0

    def _draw_aim(self) -> tuple[float, float]:
        """Return the arguments of `_target`. Far from the bound, a lower target guides the search better."""
        when_far = settings.AIMS_WHEN_FAR if self._incumbent.solution else settings.AIMS_WITHOUT_A_BALANCE
        aims = when_far if self._incumbent.is_far else settings.AIMS_WHEN_NEAR
        return aims[self._rng.integers(len(aims))]

    def _target(self, line: WorkingLine, most: float, part_of_gap: float) -> int:
        """Return a cycle below the best and within `most` times the lowest in sight, less a part of that gap."""
        incumbent, loads = self._incumbent, line.evaluation.loads
        mean_load = loads @ line.roster.sizes // max(line.roster.sizes.sum(), 1) if line.roster else loads.mean()
        lowest = min(max(incumbent.lowest_useful, int(mean_load)), incumbent.target)
        highest = min(incumbent.target, int(most * lowest))
        return highest - int(part_of_gap * (highest - lowest))


def best_crews(problem: Problem, line: WorkingLine, step: CoolingStep) -> tuple[Crew, ...]:
    """Return the crews with the least energy. Only those who work alone and are not tied, or are spare, may change."""
    from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

    assert problem.rules.team
    solution, tied = line.solution(), problem.rules.team.stations
    seats = [station for station, crew in enumerate(solution.crews) if len(crew) == 1 and crew[0] not in tied]
    staying = {operator for station, crew in enumerate(solution.crews) if station not in seats for operator in crew}
    people = [operator for operator in range(len(problem.operator_times)) if operator not in staying]
    times, weights = problem.operator_times[people].T, line.evaluation.weights
    work, unable = np.zeros((2, problem.stations, len(people)))
    np.add.at(work, problem.station_of[solution.places], np.maximum(times, problem.time_array[:, None]))
    np.add.at(unable, problem.station_of[solution.places], line.evaluation.skill_weight * (times == CANNOT))
    work += line.evaluation.setups[:, None]
    energy = weights[:, ON_LOAD, None] * (work - step.target).clip(0) + step.work_weight * work
    energy += weights[:, ON_RULES, None] * step.penalty_weight * unable
    costs = np.zeros((len(people), len(people)), dtype=np.int64)  # by seat and person; the last seats are the bench
    costs[: len(seats)] = energy[seats] * (_RESOLUTION / max(energy.max(initial=0), 1))
    assignment = SimpleLinearSumAssignment()
    assignment.add_arcs_with_cost(*np.indices(costs.shape).reshape(2, -1), costs.ravel())
    assignment.solve()
    chosen = {station: (people[assignment.right_mate(seat)],) for seat, station in enumerate(seats)}
    return tuple(chosen.get(station, crew) for station, crew in enumerate(solution.crews))
