"""Runs a valid balance, and states what it makes."""

import math
from collections.abc import Sequence
from operator import sub

from hybrid.checker.loads import cycle_time, with_loads
from hybrid.data.answers.running import Simulation
from hybrid.data.errors import InputError
from hybrid.data.lines.line import Line, has_variation, is_launch_of, variants_of
from hybrid.data.lines.option_notes import notes_on_options
from hybrid.data.lines.workplaces import one_hour
from hybrid.data.numbers import shown
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Balance
from hybrid.engines.core.run import Run
from hybrid.running.measurement import evenly_spread, measure, slowest_machine, under_mix
from hybrid.solving.pace.demand import shortfall_of
from hybrid.solving.pace.order_list import launched_models
from hybrid.solving.question import Question
from hybrid.solving.search.warm_up import warm_up


def simulate_balance(question: Question, balance: Balance, order: Sequence[str], seed: int, run: Run) -> Simulation:
    """Run the balance. An empty order launches at random."""
    line, available_time = question.line, question.available_time if question.takt_of_the_demand else None
    warm_up(run, "simulator")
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
    notes = [*question.notes, *found.notes, *notes_on_options(line)]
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
        shortfall=shortfall_of(question, found.pace),
        order=tuple(order),
        units=found.estimate.rounds,
        warm_up=found.estimate.warm_up,
        seed=seed,
        balance=Balance(stations=with_loads(line, balance)),
        layout=question.layout,
        rules=line.rules,
        team=line.team,
        line_digest=line.digest(),
        unit=line.unit,
        seconds=run.clock.real(),
        notes=tuple(notes),
    )


def launch_to_simulate(
    line: Line, saved: Sequence[str], order: Sequence[str] | None, launch: str | None
) -> tuple[Sequence[str], list[str]]:
    """Return the order, which is empty for a launch at random, and any note on it."""
    if launch not in (None, "even", "random"):
        raise InputError(f"{option('launch')} is {launch!r}; give even or random")
    if order is not None:
        if launch:
            raise InputError(f"give {option('order')} or {option('launch')}, not both")
        return launched_models(line, order), []
    if launch == "random":
        return (), []
    if launch or len(set(saved)) < 2:
        return evenly_spread(line), []
    if is_launch_of(line, saved):
        return launched_models(line, saved), ["The launch order that was saved with the balance applies."]
    others = "other orders than the line" if variants_of(line) else "models that the line lacks"
    return evenly_spread(line), [f"The saved launch order has {others}, so it is not used."]
