"""The exact loads of a balance: at its operators' speeds, with their walking, and beside its machines' needs."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import compress
from typing import NamedTuple

from hybrid.checker.setups import setup_times
from hybrid.data.lines.labels import value_adding
from hybrid.data.lines.line import (
    Line,
    cached_on,
    has_setups,
    is_cell,
    limited_kinds,
    machine_times,
    peak_table,
    time_table,
    unit_counted,
    working_copy,
)
from hybrid.data.lines.stations import Station
from hybrid.data.lines.task import Operator, Position, Task
from hybrid.data.lines.workplaces import Workplace, machines, one_second, route
from hybrid.data.numbers import exact_sum, over_one_denominator
from hybrid.data.questions.balance import Balance


def crews_of(line: Line, balance: Balance) -> list[list[Operator]]:
    """Return each station's operators, as far as the team knows their names."""
    known = {operator.name: operator for operator in line.team}
    return [[known[name] for name in station.operator_names if name in known] for station in balance.stations]


def speed(operator: Operator, task: Task) -> Fraction:
    """Return the operator's speed at the task.

    A task that the operator cannot do is a violation of its own, and counts with its plain time.
    """
    return operator.efficiency_at(task) or Fraction(1)


def time_taken(operator: Operator, tasks: Iterable[Task], times: Mapping[str, Fraction]) -> Fraction:
    return sum((times[task.id] / speed(operator, task) for task in tasks), Fraction(0))


def at_crews_speed(line: Line, balance: Balance) -> Line:
    """Return the line without its team, and with each task's time as the slowest operator of its station takes it."""
    if not line.team:
        return line
    source = (line.tasks, line.team, tuple(line.demand.items()), balance.stations)
    timed = cached_on(line, "_at_crews_speed", source, lambda: _at_crews_speed(line, balance))
    return timed.but(**{name: value for name, value in line if name not in ("tasks", "team")})


def _at_crews_speed(line: Line, balance: Balance) -> Line:
    weighted = line.weighted_times()
    tasks = {task.id: task for task in line.tasks}
    timed = dict(tasks)
    for station, crew in zip(balance.stations, crews_of(line, balance), strict=True):
        here = [tasks[id_] for id_ in station.front + station.back if id_ in tasks]
        if crew:
            taken = [time_taken(operator, here, weighted) for operator in crew] if len(crew) > 1 else [Fraction(0)]
            slowest = crew[taken.index(max(taken))]
            timed |= {task.id: _at_speed(task, speed(slowest, task)) for task in here}
    alone = working_copy(Line.model_construct(**{**dict(line), "tasks": tuple(timed.values()), "team": ()}))
    time_table(alone)  # its copies then share the table
    return alone


def _at_speed(task: Task, efficiency: Fraction) -> Task:
    if isinstance(task.time, dict):
        return task.but(time={model: time / efficiency for model, time in task.time.items()})
    return task.but(time=task.time / efficiency)


def walking(line: Line, balance: Balance) -> list[Fraction]:
    """Return each station's walking.

    In a cell it is the loop. Elsewhere it is the line's walk, where a station before the bend has both legs.
    """
    if is_cell(line):
        return [sum(steps_of(line, loop), Fraction(0)) for loop in loops(line, balance)]
    bend, none = len(balance.stations) - 1, Fraction(0)
    return [
        line.rules.walk if station.front and station.back and k < bend else none
        for k, station in enumerate(balance.stations)
    ]


def loops(line: Line, balance: Balance) -> list[list[Workplace]]:
    """Return each station's workplaces, in the order of the route."""
    workplaces = route(line)
    stop = {task: k for k, workplace in enumerate(workplaces) for task in workplace.ids}
    return [
        [workplaces[k] for k in sorted({stop[task] for task in station.front + station.back if task in stop})]
        for station in balance.stations
    ]


def steps_of(line: Line, loop: list[Workplace]) -> list[Fraction]:
    """Return the time from each workplace of a loop to the next, and from the last back to the first."""
    following = [*loop[1:], *loop[:1]]
    return [_step(line, one.position, two.position) for one, two in zip(loop, following, strict=True)]


def _step(line: Line, start: Position, end: Position) -> Fraction:
    """Return the straight distance at the walking speed, rounded up to a tenth of a second."""
    squared_metres = (start[0] - end[0]) ** 2 + (start[1] - end[1]) ** 2
    squared_tenths = squared_metres * (10 / line.rules.walk_speed) ** 2
    tenths = math.isqrt(math.floor(squared_tenths))
    if tenths**2 < squared_tenths:
        tenths += 1
    return tenths * one_second(line) / 10


class Need(NamedTuple):
    workplace: Workplace
    time: Fraction  # its manual and machine times, divided by its machines


def needs(line: Line, balance: Balance) -> list[Need]:
    """Return the need of each workplace that has machine time."""
    if not (workplaces := machines(line)):
        return []
    weighted = line.weighted_times()
    by_themselves = machine_times(line).weighted
    crews = zip(balance.stations, crews_of(line, balance), strict=True)
    crew_of = {task: crew for station, crew in crews for task in station.front + station.back}
    found = []
    for workplace in workplaces:
        taken = [time_taken(operator, workplace.tasks, weighted) for operator in crew_of.get(workplace.ids[0], ())]
        manual = max(taken) if taken else sum(weighted[task] for task in workplace.ids)
        unattended = sum((by_themselves[task] for task in workplace.ids), Fraction(0))
        found.append(Need(workplace, (manual + unattended) / workplace.machine_count))
    return found


