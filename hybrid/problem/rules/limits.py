"""Limits on a station's resources, kinds and time, and on the moves from today's balance."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import compress
from typing import Any

import numpy as np

from hybrid.data.errors import counted, listed
from hybrid.data.lines.line import (
    Line,
    is_staffed,
    limited_kinds,
    peak_table,
    time_table,
    unit_counted,
    units_differ,
)
from hybrid.data.lines.options import ONLY_MODEL, undominated
from hybrid.data.lines.task import Task
from hybrid.data.numbers import over_one_denominator, shown
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Violation
from hybrid.problem.forms import Capacity, Peak
from hybrid.problem.rules.rule import LineRule, Member, Translation
from hybrid.problem.ticks import at_each_speed, tick_parts


class ResourceLimit(LineRule):
    """At each station, the tasks' amounts of a resource sum to at most its limit. Each resource is one member."""

    name = "limit"
    field = "limits"

    def members(self, line: Line) -> list[Member]:
        return [Member(name=name) for name in line.rules.limits if any(name in task.resources for task in line.tasks)]

    def keep(self, line: Line, members: list[Member], kept: dict[str, Any]) -> None:
        kept.setdefault(self.field, {}).update({name: line.rules.limits[name] for _, name in members})
        kept["per_unit"] = line.rules.per_unit

    def translate(self, translation: Translation) -> None:
        for _, name in self.members(translation.line):
            line = translation.line
            scaled = translation.scale(counted_amounts(line, translation.tasks, name))
            users = [task for task, amount in enumerate(scaled.counts) if amount]
            for counts in counted_together(line, [translation.tasks[task] for task in users], name):
                amounts = {task: scaled.counts[task] for task in compress(users, counts)}
                translation.forms.capacities.append(Capacity(amounts, scaled.cap(line.rules.limits[name])))

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        for _, name in members:
            limit = line.rules.limits[name]
            message = f"a station may have at most {shown(limit)} of {name}"
            message += f" for the {unit} unit" if (unit := unit_counted(line, name)) else ""
            amounts = zip(line.tasks, counted_amounts(line, line.tasks, name), strict=True)
            if too_large := [task.id for task, amount in amounts if amount > limit]:
                message += f" (exceeded by {listed(too_large)} alone)"
            if not unit and units_differ(line):
                message += f"; to add only the tasks that one unit gets, give {option('per_unit', {name: 'worst'})}"
            yield self.violation(too_large, message)


def counted_amounts(line: Line, tasks: Sequence[Task], resource: str) -> list[Fraction]:
    """Return each task's amount. For the mean unit, it counts by the share of the units that the task is done on."""
    amounts = [task.resources.get(resource, Fraction(0)) for task in tasks]
    if not (unit := unit_counted(line, resource)):
        return amounts
    table = peak_table(line) if unit == "worst" else time_table(line)
    units, all_units = over_one_denominator(table.shares.values())

    def weight(task: Task) -> Fraction:
        if unit == "worst":
            return Fraction(any(table.getting(task.id)))
        return Fraction(sum(compress(units, table.getting(task.id))), all_units * (task.every or 1))

    return [amount and amount * weight(task) for task, amount in zip(tasks, amounts, strict=True)]


def counted_together(line: Line, users: list[Task], resource: str) -> list[list[bool]]:
    """Return each sum that is limited, as whether each user is in it. For the worst unit, a model has its own."""
    if line.rules.per_unit.get(resource) != "worst":
        return [[True] * len(users)]
    table = peak_table(line)
    getting = [table.getting(task.id) for task in users]
    return [[gets[model] for gets in getting] for model in undominated(getting, [None] * len(table.shares))]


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


class Walk(LineRule):
    """A station with tasks on both legs has the walking time added to its load."""

    name = "walk"
    field = "walk"

    def translate(self, translation: Translation) -> None:
        translation.forms.walk = round(translation.walk / translation.load_scale.tick)

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        yield self.violation([], f"crossing between the legs takes {shown(line.rules.walk, line.unit)}")


class PeakLimit(LineRule):
    """No station takes longer than the peak, whichever models meet on its two legs."""

    name = "peak"
    field = "peak"

    def translate(self, translation: Translation) -> None:
        line = translation.line
        if line.rules.peak is None:
            return
        operators, models = len(line.team) or 1, list(line.demand) or [ONLY_MODEL]
        row_of = {task.id: row for row, task in enumerate(line.tasks)}
        rows = np.repeat([row_of[task.id] for task in translation.tasks], len(models))
        table = peak_table(line)
        whole = (table.times[task.id] for task in translation.tasks)
        times = [own[model] if isinstance(own, dict) else own for own in whole for model in models]
        scaled = translation.scale(at_each_speed(line, times, rows, [translation.walk]), operators, tick_parts(line))
        counts = np.array(scaled.counts[:-operators], dtype=object).reshape(-1, len(models), operators)
        if variants := table.variants:  # only a variant that no other outdoes can set a peak
            heaviest = table.heaviest
            getting = np.array([variants.getting(task.when) for task in translation.tasks])[:, heaviest, None]
            counts = np.where(getting, counts[:, [models.index(variants.models[k]) for k in heaviest]], 0)
        tables = counts.transpose(2, 0, 1).tolist()
        translation.forms.peak = Peak(tables, scaled.counts[-1], scaled.cap(line.rules.peak))

    def describe(self, line: Line, members: list[Member]) -> Iterator[Violation]:
        peak = line.rules.peak or 0
        message = f"a station's peak may be at most {shown(peak, line.unit)}"
        table = peak_table(line)
        too_long = [task.id for task in line.tasks if max(table.by_model(task.id)) > peak and not is_staffed(line)]
        if too_long:
            message += f" (exceeded by {listed(too_long)} alone)"
        yield self.violation(too_long, message)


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
