"""Changes to a project that take no search, apart from those in a grid."""

from collections.abc import Callable
from itertools import pairwise
from typing import Literal

from hybrid import Balance, InputError, Line, Result, Task
from hybrid.app.grids.draft import Draft
from hybrid.app.pins import following
from hybrid.app.project import Plan, Project
from hybrid.app.searches import showing
from hybrid.data.errors import input_errors


def with_arc(project: Project, before: str, after: str, is_wanted: bool) -> Project:
    def change(task: Task) -> dict[str, object]:
        others = [id_ for id_ in task.predecessors if id_ != before]
        return {"predecessors": [*others, before] if is_wanted else others} if task.id == after else {}

    return with_tasks_changed(project, change)


def chained_as_listed(project: Project) -> Project:
    above = {later.id: earlier.id for earlier, later in pairwise(project.line.tasks)}
    return with_tasks_changed(project, lambda task: {"predecessors": [above[task.id]] if task.id in above else []})


def with_column(project: Project, name: str, field: Literal["resources", "kinds"]) -> Project:
    columns = Draft(project).columns
    if not name or name in columns:
        raise InputError("the column needs a name of its own; give another")
    return project.but(own_columns={**columns, name: field})


def with_plan_as_today(project: Project) -> Project:
    stations = {placement.task: placement.station for placement in project.current_plan().balance.placements()}
    return with_tasks_changed(project, lambda task: {"current_station": stations.get(task.id)})


def with_balance(project: Project, balance: Balance) -> Project:
    """The plan as it was changed by hand. It may break rules, but has the same tasks and stations."""
    plan = project.current_plan()
    tasks = [sorted(task for at in own.stations for task in at.front + at.back) for own in (balance, plan.result)]
    team = {operator.name for operator in plan.result.team}
    has_strangers = any(name not in team for station in balance.stations for name in station.operator_names)
    if tasks[0] != tasks[1] or len(balance.stations) != len(plan.result.stations) or has_strangers:
        raise InputError("the plan has changed in the meantime; make the move again")
    edited = None if _assignment(balance) == _assignment(plan.result) else balance
    return project.but(plan=plan.but(edited=edited, simulation=None), pins=following(project.pins, balance))


def with_scenario_open(project: Project, name: str) -> Project:
    plan = project.plan_named(name)
    return project.but(line=plan.line, options=plan.options, pins=plan.pins, plan=plan, failure=None)


def with_sweep_point(project: Project, number: int) -> Project:
    if not (study := project.study) or number >= len(study.sweep.results) or not study.sweep.results[number].stations:
        raise InputError("the sweep has no such balance; sweep again")
    point = study.sweep.results[number]
    count = {"operators" if study.line.rules.parallel > 1 else "stations": point.operator_count}
    goal = {"stations": None, "operators": None, "cycle_time": None, "available_time": point.available_time, **count}
    options = study.options.but(**goal, smooth=False, sequence=False)
    result = Result.model_validate({name: getattr(point, name) for name in Result.model_fields})
    plan = Plan(line=study.line, options=options, result=result, is_from_a_file=study.is_from_a_file)
    return showing(plan)(project.but(options=options))


def with_tasks_changed(project: Project, change: Callable[[Task], dict[str, object]]) -> Project:
    tasks = [{**dict(task), **changes} if (changes := change(task)) else task for task in project.line.tasks]
    return with_fields(project, tasks=tasks)


def with_fields(project: Project, **fields: object) -> Project:
    with input_errors():
        return project.with_line(Line.model_validate({**dict(project.line), **fields}))


def _assignment(balance: Balance) -> list[object]:
    return [({*own.front}, {*own.back}, {*own.operator_names}, own.operator_count) for own in balance.stations]
