"""The model that users add their own constraints to, and its search. It has no reduction that those could break."""

import copy
import hashlib
import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Literal

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LiteralT

from hybrid.data.errors import InputError
from hybrid.data.log import log_finding
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, SharedState, Steps, schedule
from hybrid.engines.cpsat import settings
from hybrid.engines.cpsat.invocation import FLOAT_NOISE, Answer, run_solver
from hybrid.engines.cpsat.variables import Variables
from hybrid.engines.cpsat.whole_line import cost_in, possible_places, state_cycle
from hybrid.problem.judging import cost_of, loads_of
from hybrid.problem.places import Solution, opposite
from hybrid.problem.problem import Problem

Aim = Literal["cycle_time", "cost"]


class OpenModel:
    """A line with one operator at each station. With a `takt_time` in ticks, the cost is its objective.

    Variables are named for the task's position in the line, so that a name suits any file format.
    """

    def __init__(self, problem: Problem, takt_time: int | None) -> None:
        if settings.literals_of(problem) > settings.MOST_LITERALS:
            raise InputError("the line has too many tasks and stations for a CP-SAT model; split it")
        self.problem = problem = _with_every_station_named(problem)
        choices = possible_places(problem, None, range(problem.size))
        self.v = Variables(problem, {task: own or [0] for task, own in choices.items()}, None, lambda: True)
        model = self.v.model
        if not all(choices.values()):
            model.add_bool_or([])
        self.cycle = state_cycle(self.v, 0, problem.longest_cycle).with_name("cycle")
        self.cost = cost_in(self.v, problem.longest_cycle) if problem.rules.cost else LinearExpr.constant(0)
        position = {task.id: k for k, task in enumerate(problem.line.tasks, 1)}
        self.at = [self._at_each_station(task, position[id_]) for task, id_ in enumerate(problem.ids)]
        self.station = [self._station(task, position[id_]) for task, id_ in enumerate(problem.ids)]
        if takt_time is not None:
            model.add(self.cycle <= takt_time)
        model.minimize(self.cycle if takt_time is None else self.cost)
        self._own_constraints = len(model.proto.constraints)
        self._own_objective = str(model.proto.objective)
        self._own_fingerprint = self._fingerprint()

    def added_constraints(self) -> int:
        """Return how many constraints the user has added. Any other change, as of a domain, counts as one."""
        proto = self.v.model.proto
        if not proto.has_objective() or str(proto.objective) != self._own_objective:
            raise InputError(
                "the model's objective was changed; solve it with a CpSolver of your own, and certify that balance"
            )
        if fault := self.v.model.validate():
            raise InputError(f"CP-SAT cannot take what was added to the model: {' '.join(fault.split())[:300]}")
        added = len(proto.constraints) - self._own_constraints + len(proto.assumptions)
        return max(added, 0) or int(self._fingerprint() != self._own_fingerprint)

    def _fingerprint(self) -> bytes:
        bare = self.v.model.clone()
        bare.proto.clear_solution_hint()
        return hashlib.sha256(str(bare.proto).encode()).digest()

    def _at_each_station(self, task: int, position: int) -> list[IntVar]:
        model, places, literals = self.v.model, self.v.at(task), []
        for place, literal in places.items():
            leg = "front" if place < self.problem.stations else "back"
            literal.with_name(f"{leg}_{position}_{self.v.station_of[place] + 1}")
        for station in range(self.problem.stations):
            legs = [places[own] for own in {station, opposite(station, self.problem.stations)} if own in places]
            literals.append(model.new_bool_var(f"at_{position}_{station + 1}"))
            model.add(literals[-1] == sum(legs))
        return literals

    def _station(self, task: int, position: int) -> IntVar:
        number = self.v.model.new_int_var(1, self.problem.stations, f"station_{position}")
        self.v.model.add(number == self.v.station(task) + 1)
        return number


def _with_every_station_named(problem: Problem) -> Problem:
    """Return the same with a rule that forbids nothing, but holds each station to its number, as a user's may."""
    barred = problem.rules.barred_stations
    beyond_the_last = barred.get(0, frozenset()) | {problem.stations}
    return replace(problem, rules=replace(problem.rules, barred_stations=barred | {0: beyond_the_last}))