def longest_need(line: Line, balance: Balance) -> Need | None:
    return max(needs(line, balance), key=lambda need: need.time, default=None)


def legs_of(balance: Balance) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
    """Return each station's front and back. The bend is one place, so all of it counts as front."""
    legs = [(station.front, station.back) for station in balance.stations]
    return [*legs[:-1], *((front + back, ()) for front, back in legs[-1:])]


def loads(line: Line, balance: Balance) -> list[Fraction]:
    """Return each station's weighted time, with setups and walking, divided by its operators."""
    setups = setup_times(line, balance).weighted
    line = at_crews_speed(line, balance)
    times = time_table(line).weighted
    found = []
    for station, walk in zip(balance.stations, walking(line, balance), strict=True):
        tasks = station.front + station.back
        numerators, denominator = over_one_denominator([walk, *_times_of(times, tasks), *_times_of(setups, tasks)])
        found.append(Fraction(sum(numerators), denominator * station.operator_count))
    return found


def largest_load(line: Line, balance: Balance) -> Fraction:
    return max(loads(line, balance))


def cycle_time(line: Line, balance: Balance) -> Fraction:
    """Return the largest of the loads and of the machines' needs."""
    return max([*loads(line, balance), *(need.time for need in needs(line, balance))])


def peaks(line: Line, balance: Balance) -> list[Fraction]:
    """Return each station's worst beat under any launch order, whichever of its operators has the turn."""
    table = peak_table(line)
    tasks = {task.id: task for task in line.tasks}

    def longest(leg: tuple[str, ...], operator: Operator | None) -> Fraction:
        speeds = {id_: speed(operator, tasks[id_]) for id_ in leg if id_ in tasks} if operator else None
        numerators, denominator = table.sums_by_model(leg, speeds)
        return Fraction(max(numerators), denominator)

    found = []
    by_station = zip(balance.stations, legs_of(balance), crews_of(line, balance), walking(line, balance), strict=True)
    for station, (front, back), crew, walk in by_station:
        operators: list[Operator | None] = [*crew] or [None]
        work = max(longest(front, operator) + longest(back, operator) for operator in operators)
        found.append((work + walk) / station.operator_count)
    return found


def amount_at(line: Line, tasks: Sequence[Task], resource: str) -> Fraction:
    """Return what a station with these tasks has of a resource: in all, or for the worst or the mean unit."""
    amounts, denominator = over_one_denominator(task.resources.get(resource, Fraction(0)) for task in tasks)
    if not (unit := unit_counted(line, resource)):
        return Fraction(sum(amounts), denominator)
    table = peak_table(line) if unit == "worst" else time_table(line)
    getting = [table.getting(task.id) for task in tasks]
    if unit == "worst":
        return Fraction(
            max((sum(compress(amounts, gets)) for gets in zip(*getting, strict=True)), default=0), denominator
        )
    units, all_units = over_one_denominator(table.shares.values())
    parts = zip(tasks, amounts, getting, strict=True)
    in_all = (Fraction(amount * sum(compress(units, gets)), task.every or 1) for task, amount, gets in parts)
    return sum(in_all, Fraction(0)) / (all_units * denominator)


def with_loads(line: Line, balance: Balance) -> tuple[Station, ...]:
    """Return the stations of `balance`, each with its load and its load for each model."""
    table, in_a_cell = time_table(at_crews_speed(line, balance)), is_cell(line)
    setups, states_setups = setup_times(line, balance), has_setups(line)
    tasks, kinds, marked = {task.id: task for task in line.tasks}, limited_kinds(line), value_adding(line.tasks)
    stations = []
    figures = zip(balance.stations, legs_of(balance), loads(line, balance), walking(line, balance), strict=True)
    for station, (front, back), load, walk in figures:
        model_loads = {}
        if line.demand or line.take_rates:
            by_model = _model_loads(table.sums_by_model(front + back, setups=setups), walk, station.operator_count)
            model_loads = dict(zip(line.models, by_model, strict=True))
        own = station.but(front=front, back=back, load=float(load), model_loads=model_loads)
        of_setups = float(exact_sum(_times_of(setups.weighted, front + back))) if states_setups else None
        here = [tasks[id_] for id_ in front + back if id_ in tasks]
        amounts = {
            name: float(
                len({task.kinds[name] for task in here if name in task.kinds})
                if name in kinds
                else amount_at(line, here, name)
            )
            for name in line.rules.limits
        }
        useful = marked and exact_sum(_times_of(table.weighted, marked[1].intersection(front + back)))
        share = None if useful is None else float(useful / (load * station.operator_count or 1))
        stations.append(
            own.but(walking=float(walk) if in_a_cell else None, setups=of_setups, amounts=amounts, value_added=share)
        )
    return tuple(stations)


def _model_loads(sums: tuple[list[int], int], walk: Fraction, operators: int) -> list[float]:
    """Return the nearest floats to the exact loads. A quotient of whole numbers is rounded only once."""
    numerators, denominator = sums
    walk_over, walk_under = walk.as_integer_ratio()
    under = denominator * walk_under * operators
    return [(numerator * walk_under + walk_over * denominator) / under for numerator in numerators]


def _times_of(times: Mapping[str, Fraction], tasks: Iterable[str]) -> list[Fraction]:
    return [times[task] for task in tasks if task in times]
