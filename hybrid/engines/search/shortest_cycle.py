"""Type II: the shortest cycle on a given number of stations."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from hybrid.data.balance import Balance
from hybrid.engines.bounds.arithmetic import Bound, Prices
from hybrid.engines.core.greedy import cut_route, fill_route
from hybrid.engines.core.incumbent import Board
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import schedule
from hybrid.engines.search.portfolio import engines_for
from hybrid.engines.search.warm_up import warm_up
from hybrid.problem.problem import Problem


@dataclass(frozen=True)
class Question:
    problem: Problem
    ceiling: Fraction | None = None  # no longer cycle is wanted
    any_will_do: bool = False
    start: Balance | None = None  # valid or not, on any number of stations


@dataclass(frozen=True)
class Outcome:
    """The best balance found, if any, and a bound that holds for the line as given."""

    problem: Problem  # whose ticks and task numbers `bound` is in
    bound: Bound
    balance: Balance | None = None
    cycle: Fraction | None = None
    found_by: str | None = None
    gains: dict[str, Fraction] = field(default_factory=dict)
    ruled_out: bool = False  # it is proven that no balance is within the ceiling
    prices: Prices | None = None  # the LP's, whether or not they gave the bound

    @property
    def lower(self) -> Fraction:
        """The bound in the line's unit, less what rounding to ticks may have added."""
        return max(self.bound.cycle * self.problem.scale.tick - self.problem.scale.over, Fraction(0))


def shortest_cycle(question: Question, run: Run) -> Outcome:
    """Search, and have the best balance checked. If it is refused, go on without the engine that offered it."""
    board = _on_rounded_ticks(question, run) if question.problem.rounded else _search(question, run)
    outcome = _outcome(board)
    if outcome.balance is None:
        return outcome
    culprit = next(reversed(board.best_of))
    failed_before = culprit in run.faults
    if _passes(outcome.balance, culprit, question, run):
        return outcome
    if failed_before:
        return Outcome(outcome.problem, outcome.bound)
    others = ((engine, board.problem.balance(places)) for engine, places in reversed(board.best_of.items()))
    start = next((balance for engine, balance in others if _passes(balance, engine, question, run)), None)
    return shortest_cycle(replace(question, start=start), run)


def _passes(balance: Balance, engine: str, question: Question, run: Run) -> bool:
    with run.faults.contained(engine):
        run.check(question.problem.line, balance, question.problem.layout, question.ceiling)
        return True
    return False


def _search(question: Question, run: Run) -> Board:
    problem, ceiling = question.problem, question.ceiling
    board = Board(problem, None if ceiling is None else problem.scale.cap(ceiling), question.any_will_do, run.gap)
    if question.start:
        board.draft = problem.places_near(question.start)
        if problem.keeps_rules(board.draft):
            board.offer(board.draft, "start")
    route = cut_route(problem) if ceiling is None else fill_route(problem, board.ceiling)
    if run.method != "paper" and run.allows("greedy") and problem.keeps_rules(route):
        board.offer(route, "greedy")

    def report() -> None:
        best = None if board.places is None else float(board.cycle * problem.scale.tick)
        run.report("cycle_time", best, float(min(board.bound.cycle, board.cycle) * problem.scale.tick))

    schedule([] if board.closed else engines_for(board, run), board, run, report)
    return board


def _outcome(board: Board) -> Outcome:
    problem, tick = board.problem, board.problem.scale.tick
    if board.places is None:
        return Outcome(problem, board.bound, ruled_out=board.bound.cycle > board.ceiling, prices=board.prices)
    gains = {engine: gain * tick for engine, gain in board.gains.items()}
    return Outcome(problem, board.bound, problem.balance(board.places), board.cycle * tick, board.found_by, gains)


def _on_rounded_ticks(question: Question, run: Run) -> Board:
    """Search in coarse ticks, judge the balance in exact ones, and let CP-SAT settle the difference."""
    coarse = question.problem
    exact = Problem.build(coarse.line, coarse.layout, coarse.stations, "exact")
    ceiling = None if question.ceiling is None else exact.scale.cap(question.ceiling)
    first = _search(question, run.part(0.8))
    if (loose := _outcome(first)).ruled_out:
        return first

    def judged(*candidates: Outcome) -> Board:
        board = Board(exact, ceiling, question.any_will_do, run.gap)
        for balance, engine in [(question.start, "start"), *((c.balance, c.found_by) for c in candidates)]:
            if balance and exact.keeps_rules(places := exact.places_near(balance)):
                board.offer(places, engine or "")
        return board

    board = judged(loose)
    if board.places is None or board.cycle * exact.scale.tick > (loose.cycle or 0) + coarse.scale.under:
        safe = Problem.build(coarse.line, coarse.layout, coarse.stations, "safe")
        board = judged(loose, _outcome(_search(replace(question, problem=safe), run.part(0.6))))
    board.prove(replace(loose.bound, cycle=-(-loose.lower // exact.scale.tick), prices=None), "")
    exactly = replace(run.showing("cycle_time", float(loose.cycle or 0) or None, float(loose.lower)), method="exact")
    while not board.closed and run.left and run.method in ("auto", "exact"):
        warm_up(run, "cp_sat")
        step = Board(exact, board.target, any_will_do=True)
        schedule([] if step.closed else engines_for(step, exactly), step, exactly, lambda: exactly.report("cycle_time"))
        if step.places is None:
            board.prove(Bound(min(step.bound.cycle, board.cycle), "cp_sat"), "cp_sat")
            break
        board.offer(step.places, "cp_sat")
    return board
