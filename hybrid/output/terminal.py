"""Each answer as it is printed."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, pairwise

from rich.console import Console
from rich.text import Text

from hybrid.data.answers.result import (
    Certificate,
    Result,
    crew_in_words,
    lead_of,
    move_count,
    remarks_on,
    station_figures,
)
from hybrid.data.answers.running import Launch, Simulation
from hybrid.data.answers.studies import BUFFER_TABLE_NOTE, Arrangement, Sweep, buffer_table, common_notes
from hybrid.data.errors import counted, listed
from hybrid.data.lines.labels import columns_of_kinds, known_columns, labels_in
from hybrid.data.lines.line import Line, variants_of
from hybrid.data.lines.stations import Station
from hybrid.data.log import LOG
from hybrid.data.numbers import shown
from hybrid.data.questions.balance import Violation
from hybrid.data.questions.costs import costs_in_words
from hybrid.data.questions.request import list_rules_in_words
from hybrid.output.console import new_table, plain, say, show_notes, show_rows
from hybrid.output.figures import (
    bench_moves,
    bench_rows,
    conditions_line,
    conditions_of_sweep,
    figures,
    of_the_proof,
    person_changes,
    proof_in_words,
    station_changes,
)
from hybrid.output.order_list import comparison_rows, overloads

_STYLES = {"optimal": "bold green", "infeasible": "bold red", "invalid": "bold red", "unknown": "bold yellow"}
_SECONDARY_FIGURES = ("Efficiency", "Idle time")  # the summary has the others
_BAR = 8  # characters
_SHARES_BAR = 16
_SHARE_STYLES = ("cyan", "white", "dim", "yellow")
_MODEL_COLUMNS = 6  # with more models, or too narrow a terminal, only the range of their loads is shown
_TABLE_WIDTH = 48
_NAMES_WIDTH = 40  # that the table needs more if its tasks have names
_MOST_NAMES = 30  # on a line with more tasks, operations stand for theirs
_MODEL_WIDTH = 7
_CREW_WIDTH = 12
_ORDER_WIDTH = 400  # characters of a launch order, past which it is cut short
_STATIONS_SHOWN = 5


def show_result(console: Console, result: Result, line: Line) -> None:
    """Show the plan and the answer in plain words. With the log on, the proof and the weights follow."""
    is_verbose = LOG.isEnabledFor(logging.INFO)
    if result.conflict:
        say(console, f"Infeasible. {result.proof.reason if result.proof else ''}", _STYLES["infeasible"])
        say(console, "These cannot all hold:")
        _show_violations(console, result.conflict)
    else:
        if result.stations:
            _show_stations(console, line, result.stations, result.layout == "u")
        if result.nearest:
            say(console, "NOT FOR USE: this balance breaks rules.", _STYLES["invalid"])
            _show_stations(console, line, result.nearest.stations, result.layout == "u")
        for statement in lead_of(result):
            say(console, statement, _STYLES.get("unknown" if result.shortfall else result.status, "bold"))
        for statement in [*remarks_on(result), *(proof_in_words(result) if is_verbose else ())]:
            say(console, statement)
        if result.stations:
            wanted = (*_SECONDARY_FIGURES, *["Smoothness index"] * (is_verbose or result.smooth))
            say(console, " | ".join(f"{name} {value}" for name, value in figures(result) if name in wanted))
        _show_violations(console, result.nearest.violations if result.nearest else ())
    _show_conditions(console, conditions_line(result.conditions, result.unit, of_the_proof(result)))
    if result.rebalancing:
        _show_rebalancing(console, line, result)
    if result.launch:
        console.print()
        show_launch(console, result.launch)
    show_notes(console, result.notes)


def show_certificate(console: Console, certificate: Certificate, line: Line) -> None:
    if stations := certificate.better.stations if certificate.better else certificate.stations:
        say(console, "The better balance:" if certificate.better else "The balance:")
        _show_stations(console, line, stations, certificate.layout == "u")
    say(console, certificate.summary(), _STYLES.get(certificate.verdict, "bold"))
    if certificate.costs:
        say(console, f"The balance that was given has {costs_in_words(certificate.costs)}.")
    _show_violations(console, certificate.violations)
    if certificate.conditions:
        _show_conditions(console, conditions_line(certificate.conditions, certificate.unit))
    show_notes(console, certificate.notes)


def show_launch(console: Console, launch: Launch) -> None:
    if launch.orders:
        _show_orders(console, launch)
        return
    is_simulated = launch.pace_error is not None
    _show_order(console, launch.order, "unit")
    if launch.mix_error:
        mix = listed(f"{model}={count}" for model, count in launch.mix.items())
        say(
            console,
            f"The mix is {mix}: "
            f"a model's share is off by at most {shown(100 * launch.mix_error, digits=2)} percentage points.",
        )
    paces = [("cycle time", launch.cycle_time), ("this order", launch.pace), ("evenly spread", launch.even_pace)]
    paces += [("in batches", launch.batch_pace), *([] if is_simulated else [("worst beat", launch.worst_beat)])]
    cycle = launch.cycle_time
    rows = [
        [name, shown(pace, digits=4 if is_simulated else None), f"{pace / cycle - 1 if cycle else pace:+.1%}"]
        for name, pace in paces
    ]
    show_rows(console, [["", launch.unit or "time", "above cycle"], *rows], left=[0])
    say(console, launch.summary(), _STYLES.get("unknown" if launch.shortfall else launch.status, "bold"))
    long = Counter(beat for beat in launch.beats if beat.length > launch.cycle_time and not is_simulated)
    for beat in sorted(long, key=lambda beat: -beat.length)[:5]:
        models = " meets ".join(
            f"{model} on the {leg}" for leg, model in (("front", beat.front), ("back", beat.back)) if model
        )
        say(
            console,
            f"  station {beat.station}: {models}: {shown(beat.length, launch.unit)}, {counted(long[beat], 'beat')}",
        )
    show_notes(console, launch.notes)


def _show_order(console: Console, names: Sequence[str], noun: str) -> None:
    fitting = sum(width <= _ORDER_WIDTH for width in accumulate(len(name) + len(", ") for name in names)) or 1
    more = f", ... An export has all {len(names):,}." if names[fitting:] else ""
    say(console, f"Launch order, {counted(len(names), noun)}: {', '.join(names[:fitting])}{more}")


def _show_orders(console: Console, launch: Launch) -> None:
    _show_order(console, launch.orders, "order")
    show_rows(console, comparison_rows(launch), left=[0])
    say(
        console,
        launch.summary(),
        _STYLES.get("unknown" if launch.shortfall or launch.broken_ratios else launch.status, "bold"),
    )
    loads = overloads(launch)
    counts = Counter(station for variant in launch.order for station in loads[variant])
    for station, count in counts.most_common(_STATIONS_SHOWN):
        worst = max(loads, key=lambda variant: loads[variant].get(station, 0))
        most = shown(loads[worst][station], launch.unit, 4)
        say(console, f"  station {station} is overloaded by {counted(count, 'order')}, at worst by {worst}: {most}")
    if rules := list_rules_in_words(launch):
        say(console, f"Rules: {rules}.", "dim")
    show_notes(console, launch.notes)


def show_simulation(console: Console, simulation: Simulation) -> None:
    header, *rows = simulation.table()
    marks = "#~.x" if console.options.ascii_only else "█▒·×"
    table = new_table(["#", *map(" ".join, zip(marks, header[1:], strict=True)), "", ""], left=[len(header) + 1])
    for number, (row, shares) in enumerate(zip(rows, simulation.stations, strict=True), 1):
        ends = [round(_SHARES_BAR * share) for share in accumulate(dict(shares).values(), initial=0.0)]
        parts = zip(marks, pairwise(ends), _SHARE_STYLES, strict=True)
        bar = Text.assemble(*((mark * (end - start), style) for mark, (start, end), style in parts))
        is_bottleneck = number == simulation.bottleneck and not simulation.limiting_machine
        table.add_row(*row, bar, "bottleneck" if is_bottleneck else "")
    console.print()
    console.print(table)
    console.print()
    say(console, simulation.summary(), "bold")
    run = f"{counted(simulation.units, 'unit')} were measured, after {simulation.warm_up:,} to warm up."
    say(console, f"{run} The intervals are of 95%." if simulation.pace_error else run, "dim")
    _show_conditions(console, conditions_line(simulation.conditions, simulation.unit))
    show_notes(console, simulation.notes)


def show_sweep(console: Console, sweep: Sweep) -> None:
    console.print()
    show_rows(console, sweep.table(), left=[0])
    if rows := buffer_table(sweep):
        console.print()
        show_rows(console, rows, left=[0])
        say(console, BUFFER_TABLE_NOTE, "dim")
    say(console, sweep.summary(), "bold")
    _show_conditions(console, conditions_of_sweep(sweep))
    show_notes(console, common_notes(sweep))


def show_arrangement(console: Console, found: Arrangement) -> None:
    """List the benches along the route. Operations stand for their tasks, and the page has the parts."""
    if found.line:
        header, *rows = bench_rows(found.line, found)
        known = known_columns(found.line.tasks)
        for row in rows if "operation" in known else ():  # a bench without any has its tasks there
            row[header.index(known["operation"])] = row[header.index(known["operation"])] or row[header.index("tasks")]
        left_out = {"name", known.get("part"), "tasks" if "operation" in known else None}
        kept = [k for k, name in enumerate(header) if name not in left_out]
        console.print()
        show_rows(
            console, [[row[k] for k in kept] for row in (header, *rows)], range(2, len(kept) - len(found.results))
        )
        say(console, "The last columns say which operator serves the bench, of so many.\n", "dim")
        show_rows(console, found.table(), left=[len(found.table()[0]) - 1])
        say(console, "\n".join(["", *bench_moves(found.line, found.moves)]))
    say(console, found.summary(), _STYLES.get(found.status, "bold"))
    if found.costs:
        say(console, f"The benches have {costs_in_words(found.costs)}.")
    show_notes(console, found.notes)


def _show_conditions(console: Console, conditions: str) -> None:
    if conditions:
        say(console, f"Conditions: {conditions}.", "dim")


def _show_stations(console: Console, line: Line, stations: Sequence[Station], u_shaped: bool) -> None:
    """Draw the U from above: in at the top left, down the front, round the bend and up the back."""
    down, up, turn, full, empty = "v^>#." if console.options.ascii_only else "↓↑↳█·"
    models = list(stations[0].model_loads) if len(stations[0].model_loads) > 1 else []
    has_crews = any(station.operator_names or station.operator_count > 1 for station in stations)
    others, jobs = station_figures(stations), _jobs_in_words(line)
    width = _TABLE_WIDTH + _MODEL_WIDTH * len(others) + _CREW_WIDTH * has_crews
    width += _NAMES_WIDTH * any(task.name for task in line.tasks)
    fits = len(models) <= _MODEL_COLUMNS and console.width >= width + _MODEL_WIDTH * len(models)
    beside = models if fits and not variants_of(line) else []
    in_brief = ["by unit" if variants_of(line) else "by model"] if models and not beside else []
    legs = [f"front {down} in", f"back {up} out"] if u_shaped else [f"tasks {down}"]
    texts, bars = [*legs, "operators"] if has_crews else legs, [""] * (console.width >= width)
    titles = [title.replace("% value added", "% VA") for title in others]
    table = new_table(["#", *texts, *titles, "load", *bars, *beside, *in_brief], left=range(1, len(texts) + 1))
    for column in (table.columns[0], *table.columns[len(texts) + 1 :]):
        column.no_wrap = True
    cycle = max(station.load or 0 for station in stations) or 1
    for k, station in enumerate(stations):
        bend = u_shaped and k + 1 == len(stations)
        load = station.load or 0
        cells = [
            f"{turn if bend else down} {jobs(station.front)}",
            f"{up} {'(the bend)' if bend else jobs(station.back)}",
        ]
        cells = cells[: len(legs)] + ([crew_in_words(station)] if has_crews else [])
        filled = round(_BAR * load / cycle)
        bar = Text.assemble((full * filled, "yellow" if load == cycle else "cyan"), (empty * (_BAR - filled), "dim"))
        by_model = [_model_load(station.model_loads[model], cycle) for model in beside]
        if in_brief:
            ends = dict.fromkeys(pick(station.model_loads.values()) for pick in (min, max))
            by_model = [Text("-").join(_model_load(own, cycle, 3) for own in ends)]
        cells += [shown(values[k], digits=4) for values in others.values()]
        table.add_row(str(k + 1), *map(plain, cells), shown(load), *[bar] * len(bars), *by_model)
    console.print()
    console.print(table)
    console.print()


def _jobs_in_words(line: Line) -> Callable[[Sequence[str]], str]:
    """Return what names some tasks for people. An operation that they hold only a part of says how much."""
    names = {task.id: task.name for task in line.tasks if task.name}
    column = known_columns(line.tasks).get("operation") if len(line.tasks) > _MOST_NAMES else None
    operations = labels_in(line.tasks, column) if column in columns_of_kinds(line.tasks) and column else {}
    sizes = Counter(operations.values())

    def in_words(tasks: Sequence[str]) -> str:
        here = Counter(operations[task] for task in tasks if task in operations)
        parts = {name: f"{name} ({count} of {sizes[name]})" for name, count in here.items() if count < sizes[name]}
        words = {
            (own := operations.get(task), "" if own else task): parts.get(own, own) if own else names.get(task, task)
            for task in tasks
        }
        return (", " if names or operations else " ").join(words.values())

    return in_words


def _model_load(load: float, cycle: float, digits: int = 4) -> Text:
    return Text(shown(load, digits=digits), "yellow" if load > cycle else "")


def _show_rebalancing(console: Console, line: Line, result: Result) -> None:
    if not (before := result.rebalancing):
        return
    console.print()
    if before.violations:
        say(console, "The start was not valid, and has been repaired:", "yellow")
        _show_violations(console, before.violations)
    was = f"cycle time {shown(before.cycle_time, result.unit)} on {counted(len(before.stations), 'station')}"
    now = f"{shown(result.cycle_time or 0, result.unit)} on {len(result.stations)}"
    say(console, f"Before: {was}. After: {now}, with {counted(move_count(before.moves), 'move')}.", "bold")
    for rows, texts in ((station_changes(line, result), [1, 2]), (person_changes(line, result), [0, 3, 4])):
        if rows:
            console.print()
            show_rows(console, rows, left=texts)


def _show_violations(console: Console, violations: Iterable[Violation]) -> None:
    for violation in violations:
        say(console, f"  - {violation.message}")
