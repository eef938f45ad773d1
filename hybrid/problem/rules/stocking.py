"""Rules on how many places a label has: whole operations, and a stock of machines or tools."""

from collections.abc import Iterator
from typing import Any, ClassVar

from hybrid.data.errors import counted, listed
from hybrid.data.lines.labels import tasks_by_label
from hybrid.data.lines.line import Line
from hybrid.data.questions.balance import RuleName, Violation
from hybrid.problem.forms import Stock
from hybrid.problem.rules.placement import merge_overlapping
from hybrid.problem.rules.rule import LineRule, Member, Translation


class Whole(LineRule):
    """Each label of a column has one place. Each label is a member, which a conflict keeps as a stock of one."""

    name: ClassVar[RuleName] = "whole"
    field = "whole"

    def members(self, line: Line) -> list[Member]:
        return list(self._limits(line))

    def keep(self, line: Line, members: list[Member], kept: dict[str, Any]) -> None:
        limits = self._limits(line)
        for member in members:
            column, label, most = limits[member]
            stock = kept.setdefault("stock", {}).setdefault(column, {})
            stock[label] = min(most, stock.get(label, most))

    def translate(self, translation: Translation) -> None:
        """Add the stocks. The tasks that have one place also share a station, which bounds and moves make use of."""
        if not (limits := self._limits(translation.line).values()):
            return
        number = {task.id: k for k, task in enumerate(translation.tasks)}
        tasks_in = {column: tasks_by_label(translation.line.tasks, column) for column in {own[0] for own in limits}}
        stocks = [Stock([number[id_] for id_ in tasks_in[column][label]], most) for column, label, most in limits]
        forms = translation.forms
        forms.stocks += [stock for stock in stocks if len(stock.tasks) > stock.most]
        forms.groups = merge_overlapping(forms.groups + [stock.tasks for stock in forms.stocks if stock.most == 1])

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        limits = self._limits(line)
        for column, label, most in map(limits.__getitem__, members):
            tasks = tasks_by_label(line.tasks, column)[label]
            yield self.violation(tasks, f"{column} {label} ({listed(tasks)}) {self._demand(most)}")

    def _limits(self, line: Line) -> dict[Member, tuple[str, str, int]]:
        """Return each member's column, its label, and the most places that it may have."""
        labels = ((column, label) for column in line.rules.whole for label in tasks_by_label(line.tasks, column))
        return {Member(name=repr(own)): (*own, 1) for own in labels}

    def _demand(self, most: int) -> str:
        return "must be at one place"


class Stocked(Whole):
    """A label has at most as many places as the line has of it."""

    name = "stock"
    field = "stock"

    def _limits(self, line: Line) -> dict[Member, tuple[str, str, int]]:
        stocks = ((column, *one) for column, stock in line.rules.stock.items() for one in stock.items())
        return {Member(name=repr(own)): own for own in stocks}

    def _demand(self, most: int) -> str:
        return f"has a stock of {most}, which serves {counted(most, 'place')}"
