"""The report page, the sweep page and the SVG chart. Each is one file that loads nothing from outside."""

import math
import re
from fractions import Fraction
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from hybrid.data.comparisons import Sweep
from hybrid.data.line import Line
from hybrid.data.numbers import shown
from hybrid.data.result import Result
from hybrid.data.topology import work_order
from hybrid.output import plots
from hybrid.output.figures import COLOURS, conditions, figures, stacks
from hybrid.output.plots import Axis, Plot, Series
from hybrid.problem.places import opposite

_SCRIPTS = ("dom", "plan", "rules", "chart", "floor", "graph", "sheets", "status", "dragging", "editor")
_REWRITTEN_FIELDS = {
    "time",
    "variation",
    "resources",
    "predecessors",
}  # the page gets a task's other fields as they are
_STATIONS_A_ROW = 20  # of the SVG chart
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def report_page(line: Line, result: Result) -> bytes:
    return _render(
        "report.html",
        title=line.name or "Line balance",
        result=result,
        figures=figures(result),
        models=line.models,
        history=_history(result),
        data=page_data(line, result),
        script=_script(),
    )


def sweep_page(name: str, sweep: Sweep) -> bytes:
    def plot(figure: str, up: str) -> Plot:
        series = []
        for label, points in sweep.series().items():
            own = [point for point in points if getattr(point, figure) is not None]
            idle = frozenset(point.station_count for point in own if point.buys_nothing)
            series.append(Series(label, [(point.station_count, getattr(point, figure)) for point in own], idle))
        return Plot.of(series, "Stations", up, whole_x=True, from_zero=True)

    charts = [plot("cycle_time", f"Cycle time ({sweep.unit})" if sweep.unit else "Cycle time")]
    if any(point.output_per_hour for point in sweep.results):
        charts.append(plot("output_per_hour", "Units an hour"))
    return _render("sweep.html", title=name or "Line", sweep=sweep, charts=charts)


def chart_svg(line: Line, result: Result) -> bytes:
    all_stacks = stacks(line, result)
    rows = math.ceil(len(all_stacks) / _STATIONS_A_ROW)
    across = math.ceil(len(all_stacks) / rows)
    return _render(
        "chart.svg",
        title=line.name or "Line balance",
        result=result,
        rows=[all_stacks[start : start + across] for start in range(0, len(all_stacks), across)],
        across=across,
        column=max(56, 720 // across),
        y=Axis.over([0, result.cycle_time or 0], 300, 0),
        colours=COLOURS,
    )


def page_data(line: Line, result: Result) -> dict[str, Any]:
    """The data of the page's script, which page/plan.js describes.

    Amounts are whole multiples of 1 / scale, written as text, so that sums are exact.
    """
    weighted = line.weighted_times()
    by_model = line.model_times()
    rules = line.rules
    amounts = {task.id: [task.resources.get(name, Fraction(0)) for name in rules.limits] for task in line.tasks}
    every = [*weighted.values(), rules.walk, rules.peak, result.takt_time, *rules.limits.values()]
    every += [value for values in (*by_model.values(), *amounts.values()) for value in values]
    scale = math.lcm(*{value.denominator for value in every if value})

    def whole(value: Fraction | None) -> str | None:
        return None if value is None else str(int(value * scale))

    tasks = {task.id: task for task in line.tasks}
    last = len(result.stations)
    number = {id_: k for k, id_ in enumerate(work_order({id_: task.predecessors for id_, task in tasks.items()}))}
    place = {p.task: p.station - 1 if p.leg == "front" else opposite(p.station - 1, last) for p in result.placements()}
    return {
        "scale": str(scale),
        "unit": line.unit or "",
        "stations": last,
        "straight": result.layout == "straight",
        "models": line.models,
        "walk": whole(rules.walk),
        "peak": whole(rules.peak),
        "takt": whole(result.takt_time),
        "limits": [{"name": name, "most": whole(most)} for name, most in rules.limits.items()],
        "maxMoves": rules.max_moves,
        "bound": result.lower_bound,
        "conditions": conditions(result),
        "tasks": [
            {
                **tasks[id_].model_dump(exclude=_REWRITTEN_FIELDS),
                "time": whole(weighted[id_]),
                "times": list(map(whole, by_model[id_])),
                "amounts": list(map(whole, amounts[id_])),
                "before": [number[other] for other in tasks[id_].predecessors],
                "place": place[id_],
            }
            for id_ in number
        ],
    }


def _history(result: Result) -> Plot | None:
    moments = [moment for moment in result.history if moment.stage == result.objective]
    if len(moments) < 2:
        return None
    # The first balances are so much worse that they would flatten the rest of the plot.
    final = moments[-1].best or 0
    moments = [moment for moment in moments[:-2] if (moment.best or 0) <= 1.1 * final] + moments[-2:]

    def steps(name: str, values: list[float]) -> Series:
        times = pairwise([*(moment.seconds for moment in moments), result.seconds])
        return Series(name, [(time, value) for value, span in zip(values, times, strict=True) for time in span])

    series = [
        steps("best", [m.best or 0 for m in moments]),
        steps("lower bound", [m.lower_bound or 0 for m in moments]),
    ]
    return Plot.of(series, "Seconds of search", "Stations" if result.objective == "stations" else "Cycle time")


def _asset(name: str) -> str:
    return files("hybrid.output").joinpath("page", name).read_text(encoding="utf-8")


def _script() -> Markup:
    """The page's modules joined into one, without their imports and exports of each other."""
    source = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    return Markup(re.sub(r"^import [^;]*;\n|^export ", "", source, flags=re.MULTILINE))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("hybrid.output"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"style": Markup(_asset("report.css")), "plots": plots, "zip": zip}
    environment.filters |= {"shown": shown, "clipped": plots.clipped}
    return environment


def _render(template: str, **context: object) -> bytes:
    return _NOT_IN_XML.sub("\ufffd", _environment().get_template(template).render(context)).encode()
