"""The workplaces of a line: where tasks are done, and machines run."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from hybrid.data.lines.labels import is_wait, known_columns, own_columns
from hybrid.data.lines.line import Line, cached_on, has_machine_time, is_cell
from hybrid.data.lines.precedence import work_order
from hybrid.data.lines.task import Position, Task
from hybrid.data.numbers import SECONDS


@dataclass(frozen=True)
class Workplace:
    name: str
    position: Position
    tasks: tuple[Task, ...]  # in work order

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(task.id for task in self.tasks)

    @property
    def machine_count(self) -> int:
        return max(task.machine_count for task in self.tasks)


def workplaces_of(line: Line) -> list[Workplace]:
    """Return the workplaces. In a cell each has a position. Elsewhere it has a name, or is a machine's only task."""
    return list(cached_on(line, "_workplaces", (line.tasks,), lambda: _workplaces_of(line)))


def route(line: Line) -> list[Workplace]:
    """Return a cell's workplaces, in the order in which units visit them. Any other line has no route."""
    return workplaces_of(line) if is_cell(line) else []


def _workplaces_of(line: Line) -> list[Workplace]:
    at: dict[object, dict[str, Task]] = defaultdict(dict)
    for task in line.tasks:
        if task.position or task.workplace or has_machine_time(task):
            at[task.position or task.workplace or (task.id,)][task.id] = task
    workplaces, of_machines = [], known_columns(line.tasks).get("machine", "") if at else ""
    for tasks in at.values():
        order = tuple(tasks[id_] for id_ in work_order({id_: task.predecessors for id_, task in tasks.items()}))
        names = dict.fromkeys(task.workplace for task in tasks.values() if task.workplace)
        name = " + ".join(names) or order[0].kinds.get(of_machines) or order[0].name or order[0].id
        workplaces.append(Workplace(name, order[0].position or (Fraction(0), Fraction(0)), order))
    uses = Counter(own.name for own in workplaces)
    return [
        own
        if uses[own.name] == 1 or any(task.workplace for task in own.tasks)
        else replace(own, name=f"{own.name} {own.ids[0]}")
        for own in workplaces
    ]


def route_arcs(line: Line) -> list[tuple[str, str]]:
    """Return the precedence that a cell's route adds: from each task to the next."""
    return list(pairwise(task for workplace in route(line) for task in workplace.ids))


def machines(line: Line) -> list[Workplace]:
    """Return the workplaces that have machine time."""
    return [workplace for workplace in workplaces_of(line) if any(map(has_machine_time, workplace.tasks))]


def shared_workplaces(line: Line) -> list[Workplace]:
    """Return the workplaces outside a cell that several tasks name. Each has one place."""
    return [] if is_cell(line) else [workplace for workplace in workplaces_of(line) if len(workplace.tasks) > 1]


def has_workplaces(line: Line) -> bool:
    """Return whether the line is a cell or has machines."""
    return is_cell(line) or any(map(has_machine_time, line.tasks))


def one_hour(line: Line) -> Fraction | None:
    """Return an hour in the line's unit, if that is known."""
    return SECONDS["h"] * one_second(line) if line.unit in SECONDS or is_cell(line) else None


def one_second(line: Line) -> Fraction:
    """Return a second in the line's unit. In a cell, times without a known unit count as seconds."""
    return 1 / SECONDS.get(line.unit or "s", Fraction(1))


def waits_of(line: Line) -> dict[str, Fraction]:
    """Return by task how long a unit must rest after it. A header that ends in a unit, as "cure (min)", is in that."""
    waits: dict[str, Fraction] = defaultdict(Fraction)
    for column in filter(is_wait, own_columns(line.tasks)):
        factor = next((own * one_second(line) for unit, own in SECONDS.items() if column.endswith(f"({unit})")), 1)
        for task in line.tasks:
            waits[task.id] += factor * task.resources.get(column, 0)
    return {task: wait for task, wait in waits.items() if wait}


def evenly_spaced(count: int, spacing: Fraction, aisle: Fraction) -> list[Position]:
    """Return the spots of a U, half of them on each leg."""
    on_front = (count + 1) // 2
    return [
        (k * spacing, Fraction(0)) if k < on_front else ((2 * on_front - 1 - k) * spacing, aisle) for k in range(count)
    ]


def off_benches(cell: Line) -> tuple[Line, list[str]]:
    """Return the cell's tasks without positions, with the number of each one's bench as its station; and their names.

    The name of a machine stays with its tasks, and any other with its bench. Without arcs, the route gives the order.
    """
    tasks, names, before = [], [], {} if cell.arcs else {two: (one,) for one, two in route_arcs(cell)}
    for number, own in enumerate(route(cell), 1):
        is_named, is_machine = any(task.workplace for task in own.tasks), any(map(has_machine_time, own.tasks))
        names.append(own.name if is_named and not is_machine else f"Bench {number}")
        for task in own.tasks:
            is_bound = is_machine and (task.workplace or has_machine_time(task) or not is_named)
            changes = {
                "workplace": own.name if is_bound else None,
                "predecessors": before.get(task.id, task.predecessors),
            }
            count = own.machine_count if is_bound else 1
            tasks.append(task.but(position=None, current_station=number, machine_count=count, **changes))
    return cell.but(tasks=tuple(tasks)), names


def on_benches(line: Line, benches: Sequence[Sequence[str]], spots: Sequence[Position], names: Sequence[str]) -> Line:
    """Return the cell that has these tasks at each spot. A bench takes its name, unless a task there has one."""
    by_id, tasks = {task.id: task for task in line.tasks}, []
    for ids, spot, name in zip(benches, spots, names, strict=True):
        here = [by_id[id_] for id_ in ids]
        here = [task if task.workplace or has_machine_time(task) else task.but(machine_count=1) for task in here]
        named = [] if any(task.workplace for task in here) else list(filter(has_machine_time, here)) or here
        tasks += [
            task.but(position=spot, current_station=None, workplace=name if task in named else task.workplace)
            for task in here
        ]
    return line.revised(tasks=tasks)
