"""Solves a formulation. The line without the added constraints gives a hint, and bounds that still hold with them."""

import math
from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.checker.violations import violations
from hybrid.data.answers.result import Proof, Result
from hybrid.data.errors import InputError
from hybrid.data.lines.line import Line, has_machine_time, is_cell
from hybrid.data.lines.stations import Pins, joined
from hybrid.data.numbers import shown
from hybrid.data.questions.balance import Balance, station_by_task
from hybrid.engines.core.run import Run
from hybrid.engines.cpsat.open_model import OpenModel, OpenSearch
from hybrid.problem.building import with_cost
from hybrid.problem.conversion import balance_of, solution_near
from hybrid.problem.places import Solution
from hybrid.solving.findings import Findings
from hybrid.solving.given import checked_start
from hybrid.solving.pipeline import conclude, find, problem_for
from hybrid.solving.question import Question

# These are parts of the time that is left.
_TIME_FOR_HINTS = 0.3
_TIME_TO_MEND = 0.5
_TIME_BEFORE_THE_COST = 0.4
_TIME_FOR_THE_COST = 0.9


def model_of(question: Question) -> OpenModel:
    line = question.line
    lacking = {
        "a cell": is_cell(line),
        "machine times": any(map(has_machine_time, line.tasks)),
        "doubled stations": line.rules.parallel > 1,
    }
    if feature := next((name for name, is_used in lacking.items() if is_used), None):
        raise InputError(f"the integer model cannot hold {feature}; use `solve` for this line")
    problem = problem_for(question)
    takt_time = problem.scale.cap(question.takt_time) if question.takt_time else None
    return OpenModel(with_cost(problem, question.avoid) if question.avoid else problem, takt_time)


def solve_formulated(model: OpenModel, named: Collection[str], question: Question, run: Run) -> Result:
    """Solve the model. `named` has the tasks whose variables the user has asked for."""
    question = question.but(added_constraints=model.added_constraints())
    today = checked_start(question, run)
    with run.clock.catching_ctrl_c():
        found = _Stages(model, question, today.balance if today else None).run(named, run)
    return conclude(question, found, today, run)


class _Stages:
    """The hints, then the cycle, then the cost, and last the cycle at that cost."""

    def __init__(self, model: OpenModel, question: Question, today: Balance | None) -> None:
        self._problem = model.problem
        self._line = question.line
        self._question = question
        self._today = today
        self._ceiling = question.takt_time
        self._search = OpenSearch(model, self._passes_checker, "cost" if question.takt_time else "cycle_time")
        self._hints: list[Solution] = []

    def run(self, named: Collection[str], run: Run) -> Findings:
        question, search = self._question, self._search
        plain = self._search_for_hints(self._line, None, run.part(_TIME_FOR_HINTS))
        if plain.lower is None:
            return plain
        if self._hints and not search.admits(self._hints[0], run.part(_TIME_TO_MEND)) and not search.closed:
            self._mend(self._hints.pop(0), named, run)
        found = Findings(lower=Fraction(0))
        if question.takt_time is None:
            found = self._shortest_cycle(plain, run.part(_TIME_BEFORE_THE_COST if question.avoid else 1.0))
            if not search.solution:  # the cost then needs no time
                found = self._shortest_cycle(plain, run)
        if self._problem.rules.cost:
            found = self._lowest_cost(plain, found, run)
        if search.is_ruled_out:
            return Findings(proof=Proof(kind="cp_sat", reason="CP-SAT has proven that no balance fits the model."))
        return replace(found, balance=self._balance(), found_by="cp_sat" if search.solution else None)

    def _search_for_hints(self, line: Line, start: Balance | None, run: Run) -> Findings:
        """Search with all the engines, none of which knows the added constraints."""
        found = find(self._question.but(line=line), self._today, start, run.showing(self._search.aim))
        self._hints += [solution_near(self._problem, own) for own in (found.shortest, found.balance) if own]
        return found

    def _mend(self, hint: Solution, named: Collection[str], run: Run) -> None:
        """Move the fewest tasks that make the model hold. Then pin the named tasks, and balance the others anew."""
        nearest = self._search.nearest(hint, run.part(_TIME_TO_MEND))
        if not nearest or len(named) == self._problem.size or self._search.closed:
            return
        start, line = balance_of(self._problem, nearest), self._line
        stations = station_by_task(start.stations)
        pins = joined([line.rules.pins, Pins(tasks={task: stations[task] for task in named})])
        pinned = line.revised(rules=line.rules.but(pins=pins))
        self._search_for_hints(pinned, start, run.part(_TIME_TO_MEND))

    def _minimise(self, run: Run) -> None:
        search = self._search
        for hint in sorted(self._hints, key=search.value):
            if not search.solution or search.value(hint) < search.value(search.solution):
                search.admits(hint, run)
        search.minimise(run)

    def _shortest_cycle(self, plain: Findings, run: Run) -> Findings:
        search, scale = self._search, self._problem.scale
        assert plain.lower is not None
        search.least["cycle_time"] = max(math.ceil((plain.lower - scale.under) / scale.tick), 0)
        self._minimise(run)
        lower = search.least["cycle_time"] * scale.tick - scale.over
        if lower <= plain.lower:
            return Findings(self._balance(), plain.lower, plain.proof)
        reason = f"CP-SAT has proven that the model has no cycle below {shown(lower, self._line.unit)}."
        return Findings(self._balance(), lower, Proof(kind="cp_sat", reason=reason))

    def _lowest_cost(self, plain: Findings, found: Findings, run: Run) -> Findings:
        search, cost = self._search, self._problem.rules.cost
        assert cost
        if found.balance and isinstance(self._question.within, Fraction):
            self._ceiling = (1 + self._question.within) * cycle_time(self._line, found.balance)
            found = replace(found, shortest=found.balance)
        if self._ceiling is None:
            return found
        search.aim, search.most["cycle_time"] = "cost", self._problem.scale.cap(self._ceiling)
        if plain.cycle_cap is not None and self._ceiling <= plain.cycle_cap:
            search.least["cost"] = int(plain.cost_bound / cost.unit)
        self._minimise(run.part(_TIME_FOR_THE_COST))
        if search.solution:
            search.most["cost"] = search.value(search.solution)
            search.aim = "cycle_time"
            search.minimise(run.showing("cost"))
        return replace(found, cycle_cap=self._ceiling, cost_bound=search.least["cost"] * cost.unit)

    def _balance(self) -> Balance | None:
        return balance_of(self._problem, self._search.solution) if self._search.solution else None

    def _passes_checker(self, solution: Solution) -> bool:
        """Only coarsened ticks can let a balance overstep a limit. Any other fault is left for the final check."""
        if not self._problem.rounded:
            return True
        return not violations(self._line, balance_of(self._problem, solution), self._question.layout, self._ceiling)
