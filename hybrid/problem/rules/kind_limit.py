"""A limit on a column of text, such as the types of machine that one operator can reach."""

from collections.abc import Iterator
from typing import Any

from hybrid.data.balance import Violation
from hybrid.data.errors import counted
from hybrid.data.line import Line, limited_kinds
from hybrid.problem.forms import Capacity
from hybrid.problem.rules.rule import LineRule, Member, Translation


class KindLimit(LineRule):
    """The tasks of a station have at most so many different labels in a column. Each column is one member."""

    name = "limit"
    field = "limits"

    def members(self, line: Line) -> list[Member]:
        return [Member(name=column) for column in limited_kinds(line)]

    def keep(self, line: Line, members: list[Member], kept: dict[str, Any]) -> None:
        kept.setdefault(self.field, {}).update({column: line.rules.limits[column] for _, column in members})

    def translate(self, translation: Translation) -> None:
        for column in limited_kinds(translation.line):
            labels = {k: task.kinds[column] for k, task in enumerate(translation.tasks) if column in task.kinds}
            limit = int(translation.line.rules.limits[column])
            if len(set(labels.values())) > limit:
                translation.forms.capacities.append(Capacity(dict.fromkeys(labels, 1), limit, kinds=labels))

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        for _, column in members:
            most = counted(int(line.rules.limits[column]), "kind")
            yield self.violation([], f"a station may have at most {most} of {column}")
