"""The report page, the sweep page and the SVG chart. Each is one file that loads nothing from outside."""

import math
import re
from functools import cache
from importlib.resources import files
from itertools import pairwise

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from hybrid.data.comparisons import Sweep
from hybrid.data.line import Line
from hybrid.data.numbers import shown
from hybrid.data.result import Result
from hybrid.output import plots
from hybrid.output.figures import COLOURS, crew_label, figures, load_stacks, sweep_axis
from hybrid.output.page_data import page_data
from hybrid.output.plots import Axis, Plot, Series

_SCRIPTS = ("dom", "plan", "crews", "rules", "chart", "floor", "graph", "sheets", "status", "dragging", "editor")
_STATIONS_A_ROW = 20  # of the SVG chart
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def report_page(line: Line, result: Result) -> bytes:
    return _render(
        "report.html",
        title=line.name or "Line balance",
        result=result,
        figures=figures(result),
        models=line.models,
        crew_label=crew_label,
        history=_history(result),
        data=page_data(line, result),
        script=_script(),
    )


def sweep_page(name: str, sweep: Sweep) -> bytes:
    def plot(figure: str, up: str) -> Plot:
        series = []
        for label, points in sweep.series().items():
            own = {p.operator_count or p.station_count: p for p in points if getattr(p, figure) is not None}
            idle = frozenset(count for count, point in own.items() if point.buys_nothing)
            series.append(Series(label, [(count, getattr(point, figure)) for count, point in own.items()], idle))
        return Plot.of(series, sweep_axis(sweep).title(), up, whole_x=True, from_zero=True)

    charts = [plot("cycle_time", f"Cycle time ({sweep.unit})" if sweep.unit else "Cycle time")]
    if any(point.output_per_hour for point in sweep.results):
        charts.append(plot("output_per_hour", "Units an hour"))
    return _render("sweep.html", title=name or "Line", sweep=sweep, charts=charts)


def chart_svg(line: Line, result: Result) -> bytes:
    all_stacks = load_stacks(line, result)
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
        crews=[crew_label(station) for station in result.stations],
    )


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
    return Plot.of(series, "Seconds of search", result.objective.replace("_", " ").capitalize())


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
