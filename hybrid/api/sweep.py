"""What each number of operators buys, or each allowance of cycle time or of moves."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, product
from typing import Any

from hybrid.api.pictures import with_picture
from hybrid.data.balance import operators_in, present_balance
from hybrid.data.comparisons import Sweep, SweepPoint, Trade
from hybrid.data.errors import InputError, input_errors
from hybrid.data.limits import STATIONS
from hybrid.data.line import Layout, Line, working_copy
from hybrid.data.numbers import Numeric
from hybrid.data.result import Interrupted, Method
from hybrid.data.spelling import option
from hybrid.engines.core.run import Listener, Run
from hybrid.problem.building import build_problem
from hybrid.reading.formats.saved_plan import BalanceSource, as_assignment
from hybrid.solving.attendance import Names, TeamSource
from hybrid.solving.cost_goal import with_costs
from hybrid.solving.default_goal import completed_goal
from hybrid.solving.in_force import line_in_force
from hybrid.solving.request import Call, Goal, checked_line, require_capacities
from hybrid.solving.search.warm_up import warm_up, warm_up_for
from hybrid.solving.support import require_method
from hybrid.studies.buffers import Sizes, buffer_sizes, with_buffers, with_one_more
from hybrid.studies.series import solve_series
from hybrid.studies.trades import solve_trade

_MOST_TRADES = 100


def sweep(
    line: Line,
    stations: int | Iterable[int] | None = None,
    *,
    operators: int | Iterable[int] | None = None,
    tidy: bool = False,
    avoid: Mapping[str, Numeric] | None = None,
    within: Numeric | Iterable[Numeric] | None = None,
    max_moves: Iterable[int] | None = None,
    max_transfers: int | None = None,
    start: BalanceSource | None = None,
    cycle_time: Numeric | None = None,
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
    per_unit: Mapping[str, str] | None = None,
    whole: str | Sequence[str] | None = None,
    stock: Mapping[str, Mapping[str, int]] | None = None,
    same_entry_exit: bool | None = None,
    parallel: int | None = None,
    team: TeamSource | None = None,
    absent: Names | None = None,
    progress: Listener | None = None,
) -> Sweep:
    """Find the shortest cycle for each number of stations or operators, in each layout and under each demand.

    With a list for `within` or `max_moves`, it shows a trade instead: the cycle time against the cost, for one goal.

    Args:
        line: The line, from `read` or built in code.
        stations: The numbers of stations, such as range(4, 13).
        operators: In their place, the numbers of operators. With `parallel`, only these will do.
        tidy: Keep jobs together in each case, as `solve` does.
        avoid: The weight of each count in the cost, as in `solve`.
        within: What may be spent on a lower cost, or a list to sweep over, as in [0, 0.01, 0.02].
        max_moves: The limits on moves to sweep over, such as range(10).
        max_transfers: In a trade, the most named people who may change station.
        start: In a trade, today's balance. The default is the tasks' `current_station`.
        cycle_time: In a trade, the takt time.
        layouts: A list of "u", "straight", or both.
        demands: The mixes to try, each with a demand by model. The default is the line's own.
        available_time: On a line with machines or a cell, the time to state capacities for. The default is an hour.
        variation: The standard deviation of a task's time divided by its mean, for tasks without one of their own.
        buffer: Sizes of buffer, such as range(4). With these or a variation, each balance is simulated in step and
            with each size, and so is the balance for one more operator.
        method: "auto" runs every engine, "hybrid" the published GA and then CP-SAT, "paper" only that GA, "exact" only
            CP-SAT, and "ga" all but CP-SAT.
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
        per_unit: By column, whether its limit is on the "worst" unit or on the "mean" unit.
        whole: The columns in which each label has one place, as in "operation".
        stock: By column and label, the most places that may have it, as in {"machine": {"button sewer": 1}}.
        same_entry_exit: Station 1 has the line's first task and its last, so one operator serves both ends of the U.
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
    run = call.effort.start(progress)
    shapes = _layouts(layouts)
    aim, counts = _counts(stations, operators)
    costs: dict[str, Any] = {name: call.goal[name] for name in ("tidy", "avoid", "within") if name in call.goal}
    trade: Trade | None = "max_moves" if max_moves is not None else "within" if _is_a_list(within) else None
    if trade:
        if len(counts) > 1 or len(shapes) > 1 or len(demands) > 1 or buffer is not None or variation is not None:
            raise InputError(f"a sweep over {option(trade)} is for one headcount, layout and demand, without buffers")
        goal: dict[str, Any] = {
            "layout": shapes[0],
            "cycle_time": cycle_time,
            aim: counts[0] if counts else None,
            **costs,
        }
        points = _sweep_trade(checked_line(line), demands, start, trade, goal, call, run)
    elif not counts or cycle_time is not None or start is not None:
        raise InputError(
            f"give the numbers of stations ({option('stations')}) or of operators ({option('operators')}) alone. "
            f"A takt time or a start is for a sweep over several values of {option('within')} or {option('max_moves')}"
        )
    else:
        attendance = line_in_force(line, **call.rules | {"buffer": None})
        require_capacities(attendance.line, available_time)
        sizes = buffer_sizes(attendance.line, buffer, variation is not None)
        with input_errors():
            goals = [Goal.model_validate({"layout": own, "available_time": available_time, **costs}) for own in shapes]
            mixes = [working_copy(attendance.line.with_demand(demand)) for demand in demands] or [attendance.line]
        series = [(mix, with_costs(goal, mix)) for mix in mixes for goal in goals]
        points = list(map(attendance.noted_in, _sweep_counts(series, aim, counts, sizes, run)))
    found = Sweep(
        trade=trade,
        results=tuple(points),
        unit=line.unit,
        seconds=run.clock.real(),
    )
    found = with_picture(line, found)
    if run.clock.interrupted:
        raise Interrupted(found)
    return found


