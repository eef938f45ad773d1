"""What each number of operators buys."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from hybrid.data.comparisons import Sweep
from hybrid.data.errors import InputError, input_errors
from hybrid.data.limits import STATIONS
from hybrid.data.line import Layout, Line, format_of_answers, working_copy
from hybrid.data.numbers import Numeric
from hybrid.data.result import Interrupted, Method
from hybrid.data.spelling import option
from hybrid.engines.core.run import Listener
from hybrid.engines.search.warm_up import warm_up, warm_up_for
from hybrid.problem.building import build_problem
from hybrid.solving.attendance import Names, TeamSource
from hybrid.solving.in_force import line_in_force
from hybrid.solving.request import Call, Goal, require_capacities
from hybrid.solving.support import require_method
from hybrid.studies.buffers import buffer_sizes, with_buffers, with_one_more
from hybrid.studies.series import solve_series


def sweep(
    line: Line,
    stations: Iterable[int] | None = None,
    *,
    operators: Iterable[int] | None = None,
    layouts: Sequence[Layout] = ("u",),
    demands: Sequence[Mapping[str, Numeric]] = (),
    available_time: Numeric | None = None,
    variation: Numeric | None = None,
    buffer: int | Iterable[int] | None = None,
    method: Method = "auto",
    time_limit: float = 10,
    work_limit: float | None = None,
    gap: float = 0,
    workers: int | None = None,
    seed: int = 0,
    walk: Numeric | None = None,
    walk_speed: Numeric | None = None,
    peak: Numeric | None = None,
    limits: Mapping[str, Numeric] | None = None,
    parallel: int | None = None,
    team: TeamSource | None = None,
    absent: Names | None = None,
    progress: Listener | None = None,
) -> Sweep:
    """Find the shortest cycle for each number of stations or operators, in each layout and under each demand.

    Args:
        line: The line, from `read` or built in code.
        stations: The numbers of stations, such as range(4, 13).
        operators: In their place, the numbers of operators. With `parallel`, only these will do.
        layouts: A list of "u", "straight", or both.
        demands: The mixes to try, each with a demand by model. The default is the line's own.
        available_time: On a line with machines or a cell, the time to state capacities for. The default is an hour.
        variation: The standard deviation of a task's time divided by its mean, for tasks without one of their own.
        buffer: Sizes of buffer, such as range(4). With these or a variation, each balance is simulated in step and
            with each size, and so is the balance for one more operator.
        method: "auto" runs every engine, "exact" only CP-SAT, "ga" all but CP-SAT, and "paper" the published GA.
        time_limit: Seconds of search for each case.
        work_limit: In place of the time limit, units of work of about a second each. With one worker, a run then
            repeats exactly.
        gap: Stop when the objective is within this fraction of its lower bound.
        workers: The number of threads. By default there is one for each core, up to 16.
        seed: Seed for the random numbers.
        walk: The time that is added to a station with tasks on both legs.
        walk_speed: In a cell, the metres that an operator walks in a second. The default is 1.34.
        peak: The longest that a station may take, whichever models meet on its two legs.
        limits: By column, the most that one station may have of it, as in {"area": 12}.
        parallel: The most operators at one station. They take units in turn, which divides its load.
        team: The people to choose from, in place of the line's own: a list of Operators, or a skill matrix's path.
        absent: The names of those in the team who are not there.
        progress: Called with a Progress about 20 times a second, in the caller's thread.

    Returns:
        A result for each case, with its output per hour.

    Raises:
        InputError: The input or an option is faulty.
        Interrupted: Ctrl-C was pressed. Its `result` is the best answer so far.

    Example:
        >>> line = hybrid.read("models/kettle.csv")
        >>> [point.cycle_time for point in hybrid.sweep(line, [4, 8]).results]
        [62.0, 34.0]
    """
    call = Call(locals())
    attendance = line_in_force(line, **call.rules | {"buffer": None})
    line = attendance.line
    require_capacities(line, available_time)
    if (stations is None) == (operators is None):
        raise InputError(f"give the numbers of stations ({option('stations')}) or of operators ({option('operators')})")
    if stations is not None and line.rules.parallel > 1:
        raise InputError(f"with doubled stations a sweep runs over the headcount; give {option('operators')} instead")
    with input_errors():
        aim, numbers = ("operators", operators) if stations is None else ("stations", stations)
        counts = sorted(
            {
                getattr(Goal.model_validate({aim: n}), aim) or 0
                for n in islice(iter(numbers if numbers is not None else ()), STATIONS + 1)
            }
        )
        capacity_time = Goal.model_validate({"available_time": available_time}).available_time
        shapes = [Goal(layout=layout).layout for layout in dict.fromkeys(layouts)]
        mixes = [working_copy(line.with_demand(demand)) for demand in demands] or [line]
    if not counts or not shapes:
        raise InputError("a sweep needs at least one number of stations and one layout")
    sizes = buffer_sizes(line, buffer, variation is not None)
    run = call.effort.start(progress)
    problems = [build_problem(mix, layout, 1) for mix in mixes for layout in shapes]
    for problem in problems:
        require_method(problem, method)
    for problem in problems:
        warm_up_for(problem, run)
    warm_up(run, *(["simulator"] if sizes else []))
    points = []
    with run.clock.catching_ctrl_c():
        for problem in problems:
            solved = with_one_more(counts) if sizes else counts
            series = solve_series(problem, solved, aim == "operators", capacity_time, run)
            points += with_buffers(problem.line, series, counts, sizes, run) if sizes else series
    found = Sweep(
        format_version=max((point.format_version for point in points), default=format_of_answers(line)),
        results=tuple(map(attendance.noted_in, points)),
        unit=line.unit,
        seconds=run.clock.real(),
    )
    if run.clock.interrupted:
        raise Interrupted(found)
    return found
