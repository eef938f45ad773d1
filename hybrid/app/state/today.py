"""Today's plan: what the floor runs now, from which moves are counted."""

from collections.abc import Mapping

from hybrid import Balance, Line, Move, Result
from hybrid.app.state.project import Plan, Project
from hybrid.data.questions.balance import Assignment, as_placed, present_balance, station_by_operator, station_by_task
from hybrid.data.questions.costs import MOVES, TRANSFERS


def stations_today(line: Line) -> dict[str, int]:
    return {task.id: task.current_station for task in line.tasks if task.current_station}


def with_stations_today(line: Line, stations: Mapping[str, int]) -> Line:
    if stations == stations_today(line):
        return line
    tasks = tuple(task.but(current_station=stations.get(task.id)) for task in line.tasks)
    return line.but(tasks=tasks)


def balance_now(plan: Plan, project: Project) -> Balance:
    """Return the plan's balance under the names that the project has now."""
    return plan.renaming_to(project).of_balance(plan.balance)


def people_today(project: Project) -> dict[str, int]:
    return station_by_operator(balance_now(project.today, project).stations) if project.today else {}


def line_of_today(plan: Plan, project: Project) -> Line:
    """Return the plan's line with the stations that its tasks and its people have today."""
    names = project.renaming_to(plan)
    tasks = {names.tasks.get(id_, id_): station for id_, station in stations_today(project.line).items()}
    people = {names.people.get(name, name): station for name, station in people_today(project).items()}
    return with_stations_today(plan.line, tasks).but(current_operators=people)


def todays_assignment(project: Project) -> Assignment | None:
    """Return the stations of the tasks' column, with the legs, the work order and the operators of today's plan."""
    column = present_balance(project.line)
    if not column or not project.today:
        return column
    whole = as_placed(balance_now(project.today, project))
    station = stations_today(project.line)
    stayed = {one.task: one for one in whole.placements if station.get(one.task) == one.station}
    others = [one for one in column.placements if one.task not in stayed]
    placements = (*stayed.values(), *others)
    return whole.but(placements=placements, stations=max(whole.stations, column.stations))


def moves_of(plan: Plan, project: Project) -> list[Move] | None:
    """Return the tasks that the plan has elsewhere than they are today, or None if no task has a station today."""
    if not (today := stations_today(project.line)):
        return None
    planned = station_by_task(balance_now(plan, project).stations)
    moved = (task.id for task in project.line.tasks if task.id in planned and planned[task.id] != today.get(task.id))
    return [Move(task=id_, before=today.get(id_), after=planned[id_]) for id_ in moved]


def counts_moves_from_today(plan: Plan, project: Project) -> bool:
    """Return whether the moves in the plan's result are still those from today's plan."""
    return plan.result.current_stations == stations_today(project.line)


def result_as_of_today(plan: Plan, project: Project) -> Result:
    """Return the result without what it says of moves from an earlier plan, unless its claim rests on those."""
    result = plan.result
    rests_on_them = result.objective == "cost" or (result.rules.max_moves, result.rules.max_transfers) != (None, None)
    if rests_on_them or counts_moves_from_today(plan, project):
        return result
    stale = ["rebalancing", "current_stations"]
    if result.costs.keys() & {MOVES, TRANSFERS}:
        stale += [
            "tidy",
            "avoid",
            "within",
            "current_operators",
            "costs",
            "cost",
            "cost_bound",
            "cycle_cap",
            "shortest",
        ]
    return result.but(**{name: Result.model_fields[name].default for name in stale})
