"""The pages, and the SVG chart. Each is one file that loads nothing from outside."""

import math
import re
import textwrap
from functools import cache
from importlib.resources import files
from itertools import pairwise

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from hybrid.checker.loads import loops
from hybrid.data.answers.result import Result
from hybrid.data.answers.running import Launch, Simulation
from hybrid.data.answers.studies import (
    BUFFER_TABLE_NOTE,
    Arrangement,
    Sweep,
    allowance_of,
    buffer_table,
    common_notes,
    demand_in_words,
    period_in_words,
    price_of,
)
from hybrid.data.lines.line import Line, is_cell, variants_of
from hybrid.data.lines.workplaces import has_workplaces
from hybrid.data.numbers import shown
from hybrid.output import plots
from hybrid.output.figures import (
    COLOURS,
    OF_THE_PROOF,
    Block,
    bench_moves,
    conditions_line,
    conditions_of_sweep,
    cost_figures,
    crew_label,
    cycle_title,
    figures,
    load_stacks,
    notes_for_readers,
    of_the_proof,
    person_changes,
    proof_in_words,
    ranges_of,
    shows_range,
    simulation_figures,
    station_changes,
    sweep_axis,
)
from hybrid.output.order_list import order_list_view
from hybrid.output.page_data import floor_data, page_data, playbook_data, view_of_simulation, views_of_result
from hybrid.output.plots import Axis, Plot, Series
from hybrid.output.standard_work import takt_line_of

# The SVG chart. Widths and heights are in pixels.
_STATIONS_A_ROW = 20
_LEAST_WIDTH = 720
_NARROW_COLUMN = 56
_NAMED_COLUMN = 104
_LETTER = 6.6
_LINE = 12

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def report_page(line: Line, result: Result) -> bytes:
    return _render(
        "report.html",
        title=line.name or "Line balance",
        result=result,
        figures=figures(result),
        costs=cost_figures(line, result, result),
        changes=[station_changes(line, result), person_changes(line, result)],
        conditions=conditions_line(result.conditions, result.unit, of_the_proof(result)),
        folded=OF_THE_PROOF,
        details=proof_in_words(result),
        models=_keyed_models(line),
        order_list=order_list_view(line, result.launch) if result.launch and result.launch.orders else None,
        crew_label=crew_label,
        history=_history(result),
        data=page_data(line, result),
        is_cell=is_cell(line),
        has_workplaces=has_workplaces(line),
        has_walking=is_cell(line) or (result.layout == "u" and line.rules.walk),
        has_arcs=bool(line.arcs),
        views=views_of_result(line, result),
        script=_script("editor"),
        player=_script("player"),
    )


def _keyed_models(line: Line) -> tuple[str, ...]:
    """Return the models whose colours the running line explains. Variants are too many for that."""
    return () if variants_of(line) else line.models


def launch_page(line: Line, launch: Launch) -> bytes:
    return _render("launch.html", title=line.name or "Line", view=order_list_view(line, launch))


def simulation_page(line: Line, simulation: Simulation) -> bytes:
    return _render(
        "simulation.html",
        title=line.name or "Line",
        simulation=simulation,
        figures=simulation_figures(simulation),
        conditions=conditions_line(simulation.conditions, simulation.unit),
        view=view_of_simulation(line, simulation),
        models=_keyed_models(line),
        script=_script("player"),
    )


def sweep_charts(sweep: Sweep) -> bytes:
    """Return the charts alone, as a part of a page that has none of our styles."""
    return _render("sweep_charts.html", charts=_sweep_plots(sweep))


def _sweep_plots(sweep: Sweep) -> list[Plot]:
    def plot(figure: str, up: str) -> Plot:
        series = []
        for label, points in sweep.series().items():
            own = {p.operator_count or p.station_count: p for p in points if getattr(p, figure) is not None}
            idle = frozenset(count for count, point in own.items() if point.buys_nothing)
            series.append(Series(label, [(count, getattr(point, figure)) for count, point in own.items()], idle))
        return Plot.of(series, sweep_axis(sweep).title(), up, whole_x=True, from_zero=True)

    charts = [plot("cycle_time", cycle_title(sweep))]
    if any(point.output_per_hour for point in sweep.results):
        charts.append(plot("output_per_hour", "Units an hour"))
    return _trade_charts(sweep) if sweep.trade else charts


