"""A balance that comes from outside: read, given legs where it has none, and checked."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import zip_longest
from typing import Any

from hybrid.checker.legs import with_legs
from hybrid.checker.loads import legs_of
from hybrid.checker.violations import out_of_work_order, violations
from hybrid.data.balance import (
    Assignment,
    Balance,
    Violation,
    headcount,
    operators_in,
    present_balance,
    seats_of,
    station_by_operator,
    with_goal_of,
)
from hybrid.data.conditions import Conditions, conditions_of
from hybrid.data.errors import input_errors, listed
from hybrid.data.line import Layout, Line, Operator, is_staffed
from hybrid.data.list_rules import ListRules
from hybrid.data.result import WITH_THE_PUBLISHED_GA
from hybrid.data.spelling import option
from hybrid.data.station import Station, with_tasks
from hybrid.data.topology import work_order
from hybrid.data.workplaces import has_workplaces, route_arcs
from hybrid.engines.core.run import Run
from hybrid.problem.building import build_problem
from hybrid.reading.formats.saved_plan import BalanceSource, as_assignment
from hybrid.solving.changes import changed_conditions
from hybrid.solving.cost_goal import saved_costs, with_costs
from hybrid.solving.in_force import line_in_force
from hybrid.solving.request import Call, Goal, checked_line
from hybrid.solving.search.shortest_cycle import find_shortest_cycle
from hybrid.solving.search.subproblem import Subproblem
from hybrid.solving.search.warm_up import warm_up_for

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
    conditions: Conditions = field(default_factory=Conditions)  # all that are in force, if it was saved with any
    launch_order: tuple[str, ...] = ()  # as it was saved
    list_rules: ListRules = field(default_factory=ListRules)  # that were saved with it
    start: Assignment | None = None  # the balance that it was rebalanced from, if that was saved whole

    @property
    def goal(self) -> Goal:
        """Return what a better balance would have to be better at."""
        conditions = self.conditions
        goal = Goal(
            layout=self.layout,
            stations=conditions.station_limit,
            operators=conditions.operator_limit,
            cycle_time=self.takt_time,
            available_time=conditions.available_time,
            avoid=conditions.avoid,
            within=conditions.within,
            meet_takt=conditions.meet_takt,
        )
        return with_costs(goal, self.line)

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


def judge_balance(line: Line, source: BalanceSource, call: Call, run: Run, to_prove: bool = False) -> Given:
    """Judge a balance under the conditions that were saved with it, except where others are given.

    `to_prove` says that a verdict is wanted, which an estimate of the running line cannot give.
    """
    saved = as_assignment(source, checked_line(line))
    with input_errors():
        wanted = Goal.model_validate(call.goal)
    layout = wanted.layout if call.goal.get("layout") else saved.layout or "u"
    takt_time = wanted.cycle_time or (None if wanted.stations else saved.takt_time)
    homes_of_people = saved.current_operators or (operators_in(saved.start) if saved.start else None)
    in_force = line_in_force(line, saved, saved.current_stations, homes_of_people, **call.rules)
    if wanted.stations and wanted.stations < max((p.station for p in saved.placements), default=1):
        misfit = Violation(rule="layout", message=f"the balance has {saved.stations} stations, not {wanted.stations}")
        return Given(in_force.line, layout, takt_time, Balance(stations=()), [misfit])
    resized = saved.but(stations=wanted.stations or saved.stations)
    given = choose_legs_and_check(in_force.line, resized, layout, takt_time, run)
    conditions = conditions_of(
        in_force.line,
        layout=layout,
        takt_time=takt_time,
        **_limits_and_costs(saved, wanted, takt_time, in_force.line),
        available_time=(wanted.available_time or saved.available_time or None) if has_workplaces(line) else None,
        absent=in_force.absent,
        meet_takt=saved.meet_takt and takt_time is not None and not to_prove,
    )
    conditions = with_goal_of(conditions, len(given.balance.stations), headcount(given.balance))
    notes = (*in_force.notes, *changed_conditions(saved, conditions, line), *given.notes)
    launch: dict[str, Any] = {"launch_order": saved.launch_order, "list_rules": saved.list_rules}
    return replace(given, notes=notes, conditions=conditions, start=saved.start, **launch)


def _limits_and_costs(saved: Assignment, wanted: Goal, takt_time: Fraction | None, line: Line) -> dict[str, Any]:
    """Return the limits on the headcount, and the weights with their allowance: those given, or else the saved ones."""
    stations, operators = saved.station_limit, saved.operator_limit
    if wanted.is_for_the_cost_alone:
        stations, operators = wanted.stations, seats_of(saved)
    elif takt_time != saved.takt_time and takt_time is not None:
        stations = operators = None
    aim = {"cycle_time": takt_time, "stations": stations, "operators": operators}
    given = wanted.model_dump(include={"avoid", "within", "tidy"}, exclude_defaults=True)
    goal = wanted.but(**aim | saved_costs(given | aim, saved))
    goal = with_costs(goal, line) if given else goal  # saved weights are checked only where they are used
    return {"station_limit": stations, "operator_limit": operators, "avoid": goal.avoid, "within": goal.within}


def judge_present_balance(given: Given, run: Run) -> Given | None:
    """Judge the tasks' current stations under the conditions of the given balance, if the line has any."""
    start = given.start or present_balance(given.line)
    return choose_legs_and_check(given.line, start, given.layout, given.takt_time, run) if start else None


def choose_legs_and_check(
    line: Line, assignment: Assignment, layout: Layout, takt_time: Fraction | None, run: Run
) -> Given:
    """Give a leg to each task that has none, and list the violations. The best legs are used where they matter."""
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
        [rules.walk, rules.peak is not None, rules.whole, rules.stock, rules.same_entry_exit]
    )
    legs_are_open = not all(placement.leg for placement in assignment.placements)
    names_are_open = bool(line.team) and not any(station.operator_names for station in balance.stations)
    mendable = (
        "peak",
        "takt_time",
        "whole",
        "stock",
        "same_entry_exit",
        *(("team", "operator_station") if names_are_open else ()),
    )
    open_choices = [
        what for what, is_open in (("legs", legs_matter and legs_are_open), ("operators", names_are_open)) if is_open
    ]
    notes = []
    pins_people_alone = names_are_open and not any(violation.rule == "pin" and violation.tasks for violation in found)
    mendable += ("pin",) if pins_people_alone else ()
    if open_choices and all(violation.rule in mendable for violation in found):
        chosen, proven = _search_open_choices(line, assignment, balance, layout, names_are_open, run)
        balance = chosen or balance
        found = violations(line, balance, layout, takt_time)
        if chosen and names_are_open:
            notes.append("The balance names no operators, so the best ones for its stations were chosen.")
        if not proven:
            notes.append(f"Time ran out while choosing {listed(open_choices)}: others may do better.")
        elif found:
            notes.append(f"No other choice of {listed(open_choices)} mends this.")
    if not line.team and any(station.operator_names for station in balance.stations):
        notes.append(f"The balance names operators, but the line has no team: all are alike. Give {option('team')}.")
    if not found and out_of_work_order(line, balance):
        balance = _in_work_order(line, balance)
        notes.append("Tasks were put in work order within their legs.")
    return Given(line, layout, takt_time, balance, found, tuple(notes))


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
