"""What every export shows of a result, worked out once: its figures, its jobs, and what a rebalance changes."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from hybrid.checker.costs import costs_of
from hybrid.checker.loads import at_crews_speed, walking
from hybrid.checker.setups import setup_times, setups_of
from hybrid.data.answers.result import Move, Result, details_of
from hybrid.data.answers.running import Simulation
from hybrid.data.answers.studies import Sweep
from hybrid.data.lines.labels import columns_of_kinds, known_columns, labels_in
from hybrid.data.lines.line import Line, setup_columns, time_table, variants_of
from hybrid.data.lines.options import only_with
from hybrid.data.lines.stations import Station
from hybrid.data.lines.task import Task
from hybrid.data.lines.workplaces import route
from hybrid.data.numbers import shown, shown_gap, shown_with_error
from hybrid.data.questions.balance import Balance, people_at_work, station_by_operator, station_by_task
from hybrid.data.questions.conditions import Conditions
from hybrid.data.questions.costs import OWN_COUNTS, title_of_count, weighted

# Okabe and Ito's sky blue, orange and purple, which colour-blind readers tell apart, and a grey for walking.
COLOURS = {"front": "#56b4e9", "back": "#e69f00", "walk": "#bbbbbb", "setup": "#cc79a7"}
MOST_MODELS_SHOWN = 6
OF_THE_PROOF = ("Lower bound", "Gap", "Cost bound", "Cost gap", "Smoothness index")  # figures, which are folded away
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")
_OPTION_IN_BRACKETS = re.compile(r" \((?:--|[a-z_]+=|“)[^)]*\)")
_OPTION = re.compile(r"\b(?:[Gg]ive|try|needs) (?:--[a-z]|[a-z_]+=|“)")  # as a flag, a keyword or a field of the app
_SUPPLIES = ("machine", "tool", "part")


@dataclass(frozen=True)
class Block:
    """A task in its station's stack, its walking, or the setups before a task."""

    id: str
    name: str
    leg: str  # front, back, walk or setup
    time: float
    model_times: list[float]  # of the models that are shown


def stacks(line: Line, result: Result) -> list[list[Block]]:
    """Return each station's work, at the speed of its slowest operator."""
    setups, setup_time = setups_of(line, result), setup_times(line, result).weighted
    line = at_crews_speed(line, result)
    weighted = line.weighted_times()
    by_model = line.model_times() if shown_models(line) else {}
    names = {t.id: t.name for t in line.tasks}

    def blocks(tasks: tuple[str, ...], leg: str) -> list[Block]:
        found = []
        for id_ in tasks:
            if id_ in setups:
                words = ", ".join(dict.fromkeys(setup.words for setup in setups[id_]))
                found.append(Block("", words, "setup", float(setup_time[id_]), []))
            found.append(Block(id_, names[id_], leg, float(weighted[id_]), list(map(float, by_model.get(id_, ())))))
        return found

    all_stacks = []
    for station, walk in zip(result.stations, map(float, walking(line, result)), strict=True):
        stack = blocks(station.front, "front")
        if walk:
            stack.append(Block("walk", "", "walk", walk, [walk] * len(shown_models(line))))
        all_stacks.append(stack + blocks(station.back, "back"))
    return all_stacks


def load_stacks(line: Line, result: Result) -> list[list[Block]]:
    """Return each station's work divided by its operators, so that a stack is as high as its load."""
    return [
        [replace(block, time=block.time / station.operator_count) for block in stack]
        for station, stack in zip(result.stations, stacks(line, result), strict=True)
    ]


def shows_range(line: Line) -> bool:
    """Return whether the models are too many to show each, so that the lightest and the heaviest stand for them."""
    return len(line.models) > (1 if variants_of(line) else MOST_MODELS_SHOWN)


def shown_models(line: Line) -> tuple[str, ...]:
    """Return the models that get a column or a button each. Variants get none."""
    return () if variants_of(line) or len(line.models) < 2 else line.models


def ranges_of(result: Result) -> list[tuple[float, float]]:
    """Return each station's load for its lightest unit and for its heaviest."""
    return [(min(own.model_loads.values()), max(own.model_loads.values())) for own in result.stations]


def when_done(task: Task) -> str:
    """Return when the task is done, unless it is on every unit: "only with HEAT", or "on every 50th unit"."""
    return ", ".join(filter(None, [only_with(task.when), period_of_task(task)]))


def period_of_task(task: Task) -> str:
    if not (number := task.every):
        return ""
    ending = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"on every {number:,}{ending} unit"


def shows_crews(result: Result) -> bool:
    return bool(result.team) or result.rules.parallel > 1


def crew_label(station: Station) -> str:
    """Return what a chart says under a station: its operators' names, or their number if there are several."""
    return " + ".join(station.operator_names) or (
        f"{station.operator_count} operators" if station.operator_count > 1 else ""
    )