def sweep_page(line: Line, sweep: Sweep) -> bytes:
    plays = [
        {
            "series": name if len(sweep.series()) > 1 else "",
            "point": point,
            "serves": demand_in_words(point),
            "period": period_in_words(point),
            "loops": [[workplace.name for workplace in loop] for loop in loops(line, point)],
            "chart": playbook_data(line, point),
        }
        for name, points in sweep.series().items()
        for point in points
        if point.stations and is_cell(line) and not sweep.trade
    ]
    script = _script("playbook") if plays else ""
    title = line.name or "Line"
    return _render(
        "sweep.html",
        title=title,
        sweep=sweep,
        notes=sweep.notes if isinstance(sweep, Arrangement) else common_notes(sweep),
        moves=bench_moves(line, sweep.moves) if isinstance(sweep, Arrangement) else [],
        is_arranged=isinstance(sweep, Arrangement),
        floor=floor_data(line, sweep),
        conditions=conditions_of_sweep(sweep),
        charts=[] if isinstance(sweep, Arrangement) else _sweep_plots(sweep),
        plays=plays,
        script=script,
        buffers=buffer_table(sweep),
        buffer_note=BUFFER_TABLE_NOTE,
    )


def _trade_charts(sweep: Sweep) -> list[Plot]:
    """Return the cycle time against the cost, with each point's allowance beside it. A repeated point is left out."""
    own = {k: point for k, point in enumerate(sweep.results) if point.stations and not point.buys_nothing}
    if not sweep.trade or not own:
        return []
    points = [(price_of(point)[1] or 0, point.cycle_time or 0) for point in own.values()]
    marks = {k: allowance_of(point, sweep.trade) for k, point in own.items()}
    series = Series("marked with what was allowed", points, marks=marks)
    return [Plot.of([series], price_of(sweep.results[0])[0].title(), cycle_title(sweep), whole_x=True)]


def chart_svg(line: Line, result: Result) -> bytes:
    all_stacks = load_stacks(line, result)
    rows = math.ceil(len(all_stacks) / _STATIONS_A_ROW)
    across = math.ceil(len(all_stacks) / rows)
    column = max(_NAMED_COLUMN if any(task.name for task in line.tasks) else _NARROW_COLUMN, _LEAST_WIDTH // across)
    letters = int((column - 10) / _LETTER)
    ranges, takt_time = ranges_of(result) if shows_range(line) else [], takt_line_of(result)
    y = Axis.over([0, result.cycle_time or 0, takt_time or 0, *(heaviest for _, heaviest in ranges)], 300, 0)

    def label_of(block: Block) -> list[str]:
        """Return the lines of the name, if it fits the block whole."""
        lines = textwrap.wrap(block.name or block.id, letters - 1, break_long_words=False)
        fits = _LINE * len(lines) <= y(0) - y(block.time) and all(own == plots.clipped(own, letters) for own in lines)
        return lines if fits else []

    unnamed = [f"{b.id} {b.name}" for stack in all_stacks for b in stack if b.id and b.name and not label_of(b)]
    keys = ["The red line is the takt time."] * bool(takt_time) + [
        "Each bar reaches from the lightest unit to the heaviest."
    ] * bool(ranges)
    below = [result.shortfall.in_words(result.unit) if result.shortfall else "", " ".join(keys)]
    below += [f"Conditions: {conditions_line(result.conditions, result.unit)}.", ", ".join(unnamed)]
    return _render(
        "chart.svg",
        label_of=label_of,
        ranges=ranges,
        takt_time=takt_time,
        letters=letters,
        key=[row for text in below for row in textwrap.wrap(text, int(across * column / _LETTER))],
        title=line.name or "Line balance",
        result=result,
        rows=[all_stacks[start : start + across] for start in range(0, len(all_stacks), across)],
        across=across,
        column=column,
        y=y,
        colours=COLOURS,
        legs={block.leg for stack in all_stacks for block in stack} - ({"front"} if result.layout != "u" else set()),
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


def _script(main: str) -> Markup:
    """Return a module and all that it imports, joined into one, without their imports and exports of each other."""
    sources: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in sources:
            source = _asset(f"{name}.js")
            for other in re.findall(r'^import [^;]* from "\./(\w+)\.js";', source, flags=re.MULTILINE):
                add(other)
            sources[name] = source

    add(main)
    return Markup(re.sub(r"^import [^;]*;\n|^export ", "", "\n".join(sources.values()), flags=re.MULTILINE))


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
    environment.filters |= {"shown": shown, "for_readers": notes_for_readers, "clipped": plots.clipped}
    return environment


def _render(template: str, **context: object) -> bytes:
    return _NOT_IN_XML.sub("\ufffd", _environment().get_template(template).render(context)).encode()
