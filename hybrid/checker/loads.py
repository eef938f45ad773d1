"""The exact loads of a balance."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import compress

from hybrid.checker.crews import at_crews_speed, crews_of, speed
from hybrid.checker.machines import needs
from hybrid.checker.walking import walking
from hybrid.data.balance import Balance
from hybrid.data.line import Line, Operator, Task, is_cell, time_table
from hybrid.data.numbers import over_one_denominator
from hybrid.data.station import Station
from hybrid.data.time_table import TimeTable


def legs_of(balance: Balance) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
    """Return each station's front and back. The bend is one place, so all of it counts as front."""
    legs = [(station.front, station.back) for station in balance.stations]
    return [*legs[:-1], *((front + back, ()) for front, back in legs[-1:])]


def loads(line: Line, balance: Balance) -> list[Fraction]:
    """Return each station's weighted time, with walking, divided by its operators."""
    line = at_crews_speed(line, balance)
    times = time_table(line).weighted
    found = []
    for station, walk in zip(balance.stations, walking(line, balance), strict=True):
        numerators, denominator = over_one_denominator([walk, *_times_of(times, station.front + station.back)])
        found.append(Fraction(sum(numerators), denominator * station.operator_count))
    return found


def largest_load(line: Line, balance: Balance) -> Fraction:
    return max(loads(line, balance))


def cycle_time(line: Line, balance: Balance) -> Fraction:
    """Return the largest of the loads and of the machines' needs."""
    return max([*loads(line, balance), *(need.time for need in needs(line, balance))])


def peaks(line: Line, balance: Balance) -> list[Fraction]:
    """Return each station's worst beat under any launch order, whichever of its operators has the turn."""
    table = time_table(line)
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
    if resource not in line.rules.per_unit:
        return Fraction(sum(amounts), denominator)
    table = time_table(line)
    getting = [table.getting(task.id) for task in tasks]
    if line.rules.per_unit[resource] == "worst":
        return Fraction(
            max((sum(compress(amounts, gets)) for gets in zip(*getting, strict=True)), default=0), denominator
        )
    units, all_units = over_one_denominator(table.shares.values())
    parts = zip(tasks, amounts, getting, strict=True)
    in_all = (Fraction(amount * sum(compress(units, gets)), task.every or 1) for task, amount, gets in parts)
    return sum(in_all, Fraction(0)) / (all_units * denominator)


def with_loads(line: Line, balance: Balance) -> tuple[Station, ...]:
    """Return the stations of `balance`, each with its load and its load for each model."""
    line = at_crews_speed(line, balance)
    table, in_a_cell = time_table(line), is_cell(line)
    stations = []
    figures = zip(balance.stations, legs_of(balance), loads(line, balance), walking(line, balance), strict=True)
    for station, (front, back), load, walk in figures:
        model_loads = {}
        if line.demand or line.take_rates:
            by_model = _model_loads(table, front + back, walk, station.operator_count)
            model_loads = dict(zip(line.models, by_model, strict=True))
        own = station.but(front=front, back=back, load=float(load), model_loads=model_loads)
        stations.append(own.but(walking=float(walk) if in_a_cell else None))
    return tuple(stations)


def _model_loads(table: TimeTable, tasks: Iterable[str], walk: Fraction, operators: int) -> list[float]:
    """Return the nearest floats to the exact loads. A quotient of whole numbers is rounded only once."""
    numerators, denominator = table.sums_by_model(tasks)
    walk_over, walk_under = walk.as_integer_ratio()
    under = denominator * walk_under * operators
    return [(numerator * walk_under + walk_over * denominator) / under for numerator in numerators]


def _times_of(times: Mapping[str, Fraction], tasks: Iterable[str]) -> list[Fraction]:
    return [times[task] for task in tasks if task in times]
