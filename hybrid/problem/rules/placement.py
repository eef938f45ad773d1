"""Rules on where a task may go: its stations, its leg, its pins, and the tasks that it follows, joins or avoids."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

from hybrid.data.errors import counted, listed
from hybrid.data.lines.labels import tasks_by_label
from hybrid.data.lines.line import Line
from hybrid.data.lines.precedence import entry_and_exit
from hybrid.data.lines.stations import Pins, joined, pin_as_a_rule, pinned_people, pinned_tasks, single_pins
from hybrid.data.lines.task import Leg
from hybrid.data.lines.workplaces import shared_workplaces
from hybrid.data.questions.balance import RuleName, Violation
from hybrid.problem.forms import Capacity, Forms, Stock
from hybrid.problem.rules.rule import LabelRule, LineRule, Member, TaskRule, Translation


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


def _add_stocks(forms: Forms, stocks: list[Stock]) -> None:
    """Add the stocks. The tasks that have one place also share a station, which bounds and moves make use of."""
    forms.stocks += [stock for stock in stocks if len(stock.tasks) > stock.most]
    forms.groups = merge_overlapping(forms.groups + [stock.tasks for stock in forms.stocks if stock.most == 1])


class OneWorkplace(TaskRule):
    """Tasks that name the same workplace are at one place. In a cell, the route sees to that."""

    name = "workplace"
    field = "workplace"

    def members(self, line: Line) -> list[Member]:
        return [Member(task, workplace.name) for workplace in shared_workplaces(line) for task in workplace.ids]

    def translate(self, translation: Translation) -> None:
        if shared := shared_workplaces(translation.line):
            number = {task.id: k for k, task in enumerate(translation.tasks)}
            _add_stocks(translation.forms, [Stock([number[id_] for id_ in own.ids], 1) for own in shared])

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        for name, tasks in _tasks_by_label(members).items():
            yield self.violation(tasks, f"{listed(tasks)} must be at one place, the workplace {name}")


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
        if not (limits := self._limits(translation.line).values()):
            return
        number = {task.id: k for k, task in enumerate(translation.tasks)}
        tasks_in = {column: tasks_by_label(translation.line.tasks, column) for column in {own[0] for own in limits}}
        stocks = [Stock([number[id_] for id_ in tasks_in[column][label]], most) for column, label, most in limits]
        _add_stocks(translation.forms, stocks)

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


class Pinning(LineRule):
    """Whatever is pinned stays at its station, and a pinned station takes no other task. Each pin is one member."""

    name = "pin"
    field = "pins"

    def members(self, line: Line) -> list[Member]:
        return list(_pins_by_member(line))

    def keep(self, line: Line, members: list[Member], kept: dict[str, Any]) -> None:
        kept[self.field] = joined(map(_pins_by_member(line).__getitem__, members))

    def translate(self, translation: Translation) -> None:
        """Narrow down the allowed stations, whose rule has to be translated first."""
        pins, forms = translation.line.rules.pins, translation.forms
        pinned_stations = frozenset(number - 1 for number in pins.stations)
        station_of = {id_: number - 1 for id_, number in pinned_tasks(pins).items()}
        held = {id_ for station in pins.stations.values() for id_ in station.front + station.back}
        for number, task in enumerate(translation.tasks):
            if pinned_stations and task.id not in held:
                forms.barred_stations[number] = pinned_stations
            if task.id in station_of:
                _tie(forms, number, station_of[task.id])
        if team := forms.team:
            people = pinned_people(pins)
            team.stations.update({k: people[name] - 1 for k, name in enumerate(team.names) if name in people})

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        for member, pin in _pins_by_member(line).items():
            if member in members:
                yield self.violation(pinned_tasks(pin), pin_as_a_rule(pin))


class SameEntryExit(LineRule):
    """Station 1 has the line's first task on its front, and the last task on its back."""

    name = "same_entry_exit"
    field = "same_entry_exit"

    def translate(self, translation: Translation) -> None:
        if not translation.line.rules.same_entry_exit:
            return
        entry, exit_ = entry_and_exit(translation.line.tasks)
        legs: dict[str, Leg] = {exit_: "back", entry: "front"}
        for number, task in enumerate(translation.tasks):
            if task.id in legs:
                _tie(translation.forms, number, 0)
                translation.forms.legs[number] = legs[task.id]

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        entry, exit_ = entry_and_exit(line.tasks)
        yield self.violation([entry, exit_], f"station 1 serves both the entry, {entry}, and the exit, {exit_}")


def _tie(forms: Forms, task: int, station: int) -> None:
    """Leave the task only this station. If an earlier rule has taken that away, it has none."""
    only = frozenset([station])
    if not only <= forms.allowed_stations.get(task, only):
        forms.barred_stations[task] = forms.barred_stations.get(task, only) | only
    forms.allowed_stations[task] = only


def _pins_by_member(line: Line) -> dict[Member, Pins]:
    return {Member(next(iter(pin.tasks), ""), pin_as_a_rule(pin)): pin for pin in single_pins(line.rules.pins)}
