"""What a sweep and a batch return."""

import math
from fractions import Fraction
from itertools import zip_longest
from typing import TYPE_CHECKING, Literal

from hybrid.data.answers.result import Move, Result, move_count
from hybrid.data.answers.running import Status, flow_in_words
from hybrid.data.errors import counted, listed
from hybrid.data.frozen import Displayed, Frozen, frame_of
from hybrid.data.lines.line import Line, Rules
from hybrid.data.lines.workplaces import route
from hybrid.data.numbers import shown, shown_demand, shown_gap
from hybrid.data.questions.conditions import Conditions, limits_in_words
from hybrid.data.questions.costs import MOVES, title_of_count, within_in_words
from hybrid.data.version import NEWEST_FORMAT, FormatVersion

if TYPE_CHECKING:
    from pandas import DataFrame

Trade = Literal["within", "max_moves"]
BUFFER_TABLE_NOTE = "Simulated to 0.2%, with any models evenly spread. Gains are in output, over the line in step."
_FLOAT_NOISE = 1e-12
_FEW_UNITS = 10  # an hour; below this, whole units would be too coarse


class BufferPoint(Frozen):
    """What one balance of a sweep makes with one size of buffer, and what one more operator would make with it.

    The figures come from simulation, with the models evenly spread.
    """

    buffer: int | None
    """The units that can wait between neighbouring places. Without a number, the line moves in step."""
    pace: float
    """The mean time between finished units."""
    pace_error: float
    """Half the width of the pace's 95% interval."""
    output_per_hour: float | None
    """The units an hour, if the unit of time is known."""
    pace_with_one_more: float | None
    """The pace of the balance for one more operator, if there is one."""
    output_with_one_more: float | None
    """The units an hour of that balance."""


class SweepPoint(Result):
    """The result for one case of a sweep."""

    station_count: int
    """The number of stations."""
    operator_count: int | None = None
    """The number of operators that was asked about, in a sweep over those."""
    output_per_hour: float | None
    """The units an hour at this cycle time, if the unit of time is known."""
    demand_range: tuple[float, float] | None = None
    """The demand that the running line needs just this headcount for: above the first, and up to the second.

    It is in units in the available time or, with machines or a cell, in an hour.
    """
    buys_nothing: bool
    """Whether the cycle, or in a trade the cycle and the cost, is no better than in the case before."""
    buffers: tuple[BufferPoint, ...] = ()
    """In a sweep with buffers or a variation, the running line: first in step, and then with each buffer."""


def demand_in_words(point: SweepPoint) -> str:
    """Return the whole units that the headcount serves, if it is the least for any."""
    if point.demand_range is None:
        return ""
    low, high = (math.floor(units * (1 + _FLOAT_NOISE)) for units in point.demand_range)
    if point.available_time is None and high < _FEW_UNITS:
        return f"up to {shown(point.demand_range[1], digits=3)}"
    return f"{low + 1} to {high}" if low < high else ""


def remark_on(point: SweepPoint) -> str:
    remarks = ["buys nothing"] if point.buys_nothing else []
    if point.shortfall:
        remarks.append(str(point.shortfall))
    elif point.stations and point.available_time and point.rules.buffer:
        remarks.append(flow_in_words(point.rules.buffer))
    if point.limiting_machine:
        remarks.append(f"set by {point.limiting_machine}")
    return "; ".join(remarks)


def period_in_words(result: Result) -> str:
    """Return the time that capacities are stated for."""
    return "an hour" if result.available_time is None else f"in {shown(result.available_time, result.unit)}"


