"""Type II: the shortest cycle on a given number of stations."""

import math
from dataclasses import replace

from hybrid.checker.violations import require_valid
from hybrid.data.answers.result import WITH_THE_PUBLISHED_GA
from hybrid.data.questions.balance import Balance
from hybrid.engines.core.bound import Bound
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.core.run import Run, Stall
from hybrid.engines.core.scheduler import schedule
from hybrid.problem.building import has_machines_apart, rebuilt
from hybrid.problem.contraction import Contraction, contraction_of
from hybrid.problem.conversion import balance_of, solution_near, with_an_order
from hybrid.problem.places import Solution
from hybrid.problem.problem import Problem
from hybrid.solving.search.hybrid_method import run_ga_then_cp_sat
from hybrid.solving.search.machines import search_with_machines
from hybrid.solving.search.portfolio import engines_for, kind_of, parts_for
from hybrid.solving.search.subproblem import Outcome, Subproblem
from hybrid.solving.search.warm_up import may_do_without_compiling, warm_up

# Where ticks are coarsened, the parts of the time that is left for the search with loose limits, and with safe ones.
_LOOSE_TIME = 0.8
_SAFE_TIME = 0.6
# What CP-SAT gets to close a small line before anything is compiled: a part of the time that is left, up to a limit.
_TIME_BEFORE_COMPILING = 0.4
_SECONDS_BEFORE_COMPILING = 2.0
_RELAXED_TIME = 0.3  # for a contraction that leaves out some rule
_TIME_WITHOUT_SETUPS = 0.05
LEAST_GAIN = 0.0005  # as a part of the cycle; a smaller one does not keep a search going


def find_shortest_cycle(subproblem: Subproblem, run: Run) -> Outcome:
    if has_machines_apart(subproblem.problem):
        return search_with_machines(subproblem, run, find_shortest_cycle)
    if bend_depends_on_headcount(subproblem.problem):
        return _search_each_bend(subproblem, run)
    return _checked_search(subproblem, run)


def find_with_engines_at_hand(subproblem: Subproblem, run: Run) -> Outcome:
    """Search without loading or compiling any more than this call has done. Before any engine, that is a first fit."""
    if run.steps:
        return find_shortest_cycle(subproblem, replace(run, method="exact") if set(run.steps) == {"cp_sat"} else run)
    incumbent = Incumbent.within(subproblem.problem, subproblem.ceiling, subproblem.any_will_do, run.gap)
    kind_of(subproblem.problem).offer_first_solutions(incumbent)
    return _outcome(incumbent)


def _search_each_bend(subproblem: Subproblem, run: Run) -> Outcome:
    """Search each number of stations that may put the bend elsewhere.

    Once time is up, only the number that the start has is still searched, so that the start is not lost.
    """
    problem = subproblem.problem
    counts = [problem.stations, *range(min(problem.last_named_station, problem.stations - 1), 0, -1)]
    count_of_start = len(subproblem.start.stations) if subproblem.start else None
    outcomes: list[Outcome] = []
    # One count's bound says nothing of the others. Only that without the leg rules holds for all.
    unsearched = _outcome(Incumbent.within(problem.without_leg_rules(), subproblem.ceiling, False, run.gap))
    for k, count in enumerate(counts):
        if outcomes and not run.left and count != count_of_start:
            outcomes.append(unsearched)
            continue
        own = replace(subproblem, problem=problem.with_stations(count, problem.headcount), carryover=None)
        shortest = min((float(outcome.cycle) for outcome in outcomes if outcome.cycle is not None), default=None)
        showing = run.showing("cycle_time", shortest, float(unsearched.lower))
        outcomes.append(_checked_search(own, showing.part(1 / min(len(counts) - k, 2))))
    best = min(outcomes, key=lambda outcome: math.inf if outcome.cycle is None else outcome.cycle)
    lowest = min(outcomes, key=lambda outcome: (outcome.ruled_out, outcome.lower))
    is_of_whole_line = lowest is outcomes[0] or lowest is unsearched
    bound = lowest.bound if is_of_whole_line else Bound(lowest.bound.cycle, "search", cases="bend")
    whole = problem if lowest is unsearched else lowest.problem.with_stations(problem.stations, problem.headcount)
    return Outcome(whole, bound, best.balance, best.cycle, best.found_by, best.polished, lowest.ruled_out)


