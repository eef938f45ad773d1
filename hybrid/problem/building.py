"""Translates a line into the integer problem: its times, its team, its rules, its machines and its cost."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from hybrid.data.errors import InputError
from hybrid.data.lines.labels import tasks_by_label
from hybrid.data.lines.line import Layout, Line, cached_on, is_cell, time_table
from hybrid.data.lines.precedence import order_of_work
from hybrid.data.numbers import common_divisor
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Balance
from hybrid.data.questions.costs import CROSSINGS, CUT_ARCS, MOVES, OWN_COUNTS, TRANSFERS, UNEVEN_LEGS
from hybrid.problem.forms import Cost, Forms, Parallel, Team
from hybrid.problem.problem import Problem
from hybrid.problem.rules import RULES
from hybrid.problem.rules.rule import Translation
from hybrid.problem.setups import unscaled_setups
from hybrid.problem.ticks import Rounding, fastest_times, times_in_ticks
from hybrid.problem.workplace_forms import cell_of, machines_of


def build_problem(line: Line, layout: Layout, stations: int, rounding: Rounding = "loose") -> Problem:
    if line.rules.same_entry_exit and layout == "straight":
        raise InputError(f"one operator can serve entry and exit only on a U; leave out {option('same_entry_exit')}")
    walk = line.rules.walk if layout == "u" else Fraction(0)
    setups = cached_on(
        line, "_unscaled", (time_table(line), line.rules, line.setup_tables), lambda: unscaled_setups(line)
    )
    ticks, by_operator, weights = times_in_ticks(line, walk, "exact" if is_cell(line) else rounding, setups)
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
    if setups:
        own = setups.setups
        forms.setups = replace(
            own, kinds=own.kinds[longest_first], orientations=own.orientations[longest_first],
            groups=own.groups[:, longest_first], weights=weights,
        )  # fmt: skip
        if layout == "u" and forms.parallel and own.is_slower_forward:
            raise InputError(
                f"doubled stations on a U cannot take a setup that is longer forward than backward; leave out "
                f"{option('parallel')}, or give {option('layout', 'straight')}"
            )
    translation = Translation(line, tasks, walk, ticks, forms)
    for rule in RULES:
        rule.translate(translation)
    forms.machines = machines_of(line)
    forms.cell = cell_of(line, number, forms.machines, setups)
    if forms.cell:
        order = [task for workplace in forms.cell.tasks for task in workplace]
    else:
        order = [number[id_] for id_ in order_of_work(line.tasks)]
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


def with_cost(problem: Problem, avoid: Mapping[str, Fraction]) -> Problem:
    unit = common_divisor(avoid.values())
    weights = {name: int(weight / unit) for name, weight in avoid.items()}
    number = {id_: task for task, id_ in enumerate(problem.ids)}
    labels = [
        ([number[id_] for id_ in ids], weight)
        for column, weight in weights.items()
        if column not in OWN_COUNTS
        for ids in tasks_by_label(problem.line.tasks, column).values()
        if len(ids) > 1
    ]
    cost = Cost(
        unit=unit,
        arc_weight=weights.get(CUT_ARCS, 0),
        arcs=_direct_arcs(problem) if CUT_ARCS in weights else [],
        labels=labels,
        crossing_weight=weights.get(CROSSINGS, 0) if problem.layout == "u" else 0,
        leg_weight=weights.get(UNEVEN_LEGS, 0) if problem.layout == "u" else 0,
        move_weight=weights.get(MOVES, 0),
        transfer_weight=weights.get(TRANSFERS, 0),
    )
    return replace(problem, rules=replace(problem.rules, cost=cost))


def with_cost_limit(problem: Problem, most: int) -> Problem:
    assert problem.rules.cost
    return replace(problem, rules=replace(problem.rules, cost=replace(problem.rules.cost, most=most)))


def _direct_arcs(problem: Problem) -> list[tuple[int, int]]:
    """Return each arc whose earlier task is no ancestor of another predecessor."""
    ancestors = problem.closures.ancestors.sets
    arcs = []
    for task, before in enumerate(problem.before):
        for other in before:
            if len(before) == 1 or not (ancestors[before, other >> 6] >> (other & 63) & 1).any():
                arcs.append((other, task))
    return arcs


def has_machines_apart(problem: Problem) -> bool:
    return bool(problem.rules.machines) and not problem.rules.cell


def without_machines(problem: Problem, cycle: Fraction | None = None) -> Problem:
    """Return the problem that the engines get. Nobody can do a task whose machine they would keep past the cycle."""
    if not has_machines_apart(problem):
        return problem
    line = cached_on(
        problem.line, "_without_machines", tuple(dict(problem.line).values()), lambda: _line_without(problem.line)
    )
    if cycle is None or not holds_anybody_back(problem, cycle):
        return replace(problem, line=line, rules=replace(problem.rules, machines=[]))
    team = []
    for k, operator in enumerate(line.team):
        too_slow = [one.workplace.ids[0] for one in problem.rules.machines if (one.needs[k] or 0) > cycle]
        team.append(operator.but(skills=operator.skills | dict.fromkeys(too_slow, Fraction(0))))
    return rebuilt(problem, line.but(team=tuple(team)))


def _line_without(line: Line) -> Line:
    no_machine = {"machine_time": Fraction(0)}
    tasks = tuple(task.but(**no_machine) if task.machine_time else task for task in line.tasks)
    return line.but(tasks=tasks)


def holds_anybody_back(problem: Problem, cycle: Fraction) -> bool:
    """Return whether someone in the team is too slow for some machine at this cycle."""
    return problem.rules.team is not None and any(machine.most_need > cycle for machine in problem.rules.machines)


def longest_need(problem: Problem, balance: Balance) -> Fraction:
    """Return what the slowest machine needs for a unit, with the operators of this balance."""
    number = {operator.name: k for k, operator in enumerate(problem.line.team)}
    crew_of = {
        task: [number[name] for name in station.operator_names if number] or [0]
        for station in balance.stations
        for task in station.front + station.back
    }
    return max(one.needs[k] or Fraction(0) for one in problem.rules.machines for k in crew_of[one.workplace.ids[0]])
