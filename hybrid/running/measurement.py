"""The pace of a balance under one way of launching, and where each station's time goes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hybrid.checker.machines import Need
from hybrid.checker.pace import pace as exact_pace
from hybrid.data.balance import Balance
from hybrid.data.line import Line
from hybrid.data.simulation import StationShares
from hybrid.engines.simulation.estimate import Estimate, estimate_closely, estimate_roughly
from hybrid.engines.simulation.settings import WANTED_ERROR
from hybrid.running.inputs import flow_of, launching_of, needs_simulation, slowest_machine, waiting_note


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
