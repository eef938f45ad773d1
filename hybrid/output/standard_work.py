"""The figures of the standard work documents, for one model. The page's script works them out again as it is edited."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from hybrid.checker.loads import at_crews_speed, cycle_time, legs_of, loops, steps_of
from hybrid.checker.setups import Setup, setups_of
from hybrid.data.answers.result import Result
from hybrid.data.lines.line import Line, has_machine_time, is_cell, machine_times, takt_for, time_table, variants_of
from hybrid.data.lines.task import Position, Task
from hybrid.data.lines.workplaces import Workplace, machines, one_hour, route, workplaces_of

Stroke = Literal["manual", "machine", "walk", "wait"]
_MOST_LAPS = 12  # of one machine time round the takt time, that are drawn


class Step(NamedTuple):
    """One row of a combination table."""

    task: str  # a setup has none
    name: str
    workplace: str
    start: Fraction
    manual: Fraction
    machine_start: Fraction
    machine: Fraction
    walk: Fraction  # to the next row


class Span(NamedTuple):
    stroke: Stroke
    row: int
    start: Fraction
    end: Fraction


class ProcessCapacity(NamedTuple):
    workplace: Workplace
    manual: Fraction
    machine: Fraction

    @property
    def need(self) -> Fraction:
        return (self.manual + self.machine) / self.workplace.machine_count


def takt_of(result: Result) -> Fraction | None:
    """Return the takt time that was given, or that follows from the available time and a demand in units."""
    return result.takt_time or takt_for(result.demand, result.available_time)


def takt_line_of(result: Result) -> float | None:
    """Return the takt time for a chart, unless it is so far above the cycle that it would flatten the stacks."""
    takt_time = takt_of(result)
    return float(takt_time) if takt_time and takt_time <= 2 * (result.cycle_time or 0) else None


def decimals_of(result: Result) -> int:
    """Return how finely a sheet gives times: to a tenth, unless the unit is so long that this would be coarse."""
    is_fine = result.unit == "s" or not result.cycle_time
    return 1 if is_fine else min(max(1, math.ceil(math.log10(100 / (result.cycle_time or 1)))), 6)


def period_of(line: Line, result: Result) -> Fraction | None:
    """Return the time that capacities are stated for: the available time, or else an hour if the unit is known."""
    return result.available_time or one_hour(line)


def documented_models(line: Line) -> list[int]:
    """Return the models that get documents of their own: all, or of variants the lightest and the heaviest."""
    if not variants_of(line):
        return list(range(len(line.models)))
    work, _ = time_table(line).sums_by_model([task.id for task in line.tasks])
    return list(dict.fromkeys([work.index(min(work)), work.index(max(work))]))


def _times_of(setups: list[Setup], model: int) -> dict[str, Fraction]:
    times = dict.fromkeys((own.words for own in setups), Fraction(0))
    for own in setups:
        times[own.words] += own.time * (model in own.models)
    return times


@dataclass(frozen=True)
class StandardWork:
    line: Line  # at the speed of the balance's operators
    result: Result
    model: str
    takt_time: Fraction  # or the cycle time, if there is none
    times: dict[str, Fraction]  # by task
    unattended: dict[str, Fraction]
    setups: dict[str, dict[str, Fraction]]  # by task, and by their words

    @classmethod
    def for_each_model(cls, line: Line, result: Result) -> list["StandardWork"]:
        takt_time = takt_of(result) or cycle_time(line, result)
        setups = setups_of(line, result)
        line = at_crews_speed(line, result)
        tables = [
            {task.id: own.by_model(task.id) for task in line.tasks} for own in (time_table(line), machine_times(line))
        ]
        return [
            cls(
                line,
                result,
                line.models[k],
                takt_time,
                {task: own[k] for task, own in tables[0].items()},
                {task: own[k] for task, own in tables[1].items()},
                {task: _times_of(own, k) for task, own in setups.items()},
            )
            for k in documented_models(line)
        ]

    @cached_property
    def manual(self) -> dict[str, Fraction]:
        """Return the times of the tasks that are done on every unit."""
        return {task.id: self.times[task.id] for task in self.line.tasks if not task.every}

    def machine_time(self, *tasks: Task) -> Fraction:
        return sum((self.unattended[task.id] for task in tasks), Fraction(0))

    def steps(self, station: int) -> list[Step]:
        """Return the rows of the combination table: the steps that take this model any time, as in page/steps.js."""
        steps: list[Step] = []
        now, names = Fraction(0), {task.id: task.name for task in self.line.tasks}
        of_task = {task: own for own in workplaces_of(self.line) for task in own.ids}
        for ids, walk in self._places(station):
            for task, setup in self._in_work_order(ids, of_task):
                is_done = setup is None and task in self.manual
                manual = self.manual[task] if is_done else self.setups.get(task, {}).get(setup or "", Fraction(0))
                machine = self.unattended[task] if is_done else Fraction(0)
                place = of_task[task].name if task in of_task else ""
                words = names[task] if is_done else setup or f"Pass {place}"
                steps.append(Step(task * is_done, words, place, now, manual, now, machine, Fraction(0)))
                now += manual
            if steps:
                steps[-1] = steps[-1]._replace(walk=steps[-1].walk + walk)
            now += walk
        starts = {own.workplace: own.start + own.manual for own in steps}  # once all the manual work there is done
        for k, own in enumerate(steps):
            steps[k] = own._replace(machine_start=starts[own.workplace])
            starts[own.workplace] += own.machine
        return [own for own in steps if own.manual or own.machine or own.walk]

    def _places(self, station: int) -> list[tuple[tuple[str, ...], Fraction]]:
        """Return the tasks at each place of the loop, and the walk from there to the next."""
        if is_cell(self.line):
            loop = loops(self.line, self.result)[station]
            return list(zip((own.ids for own in loop), steps_of(self.line, loop), strict=True))
        legs = list(filter(None, legs_of(self.result)[station]))
        return [(leg, self.line.rules.walk / 2 * (len(legs) - 1)) for leg in legs]

    def _in_work_order(self, ids: tuple[str, ...], of_task: dict[str, Workplace]) -> list[tuple[str, str | None]]:
        """Return each task after its setups. What follows a machine's run comes first, on the previous unit."""
        steps = [(task, own) for task in ids for own in [*self.setups.get(task, ()), *[None] * (task in self.manual)]]
        for machine in {of_task[task].ids: of_task[task] for task in ids if task in of_task}.values():
            own = [step for step in steps if step[0] in machine.ids]
            runs = {(task.id, None) for task in machine.tasks if has_machine_time(task)}
            if last := max((k for k, step in enumerate(own, 1) if step in runs), default=0):
                steps = [step for step in steps if step not in own[last:]]
                first = next(k for k, step in enumerate(steps) if step in own and step[1] is None)
                steps[first:first] = own[last:]
        return steps + [(ids[0], None)] * (is_cell(self.line) and not any(map(self.manual.__contains__, ids)))

    def spans(self, steps: list[Step], takt_time: Fraction) -> Iterator[Span]:
        """Yield the spans of the combination table.

        Machine time that passes the takt time continues from zero. The wait ends at the takt time.
        """
        end = Fraction(0)
        for row, step in enumerate(steps):
            end = step.start + step.manual + step.walk
            yield Span("manual", row, step.start, step.start + step.manual)
            if step.walk:
                yield Span("walk", row, end - step.walk, end)
            start = step.machine_start % takt_time if step.machine else Fraction(0)
            left = step.machine
            for _ in range(_MOST_LAPS):
                if length := min(left, takt_time - start):
                    yield Span("machine", row, start, start + length)
                left -= length
                start = Fraction(0)
        if end < takt_time:
            yield Span("wait", 0, end, takt_time)

    def capacities(self) -> list[ProcessCapacity]:
        return [
            ProcessCapacity(
                one, sum((self.times[task] for task in one.ids), Fraction(0)), self.machine_time(*one.tasks)
            )
            for one in machines(self.line)
        ]

    def units_in(self, workplace: Workplace) -> int:
        """Return the standard work in process there: a unit in each machine that runs unattended."""
        return workplace.machine_count if self.machine_time(*workplace.tasks) else 0

    def handovers(self) -> list[Position]:
        """Return the handovers. Each lies halfway between two neighbouring workplaces of different operators."""
        station = {one.position: k for k, loop in enumerate(loops(self.line, self.result)) for one in loop}
        stops = pairwise(one.position for one in route(self.line))
        return [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in stops if station[a] != station[b]]
