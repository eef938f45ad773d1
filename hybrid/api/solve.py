"""Balancing a line."""

from collections.abc import Mapping
from fractions import Fraction

from hybrid.data.errors import InputError, input_errors
from hybrid.data.line import Layout, Line
from hybrid.data.numbers import Numeric, exact
from hybrid.data.result import Interrupted, Method, Result
from hybrid.data.spelling import option
from hybrid.engines.core.run import Listener
from hybrid.reading.formats.saved_plan import as_assignment
from hybrid.solving.given import BalanceSource, present_balance
from hybrid.solving.method import solve_line
from hybrid.solving.request import Effort, Goal, checked_line, under_rules


def solve(
    line: Line,
    stations: int | None = None,
    *,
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
    peak: Numeric | None = None,
    limits: Mapping[str, Numeric] | None = None,
    max_moves: int | None = None,
    smooth: bool = False,
    sequence: bool = False,
    units: int | None = None,
    progress: Listener | None = None,
) -> Result:
    """The shortest cycle on `stations`, or the fewest stations for a `cycle_time`.

    docs/reference.md describes each option. Raises InputError for bad input, and on Ctrl-C
    Interrupted, which carries the best result so far.
    """
    present = as_assignment(start, checked_line(line)) if start is not None else present_balance(checked_line(line))
    homes = {placement.task: placement.station for placement in present.placements} if present else None
    line = under_rules(line, None, homes, walk=walk, peak=peak, limits=limits, max_moves=max_moves)
    if available_time is not None:
        cycle_time = _takt_time(line, available_time, cycle_time)
    if stations is None and cycle_time is None:
        if not present:
            raise InputError(
                f"give the number of stations ({option('stations')}) or a cycle time ({option('cycle_time')})"
            )
        stations = present.stations
    with input_errors():
        aim = {"layout": layout, "stations": stations, "cycle_time": cycle_time}
        goal = Goal.model_validate({**aim, "smooth": smooth, "sequence": sequence, "units": units})
        effort = Effort(
            method=method, time_limit=time_limit, work_limit=work_limit, gap=gap, workers=workers, seed=seed
        )
    run = effort.start(progress)
    result = solve_line(line, goal, run, present)
    if run.clock.interrupted:
        raise Interrupted(result)
    return result


def _takt_time(line: Line, available_time: Numeric, cycle_time: Numeric | None) -> Fraction:
    if cycle_time is not None:
        raise InputError("give a cycle time or an available time, not both")
    if not line.demand:
        raise InputError(
            f"an available time needs the units to be built in it; read the line with {option('demand', 400)}"
        )
    if sum(line.demand.values()) <= 1 and len(line.demand) > 1:
        raise InputError(
            f"an available time needs the demand in units, but it is in shares; give {option('demand')} in units"
        )
    try:
        return exact(available_time) / sum(line.demand.values())
    except ValueError as error:
        raise InputError(f"available_time: {error}") from None
