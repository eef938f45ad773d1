"""What the pages' scripts are told of a line, its balance, and its running line."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from hybrid.checker.loads import loops
from hybrid.data.answers.result import Result, saved_conditions
from hybrid.data.answers.running import Simulation, StationShares, flow_in_words
from hybrid.data.answers.studies import Sweep, period_in_words
from hybrid.data.lines.labels import columns_of_notes, known_columns, labels_in, value_adding
from hybrid.data.lines.line import (
    Line,
    has_machine_time,
    has_setups,
    has_variation,
    is_cell,
    is_mixed,
    machine_times,
    peak_times,
    setup_step,
    time_table,
    unit_counted,
    variants_of,
)
from hybrid.data.lines.options import ONLY_MODEL, Variants, only_with
from hybrid.data.lines.precedence import entry_and_exit, order_of_work
from hybrid.data.lines.setups import SetupTable, keys_in
from hybrid.data.lines.stations import pinned_people, pinned_tasks
from hybrid.data.lines.time_table import TaskTime
from hybrid.data.lines.workplaces import Workplace, machines, one_second, route, shared_workplaces, waits_of
from hybrid.data.numbers import common_divisor, over_one_denominator, shown
from hybrid.output.figures import label_columns, period_of_task, shown_models, shows_range, supply_columns
from hybrid.output.standard_work import decimals_of, documented_models, period_of, takt_of
from hybrid.problem.places import opposite
from hybrid.problem.rules.limits import counted_amounts, counted_together
from hybrid.running.clip import clip_of
from hybrid.running.measurement import evenly_spread, in_step_and_buffered, measure_roughly, runs_unevenly

_FIELDS_AS_THEY_ARE = {"id", "name", "allowed_stations", "leg", "together", "apart", "current_station", "every"}
# Times are divided by efficiencies, which may have no common multiple of any use. With this much finer a scale, the
# page can round the quotients down: a load that meets a limit exactly then still meets it.
_FINER_FOR_A_TEAM = 10**24
_DIGITS = 3


def page_data(line: Line, result: Result) -> dict[str, Any]:
    """Return the data of the page's script, which page/plan.js describes.

    Amounts are whole multiples of 1 / scale, written as text, so that sums are exact.
    """
    weighted = line.weighted_times()
    variants, base_models = variants_of(line), list(line.demand) or [ONLY_MODEL]
    by_model = {task.id: _by_model(task.time, base_models) for task in line.tasks}
    rules, peaks, waits = line.rules, peak_times(line), waits_of(line)
    value_column, adding_value = value_adding(line.tasks) or (None, set())
    by_limit = [counted_amounts(line, line.tasks, name) for name in rules.limits]
    amounts = {task.id: [own[k] for own in by_limit] for k, task in enumerate(line.tasks)}
    every = [*weighted.values(), rules.walk, rules.peak, result.takt_time, *rules.limits.values()]
    every += [value for values in (*by_model.values(), *amounts.values()) for value in values]
    of_machines = machine_times(line)
    unattended = {
        t.id: [of_machines.weighted[t.id], *_by_model(t.machine_time, base_models)]
        for t in line.tasks
        if t.machine_time
    }
    every += [value for values in unattended.values() for value in values]
    every += [takt_of(result), period_of(line, result), one_second(line) / 10, rules.walk / 2, *waits.values()]
    scale = math.lcm(*{value.denominator for value in every if value})
    units, all_units = over_one_denominator(time_table(line).shares.values())
    scale = math.lcm(scale, all_units * setup_step(line).denominator) if has_setups(line) else scale
    scale *= math.lcm(*{task.machine_count for task in line.tasks})
    scale *= math.lcm(*range(1, rules.parallel + 1)) * (_FINER_FOR_A_TEAM if line.team else 1)

    def whole(value: Fraction | None) -> str | None:
        return None if value is None else str(int(value * scale))

    tasks = {task.id: task for task in line.tasks}
    task_pins, person_pins = pinned_tasks(rules.pins), pinned_people(rules.pins)
    labels = {column: labels_in(line.tasks, column) for column in label_columns(line)}
    last = len(result.stations)
    order = [id_ for workplace in route(line) for id_ in workplace.ids]
    order = order or order_of_work(line.tasks)
    number = {id_: k for k, id_ in enumerate(order)}
    person = {operator.name: k for k, operator in enumerate(line.team)}
    place = {p.task: p.station - 1 if p.leg == "front" else opposite(p.station - 1, last) for p in result.placements()}
    conditions = {when: k for k, when in enumerate(dict.fromkeys(t.when for t in line.tasks if t.when and variants))}
    in_order = [tasks[id_] for id_ in order]
    return {
        "scale": str(scale),
        "unit": line.unit or "",
        "decimals": decimals_of(result),
        "stations": last,
        "straight": result.layout == "straight",
        "models": line.models,
        "variants": variants and _variants(variants, base_models, conditions),
        "showsRange": shows_range(line),
        "views": views_of(line),
        "documented": documented_models(line),
        "walk": whole(rules.walk),
        "peak": whole(rules.peak),
        "takt": whole(result.takt_time),
        "limits": [
            {
                "name": name,
                "most": whole(most),
                "unit": unit_counted(line, name),
                "sums": list(map(_as_bits, counted_together(line, in_order, name))),
            }
            for name, most in rules.limits.items()
        ],
        "maxMoves": rules.max_moves,
        "maxTransfers": rules.max_transfers,
        "ends": [number[id_] for id_ in dict.fromkeys(entry_and_exit(line.tasks))] if rules.same_entry_exit else [],
        "columns": [
            {
                "name": column,
                "isSupply": column in supply_columns(line),
                "isNote": column in columns_of_notes(line.tasks),
                "isValue": column == value_column,
                "isWhole": column in rules.whole,
                "stock": list(rules.stock.get(column, {}).items()),
            }
            for column in labels
        ],
        "addsValue": value_column and [number[id_] for id_ in order if id_ in adding_value],
        "pinnedStations": list(rules.pins.stations),
        "parallel": rules.parallel,
        "team": [
            {
                "name": operator.name,
                "station": operator.station,
                "pin": person_pins.get(operator.name),
                "home": line.current_operators.get(operator.name),
                "efficiencies": [str(operator.efficiency_at(tasks[id_])) for id_ in number],
            }
            for operator in line.team
        ],
        "crews": [
            {"count": station.operator_count, "people": [person[name] for name in station.operator_names if line.team]}
            for station in result.stations
        ],
        "machines": [_workplace(one, number) for one in machines(line)],
        "workplaces": [_workplace(one, number) for one in shared_workplaces(line)],
        "setups": _setups(line, order, units, whole(setup_step(line) / all_units)),
        "order": [number[own.task] for own in result.placements()] if has_setups(line) else list(number.values()),
        "cell": _cell(line, number, whole(one_second(line) / 10)),
        "taktLine": whole(takt_of(result)),
        "period": whole(period_of(line, result)),
        "periodWords": period_in_words(result),
        "bound": None if result.objective == "cost" or result.added_constraints else result.lower_bound,
        "conditions": saved_conditions(result),
        "tasks": [
            {
                **tasks[id_].model_dump(include=_FIELDS_AS_THEY_ARE),
                "time": whole(weighted[id_]),
                "times": list(map(whole, by_model[id_])),
                **({"unattended": list(map(whole, unattended[id_]))} if id_ in unattended else {}),
                **({"wait": whole(waits[id_])} if id_ in waits else {}),
                "peaks": list(map(whole, peaks[id_])),
                "condition": conditions.get(tasks[id_].when or ""),
                "onlyWith": only_with(tasks[id_].when),
                "period": period_of_task(tasks[id_]),
                "labels": [own.get(id_, "") for own in labels.values()],
                "amounts": list(map(whole, amounts[id_])),
                "before": [number[other] for other in tasks[id_].predecessors],
                "place": place[id_],
                "pin": task_pins.get(id_),
            }
            for id_ in number
        ],
    }


def views_of(line: Line) -> list[tuple[str, int]]:
    """Return each choice of times that the Yamazumi chart has, with the number that page/plan.js knows it by."""
    of_the_range = [("Lightest unit", -2), ("Heaviest unit", -3)] if shows_range(line) else []
    others = [*of_the_range, *((model, k) for k, model in enumerate(shown_models(line)))]
    return [("Mean" if variants_of(line) else "Weighted", -1), *others] if others else []


def _by_model(time: TaskTime, models: list[str]) -> list[Fraction]:
    return [time[model] if isinstance(time, dict) else time for model in models]


def _as_bits(flags: Iterable[bool]) -> str:
    return "".join("1" if flag else "0" for flag in flags)


def _variants(variants: Variants, models: list[str], conditions: Iterable[str]) -> dict[str, Any]:
    return {
        "models": models,
        "modelOf": list(map(models.index, variants.models)),
        "getting": [_as_bits(variants.getting(when)) for when in conditions],
    }


def _setups(line: Line, ids: list[str], units: list[int], step: str | None) -> dict[str, Any] | None:
    if not has_setups(line):
        return None
    columns, unit = label_columns(line), setup_step(line)
    in_steps = cache(lambda over, under: int(Fraction(over, under) / unit))

    def of_table(table: SetupTable) -> dict[str, Any]:
        keys = keys_in(table, line.tasks)
        number = {key: k for k, key in enumerate(dict.fromkeys(keys.values()))}
        ways = [
            {
                number[one]: {number[two]: in_steps(*time.as_integer_ratio()) for two, time in way[one].items()}
                for one in way
            }
            for way in (table.forward, table.backward)
            if way is not None
        ]
        of_tasks = [number.get(keys.get(id_, ""), -1) for id_ in ids]
        return {"isOfLabels": bool(table.column), "names": list(number), "keys": of_tasks, "ways": ways}

    orientation = known_columns(line.tasks).get("orientation")
    return {
        "step": step,
        "units": list(map(str, units)),
        "models": [_as_bits(reversed(time_table(line).timed(id_))) for id_ in ids],
        "changes": [[columns.index(column), int(time / unit)] for column, time in line.rules.setup.items()],
        "turn": [columns.index(orientation), int(line.rules.turn / unit)] if orientation and line.rules.turn else None,
        "tables": list(map(of_table, line.setup_tables)),
    }


def _workplace(workplace: Workplace, number: dict[str, int]) -> dict[str, Any]:
    return {"name": workplace.name, "tasks": [number[id_] for id_ in workplace.ids], "count": workplace.machine_count}


def _cell(line: Line, number: dict[str, int], tenth: str | None) -> dict[str, Any] | None:
    if not (workplaces := route(line)):
        return None
    grid = common_divisor(abs(metres) for workplace in workplaces for metres in workplace.position)
    return {
        "route": [
            {
                **_workplace(one, number),
                "x": float(one.position[0]),
                "y": float(one.position[1]),
                "point": [str(metres // grid) for metres in one.position],
            }
            for one in workplaces
        ],
        "squaredTenths": list(map(str, ((10 * grid / line.rules.walk_speed) ** 2).as_integer_ratio())),
        "tenth": tenth,
    }


def playbook_data(line: Line, result: Result) -> dict[str, Any]:
    """Return the work chart of one balance, as page/work_chart.js describes it."""
    workplaces = route(line)
    stop = {workplace.position: k for k, workplace in enumerate(workplaces)}
    return {
        "stops": [
            {
                "name": one.name,
                "x": float(one.position[0]),
                "y": float(one.position[1]),
                "units": one.machine_count if any(map(has_machine_time, one.tasks)) else 0,
            }
            for one in workplaces
        ],
        "loops": [[stop[one.position] for one in loop] for loop in loops(line, result)],
    }


def floor_data(cell: Line, sweep: Sweep) -> dict[str, Any] | None:
    """Return a cell's benches with each headcount's loops, as page/benches.js describes them."""
    if not is_cell(cell) or sweep.trade or len(sweep.series()) != 1:
        return None
    labels, times = {column: labels_in(cell.tasks, column) for column in supply_columns(cell)}, cell.weighted_times()
    benches = [
        {
            "name": own.name,
            "x": float(own.position[0]),
            "y": float(own.position[1]),
            "work": shown(sum(map(times.__getitem__, own.ids)), cell.unit, 3),
            "tasks": [[task.id, task.name] for task in own.tasks],
            "supplies": [[name, [*dict.fromkeys(filter(None, map(one.get, own.ids)))]] for name, one in labels.items()],
        }
        for own in route(cell)
    ]
    plans = [
        {"cycle": shown(point.cycle_time or 0, cell.unit, 4), "loops": playbook_data(cell, point)["loops"]}
        for point in sweep.results
        if point.stations
    ]
    return {"benches": benches, "plans": plans}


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