def sweep_axis(sweep: Sweep) -> str:
    """Return what the sweep counts."""
    return "operators" if any(point.operator_count for point in sweep.results) else "stations"


def cycle_title(sweep: Sweep) -> str:
    return f"Cycle time ({sweep.unit})" if sweep.unit else "Cycle time"


def bound_names(result: Result) -> tuple[str, str]:
    """Return what the bound and the gap are called. Those of a cost must not pass for those of the stations."""
    return ("Cost bound", "Cost gap") if result.objective == "cost" else ("Lower bound", "Gap")


def figures(result: Result) -> list[tuple[str, str]]:
    """Return the headline figures, by name."""
    if result.cycle_time is None or result.lower_bound is None:
        return []
    bound, gap = bound_names(result)
    bound_unit = {"cycle_time": result.unit, "cost": None}.get(result.objective, result.objective)
    return [
        ("Cycle time", shown(result.cycle_time, result.unit)),
        ("Stations", str(len(result.stations))),
        *([("Operators", str(people_at_work(result)))] if shows_crews(result) else []),
        (bound, shown(result.lower_bound, bound_unit)),
        (gap, shown_gap(result.gap or 0)),
        ("Efficiency", f"{result.efficiency:.2%}"),
        ("Idle time", shown(result.idle_time or 0, result.unit)),
        ("Smoothness index", shown(result.smoothness_index or 0, digits=4)),
    ]


def notes_for_readers(notes: Iterable[str]) -> list[str]:
    """Return the notes without their advice on options. Whoever holds a printed plan has no command to give them to."""
    sentences = (_SENTENCE_END.split(_OPTION_IN_BRACKETS.sub("", note)) for note in notes)
    kept = (" ".join(sentence for sentence in own if not _OPTION.search(sentence)) for own in sentences)
    return list(filter(None, kept))


def simulation_figures(simulation: Simulation) -> list[tuple[str, str]]:
    found = [("Pace", shown_with_error(simulation.pace, simulation.pace_error, simulation.unit))]
    if simulation.output_per_hour is not None:
        found.append(("Units an hour", shown_with_error(simulation.output_per_hour, simulation.output_error or 0)))
    return [
        *found,
        ("Cycle time", shown(simulation.cycle_time, simulation.unit)),
        ("Buffer", "none: in step" if simulation.rules.buffer is None else str(simulation.rules.buffer)),
        ("Bottleneck", simulation.limiting_machine or f"station {simulation.bottleneck}"),
    ]


def conditions_line(conditions: Conditions, unit: str | None, without: Collection[str] = ()) -> str:
    """Return the conditions in one line of text, for wherever a claim is shown."""
    shown_here = {name: words for name, words in conditions.in_words(unit).items() if name not in without}
    return "; ".join(f"{name[0].lower()}{name[1:]}: {words}" for name, words in shown_here.items())


def of_the_proof(result: Result) -> tuple[str, ...]:
    """Return the conditions that are shown only with the proof. Weights are, unless the claim is about their sum."""
    return () if result.objective == "cost" else ("Weights", "Within")


def proof_in_words(result: Result) -> list[str]:
    """Return the proof and the cost, with the conditions that are shown only beside them."""
    stated = result.conditions.in_words(result.unit)
    return [*details_of(result), *(f"{name}: {stated[name]}." for name in of_the_proof(result) if name in stated)]


def conditions_of_sweep(sweep: Sweep) -> str:
    """Return the conditions that all its cases have. Its table has the others."""
    each = [point.conditions.in_words(sweep.unit) for point in sweep.results]
    differing = {name for own in each for name in own if any(other.get(name) != own[name] for other in each)}
    return conditions_line(sweep.results[0].conditions, sweep.unit, differing) if each else ""


def label_columns(line: Line) -> list[str]:
    """Return the columns that sheets show: those with a known meaning, the others of text, and any in a rule."""
    in_rules = [*line.rules.whole, *line.rules.stock, *setup_columns(line)]
    return list(dict.fromkeys([*known_columns(line.tasks).values(), *columns_of_kinds(line.tasks), *in_rules]))


def supply_columns(line: Line) -> list[str]:
    """Return the columns of the things that have to be at a station."""
    return [column for meaning, column in known_columns(line.tasks).items() if meaning in _SUPPLIES]


def supply_rows(line: Line, result: Result) -> list[list[str]]:
    """Return a header, and for each leg that has tasks the machines, tools and parts that it needs."""
    labels = {column: labels_in(line.tasks, column) for column in supply_columns(line)}
    rows = [
        [str(number), leg, *(", ".join(dict.fromkeys(filter(None, map(own.get, tasks)))) for own in labels.values())]
        for number, station in enumerate(result.stations, 1)
        for leg, tasks in (("front", station.front), ("back", station.back))
        if tasks
    ]
    return [["station", "leg", *labels], *rows] if labels else []


