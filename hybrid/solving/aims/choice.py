"""The aims that may follow the objective. The kind of line says which of them apply, and in what order."""

from dataclasses import replace

import numpy as np

from hybrid.checker.loads import cycle_time, largest_load, walking
from hybrid.data.answers.result import WITH_THE_PUBLISHED_GA
from hybrid.data.lines.line import has_variation, is_mixed
from hybrid.data.numbers import shown_apart
from hybrid.engines.core.run import Run
from hybrid.engines.pacing.settings import TIE_BREAK_HOLDS_FOR, TIE_BREAK_MOST_TASKS
from hybrid.engines.pacing.tie_break import run_more_evenly
from hybrid.problem.conversion import solution_near
from hybrid.problem.folding import folded, on_legs_of
from hybrid.problem.judging import loads_of, move_count, setups_paid, shape_of
from hybrid.problem.problem import Problem
from hybrid.solving.aims.counts import ALLOWANCE, COST, DOUBLING, MOVES, TRANSFERS, with_move_limit
from hybrid.solving.aims.lowest_pace import pace_stages
from hybrid.solving.aims.stage import Solved, Stage, hold_cycle
from hybrid.solving.question import Question
from hybrid.solving.search.lowest_cost import least_walking, lowest_largest_load
from hybrid.solving.search.portfolio import kind_of
from hybrid.solving.search.shortest_cycle import find_shortest_cycle, find_with_engines_at_hand
from hybrid.solving.search.subproblem import Subproblem

# The shortening of the cycle ends if it gains nothing for this many seconds, and this many more for each task.
_PATIENCE = 0.25
_PATIENCE_A_TASK = 1e-3
_STRAIGHTENING_SECONDS = (0.03, 0.3)  # as long as the search so far has taken, within these limits
_INSTEAD_OF_A_COST = ("doubling", "moves", "load", "walking", "evenness")  # they choose among equal cycles


def stages_for(problem: Problem, question: Question, has_today: bool, run: Run) -> list[Stage]:
    is_uneven = (is_mixed(problem.line) or has_variation(problem.line)) and problem.size <= TIE_BREAK_MOST_TASKS
    is_chosen_otherwise = has_today or question.smooth or question.sequence or run.method in WITH_THE_PUBLISHED_GA
    may_fold = problem.layout == "u" and not (has_today or problem.homes) and problem.size <= TIE_BREAK_MOST_TASKS
    is_free = not (is_chosen_otherwise or question.avoid or question.available_time or problem.rules.legs)
    may_straighten = may_fold and is_free and run.method != "exact"
    stages = {
        "doubling": [DOUBLING] * (problem.parallel > 1),
        "cycle": [SHORTENING] * (question.takt_time is not None and question.within != "takt"),
        "cost": [ALLOWANCE, COST] * bool(question.avoid),
        "moves": [MOVES] * has_today,
        "transfers": [TRANSFERS] * (has_today and problem.rules.team is not None),
        "load": [LARGEST_LOAD],
        "walking": [WALKING],
        "setups": [FEWER_SETUPS] * (run.method != "exact"),
        "smoothness": [SMOOTHING] * question.smooth,
        "shape": [STRAIGHTENING] * may_straighten + [FOLDING] * may_fold + [TODAYS_LEGS] * has_today,
        "pace": pace_stages(problem, question) if question.sequence else [],
        "evenness": [EVENNESS] * (is_uneven and not is_chosen_otherwise),
    }
    aims = [
        aim for aim in kind_of(problem).aims if run.allows(aim) and not (question.avoid and aim in _INSTEAD_OF_A_COST)
    ]
    return [stage for aim in aims for stage in stages[aim]]


def _shorten(solved: Solved, run: Run) -> Solved:
    """Find the shortest cycle for this headcount. If that is proven to be the least, end when it stops improving."""
    problem, found = solved.allowed, solved.found
    subproblem = Subproblem(problem, solved.ceiling, start=solved.balance)
    if found.lower == problem.headcount and run.method in ("auto", "ga"):
        subproblem = replace(subproblem, patience=_PATIENCE + _PATIENCE_A_TASK * problem.size)
    shorter = find_shortest_cycle(subproblem, run)
    solved = solved.with_balance(shorter.balance) if shorter.balance else solved
    if (cycle := cycle_time(solved.line, solved.balance)) > shorter.lower:
        given = "With these operators" if problem.parallel > 1 else "On these stations"
        shortest = shown_apart(cycle, shorter.lower, solved.line.unit)[1]
        solved = solved.with_findings(f"{given} a cycle as short as {shortest} is not ruled out.")
    is_unchanged = shorter.found_by in (None, "start")
    found_by, polished = (found.found_by, found.polished) if is_unchanged else (shorter.found_by, shorter.polished)
    if polished and polished.found_by == "start":  # CP-SAT has gone on from the balance of the search for the headcount
        polished = (found.polished or polished._replace(found_by=found.found_by or ""))._replace(after=polished.after)
    return solved.with_findings(found_by=found_by, polished=polished)


