"""A launch order and the pace it reaches."""

from typing import Literal

from pydantic import Field

from hybrid.data.display import Displayed
from hybrid.data.line import Frozen
from hybrid.data.numbers import shown

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Beat(Frozen):
    """One step of the line: the slowest station, and the models on its two legs."""

    length: float
    station: int
    front: str | None
    back: str | None


class Launch(Displayed):
    """A repeating order of models. `status` and `lower_bound` speak of the orders for this one balance."""

    format_version: Literal[1] = 1
    status: Literal["optimal", "feasible"]
    order: tuple[str, ...]
    pace: float
    lower_bound: float
    gap: float
    cycle_time: float
    batch_pace: float
    even_pace: float
    worst_beat: float
    beats: tuple[Beat, ...]
    mix: dict[str, int]
    mix_error: float
    unit: str | None = None
    seconds: float
    notes: tuple[str, ...] = Field(default=(), exclude_if=lambda notes: not notes)

    def summary(self) -> str:
        """The pace and what is known of it, in a sentence."""
        pace = f"Pace {shown(self.pace, self.unit)} against a cycle time of {shown(self.cycle_time, self.unit)}"
        if self.status == "optimal":
            return f"{pace}: no order of this mix is faster on this balance."
        return f"{pace}: no order of this mix beats {shown(self.lower_bound, self.unit)} on this balance."

    def table(self) -> list[list[str]]:
        rows = [
            [model, shown(beat.length), str(beat.station)] for model, beat in zip(self.order, self.beats, strict=True)
        ]
        return [["launch", "beat", "slowest station"], *rows]
