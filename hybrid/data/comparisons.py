"""What a sweep and a batch return."""

from typing import Literal

from hybrid.data.display import Displayed
from hybrid.data.errors import counted, listed
from hybrid.data.numbers import shown
from hybrid.data.result import Result


class SweepPoint(Result):
    """`buys_nothing` says that the cycle is no shorter than at the sweep's next smaller number of stations."""

    station_count: int
    output_per_hour: float | None
    buys_nothing: bool


class Sweep(Displayed):
    format_version: Literal[1] = 1
    results: tuple[SweepPoint, ...]
    unit: str | None
    seconds: float

    def series(self) -> dict[str, list[SweepPoint]]:
        """The results of each layout and mix, under a name that tells them apart."""
        several = any(point.demand != self.results[0].demand for point in self.results)
        found: dict[str, list[SweepPoint]] = {}
        for point in self.results:
            mix = ",".join(f"{model}={shown(demand)}" for model, demand in point.demand.items() if several)
            found.setdefault(f"{'U' if point.layout == 'u' else 'straight'} {mix}".strip(), []).append(point)
        return found

    def summary(self) -> str:
        proven = sum(point.status in ("optimal", "infeasible") for point in self.results)
        return f"{counted(len(self.results), 'case')}, {proven} proven, in {self.seconds:.1f} s."

    def table(self) -> list[list[str]]:
        def figure(value: float | None, digits: int = 7) -> str:
            return "" if value is None else shown(value, digits=digits)

        header = ["line", "stations", "cycle time", "bound", "status", "efficiency", "per hour", "note"]
        rows = [
            [
                name, str(point.station_count), figure(point.cycle_time), figure(point.lower_bound),
                point.status,
                "" if point.efficiency is None else f"{point.efficiency:.1%}", figure(point.output_per_hour, 4),
                "buys nothing" * point.buys_nothing,
            ]
            for name, points in self.series().items()
            for point in points
        ]  # fmt: skip
        used = [k for k in range(len(header)) if any(row[k] for row in rows)]
        return [[row[k] for k in used] for row in (header, *rows)]


class BatchSummary(Displayed):
    """Counts over all cases so far. `skipped` are those that an earlier run had solved."""

    cases: int
    done: int = 0
    skipped: int = 0
    errors: int = 0
    proven: int = 0
    compared: int = 0
    matched: int = 0
    beaten: int = 0
    contradictions: int = 0
    mean_excess: float | None = None
    left_out: tuple[str, ...] = ()
    seconds: float = 0.0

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
        return text + f" Columns not used: {listed(self.left_out)}." * bool(self.left_out)
