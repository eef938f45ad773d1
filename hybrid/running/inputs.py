"""What the simulator is given of a line and its balance."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from hybrid.checker.crews import at_crews_speed
from hybrid.checker.machines import Need, longest_need
from hybrid.checker.walking import walking
from hybrid.data.balance import Balance
from hybrid.data.line import Line, has_periodic_work, has_variation, kept_with, variants_of
from hybrid.data.numbers import shown
from hybrid.problem.flow import Flow, Launching
from hybrid.problem.launch_order import USUAL_UNITS, even_order, nearest_mix
from hybrid.problem.order_list import even_list


def needs_simulation(line: Line) -> bool:
    """Return whether the pace has to be simulated. Otherwise the checker works it out exactly."""
    return line.rules.buffer is not None or has_variation(line) or has_periodic_work(line)


def flow_of(line: Line, balance: Balance) -> Flow:
    def make() -> Flow:
        return Flow.build(at_crews_speed(line, balance), balance, walking(line, balance))

    return kept_with(line, "_flow", (*dict(line).values(), balance.stations), make)


def launching_of(line: Line, order: Sequence[str]) -> Launching:
    """Return how the models are launched. Without an order, the models are launched at random."""
    if not order:
        return Launching(np.array(list(line.shares.values()), float))
    number = {model: k for k, model in enumerate(line.models)}
    return Launching.in_order([number[model] for model in order], len(number))


def evenly_spread(line: Line) -> tuple[str, ...]:
    models = line.models
    if variants := variants_of(line):
        return tuple(models[variants.of_order[order]] for order in even_list(variants))
    return tuple(models[k] for k in even_order(nearest_mix(list(line.shares.values()), USUAL_UNITS)))


def under_mix(line: Line, order: Sequence[str]) -> Line:
    """Return the line with the order's units as its demand."""
    if not order or variants_of(line):  # a launch of orders has each of them once
        return line
    return line.but(demand={model: Fraction(order.count(model)) for model in line.models})


def slowest_machine(line: Line, balance: Balance, order: Sequence[str]) -> Need | None:
    """Return the need of the slowest machine. Waiting for machines is not simulated, but no pace is below that."""
    return longest_need(under_mix(line, order), balance)


def waiting_note(need: Need, line: Line) -> str:
    return (
        "Waiting for machines is not worked out. The pace is taken to be at least what the slowest one needs for a "
        f"unit: {shown(need.time, line.unit)}, at {need.workplace.name}."
    )
