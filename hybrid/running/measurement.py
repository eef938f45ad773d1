"""The pace of a balance on the floor, and where each station's time goes: from long runs, or from short ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from hybrid.checker.loads import Need, at_crews_speed, longest_need, walking
from hybrid.checker.pace import pace as exact_pace
from hybrid.checker.setups import setup_times
from hybrid.data.answers.running import StationShares, flow_in_words
from hybrid.data.errors import listed
from hybrid.data.lines.line import (
    Line,
    cached_on,
    has_periodic_work,
    has_variation,
    is_mixed,
    states_running,
    variants_of,
)
from hybrid.data.numbers import shown
from hybrid.data.questions.balance import Balance
from hybrid.engines.simulation.estimate import Estimate, estimate_closely, estimate_roughly
from hybrid.engines.simulation.settings import WANTED_ERROR
from hybrid.problem.flow import Flow, Launching
from hybrid.problem.launch_order import USUAL_UNITS, even_list, even_order, nearest_mix

_USUAL_BUFFER = 1
MOST_STATIONS = 1_500  # for more, even a short run takes seconds
_DIGITS = 3  # a short run supports no more


def needs_simulation(line: Line) -> bool:
    """Return whether the pace has to be simulated. Otherwise the checker works it out exactly."""
    return line.rules.buffer is not None or has_variation(line) or has_periodic_work(line)


def flow_of(line: Line, balance: Balance) -> Flow:
    def make() -> Flow:
        return Flow.build(at_crews_speed(line, balance), balance, walking(line, balance), setup_times(line, balance))

    return cached_on(line, "_flow", (*dict(line).values(), balance.stations), make)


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


@dataclass(frozen=True)
class Measurement:
    pace: float
    error: float  # half the 95% interval
    estimate: Estimate
    limiting_need: Need | None  # that of the machine which sets the pace, if one does
    notes: tuple[str, ...]

    def shares(self) -> tuple[StationShares, ...]:
        """Work and walking follow from the pace. The run says how the rest divides."""
        estimate, flow = self.estimate, self.estimate.flow
        time = flow.operators * (self.pace or 1)
        working = flow.work(estimate.shares) / time
        walking = flow.walking / time
        waiting = np.maximum(1 - working - walking, 0)
        starved, blocked = flow.by_station(estimate.starved), flow.by_station(estimate.blocked)
        blocked = waiting * np.divide(blocked, starved + blocked, out=np.zeros_like(blocked), where=blocked > 0)
        return tuple(
            StationShares(working=works, walking=walks, starved=waits - is_blocked, blocked=is_blocked)
            for works, walks, waits, is_blocked in zip(working, walking, waiting, blocked, strict=True)
        )

    def bottleneck(self) -> int:
        """Return the station that works longest without a wait, counted from 1. A tie goes to the larger load."""
        flow = self.estimate.flow
        waits = flow.by_station(self.estimate.waits)
        loads = flow.loads(self.estimate.shares)
        return 1 + int(min(np.unique(flow.stations), key=lambda station: (waits[station], -loads[station])))


def measure(
    line: Line,
    balance: Balance,
    order: Sequence[str],
    rng: np.random.Generator,
    demand: int = 0,
    for_comparison: bool = False,
    most_seconds: float = math.inf,
) -> Measurement:
    """Make a long run on the compiled simulator."""
    flow, launching = flow_of(line, balance), launching_of(line, order)
    estimate = estimate_closely(flow, launching, rng, demand, for_comparison, most_seconds)
    if order and not needs_simulation(line):
        return _with_machines(line, balance, order, estimate, float(exact_pace(line, balance, order)), 0.0)
    return _with_machines(line, balance, order, estimate, estimate.pace, estimate.error)


def measure_roughly(line: Line, balance: Balance, order: Sequence[str]) -> Measurement:
    """Make a short run that compiles nothing, and is the same each time."""
    estimate = estimate_roughly(flow_of(line, balance), launching_of(line, order), np.random.default_rng(0))
    return _with_machines(line, balance, order, estimate, estimate.pace, 0.0)


def _with_machines(
    line: Line, balance: Balance, order: Sequence[str], estimate: Estimate, pace: float, error: float
) -> Measurement:
    notes = []
    if error > WANTED_ERROR * pace:
        notes.append(f"The longest run that there was time for did not narrow the interval to {WANTED_ERROR:.1%}.")
    if estimate.is_cut_short and estimate.flow.buffer is not None:
        notes.append("The run was too short for so long a line to settle, so the line may be slower than this.")
    if need := slowest_machine(line, balance, order):
        notes.append(waiting_note(need, line))
    if need and float(need.time) >= pace:
        return Measurement(float(need.time), max(0.0, pace + error - float(need.time)), estimate, need, tuple(notes))
    return Measurement(pace, error, estimate, None, tuple(notes))


def runs_unevenly(line: Line) -> bool:
    """Return whether the pace may differ from the cycle time."""
    return is_mixed(line) or has_variation(line) or has_periodic_work(line) or states_running(line.rules)


def in_step_and_buffered(line: Line) -> tuple[Line, Line]:
    """Return the line in step, and with its own buffer or else the usual one."""
    buffer = _USUAL_BUFFER if line.rules.buffer is None else line.rules.buffer
    return with_buffer(line, None), with_buffer(line, buffer)


def with_buffer(line: Line, buffer: int | None) -> Line:
    return line.but(rules=line.rules.but(buffer=buffer))


def outlook(line: Line, balance: Balance) -> str:
    """Return one sentence on the pace in step and with a buffer."""
    if len(balance.stations) > MOST_STATIONS:
        return "The running line may be slower than its cycle time. So long a line takes a simulation to say how much."
    order = evenly_spread(line)
    paces = []
    for own in in_step_and_buffered(line):
        found = measure_roughly(own, balance, order)
        paces.append(f"{shown(found.pace, line.unit, _DIGITS)} {flow_in_words(own.rules.buffer)}")
    conditions = [f"the {'orders' if variants_of(line) else 'models'} evenly spread"] if is_mixed(line) else []
    conditions.append("varying times" if has_variation(line) else "times that never vary")
    conditions += ["the periodic work as it falls due"] * has_periodic_work(line)
    waiting = ", apart from any waiting for machines" if found.notes else ""
    return f"With {listed(conditions)}, expect a unit about every {paces[0]}, and every {paces[1]}{waiting}."
