"""Rules on where one task may go: its stations, its leg, and its predecessors."""

from collections.abc import Iterator

from hybrid.data.balance import Violation
from hybrid.data.line import Line
from hybrid.problem.rules.rule import LabelRule, Member, TaskRule, Translation


class AllowedStations(TaskRule):
    """A task goes to one of its allowed stations."""

    name = "allowed_stations"
    field = "allowed_stations"

    def translate(self, translation: Translation) -> None:
        for number, task in enumerate(translation.tasks):
            if task.allowed_stations:
                translation.forms.allowed_stations[number] = frozenset(station - 1 for station in task.allowed_stations)

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        for task in line.tasks:
            if Member(task.id) in members:
                stations = " or ".join(map(str, task.allowed_stations))
                yield self.violation([task.id], f"{task.id} is tied to station {stations}")


class FixedLeg(TaskRule):
    """A task is on its leg, or at the bend."""

    name = "leg"
    field = "leg"

    def translate(self, translation: Translation) -> None:
        for number, task in enumerate(translation.tasks):
            if task.leg:
                translation.forms.legs[number] = task.leg

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        for task in line.tasks:
            if Member(task.id) in members:
                yield self.violation([task.id], f"{task.id} is tied to the {task.leg} leg")


class Precedence(LabelRule):
    """No task is at a place before that of a predecessor."""

    name = "precedence"
    field = "predecessors"

    def translate(self, translation: Translation) -> None:
        """Add nothing, as every problem has a precedence graph of its own."""

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        for task, predecessor in members:
            yield self.violation([predecessor, task], f"{predecessor} must come before {task}")