class Sweep(Displayed):
    """The shortest cycle for each number of stations, or the cycle and the cost for each allowance."""

    format_version: FormatVersion = NEWEST_FORMAT
    """The version of the stored format."""
    trade: Trade | None = None
    """What is varied, if it is not the headcount."""
    results: tuple[SweepPoint, ...]
    """The results, by demand, then by layout, and then by number of stations."""
    unit: str | None
    """The unit of the times, if it is known."""
    seconds: float
    """The time that the call took, without compiling."""

    def series(self) -> dict[str, list[SweepPoint]]:
        """Return the results of each layout and mix, under a name that tells them apart."""
        several = any(point.demand != self.results[0].demand for point in self.results)
        found: dict[str, list[SweepPoint]] = {}
        for point in self.results:
            mix = shown_demand(point.demand) if several else ""
            found.setdefault(f"{'U' if point.layout == 'u' else 'straight'} {mix}".strip(), []).append(point)
        return found

    def summary(self) -> str:
        proven = sum(point.status == "infeasible" or point.gap == 0 for point in self.results)
        return f"{counted(len(self.results), 'case')}, {proven} proven, in {self.seconds:.1f} s."

    def table(self) -> list[list[str]]:
        if self.trade:
            figures = trade_rows(self)
            return [
                [cell if isinstance(cell, str) else "" if cell is None else shown(cell) for cell in row]
                for row in figures
            ]

        def figure(value: float | None, digits: int | None = None) -> str:
            return "" if value is None else shown(value, digits=digits)

        header = ["line", "operators", "stations", "cycle time", "bound", "status", "cost", "efficiency", "per hour"]
        header += [f"serves, {period_in_words(self.results[0])}" if self.results else "", "note"]
        rows = [
            [
                name,
                figure(point.operator_count),
                figure(point.station_count or None),
                figure(point.cycle_time),
                figure(point.lower_bound),
                point.status,
                figure(point.cost),
                "" if point.efficiency is None else f"{point.efficiency:.1%}",
                figure(point.output_per_hour, 4),
                demand_in_words(point),
                remark_on(point),
            ]
            for name, points in self.series().items()
            for point in points
        ]
        used = [k for k in range(len(header)) if any(row[k] for row in rows)]
        if any(point.demand_range for point in self.results) and all(row[1] == row[2] for row in rows):
            used.remove(header.index("stations"))
        return [[row[k] for k in used] for row in (header, *rows)]

    def to_frame(self) -> "DataFrame":
        """Return a row for each case, with what was varied and what was found. Figures are numbers."""
        rows = [_figures_of(point, self.trade) for point in self.results]
        return frame_of({name: [row.get(name) for row in rows] for row in rows for name in row})


def _figures_of(point: SweepPoint, trade: Trade | None) -> dict[str, object]:
    row: dict[str, object] = {"layout": point.layout, "stations": point.station_count}
    row |= {"operators": point.operator_count} if point.operator_count else {}
    row |= {f"demand {model}": float(units) for model, units in point.demand.items()}
    if trade:
        within = point.within if point.within == "takt" else float(point.within or 0)
        row[trade] = within if trade == "within" else point.rules.max_moves
    names = ("status", "cycle_time", "lower_bound", "gap", "efficiency", "output_per_hour")
    row |= {name: getattr(point, name) for name in names}
    if trade or point.avoid:
        row |= point.costs | dict([price_of(point)])
    for own in point.buffers:
        row["pace in step" if own.buffer is None else f"pace with buffer {own.buffer}"] = own.pace
    return row


def allowance_of(point: SweepPoint, trade: Trade) -> str:
    return str(point.rules.max_moves) if trade == "max_moves" else within_in_words(point.within or Fraction(0))


def price_of(point: SweepPoint) -> tuple[str, float | None]:
    """Return what a trade sets against the cycle time, and its value: the cost or, without one, the moves."""
    if point.avoid:
        return "cost", point.cost
    return MOVES, move_count(point.rebalancing.moves) if point.rebalancing else None


def trade_rows(sweep: Sweep) -> list[list[str | float | None]]:
    """Return a header, and then a row for each allowance."""
    if not sweep.trade or not sweep.results:
        return []
    counts, allowed = list(sweep.results[0].avoid), "within" if sweep.trade == "within" else "moves allowed"
    header = [allowed, "stations", "cycle time", price_of(sweep.results[0])[0]]
    header += [*(title_of_count(name)[0].lower() + title_of_count(name)[1:] for name in counts), "status", "note"]
    rows: list[list[str | float | None]] = [[*header]]
    for point in sweep.results:
        figures = [point.station_count or None, point.cycle_time, price_of(point)[1], *map(point.costs.get, counts)]
        rows.append([allowance_of(point, sweep.trade), *figures, point.status, remark_on(point)])
    return rows


def common_notes(sweep: Sweep) -> list[str]:
    """Return the notes that every case has. The others speak of one balance, and stay with it."""
    notes = sweep.results[0].notes if sweep.results else ()
    return [note for note in notes if all(note in point.notes for point in sweep.results)]


def buffer_table(sweep: Sweep) -> list[list[str]]:
    """Return the output of each size of buffer, beside that of one more operator.

    Gains are over the same line in step.
    """

    def figures(pace: float | None, output: float | None, in_step: float) -> list[str]:
        if not pace:
            return ["", ""]
        return [shown(output or pace, digits=4), f"{in_step / pace - 1:+.1%}" if pace != in_step else ""]

    rows = [
        [
            name,
            str(point.operator_count or point.station_count),
            "in step" if own.buffer is None else str(own.buffer),
            *figures(own.pace, own.output_per_hour, point.buffers[0].pace),
            *figures(own.pace_with_one_more, own.output_with_one_more, point.buffers[0].pace),
        ]
        for name, points in sweep.series().items()
        for point in points
        for own in point.buffers
    ]
    what = "per hour" if any(point.output_per_hour for point in sweep.results) else "pace"
    header = ["line", "operators", "buffer", what, "gain", "one more operator", "gain"]
    return [header, *rows] if rows else []


