"""What it takes to drop one member of a conflict."""

from collections.abc import Callable
from typing import NamedTuple

from hybrid import Task, Violation
from hybrid.app.edits import with_arc, with_fields, with_tasks_changed
from hybrid.app.project import Pins, Project


class Remedy(NamedTuple):
    """A way to drop one member of a conflict."""

    label: str
    apply: Callable[[], Project]


def remedy_for(project: Project, member: Violation) -> Remedy | None:
    """There is none for what is no rule of the line, such as the takt time or a person's skills."""
    line, rule = project.line, member.rule
    if unpinned := _without_pin(project, member):
        return Remedy("Take the pin out", lambda: unpinned)
    if rule == "precedence":
        return Remedy("Drop this arc", lambda: with_arc(project, member.tasks[0], member.tasks[1], is_wanted=False))

    def in_tasks(change: Callable[[Task], dict[str, object]]) -> Project:
        return with_tasks_changed(project, lambda task: change(task) if task.id in member.tasks else {})

    def in_rules(**changes: object) -> Project:
        return with_fields(project, rules={**dict(line.rules), **changes})

    def other_labels(task: Task) -> dict[str, object]:
        return {rule: [label for label in getattr(task, rule) if not member.message.endswith(f"({label})")]}

    limit = max((name for name in line.rules.limits if f" of {name}" in member.message), key=len, default=None)
    freed = [{**dict(one), "station": None} if _is_about(member, one.name) else one for one in line.team]
    ways: dict[str, Callable[[], Project]] = {
        "allowed_stations": lambda: in_tasks(lambda _: {"allowed_stations": ()}),
        "leg": lambda: in_tasks(lambda _: {"leg": None}),
        "together": lambda: in_tasks(other_labels),
        "apart": lambda: in_tasks(other_labels),
        "limit": lambda: in_rules(limits={name: most for name, most in line.rules.limits.items() if name != limit}),
        "max_moves": lambda: in_rules(max_moves=None),
        "peak": lambda: in_rules(peak=None),
        "walk": lambda: in_rules(walk=0),
        "operator_station": lambda: with_fields(project, team=freed),
    }
    return Remedy("Drop this rule", ways[rule]) if rule in ways else None


def _without_pin(project: Project, member: Violation) -> Project | None:
    """The project without the pins that the member comes from, if it comes from any."""
    pins = project.pins
    tasks = set(member.tasks) if member.rule == "allowed_stations" else set()
    people = {one.name for one in project.line.team if _is_about(member, one.name)}
    holding = {
        k for k, own in pins.stations.items() if tasks & {*own.front, *own.back} or people & {*own.operator_names}
    }
    if (
        not holding
        and not tasks & pins.tasks.keys()
        and any(t.id in tasks and not t.allowed_stations for t in project.line.tasks)
    ):
        holding = set(pins.stations)  # the task is only kept out of these
    fewer = Pins(
        tasks={task: k for task, k in pins.tasks.items() if task not in tasks},
        stations={k: own for k, own in pins.stations.items() if k not in holding},
        people={name: k for name, k in pins.people.items() if name not in people},
    )
    return project.but(pins=fewer, failure=None) if len(fewer) < len(pins) else None


def _is_about(member: Violation, person: str) -> bool:
    return member.rule == "operator_station" and member.message.startswith(f"{person} is tied to ")
