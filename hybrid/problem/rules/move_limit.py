"""Limits on the tasks and the people that change station when a line is rebalanced."""

from collections.abc import Iterator

from hybrid.data.balance import Violation
from hybrid.data.errors import counted
from hybrid.data.line import Line
from hybrid.problem.rules.rule import LineRule, Member, Translation


class MoveLimit(LineRule):
    """At most `max_moves` tasks are at another station than their `current_station`."""

    name = "max_moves"
    field = "max_moves"

    def translate(self, translation: Translation) -> None:
        limit = translation.line.rules.max_moves
        movable = sum(task.current_station is not None for task in translation.tasks)
        if limit is not None and limit < movable:
            translation.forms.max_moves = limit

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        yield self.violation([], f"at most {counted(line.rules.max_moves or 0, 'task')} may change station")


class TransferLimit(LineRule):
    """At most `max_transfers` people are at another station than their current one."""

    name = "max_transfers"
    field = "max_transfers"

    def translate(self, translation: Translation) -> None:
        limit, team = translation.line.rules.max_transfers, translation.forms.team
        if limit is not None and team and limit < len(team.homes):
            translation.forms.max_transfers = limit

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        yield self.violation([], f"at most {counted(line.rules.max_transfers or 0, 'operator')} may change station")
