"""Zoning: tasks with the same label share a station, or are kept apart."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from hybrid.data.balance import Violation
from hybrid.data.errors import listed
from hybrid.data.line import Line
from hybrid.problem.forms import Capacity
from hybrid.problem.rules.rule import LabelRule, Member, Translation


class Together(LabelRule):
    """Tasks with the same label share a station, on either leg."""

    name = "together"
    field = "together"

    def translate(self, translation: Translation) -> None:
        translation.forms.groups += merge_overlapping(_groups([task.together for task in translation.tasks]))

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        for label, tasks in _tasks_by_label(members).items():
            yield self.violation(tasks, f"{listed(tasks)} must share a station ({label})")


class Apart(LabelRule):
    """Tasks with the same label are all at different stations."""

    name = "apart"
    field = "apart"

    def translate(self, translation: Translation) -> None:
        for group in _groups([task.apart for task in translation.tasks]):
            translation.forms.capacities.append(Capacity(dict.fromkeys(group, 1), limit=1))

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        for label, tasks in _tasks_by_label(members).items():
            yield self.violation(tasks, f"{listed(tasks)} must be at different stations ({label})")


def _tasks_by_label(members: list[Member]) -> dict[str, list[str]]:
    tasks = defaultdict(list)
    for task, label in members:
        tasks[label].append(task)
    return tasks


def _groups(labels_by_task: Sequence[Sequence[str]]) -> list[list[int]]:
    """Return the tasks of each label that several tasks have."""
    tasks = defaultdict(list)
    for task, labels in enumerate(labels_by_task):
        for label in labels:
            tasks[label].append(task)
    return [group for group in tasks.values() if len(group) > 1]


def merge_overlapping(groups: list[list[int]]) -> list[list[int]]:
    """Merge the groups that have a task in common."""
    group_of: dict[int, set[int]] = {}
    for group in groups:
        largest, *others = sorted((group_of.setdefault(task, {task}) for task in group), key=len, reverse=True)
        for other in others:
            if other is not largest:
                largest |= other
                group_of.update(dict.fromkeys(other, largest))
    distinct = {id(group): group for group in group_of.values()}
    return [sorted(group) for group in distinct.values()]
