"""Searches a balance and its launch order for the lowest pace: coolings on a surrogate, and then on simulations."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hybrid.engines.core.problem_kernel import arrays_of
from hybrid.engines.core.random_kernel import stream
from hybrid.engines.core.run import Clock, Run
from hybrid.engines.core.scheduler import Cooling, Engine, SharedState, Steps, on_each_core, schedule
from hybrid.engines.local_search.evaluation_kernel import WorkingLine, working_line
from hybrid.engines.pacing import settings
from hybrid.engines.pacing.annealing_kernel import (
    ON_SURROGATE,
    PACES,
    SIMULATED,
    Judge,
    TaskTimes,
    add_all_tasks,
    anneal_balance,
    anneal_launch,
    noise_pool,
    replications_for,
    simulated_pace,
)
from hybrid.engines.pacing.plan_kernel import Weights, WorkingPlan, surrogate_for, surrogate_pace, working_plan
from hybrid.problem.flow import Flow, variations_of
from hybrid.problem.places import Ints, Solution
from hybrid.problem.problem import Problem


class Movable(NamedTuple):
    """A balance whose tasks may move."""

    problem: Problem
    solution: Solution
    takt_time: Fraction | None


@dataclass(frozen=True, eq=False)
class PacedPlan:
    places: Ints | None  # None where the balance stays as it is
    order: Ints


class PlanCooling(NamedTuple):
    weights: Weights
    temperatures: tuple[float, float]  # the first and the last
    seconds: float
    simulates: bool


class PlanAnnealer:
    """The cores share one of these. Each cooling has its own arrays."""

    def __init__(self, flow: Flow, order: Ints, movable: Movable | None, rng: np.random.Generator) -> None:
        self.flow = flow
        self.start = PacedPlan(movable.solution.places if movable else None, order)
        shares = np.bincount(order, minlength=flow.places[0].means.shape[1]) / len(order)
        self.unit = float(flow.loads(shares).max()) or 1.0
        self._movable = movable
        self._temperature_unit = 1 / flow.size if movable else self._spread(shares) / len(order)
        if movable:
            problem = movable.problem
            self._arrays = arrays_of(problem)
            self._times = TaskTimes(
                problem.model_times() * float(problem.scale.tick) / self.unit, variations_of(problem)
            )
        plan, _ = self._working(self.start, rng)
        self._pool = noise_pool(math.sqrt(plan.variances.sum() / max((plan.means**2).sum(), 1e-300)), rng)
        self._fitness_starts = rng.integers(settings.POOL_ROWS, size=len(plan.counts))

    def fitness(self, plan: PacedPlan, rng: np.random.Generator) -> Generator[float, None, float]:
        """Return the pace in a long simulation, whose random numbers are the same for all plans."""
        working, _ = self._working(plan, rng)
        runs = replications_for(working, self._pool)
        runs.starts[:] = self._fitness_starts
        rounds = self._whole_turns(min(settings.FITNESS_ROUNDS, settings.MOST_FITNESS_PLACE_ROUNDS / len(runs.starts)))
        pace = simulated_pace(working, runs, rounds)
        yield settings.STEP_SECONDS / 10 + self._seconds_for(rounds)
        return pace

    def cool(
        self, start: PacedPlan, cooling: PlanCooling, clock: Clock, rng: np.random.Generator
    ) -> Generator[float, None, PacedPlan]:
        plan, line = self._working(start, rng)
        in_step = self.flow.buffer is None
        rounds = self._whole_turns(settings.MOVE_ROUNDS_IN_STEP if in_step else settings.MOVE_ROUNDS_IN_FREE_FLOW)
        judge = Judge(
            surrogate=surrogate_for(plan, cooling.weights),
            runs=replications_for(plan, self._pool),
            rounds=rounds if cooling.simulates else 0,
            tolerance=settings.TOLERANCE * self._temperature_unit,
            temperature=0.0,
            paces=np.zeros(len(PACES)),
        )
        draws = stream(rng)
        a_judgement = (
            settings.SECONDS_A_JUDGEMENT + settings.SECONDS_A_UNIT_AND_STATION * plan.order.size * plan.walks.size
        )
        tries = 1 + int(settings.STEP_SECONDS / a_judgement)
        simulations = 8 + int(settings.STEP_SECONDS / self._seconds_for(rounds))
        order_share = self._order_share(cooling)
        on_order = in_all = 0.0
        hot, cold = cooling.temperatures
        for temperature in Cooling(self._temperature_unit * hot, hot / cold).for_seconds(cooling.seconds, clock):
            judge = judge._replace(temperature=temperature)
            judge.paces[ON_SURROGATE] = surrogate_pace(plan, judge.surrogate)
            if cooling.simulates:  # new random numbers at each step keep the plan from being fitted to some
                judge.runs.starts[:] = rng.integers(settings.POOL_ROWS, size=len(plan.counts))
                judge.paces[SIMULATED] = simulated_pace(plan, judge.runs, rounds)
            changes_order = line is None or on_order < order_share * in_all
            if line is None or changes_order:
                any_swap = judge if in_step else judge._replace(tolerance=math.inf)
                judged, simulated = anneal_launch(plan, any_swap, draws, tries, simulations)
            else:
                longest = self._longest_load(line)
                judged, simulated = anneal_balance(*line[:6], self._times, plan, judge, longest, 3 * tries, simulations)
                if cooling.simulates:
                    judge = judge._replace(tolerance=self._next_tolerance(judge.tolerance, simulated / simulations))
            work = settings.SECONDS_A_TRY * tries + a_judgement * judged + self._seconds_for(rounds) * simulated
            on_order += work if changes_order else 0
            in_all += work
            yield work
        return PacedPlan(line.balance.places if line else None, plan.order)

    def _next_tolerance(self, tolerance: float, used: float) -> float:
        """Trust the surrogate less where it lets too few moves pass to use the simulations."""
        if used < settings.FEW_SIMULATIONS:
            return min(tolerance * settings.TOLERANCE_FACTOR, 1.0)
        return max(tolerance / settings.TOLERANCE_FACTOR, settings.TOLERANCE * self._temperature_unit)

    def _order_share(self, cooling: PlanCooling) -> float:
        """Return the order's part of the time. In free flow the surrogate knows too little of it to choose it."""
        if len(np.unique(self.start.order)) < 2:
            return 0.0
        if self.flow.buffer is None:
            return settings.ORDER_TIME_IN_STEP
        return settings.ORDER_TIME_IN_FREE_FLOW if cooling.simulates else 0.0

    def _working(self, plan: PacedPlan, rng: np.random.Generator) -> tuple[WorkingPlan, WorkingLine | None]:
        if not self._movable or plan.places is None:
            return working_plan(self.flow, plan.order, self.unit, None), None
        problem, solution, _ = self._movable
        line = working_line(self._arrays, Solution(plan.places, solution.crews), rng)
        working = working_plan(self.flow, plan.order, self.unit, float(problem.rules.walk * problem.scale.tick))
        add_all_tasks(line.graph, line.roster, self._times, working, plan.places)
        return working, line

    def _longest_load(self, line: WorkingLine) -> int:
        """Return the load in ticks above which a move is refused unseen, as it is much longer than the others."""
        assert self._movable
        problem, _, takt_time = self._movable
        largest = int(line.evaluation.loads.max()) + problem.rules.walk
        hopeful = largest + math.ceil(settings.HEADROOM * problem.total / problem.size)
        return hopeful if takt_time is None else min(hopeful, problem.scale.cap(takt_time))

    def _spread(self, shares: np.ndarray) -> float:
        """Return how far the models' times at a place differ, on average."""
        by_place = np.array([place.means.sum(axis=0) for place in self.flow.places])[:, shares > 0]
        return max(float(by_place.std(axis=1).mean()) / self.unit, settings.LEAST_DEVIATION)

    def _whole_turns(self, rounds: float) -> int:
        return math.ceil(rounds / len(self.start.order)) * len(self.start.order)

    def _seconds_for(self, rounds: int) -> float:
        return settings.SECONDS_A_PLACE_ROUND * rounds * len(self.flow.places)


