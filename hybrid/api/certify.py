"""Judging a balance from any source."""

from collections.abc import Mapping, Sequence
from typing import Any

from hybrid.api.pictures import with_picture
from hybrid.checker.costs import costs_of
from hybrid.checker.loads import cycle_time as exact_cycle_time
from hybrid.checker.loads import with_loads
from hybrid.data.costs import MOVES, weighted
from hybrid.data.line import Layout, Line
from hybrid.data.numbers import Numeric, shown
from hybrid.data.result import Certificate, Interrupted, Method, Result
from hybrid.engines.core.run import Listener, Run
from hybrid.reading.formats.saved_plan import BalanceSource
from hybrid.solving.attendance import Names, TeamSource
from hybrid.solving.findings import machine_notes, rank_of, rebalancing_of, value_of
from hybrid.solving.given import Given, judge_balance, judge_present_balance
from hybrid.solving.method import balance_line
from hybrid.solving.request import Call, Goal, objective_of


def certify(
    line: Line,
    balance: BalanceSource,
    *,
    stations: int | None = None,
    cycle_time: Numeric | None = None,
    layout: Layout | None = None,
    tidy: bool = False,
    avoid: Mapping[str, Numeric] | None = None,
    within: Numeric | None = None,
    method: Method = "auto",
    time_limit: float = 10,
    work_limit: float | None = None,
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
    max_moves: int | None = None,
    max_transfers: int | None = None,
    parallel: int | None = None,
    team: TeamSource | None = None,
    absent: Names | None = None,
    progress: Listener | None = None,
) -> Certificate:
    """List all that is wrong with a balance, or else search for a better one and for a proof.

    The layout, the takt time, the rules and the team that were saved with it apply, unless others are given here.

    Args:
        line: The line, from `read` or built in code.
        balance: A Result, a Balance, the same as a dict, or the path of a saved balance.
        stations: The number of stations, if the last ones are empty.
        cycle_time: A takt time. A better balance is then one with fewer operators.
        layout: "u" or "straight". The default is the saved one, or else "u".
        tidy: Weigh the costs as `solve` does. A better balance may then be one with a lower cost.
        avoid: The weight of each count, in place of the saved weights or as a change to those of `tidy`.
        within: What a better balance may spend on a lower cost: a fraction of the shortest cycle found, or "takt".
        method: "auto" runs every engine, "hybrid" the published GA and then CP-SAT, "paper" only that GA, "exact" only
            CP-SAT, and "ga" all but CP-SAT.
        time_limit: Seconds of search. Compiling is not counted.
        work_limit: In place of the time limit, units of work of about a second each. With one worker, a run then
            repeats exactly.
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
        max_moves: The most tasks that may leave their current station.
        max_transfers: The most named people who may go to another station than their current one.
        parallel: The most operators at one station. They take units in turn, which divides its load.
        team: The people to choose from, in place of the line's own: a list of Operators, or a skill matrix's path.
        absent: The names of those in the team who are not there.
        progress: Called with a Progress about 20 times a second, in the caller's thread.

    Returns:
        The verdict: optimal, improvable, feasible or invalid. A valid balance gets its costs too.

    Raises:
        InputError: The input or an option is faulty.
        Interrupted: Ctrl-C was pressed. Its `result` is the best answer so far.

    Example:
        >>> line = hybrid.read("models/kettle.csv")
        >>> plan = hybrid.solve(line, stations=4, layout="straight")
        >>> hybrid.certify(line, plan, layout="u").verdict
        'improvable'
    """
    call = Call(locals())
    run = call.effort.start(progress)
    given = judge_balance(line, balance, call, run, to_prove=True)
    certificate = _certify_given(given, tidy or avoid is not None, run)
    if run.clock.interrupted:
        raise Interrupted(certificate)
    return certificate


def _certify_given(given: Given, judges_the_cost: bool, run: Run) -> Certificate:
    line, goal = given.line, given.goal
    about: dict[str, Any] = {"objective": objective_of(line, goal), "layout": given.layout, "unit": line.unit}
    if given.conditions.in_words().keys() - {"Layout", "Demand", "Stations"}:
        about["conditions"] = given.conditions
    if given.violations:
        violations = tuple(given.violations)
        return Certificate(
            verdict="invalid", violations=violations, notes=given.notes, seconds=run.clock.real(), **about
        )
    best = balance_line(line, goal, run, hint=given.balance)
    value = value_of(line, goal, given.balance)
    improvable = bool(best.stations) and _is_better(best, given, goal)
    optimal = best.status == "optimal" and value_of(line, goal, best) == value
    notes = [*given.notes, *machine_notes(line, given.balance), *run.faults.notes()]
    if improvable and optimal and not judges_the_cost:  # as a status does, the verdict speaks of the objective
        improvable = False
        notes.append(f"Under the saved weights, a balance with a cost of {shown(best.cost or 0)} exists.")
    costs = costs_of(line, given.balance, given.layout, *goal.avoid)
    return Certificate(
        verdict="improvable" if improvable else "optimal" if optimal else "feasible",
        costs=costs,
        cost=float(weighted(costs, goal.avoid)) if goal.avoid else None,
        cycle_time=float(exact_cycle_time(line, given.balance)),
        lower_bound=best.lower_bound,
        gap=0.0 if optimal or not value else 1 - (best.lower_bound or 0) / float(value),
        proof=best.proof,
        stations=with_loads(line, given.balance),
        better=with_picture(line, _under_the_same_conditions(best, given, run)) if improvable else None,
        notes=tuple(notes),
        seconds=run.clock.real(),
        **about,
    )


def _is_better(best: Result, given: Given, goal: Goal) -> bool:
    """Compare the objective. With a cost, compare that too, but no cycles that are both within the cap."""
    if not goal.avoid:
        return value_of(given.line, goal, best) < value_of(given.line, goal, given.balance)
    new, old = (rank_of(given.line, goal, balance, best.cycle_cap)[:-1] for balance in (best, given.balance))
    return new < old


def _under_the_same_conditions(better: Result, given: Given, run: Run) -> Result:
    """Add what the search did not need to know: who is absent, and the stations that moves are counted from."""
    line = given.line
    start = judge_present_balance(given, run) if line.rules.max_moves is not None or MOVES in better.avoid else None
    rebalancing = start and rebalancing_of(line, start, better)
    return better.but(absent=given.conditions.absent, rebalancing=rebalancing)
