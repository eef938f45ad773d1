"""Each answer as it is printed."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from rich.console import Console
from rich.text import Text

from hybrid.data.answers.result import (
    Certificate,
    Result,
    crew_in_words,
    move_count,
    statements_of,
    times_between_tasks,
)
from hybrid.data.answers.running import Launch, Simulation
from hybrid.data.answers.studies import BUFFER_TABLE_NOTE, Arrangement, Sweep, buffer_table, common_notes
from hybrid.data.errors import counted, listed
from hybrid.data.lines.labels import known_columns
from hybrid.data.lines.stations import Station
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
    person_changes,
    station_changes,
)
from hybrid.output.order_list import comparison_rows, overloads

_STYLES = {"optimal": "bold green", "infeasible": "bold red", "invalid": "bold red", "unknown": "bold yellow"}
_SECONDARY_FIGURES = ("Efficiency", "Idle time", "Smoothness index")  # the summary has the others
_BAR = 12  # characters
_SHARES_BAR = 16
_SHARE_STYLES = ("cyan", "white", "dim", "yellow")
_MODEL_COLUMNS = 6  # with more models, or too narrow a terminal, only the lightest and the heaviest load are shown
_TABLE_WIDTH = 52
_MODEL_WIDTH = 7
_CREW_WIDTH = 12
_ORDER_WIDTH = 400  # characters of a launch order, past which it is cut short
_STATIONS_SHOWN = 5


def show_result(console: Console, result: Result) -> None:
    if result.conflict:
        say(console, f"Infeasible. {result.proof.reason if result.proof else ''}", _STYLES["infeasible"])
        say(console, "These cannot all hold:")
        _show_violations(console, result.conflict)
    else:
        if result.stations:
            _show_stations(console, result.stations, result.layout == "u", bool(result.variants))
            say(console, " | ".join(f"{name} {value}" for name, value in figures(result) if name in _SECONDARY_FIGURES))
        if result.nearest:
            say(console, "NOT FOR USE: this balance breaks rules.", _STYLES["invalid"])
            _show_stations(console, result.nearest.stations, result.layout == "u", bool(result.variants))
        for statement in statements_of(result):
            say(console, statement, _STYLES.get("unknown" if result.shortfall else result.status, "bold"))
        _show_violations(console, result.nearest.violations if result.nearest else ())
    _show_conditions(console, conditions_line(result.conditions, result.unit))
    if result.rebalancing:
        _show_rebalancing(console, result)
    if result.launch:
        console.print()
        show_launch(console, result.launch)
    show_notes(console, result.notes)


def show_certificate(console: Console, certificate: Certificate) -> None:
    if stations := certificate.better.stations if certificate.better else certificate.stations:
        say(console, "The better balance:" if certificate.better else "The balance:")
        _show_stations(
            console,
            stations,
            certificate.layout == "u",
            bool(certificate.conditions and certificate.conditions.variants),
        )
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
    say(console, launch.summary(), _STYLES.get("unknown" if launch.shortfall else launch.status, "bold"))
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


def _show_stations(console: Console, stations: Sequence[Station], u_shaped: bool, are_variants: bool) -> None:
    """Draw the U from above: in at the top left, down the front, round the bend and up the back."""
    down, up, turn, full, empty = "v^>#." if console.options.ascii_only else "↓↑↳█·"
    models = list(stations[0].model_loads) if len(stations[0].model_loads) > 1 else []
    has_crews = any(station.operator_names or station.operator_count > 1 for station in stations)
    width = _TABLE_WIDTH + _MODEL_WIDTH * len(models) + (_CREW_WIDTH if has_crews else 0)
    beside = models if len(models) <= _MODEL_COLUMNS and console.width >= width and not are_variants else []
    extremes = ["lightest", "heaviest"] if models and not beside else []
    legs = [f"front {down} in", f"back {up} out"] if u_shaped else [f"tasks {down}"]
    texts = [*legs, "operators"] if has_crews else legs
    between = times_between_tasks(stations)
    table = new_table(["#", *texts, *between, "load", "", *beside, *extremes], left=range(1, len(texts) + 1))
    for column in (table.columns[0], *table.columns[len(texts) + 1 :]):
        column.no_wrap = True
    cycle = max(station.load or 0 for station in stations) or 1
    for number, station in enumerate(stations, 1):
        bend = u_shaped and number == len(stations)
        load = station.load or 0
        cells = [
            f"{turn if bend else down} {' '.join(station.front)}",
            f"{up} {'(the bend)' if bend else ' '.join(station.back)}",
        ]
        cells = cells[: len(legs)] + ([crew_in_words(station)] if has_crews else [])
        filled = round(_BAR * load / cycle)
        bar = Text.assemble((full * filled, "yellow" if load == cycle else "cyan"), (empty * (_BAR - filled), "dim"))
        by_model = [_model_load(station.model_loads[model], cycle) for model in beside]
        if extremes:
            by_model = [_model_load(pick(station.model_loads.values()), cycle) for pick in (min, max)]
        cells += [shown(getattr(station, name), digits=4) for name in between]
        table.add_row(str(number), *map(plain, cells), shown(load), bar, *by_model)
    console.print()
    console.print(table)
    console.print()
    if extremes:
        words = f"The last columns have each station's lightest and heaviest load among the {len(models):,}"
        say(
            console,
            f"{words} {'variants.' if are_variants else 'models. The exports and the JSON have them all.'}",
            "dim",
        )


def _model_load(load: float, cycle: float) -> Text:
    return Text(shown(load, digits=4), "yellow" if load > cycle else "")


def _show_rebalancing(console: Console, result: Result) -> None:
    if not (before := result.rebalancing):
        return
    console.print()
    if before.violations:
        say(console, "The start was not valid, and has been repaired:", "yellow")
        _show_violations(console, before.violations)
    was = f"cycle time {shown(before.cycle_time, result.unit)} on {counted(len(before.stations), 'station')}"
    now = f"{shown(result.cycle_time or 0, result.unit)} on {len(result.stations)}"
    say(console, f"Before: {was}. After: {now}, with {counted(move_count(before.moves), 'move')}.", "bold")
    for rows, texts in ((station_changes(result), [1, 2]), (person_changes(result), [0, 3, 4])):
        if rows:
            console.print()
            show_rows(console, rows, left=texts)


def _show_violations(console: Console, violations: Iterable[Violation]) -> None:
    for violation in violations:
        say(console, f"  - {violation.message}")
