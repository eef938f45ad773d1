"""One series of a sweep: a line in one layout and under one demand, on each number of stations."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from hybrid.checker.loads import cycle_time
from hybrid.checker.violations import violations
from hybrid.data.balance import Balance
from hybrid.data.comparisons import SweepPoint
from hybrid.data.station import Station
from hybrid.data.workplaces import has_workplaces, one_hour
from hybrid.engines.core.run import Run
from hybrid.problem.problem import Problem
from hybrid.solving.aims import stages_for
from hybrid.solving.findings import Findings, checked_result
from hybrid.solving.finishing import finish, share_of_objective
from hybrid.solving.objectives import findings_of
from hybrid.solving.request import Goal
from hybrid.solving.search.fewest_stations import fewer_is_harder
from hybrid.solving.search.shortest_cycle import find_shortest_cycle
from hybrid.solving.search.subproblem import Outcome, Subproblem


@dataclass
class _Solve:
    outcome: Outcome
    finished: Findings  # with the balance that the later aims have made of the outcome's
    run: Run
    seconds: float


def solve_series(problem: Problem, goal: Goal, counts: list[int], by_operators: bool, run: Run) -> list[SweepPoint]:
    """Solve each count. Each balance is the start for more stations, and each bound is handed down to fewer."""
    solves = []
    best: Balance | None = None
    for count in counts:
        if run.clock.interrupted:
            break
        begun = run.clock.real()
        own_run = replace(run, begun=run.clock.now(), limit=run.clock.now() + run.limit, history=[])
        start = _with_empty_stations(problem, best, count) if best and problem.parallel == 1 else best
        outcome, finished = _search(problem.with_headcount(count), goal, start, own_run)
        solves.append(_Solve(outcome, finished, own_run, run.clock.real() - begun))
        best = outcome.balance or best
    if fewer_is_harder(problem) and not problem.rounded:
        for more, fewer in pairwise(reversed(solves)):
            if more.outcome.lower > fewer.outcome.lower:
                fewer.outcome = replace(fewer.outcome, bound=more.outcome.bound, ruled_out=more.outcome.ruled_out)
    return _points(problem, goal, solves, by_operators)


def _search(problem: Problem, goal: Goal, start: Balance | None, run: Run) -> tuple[Outcome, Findings]:
    stages = stages_for(problem, goal, False, run)
    outcome = find_shortest_cycle(Subproblem(problem, start=start), run.part(share_of_objective(stages)))
    finished = finish(Findings(outcome.balance), problem, goal, None, stages, run)
    return replace(outcome, balance=finished.balance), finished


def _points(problem: Problem, goal: Goal, solves: list[_Solve], by_operators: bool) -> list[SweepPoint]:
    line = problem.line
    points = []
    last_cycle = None
    hour = one_hour(line)
    period = (goal.available_time or hour) if has_workplaces(line) else None
    served = Fraction(0)  # the most units in that period with fewer operators
    for solve in solves:
        outcome = solve.outcome
        count = outcome.problem.headcount
        stations = count if problem.parallel == 1 else None
        goal = goal.but(stations=stations, operators=count if by_operators else None)
        of_the_cost = {name: getattr(solve.finished, name) for name in ("shortest", "cycle_cap", "cost_bound")}
        found = replace(findings_of(outcome, problem, solve.run), **of_the_cost)
        result = checked_result(line, goal, found, None, solve.run)
        cycle = cycle_time(line, outcome.balance) if outcome.balance else None
        demand_range = None
        if cycle and period and period / cycle > served:
            demand_range = (float(served), float(period / cycle))
            served = period / cycle
        points.append(
            SweepPoint(
                **{**dict(result), "seconds": solve.seconds, "history": ()},
                station_count=stations or len(result.stations),
                operator_count=goal.operators,
                output_per_hour=float(hour / cycle) if cycle and hour else None,
                demand_range=demand_range,
                buys_nothing=cycle is not None and last_cycle is not None and cycle >= last_cycle,
            )
        )
        last_cycle = cycle
    return points


def _with_empty_stations(problem: Problem, balance: Balance, count: int) -> Balance:
    """Return the balance with empty stations after its bend or, if a leg rule forbids that, before its first."""
    empty = (Station(),) * (count - len(balance.stations))
    after = Balance(stations=balance.stations + empty)
    return Balance(stations=empty + balance.stations) if violations(problem.line, after, problem.layout) else after
