"""Translates a line into the integer problem."""

from dataclasses import replace
from fractions import Fraction

from hybrid.data.errors import InputError
from hybrid.data.labels import order_of_work
from hybrid.data.line import Layout, Line, is_cell
from hybrid.data.spelling import option
from hybrid.problem.forms import Forms, Parallel, Team
from hybrid.problem.operator_times import fastest_times, times_in_ticks
from hybrid.problem.problem import Problem
from hybrid.problem.rules import RULES
from hybrid.problem.rules.rule import Translation
from hybrid.problem.ticks import Rounding
from hybrid.problem.workplace_forms import cell_of, machines_of


def build_problem(line: Line, layout: Layout, stations: int, rounding: Rounding = "loose") -> Problem:
    if line.rules.same_entry_exit and layout == "straight":
        raise InputError(f"one operator can serve entry and exit only on a U; leave out {option('same_entry_exit')}")
    walk = line.rules.walk if layout == "u" else Fraction(0)
    ticks, by_operator = times_in_ticks(line, walk, "exact" if is_cell(line) else rounding)
    times = fastest_times(by_operator)
    longest_first = sorted(range(len(line.tasks)), key=lambda row: -times[row])
    tasks = [line.tasks[row] for row in longest_first]
    number = {task.id: k for k, task in enumerate(tasks)}
    before = [[number[id_] for id_ in task.predecessors] for task in tasks]
    after: list[list[int]] = [[] for _ in tasks]
    for task, predecessors in enumerate(before):
        for predecessor in predecessors:
            after[predecessor].append(task)

    forms = Forms(parallel=Parallel(line.rules.parallel) if line.rules.parallel > 1 else None)
    if line.team:
        forms.team = Team(
            names=[operator.name for operator in line.team],
            times=by_operator[:, longest_first].tolist(),
            stations={k: operator.station - 1 for k, operator in enumerate(line.team) if operator.station},
            homes={k: home - 1 for k, one in enumerate(line.team) if (home := line.current_operators.get(one.name))},
        )
    translation = Translation(line, tasks, walk, ticks, forms)
    for rule in RULES:
        rule.translate(translation)
    forms.machines = machines_of(line)
    forms.cell = cell_of(line, number, forms.machines)
    if forms.cell:
        order = [task for workplace in forms.cell.tasks for task in workplace]
    else:
        order = [number[id_] for id_ in order_of_work(line)]
    return Problem(
        line=line,
        layout=layout,
        stations=stations,
        ids=list(number),
        times=[times[row] for row in longest_first],
        scale=ticks,
        before=before,
        after=after,
        order=order,
        homes=[(k, task.current_station - 1) for k, task in enumerate(tasks) if task.current_station],
        rules=forms,
        rounded=ticks.rounded or translation.rounded,
        most_operators=stations if forms.parallel else None,
    )


def rebuilt(problem: Problem, line: Line, rounding: Rounding = "loose") -> Problem:
    """Return the problem of this line on the same stations, with the same operators and limit on doubling."""
    other = build_problem(line, problem.layout, problem.stations, rounding)
    rules = replace(other.rules, parallel=problem.rules.parallel)
    return replace(other, most_operators=problem.most_operators, rules=rules)