def search_plan(flow: Flow, order: Ints, movable: Movable | None, run: Run) -> PacedPlan:
    """Cool plans on the surrogate, and then refine the best by simulating each move."""
    search = _PlanSearch(PlanAnnealer(flow, order, movable, run.rng), run.rng)
    pairs = (len(order) + (flow.size if movable else 0)) ** 2
    run = run.part(most=max(settings.SECONDS_A_PAIR * pairs, settings.LEAST_SECONDS))

    def report() -> None:
        run.report("pace", search.pace * search.annealer.unit if search.pace < math.inf else None)

    schedule([Engine("pacing", search.offer(search.best, search.weights, run.rng))], search, run, report)
    in_step = flow.buffer is None
    if movable or in_step:
        part = run.part(1 - (settings.REFINING_TIME_IN_STEP if in_step else settings.REFINING_TIME_IN_FREE_FLOW))
        schedule(on_each_core("pacing", lambda rng: search.cool(rng, part), run), search, part, report)
    schedule(on_each_core("pacing", lambda rng: search.refine(rng, run), run), search, run, report)
    return search.best


class _PlanSearch(SharedState):
    """The best plan of all cores, with its simulated pace and the surrogate's weights that led to it."""

    def __init__(self, annealer: PlanAnnealer, rng: np.random.Generator) -> None:
        super().__init__()
        self.annealer = annealer
        self.best = annealer.start
        self.pace = math.inf
        self.weights = self._draw_weights(rng)

    def offer(self, plan: PacedPlan, weights: Weights, rng: np.random.Generator) -> Steps:
        pace = yield from self.annealer.fitness(plan, rng)
        with self.lock:
            if pace < self.pace:
                self.best, self.pace, self.weights = plan, pace, weights

    def cool(self, rng: np.random.Generator, run: Run) -> Steps:
        """Cool the best plan a few times, each time with new weights."""
        for part, warmth in settings.COOLINGS:
            if seconds := part * run.left:
                cooling = PlanCooling(self._draw_weights(rng), (warmth * settings.HOT, settings.COLD), seconds, False)
                plan = yield from self.annealer.cool(self.best, cooling, run.clock, rng)
                yield from self.offer(plan, cooling.weights, rng)

    def refine(self, rng: np.random.Generator, run: Run) -> Steps:
        """Go on from the best plan a few times, simulating each move."""
        for part in settings.REFINING_PARTS:
            if seconds := part * run.left:
                cooling = PlanCooling(self.weights, settings.REFINING, seconds, simulates=True)
                plan = yield from self.annealer.cool(self.best, cooling, run.clock, rng)
                yield from self.offer(plan, cooling.weights, rng)

    def _draw_weights(self, rng: np.random.Generator) -> Weights:
        flow, order = self.annealer.flow, self.annealer.start.order
        variance = 0.0
        for place, seats in zip(flow.places, flow.seats, strict=True):
            of_noise = (place.variations**2 @ place.means**2)[order].mean()
            variance += (of_noise + place.means.sum(axis=0)[order].var() / 4) / seats**2
        deviation = max(math.sqrt(variance / len(flow.operators)) / self.annealer.unit, settings.LEAST_DEVIATION)
        ranges = settings.WEIGHTS_IN_STEP if flow.buffer is None else settings.WEIGHTS_IN_FREE_FLOW
        sharpness, mix, variance_weight = np.exp(rng.uniform(*np.log(ranges).T)).tolist()
        usual = math.sqrt(2 * math.log(len(flow.operators) + 1)) / deviation
        return Weights(min(sharpness * usual, settings.SHARPEST), mix, variance_weight)