def _fold(solved: Solved, _: Run) -> Solved:
    keeps_route = bool(solved.question.available_time)  # the pace decides whether the demand is met
    return replace(solved, solution=folded(solved.problem, solved.solution, keeps_route))


def _keep_legs(solved: Solved, run: Run) -> Solved:
    """A task that changes its leg counts as no move, but its parts and tools would have to cross the aisle."""
    assert solved.today
    today = solution_near(solved.problem, solved.today)
    return replace(solved, solution=on_legs_of(solved.problem, solved.solution, today, lambda: run.left))


def _straighten(solved: Solved, run: Run) -> Solved:
    """Look briefly for a straight balance that is as good. That can be folded without any crossing."""
    problem = solved.problem
    if not shape_of(problem, folded(problem, solved.solution))[0] or not run.left:
        return solved
    straight = Subproblem(replace(problem, layout="straight"), solved.ceiling, any_will_do=True)
    seconds = min(max(run.clock.now() - run.begun, _STRAIGHTENING_SECONDS[0]), _STRAIGHTENING_SECONDS[1])
    found = find_with_engines_at_hand(straight, run.showing("smoothing").part(most=seconds)).balance
    return solved.with_balance(found) if found else solved


def _smooth(solved: Solved, run: Run) -> Solved:
    from hybrid.engines.local_search.smoothing import smooth_loads

    return replace(solved, solution=smooth_loads(solved.problem, solved.solution, run))


def _lower_setups(solved: Solved, run: Run) -> Solved:
    """Take out the setups that the cycle has room for, without moving more tasks."""
    from hybrid.engines.local_search.smoothing import smooth_loads

    problem = with_move_limit(solved.problem, move_count(solved.problem, solved.solution))
    return replace(
        solved, solution=smooth_loads(problem if solved.today else solved.problem, solved.solution, run, False)
    )


def _squared_idle_times(solved: Solved, _: Run) -> float:
    loads = loads_of(solved.problem, solved.solution)
    operators = [len(crew) for crew in solved.solution.crews] or 1
    return float(np.sum(operators * np.square(loads.max() - loads, dtype=float)))


def _even_out(solved: Solved, run: Run) -> Solved:
    if not solved.problem.within(TIE_BREAK_HOLDS_FOR):
        return solved
    even = replace(solved, solution=run_more_evenly(solved.problem, solved.solution))
    before, after = (loads_of(solved.problem, own.solution).max() for own in (solved, even))
    if after < before and solved.question.takt_time is None:  # by chance, it has shortened the cycle too
        run.report("cycle_time", float(cycle_time(even.line, even.balance)), float(solved.found.lower or 0))
    return even


def _lower_largest_load(solved: Solved, run: Run) -> Solved:
    assert solved.ceiling is not None
    return replace(solved, solution=lowest_largest_load(solved.problem, solved.solution, solved.ceiling, run))


def _lower_walking(solved: Solved, run: Run) -> Solved:
    assert solved.ceiling is not None
    today = solution_near(solved.problem, solved.today) if solved.today else None
    return replace(solved, solution=least_walking(solved.problem, solved.solution, solved.ceiling, today, run))


SHORTENING = Stage(_shorten, lambda solved, _: cycle_time(solved.line, solved.balance), hold_cycle, 0.11, most=0.5)
SMOOTHING = Stage(_smooth, _squared_idle_times, share=0.43, parts=("smoothing.{kind}",))
FEWER_SETUPS = Stage(
    _lower_setups,
    lambda solved, _: setups_paid(solved.problem, solved.solution).sum(),
    share=0.05,
    most=0.05,
    parts=("smoothing.{kind}",),
)
STRAIGHTENING = Stage(_straighten, lambda solved, _: cycle_time(solved.line, solved.balance))
FOLDING = Stage(_fold, lambda solved, _: cycle_time(solved.line, solved.balance))
TODAYS_LEGS = Stage(_keep_legs, lambda solved, _: cycle_time(solved.line, solved.balance))
EVENNESS = Stage(_even_out)
LARGEST_LOAD = Stage(
    _lower_largest_load, lambda solved, _: largest_load(solved.line, solved.balance), share=0.15, most=0.25
)
WALKING = Stage(_lower_walking, lambda solved, _: sum(walking(solved.line, solved.balance)), share=0.1, most=0.25)
