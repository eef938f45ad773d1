"""What each number of operators buys."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from hybrid.api.options import Effort, Goal, under_rules
from hybrid.api.results import checked_result
from hybrid.api.searching import findings_of
from hybrid.api.solve import refuse_rules_for_paper
from hybrid.checker.loads import cycle_time
from hybrid.checker.rules import violations
from hybrid.data import limits as most
from hybrid.data.balance import Balance, Station
from hybrid.data.errors import InputError, input_errors
from hybrid.data.line import Layout, Line
from hybrid.data.numbers import Numeric
from hybrid.data.result import Interrupted, Method
from hybrid.data.studies import Sweep, SweepPoint
from hybrid.data.units import SECONDS
from hybrid.engines.core.run import Listener, Run
from hybrid.engines.search.fewest_stations import carries_down
from hybrid.engines.search.shortest_cycle import Outcome, Question, shortest_cycle
from hybrid.engines.search.warm_up import KERNELS_OF, warm_up
from hybrid.problem.problem import Problem


def sweep(
    line: Line,
    stations: Iterable[int],
    *,
    layouts: Sequence[Layout] = ("u",),
    demands: Sequence[Mapping[str, Numeric]] = (),
    method: Method = "auto",
    time_limit: float = 10,
    work_limit: float | None = None,
    gap: float = 0,
    workers: int | None = None,
    seed: int = 0,
    walk: Numeric | None = None,
    peak: Numeric | None = None,
    limits: Mapping[str, Numeric] | None = None,
    progress: Listener | None = None,
) -> Sweep:
    """The shortest cycle for each number of stations, in each layout and under each demand.

    The time limit is for each case. Without `demands`, the line's own is used.
    """
    line = under_rules(line, walk=walk, peak=peak, limits=limits)
    with input_errors():
        effort = Effort(
            method=method, time_limit=time_limit, work_limit=work_limit, gap=gap, workers=workers, seed=seed
        )
        counts = sorted({Goal(stations=count).stations or 0 for count in islice(stations, most.STATIONS + 1)})
        shapes = [Goal(layout=layout).layout for layout in dict.fromkeys(layouts)]
        mixes = [line.with_demand(demand) for demand in demands] or [line]
    if not counts or not shapes:
        raise InputError("a sweep needs at least one number of stations and one layout, as in --stations 4-12")
    run, points = effort.start(progress), []
    refuse_rules_for_paper(line, run)
    warm_up(run, *KERNELS_OF[method])
    with run.clock.catching_ctrl_c():
        for mix in mixes:
            for layout in shapes:
                points += _series(Problem.build(mix, layout, 1), counts, run)
    found = Sweep(results=tuple(points), unit=line.unit, seconds=run.clock.real())
    if run.clock.interrupted:
        raise Interrupted(found)
    return found


def _series(problem: Problem, counts: list[int], run: Run) -> list[SweepPoint]:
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
