"""Runs a valid balance, and states what it makes."""

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import sub

from hybrid.checker.loads import cycle_time, with_loads
from hybrid.data.balance import Balance
from hybrid.data.line import has_variation
from hybrid.data.numbers import shown
from hybrid.data.simulation import Simulation
from hybrid.data.spelling import option
from hybrid.data.workplaces import one_hour
from hybrid.engines.core.run import Run
from hybrid.running.inputs import slowest_machine, under_mix
from hybrid.running.measurement import measure
from hybrid.solving.given import Given


def simulate_balance(
    given: Given, order: Sequence[str], available_time: Fraction | None, seed: int, run: Run
) -> Simulation:
    """Run the balance. An empty order launches at random."""
    line, balance = given.line, given.balance
    demand = math.ceil(sum(line.demand.values())) if available_time else 0
    found = measure(line, balance, order, run.rng, demand)
    chance = None
    if available_time:
        need = slowest_machine(line, balance, order)
        machines_keep_up = not need or demand * need.time <= available_time
        chance = found.estimate.chance(demand, float(available_time)) if machines_keep_up else 0.0
    hour = one_hour(line)
    output = float(hour) / found.pace if hour and found.pace else None
    launched = under_mix(line, order)
    notes = [*given.notes, *found.notes]
    if not has_variation(line):
        notes.append(f"The times are taken never to vary. On a floor they do: try {option('variation', '0.15')}.")
    if mix_error := max(map(abs, map(sub, line.shares.values(), launched.shares.values()))):
        points = shown(100 * mix_error, digits=2)
        notes.append(f"In the launch order, a model's share is up to {points} percentage points from its demand.")
    return Simulation(
        pace=found.pace,
        pace_error=found.error,
        output_per_hour=output,
        output_error=output and output * found.error / found.pace,
        cycle_time=min(float(cycle_time(launched, balance)), found.pace),
        stations=found.shares(),
        bottleneck=found.bottleneck(),
        limiting_machine=found.limiting_need.workplace.name if found.limiting_need else None,
        available_time=available_time,
        chance=chance,
        order=tuple(order),
        units=found.estimate.rounds,
        warm_up=found.estimate.warm_up,
        seed=seed,
        balance=Balance(stations=with_loads(line, balance)),
        layout=given.layout,
        rules=line.rules,
        team=line.team,
        line_digest=line.digest(),
        unit=line.unit,
        seconds=run.clock.real(),
        notes=tuple(notes),
    )
