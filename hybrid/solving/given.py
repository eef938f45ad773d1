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
from hybrid.engines.search.shortest_cycle import Question, find_shortest_cycle
from hybrid.engines.search.warm_up import warm_up_for
from hybrid.problem.problem import Problem
from hybrid.reading.formats.saved_plan import as_assignment
from hybrid.solving.request import Goal, checked_line, under_rules

BalanceSource = Balance | Assignment | Mapping[str, Any] | str | PathLike[str]
_LEGS_TIME = 0.4  # the part of the time that choosing legs may take


@dataclass(frozen=True)
class Given:
    """A balance from outside, with the conditions that it is judged under and all that is wrong with it."""

    line: Line  # under the rules that the balance is judged by
    layout: Layout
    takt_time: Fraction | None
    balance: Balance
    violations: list[Violation]
    notes: tuple[str, ...] = ()

    @property
    def goal(self) -> Goal:
        """What a better balance would have to be better at."""
        if self.takt_time is None:
            return Goal(layout=self.layout, stations=len(self.balance.stations))
        return Goal(layout=self.layout, cycle_time=self.takt_time)

    def require_valid(self) -> None:
        if self.violations:
            raise InvalidBalance(self.violations)


class InvalidBalance(ValueError):
    """A balance that cannot be used. `violations` lists all that is wrong with it."""

    def __init__(self, violations: list[Violation]) -> None:
        super().__init__(violations)
        self.violations = tuple(violations)

    def __str__(self) -> str:
        return "\n".join(["the balance is invalid:", *(violation.message for violation in self.violations)])


def judge_balance(line: Line, source: BalanceSource, run: Run, goal: Mapping[str, object], **rules: object) -> Given:
    """Judge a balance under the conditions that were stored with it, except where others are given."""
    stored = as_assignment(source, checked_line(line))
    notes = []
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
    stored = stored.model_copy(update={"stations": wanted.stations or stored.stations})
    given = choose_legs_and_check(ruled, stored, layout, takt_time, run)
    return replace(given, notes=(*notes, *given.notes))


def present_balance(line: Line) -> Assignment | None:
    """The balance in the line's own current_station column."""
    placed = [Placement(task=task.id, station=task.current_station) for task in line.tasks if task.current_station]
    return Assignment(placements=tuple(placed), stations=max(p.station for p in placed)) if placed else None


def choose_legs_and_check(
    line: Line, assignment: Assignment, layout: Layout, takt_time: Fraction | None, run: Run
) -> Given:
    """Give a leg to each task that has none, and list the violations. The best legs are used where they matter."""
    balance, found = with_legs(line, assignment, layout)
    explained = {violation.tasks for violation in found}
    for violation in violations(line, balance, layout, takt_time):
        if violation.rule != "precedence" or violation.tasks not in explained:
            found.append(violation)
    legs_matter = layout == "u" and (line.rules.walk or line.rules.peak is not None)
    legs_are_open = not all(placement.leg for placement in assignment.placements)
    other_legs_may_do = all(violation.rule in ("peak", "takt_time") for violation in found)
    notes = []
    if legs_matter and legs_are_open and other_legs_may_do:
        chosen, proven = _search_legs(line, assignment, balance, run)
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


def _search_legs(line: Line, assignment: Assignment, start: Balance, run: Run) -> tuple[Balance | None, bool]:
    """Solve with each task tied to its station. Returns the best balance, and whether that is proven."""
    at = {placement.task: placement for placement in assignment.placements}
    tasks = tuple(
        task.model_copy(update={"allowed_stations": (at[task.id].station,), "leg": at[task.id].leg or task.leg})
        for task in line.tasks
    )
    problem = Problem.build(line.model_copy(update={"tasks": tasks}), "u", assignment.stations)
    run = replace(run.showing("cycle_time"), gap=0.0, method="exact" if run.method == "paper" else run.method)
    warm_up_for(problem, run)
    outcome = find_shortest_cycle(Question(problem, start=start), run.part(_LEGS_TIME))
    return outcome.balance, outcome.ruled_out or outcome.lower == outcome.cycle


def _in_work_order(line: Line, balance: Balance) -> Balance:
    before = {task.id: task.predecessors for task in line.tasks}
    *others, bend = balance.stations
    legs = [*((station.front, station.back) for station in others), (bend.front + bend.back, ())]
    ordered = [[tuple(work_order({task: before[task] for task in leg})) for leg in pair] for pair in legs]
    return Balance(stations=tuple(Station(front=front, back=back) for front, back in ordered))
