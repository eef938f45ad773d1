"""What a simulation of a running line returns."""

from typing import TYPE_CHECKING

from hybrid.data.balance import Balance
from hybrid.data.conditions import Conditions
from hybrid.data.display import Displayed, frame_of
from hybrid.data.frozen import Frozen
from hybrid.data.line import Layout, Rules, Team
from hybrid.data.numbers import Number, shown, shown_with_error
from hybrid.data.version import NEWEST_FORMAT, FormatVersion

if TYPE_CHECKING:
    from pandas import DataFrame


class StationShares(Frozen):
    """Where the time of one station's operators goes. The four shares add up to 1."""

    working: float
    """The share that they spend on tasks."""
    walking: float
    """The share that they spend on the way."""
    starved: float
    """The share in which they wait for a unit to come."""
    blocked: float
    """The share in which they wait for a finished unit to move on. In step, that is all their waiting."""


class Simulation(Displayed):
    """What a balance really makes. Figures with an error are estimates."""

    format_version: FormatVersion = NEWEST_FORMAT
    """The version of the stored format."""
    pace: float
    """The mean time between finished units in the long run."""
    pace_error: float
    """Half the width of the pace's 95% interval."""
    output_per_hour: float | None
    """The units an hour, if the unit of time is known."""
    output_error: float | None
    """Half the width of the output's 95% interval."""
    cycle_time: float
    """The balance's cycle time, under the mix that is launched. The pace is never below it."""
    stations: tuple[StationShares, ...]
    """Where each station's time goes."""
    bottleneck: int
    """The station whose operators have to wait least often, counted from 1."""
    limiting_machine: str | None = None
    """The workplace whose machine sets the pace, if one does."""
    available_time: Number | None = None
    """The time in which the demand is to be made, if one was given."""
    chance: float | None = None
    """The chance that the running line makes the demand in the available time."""
    order: tuple[str, ...]
    """The repeating launch order. It is empty if the models were launched at random."""
    units: int
    """The units that were measured."""
    warm_up: int
    """The units before those, which were left out."""
    seed: int
    """The seed of the random numbers."""
    balance: Balance
    """The balance that was run."""
    layout: Layout
    """The shape of the line."""
    rules: Rules
    """The rules that held, with the buffer and the variation."""
    team: Team = ()
    """The people who were there."""
    line_digest: str
    """The `digest()` of the line."""
    unit: str | None = None
    """The unit of the times, if it is known."""
    seconds: float
    """The time that the call took, without compiling."""
    notes: tuple[str, ...] = ()
    """Sentences for the user."""

    @property
    def conditions(self) -> Conditions:
        """Return the layout, the rules and the team that the line was run with."""
        return Conditions(line_digest=self.line_digest, layout=self.layout, rules=self.rules, team=self.team)

    def summary(self) -> str:
        """Return the pace, the output and the bottleneck, in a few sentences."""
        text = f"Pace {shown_with_error(self.pace, self.pace_error, self.unit)} {flow_in_words(self.rules.buffer)}"
        if self.cycle_time:
            excess = self.pace / self.cycle_time - 1
            text += f", {excess:.1%} above" if excess else ", equal to"
            text += f" the cycle time of {shown(self.cycle_time, self.unit)}"
        if self.output_per_hour is not None:
            text += f": {shown_with_error(self.output_per_hour, self.output_error or 0)} units an hour"
        bottleneck = (
            f"the machine at {self.limiting_machine}" if self.limiting_machine else f"station {self.bottleneck}"
        )
        text += f". The bottleneck is {bottleneck}."
        if self.chance is not None:
            within = shown(self.available_time or 0, self.unit)
            text += f" The chance of making the demand in {within} is {_chance_in_words(self.chance)}."
        return text

    def table(self) -> list[list[str]]:
        rows = [
            [str(number), *(f"{share:.1%}" for share in dict(shares).values())]
            for number, shares in enumerate(self.stations, 1)
        ]
        return [["station", *StationShares.model_fields], *rows]

    def to_frame(self) -> "DataFrame":
        """Return a row for each `station`, with the shares of its time."""
        shares = {name: [getattr(own, name) for own in self.stations] for name in StationShares.model_fields}
        return frame_of({"station": range(1, len(self.stations) + 1), **shares})


def flow_in_words(buffer: int | None) -> str:
    return "in step" if buffer is None else f"with a buffer of {buffer}"


def _chance_in_words(chance: float) -> str:
    """Put a chance in words. No run is long enough to tell "never" from "rarely"."""
    if chance < 0.01:
        return "below 1%"
    return "above 99%" if chance > 0.99 else f"about {chance:.0%}"
