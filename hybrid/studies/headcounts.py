"""A sweep over headcounts, and what a buffer is worth beside one more operator."""

from collections.abc import Iterable, Sequence
from itertools import islice

from hybrid.data import limits
from hybrid.data.comparisons import BufferPoint, SweepPoint
from hybrid.data.errors import InputError, input_errors
from hybrid.data.line import Line, Rules, states_running
from hybrid.data.spelling import option
from hybrid.data.workplaces import one_hour
from hybrid.engines.core.run import Run
from hybrid.running.inputs import evenly_spread
from hybrid.running.measurement import Measurement, measure
from hybrid.running.outlook import with_buffer
from hybrid.solving.question import Question
from hybrid.solving.search.warm_up import warm_up
from hybrid.studies.series import solve_series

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
