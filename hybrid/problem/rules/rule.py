"""What every rule states about itself: its field, its translation, its members in a conflict, and its wording."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

from hybrid.data.lines.line import Line
from hybrid.data.lines.task import Task
from hybrid.data.questions.balance import RuleName, Violation
from hybrid.problem.forms import Forms
from hybrid.problem.ticks import Ratios, Rounding, Scale, scale


class Member(NamedTuple):
    """The least of a rule that a conflict can keep or drop."""

    task: str = ""  # empty for a rule of the whole line
    name: str = ""  # a label, a column or a predecessor, where the rule has several


@dataclass
class Translation:
    """A line on its way to whole numbers. Each rule reads from it, and adds to `forms`."""

    line: Line
    tasks: Sequence[Task]  # in the order of their numbers
    walk: Fraction  # 0 on a straight line
    load_scale: Scale
    forms: Forms
    rounded: bool = False

    def scale(self, values: Sequence[Fraction] | Ratios, choices: int = 1, parts: int = 1) -> Scale:
        """Return whole numbers for a rule's own amounts. `ticks.scale` describes the arguments."""
        rounding: Rounding = self.load_scale.rounding
        scaled = scale(values, rounding, choices, parts)
        self.rounded |= scaled.rounded
        return scaled


class Rule(ABC):
    name: ClassVar[RuleName]  # as in a Violation
    field: ClassVar[str]  # of `Task` for a TaskRule, and of `Rules` for a LineRule

    @abstractmethod
    def members(self, line: Line) -> list[Member]:
        """Return the rule's members on this line; none if the line does not use the rule."""

    @abstractmethod
    def translate(self, translation: Translation) -> None:
        """State the rule in the forms that the engines know."""

    @abstractmethod
    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        """Put these members of a conflict in the user's words."""

    def violation(self, tasks: Iterable[str], message: str) -> Violation:
        return Violation(rule=self.name, tasks=tuple(tasks), message=message)


class TaskRule(Rule):
    """A rule that is set task by task. By default, each task that has it is one member."""

    def members(self, line: Line) -> list[Member]:
        return [Member(task.id) for task in line.tasks if getattr(task, self.field)]

    def restrict(self, task: Task, names: Sequence[str]) -> Any:
        """Return the task's field if only its members of these names are kept."""
        return getattr(task, self.field) if names else Task.model_fields[self.field].default


class LabelRule(TaskRule):
    """A rule whose field is a tuple of names. Each name of each task is one member."""

    def members(self, line: Line) -> list[Member]:
        return [Member(task.id, name) for task in line.tasks for name in getattr(task, self.field)]

    def restrict(self, task: Task, names: Sequence[str]) -> Any:
        return tuple(names)


class LineRule(Rule):
    """A rule that is set for the whole line. By default it is one member."""

    def members(self, line: Line) -> list[Member]:
        is_set = self.field in line.rules.model_dump(exclude_defaults=True)
        return [Member()] if is_set else []

    def keep(self, line: Line, members: list[Member], kept: dict[str, Any]) -> None:
        """Enter these members, of which there is at least one, in the fields of a new `Rules`."""
        kept[self.field] = getattr(line.rules, self.field)
