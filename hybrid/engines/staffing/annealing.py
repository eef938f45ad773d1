"""Local search on a staffed line: a series of coolings, each of which offers every new best balance it meets."""

from collections.abc import Generator, Iterable

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.problem_kernel import graph_of
from hybrid.engines.core.random_kernel import stream
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.local_search.evaluation_kernel import VIOLATION, evaluate
from hybrid.engines.local_search.neighbourhood_kernel import working_balance
from hybrid.engines.local_search.settings import LONGEST_MOVE
from hybrid.engines.staffing import settings
from hybrid.engines.staffing.annealing_kernel import NOW, Parameters, Snapshot, Verdicts, anneal
from hybrid.engines.staffing.crew_kernel import crew_tables_of, placement_rules_of
from hybrid.engines.staffing.first_crews import rough_solution, with_mended_crews
from hybrid.engines.staffing.roster_kernel import crews_in, roster_of
from hybrid.problem.solution import Solution
from hybrid.problem.vectors import zeros


class CrewAnnealer:
    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self.incumbent = incumbent
        self.rng = rng
        problem = incumbent.problem
        self._arrays = (graph_of(problem), placement_rules_of(problem), crew_tables_of(problem))
        self._mean_time = max(1.0, problem.total / problem.size)
        self._penalty_weight = settings.FIRST_PENALTY_WEIGHT

    def cool(self, start: Solution, tries: int, engine: str) -> Generator[float, None, Solution]:
        """Anneal from a start that may break any rule but precedence, and return the last solution, valid or not."""
        incumbent, rng = self.incumbent, self.rng
        exponents = settings.START_EXPONENTS if incumbent.solution else settings.HOT_START_EXPONENTS
        steps = max(settings.LEAST_STEPS, tries // settings.STEP_TRIES)
        temperatures = np.geomspace(10 ** rng.uniform(*exponents), settings.END_TEMPERATURE, steps)
        work_weight = rng.uniform(*settings.WORK_WEIGHTS) if incumbent.problem.rules.team else 0.0
        target = self._draw_target()

        def parameters(temperature: float) -> Parameters:
            penalty_weight = self._penalty_weight * self._mean_time
            cycle = incumbent.cycle
            return Parameters(min(target, cycle - 1), cycle, temperature, penalty_weight, work_weight, False)

        schedule = map(parameters, (self._mean_time * temperatures).tolist())
        return (yield from self._run(with_mended_crews(incumbent.problem, start), schedule, tries // steps, engine))

    def even_out(self, start: Solution, cycle: int, steps: int) -> Generator[float, None, Solution]:
        """Lower the squared loads of a valid solution, with the same crews and within the cycle."""
        temperatures = self._mean_time * np.geomspace(*settings.SMOOTHING_TEMPERATURES, steps)
        schedule = (Parameters(cycle, 0, temperature, 0.0, 0.0, True) for temperature in temperatures.tolist())
        return (yield from self._run(start, schedule, settings.STEP_TRIES, "smoothing"))

    def _run(
        self, start: Solution, schedule: Iterable[Parameters], tries: int, engine: str
    ) -> Generator[float, None, Solution]:
        graph, rules, tables = self._arrays
        balance = working_balance(graph, start.places, stream(self.rng))
        evaluation = evaluate(graph, rules, balance)
        roster = roster_of(tables, start.crews)
        stations = graph.stations
        touched = zeros(stations + 2 * LONGEST_MOVE)
        verdicts = Verdicts(zeros(2, stations), zeros(2, stations), np.zeros((2, stations)), touched)
        best = Snapshot(start.places.copy(), roster.members.copy(), roster.sizes.copy())
        for parameters in schedule:
            cycle = anneal(graph, rules, tables, balance, evaluation, roster, verdicts, parameters, tries, best)
            if cycle < parameters.best_cycle:
                self.incumbent.offer(Solution(best.places.copy(), crews_in(best.members, best.sizes)), engine)
            self._adapt_penalty_weight(valid=not evaluation.totals[VIOLATION] and not verdicts.faults[NOW].any())
            yield settings.SECONDS_A_TRY * tries
        return Solution(balance.places, crews_in(roster.members, roster.sizes))

    def _adapt_penalty_weight(self, valid: bool) -> None:
        factor = settings.PENALTY_FALL if valid else settings.PENALTY_RISE
        self._penalty_weight = float(np.clip(self._penalty_weight * factor, *settings.PENALTY_WEIGHTS))

    def _draw_target(self) -> int:
        incumbent = self.incumbent
        if incumbent.solution is None and not incumbent.any_will_do:
            return int(incumbent.bound.cycle * self.rng.uniform(1, 2))
        return incumbent.target - int(
            self.rng.choice(settings.GAP_PARTS) * max(incumbent.target - incumbent.lowest_useful, 0)
        )


def anneal_crews(annealer: CrewAnnealer) -> Steps:
    """Run ever longer coolings. Each starts from the incumbent if that has improved, and else often goes on."""
    incumbent, problem = annealer.incumbent, annealer.incumbent.problem
    tries = problem.size * settings.TRIES_A_TASK
    solution = incumbent.draft or rough_solution(problem)
    last_cycle = incumbent.ceiling + 1
    while True:
        if incumbent.solution and (incumbent.cycle < last_cycle or annealer.rng.random() < settings.RESTART_CHANCE):
            solution = incumbent.solution
        last_cycle = incumbent.cycle
        solution = yield from annealer.cool(solution, int(tries), "local_search")
        tries = min(tries * settings.TRIES_GROWTH, settings.MOST_TRIES)
