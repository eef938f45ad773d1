"""Judging a balance from any source."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from hybrid.checker.loads import cycle_time as exact_cycle_time
from hybrid.checker.loads import with_loads
from hybrid.data.balance import Balance
from hybrid.data.errors import input_errors
from hybrid.data.line import Layout, Line
from hybrid.data.numbers import Numeric
from hybrid.data.result import Certificate, Interrupted, Method, Objective
from hybrid.engines.core.run import Listener, Run
from hybrid.solving.given import BalanceSource, Given, judge_balance
from hybrid.solving.method import balance_line
from hybrid.solving.request import Effort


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
    peak: Numeric | None = None,
    limits: Mapping[str, Numeric] | None = None,
    max_moves: int | None = None,
    progress: Listener | None = None,
) -> Certificate:
    """List all that is wrong with a balance, or else search for a better one and for a proof.

    `balance` is a Result, a Balance, the same as a dict, or a file's path. The layout, takt time and
    rules saved with it apply unless given here. With a `cycle_time`, better means fewer stations.
    """
    with input_errors():
        effort = Effort(method=method, time_limit=time_limit, work_limit=work_limit, workers=workers, seed=seed)
    run = effort.start(progress)
    goal = {"stations": stations, "cycle_time": cycle_time, "layout": layout}
    given = judge_balance(line, balance, run, goal, walk=walk, peak=peak, limits=limits, max_moves=max_moves)
    certificate = _certify_given(given, run)
    if run.clock.interrupted:
        raise Interrupted(certificate)
    return certificate


def _certify_given(given: Given, run: Run) -> Certificate:
    line = given.line
    objective: Objective = "cycle_time" if given.takt_time is None else "stations"
    about: dict[str, Any] = {"objective": objective, "layout": given.layout, "unit": line.unit}
    if given.violations:
        violations = tuple(given.violations)
        return Certificate(
            verdict="invalid", violations=violations, notes=given.notes, seconds=run.clock.real(), **about
        )
    best = balance_line(line, given.goal, run, hint=given.balance)

    def value_of(balance: Balance) -> Fraction:
        return exact_cycle_time(line, balance) if given.takt_time is None else Fraction(len(balance.stations))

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
        better=best if improvable else None,
        notes=(*given.notes, *run.faults.notes()),
        seconds=run.clock.real(),
        **about,
    )