def cost_figures(line: Line, balance: Balance, result: Result) -> list[tuple[str, str]]:
    """Return the counts of this balance by their titles, and its cost under the result's weights, if that has any.

    A column is counted if it has a known meaning or a weight.
    """
    costs = costs_of(line, balance, result.layout, *result.avoid)
    wanted = {*OWN_COUNTS, *known_columns(line.tasks).values(), *result.avoid}
    total = [("Cost", shown(weighted(costs, result.avoid)))] if result.avoid else []
    return [*total, *((title_of_count(name), str(count)) for name, count in costs.items() if name in wanted)]


def task_names(line: Line) -> dict[str, str]:
    """Return each task's id, followed by its name if it has one."""
    return {task.id: f"{task.id} {task.name}".strip() for task in line.tasks}


def station_changes(line: Line, result: Result) -> list[list[str]]:
    """Return a header, and a row for each station that gains or loses a task or a person."""
    if not result.rebalancing:
        return []
    before, after = (_station_of_each(line, own.stations) for own in (result.rebalancing, result))
    gains, losses = _changes(after, before, "from", "new"), _changes(before, after, "to", "no longer on the line")
    numbers = sorted(gains.keys() | losses.keys())
    rows = [[str(number), *(", ".join(own.get(number, ())) for own in (gains, losses))] for number in numbers]
    return [["station", "gains", "loses"], *rows] if rows else []


def _station_of_each(line: Line, stations: Iterable[Station]) -> dict[tuple[bool, str], int]:
    """Return the station of each person, and then of each task. A person and a task may have the same name."""
    names = task_names(line)
    people = {(True, name): number for name, number in station_by_operator(stations).items()}
    return people | {(False, names.get(task, task)): number for task, number in station_by_task(stations).items()}


def _changes(
    own: Mapping[tuple[bool, str], int], other: Mapping[tuple[bool, str], int], way: str, missing: str
) -> dict[int, list[str]]:
    changes: dict[int, list[str]] = {}
    for (is_person, name), number in own.items():
        if (elsewhere := other.get((is_person, name))) != number:
            changes.setdefault(number, []).append(f"{name} ({f'{way} {elsewhere}' if elsewhere else missing})")
    return changes


def person_changes(line: Line, result: Result) -> list[list[str]]:
    """Return a header, and a row for each named person whose station or tasks change."""
    if not result.rebalancing:
        return []
    before, after = (
        {name: (number, own.front + own.back) for number, own in enumerate(stations, 1) for name in own.operator_names}
        for stations in (result.rebalancing.stations, result.stations)
    )
    rows, names = [], task_names(line)
    for name in before | after:
        (was_at, old), (is_at, new) = (own.get(name, ("-", ())) for own in (before, after))
        taken_on, given_up = (
            ", ".join(names.get(task, task) for task in one if task not in two) for one, two in ((new, old), (old, new))
        )
        if was_at != is_at or taken_on or given_up:
            rows.append([name, str(was_at), str(is_at), taken_on, given_up])
    return [["operator", "from", "to", "takes on", "gives up"], *rows] if rows else []


def periodic_rows(line: Line, result: Result) -> list[list[str]]:
    """Return a header and a row for each periodic task, with its whole time. Without any there are no rows."""
    timed = at_crews_speed(line, result)
    tasks = {task.id: task for task in timed.tasks if task.every}
    rows = []
    for placement in (own for own in result.placements() if own.task in tasks):
        task = tasks[placement.task]
        whole = max(time_table(timed).by_model(task.id)) * (task.every or 1)
        rows.append([str(placement.station), task.id, task.name, when_done(task), shown(whole, line.unit)])
    return [["station", "task", "name", "done", "time at most"], *rows] if rows else []


def bench_rows(cell: Line, sweep: Sweep) -> list[list[str]]:
    """Return a header, and for each bench its jobs, tools and parts, and who serves it at each headcount."""
    columns = [column for meaning, column in known_columns(cell.tasks).items() if meaning in ("operation", *_SUPPLIES)]
    labels, times = [labels_in(cell.tasks, column) for column in columns], cell.weighted_times()
    operators = [station_by_task(point.stations) for point in sweep.results]
    rows = [
        [
            str(number), own.name, shown(sum(map(times.__getitem__, own.ids)), digits=3),
            ", ".join(task.name or task.id for task in own.tasks),
            *(", ".join(dict.fromkeys(filter(None, map(one.get, own.ids)))) for one in labels),
            *(str(one.get(own.ids[0], "")) for one in operators),
        ]
        for number, own in enumerate(route(cell), 1)
    ]  # fmt: skip
    return [["bench", "name", "work", "tasks", *columns, *(f"of {len(own.stations)}" for own in sweep.results)], *rows]


def bench_moves(cell: Line, moves: Iterable[Move]) -> list[str]:
    names = task_names(cell)
    return [f"Move {names[own.task]} from bench {own.before} to bench {own.after}." for own in moves]
