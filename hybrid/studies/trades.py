"""A sweep over what may be spent: of the cycle time on a lower cost, or of moves on a shorter cycle."""

from collections.abc import Iterable
from dataclasses import replace

from hybrid.data.balance import Assignment, Balance
from hybrid.data.comparisons import SweepPoint
from hybrid.data.line import Line
from hybrid.data.workplaces import one_hour
from hybrid.engines.core.run import Run
from hybrid.solving.method import solve_line
from hybrid.solving.request import Goal


def solve_trade(cases: Iterable[tuple[Line, Goal]], start: Assignment | None, run: Run) -> list[SweepPoint]:
    """Solve the cases, each of which allows more than the one before. So each balance is a hint for the next."""
    points: list[SweepPoint] = []
    hint = None
    for line, goal in cases:
        if run.clock.interrupted:
            break
        begun, hour = run.clock.real(), one_hour(line)
        own_run = replace(run, begun=run.clock.now(), limit=run.clock.now() + run.limit, history=[])
        result = solve_line(line, goal, own_run, start, hint)
        gains = (len(result.stations), result.cycle_time, result.cost)
        points.append(
            SweepPoint(
                **{**dict(result), "seconds": run.clock.real() - begun, "history": ()},
                station_count=len(result.stations),
                output_per_hour=float(hour) / result.cycle_time if hour and result.cycle_time else None,
                buys_nothing=bool(hint) and gains == (points[-1].station_count, points[-1].cycle_time, points[-1].cost),
            )
        )
        hint = Balance(stations=result.stations) if result.stations else hint
    return points
