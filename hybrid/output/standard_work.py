"""The figures of the standard work documents, for one model. The page's script works them out again as it is edited."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Literal, NamedTuple

from hybrid.checker.loads import at_crews_speed, cycle_time, loops, steps_of
from hybrid.checker.setups import Setup, setups_of
from hybrid.data.answers.result import Result
from hybrid.data.lines.line import Line, machine_times, takt_for, time_table, variants_of
from hybrid.data.lines.task import Position, Task
from hybrid.data.lines.workplaces import Workplace, machines, one_hour, route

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


def period_of(line: Line, result: Result) -> Fraction | None:
    """Return the time that capacities are stated for: the available time, or else an hour if the unit is known."""
    return result.available_time or one_hour(line)


def documented_models(line: Line) -> list[int]:
    """Return the models that get documents of their own: all, or of variants the lightest and the heaviest."""
    if not variants_of(line):
        return list(range(len(line.models)))
    work, _ = time_table(line).sums_by_model([task.id for task in line.tasks])
    return list(dict.fromkeys([work.index(min(work)), work.index(max(work))]))


@dataclass(frozen=True)
class StandardWork:
    line: Line  # at the speed of the balance's operators
    result: Result
    model: str
    takt_time: Fraction  # or the cycle time, if there is none
    manual: dict[str, Fraction]  # by task
    unattended: dict[str, Fraction]
    setups: dict[str, list[Setup]]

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
                {task: [setup for setup in own if k in setup.models] for task, own in setups.items()},
            )
            for k in documented_models(line)
        ]

    def machine_time(self, *tasks: Task) -> Fraction:
        return sum((self.unattended[task.id] for task in tasks), Fraction(0))

    def steps(self, loop: list[Workplace]) -> list[Step]:
        """Return the rows of the combination table. A workplace's machine starts when all its manual work is done."""
        steps = []
        now = Fraction(0)
        for workplace, walk in zip(loop, steps_of(self.line, loop), strict=True):
            always = [task for task in workplace.tasks if not task.every]
            rows = always or workplace.tasks[:1]  # the loop passes a workplace of periodic work all the same
            machine_start = now + sum(self.manual[task.id] for task in always)
            machine_start += sum(setup.time for task in workplace.ids for setup in self.setups.get(task, ()))
            for task in workplace.tasks:
                for words, time, _ in self.setups.get(task.id, ()):
                    steps.append(Step("", words, workplace.name, now, time, now, Fraction(0), Fraction(0)))
                    now += time
                if task not in rows:
                    continue
                own_walk = walk if task is rows[-1] else Fraction(0)
                manual, machine = (self.manual[task.id], self.machine_time(task)) if always else (Fraction(0),) * 2
                steps.append(Step(task.id, task.name, workplace.name, now, manual, machine_start, machine, own_walk))
                now += manual + own_walk
                machine_start += machine
        return steps

    def spans(self, steps: list[Step]) -> Iterator[Span]:
        """Yield the spans of the combination table.

        Machine time that passes the takt time continues from zero. The wait ends at the takt time.
        """
        end = Fraction(0)
        for row, step in enumerate(steps):
            end = step.start + step.manual + step.walk
            yield Span("manual", row, step.start, step.start + step.manual)
            if step.walk:
                yield Span("walk", row, end - step.walk, end)
            start = step.machine_start % self.takt_time if step.machine else Fraction(0)
            left = step.machine
            for _ in range(_MOST_LAPS):
                if length := min(left, self.takt_time - start):
                    yield Span("machine", row, start, start + length)
                left -= length
                start = Fraction(0)
        if end < self.takt_time:
            yield Span("wait", 0, end, self.takt_time)

    def capacities(self) -> list[ProcessCapacity]:
        return [
            ProcessCapacity(
                one, sum((self.manual[task] for task in one.ids), Fraction(0)), self.machine_time(*one.tasks)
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
