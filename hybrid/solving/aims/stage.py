"""What follows the objective: stages, each of which improves one aim and then holds it for the later ones."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from hybrid.checker.loads import cycle_time
from hybrid.checker.violations import require_valid, violations
from hybrid.data.lines.line import Line
from hybrid.data.questions.balance import Balance, headcount
from hybrid.engines.core.run import Run
from hybrid.problem.building import without_machines
from hybrid.problem.conversion import balance_of, solution_near
from hybrid.problem.places import Solution, zeros
from hybrid.problem.problem import Problem
from hybrid.solving.findings import Findings
from hybrid.solving.question import Question
from hybrid.solving.search.portfolio import kind_of
from hybrid.solving.search.shortest_cycle import LEAST_GAIN
from hybrid.solving.search.warm_up import warm_up

# Without a time limit, the objective is given up after so many seconds without a gain.
_PATIENCE = 3.0
_ROUGH_PATIENCE = (0.2, 0.002)  # with the least gain that counts
_PATIENCE_A_TASK = 2e-3
_SOON_PROVEN = 20  # tasks; on such a line it is worth waiting for CP-SAT


@dataclass(frozen=True)
class Solved:
    """A solution on its way through the stages."""

    question: Question
    today: Balance | None  # what moves are counted from
    found: Findings  # all but the balance
    asked: Problem  # under the line's own rules, with the headcount that the objective has left
    allowed: Problem  # its rules hold what the earlier stages have reached
    ceiling: Fraction | None  # on the cycle
    stations: int  # those that the balance lists, which may be fewer than are allowed
    solution: Solution  # on those stations
    order: list[int] | None = None  # of the launch

    @property
    def line(self) -> Line:
        return self.question.line

    @cached_property
    def problem(self) -> Problem:
        return self.allowed.with_stations(self.stations, self.allowed.most_operators)

    @cached_property
    def balance(self) -> Balance:
        return balance_of(self.problem, self.solution)

    def with_balance(self, balance: Balance) -> "Solved":
        listed = replace(self, stations=len(balance.stations))
        return replace(listed, solution=solution_near(listed.problem, balance))

    def with_findings(self, *notes: str, **findings: Any) -> "Solved":
        return replace(self, found=replace(self.found, notes=(*self.found.notes, *notes), **findings))


@dataclass(frozen=True)
class Stage:
    """One aim. What the improver returns is taken if it passes the checker, and its measure is no higher."""

    improve: Callable[[Solved, Run], Solved]
    measure: Callable[[Solved, Run], Any] = lambda *_: 0
    hold: Callable[[Solved], Solved] = lambda solved: solved
    share: float = 0.0  # of the time, where the objective has a share of 1
    most: float = math.inf  # as a part of the whole time limit
    parts: tuple[str, ...] = ()  # to warm up; {kind} stands for the name of the kind of line
    announce: Callable[[Solved, Solved, Any], Solved] = lambda better, *_: better  # gets the old one and its measure


def time_for_objective(problem: Problem, question: Question, stages: Sequence[Stage], run: Run) -> Run:
    """Return the objective's part of the run. Its last digits are not waited for if some of the cycle will be spent."""
    is_rough = question.objective == "cycle_time" and bool(question.within) and problem.size > _SOON_PROVEN
    patience, least = _ROUGH_PATIENCE if is_rough else (_PATIENCE, LEAST_GAIN)
    run = run.part(1 / (1 + sum(stage.share for stage in stages)))
    if not kind_of(problem).has_heuristics:  # an exact search shows no gain until it ends
        return run
    return run.while_it_pays(question.objective, patience + _PATIENCE_A_TASK * problem.size, least)


def finish(
    found: Findings, problem: Problem, question: Question, today: Balance | None, stages: Sequence[Stage], run: Run
) -> Findings:
    """Run the stages. Each gets its share of the time that is left for it and the later ones."""
    if not found.balance or not stages:
        return found
    allowed = problem.with_headcount(headcount(found.balance)) if question.minimises_headcount else problem
    solved = Solved(question, today, found, allowed, allowed, question.takt_time, 0, Solution(zeros(0)))
    solved = solved.with_balance(found.balance)
    if question.takt_time is None:
        solved = hold_cycle(solved)
    for k, stage in enumerate(stages):
        with run.faults.contained("finishing the answer"):
            if stage.parts:
                kind = kind_of(solved.allowed).name
                warm_up(run, *(part.format(kind=kind) for later in stages[k:] for part in later.parts))
            share = stage.share / sum(later.share for later in stages[k:]) if stage.share else 1.0
            solved = _improved(solved, stage, run.part(share, stage.most * (run.limit - run.begun)))
        solved = stage.hold(solved)
    return replace(solved.found, balance=solved.balance)


def hold_cycle(solved: Solved) -> Solved:
    """Hold the cycle and the largest load. The machines then only keep some operators from some tasks."""
    balance, allowed = solved.balance, solved.allowed
    if solved.question.minimises_headcount:
        allowed = allowed.with_headcount(headcount(balance))
        solved = replace(solved, asked=solved.asked.with_headcount(headcount(balance)))
    allowed = without_machines(allowed, cycle_time(solved.line, balance))
    return replace(solved, allowed=allowed, ceiling=cycle_time(allowed.line, balance)).with_balance(balance)


def _improved(solved: Solved, stage: Stage, run: Run) -> Solved:
    better = stage.improve(solved, run)
    if better.solution is solved.solution or better.balance == solved.balance:
        return better
    line, layout = better.allowed.line, better.allowed.layout
    # In coarsened ticks a search may overstep a limit by a little. Anywhere else, a refusal is a bug.
    if better.allowed.rounded and violations(line, better.balance, layout, better.ceiling):
        return solved
    require_valid(line, better.balance, layout, better.ceiling)
    before = stage.measure(solved, run)
    return stage.announce(better, solved, before) if stage.measure(better, run) <= before else solved
