"""Judging a balance from any source."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from hybrid.checker.loads import cycle_time as exact_cycle_time
from hybrid.checker.loads import with_loads
from hybrid.data.balance import Balance, headcount
from hybrid.data.line import Layout, Line, format_of_answers
from hybrid.data.numbers import Numeric
from hybrid.data.result import PROOFS_OF_FORMAT_3, Certificate, Interrupted, Method, Result
from hybrid.data.station import states_its_crew
from hybrid.engines.core.run import Listener, Run
from hybrid.reading.formats.saved_plan import BalanceSource
from hybrid.solving.attendance import Names, TeamSource
from hybrid.solving.findings import machine_notes, rebalancing_of
from hybrid.solving.given import Given, judge_balance, judge_present_balance
from hybrid.solving.method import balance_line
from hybrid.solving.request import Call, objective_of


def certify(
    line: Line,
    balance: BalanceSource,
    *,
    stations: int | None = None,
    cycle_time: Numeric | None = None,
    layout: Layout | None = None,
    method: Method = "auto",
    time_limit: float = 10,
    work_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    walk: Numeric | None = None,
    walk_speed: Numeric | None = None,
    peak: Numeric | None = None,
    limits: Mapping[str, Numeric] | None = None,
    max_moves: int | None = None,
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
        method: "auto" runs every engine, "exact" only CP-SAT, "ga" all but CP-SAT, and "paper" the published GA.
        time_limit: Seconds of search. Compiling is not counted.
        work_limit: In place of the time limit, units of work of about a second each. With one worker, a run then
            repeats exactly.
        workers: The number of threads. By default there is one for each core, up to 16.
        seed: Seed for the random numbers.
        walk: The time that is added to a station with tasks on both legs.
        walk_speed: In a cell, the metres that an operator walks in a second. The default is 1.34.
        peak: The longest that a station may take, whichever models meet on its two legs.
        limits: By column, the most that one station may have of it, as in {"area": 12}.
        max_moves: The most tasks that may leave their current station.
        parallel: The most operators at one station. They take units in turn, which divides its load.
        team: The people to choose from, in place of the line's own: a list of Operators, or a skill matrix's path.
        absent: The names of those in the team who are not there.
        progress: Called with a Progress about 20 times a second, in the caller's thread.

    Returns:
        The verdict: optimal, improvable, feasible or invalid.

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
    given = judge_balance(line, balance, call, run)
    certificate = _certify_given(given, run)
    if run.clock.interrupted:
        raise Interrupted(certificate)
    return certificate


def _certify_given(given: Given, run: Run) -> Certificate:
    line = given.line
    states_crews = any(map(states_its_crew, given.balance.stations))
    about: dict[str, Any] = {
        "format_version": max(2 if states_crews else 1, format_of_answers(line)),
        "objective": objective_of(line, given.takt_time),
        "layout": given.layout,
        "unit": line.unit,
    }
    if given.conditions.in_words().keys() - {"Layout", "Demand", "Stations"}:
        about |= {"format_version": 3, "conditions": given.conditions}
    if given.violations:
        violations = tuple(given.violations)
        return Certificate(
            verdict="invalid", violations=violations, notes=given.notes, seconds=run.clock.real(), **about
        )
    best = balance_line(line, given.goal, run, hint=given.balance)
    if best.proof and best.proof.kind in PROOFS_OF_FORMAT_3:
        about["format_version"] = 3

    def value_of(balance: Balance) -> Fraction:
        return exact_cycle_time(line, balance) if given.takt_time is None else Fraction(headcount(balance))

    value = value_of(given.balance)
    improvable = bool(best.stations) and value_of(best) < value
    optimal = best.status == "optimal" and value_of(best) == value
    return Certificate(
        verdict="improvable" if improvable else "optimal" if optimal else "feasible",
        cycle_time=float(exact_cycle_time(line, given.balance)),
        lower_bound=best.lower_bound,
        gap=0.0 if optimal else 1 - (best.lower_bound or 0) / float(value),
        proof=best.proof,
        stations=with_loads(line, given.balance),
        better=_under_the_same_conditions(best, given, run) if improvable else None,
        notes=(*given.notes, *machine_notes(line, given.balance), *run.faults.notes()),
        seconds=run.clock.real(),
        **about,
    )


def _under_the_same_conditions(better: Result, given: Given, run: Run) -> Result:
    """Add what the search did not need to know: who is absent, and the stations that a limit on moves counts from."""
    line = given.line
    start = judge_present_balance(given, run) if line.rules.max_moves is not None else None
    rebalancing = start and rebalancing_of(line, start, better)
    return better.model_copy(update={"absent": given.conditions.absent, "rebalancing": rebalancing})
