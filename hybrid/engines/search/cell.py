"""The best loops of a cell: the shortest cycle, then the least largest load, and then the least walking."""

import math
from fractions import Fraction

from hybrid.engines.cell import settings
from hybrid.engines.cell.passes import LoopSearch
from hybrid.engines.core.arithmetic import arithmetic_bound, slowest_machine
from hybrid.engines.core.bound import Bound, exact_bound
from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Engine, SharedState, Steps, schedule
from hybrid.engines.search.question import Outcome, Question
from hybrid.problem.conversion import balance_of

ENGINE = "dynamic_programming"


def search_cell(question: Question, run: Run) -> Outcome:
    problem = question.problem
    cell = problem.rules.cell
    assert cell is not None
    by_loads = Outcome(problem, arithmetic_bound(problem))
    if by_loads.bound.kind == "rules" and by_loads.bound.cycle:
        return Outcome(problem, by_loads.bound, ruled_out=True)
    known = by_loads
    if problem.rules.machines and (by_machine := Outcome(problem, slowest_machine(problem))).lower >= known.lower:
        known = by_machine
    if question.ceiling is not None and known.lower > question.ceiling:
        return Outcome(problem, known.bound, ruled_out=True)
    ceiling = cell.longest if question.ceiling is None else min(question.ceiling // cell.tick, cell.longest)
    search = LoopSearch(problem, cell, question.start, math.ceil(known.lower / cell.tick), ceiling)

    def work(steps: Steps, share: float, most: float = math.inf) -> None:
        def report() -> None:
            bound = float(search.lower * cell.tick) if search.best or search.lower <= ceiling else None
            run.report("cycle_time", search.best and float(search.best.cycle * cell.tick), bound)

        schedule(
            [Engine(ENGINE, steps)] if run.left or not search.best else [], SharedState(), run.part(share, most), report
        )

    if run.allows("greedy"):
        with run.faults.contained("greedy"):
            search.start_quickly(question.any_will_do)
    if question.any_will_do:
        work(search.find_any(), 1.0)
    else:
        work(search.minimise_cycle(run.gap), settings.CYCLE_TIME)
        most = settings.MOST_TIDYING_TIME * run.limit
        work(search.minimise_load(math.ceil(by_loads.lower / cell.tick)), settings.LOAD_TIME, most)
        work(search.minimise_walking(), 1.0, most)
    return _outcome(question, search, known.bound if search.lower * cell.tick <= known.lower else None, run)


def _outcome(question: Question, search: LoopSearch, bound: Bound | None, run: Run) -> Outcome:
    """`bound` is the one by arithmetic, unless the search has proven more."""
    problem, tick = question.problem, search.cell.tick
    bound = bound or exact_bound(problem, search.lower * tick, "search")
    if search.best:
        balance = balance_of(problem, search.best.solution)
        engine = "greedy" if search.best is search.first else ENGINE
        with run.faults.contained(engine):
            cycle: Fraction = search.best.cycle * tick
            run.check(problem.line, balance, problem.layout, cycle)
            return Outcome(problem, bound, balance, cycle, engine)
    return Outcome(problem, bound, ruled_out=search.lower > search.ceiling)
