"""A limit on a column of numbers, such as floor area."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from hybrid.data.balance import Violation
from hybrid.data.errors import listed
from hybrid.data.line import Line
from hybrid.data.numbers import shown
from hybrid.problem.forms import Capacity
from hybrid.problem.rules.rule import LineRule, Member, Translation


class ResourceLimit(LineRule):
    """At each station, the tasks' amounts of a resource sum to at most its limit. Each resource is one member."""

    name = "limit"
    field = "limits"

    def members(self, line: Line) -> list[Member]:
        return [Member(name=name) for name in line.rules.limits if any(name in task.resources for task in line.tasks)]

    def keep(self, line: Line, members: list[Member], kept: dict[str, Any]) -> None:
        kept.setdefault(self.field, {}).update({name: line.rules.limits[name] for _, name in members})

    def translate(self, translation: Translation) -> None:
        for _, name in self.members(translation.line):
            scaled = translation.scale([task.resources.get(name, Fraction(0)) for task in translation.tasks])
            amounts = {task: amount for task, amount in enumerate(scaled.counts) if amount}
            translation.forms.capacities.append(Capacity(amounts, scaled.cap(translation.line.rules.limits[name])))

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        for _, name in members:
            limit = line.rules.limits[name]
            message = f"a station may have at most {shown(limit)} of {name}"
            if too_large := [task.id for task in line.tasks if task.resources.get(name, 0) > limit]:
                message += f" (exceeded by {listed(too_large)} alone)"
            yield self.violation(too_large, message)
