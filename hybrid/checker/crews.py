"""What the operators of a balance make of the line's times."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from hybrid.data.balance import Balance
from hybrid.data.line import Line, Operator, Task, kept_with, time_table, working_copy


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
    timed = kept_with(line, "_at_crews_speed", source, lambda: _at_crews_speed(line, balance))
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