def bend_depends_on_headcount(problem: Problem) -> bool:
    """Return whether a balance on fewer stations might have no counterpart on all, so each count needs a search.

    Its last station serves the back leg too. That can move out to the problem's bend, unless a rule names it.
    """
    has_back_tasks = problem.layout == "u" and "back" in problem.rules.legs.values()
    return problem.open_ended and has_back_tasks and problem.last_named_station > 0


def _checked_search(subproblem: Subproblem, run: Run) -> Outcome:
    """Search, and have the best balance checked. If it is refused, go on without the engine that offered it."""
    incumbent = _search_rounded(subproblem, run) if subproblem.problem.rounded else _search(subproblem, run)
    outcome = _outcome(incumbent)
    if outcome.balance is None:
        return outcome
    culprit = next(reversed(incumbent.best_of))
    failed_before = culprit in run.faults
    if _passes_checker(outcome.balance, culprit, subproblem, run):
        return outcome
    if failed_before:
        return Outcome(outcome.problem, outcome.bound)
    earlier = ((engine, balance_of(incumbent.problem, own)) for engine, own in reversed(incumbent.best_of.items()))
    start = next((balance for engine, balance in earlier if _passes_checker(balance, engine, subproblem, run)), None)
    return _checked_search(replace(subproblem, start=start), run)


def _passes_checker(balance: Balance, engine: str, subproblem: Subproblem, run: Run) -> bool:
    with run.faults.contained(engine):
        require_valid(subproblem.problem.line, balance, subproblem.problem.layout, subproblem.ceiling)
        return True
    return False


def _search(subproblem: Subproblem, run: Run) -> Incumbent:
    problem = subproblem.problem
    kind = kind_of(problem)
    incumbent = kind.incumbent.within(problem, subproblem.ceiling, subproblem.any_will_do, run.gap)
    if subproblem.carryover and not problem.rounded:
        incumbent.carryover = subproblem.carryover
    if subproblem.start:
        incumbent.draft = _offer_if_valid(incumbent, subproblem.start, "start")
    if run.method not in WITH_THE_PUBLISHED_GA and run.allows("greedy"):
        with run.faults.contained("greedy"):
            kind.offer_first_solutions(incumbent)

    if not incumbent.closed and (contraction := contraction_of(problem)):
        _search_contracted(contraction, subproblem, incumbent, run)
        if contraction.is_exact:
            return _with_near_miss(incumbent, run)

    def report() -> None:
        best = None if incumbent.solution is None else float(incumbent.cycle * incumbent.tick)
        bound = float(min(incumbent.bound.cycle, incumbent.cycle) * incumbent.tick)
        run.report("cycle_time", best, None if best is None and incumbent.closed else bound)

    if not incumbent.closed and may_do_without_compiling(problem, run):
        if not run.left:
            return incumbent
        warm_up(run, "cp_sat")
        alone = replace(run, method="exact", deadline=math.inf).part(_TIME_BEFORE_COMPILING, _SECONDS_BEFORE_COMPILING)
        schedule(engines_for(incumbent, alone), incumbent, alone, report)
    if not incumbent.closed and not run.clock.interrupted:
        warm_up(run, *parts_for(problem, run.method))
    if subproblem.patience is not None and kind.has_heuristics:
        run = run.until(Stall(run.clock, lambda: (incumbent.cycle, 0), subproblem.patience, LEAST_GAIN))
    has_no_first_fit = run.method in WITH_THE_PUBLISHED_GA or not (kind.has_heuristics or incumbent.solution)
    is_over = incumbent.closed or run.clock.interrupted or not (run.left or has_no_first_fit)  # a step may give one
    if run.method == "hybrid" and not is_over:
        run_ga_then_cp_sat(incumbent, run, report)
    else:
        schedule([] if is_over else engines_for(incumbent, run), incumbent, run, report)
    return _with_near_miss(incumbent, run)


def _search_contracted(contraction: Contraction, subproblem: Subproblem, incumbent: Incumbent, run: Run) -> None:
    """Search the simpler line. Hand its solution and its bound to the incumbent."""
    has_setups = subproblem.problem.rules.setups is not None
    share = _TIME_WITHOUT_SETUPS if has_setups else _RELAXED_TIME
    part = run if contraction.is_exact else run.showing("cycle_time").part(share)
    found = _search(replace(subproblem, problem=contraction.problem, carryover=None), replace(part, near_misses=None))
    solution = found.solution and with_an_order(incumbent.problem, contraction.expanded(found.solution))
    if solution and incumbent.is_valid(solution):
        incumbent.offer(solution, found.found_by or "")
        incumbent.polished = None if has_setups else found.polished
    elif found.solution:
        incumbent.draft = incumbent.draft or solution
    elif found.nearest and contraction.is_exact:
        incumbent.nearest = found.nearest[0], contraction.expanded(found.nearest[1])
    incumbent.prove(
        Bound(min(found.bound.cycle, incumbent.cycle), "search", cases="setups" if has_setups else "wholes"), ""
    )


