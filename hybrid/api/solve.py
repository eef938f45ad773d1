"""Balancing a line."""

from collections.abc import Mapping
from fractions import Fraction

from hybrid.api.finishing import finish
from hybrid.api.given import BalanceSource, Given, laid_out, present_balance
from hybrid.api.launching import mix_of
from hybrid.api.options import Effort, Goal, checked_line, under_rules
from hybrid.api.results import checked_result
from hybrid.api.searching import explained, on_stations, within_takt_time
from hybrid.api.unused import dropped_conditions, unused_options
from hybrid.data.balance import Balance
from hybrid.data.errors import InputError, input_errors, listed
from hybrid.data.line import Layout, Line
from hybrid.data.numbers import Numeric, exact
from hybrid.data.result import Interrupted, Method, Result
from hybrid.engines.core.run import Listener, Run
from hybrid.engines.search.warm_up import KERNELS_OF, warm_up
from hybrid.problem.problem import Problem
from hybrid.reading.formats.saved_plan import as_assignment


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
            raise InputError("give the number of stations (--stations) or a cycle time (--cycle-time)")
        stations = present.stations
    with input_errors():
        aim = {"layout": layout, "stations": stations, "cycle_time": cycle_time}
        goal = Goal.model_validate({**aim, "smooth": smooth, "sequence": sequence, "units": units})
        effort = Effort(
            method=method, time_limit=time_limit, work_limit=work_limit, gap=gap, workers=workers, seed=seed
        )
    run = effort.start(progress)
    result = balance_line(line, goal, run, laid_out(line, present, layout, goal.cycle_time, run) if present else None)
    notes = unused_options(line, goal, method) + (dropped_conditions(present, line, goal) if present else [])
    result = result.model_copy(update={"notes": (*notes, *result.notes)})
    if run.clock.interrupted:
        raise Interrupted(result)
    return result


def balance_line(line: Line, goal: Goal, run: Run, present: Given | None = None, hint: Balance | None = None) -> Result:
    """The method. `present` is the balance on the floor, and `hint` any other one to begin from."""
    refuse_rules_for_paper(line, run)
    if goal.sequence:
        mix_of(line, goal.units)  # too few units are refused before the search, not after it
    warm_up(run, *KERNELS_OF[run.method], *["smoothing"] * goal.smooth, *["ordering", "pacing"] * goal.sequence)
    with run.clock.catching_ctrl_c():
        problem = Problem.build(line, goal.layout, goal.stations or 1)
        searching = run.part(0.3 if goal.sequence else 0.7 if goal.smooth else 0.85 if present else 1.0)
        start = present.balance if present else hint
        if goal.cycle_time is None:
            found = on_stations(problem, start, searching)
        else:
            found = within_takt_time(problem, goal.cycle_time, start, searching)
        with run.faults.contained("finishing the answer"):
            if found.lower is None:
                found = explained(found, problem, goal.cycle_time, run)
            else:
                found = finish(found, problem, goal, present, run)
        return checked_result(line, goal, found, present, run)


def _takt_time(line: Line, available_time: Numeric, cycle_time: Numeric | None) -> Fraction:
    if cycle_time is not None:
        raise InputError("give a cycle time or an available time, not both")
    if not line.demand:
        raise InputError("an available time needs the units to be built in it; give --demand, such as --demand 400")
    if sum(line.demand.values()) <= 1 and len(line.demand) > 1:
        raise InputError("an available time needs the demand in units, but it is in shares; give --demand in units")
    try:
        return exact(available_time) / sum(line.demand.values())
    except ValueError as error:
        raise InputError(f"available_time: {error}") from None


def refuse_rules_for_paper(line: Line, run: Run) -> None:
    if run.method == "paper":
        of_tasks = [
            name
            for name in ("allowed_stations", "leg", "together", "apart")
            if any(getattr(t, name) for t in line.tasks)
        ]
        if rules := [*of_tasks, *line.rules.model_dump(exclude_defaults=True)]:
            raise InputError(f"the method paper is the published GA, which does not support {listed(rules)}; use auto")
