"""The problem of arranging a cell: a straight balance on its benches, with nested loops for each headcount.

The benches are numbered along the route. A headcount's `cuts` divide them into the places of a U: place p has the
benches from cut p to before cut p + 1.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from hybrid.data.lines.line import machine_times
from hybrid.data.lines.workplaces import machines, one_second
from hybrid.problem.contraction import blocks_in_order
from hybrid.problem.forms import Forms
from hybrid.problem.judging import loads_of
from hybrid.problem.places import Ints, Solution, opposite
from hybrid.problem.problem import Problem

Cut = TypeVar("Cut")


class Floor(NamedTuple):
    solution: Solution  # its places are the benches
    cuts: Ints  # by headcount; a shorter row is filled up with the number of benches


class BenchMachine(NamedTuple):
    task: int  # one of its tasks
    unattended: Fraction
    machine_count: int


@dataclass(frozen=True, eq=False)
class Benches:
    problem: Problem  # a straight line with a station for each bench
    tenths: Ints  # the walk from bench to bench
    headcounts: list[int]
    takt_times: list[Fraction]  # by headcount, if those were asked for

    @cached_property
    def tenth(self) -> Fraction:
        return one_second(self.problem.line) / 10

    @cached_property
    def machines(self) -> list[BenchMachine]:
        line, number = self.problem.line, {id_: task for task, id_ in enumerate(self.problem.ids)}
        times = machine_times(line).weighted
        return [
            BenchMachine(number[own.ids[0]], sum((times[id_] for id_ in own.ids), Fraction(0)), own.machine_count)
            for own in machines(line)
        ]

    @cached_property
    def blocks(self) -> list[list[int]]:
        """Return the tasks that must share a bench, in an order that keeps precedence."""
        rules = self.problem.rules
        return blocks_in_order(self.problem, [*rules.groups, *(own.tasks for own in rules.stocks if own.most == 1)])

    def as_u(self, operators: int) -> Problem:
        """Return the problem whose stations are the loops. It has the setups, and no rule."""
        return replace(self.problem, layout="u", stations=operators, rules=Forms(setups=self.problem.rules.setups))

    def walk(self, first: int, front_end: int, back_start: int, end: int) -> int:
        """Return the tenths of a second that a loop takes whose legs have these benches."""
        loop = [*range(first, front_end), *range(back_start, end)]
        return int(self.tenths[loop, loop[1:] + loop[:1]].sum())

    def cycles(self, floor: Floor) -> list[Fraction]:
        problem, benches = self.problem, floor.solution.places
        tick, order = problem.scale.tick, problem.route(floor.solution)
        needs = [
            (int(problem.time_array[benches == benches[task]].sum()) * tick + unattended) / count
            for task, unattended, count in self.machines
        ]
        found = []
        for operators, cuts in zip(self.headcounts, floor.cuts, strict=True):
            places = np.searchsorted(cuts, np.arange(problem.stations), side="right") - 1
            loads = loads_of(self.as_u(operators), Solution(places[benches], order=order)).tolist()
            walks = (self.walk(*legs_of(cuts.tolist(), station, operators)) for station in range(operators))
            found.append(
                max([*needs, *(load * tick + walk * self.tenth for load, walk in zip(loads, walks, strict=True))])
            )
        return found

    def labour(self, cycles: list[Fraction]) -> Fraction:
        return sum(map(Fraction.__mul__, cycles, self.headcounts), Fraction(0)) / len(cycles)

    def least_cycle(self, operators: int) -> Fraction:
        """Return a lower bound. Each bench takes a step, unless it is a loop by itself, which not all can be."""
        problem, setups = self.problem, self.problem.rules.setups
        times = problem.time_array + (np.array(setups.least(), dtype=object) if setups else 0)
        steps = problem.stations - operators + 1 if problem.stations > operators else 0
        walking = steps and steps * int(self.tenths[self.tenths > 0].min()) * self.tenth
        mean = (int(times.sum()) * problem.scale.tick + walking) / min(operators, problem.stations)
        longest = max(int(times[block].sum()) for block in self.blocks) * problem.scale.tick
        return max(
            max(mean, longest) - problem.scale.over,
            Fraction(0),
            *(machine.least_need for machine in problem.rules.machines),
        )


def legs_of(cuts: list[Cut], station: int, operators: int) -> tuple[Cut, Cut, Cut, Cut]:
    """Return where the station's front begins and ends, and its back. The bend has no back."""
    back = opposite(station, operators)
    return cuts[station], cuts[station + 1], cuts[max(back, station + 1)], cuts[back + 1]
