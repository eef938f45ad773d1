"""A balance that comes from outside: read, given legs where it has none, and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from hybrid.checker.legs import with_legs
from hybrid.checker.loads import legs_of
from hybrid.checker.violations import out_of_work_order, violations
from hybrid.data.answers.result import WITH_THE_PUBLISHED_GA
from hybrid.data.errors import input_errors, listed
from hybrid.data.lines.line import Layout, Line, has_setups, is_cell, is_staffed
from hybrid.data.lines.precedence import work_order
from hybrid.data.lines.stations import Station, with_tasks
from hybrid.data.lines.task import Operator
from hybrid.data.lines.workplaces import route_arcs, shared_workplaces
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Assignment, Balance, Violation, headcount, station_by_operator
from hybrid.data.questions.conditions import with_size
from hybrid.data.questions.request import Request
from hybrid.engines.core.run import Run
from hybrid.problem.building import build_problem
from hybrid.reading.formats.saved_plan import BalanceSource, as_assignment
from hybrid.solving.question import Question, ask, checked_line
from hybrid.solving.search.shortest_cycle import find_shortest_cycle
from hybrid.solving.search.subproblem import Subproblem
from hybrid.solving.search.warm_up import warm_up_for

_MENDED_BY_LEGS = ("peak", "takt_time", "whole", "stock", "same_entry_exit")
_LEGS_TIME = 0.4  # the part of the time that choosing legs may take


@dataclass(frozen=True)
class Given:
    """A balance from outside, with all that is wrong with it."""

    balance: Balance
    violations: list[Violation]
    notes: tuple[str, ...] = ()
    launch_order: tuple[str, ...] = ()  # as it was saved

    @property
    def is_only_too_slow(self) -> bool:
        return {violation.rule for violation in self.violations} == {"takt_time"}

    def require_valid(self, may_be_too_slow: bool = False) -> None:
        if self.violations and not (may_be_too_slow and self.is_only_too_slow):
            raise InvalidBalance(self.violations)


class InvalidBalance(ValueError):
    """A balance that cannot be used. `violations` lists all that is wrong with it."""

    def __init__(self, violations: list[Violation]) -> None:
        super().__init__(violations)
        self.violations = tuple(violations)

    def __str__(self) -> str:
        return "\n".join(["the balance is invalid:", *(violation.message for violation in self.violations)])


def reopen(line: Line, source: BalanceSource, keywords: Mapping[str, Any], run: Run) -> tuple[Question, Given]:
    """Return the question that a saved balance answers, as far as the keywords leave it, and the checked balance."""
    plan = as_assignment(source, checked_line(line))
    with input_errors():
        stations = Request(stations=keywords.get("stations")).stations or plan.stations
    question = ask(line, keywords, judged=plan.but(stations=stations))
    if stations < max((placement.station for placement in plan.placements), default=1):
        misfit = Violation(rule="layout", message=f"the balance has {plan.stations} stations, not {stations}")
        return question, Given(Balance(stations=()), [misfit])
    given = _checked(question, plan.but(stations=stations), run)
    if question.takt_time == question.takt_of_the_demand and given.is_only_too_slow:
        # On a heavy day the plan is judged by its headcount, and says what it makes.
        question = question.but(takt_time=None, meet_takt=False)
        question = with_size(question, question.line.rules.parallel, stations, headcount(given.balance))
        given = _checked(question, plan.but(stations=stations), run)
    return question.with_notes(*given.notes), replace(given, launch_order=plan.launch_order)


def checked_start(question: Question, run: Run) -> Given | None:
    return _checked(question, question.start, run) if question.start else None


def _checked(question: Question, assignment: Assignment, run: Run) -> Given:
    """Give a leg to each task that has none, and list the violations. The best legs are used where they matter."""
    line, layout, takt_time = question.line, question.layout, question.takt_time
    balance, found = with_legs(line, assignment, layout)
    explained = {violation.tasks for violation in found}

    def explains(violation: Violation) -> bool:
        """Return whether the search for legs has already said why this goes wrong."""
        if violation.rule == "route":
            return any(tasks[1] == violation.tasks[1] for tasks in explained)
        return violation.tasks in explained

    for violation in violations(line, balance, layout, takt_time):
        if violation.rule not in ("precedence", "route") or not explains(violation):
            found.append(violation)
    rules = line.rules
    legs_matter = layout == "u" and any(
        [rules.walk, rules.peak is not None, rules.whole, rules.stock, rules.same_entry_exit, shared_workplaces(line)]
    )
    legs_are_open = not all(placement.leg for placement in assignment.placements)
    names_are_open = bool(line.team) and not any(station.operator_names for station in balance.stations)
    mendable = [*_MENDED_BY_LEGS, *["workplace"] * (not is_cell(line)), *["team", "operator_station"] * names_are_open]
    open_choices = [
        what for what, is_open in (("legs", legs_matter and legs_are_open), ("operators", names_are_open)) if is_open
    ]
    notes = []
    pins_people_alone = names_are_open and not any(violation.rule == "pin" and violation.tasks for violation in found)
    mendable += ["pin"] * pins_people_alone
    if open_choices and all(violation.rule in mendable for violation in found):
        chosen, proven = _search_open_choices(line, assignment, balance, layout, names_are_open, run)
        balance = _as_listed(chosen, assignment) if chosen and has_setups(line) else chosen or balance
        found = violations(line, balance, layout, takt_time)
        if chosen and names_are_open:
            notes.append("The balance names no operators, so the best ones for its stations were chosen.")
        if not proven:
            notes.append(f"Time ran out while choosing {listed(open_choices)}: others may do better.")
        elif found:
            notes.append(f"No other choice of {listed(open_choices)} mends this.")
    if not line.team and any(station.operator_names for station in balance.stations):
        notes.append(f"The balance names operators, but the line has no team: all are alike. Give {option('team')}.")
    if all(violation.rule == "takt_time" for violation in found) and out_of_work_order(line, balance):
        balance = _in_work_order(line, balance)
        notes.append("Tasks were put in work order within their legs.")
    return Given(balance, found, tuple(notes))


def _search_open_choices(
    line: Line, assignment: Assignment, start: Balance, layout: Layout, names_are_open: bool, run: Run
) -> tuple[Balance | None, bool]:
    """Solve with each task tied to its station. Return the best balance, and whether that is proven."""
    at = {placement.task: placement for placement in assignment.placements}
    tasks = tuple(
        task.but(allowed_stations=(at[task.id].station,), leg=at[task.id].leg or task.leg) for task in line.tasks
    )
    keeps_crews = is_staffed(line) and not names_are_open
    tied = line.but(tasks=tasks, team=_tied_crews(line, start) if keeps_crews else line.team)
    problem = build_problem(tied, layout, assignment.stations)
    if problem.parallel > 1:
        problem = problem.with_stations(assignment.stations, headcount(start))
    method = "exact" if run.method in WITH_THE_PUBLISHED_GA else run.method
    run = replace(run.showing("cycle_time"), gap=0.0, method=method)
    warm_up_for(problem, run)
    outcome = find_shortest_cycle(Subproblem(problem, start=start), run.part(_LEGS_TIME))
    chosen = outcome.balance
    if chosen and not names_are_open:
        pairs = zip_longest(start.stations, chosen.stations, fillvalue=Station())
        chosen = Balance(stations=tuple(with_tasks(crew, own.front, own.back) for crew, own in pairs))
    return chosen, outcome.ruled_out or outcome.lower == outcome.cycle


def _as_listed(balance: Balance, assignment: Assignment) -> Balance:
    """Return the balance with each leg in the order that was given."""
    row = {placement.task: k for k, placement in enumerate(assignment.placements)}
    legs = ([tuple(sorted(leg, key=row.__getitem__)) for leg in (own.front, own.back)] for own in balance.stations)
    return Balance(stations=tuple(with_tasks(crew, *own) for crew, own in zip(balance.stations, legs, strict=True)))


def _tied_crews(line: Line, balance: Balance) -> tuple[Operator, ...]:
    """Return the balance's operators, each tied to their station. Those without a name get a number."""
    if line.team:
        at = station_by_operator(balance.stations)
        return tuple(one.but(station=at[one.name]) for one in line.team if one.name in at)
    seats = [number for number, station in enumerate(balance.stations, 1) for _ in range(station.operator_count)]
    return tuple(Operator(name=str(seat), station=number) for seat, number in enumerate(seats))


def _in_work_order(line: Line, balance: Balance) -> Balance:
    before = {task.id: task.predecessors for task in line.tasks}
    before |= {task: (earlier,) for earlier, task in route_arcs(line)}
    ordered = [[tuple(work_order({task: before[task] for task in leg})) for leg in legs] for legs in legs_of(balance)]
    return Balance(
        stations=tuple(with_tasks(crew, *legs) for crew, legs in zip(balance.stations, ordered, strict=True))
    )
