"""Every way in which the operators of a balance can be wrong."""

from collections import defaultdict
from collections.abc import Iterator

from hybrid.checker.crews import crews_of
from hybrid.data.balance import Balance, Violation
from hybrid.data.errors import counted, listed
from hybrid.data.line import Line


def staffing_violations(line: Line, balance: Balance) -> Iterator[Violation]:
    for rule in (_parallel, _names, _one_station_each, _skills):
        yield from rule(line, balance)


def _parallel(line: Line, balance: Balance) -> Iterator[Violation]:
    for number, station in enumerate(balance.stations, 1):
        if (count := station.operator_count) > line.rules.parallel:
            message = f"station {number} has {count} operators, but parallel allows {line.rules.parallel}"
            yield Violation(rule="parallel", message=message)


def _names(line: Line, balance: Balance) -> Iterator[Violation]:
    present = {operator.name for operator in line.team}
    for number, station in enumerate(balance.stations, 1):
        names = station.operator_names
        needs_names = bool(names or (present and (station.front or station.back)))
        if needs_names and len(names) != station.operator_count:
            message = f"station {number} has {counted(station.operator_count, 'operator')}, but names "
            yield Violation(rule="team", message=message + (listed(names) or "nobody"))
        for name in names:
            if present and name not in present:
                yield Violation(rule="team", message=f"{name} is at station {number}, but is absent or not in the team")


def _one_station_each(line: Line, balance: Balance) -> Iterator[Violation]:
    stations = defaultdict(list)
    for number, station in enumerate(balance.stations, 1):
        for name in station.operator_names:
            stations[name].append(number)
    for name, numbers in stations.items():
        if len(numbers) > 1:
            yield Violation(rule="team", message=f"{name} is named more than once, at stations {listed(numbers)}")
    for operator in line.team:
        if operator.station and operator.station not in stations[operator.name]:
            message = f"{operator.name} is tied to station {operator.station}, but is not there"
            yield Violation(rule="operator_station", message=message)


def _skills(line: Line, balance: Balance) -> Iterator[Violation]:
    tasks = {task.id: task for task in line.tasks}
    for number, (station, crew) in enumerate(zip(balance.stations, crews_of(line, balance), strict=True), 1):
        for operator in crew:
            here = (tasks[id_] for id_ in station.front + station.back if id_ in tasks)
            if unable := tuple(task.id for task in here if not operator.efficiency_at(task)):
                message = f"{operator.name} is at station {number}, but cannot do {listed(unable)}"
                yield Violation(rule="skill", tasks=unable, message=message)
