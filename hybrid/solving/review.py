"""A saved balance as a Result. Its file may have been edited, so nothing that it claims is taken on trust."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from hybrid.checker.loads import cycle_time
from hybrid.data.line import Line
from hybrid.data.numbers import shown
from hybrid.data.result import Result
from hybrid.engines.core.run import Run
from hybrid.engines.search.warm_up import KERNELS_OF, warm_up
from hybrid.problem.problem import Problem
from hybrid.reading.formats.saved_plan import as_assignment
from hybrid.solving.findings import checked_result
from hybrid.solving.given import BalanceSource, InvalidBalance, judged, laid_out, present_balance
from hybrid.solving.objectives import on_stations, within_takt_time
from hybrid.solving.request import Goal
from hybrid.solving.unit_order import launch_of, numbered


def reviewed(
    line: Line,
    balance: BalanceSource,
    run: Run,
    goal: Mapping[str, object],
    order: Sequence[str] | None,
    **rules: object,
) -> Result:
    """The balance as it is, with a bound that is proven anew, and the figures of its launch order if it has one."""
    stored = as_assignment(balance, line)
    given = judged(line, stored, run, goal, **rules)
    if given.violations:
        raise InvalidBalance(given.violations)
    line, count, takt_time = given.line, len(given.balance.stations), given.takt_time
    order = order or (stored.launch_order if set(stored.launch_order) <= set(line.models) else ())
    units = numbered(line, order, None) if order else []
    warm_up(run, *KERNELS_OF[run.method], *["ordering"] * bool(units))
    problem, searching = Problem.build(line, given.layout, count), run.part(0.8 if units else 1.0)
    if takt_time is None:
        found = on_stations(problem, given.balance, searching)
    else:
        found = within_takt_time(problem, takt_time, given.balance, searching)
    notes, best = given.notes, found.balance or given.balance
    if (len(best.stations), cycle := cycle_time(line, best)) < (count, cycle_time(line, given.balance)):
        notes += (f"A better balance exists: cycle time {shown(cycle, line.unit)} on {len(best.stations)} stations.",)
    launch = (
        launch_of(line, given.balance, [units.count(k) for k in range(len(line.models))], run, units, keep=True)
        if units
        else None
    )
    found = replace(found, balance=given.balance, found_by="start", polish_gain=Fraction(0), launch=launch, notes=notes)
    present = present_balance(line)
    run.history.clear()
    aim = Goal(layout=given.layout, stations=count if takt_time is None else None, cycle_time=takt_time)
    return checked_result(
        line, aim, found, laid_out(line, present, given.layout, takt_time, run) if present else None, run
    )


def line_as_solved(line: Line, result: Result) -> Line:
    """The line under the rules and from the start that the result was found with."""
    before = result.rebalancing.stations if result.rebalancing else ()
    homes = {task: number for number, station in enumerate(before, 1) for task in station.front + station.back}
    tasks = (
        tuple(task.model_copy(update={"current_station": homes.get(task.id)}) for task in line.tasks)
        if homes
        else line.tasks
    )
    return line.model_copy(update={"rules": result.rules, "tasks": tasks})