def _is_a_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _values(given: Any) -> list[Any]:
    """Return a list of the values. There may be only one, and they may never end."""
    return list(islice(given, STATIONS + 1)) if _is_a_list(given) else [given]


def _layouts(layouts: Sequence[Layout]) -> list[Layout]:
    with input_errors():
        if shapes := [Goal(layout=layout).layout for layout in dict.fromkeys(layouts)]:
            return shapes
    raise InputError("a sweep needs at least one number of stations and one layout")


def _counts(stations: object, operators: object) -> tuple[str, list[int]]:
    """Return what is counted, and its numbers in rising order."""
    if stations is not None and operators is not None:
        raise InputError(f"give the numbers of stations ({option('stations')}) or of operators ({option('operators')})")
    aim, numbers = ("operators", operators) if stations is None else ("stations", stations)
    with input_errors():
        counts = {getattr(Goal.model_validate({aim: number}), aim) for number in _values(numbers)} - {None}
    if numbers is not None and not counts:
        raise InputError("a sweep needs at least one number of stations and one layout")
    return aim, sorted(counts)


def _sweep_counts(
    series: list[tuple[Line, Goal]], aim: str, counts: list[int], sizes: Sizes, run: Run
) -> list[SweepPoint]:
    if aim == "stations" and series[0][0].rules.parallel > 1:
        raise InputError(f"with doubled stations a sweep runs over the headcount; give {option('operators')} instead")
    problems = [(build_problem(line, goal.layout, 1), goal) for line, goal in series]
    for problem, goal in problems:
        require_method(problem, run.method, goal)
    for problem, _ in problems:
        warm_up_for(problem, run)
    warm_up(run, *(["simulator"] if sizes else []))
    points = []
    with run.clock.catching_ctrl_c():
        for problem, goal in problems:
            solved = solve_series(problem, goal, with_one_more(counts) if sizes else counts, aim == "operators", run)
            points += with_buffers(problem.line, solved, counts, sizes, run) if sizes else solved
    return points


def _sweep_trade(
    line: Line,
    demands: Sequence[Mapping[str, Numeric]],
    start: BalanceSource | None,
    trade: Trade,
    aim: dict[str, Any],
    call: Call,
    run: Run,
) -> list[SweepPoint]:
    with input_errors():
        line = line.with_demand(demands[0]) if demands else line
    present = as_assignment(start, line) if start is not None else present_balance(line)
    homes = {placement.task: placement.station for placement in present.placements} if present else None
    allowances, limits = _values(aim.get("within")), _values(call.rules["max_moves"])
    if trade == "max_moves" and len(allowances) > 1:
        raise InputError(f"give several values of {option('within')} or of {option('max_moves')}, not of both")
    if not 0 < len(allowances) * len(limits) <= _MOST_TRADES:
        raise InputError(f"a sweep over {option(trade)} needs from 1 to {_MOST_TRADES} values")
    require_capacities(line, call.goal.get("available_time"))
    cases = {}
    for within, limit in product(allowances, limits):
        rules = call.rules | {"max_moves": limit}
        attendance = line_in_force(line, None, homes, operators_in(present) if present else None, **rules)
        with input_errors():
            goal = Goal.model_validate(aim | {"within": within, "available_time": call.goal.get("available_time")})
        goal = with_costs(completed_goal(goal, attendance.line, present)[0], attendance.line)
        spent = math.inf if goal.within == "takt" else goal.within or 0
        cases[attendance.line.rules.max_moves or 0, spent] = attendance.line, goal
    with run.clock.catching_ctrl_c():
        return list(map(attendance.noted_in, solve_trade(map(cases.__getitem__, sorted(cases)), present, run)))
