"""Turns what the engines found into a Result, after the checker has passed it."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from hybrid.checker import loads
from hybrid.checker.costs import costs_named, costs_of
from hybrid.checker.crews import at_crews_speed
from hybrid.checker.machines import Need, longest_need, needs
from hybrid.checker.violations import require_valid, violations
from hybrid.checker.witnesses import least_need
from hybrid.data.balance import Balance, Violation, headcount, people_at_work
from hybrid.data.conditions import conditions_of, counted_operators
from hybrid.data.costs import Shortest, weighted
from hybrid.data.errors import listed
from hybrid.data.launch import Launch
from hybrid.data.line import Line, digest_of, is_cell, variant_demand
from hybrid.data.numbers import exact_sum, shown
from hybrid.data.result import Move, NearMiss, Proof, Rebalancing, Result, WarmStart, Witness
from hybrid.engines.core.incumbent import Polished
from hybrid.engines.core.run import Run
from hybrid.solving.given import Given
from hybrid.solving.request import Goal, objective_of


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


def checked_result(line: Line, goal: Goal, found: Findings, start: Given | None, run: Run) -> Result:
    fields: dict[str, Any] = {"stations": (), "status": "infeasible" if found.lower is None else "unknown"}
    if goal.is_for_the_cost_alone and found.balance:
        found = replace(found, lower=found.cost_bound, proof=_proof_of_cost(found.cost_bound))
    notes = [*(start.notes if start else ()), *found.notes, *run.faults.notes()]
    if (balance := found.balance) and found.lower is not None:
        fields = _figures(line, goal, balance, found.lower)
        fields["rebalancing"] = start and rebalancing_of(line, start, balance)
        notes += _spare_people(line, goal, balance)
        if need := limiting_need(line, balance):
            fields["limiting_machine"] = need.workplace.name
            notes += machine_notes(line, balance)
    if found.lower is not None:
        fields["lower_bound"] = int(found.lower) if goal.minimises_headcount else float(found.lower)
    if len(line.tasks) > 1 and not any(task.predecessors for task in line.tasks) and not is_cell(line):
        notes.append("The line has no precedence: its tasks may be done in any order.")
    return Result(
        objective=objective_of(line, goal),
        layout=goal.layout,
        method=run.method,
        line_digest=digest_of(line),
        unit=line.unit,
        demand=line.demand,
        rules=line.rules,
        team=line.team,
        takt_time=goal.cycle_time,
        available_time=goal.available_time,
        proof=found.proof,
        found_by=found.found_by,
        conflict=tuple(found.conflict),
        launch=found.launch,
        history=tuple(run.history),
        notes=tuple(notes),
        **fields,
        **_optional_keys(line, goal, found),
        seconds=run.clock.real(),
    )


def _optional_keys(line: Line, goal: Goal, found: Findings) -> dict[str, Any]:
    """Return the keys, if any, for the reading, the warm start, limits, a near miss and the cost."""
    keys: dict[str, Any] = {"reading": conditions_of(line).reading, "variants": variant_demand(line)}
    keys["meet_takt"] = goal.meet_takt
    if (balance := found.balance) and found.polished:
        found_by, before, after = found.polished
        keys["warm_start"] = WarmStart(found_by=found_by, cycle_time=float(before), polished_cycle_time=float(after))
        keys["polish_gain"] = float(before - after)
    if found.nearest and (broken := violations(line, found.nearest, goal.layout, goal.cycle_time)):
        keys["nearest"] = NearMiss(stations=loads.with_loads(line, found.nearest), violations=tuple(broken))
    if line.rules.parallel > 1:
        keys["station_limit"] = goal.stations
        keys["operator_limit"] = None if balance and headcount(balance) == goal.operators else goal.operators
    if goal.is_for_the_cost_alone:
        keys |= {"station_limit": goal.stations, "operator_limit": goal.operators if line.rules.parallel > 1 else None}
    keys["current_operators"] = counted_operators(line, goal.avoid)
    return {name: value for name, value in keys.items() if value} | _of_the_cost(line, goal, found)


def _of_the_cost(line: Line, goal: Goal, found: Findings) -> dict[str, Any]:
    """Return the keys for the cost, as the checker counts it."""
    if not goal.avoid:
        return {}
    keys: dict[str, Any] = {"avoid": goal.avoid, "within": goal.within}
    if not (balance := found.balance) or found.lower is None:
        return keys
    costs = costs_of(line, balance, goal.layout, *goal.avoid)
    cycle, cost = loads.cycle_time(line, balance), weighted(costs, goal.avoid)
    if cost < found.cost_bound or cycle > (found.cycle_cap or cycle):
        raise RuntimeError(f"the checker refused a cost of {shown(cost)} with a bound of {shown(found.cost_bound)}")
    if found.shortest:
        before = costs_of(line, found.shortest, goal.layout, *goal.avoid)
        its_cycle, its_cost = loads.cycle_time(line, found.shortest), weighted(before, goal.avoid)
        keys["shortest"] = Shortest(cycle_time=float(its_cycle), costs=before, cost=float(its_cost))
    figures = {"cost": cost, "cost_bound": found.cost_bound, "cycle_cap": found.cycle_cap or cycle}
    return keys | {"costs": costs} | {name: float(value) for name, value in figures.items()}


def _proof_of_cost(bound: Fraction) -> Proof:
    reason = (
        f"With this headcount and takt time, no cost below {shown(bound)} exists." if bound else "No cost is below 0."
    )
    return Proof(kind="cost", reason=reason)


def checked_cost(line: Line, goal: Goal, balance: Balance) -> Fraction:
    return weighted(costs_named(goal.avoid, line, balance), goal.avoid)


def rank_of(line: Line, goal: Goal, balance: Balance, cap: Fraction | float | None) -> tuple[object, ...]:
    """Return what is lower for a better balance: the headcount, being beyond the cap, the cost, and the cycle."""
    cycle = loads.cycle_time(line, balance)
    is_beyond = cap is not None and float(cycle) > float(cap)
    return goal.minimises_headcount and headcount(balance), is_beyond, checked_cost(line, goal, balance), cycle


def value_of(line: Line, goal: Goal, balance: Balance) -> Fraction:
    """Return what the balance has of the objective."""
    if goal.is_for_the_cost_alone:
        return checked_cost(line, goal, balance)
    return Fraction(headcount(balance)) if goal.minimises_headcount else loads.cycle_time(line, balance)


def _figures(line: Line, goal: Goal, balance: Balance, lower: Fraction) -> dict[str, Any]:
    of_stations = loads.loads(line, balance)
    cycle = max([*of_stations, *(need.time for need in needs(line, balance))])
    count = len(of_stations)
    value = cycle if goal.cycle_time is None else value_of(line, goal, balance)
    require_valid(line, balance, goal.layout, goal.cycle_time)
    has_its_stations = goal.stations in (None, count) or (line.rules.parallel > 1 and count <= (goal.stations or count))
    if lower > value or not has_its_stations or headcount(balance) > (goal.operators or headcount(balance)):
        raise RuntimeError(f"the checker refused a balance of {count} stations with a bound of {shown(lower)}")
    people = people_at_work(balance)
    idle_times = [
        cycle - load
        for station, load in zip(balance.stations, of_stations, strict=True)
        for _ in range(len(station.operator_names) if line.team else station.operator_count)
    ]
    return {
        "status": "optimal" if lower == value and not goal.meet_takt else "feasible",
        "stations": loads.with_loads(line, balance),
        "cycle_time": float(cycle),
        "gap": float(1 - lower / value) if value else 0.0,
        "idle_time": float(exact_sum(idle_times)),
        "efficiency": float(at_crews_speed(line, balance).total_time / (people * cycle)) if cycle else 1.0,
        "smoothness_index": math.sqrt(exact_sum(idle * idle for idle in idle_times)),
    }


def rebalancing_of(line: Line, start: Given, balance: Balance) -> Rebalancing:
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


def machine_notes(line: Line, balance: Balance) -> list[str]:
    if not (need := limiting_need(line, balance)):
        return []
    could_be_faster = least_need(line, Witness(tasks=need.workplace.ids)) < need.time
    advice = "Only a faster operator there would shorten it." if could_be_faster else "Another operator will not help."
    return [
        f"The machine at {need.workplace.name} sets the cycle time: it needs {shown(need.time, line.unit)} for a "
        f"unit, and the largest load is {shown(loads.largest_load(line, balance), line.unit)}. {advice}"
    ]


def _spare_people(line: Line, goal: Goal, balance: Balance) -> list[str]:
    at_work = {name for station in balance.stations for name in station.operator_names}
    if spare := [operator.name for operator in line.team if operator.name not in at_work]:
        return [f"Not on the line: {listed(spare, most=40)}."]
    if not line.team and goal.operators and headcount(balance) < goal.operators:
        return [f"This balance needs only {headcount(balance)} of the {goal.operators} operators."]
    return []
