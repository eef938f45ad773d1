"""The shortest cycle on a line with machines, as searches of the line without them.

Without a team, the machines only give a lower bound on the cycle. With one, a machine's need depends on who serves it.
Each need that can occur is then a level: below it, some operator must stay away from some machine. The lower the
level, the longer the largest load, so the best level is found by bisection.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from hybrid.engines.core.arithmetic import arithmetic_bound, slowest_machine
from hybrid.engines.core.bound import Bound, exact_bound
from hybrid.engines.core.run import Run
from hybrid.problem.building import holds_anybody_back, longest_need, without_machines
from hybrid.problem.problem import Problem
from hybrid.solving.search.subproblem import Outcome, Subproblem

Search = Callable[[Subproblem, Run], Outcome]


def search_with_machines(subproblem: Subproblem, run: Run, search: Search) -> Outcome:
    problem = subproblem.problem
    floor = slowest_machine(problem)
    least_need = floor.exact or Fraction(0)
    if subproblem.ceiling is not None and least_need > subproblem.ceiling:
        return Outcome(problem, floor, ruled_out=True)
    levels = _Levels(subproblem, least_need)
    run = replace(run, least_cycle=float(least_need))
    level: Fraction | None = levels.all[-1]
    while level is not None:
        share = 1 / len(levels.open()).bit_length()
        levels.found[level] = _search_level(subproblem, level, levels.shown_in(run).part(share), search)
        untried = levels.open() if run.left else []
        level = untried[len(untried) // 2] if untried else None
    level = levels.best()
    if len(levels.all) > 1 and run.left and not levels.is_settled(level):
        again = replace(subproblem, start=levels.found[level].balance or subproblem.start)
        levels.found[level] = _search_level(again, level, levels.shown_in(run), search)
    if len(levels.all) > 1:
        levels.shown_in(run).report("cycle_time")
    return levels.outcome()


def _search_level(subproblem: Subproblem, level: Fraction, run: Run, search: Search) -> Outcome:
    """Minimise the largest load, with no machine above the level."""
    problem = subproblem.problem
    plain = replace(subproblem, problem=without_machines(problem, level))
    if not holds_anybody_back(problem, level):
        return search(plain, run)
    # Prices and witnesses would speak of another team than the line's.
    outcome = search(replace(plain, carryover=None), run)
    return replace(outcome, problem=problem, bound=_bound_by_levels(problem, outcome.lower), duals=None)


def _bound_by_levels(problem: Problem, cycle: Fraction) -> Bound:
    return replace(exact_bound(problem, cycle, "search"), cases="machines")


class _Levels:
    def __init__(self, subproblem: Subproblem, least_need: Fraction) -> None:
        self._problem = subproblem.problem
        self.all = _levels_of(subproblem, least_need)
        self.found: dict[Fraction, Outcome] = {}

    def best(self) -> Fraction:
        """Return the level whose balance has the shortest cycle, and then the least largest load."""
        solved = [level for level, outcome in self.found.items() if outcome.balance]
        return min(solved, key=lambda level: (self._cycle(level), self.found[level].cycle), default=self.all[-1])

    def is_settled(self, level: Fraction) -> bool:
        return self.found[level].ruled_out or self.found[level].lower == self.found[level].cycle

    def open(self) -> list[Fraction]:
        """Return the levels that may still give a shorter cycle. Below a level whose load sets its cycle, none does."""
        if not self.found:
            return self.all
        shortest = self._cycle(self.best()) if self.found[self.best()].balance else self.all[-1]
        too_low = [level for level, own in self.found.items() if own.cycle is None or own.cycle == self._cycle(level)]
        return [level for level in self.all if max(too_low, default=-1) < level <= shortest and level not in self.found]

    def shown_in(self, run: Run) -> Run:
        """Return a run that reports the figures of all levels so far, as those of one do not hold for the line."""
        if len(self.all) == 1:
            return run
        if not self.found or (known := self.outcome()).ruled_out:
            return run.showing("cycle_time")
        return run.showing("cycle_time", None if known.cycle is None else float(known.cycle), float(known.lower))

    def outcome(self) -> Outcome:
        level = self.best()
        best = self.found[level]
        top = self.found[self.all[-1]]
        if top.ruled_out:
            return top
        lower = min(bound for level in self.all if (bound := self._lower(level)) is not None)
        floor = slowest_machine(self._problem)
        if lower == floor.exact:
            top = Outcome(self._problem, floor)
        elif lower > top.lower:
            top = Outcome(self._problem, _bound_by_levels(self._problem, lower))
        cycle = self._cycle(level) if best.balance else None
        return replace(top, balance=best.balance, cycle=cycle, found_by=best.found_by, polished=best.polished)

    def _cycle(self, level: Fraction) -> Fraction:
        outcome = self.found[level]
        assert outcome.balance is not None and outcome.cycle is not None
        return max(outcome.cycle, longest_need(self._problem, outcome.balance))

    def _lower(self, level: Fraction) -> Fraction | None:
        """Return the least cycle of a balance whose slowest machine is at this level, or None if there is none.

        What is proven of a higher level holds for this one too. The lowest level also stands for all below it.
        """
        above = [outcome for own, outcome in self.found.items() if own >= level]
        if any(outcome.ruled_out for outcome in above):
            return None
        need = slowest_machine(self._problem).exact or Fraction(0) if level == self.all[0] else level
        return max(need, *(outcome.lower for outcome in above))


def _levels_of(subproblem: Subproblem, least_need: Fraction) -> list[Fraction]:
    """Return the needs that a balance may have as its longest. Of those that no load is below, the highest will do."""
    problem = subproblem.problem
    needs = {need for machine in problem.rules.machines for need in machine.needs if need and need > least_need}
    levels = sorted(need for need in {least_need, *needs} if subproblem.ceiling is None or need <= subproblem.ceiling)
    if subproblem.any_will_do:
        return levels[-1:]
    least_load = arithmetic_bound(problem).time_in(problem)
    harmless = sum(level <= least_load for level in levels)
    return levels[max(harmless - 1, 0) :]
