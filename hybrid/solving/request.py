"""The options of a call, checked once."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from hybrid.data import limits
from hybrid.data.costs import Weights, Within
from hybrid.data.errors import InputError, input_errors
from hybrid.data.frozen import Frozen
from hybrid.data.labels import as_spelt_in, labels_in, own_columns
from hybrid.data.line import Layout, Line, Rules, Task
from hybrid.data.list_rules import ListRules
from hybrid.data.names import StationNumber
from hybrid.data.numbers import DerivedNumber, Number
from hybrid.data.result import Method, Objective
from hybrid.data.spelling import option
from hybrid.data.workplaces import has_workplaces
from hybrid.engines.core.run import Clock, Listener, Run, cores
from hybrid.problem.building import build_problem
from hybrid.problem.problem import Problem

Seconds = Annotated[float, Field(gt=0, le=1e9)]
_MOST_WORKERS_BY_DEFAULT = 16


class Effort(Frozen):
    """How a call searches, and for how long."""

    method: Method = "auto"
    time_limit: Seconds = 10
    work_limit: Seconds | None = None
    gap: Annotated[float, Field(ge=0, lt=1)] = 0
    workers: Annotated[int, Field(ge=1, le=limits.WORKERS)] | None = None
    seed: Annotated[int, Field(ge=0)] = 0

    def start(self, listener: Listener | None = None) -> Run:
        """Start the clock."""
        clock = Clock(counts_work=self.work_limit is not None)
        rng = np.random.default_rng(self.seed)
        workers = self.workers or min(cores(), _MOST_WORKERS_BY_DEFAULT)
        limit = self.work_limit or self.time_limit
        return Run(clock, limit, rng, workers, self.method, self.gap, listener)


class Goal(ListRules):
    """What a call searches for."""

    layout: Layout = "u"
    stations: StationNumber | None = None
    operators: StationNumber | None = None  # without `stations`, their number is open
    cycle_time: DerivedNumber | None = None
    available_time: Number | None = None  # for the capacities of a line with machines or a cell
    avoid: Weights = Field(default_factory=dict)
    within: Within | None = None
    tidy: bool = False  # `with_costs` turns it into the two above
    smooth: bool = False
    sequence: bool = False
    meet_takt: bool = False  # the headcount is the least whose running line keeps to the takt time
    simulates: bool = False  # the pace that `sequence` minimises is that of a running line
    units: Annotated[int, Field(ge=1, le=limits.UNITS)] | None = None

    @property
    def is_for_the_cost_alone(self) -> bool:
        return self.cycle_time is not None and bool(self.stations or self.operators)

    @property
    def minimises_headcount(self) -> bool:
        return self.cycle_time is not None and not self.is_for_the_cost_alone

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.is_for_the_cost_alone and not (self.avoid or self.tidy):
            raise ValueError(
                f"give the {'stations' if self.stations else 'operators'} or a cycle time, not both: the other one is "
                f"minimised. With {option('tidy')} or {option('avoid')} both may be given, and only the cost is"
            )
        if self.available_time == 0:
            raise ValueError("the available time is 0; give a positive one")
        if self.cycle_time == 0:
            raise ValueError("the cycle time is 0; give a positive one")
        if self.cycle_time and not 10**-limits.DIGITS <= self.cycle_time < 10**limits.DIGITS:
            raise ValueError(f"the cycle time has more than {limits.DIGITS} digits; use another unit of time")
        if self.smooth and self.sequence:
            raise ValueError("smooth and sequence each choose the final balance; give one of them")
        if self.meet_takt and (self.smooth or self.stations or self.operators):
            raise ValueError(
                f"{option('meet_takt')} finds the headcount and chooses the balance for its pace; give it a takt time, "
                f"and neither a headcount nor {option('smooth')}"
            )
        return self


class Call:
    """The keywords of a call to a public function, sorted by what they are for. It is made from `locals()`.

    A keyword belongs to the `Effort`, the `Goal` or the `Rules` that has a field of its name.
    """

    def __init__(self, keywords: Mapping[str, Any]) -> None:
        def those_of(*names: str) -> dict[str, Any]:
            return {name: keywords[name] for name in names if name in keywords}

        self.goal = {name: value for name, value in those_of(*Goal.model_fields).items() if value is not None}
        self.rules = those_of(*Rules.model_fields, "team", "absent")
        with input_errors():
            self.effort = Effort(**those_of(*Effort.model_fields))


def with_headcount(goal: Goal, line: Line) -> Goal:
    """Return the goal with what follows for its stations and its operators from the one that was given."""
    parallel = line.rules.parallel
    if parallel == 1 and goal.operators:
        if goal.stations not in (None, goal.operators):
            raise InputError(
                f"{goal.operators} operators at {goal.stations} stations need {option('parallel')}; "
                "give that, or only one of the two numbers"
            )
        return goal.but(stations=goal.operators)
    if parallel > 1 and goal.stations and not goal.operators:
        return goal.but(operators=goal.stations * parallel)
    return goal


def problem_for(line: Line, goal: Goal) -> Problem:
    problem = build_problem(line, goal.layout, goal.stations or 1)
    if goal.operators is None or (goal.stations and problem.parallel == 1):
        return problem
    return problem.with_stations(
        min(goal.stations or limits.STATIONS, problem.with_headcount(goal.operators).stations), goal.operators
    )


def objective_of(line: Line, goal: Goal) -> Objective:
    if not goal.minimises_headcount:
        return "cost" if goal.is_for_the_cost_alone else "cycle_time"
    return "operators" if line.rules.parallel > 1 else "stations"


def require_capacities(line: Line, available_time: object) -> None:
    if available_time is not None and not has_workplaces(line):
        raise InputError(f"{option('available_time')} is for the capacities of machines or a cell here; leave it out")


def require_units(line: Line) -> None:
    """Refuse an available time without the units that are to be built in it."""
    if not line.demand:
        raise InputError(
            f"an available time needs the units to be built in it; read the line with {option('demand', 400)}"
        )
    if sum(line.demand.values()) <= 1 and len(line.demand) > 1:
        raise InputError(
            f"an available time needs the demand in units, but it is in shares; give {option('demand')} in units"
        )


def checked_line(line: object) -> Line:
    if not isinstance(line, Line):
        raise InputError(f"a Line is needed, not {type(line).__name__}; hybrid.read(path) makes one from a file")
    return line


def under_rules(
    line: Line, stored: Rules | None = None, homes: Mapping[str, int] | None = None, **given: object
) -> Line:
    """Return the line under other rules, and with `homes` as its tasks' current stations.

    A `given` rule comes before the line's own, and that before a `stored` one. Limits are merged column by column.
    """
    layers = [rules.model_dump(exclude_defaults=True) for rules in (stored, checked_line(line).rules) if rules]
    with input_errors():
        given |= {"whole": [given["whole"]]} if isinstance(given.get("whole"), str) else {}
        explicit = Rules.model_validate({name: value for name, value in given.items() if value is not None})
        layers.append({name: getattr(explicit, name) for name in explicit.model_fields_set})
        merged = {name: value for layer in layers for name, value in layer.items()}
        merged["limits"] = {name: value for layer in layers for name, value in layer.get("limits", {}).items()}
        merged["per_unit"] = {name: value for layer in layers for name, value in layer.get("per_unit", {}).items()}
        rules = _in_the_lines_spelling(Rules.model_validate(merged), line)
        tasks = with_homes(line.tasks, homes or {})
        if rules.max_moves is not None and not any(task.current_station for task in tasks):
            raise InputError(
                f"{option('max_moves')} needs today's balance; give {option('start')} or a current_station column"
            )
        if rules.max_transfers is not None and not line.current_operators:
            raise InputError(f"{option('max_transfers')} needs today's balance with its people; give {option('start')}")
        if not homes and rules == line.rules:
            return line
        return Line.model_validate({**dict(line), "rules": rules, "tasks": tasks})


def _in_the_lines_spelling(rules: Rules, line: Line) -> Rules:
    if not rules.whole and not rules.stock:
        return rules
    columns, stock = own_columns(line), {}
    for name, counts in rules.stock.items():
        labels = set(labels_in(line, column := as_spelt_in(columns, name)).values())
        stock[column] = {as_spelt_in(labels, label): count for label, count in counts.items()}
    whole = tuple(dict.fromkeys(as_spelt_in(columns, name) for name in rules.whole))
    return rules.but(whole=whole, stock=stock)


def with_homes(tasks: tuple[Task, ...], homes: Mapping[str, int]) -> tuple[Task, ...]:
    """Return the tasks with these current stations in place of their own, if any are given."""
    if not homes:
        return tasks
    return tuple(task.but(current_station=homes.get(task.id)) for task in tasks)
