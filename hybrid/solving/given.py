"""A balance that comes from outside: read, given legs where it has none, and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from os import PathLike
from typing import Any

from hybrid.checker.legs import with_legs
from hybrid.checker.violations import out_of_work_order, violations
from hybrid.data.balance import Assignment, Balance, Placement, Station, Violation
from hybrid.data.errors import input_errors
from hybrid.data.line import Layout, Line
from hybrid.data.numbers import shown
from hybrid.data.topology import work_order
from hybrid.engines.core.run import Run
from hybrid.engines.search.shortest_cycle import Question, shortest_cycle
from hybrid.engines.search.warm_up import KERNELS_OF, warm_up
from hybrid.problem.problem import Problem
from hybrid.reading.formats.saved_plan import as_assignment
from hybrid.solving.request import Goal, checked_line, under_rules

BalanceSource = Balance | Assignment | Mapping[str, Any] | str | PathLike[str]


@dataclass(frozen=True)
class Given:
    line: Line  # under the rules that the balance is judged by
    layout: Layout
    takt_time: Fraction | None
    balance: Balance
    violations: list[Violation]
    notes: tuple[str, ...] = ()


class InvalidBalance(ValueError):
    """A balance that cannot be used, with all that is wrong with it."""

    def __init__(self, violations: list[Violation]) -> None:
        super().__init__(violations)
        self.violations = tuple(violations)

    def __str__(self) -> str:
        return "\n".join(["the balance is invalid:", *(violation.message for violation in self.violations)])


def judged(line: Line, source: BalanceSource, run: Run, goal: Mapping[str, object], **rules: object) -> Given:
    """Judge a balance under the conditions that were stored with it, except where others are given."""
    stored, notes = as_assignment(source, checked_line(line)), []
    with input_errors():
        wanted = Goal.model_validate({k: v for k, v in goal.items() if v is not None})
    layout = wanted.layout if goal.get("layout") else stored.layout or "u"
    takt_time = wanted.cycle_time or (None if wanted.stations else stored.takt_time)
    if stored.rules and not stored.current_stations:  # then nothing says what moves are counted from
        stored = stored.model_copy(update={"rules": stored.rules.model_copy(update={"max_moves": None})})
    ruled = under_rules(line, stored.rules, stored.current_stations, **rules)
    if stored.rules and ruled.rules != under_rules(line, None, stored.current_stations, **rules).rules:
        notes.append("The rules that were saved with the balance apply.")
    if stored.demand and stored.demand != line.demand:
        mix = ",".join(f"{model}={shown(demand)}" for model, demand in stored.demand.items())
        notes.append(f"The balance was made for another demand ({mix}); it is judged under the line's.")
    if wanted.stations and wanted.stations < max((p.station for p in stored.placements), default=1):
        message = f"the balance has {stored.stations} stations, not {wanted.stations}"
        return Given(ruled, layout, takt_time, Balance(stations=()), [Violation(rule="layout", message=message)])
    given = laid_out(
        ruled, stored.model_copy(update={"stations": wanted.stations or stored.stations}), layout, takt_time, run
    )
    return replace(given, notes=(*notes, *given.notes))


def present_balance(line: Line) -> Assignment | None:
    """The balance in the line's own current_station column."""
    placed = [Placement(task=task.id, station=task.current_station) for task in line.tasks if task.current_station]
    return Assignment(placements=tuple(placed), stations=max(p.station for p in placed)) if placed else None


def laid_out(line: Line, assignment: Assignment, layout: Layout, takt_time: Fraction | None, run: Run) -> Given:
    balance, no_legs = with_legs(line, assignment, layout)
    explained = {violation.tasks for violation in no_legs}
    found = no_legs + [
        v for v in violations(line, balance, layout, takt_time) if v.rule != "precedence" or v.tasks not in explained
    ]
    legs_matter = (line.rules.walk or line.rules.peak is not None) and layout == "u"
    notes = []
    if (
        legs_matter
        and not all(p.leg for p in assignment.placements)
        and all(v.rule in ("peak", "takt_time") for v in found)
    ):
        chosen, proven = _best_legs(line, assignment, balance, run)
        balance = chosen or balance
        found = violations(line, balance, layout, takt_time)
        if not proven:
            notes.append("Time ran out while choosing legs: others may do better.")
        elif found:
            notes.append("No other choice of legs mends this.")
    if not found and out_of_work_order(line, balance):
        balance = _in_work_order(line, balance)
        notes.append("Tasks were put in work order within their legs.")
    return Given(line, layout, takt_time, balance, found, tuple(notes))


def _best_legs(line: Line, assignment: Assignment, start: Balance, run: Run) -> tuple[Balance | None, bool]:
    """Walking and peaks depend on the legs, so these are searched, with each task tied to its station."""
    at = {placement.task: placement for placement in assignment.placements}
    tasks = tuple(
        task.model_copy(update={"allowed_stations": (at[task.id].station,), "leg": at[task.id].leg or task.leg})
        for task in line.tasks
    )
    problem = Problem.build(line.model_copy(update={"tasks": tasks}), "u", assignment.stations)
    run = replace(run.showing("cycle_time"), gap=0.0, method="exact" if run.method == "paper" else run.method)
    warm_up(run, *KERNELS_OF[run.method])
    outcome = shortest_cycle(Question(problem, start=start), run.part(0.4))
    return outcome.balance, outcome.ruled_out or outcome.lower == outcome.cycle


def _in_work_order(line: Line, balance: Balance) -> Balance:
    before = {task.id: task.predecessors for task in line.tasks}
    *others, bend = balance.stations
    legs = [*((station.front, station.back) for station in others), (bend.front + bend.back, ())]
    ordered = [[tuple(work_order({task: before[task] for task in leg})) for leg in pair] for pair in legs]
    return Balance(stations=tuple(Station(front=front, back=back) for front, back in ordered))