def _with_near_miss(incumbent: Incumbent, run: Run) -> Incumbent:
    if incumbent.nearest and not incumbent.solution and run.near_misses is not None:
        distance, solution = incumbent.nearest
        run.near_misses.append((distance, balance_of(incumbent.problem, solution)))
    return incumbent


def _outcome(incumbent: Incumbent) -> Outcome:
    problem = incumbent.problem
    bound, tick = incumbent.proof, incumbent.tick
    if incumbent.solution is None:
        return Outcome(problem, bound, ruled_out=incumbent.bound.cycle > incumbent.ceiling, duals=incumbent.duals)
    balance = balance_of(problem, incumbent.solution)
    return Outcome(problem, bound, balance, incumbent.cycle * tick, incumbent.found_by, incumbent.polished)


def _search_rounded(subproblem: Subproblem, run: Run) -> Incumbent:
    """Search in coarse ticks, measure the balance in exact ones, and let CP-SAT settle the difference."""
    coarse = subproblem.problem
    if Incumbent.within(coarse, subproblem.ceiling, subproblem.any_will_do, run.gap).closed:
        return _search(subproblem, run)  # arithmetic rules out every balance, so the slow exact build is spared
    exact = rebuilt(coarse, coarse.line, "exact")
    may_overstep = subproblem.ceiling is not None or coarse.rules.peak or coarse.rules.capacities
    in_coarse_ticks = _search(subproblem, run.part(_LOOSE_TIME if may_overstep else 1.0))
    loose = _outcome(in_coarse_ticks)
    if loose.ruled_out:
        return in_coarse_ticks
    incumbent = Incumbent.within(exact, subproblem.ceiling, subproblem.any_will_do, run.gap)
    _offer_if_valid(incumbent, subproblem.start, "start")
    _offer_if_valid(incumbent, loose.balance, loose.found_by)
    incumbent.polished = loose.polished
    # Loose limits may have let through a balance that oversteps a limit by less than a tick.
    if incumbent.solution is None or incumbent.cycle * exact.scale.tick > (loose.cycle or 0) + coarse.scale.under:
        safe_problem = rebuilt(coarse, coarse.line, "safe")
        safe = _outcome(_search(replace(subproblem, problem=safe_problem), run.part(_SAFE_TIME)))
        _offer_if_valid(incumbent, safe.balance, safe.found_by)
    lower = exact.next_load(-(-loose.lower // exact.scale.tick))
    incumbent.prove(replace(loose.bound, cycle=lower, duals=None), "")
    if run.method in ("auto", "hybrid", "exact") and in_coarse_ticks.closed:
        showing = run.showing("cycle_time", float(loose.cycle or 0) or None, float(loose.lower))
        _close_gap_exactly(incumbent, replace(showing, method="exact"))
    return incumbent


def _offer_if_valid(incumbent: Incumbent, balance: Balance | None, engine: str | None) -> Solution | None:
    """Return the solution that is nearest to the balance, whether it is valid or not."""
    solution = solution_near(incumbent.problem, balance) if balance else None
    if solution and incumbent.is_valid(solution):
        incumbent.offer(solution, engine or "")
    return solution


def _close_gap_exactly(incumbent: Incumbent, run: Run) -> None:
    """Ask CP-SAT for any shorter cycle until there is none, as it cannot minimise a number this long."""
    while not incumbent.closed and run.left:
        warm_up(run, "cp_sat")
        shorter = Incumbent(incumbent.problem, incumbent.target, any_will_do=True)
        schedule([] if shorter.closed else engines_for(shorter, run), shorter, run, lambda: run.report("cycle_time"))
        if shorter.solution is None:
            incumbent.prove(Bound(min(shorter.bound.cycle, incumbent.cycle), "cp_sat"), "cp_sat")
            return
        incumbent.offer(shorter.solution, "cp_sat")
