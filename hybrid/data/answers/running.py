"""What is said of a running line: a simulation, and a launch order with its pace."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from hybrid.data.errors import counted
from hybrid.data.frozen import Displayed, Frozen, frame_of
from hybrid.data.lines.line import Layout, Rules, Team
from hybrid.data.numbers import Number, shown, shown_bound, shown_with_error
from hybrid.data.questions.balance import Balance
from hybrid.data.questions.conditions import Conditions
from hybrid.data.questions.request import ListRules
from hybrid.data.version import NEWEST_FORMAT, FormatVersion

if TYPE_CHECKING:
    from pandas import DataFrame
Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Shortfall(Frozen):
    """How far the running line falls short of its takt time. The figures are estimates."""

    pace: float
    """The mean time between finished units."""
    takt_time: float
    """The time that the demand allows for each unit."""
    buffer: int | None
    """The buffer that the pace is for. Without one, the line moves in step."""
    demand: int
    """The units that are wanted, or 100 if the demand is not in units."""
    units: int
    """The units that are made in the time for those."""

    def __str__(self) -> str:
        return f"makes {self.units:,} of {self.demand:,}"

    def in_words(self, unit: str | None) -> str:
        """Return the shortfall in a sentence. `unit` is that of the times."""
        pace = shown(self.pace, unit, 3) if self.pace > 1.02 * self.takt_time else shown(self.pace, unit, 4)
        return (
            f"It {self} units in their time: running {flow_in_words(self.buffer)}, "
            f"it misses the takt time of {shown(self.takt_time, unit)}, at about {pace} a unit."
        )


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
    shortfall: Shortfall | None = None
    """How far the running line misses the takt time, if it has one and does."""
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
        return f"{self.shortfall.in_words(self.unit)} {text}" if self.shortfall else text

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
    """The balance's takt time, if it has one. An order's load above it, or else above the cycle, is an overload."""
    shortfall: Shortfall | None = None
    """How far the pace misses the takt time, if it does."""
    unit: str | None = None
    """The unit of the times, if it is known."""
    seconds: float
    """The time that the call had taken."""
    notes: tuple[str, ...] = ()
    """Sentences for the user."""

    def summary(self) -> str:
        """Return whether the demand is met, and the pace with what is known of it."""
        sentences = []
        if self.shortfall:
            sentences.append(self.shortfall.in_words(self.unit))
        elif self.takt_time:
            made = f"makes all {len(self.orders):,} orders in their time, within" if self.orders else "meets"
            sentences.append(f"It {made} the takt time of {shown(self.takt_time, self.unit)}.")
        if self.at_most:
            broken = self.broken_ratios
            sentences.append(f"{counted(broken, 'broken ratio')}." if broken else "No ratio is broken.")
        return " ".join([*sentences, self._of_the_pace()])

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
