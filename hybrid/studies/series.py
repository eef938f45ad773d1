"""One series of a sweep: a line in one layout and under one demand, on each number of stations."""

from dataclasses import replace

from hybrid.checker.loads import cycle_time
from hybrid.checker.violations import violations
from hybrid.data.balance import Balance, Station
from hybrid.data.comparisons import SweepPoint
from hybrid.data.units import SECONDS
from hybrid.engines.core.run import Run
from hybrid.engines.search.fewest_stations import carries_down
from hybrid.engines.search.shortest_cycle import Outcome, Question, shortest_cycle
from hybrid.problem.problem import Problem
from hybrid.solving.findings import checked_result
from hybrid.solving.objectives import findings_of
from hybrid.solving.request import Goal


def solve_series(problem: Problem, counts: list[int], run: Run) -> list[SweepPoint]:
    """Balances are handed up to more stations, and bounds down to fewer."""
    solved: list[tuple[Outcome, Run, float]] = []
    best = None
    for count in (count for count in counts if not run.clock.interrupted):
        own, begun = replace(run, limit=run.clock.now() + run.limit, history=[]), run.clock.real()
        start = best and _widened(problem, best, count)
        outcome = shortest_cycle(Question(problem.with_stations(count), start=start), own)
        solved.append((outcome, own, run.clock.real() - begun))
        best = outcome.balance or best
    for k in reversed(range(len(solved) - 1)) if carries_down(problem) and not problem.rounded else ():
        fewer, more = solved[k][0], solved[k + 1][0]
        if more.bound.cycle > fewer.bound.cycle:
            solved[k] = (replace(fewer, bound=more.bound, ruled_out=more.ruled_out), *solved[k][1:])
    points, before = [], None
    for outcome, own, seconds in solved:
        line, count = problem.line, outcome.problem.stations
        result = checked_result(
            line, Goal(layout=problem.layout, stations=count), findings_of(outcome, problem, own), None, own
        )
        cycle = cycle_time(line, outcome.balance) if outcome.balance else None
        hourly = float(3600 / (cycle * SECONDS[line.unit])) if cycle and line.unit in SECONDS else None
        no_gain = cycle is not None and before is not None and cycle >= before
        fields = {**dict(result), "seconds": seconds, "history": ()}
        points.append(SweepPoint(**fields, station_count=count, output_per_hour=hourly, buys_nothing=no_gain))
        before = cycle
    return points


def _widened(problem: Problem, balance: Balance, count: int) -> Balance:
    """The balance with empty stations after its bend or, if a leg rule forbids that, before its first."""
    empty = (Station(),) * (count - len(balance.stations))
    after = Balance(stations=balance.stations + empty)
    return Balance(stations=empty + balance.stations) if violations(problem.line, after, problem.layout) else after
