"""CP-SAT on a whole floor: the benches under their rules, and the cuts of each headcount. Its answers are proofs."""

import math
from dataclasses import replace
from itertools import combinations_with_replacement, pairwise

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from hybrid.data.numbers import common_divisor
from hybrid.engines.benches import settings
from hybrid.engines.benches.best import BestFloors
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.cpsat.invocation import FLOAT_NOISE, run_solver
from hybrid.engines.cpsat.model import state_placement_rules
from hybrid.engines.cpsat.order import setups_by_station
from hybrid.engines.cpsat.variables import OutOfTime, Terms, Variables, total
from hybrid.engines.cpsat.whole_line import cost_in, possible_places
from hybrid.problem.benches import Benches, Floor, legs_of
from hybrid.problem.places import Solution, ints


def solve_floor(best: BestFloors, run: Run, rng: np.random.Generator, workers: int) -> Steps:
    """Ask for a floor that is better than the best, again and again and for longer each time."""
    seconds, growth = (math.inf, 1.0) if run.method == "exact" else settings.CP_SAT_RESTARTS
    while True:
        try:
            model = _FloorModel(best.benches, run)
        except OutOfTime:
            return
        if model.longest * sum(best.benches.headcounts) > settings.LARGEST_SUM or best.benches.problem.rounded:
            return
        yield _solve(model, best, run.part(most=seconds), int(rng.integers(2**31)), workers)
        seconds *= growth


def _solve(model: "_FloorModel", best: BestFloors, run: Run, seed: int, workers: int) -> float:
    v, known, unit = model.v, best.best, model.tick / len(best.benches.headcounts)
    objective, is_for_cost, found = model.labour, best.within is not None, list[Solution]()
    most = known.labour // unit - 1 if known and not known.excess else None
    if is_for_cost and known and most is not None:
        v.model.add(model.labour <= (cap := best.cap // unit))
        objective += (cap + 1) * cost_in(v, v.problem.longest_cycle)
        most += (cap + 1) * known.cost
    if most is not None:
        v.model.add(objective <= most)
    v.model.minimize(objective)
    bounds: list[float] = []
    answer = run_solver(v, best, run, found.append, seed, workers, bounds.append)
    if answer.solver:
        cuts = [list(map(answer.solver.value, own)) for own in model.cuts]
        padded = [own + own[-1:] * (2 * max(best.benches.headcounts) - len(own)) for own in cuts]
        best.offer(Floor(found[-1], ints(padded)), "cp_sat")
    least = min(math.inf if answer.infeasible else max(bounds, default=0), math.inf if most is None else most + 1)
    if not is_for_cost and least < math.inf:
        best.bound = max(best.bound, math.ceil(least - FLOAT_NOISE) * unit)
    best.is_settled |= answer.optimal or answer.infeasible
    return answer.work


class _FloorModel:
    """Times are in a tick of the model's own, in which walks and the needs of machines are whole too."""

    def __init__(self, benches: Benches, run: Run) -> None:
        problem, self._benches, self._run = benches.problem, benches, run
        times = [problem.scale.tick, benches.tenth, *(own.unattended for own in benches.machines)]
        self.tick = common_divisor(times) / math.lcm(*(own.machine_count for own in benches.machines))
        self._scale, self._tenth = problem.scale.tick // self.tick, benches.tenth // self.tick
        self.longest = problem.longest_time // self.tick + problem.stations * int(benches.tenths.max()) * self._tenth
        self.longest += (
            problem.total * self._scale + sum(own.unattended for own in benches.machines) // self.tick
        ) * bool(benches.machines)
        bare = replace(problem, rules=replace(problem.rules, setups=None))
        choices = {task: own or [0] for task, own in possible_places(bare, None, range(problem.size)).items()}
        self.v = v = Variables(bare, choices, None, lambda: run.left > 0)
        self.cuts: list[list[IntVar]] = []
        if self.longest > settings.LARGEST_SUM:
            return
        state_placement_rules(v)
        self._work = self._state_benches()
        self._done = [self._new(self._scale * sum(self._work[:end])) for end in range(problem.stations + 1)]
        ends = combinations_with_replacement(range(problem.stations + 1), 4)
        self._walks = [(*own, benches.walk(*own)) for own in ends]
        cycles = [self._state_loops(operators) for operators in benches.headcounts]
        for cycle, takt_time in zip(cycles, benches.takt_times, strict=False):
            v.model.add(cycle <= min(takt_time // self.tick, self.longest))
        self.labour = LinearExpr.weighted_sum(cycles, benches.headcounts)

    def _new(self, value: LinearExpr | int | None = None) -> IntVar:
        variable = self.v.model.new_int_var(0, self.longest, "")
        if value is not None:
            self.v.model.add(variable == value)
        return variable

    def _state_benches(self) -> list[LinearExpr]:
        """State that each bench has a task, and that ranks rise along the route. Return each bench's work."""
        v, problem = self.v, self._benches.problem
        there = [
            [(problem.times[task], v.at(task)[bench]) for task in v.choices if bench in v.at(task)]
            for bench in range(problem.stations)
        ]
        for terms in there:
            v.model.add_bool_or([literal for _, literal in terms])
        for task in range(problem.size if problem.rules.setups else 0):
            v.ranks.append(v.model.new_int_var(0, problem.size * problem.stations, ""))
            v.model.add_linear_constraint(v.ranks[task] - problem.size * v.place[task], 0, problem.size - 1)
        return list(map(total, there))

    def _state_loops(self, operators: int) -> IntVar:
        """State the loops of one headcount, and return their cycle time."""
        benches, model, count = self._benches, self.v.model, self._benches.problem.stations
        ends = [(0, 0), *[(0, count)] * (2 * operators - 2), (count, count)]
        self.cuts.append(cuts := [model.new_int_var(*own, "") for own in ends])
        done, cycle = [self._new() for _ in cuts], self._new()
        model.add(cycle >= math.ceil(benches.least_cycle(operators) / self.tick))
        for cut, work in zip(cuts, done, strict=True):
            model.add_element(cut, self._done, work)
        for one, two in pairwise(cuts):
            model.add(one <= two)
        setups, loads = self._setups(operators, cuts), []
        for station in range(operators):
            self.v.check_time()
            walk = model.new_int_var(0, count * int(benches.tenths.max()), "")
            model.add_allowed_assignments([*legs_of(cuts, station, operators), walk], self._walks)
            first, front_end, back_start, end = legs_of(done, station, operators)
            between = self._tenth * walk + self._scale * total(setups.get(station, []))
            loads.append(front_end - first + end - back_start + between)
            model.add(loads[-1] <= cycle)
        model.add(sum(loads) <= operators * cycle)  # this is implied, but it gives the bound
        for task, unattended, machine_count in benches.machines:
            for bench, there in self.v.at(task).items():
                need = self._scale * self._work[bench] + unattended // self.tick
                model.add(need <= machine_count * cycle).only_enforce_if(there)
        return cycle

    def _setups(self, operators: int, cuts: list[IntVar]) -> dict[int, Terms]:
        """The loops are a balance of a U, whose tasks have the order of the benches."""
        if not self.v.ranks:
            return {}
        problem, model = self._benches.as_u(operators), self.v.model
        choices = dict.fromkeys(range(problem.size), range(problem.places))
        own = Variables(problem, choices, None, lambda: self._run.left > 0, model)
        own.ranks = self.v.ranks
        for task, bench in self.v.place.items():
            for place, there in own.at(task).items():
                model.add(cuts[place] <= bench).only_enforce_if(there)
                model.add(bench < cuts[place + 1]).only_enforce_if(there)
        return setups_by_station(own)
