"""What a team forbids, as the members of a conflict. `build_problem` translates the team itself, with the times."""

from abc import abstractmethod
from collections.abc import Iterator
from fractions import Fraction

from hybrid.data.errors import listed
from hybrid.data.lines.line import Line
from hybrid.data.lines.task import Operator
from hybrid.data.questions.balance import Violation
from hybrid.problem.rules.rule import Member, Rule, Translation


class TeamRule(Rule):
    """A rule whose field is one of `Operator`."""

    def translate(self, translation: Translation) -> None:
        """Add nothing, as the team is one form."""

    @abstractmethod
    def restrict(self, line: Line, operator: Operator, members: list[Member]) -> Operator:
        """Return the operator if only these members are kept."""


class Skills(TeamRule):
    """Each operator of a station can do all its tasks. Each task that somebody cannot do is one member."""

    name = "skill"
    field = "skills"

    def members(self, line: Line) -> list[Member]:
        return [Member(task.id) for task in line.tasks if not all(one.efficiency_at(task) for one in line.team)]

    def restrict(self, line: Line, operator: Operator, members: list[Member]) -> Operator:
        kept = {member.task for member in members}
        skills = {task.id: operator.efficiency_at(task) or Fraction(task.id not in kept) for task in line.tasks}
        return operator.but(skills=skills)

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        """Name together the tasks that need one skill, and that the same people can do."""
        alike: dict[tuple[str, tuple[str, ...]], list[str]] = {}
        for task in line.tasks:
            if Member(task.id) in members:
                able = tuple(operator.name for operator in line.team if operator.efficiency_at(task))
                alike.setdefault((task.skill or task.id, able), []).append(task.id)
        for (work, able), tasks in alike.items():
            who = f"only {listed(able)}" if able else "nobody present"
            which = "" if tasks == [work] else f" ({listed(tasks)})"
            yield self.violation(tasks, f"{who} can do {work}{which}")


class OperatorStation(TeamRule):
    """An operator who is tied to a station stands there."""

    name = "operator_station"
    field = "station"

    def members(self, line: Line) -> list[Member]:
        return [Member(name=operator.name) for operator in line.team if operator.station]

    def restrict(self, line: Line, operator: Operator, members: list[Member]) -> Operator:
        return operator if Member(name=operator.name) in members else operator.but(station=None)

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        for operator in line.team:
            if Member(name=operator.name) in members:
                yield self.violation([], f"{operator.name} is tied to station {operator.station}")