class OpenSearch(SharedState):
    """The best solution so far. `most` has the highest value that each aim may have, and `least` its lower bound."""

    def __init__(self, model: OpenModel, is_accepted: Callable[[Solution], bool], aim: Aim) -> None:
        super().__init__()
        self.aim = aim
        self.solution: Solution | None = None
        self.is_ruled_out = False
        self.most: dict[Aim, int] = {}
        self.least: dict[Aim, int] = {"cycle_time": 0, "cost": 0}
        self._model = model
        self._is_accepted = is_accepted
        self._variables = {"cycle_time": model.cycle, "cost": model.cost}
        # CP-SAT trusts only a full hint. This has a value for each variable, under the aim and value that it reaches.
        self._values: dict[tuple[Aim, int], list[int]] = {}

    @property
    def closed(self) -> bool:
        return self.is_ruled_out or bool(self.solution and self.value(self.solution) <= self.least[self.aim])

    def value(self, solution: Solution) -> int:
        problem = self._model.problem
        return cost_of(problem, solution) if self.aim == "cost" else int(loads_of(problem, solution).max())

    def admits(self, solution: Solution, run: Run) -> bool:
        """Return whether the model was seen to allow the solution, which is then offered."""
        if not run.left or self.closed:
            return False
        model = self._copy(solution, reach=0)
        for rank, own in zip(self._model.v.ranks, np.argsort(self._model.problem.route(solution)), strict=False):
            model.add(rank == int(own))
        for station, crew in self._model.v.crews.items():
            for operator, is_there in crew:
                model.add(is_there == int(operator in solution.crews[station]))
        solver = self._solve(model, self._offer, run).solver
        if solver and self.solution and self.value(solution) == self.value(self.solution):
            self._values = {(self.aim, self.value(solution)): list(solver.response_proto.solution)}
        return solver is not None

    def nearest(self, solution: Solution, run: Run) -> Solution | None:
        """Return a solution of the model that leaves most tasks where this one has them."""
        v = self._model.v
        found: list[Solution] = []

        def keep(own: Solution) -> None:
            found.append(own)
            self._offer(own)

        for reach in self._reaches():
            model = self._copy(solution, reach)
            model.maximize(sum(v.at(task).get(int(place), 0) for task, place in enumerate(solution.places)))
            if not self._solve(model, keep, run).infeasible:
                break
        return found[-1] if found else None

    def minimise(self, run: Run) -> None:
        """Search near the best solution, and ever further from it. Only the whole model gives a proof."""
        for reach in [] if settings.pays_beside_others(self._model.problem) else self._reaches()[:-1]:
            before = None
            while self.solution is not before:
                before = self.solution
                self._improve(reach, run)
        self.is_ruled_out |= self._improve(None, run).infeasible and not self.solution

    def _improve(self, reach: int | None, run: Run) -> Answer:
        if not run.left or self.closed:
            return Answer()
        if self.solution and (self.aim, self.value(self.solution)) not in self._values:
            self.admits(self.solution, run)
        model = self._copy(self.solution, reach)
        if self.solution:
            model.add(self._variables[self.aim] <= self.value(self.solution))
        if self.solution and not model.proto.solution_hint.vars:  # the user's own hint comes first
            values = self._values.get((self.aim, self.value(self.solution)), [])
            model.proto.solution_hint.vars.extend(range(len(values)))
            model.proto.solution_hint.values.extend(values)
        return self._solve(model, self._offer, run, self._prove if reach is None else None)

    def _reaches(self) -> list[int]:
        """Return ever more places that a task may move by. The last lets it go anywhere."""
        return [2**power for power in range(self._model.problem.places.bit_length() + 1)]

    def _copy(self, near: Solution | None, reach: int | None) -> CpModel:
        """Return a model of its own for one solve, in which each task is within reach of its place in `near`."""
        problem, v, model = self._model.problem, self._model.v, self._model.v.model.clone()
        for aim, value in self.most.items():
            model.add(self._variables[aim] <= value)
        model.add(self._variables[self.aim] >= self.least[self.aim])
        model.minimize(self._variables[self.aim])
        cycle = self.most.get("cycle_time")
        if self.solution and self.aim == "cycle_time" and reach != 0:
            cycle = self.value(self.solution)
        barred: list[LiteralT] = []
        for task, places in possible_places(problem, cycle, range(problem.size)).items():
            kept = {own for own in places if not near or reach is None or abs(own - near.places[task]) <= reach}
            barred += [~literal for place, literal in v.at(task).items() if place not in kept]
        model.add_bool_and(barred)
        return model

    def _solve(
        self,
        model: CpModel,
        on_solution: Callable[[Solution], None],
        run: Run,
        on_bound: Callable[[float], None] | None = None,
    ) -> Answer:
        """Solve as the scheduler's only engine, which keeps up the reports of progress and heeds Ctrl-C."""
        answers = [Answer()]
        v = copy.copy(self._model.v)
        v.model = model

        def steps() -> Steps:
            answers.append(run_solver(v, self, run, on_solution, int(run.rng.integers(2**31)), run.workers, on_bound))
            yield answers[-1].work

        def report() -> None:
            best = float(self._unit * self.value(self.solution)) if self.solution else None
            run.report(self.aim, best, float(self._unit * self.least[self.aim]))

        schedule([Engine("cp_sat", steps())], self, run, report)
        return answers[-1]

    def _offer(self, solution: Solution) -> None:
        if (not self.solution or self.value(solution) < self.value(self.solution)) and self._is_accepted(solution):
            self.solution = solution
            what = f"under the added constraints, found a {self.aim.replace('_', ' ')} of"
            log_finding("cp_sat", what, self._unit * self.value(solution), self._model.problem.stations)

    @property
    def _unit(self) -> Fraction:
        cost = self._model.problem.rules.cost
        return cost.unit if cost and self.aim == "cost" else self._model.problem.scale.tick

    def _prove(self, bound: float) -> None:
        reached = self.value(self.solution) if self.solution else bound
        self.least[self.aim] = max(self.least[self.aim], math.ceil(min(bound, reached) - FLOAT_NOISE))
