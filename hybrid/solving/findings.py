"""Turns what the engines found into a Result, after the checker has passed it."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from hybrid.checker import loads
from hybrid.checker.costs import costs_named, costs_of
from hybrid.checker.loads import Need, at_crews_speed, longest_need, needs
from hybrid.checker.violations import require_valid, violations
from hybrid.data.answers.result import Move, NearMiss, Proof, Rebalancing, Result, WarmStart
from hybrid.data.answers.running import Launch
from hybrid.data.lines.line import Line, digest_of
from hybrid.data.numbers import exact_sum, shown
from hybrid.data.questions.balance import Balance, Violation, headcount, people_at_work
from hybrid.data.questions.costs import Shortest, weighted
from hybrid.engines.core.incumbent import Polished
from hybrid.engines.core.run import Run
from hybrid.solving.given import Given
from hybrid.solving.question import Question


@dataclass(frozen=True)
class Findings:
    """What the search has found. `lower` is in the objective's unit, and is None if no balance can exist."""

    balance: Balance | None = None
    lower: Fraction | None = None
    proof: Proof | None = None
    found_by: str | None = None
    polished: Polished | None = None
    conflict: list[Violation] = field(default_factory=list)
    nearest: Balance | None = None  # an invalid one, if there is no other
    hint: Balance | None = None  # one that may cost less
    shortest: Balance | None = None  # the one from before any of the cycle was spent on a lower cost
    cycle_cap: Fraction | None = None
    cost_bound: Fraction = Fraction(0)
    launch: Launch | None = None
    notes: tuple[str, ...] = ()


def checked_result(question: Question, found: Findings, today: Given | None, run: Run) -> Result:
    line, balance = question.line, found.balance
    fields: dict[str, Any] = {"stations": (), "status": "infeasible" if found.lower is None else "unknown"}
    if question.objective == "cost" and balance:
        found = replace(found, lower=found.cost_bound, proof=_proof_of_cost(found.cost_bound))
    if balance and found.lower is not None:
        fields = _figures(question, balance, found.lower) | _of_the_cost(question, balance, found)
        fields["rebalancing"] = today and _rebalancing(line, today, balance)
        fields["limiting_machine"] = (need := limiting_need(line, balance)) and need.workplace.name
    if found.lower is not None:
        fields["lower_bound"] = int(found.lower) if question.minimises_headcount else float(found.lower)
    if balance and found.polished:
        found_by, before, after = found.polished
        start = WarmStart(found_by=found_by, cycle_time=float(before), polished_cycle_time=float(after))
        fields |= {"warm_start": start, "polish_gain": float(before - after)}
    if found.nearest and (broken := violations(line, found.nearest, question.layout, question.takt_time)):
        fields["nearest"] = NearMiss(stations=loads.with_loads(line, found.nearest), violations=tuple(broken))
    return Result(
        **dict(question.conditions.but(line_digest=digest_of(line))),
        **fields,
        objective=question.objective,
        method=run.method,
        unit=line.unit,
        proof=found.proof,
        found_by=found.found_by,
        conflict=tuple(found.conflict),
        launch=found.launch,
        history=tuple(run.history),
        notes=(*(today.notes if today else ()), *found.notes),
        seconds=run.clock.real(),
    )


def _of_the_cost(question: Question, balance: Balance, found: Findings) -> dict[str, Any]:
    """Return the keys for the cost, as the checker counts it."""
    if not question.avoid:
        return {}
    line, keys = question.line, {}
    costs = costs_of(line, balance, question.layout, *question.avoid)
    cycle, cost = loads.cycle_time(line, balance), weighted(costs, question.avoid)
    if cost < found.cost_bound or cycle > (found.cycle_cap or cycle):
        raise RuntimeError(f"the checker refused a cost of {shown(cost)} with a bound of {shown(found.cost_bound)}")
    if found.shortest:
        before = costs_of(line, found.shortest, question.layout, *question.avoid)
        its_cycle, its_cost = loads.cycle_time(line, found.shortest), weighted(before, question.avoid)
        keys["shortest"] = Shortest(cycle_time=float(its_cycle), costs=before, cost=float(its_cost))
    figures = {"cost": cost, "cost_bound": found.cost_bound, "cycle_cap": found.cycle_cap or cycle}
    return keys | {"costs": costs} | {name: float(value) for name, value in figures.items()}


def _proof_of_cost(bound: Fraction) -> Proof:
    reason = (
        f"With this headcount and takt time, no cost below {shown(bound)} exists." if bound else "No cost is below 0."
    )
    return Proof(kind="cost", reason=reason)


def checked_cost(question: Question, balance: Balance) -> Fraction:
    return weighted(costs_named(question.avoid, question.line, balance), question.avoid)


def _figures(question: Question, balance: Balance, lower: Fraction) -> dict[str, Any]:
    line = question.line
    of_stations = loads.loads(line, balance)
    cycle = max([*of_stations, *(need.time for need in needs(line, balance))])
    count = len(of_stations)
    value = Fraction(headcount(balance)) if question.minimises_headcount else cycle
    value = checked_cost(question, balance) if question.objective == "cost" else value
    require_valid(line, balance, question.layout, question.takt_time)
    has_its_stations = question.station_limit in (None, count) or (
        line.rules.parallel > 1 and count <= (question.station_limit or count)
    )
    if lower > value or not has_its_stations or headcount(balance) > (question.operator_limit or headcount(balance)):
        raise RuntimeError(f"the checker refused a balance of {count} stations with a bound of {shown(lower)}")
    people = people_at_work(balance)
    idle_times = [
        cycle - load
        for station, load in zip(balance.stations, of_stations, strict=True)
        for _ in range(len(station.operator_names) if line.team else station.operator_count)
    ]
    return {
        "status": "optimal" if lower == value and not question.meet_takt else "feasible",
        "stations": loads.with_loads(line, balance),
        "cycle_time": float(cycle),
        "gap": float(1 - lower / value) if value else 0.0,
        "idle_time": float(exact_sum(idle_times)),
        "efficiency": float(at_crews_speed(line, balance).total_time / (people * cycle)) if cycle else 1.0,
        "smoothness_index": math.sqrt(exact_sum(idle * idle for idle in idle_times)),
    }


def _rebalancing(line: Line, start: Given, balance: Balance) -> Rebalancing:
    before = {placement.task: placement.station for placement in start.balance.placements()}
    return Rebalancing(
        cycle_time=float(loads.cycle_time(line, start.balance)),
        stations=loads.with_loads(line, start.balance),
        violations=tuple(start.violations),
        moves=tuple(
            Move(task=now.task, before=before.get(now.task), after=now.station)
            for now in balance.placements()
            if before.get(now.task) != now.station
        ),
    )


def limiting_need(line: Line, balance: Balance) -> Need | None:
    """Return the need of the machine that sets the cycle time, if one does."""
    need = longest_need(line, balance)
    return need if need and need.time >= loads.largest_load(line, balance) else None
