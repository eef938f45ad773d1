"""One series of a sweep: cases of which each allows more than the one before, in stations, moves or cycle time."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

from hybrid.checker.violations import violations
from hybrid.data.balance import Balance
from hybrid.data.comparisons import SweepPoint
from hybrid.data.line import takt_for
from hybrid.data.result import rank_of
from hybrid.data.station import Station
from hybrid.data.workplaces import has_workplaces, one_hour
from hybrid.engines.core.run import Run
from hybrid.solving.findings import Findings
from hybrid.solving.given import Given, checked_start
from hybrid.solving.pipeline import conclude, find, problem_for
from hybrid.solving.question import Question
from hybrid.solving.search.fewest_stations import fewer_is_harder
from hybrid.solving.shortfall import running_pace


@dataclass
class _Case:
    question: Question
    today: Given | None
    found: Findings
    run: Run
    seconds: float


def solve_series(questions: Iterable[Question], varies_the_headcount: bool, run: Run) -> list[SweepPoint]:
    """Answer each question. Each balance is a hint for the next, and each bound holds for a lower headcount too."""
    cases = []
    hint = None
    for question in questions:
        if run.clock.interrupted:
            break
        begun = run.clock.real()
        own_run = replace(run, begun=run.clock.now(), limit=run.clock.now() + run.limit, history=[])
        if hint and varies_the_headcount and question.station_limit:
            hint = _with_empty_stations(question, hint, question.station_limit)
        today = checked_start(question, own_run)
        found = find(question, today.balance if today else None, hint, own_run)
        cases.append(_Case(question, today, found, own_run, run.clock.real() - begun))
        hint = found.balance or hint
    if varies_the_headcount and cases and fewer_is_harder(problem := problem_for(cases[0].question)):
        for more, fewer in pairwise(reversed(cases)):
            lower, own = more.found.lower, fewer.found.lower
            if own is not None and (lower is None or lower > own) and not problem.rounded:
                fewer.found = replace(fewer.found, lower=lower, proof=more.found.proof, conflict=more.found.conflict)
    return _points(cases, varies_the_headcount)


def _points(cases: list[_Case], varies_the_headcount: bool) -> list[SweepPoint]:
    points: list[SweepPoint] = []
    served = 0.0  # the most units in the period with fewer operators
    for case in cases:
        question, line = case.question, case.question.line
        result = conclude(question, case.found, case.today, case.run)
        hour, cycle, demand_range = one_hour(line), result.cycle_time, None
        period = question.available_time or (hour if has_workplaces(line) else None)
        if cycle and period and varies_the_headcount:
            units = float(period) / running_pace(line, result, takt_for(line.demand, question.available_time))
            demand_range, served = ((served, units), units) if units > served else (None, served)
        last = points[-1] if points and points[-1].stations and result.stations else None
        if varies_the_headcount:
            buys_nothing = bool(last and (cycle or 0) >= (last.cycle_time or 0))
        else:
            buys_nothing = bool(last and rank_of(last, None) == rank_of(result, None))
        points.append(
            SweepPoint(
                **{**dict(result), "seconds": case.seconds, "history": ()},
                station_count=len(result.stations) or question.station_limit or 0,
                output_per_hour=float(hour) / cycle if cycle and hour else None,
                demand_range=demand_range,
                buys_nothing=buys_nothing,
            )
        )
    return points


def _with_empty_stations(question: Question, balance: Balance, count: int) -> Balance:
    """Return the balance with empty stations after its bend or, if a leg rule forbids that, before its first."""
    empty = (Station(),) * (count - len(balance.stations))
    after = Balance(stations=balance.stations + empty)
    return Balance(stations=empty + balance.stations) if violations(question.line, after, question.layout) else after
