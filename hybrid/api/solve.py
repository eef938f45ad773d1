"""Balancing a line."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import cast

from hybrid.api.pictures import with_picture
from hybrid.data.balance import operators_in, present_balance, seats_of, with_goal_of
from hybrid.data.conditions import Conditions
from hybrid.data.errors import InputError, input_errors
from hybrid.data.line import Layout, Line
from hybrid.data.numbers import Numeric, exact
from hybrid.data.result import Interrupted, Method, Result
from hybrid.data.spelling import option
from hybrid.data.workplaces import has_workplaces
from hybrid.engines.core.run import Listener
from hybrid.reading.formats.saved_plan import BalanceSource, as_assignment
from hybrid.solving.attendance import Names, TeamSource
from hybrid.solving.changes import changed_conditions, dropped_conditions
from hybrid.solving.collector import without_full_collections
from hybrid.solving.cost_goal import saved_costs, with_costs
from hybrid.solving.default_goal import completed_goal
from hybrid.solving.in_force import line_in_force
from hybrid.solving.method import solve_line
from hybrid.solving.request import Call, Goal, checked_line, require_units
from hybrid.solving.running_plan import plans_by_simulation


class _Default(str):
    """A default that can be told from the same value when a caller gives it."""


_USUAL_LAYOUT = cast(Layout, _Default("u"))


def solve(
    line: Line,
    stations: int | None = None,
    *,
    operators: int | None = None,
    cycle_time: Numeric | None = None,
    available_time: Numeric | None = None,
    layout: Layout = _USUAL_LAYOUT,
    tidy: bool = False,
    avoid: Mapping[str, Numeric] | None = None,
    within: Numeric | None = None,
    method: Method = "auto",
    time_limit: float = 10,
    work_limit: float | None = None,
    gap: float = 0,
    workers: int | None = None,
    seed: int = 0,
    start: BalanceSource | None = None,
    keep_conditions: bool = False,
    walk: Numeric | None = None,
    walk_speed: Numeric | None = None,
    peak: Numeric | None = None,
    limits: Mapping[str, Numeric] | None = None,
    per_unit: Mapping[str, str] | None = None,
    whole: str | Sequence[str] | None = None,
    stock: Mapping[str, Mapping[str, int]] | None = None,
    same_entry_exit: bool | None = None,
    max_moves: int | None = None,
    max_transfers: int | None = None,
    parallel: int | None = None,
    team: TeamSource | None = None,
    absent: Names | None = None,
    smooth: bool = False,
    sequence: bool = False,
    units: int | None = None,
    at_most: Mapping[str, tuple[int, int]] | None = None,
    head: Sequence[str] | None = None,
    latest: Mapping[str, int] | None = None,
    meet_takt: bool = False,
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
        tidy: Keep jobs together and move little, with the usual weights. It spends up to 2% of the cycle time on that
            or, with a start and a takt time, all of the takt time.
        avoid: Then minimise a cost, with a weight for each count, as in {"cut_arcs": 1, "tool": 2}. The counts are
            cut_arcs, crossings, moves, transfers, and each column of labels. With `tidy`, they change its weights.
            A headcount and a takt time may then be given together, and only the cost is minimised.
        within: What may be spent on a lower cost: a fraction of the shortest cycle found, or "takt". The default is 0.
        method: "auto" runs every engine, "hybrid" the published GA and then CP-SAT, "paper" only that GA, "exact" only
            CP-SAT, and "ga" all but CP-SAT.
        time_limit: Seconds of search. Compiling is not counted.
        work_limit: In place of the time limit, units of work of about a second each. With one worker, a run then
            repeats exactly.
        gap: Stop when the objective is within this fraction of its lower bound.
        workers: The number of threads. By default there is one for each core, up to 16.
        seed: Seed for the random numbers.
        start: Today's balance, from which moves are counted: a Result, a Balance, a dict or a path. The default is
            the tasks' `current_station`.
        keep_conditions: Solve under the conditions that were saved with the start: its goal, layout, rules, pins, team
            and absences, unless others are given here. To read the file as it was read then, see `like` of `read`.
        walk: The time that is added to a station with tasks on both legs.
        walk_speed: In a cell, the metres that an operator walks in a second. The default is 1.34.
        peak: The longest that a station may take, whichever models meet on its two legs.
        limits: By column, the most that one station may have of it, as in {"area": 12}.
        per_unit: By column, whether its limit is on the "worst" unit or on the "mean" unit.
        whole: The columns in which each label has one place, as in "operation".
        stock: By column and label, the most places that may have it, as in {"machine": {"button sewer": 1}}.
        same_entry_exit: Station 1 has the line's first task and its last, so one operator serves both ends of the U.
        max_moves: The most tasks that may leave their current station.
        max_transfers: The most named people who may go to another station than their current one.
        parallel: The most operators at one station. They take units in turn, which divides its load.
        team: The people to choose from, in place of the line's own: a list of Operators, or a skill matrix's path.
        absent: The names of those in the team who are not there.
        smooth: Then even out the loads, within the same cycle.
        sequence: Then search the balance and its launch order together, for the lowest pace. With a `variation` or a
            `buffer`, that is the simulated pace of the running line.
        units: The most units in the repeating launch order. The default is 200.
        at_most: With orders, by option or model, the most among so many in a row, as in {"HEAT": (1, 3)}.
        head: The ids of the orders that come first, as they are under way already.
        latest: By order, the last position that it may have, counted from 1.
        meet_takt: Find the fewest operators whose running line keeps to the takt time, with this variation and buffer
            and in the best launch order found. That is an estimate, and is never called optimal.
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
    call = Call(locals())
    present = as_assignment(start, checked_line(line)) if start is not None else present_balance(checked_line(line))
    homes = {placement.task: placement.station for placement in present.placements} if present else None
    if keep_conditions and start is None:
        raise InputError(f"{option('keep_conditions')} needs the balance that has them; give {option('start')}")
    saved = with_goal_of(present, present.stations, seats_of(present)) if present and keep_conditions else Conditions()
    in_force = line_in_force(line, saved, homes, operators_in(present) if present else None, **call.rules)
    aim = _aim(in_force.line, saved, stations, operators, cycle_time, available_time)
    aim["layout"] = (saved.layout or "u") if layout is _USUAL_LAYOUT else layout
    aim["simulates"] = plans_by_simulation(in_force.line, variation is not None)
    aim["meet_takt"] = meet_takt or (saved.meet_takt and aim["cycle_time"] is not None and not smooth)
    with input_errors():
        goal = Goal.model_validate(call.goal | aim | saved_costs(call.goal | aim, saved))
    goal, notes = completed_goal(goal, in_force.line, None if goal.meet_takt else present)
    goal = with_costs(goal, in_force.line)
    if present:
        conditions = in_force.conditions(goal)
        notes += tuple((changed_conditions if keep_conditions else dropped_conditions)(present, conditions, line))
    run = call.effort.start(progress)
    with without_full_collections(len(line.tasks), run.limit):
        result = solve_line(in_force.line, goal, run, present)
    result = with_picture(line, in_force.noted_in(result.but(notes=(*notes, *result.notes))))
    if run.clock.interrupted:
        raise Interrupted(result)
    return result


def _aim(
    line: Line,
    saved: Conditions,
    stations: int | None,
    operators: int | None,
    cycle_time: Numeric | None,
    available_time: Numeric | None,
) -> dict[str, object]:
    """Return the fields of a Goal that say what is minimised. If the call gives none, the saved ones apply."""
    states_capacities = has_workplaces(line)
    if available_time is not None and not (states_capacities and (stations or operators)):
        cycle_time = _takt_time(line, available_time, cycle_time)
    if stations is None and operators is None and cycle_time is None:
        stations, operators, cycle_time = saved.station_limit, saved.operator_limit, saved.takt_time
        if saved.rules.parallel != line.rules.parallel:  # the headcount stays, at as many stations as it needs
            stations, operators = None, operators or stations
    capacity_time = saved.available_time if available_time is None else available_time
    return {
        "stations": stations,
        "operators": operators,
        "cycle_time": cycle_time,
        "available_time": capacity_time if states_capacities else None,
    }


def _takt_time(line: Line, available_time: Numeric, cycle_time: Numeric | None) -> Fraction:
    if cycle_time is not None:
        raise InputError("give a cycle time or an available time, not both")
    require_units(line)
    try:
        return exact(available_time) / sum(line.demand.values())
    except ValueError as error:
        raise InputError(f"available_time: {error}") from None
