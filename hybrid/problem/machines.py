"""Machines outside a cell. They limit the cycle and who may serve them, so the engines never need to know them."""

from dataclasses import replace
from fractions import Fraction

from hybrid.data.balance import Balance
from hybrid.data.line import Line, kept_with
from hybrid.problem.building import rebuilt
from hybrid.problem.problem import Problem


def has_machines_apart(problem: Problem) -> bool:
    return bool(problem.rules.machines) and not problem.rules.cell


def without_machines(problem: Problem, cycle: Fraction | None = None) -> Problem:
    """Return the problem that the engines get. Nobody can do a task whose machine they would keep past the cycle."""
    if not has_machines_apart(problem):
        return problem
    line = kept_with(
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
