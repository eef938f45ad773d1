"""A launch order and the pace it reaches."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from hybrid.data.balance import Balance
from hybrid.data.display import Displayed, frame_of
from hybrid.data.errors import counted
from hybrid.data.frozen import Frozen
from hybrid.data.numbers import shown, shown_bound, shown_with_error
from hybrid.data.request import ListRules
from hybrid.data.simulation import flow_in_words
from hybrid.data.version import NEWEST_FORMAT, FormatVersion

if TYPE_CHECKING:
    from pandas import DataFrame

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Beat(Frozen):
    """One step of a line that moves in step."""

    length: float
    """The time that the slowest station takes."""
    station: int
    """The slowest station, counted from 1."""
    front: str | None
    """The model on its front leg, if that has tasks."""
    back: str | None
    """The model on its back leg, if that has tasks."""


class Launch(ListRules, Displayed):
    """A repeating order of models for one balance, and the pace that it reaches."""

    format_version: FormatVersion = NEWEST_FORMAT
    """The version of the stored format."""
    status: Literal["optimal", "feasible"]
    """`optimal` if it is proven that no order of this mix is faster on this balance. Broken ratios count first."""
    order: tuple[str, ...]
    """The models in the order of their launch."""
    pace: float
    """The mean time between finished units. With fixed times in step, that is the mean beat."""
    pace_error: float | None = None
    """Half the width of the pace's 95% interval, if the paces come from simulation."""
    buffer: int | None = None
    """The buffer that the paces are for. Without one, the line moves in step."""
    lower_bound: float
    """No order of this mix has a lower pace on this balance."""
    gap: float
    """The pace less its bound, as a fraction of the pace."""
    cycle_time: float
    """The balance's largest load, under the line's demand."""
    batch_pace: float
    """The pace if each model's units are launched in a row."""
    even_pace: float
    """The pace if each model's units are spread evenly (heijunka)."""
    worst_beat: float
    """The longest beat of this order, in step and at the mean times."""
    beats: tuple[Beat, ...]
    """The beat at each launch, in step and at the mean times."""
    mix: dict[str, int]
    """By model, its units in the order."""
    mix_error: float
    """The largest difference between a model's share of the order and of the demand."""
    orders: tuple[str, ...] = ()
    """On a line with orders, their ids in the order of their launch. `order` then has their variants."""
    broken_ratios: int | None = None
    """With orders, the windows of the list that hold more than a ratio allows."""
    listed_pace: float | None = None
    """With orders, the pace of the list as it came."""
    listed_broken_ratios: int | None = None
    """The broken ratios of the list as it came."""
    even_broken_ratios: int | None = None
    """The broken ratios of the even spread."""
    balance: Balance | None = None
    """With orders, the balance, with each station's load for each variant."""
    takt_time: float | None = None
    """With orders, the balance's takt time, if it has one. A load above it, or else above the cycle, is an overload."""
    unit: str | None = None
    """The unit of the times, if it is known."""
    seconds: float
    """The time that the call had taken."""
    notes: tuple[str, ...] = ()
    """Sentences for the user."""

    def summary(self) -> str:
        """Return the pace and what is known of it, in a sentence."""
        if self.at_most:
            broken = counted(self.broken_ratios, "broken ratio") if self.broken_ratios else "No ratio is broken"
            return f"{broken}. {self._of_the_pace()}"
        return self._of_the_pace()

    def _of_the_pace(self) -> str:
        if self.pace_error is not None:
            return (
                f"Pace {shown_with_error(self.pace, self.pace_error, self.unit)} {flow_in_words(self.buffer)}, "
                f"against a cycle time of {shown(self.cycle_time, self.unit)}. It is simulated, so nothing is proven."
            )
        pace = f"Pace {shown(self.pace, self.unit)} against a cycle time of {shown(self.cycle_time, self.unit)}"
        others = "list of these orders" if self.orders else "order of this mix"
        if self.status == "optimal":
            is_better = "does better by its rules and its pace" if self.orders else "is faster"
            return f"{pace}: no {others} {is_better} on this balance."
        if self.orders and self.lower_bound == self.pace:
            return f"{pace}, which is the least. A list that keeps the rules better is not ruled out."
        return f"{pace}: no {others} beats {shown_bound(self.lower_bound, self.unit)} on this balance."

    def table(self) -> list[list[str]]:
        if self.orders:
            launches = enumerate(zip(self.orders, self.order, strict=True), 1)
            return [["position", "order", "variant"], *([str(k), id_, variant] for k, (id_, variant) in launches)]
        if self.pace_error is not None:
            return [["launch"], *([model] for model in self.order)]
        rows = [
            [model, shown(beat.length), str(beat.station)] for model, beat in zip(self.order, self.beats, strict=True)
        ]
        return [["launch", "beat", "slowest station"], *rows]

    def to_frame(self) -> "DataFrame":
        """Return a row for each unit: its `position` and `model`, any `order`, and its beat if times never vary."""
        columns: dict[str, Sequence[object]] = {"position": range(1, len(self.order) + 1)}
        columns |= {"order": self.orders, "model": self.order} if self.orders else {"model": self.order}
        if self.pace_error is None:
            columns["beat"] = [beat.length for beat in self.beats]
            columns["slowest_station"] = [beat.station for beat in self.beats]
        return frame_of(columns)
