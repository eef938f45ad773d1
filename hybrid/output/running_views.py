"""What a page shows of a running line: where the time goes, and a clip to play."""

from dataclasses import dataclass
from typing import Any

from hybrid.data.line import Line, has_variation, is_mixed
from hybrid.data.numbers import shown
from hybrid.data.result import Result
from hybrid.data.simulation import Simulation, StationShares, flow_in_words
from hybrid.running.clip import clip_of
from hybrid.running.inputs import evenly_spread
from hybrid.running.measurement import measure_roughly
from hybrid.running.outlook import in_step_and_buffered, runs_unevenly

_DIGITS = 3


@dataclass(frozen=True)
class RunningView:
    name: str
    sentence: str
    shares: tuple[StationShares, ...]
    bottleneck: int | None
    clip: dict[str, Any]


def view_of_simulation(line: Line, simulation: Simulation) -> RunningView:
    clip = clip_of(line, simulation.balance, simulation.order, simulation.seed)
    bottleneck = None if simulation.limiting_machine else simulation.bottleneck
    return RunningView(flow_in_words(line.rules.buffer), "", simulation.stations, bottleneck, clip)


def views_of_result(line: Line, result: Result) -> list[RunningView]:
    """Return the views of the running line, from short runs."""
    order = result.launch.order if result.launch else evenly_spread(line)
    ways = in_step_and_buffered(line) if runs_unevenly(line) else (line,)
    launch = ("in the launch order, " if result.launch else "evenly spread, ") if is_mixed(line) else ""
    times = "with varying times" if has_variation(line) else "with times that never vary"
    views = []
    for way in sorted(ways, key=lambda way: way.rules.buffer != line.rules.buffer):
        found = measure_roughly(way, result, order)
        sentence = f"A short run, {launch}{times}: a unit about every {shown(found.pace, line.unit, _DIGITS)}."
        bottleneck = None if found.limiting_need else found.bottleneck()
        clip = clip_of(way, result, order, seed=0)
        name = flow_in_words(way.rules.buffer)
        views.append(RunningView(name, " ".join([sentence, *found.notes]), found.shares(), bottleneck, clip))
    return views
