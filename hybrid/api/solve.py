"""Balancing a line."""

from collections.abc import Mapping
from fractions import Fraction

from hybrid.data.balance import present_balance
from hybrid.data.errors import InputError, input_errors
from hybrid.data.line import Layout, Line
from hybrid.data.numbers import Numeric, exact
from hybrid.data.result import Interrupted, Method, Result
from hybrid.data.workplaces import has_workplaces
from hybrid.engines.core.run import Listener
from hybrid.reading.formats.saved_plan import as_assignment
from hybrid.solving.attendance import Names, TeamSource, take_attendance
from hybrid.solving.default_goal import completed_goal
from hybrid.solving.given import BalanceSource
from hybrid.solving.method import solve_line
from hybrid.solving.request import Effort, Goal, checked_line, require_units, under_rules
from hybrid.solving.running_plan import plans_by_simulation


def solve(
    line: Line,
    stations: int | None = None,
    *,
    operators: int | None = None,
    cycle_time: Numeric | None = None,
    available_time: Numeric | None = None,
    layout: Layout = "u",
    method: Method = "auto",
    time_limit: float = 10,
    work_limit: float | None = None,
    gap: float = 0,
    workers: int | None = None,
    seed: int = 0,
    start: BalanceSource | None = None,
    walk: Numeric | None = None,
    walk_speed: Numeric | None = None,
    peak: Numeric | None = None,
    limits: Mapping[str, Numeric] | None = None,
    max_moves: int | None = None,
    parallel: int | None = None,
    team: TeamSource | None = None,
    absent: Names | None = None,
    smooth: bool = False,
    sequence: bool = False,
    units: int | None = None,
    variation: Numeric | None = None,
    buffer: int | None = None,
    progress: Listener | None = None,
) -> Result:
    """Find the shortest cycle on a number of stations, or the fewest stations for a takt time.

    A rule that is given here takes the place of the line's own.

    Args:
        line: The line, from `read` or built in code.
        stations: Minimise the cycle time on this many stations. With `parallel`, it is the most stations. Without
            any goal, the whole team may work; or else the start's headcount is used, or the goal that the line states.
        operators: Minimise the cycle time with this many operators. Without `parallel`, that is as many stations.
        cycle_time: The takt time. Minimise the stations, or with `parallel` the operators, with no load above it.
        available_time: The time in which the whole demand is to be built. It gives the takt time. On a line with
            machines or a cell it may also go with a headcount, and is the time that capacities are stated for.
        layout: "u" or "straight".
        method: "auto" runs every engine, "exact" only CP-SAT, "ga" all but CP-SAT, and "paper" the published GA.
        time_limit: Seconds of search. Compiling is not counted.
        work_limit: In place of the time limit, units of work of about a second each. With one worker, a run then
            repeats exactly.
        gap: Stop when the objective is within this fraction of its lower bound.
        workers: The number of threads. By default there is one for each core, up to 16.
        seed: Seed for the random numbers.
        start: Today's balance, from which moves are counted: a Result, a Balance, a dict or a path. The default is
            the tasks' `current_station`.
        walk: The time that is added to a station with tasks on both legs.
        walk_speed: In a cell, the metres that an operator walks in a second. The default is 1.34.
        peak: The longest that a station may take, whichever models meet on its two legs.
        limits: By column, the most that one station may have of it, as in {"area": 12}.
        max_moves: The most tasks that may leave their current station.
        parallel: The most operators at one station. They take units in turn, which divides its load.
        team: The people to choose from, in place of the line's own: a list of Operators, or a skill matrix's path.
        absent: The names of those in the team who are not there.
        smooth: Then even out the loads, within the same cycle.
        sequence: Then search the balance and its launch order together, for the lowest pace. With a `variation` or a
            `buffer`, that is the simulated pace of the running line.
        units: The most units in the repeating launch order. The default is 200.
        variation: The standard deviation of a task's time divided by its mean, for tasks without one of their own.
        buffer: The units that can wait between neighbouring places. Without one, the line moves in step.
        progress: Called with a Progress about 20 times a second, in the caller's thread.

    Returns:
        The checked balance, with a lower bound and the reason for it. If no balance exists, its `conflict` says why.

    Raises:
        InputError: The input or an option is faulty.
        Interrupted: Ctrl-C was pressed. Its `result` is the best answer so far.

    Example:
        >>> line = hybrid.read("models/kettle.csv")
        >>> result = hybrid.solve(line, stations=4)
        >>> result.status, result.cycle_time
        ('optimal', 62.0)
    """
    present = as_assignment(start, checked_line(line)) if start is not None else present_balance(checked_line(line))
    homes = {placement.task: placement.station for placement in present.placements} if present else None
    line = under_rules(
        line,
        None,
        homes,
        walk=walk,
        walk_speed=walk_speed,
        peak=peak,
        limits=limits,
        max_moves=max_moves,
        parallel=parallel,
        variation=variation,
        buffer=buffer,
    )
    attendance = take_attendance(line, team, absent)
    line = attendance.line
    states_capacities = has_workplaces(line)
    if available_time is not None and not (states_capacities and (stations or operators)):
        cycle_time = _takt_time(line, available_time, cycle_time)
    with input_errors():
        aim = {"layout": layout, "stations": stations, "operators": operators, "cycle_time": cycle_time}
        aim["available_time"] = available_time if states_capacities else None
        aim["simulates"] = plans_by_simulation(line, variation is not None)
        goal = Goal.model_validate({**aim, "smooth": smooth, "sequence": sequence, "units": units})
        effort = Effort(
            method=method, time_limit=time_limit, work_limit=work_limit, gap=gap, workers=workers, seed=seed
        )
    goal, notes = completed_goal(goal, line, present)
    run = effort.start(progress)
    result = solve_line(line, goal, run, present)
    result = attendance.noted_in(result.model_copy(update={"notes": (*notes, *result.notes)}))
    if run.clock.interrupted:
        raise Interrupted(result)
    return result


def _takt_time(line: Line, available_time: Numeric, cycle_time: Numeric | None) -> Fraction:
    if cycle_time is not None:
        raise InputError("give a cycle time or an available time, not both")
    require_units(line)
    try:
        return exact(available_time) / sum(line.demand.values())
    except ValueError as error:
        raise InputError(f"available_time: {error}") from None