class BatchSummary(Displayed):
    """Counts over all the cases of a batch so far."""

    cases: int
    """The cases in the table."""
    done: int = 0
    """The cases that have a record."""
    skipped: int = 0
    """The cases that an earlier run had solved."""
    errors: int = 0
    """The cases that failed."""
    proven: int = 0
    """The cases that are proven optimal or infeasible."""
    compared: int = 0
    """The solved cases for which the table has an upper value."""
    matched: int = 0
    """Of those, the ones that are at least as good as it."""
    beaten: int = 0
    """Of those, the ones that are better than it."""
    contradictions: int = 0
    """The cases with a balance below the table's lower value, or a bound above its upper."""
    mean_excess: float | None = None
    """The mean of the objective over the upper value, less 1."""
    left_out: tuple[str, ...] = ()
    """The columns of the table that were not used."""
    seconds: float = 0.0
    """The time that this run has taken."""

    def summary(self) -> str:
        text = (
            f"{self.done} of {counted(self.cases, 'case')} done ({self.skipped} earlier): {self.proven} proven, "
            f"{counted(self.errors, 'error')}."
        )
        if self.mean_excess is not None:
            text += f" Of {self.compared} with an upper value, {self.matched} match or beat it ({self.beaten} beat);"
            text += f" mean excess {self.mean_excess:.4%}."
        if self.contradictions:
            text += (
                f" {self.contradictions} contradict the table: a balance below its lower, or a bound above its upper."
            )
        if self.left_out:
            text += f" Columns not used: {listed(self.left_out)}."
        return text


class Arrangement(Sweep):
    """One row of benches, with its best loops for each headcount."""

    status: Status
    """Whether the labour is proven optimal, is only feasible, or why there are no benches."""
    line: Line | None = None
    """The cell: the tasks in the order of the route, each at the position of its bench."""
    labour: float | None = None
    """The mean, over the headcounts, of the operators times their cycle time."""
    lower_bound: float | None = None
    """No arrangement for these headcounts takes less labour."""
    least_labour: float | None = None
    """The least that was found, before any was spent on a lower cost."""
    rules: Rules = Rules()
    """The rules of the line that the benches keep. The status and the bound hold under them."""
    separate_cycle_times: tuple[float, ...] = ()
    """By headcount, the cycle time of a balance of its own, which has no benches and no walking."""
    costs: dict[str, int] = {}
    """The counts of the cost, by bench."""
    moves: tuple[Move, ...] = ()
    """If a cell was given, the tasks that change their bench."""
    notes: tuple[str, ...] = ()
    """What was assumed, and what the cell leaves out."""

    def summary(self) -> str:
        limits = limits_in_words(Conditions().but(rules=self.rules), self.unit)
        if not (self.line and self.labour is not None):
            return (
                f"No such benches exist{limits}." if self.status == "infeasible" else "No benches were found in time."
            )
        counts = [len(point.stations) for point in self.results]
        gap = 1 - (self.lower_bound or 0) / self.labour if self.labour else 0
        claim = "takes less" if self.status == "optimal" else f"saves more than {shown_gap(gap)}"
        size = f"{len(route(self.line))} benches for {listed(sorted(set(counts)), most=12)} operators"
        words = f"{size} take {shown(self.labour, self.unit, 4)} of labour for a unit."
        if separate := sum(map(float.__mul__, self.separate_cycle_times, map(float, counts))) / len(counts):
            walking = sum(own.walking or 0 for point in self.results for own in point.stations) / len(counts)
            words += f" That is {self.labour / separate - 1:.1%} more than a separate balance for each headcount takes"
            words += f", and {walking / self.labour:.1%} of it is walking."
        return f"{words} No arrangement of these benches{limits} {claim}."

    def table(self) -> list[list[str]]:
        def figure(value: float | Fraction | None) -> str:
            return "" if value is None else shown(value, digits=4)

        header = ["takt time", "operators", "cycle time", "if separate", "per hour"]
        header += [f"serves, {period_in_words(self.results[0])}" if self.results else "", "note"]
        rows = [
            [
                *map(figure, (own.takt_time, len(own.stations), own.cycle_time, separate, own.output_per_hour)),
                demand_in_words(own),
                remark_on(own),
            ]
            for own, separate in zip_longest(self.results, self.separate_cycle_times)
        ]
        used = [k for k in range(len(header)) if any(row[k] for row in rows)]
        return [[row[k] for k in used] for row in (header, *rows)]
