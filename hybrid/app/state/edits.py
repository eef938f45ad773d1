"""Changes to the line that are made in no grid, among them those that drop one member of a conflict."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from hybrid import Line, Task, Violation
from hybrid.app.state.project import Project
from hybrid.data.errors import InputError, input_errors
from hybrid.data.lines.stations import joined, pin_as_a_rule, single_pins
from hybrid.data.lines.workplaces import off_benches, on_benches, route


def with_arc(project: Project, before: str, after: str, is_wanted: bool) -> Project:
    def change(task: Task) -> dict[str, object]:
        others = [id_ for id_ in task.predecessors if id_ != before]
        return {"predecessors": [*others, before] if is_wanted else others} if task.id == after else {}

    return with_tasks_changed(project, change)


def chained_as_listed(project: Project) -> Project:
    """Return the line with each task after the one above it. The arcs that the line has stay."""
    above = {later.id: [earlier.id] for earlier, later in pairwise(project.line.tasks)}
    return with_tasks_changed(project, lambda task: {"predecessors": [*task.predecessors, *above.get(task.id, ())]})


def with_tasks_changed(project: Project, change: Callable[[Task], dict[str, object]]) -> Project:
    tasks = [{**dict(task), **changes} if (changes := change(task)) else task for task in project.line.tasks]
    return with_fields(project, tasks=tasks)


def with_fields(project: Project, **fields: object) -> Project:
    with input_errors():
        return project.with_line(project.line.revised(**fields))


class Remedy(NamedTuple):
    """A way to drop one member of a conflict."""

    label: str
    apply: Callable[[], Project]


def remedy_for(project: Project, member: Violation) -> Remedy | None:
    """Return the way to drop this rule.

    There is none for what is no rule of the line, such as the takt time or a person's skills.
    """
    line, rule = project.line, member.rule
    if rule == "pin":
        others = joined(pin for pin in single_pins(project.pins) if pin_as_a_rule(pin) != member.message)
        return Remedy("Take the pin out", lambda: project.but(pins=others)) if others != project.pins else None
    if rule == "precedence":
        return Remedy("Drop this arc", lambda: with_arc(project, member.tasks[0], member.tasks[1], is_wanted=False))

    def in_tasks(change: Callable[[Task], dict[str, object]]) -> Project:
        return with_tasks_changed(project, lambda task: change(task) if task.id in member.tasks else {})

    def in_rules(**changes: object) -> Project:
        return with_fields(project, rules={**dict(line.rules), **changes})

    def other_labels(task: Task) -> dict[str, object]:
        return {rule: [label for label in getattr(task, rule) if f"({label})" not in member.message]}

    limit = max((name for name in line.rules.limits if f" of {name}" in member.message), key=len, default=None)
    freed = [{**dict(one), "station": None} if _is_about(member, one.name) else one for one in line.team]
    ways: dict[str, Callable[[], Project]] = {
        "allowed_stations": lambda: in_tasks(lambda _: {"allowed_stations": ()}),
        "leg": lambda: in_tasks(lambda _: {"leg": None}),
        "workplace": lambda: in_tasks(lambda _: {"workplace": None}),
        "together": lambda: in_tasks(other_labels),
        "apart": lambda: in_tasks(other_labels),
        "limit": lambda: in_rules(limits={name: most for name, most in line.rules.limits.items() if name != limit}),
        "max_moves": lambda: in_rules(max_moves=None),
        "max_transfers": lambda: in_rules(max_transfers=None),
        "same_entry_exit": lambda: in_rules(same_entry_exit=False),
        "whole": lambda: in_rules(whole=[own for own in line.rules.whole if not member.message.startswith(f"{own} ")]),
        "stock": lambda: in_rules(stock=_other_stock(line, member)),
        "peak": lambda: in_rules(peak=None),
        "walk": lambda: in_rules(walk=0),
        "operator_station": lambda: with_fields(project, team=freed),
    }
    return Remedy("Drop this rule", ways[rule]) if rule in ways else None


def _is_about(member: Violation, person: str) -> bool:
    return member.rule == "operator_station" and member.message.startswith(f"{person} is tied to ")


def _other_stock(line: Line, member: Violation) -> dict[str, dict[str, int]]:
    kept = {
        column: {label: most for label, most in stock.items() if not member.message.startswith(f"{column} {label} ")}
        for column, stock in line.rules.stock.items()
    }
    return {column: stock for column, stock in kept.items() if stock}


def with_task_at_bench(project: Project, id_: str, number: int) -> Project:
    """Return the cell with a task at another bench, counted from 1. A machine goes with all its tasks."""
    (line, names), spots = off_benches(project.line), [own.position for own in route(project.line)]
    if not (moved := next((task for task in line.tasks if task.id == id_), None)) or not 0 < number <= len(spots):
        raise InputError("the cell has changed in the meantime; make the move again")
    going = {task.id for task in line.tasks if task is moved or (task.workplace and task.workplace == moved.workplace)}
    bench_of = {task.id: number if task.id in going else task.current_station or 0 for task in line.tasks}
    for earlier, later in line.arcs:
        if bench_of[earlier] > bench_of[later]:
            raise InputError(f"{earlier} must come before {later}, so {id_} cannot go to bench {number}")
    in_order = sorted(bench_of, key=going.__contains__)
    benches = [[own for own in in_order if bench_of[own] == k + 1] for k in range(len(spots))]
    if not all(benches):
        raise InputError(f"bench {moved.current_station} would be empty; move another task there first")
    if moved.workplace and len({task.workplace for task in line.tasks if bench_of[task.id] == number} - {None}) > 1:
        raise InputError(f"bench {number} has a machine already")
    with input_errors():
        return project.with_line(on_benches(line, benches, spots, names))
