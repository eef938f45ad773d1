"""Sweeps: series of cases in which each allows more than the one before, in stations, moves or cycle time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from hybrid.checker.violations import violations
from hybrid.data import limits
from hybrid.data.answers.result import rank_of
from hybrid.data.answers.studies import BufferPoint, SweepPoint
from hybrid.data.errors import InputError, input_errors
from hybrid.data.lines.line import Line, Rules, states_running
from hybrid.data.lines.stations import Station
from hybrid.data.lines.workplaces import has_workplaces, one_hour
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Balance
from hybrid.engines.core.run import Run
from hybrid.running.measurement import Measurement, evenly_spread, measure, with_buffer
from hybrid.solving.findings import Findings
from hybrid.solving.given import Given, checked_start
from hybrid.solving.pace.demand import running_pace
from hybrid.solving.pipeline import conclude, find, problem_for
from hybrid.solving.question import Question
from hybrid.solving.search.fewest_stations import fewer_is_harder
from hybrid.solving.search.warm_up import warm_up

Sizes = Sequence[int | None]  # None stands for a line in step


def sweep_headcounts(
    question: Question,
    counts: list[int],
    by_operators: bool,
    buffer: int | Iterable[int] | None,
    variation_is_given: bool,
    run: Run,
) -> list[SweepPoint]:
    if question.line.rules.parallel > 1 and not by_operators:
        raise InputError(f"with doubled stations a sweep runs over the headcount; give {option('operators')} instead")
    sizes = _buffer_sizes(question.line, buffer, variation_is_given)
    solved = _with_one_more(counts) if sizes else counts
    points = solve_series(map(question.with_headcount, solved), True, run)
    if by_operators:
        points = [point.but(operator_count=count) for point, count in zip(points, solved, strict=False)]
    if not sizes:
        return points
    warm_up(run, "simulator")
    return _with_buffers(question.line, points, counts, sizes, run)


def _buffer_sizes(line: Line, buffer: int | Iterable[int] | None, variation_is_given: bool) -> Sizes:
    """Return the ways to run each balance. There are none unless a buffer or a variation is asked for."""
    if buffer is None:
        is_asked_for = variation_is_given or states_running(line.rules)
        return list(dict.fromkeys([None, line.rules.buffer])) if is_asked_for else []
    given = (
        islice(buffer, limits.BUFFER + 2) if isinstance(buffer, Iterable) and not isinstance(buffer, str) else [buffer]
    )
    with input_errors():
        sizes = sorted({Rules.model_validate({"buffer": size}).buffer or 0 for size in given})
    if not sizes:
        raise InputError(f"{option('buffer')} has no size; give one, such as 1")
    return [None, *sizes]


def _with_one_more(counts: Sequence[int]) -> list[int]:
    return sorted({*counts, *(count + 1 for count in counts if count < limits.STATIONS)})


def _with_buffers(
    line: Line, points: Sequence[SweepPoint], counts: Sequence[int], sizes: Sizes, run: Run
) -> list[SweepPoint]:
    """Return the points for these counts, each with its buffers. `points` are those for `_with_one_more(counts)`."""
    order = evenly_spread(line)
    hour = one_hour(line)
    measured: dict[int, list[Measurement]] = {}
    by_count = dict(zip(_with_one_more(counts), points, strict=False))
    for count, point in by_count.items():
        if point.stations and not run.clock.interrupted:
            run.report("pace")
            measured[count] = [measure(with_buffer(line, size), point, order, run.rng.spawn(1)[0]) for size in sizes]

    def output(pace: float | None) -> float | None:
        return float(hour) / pace if hour and pace else None

    def buffers_of(count: int) -> tuple[BufferPoint, ...]:
        more: list[float | None] = [found.pace for found in measured.get(count + 1, ())]
        return tuple(
            BufferPoint(
                buffer=size,
                pace=found.pace,
                pace_error=found.error,
                output_per_hour=output(found.pace),
                pace_with_one_more=pace,
                output_with_one_more=output(pace),
            )
            for size, found, pace in zip(sizes, measured.get(count, ()), more or [None] * len(sizes), strict=False)
        )

    def completed(count: int, point: SweepPoint) -> SweepPoint:
        notes = dict.fromkeys(note for found in measured.get(count, ()) for note in found.notes)
        return point.but(buffers=buffers_of(count), notes=(*point.notes, *notes))

    return [completed(count, by_count[count]) for count in counts if count in by_count]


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
            running = with_buffer(line, result.rules.buffer)
            units = float(period) / running_pace(running, result, result.launch, question.takt_of_the_demand)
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
