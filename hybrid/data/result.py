"""What solving and certifying return."""

from typing import Literal

from pydantic import Field

from hybrid.data.balance import Balance, Station, Violation
from hybrid.data.display import Displayed
from hybrid.data.errors import counted, listed
from hybrid.data.launch import Launch, Status
from hybrid.data.line import Frozen, Layout, Rules
from hybrid.data.numbers import DerivedNumber, Number, shown

Method = Literal["auto", "exact", "ga", "paper"]
Objective = Literal["cycle_time", "stations"]
Stage = Literal["compiling", "stations", "cycle_time", "conflict", "smoothing", "pace"]
ProofKind = Literal["mean_load", "crowding", "together", "packing", "rules", "search", "cp_sat"]


class Witness(Frozen):
    """What the checker needs to repeat a bound: the tasks that crowd a station, or the LP's prices."""

    tasks: tuple[str, ...] = ()
    prices: dict[str, int] = Field(default_factory=dict)
    grid: DerivedNumber | None = None


class Proof(Frozen):
    """Why nothing beats the lower bound. Where there is a witness, the checker has verified it."""

    kind: ProofKind
    reason: str
    witness: Witness | None = None


class Progress(Frozen):
    """One moment of a search. `best` and `lower_bound` are in the unit of what the stage minimises."""

    stage: Stage
    seconds: float
    seconds_left: float | None = None
    best: float | None = None
    lower_bound: float | None = None


class Move(Frozen):
    """A task that changes station. `before` is None for a task that the start did not have."""

    task: str
    before: int | None
    after: int


class Rebalancing(Frozen):
    """The balance that was started from, what was wrong with it, and what moves."""

    cycle_time: float
    stations: tuple[Station, ...]
    violations: tuple[Violation, ...]
    moves: tuple[Move, ...]


class Result(Balance, Displayed):
    """A checked balance, and how far it is from proven. `stations` is empty if there is no balance."""

    format_version: Literal[1] = 1
    status: Status
    objective: Objective
    layout: Layout
    method: Method
    line_digest: str
    unit: str | None = None
    demand: dict[str, Number] = Field(default_factory=dict)
    rules: Rules = Field(default_factory=Rules)
    takt_time: DerivedNumber | None = None
    cycle_time: float | None = None
    lower_bound: int | float | None = None
    gap: float | None = None
    idle_time: float | None = None
    efficiency: float | None = None
    smoothness_index: float | None = None
    proof: Proof | None = None
    found_by: str | None = None
    polish_gain: float = 0.0
    seconds: float
    history: tuple[Progress, ...] = ()
    conflict: tuple[Violation, ...] = ()
    rebalancing: Rebalancing | None = None
    launch: Launch | None = None
    notes: tuple[str, ...] = ()

    def summary(self) -> str:
        """The answer and what is known of it, in a sentence or two."""
        reason = self.proof.reason if self.proof else ""
        if self.status == "infeasible":
            conflict = listed((member.message for member in self.conflict), most=30)
            return f"No balance exists. These cannot all hold: {conflict}." if conflict else reason
        if self.cycle_time is None or self.lower_bound is None:
            return "No balance was found in the time given, and none was ruled out. Raise the time limit."
        cycle, stations = shown(self.cycle_time, self.unit), counted(len(self.stations), "station")
        if self.objective == "stations":
            answer = f"{stations} for a takt time of {shown(self.takt_time or 0, self.unit)} (cycle {cycle})"
            bound = counted(int(self.lower_bound), "station")
        else:
            answer, bound = f"Cycle time {cycle} with {stations}", shown(self.lower_bound, self.unit)
        if self.status == "optimal":
            return f"{answer}: optimal. {reason}"
        gap = shown(100 * (self.gap or 0), digits=2)
        return f"{answer}: at most {gap}% from optimal, as the lower bound is {bound}. {reason}"

    def table(self) -> list[list[str]]:
        rows = [
            [str(number), shown(station.load or 0), " ".join(station.front), " ".join(station.back)]
            for number, station in enumerate(self.stations, 1)
        ]
        return [["station", "load", "front", "back"], *rows] if rows else []


class Certificate(Displayed):
    """The verdict on a balance. `stations` is that balance, with legs and loads, if it is valid."""

    format_version: Literal[1] = 1
    verdict: Literal["optimal", "improvable", "feasible", "invalid"]
    objective: Objective
    layout: Layout
    unit: str | None = None
    cycle_time: float | None = None
    lower_bound: int | float | None = None
    gap: float | None = None
    proof: Proof | None = None
    stations: tuple[Station, ...] = ()
    violations: tuple[Violation, ...] = ()
    better: Result | None = None
    seconds: float
    notes: tuple[str, ...] = ()

    def summary(self) -> str:
        """The verdict and its reason, in a sentence or two."""
        if self.cycle_time is None or self.proof is None:
            return f"Invalid: the balance has {counted(len(self.violations), 'violation')}."
        given = f"cycle time {shown(self.cycle_time, self.unit)} with {counted(len(self.stations), 'station')}"
        if self.better:
            return f"Improvable: the balance is valid, at {given}, but this is better. {self.better.summary()}"
        if self.verdict == "optimal":
            return f"Optimal: {given}. {self.proof.reason}"
        gap = shown(100 * (self.gap or 0), digits=2)
        return f"Feasible: {given}, at most {gap}% from optimal. {self.proof.reason}"

    def table(self) -> list[list[str]]:
        return [["rule", "violation"], *([v.rule, v.message] for v in self.violations)] if self.violations else []


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `result` is what the call would have returned, had its time run out then."""

    def __init__(self, result: Displayed) -> None:
        super().__init__()
        self.result = result
