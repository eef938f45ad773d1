"""Changes to the plan on show that take no search, and what each would discard."""

from typing import Any

from hybrid import Balance, InputError, Pins, Result
from hybrid.app.state.differences import entry_differences, violations_now
from hybrid.app.state.pins import chosen_pins, following
from hybrid.app.state.project import GOAL, Plan, Project, Setup, Study
from hybrid.app.state.renaming import renamed
from hybrid.app.state.today import balance_now, line_of_today, stations_today, with_stations_today
from hybrid.data.errors import counted
from hybrid.data.lines.line import Line, has_setups
from hybrid.data.lines.stations import pinned_people, pinned_tasks
from hybrid.data.questions.balance import station_by_task
from hybrid.data.questions.conditions import differences_in_words


def with_plan_as_today(project: Project) -> Project:
    plan = project.current_plan()
    if broken := violations_now(plan, project):
        raise InputError("a plan that breaks a rule cannot become today's; mend this first:", broken[0].message)
    line = with_stations_today(project.line, station_by_task(balance_now(plan, project).stations))
    return project.but(line=line, today=plan.but(simulation=None))


def with_balance(project: Project, balance: Balance) -> Project:
    """Return the plan as it was changed by hand. It may break rules, but has the same tasks and stations."""
    plan = project.current_plan()
    tasks = [sorted(task for at in own.stations for task in at.front + at.back) for own in (balance, plan.result)]
    team = {operator.name for operator in plan.result.team}
    has_strangers = any(name not in team for station in balance.stations for name in station.operator_names)
    if tasks[0] != tasks[1] or len(balance.stations) != len(plan.result.stations) or has_strangers:
        raise InputError("the plan has changed in the meantime; make the move again")
    moved = plan.but(edited=None if is_same_balance(plan.line, balance, plan.result) else balance, simulation=None)
    pins = following(project.pins, balance_now(plan, project), balance_now(moved, project))
    return project.but(plan=moved, pins=pins).with_line(project.line)


def with_pins(project: Project, tasks: list[str], stations: list[int], people: list[str]) -> Project:
    """Return the project with these pins. The tasks and the people have the names that the plan shows."""
    plan = project.current_plan() if tasks or stations or people else None
    if not plan:
        return project.but(pins=Pins())
    now = plan.renaming_to(project)
    named = list(renamed(tasks, now.tasks)), stations, list(renamed(people, now.people))
    return project.but(pins=chosen_pins(project.pins, balance_now(plan, project), *named)).with_line(project.line)


def with_scenario_open(project: Project, name: str) -> Project:
    """Return the project with a scenario as its plan.

    Its line, its pins and its options come back. Today's plan and the way to search stay as they are.
    """
    plan = project.plan_named(name)
    options = plan.options.but(**{own: getattr(project.options, own) for own in ("method", "time_limit", "seed")})
    line = with_stations_today(plan.line, stations_today(line_of_today(plan, project)))
    return project.but(line=line, first_names=plan.first_names, options=options, pins=plan.pins, plan=plan)


def with_sweep_point(project: Project, number: int) -> Project:
    """Return the project with a point of the sweep as its plan. Only the plan and the goal change."""
    if not (study := project.study) or number >= len(study.sweep.results) or not study.sweep.results[number].stations:
        raise InputError("the sweep has no such balance; sweep again")
    point = study.sweep.results[number]
    result = Result.model_validate({name: getattr(point, name) for name in Result.model_fields})
    if study.sweep.trade:
        return _with_traded_plan(project, study, result)
    count = {"operators" if study.line.rules.parallel > 1 else "stations": point.operator_count}
    goal = dict.fromkeys(GOAL) | {"available_time": study.options.available_time, "meet_takt": False, **count}
    setup: dict[str, Any] = study.parts() | {
        "options": study.options.but(**goal, tidy=point.tidy, smooth=False, sequence=False)
    }
    plan = Plan(**setup, result=result, is_from_a_file=study.is_from_a_file)
    return project.but(options=project.options.but(**goal), plan=plan)


def _with_traded_plan(project: Project, study: Study, result: Result) -> Project:
    """Return the project with this plan, and with what the plan was allowed: its cycle time, or its moves."""

    def allowing(setup: Setup) -> dict[str, Any]:
        if study.sweep.trade == "within":
            return {"options": setup.options.but(tidy=True, within=result.within, meet_takt=False)}
        rules = setup.line.rules.but(max_moves=result.rules.max_moves)
        line = setup.line.but(rules=rules)
        return {"options": setup.options.but(tidy=False, meet_takt=False), "line": line}

    plan = Plan(
        **study.parts() | allowing(study), pins=result.rules.pins, result=result, is_from_a_file=study.is_from_a_file
    )
    return project.but(**allowing(project), plan=plan.but(options=plan.options.but(smooth=False, sequence=False)))


def loss_of_the_plan(project: Project, keeps_what_is_pinned: bool = False) -> str | None:
    """Say what another plan would discard: changes by hand that neither a scenario nor today's plan has."""
    plan = project.plan
    if not plan or not (plan.edited or plan.is_made_by_hand):
        return None
    kept = filter(None, [project.today, *(scenario.plan for scenario in project.scenarios)])
    if any(is_same_balance(plan.line, plan.balance, other.balance) for other in kept):
        return None
    if keeps_what_is_pinned and not plan.is_made_by_hand and _is_each_move_pinned(plan, project):
        return None
    return "This replaces the plan that you changed by hand, which no scenario holds."


def loss_of_the_limit(project: Project, number: int) -> str | None:
    """Say if opening this point of the sweep would replace the user's own limit on moves."""
    study, now = project.study, project.line.rules.max_moves
    if not study or now is None or now != study.line.rules.max_moves:  # an earlier point has set any other
        return None
    then = with_sweep_point(project, number).line.rules.max_moves
    return None if then == now else f"This replaces your limit of {counted(now, 'move')} with one of {then}."


def loss_by_opening(project: Project, name: str) -> str | None:
    """Say what opening the scenario would discard. Whatever another scenario has is not lost."""
    losses = [loss_of_the_plan(project)]
    if all(entry_differences(scenario.plan, project) for scenario in project.scenarios):
        since = differences_in_words(entry_differences(project.plan_named(name), project))
        losses.append(f"Opening {name} takes back what has changed since: {since}.")
    return " ".join(filter(None, losses)) or None


def is_same_balance(line: Line, one: Balance, other: Balance) -> bool:
    def contents(balance: Balance) -> list[object]:
        leg = tuple if has_setups(line) else set
        return [(leg(own.front), leg(own.back), {*own.operator_names}, own.operator_count) for own in balance.stations]

    return contents(one) == contents(other)


def _is_each_move_pinned(plan: Plan, project: Project) -> bool:
    """Return whether the user has pinned all that was moved.

    Whatever has left a pinned station counts as pinned, and so does whoever has made room for a pinned person.
    """
    pins = project.renaming_to(plan).of_pins(project.pins)
    held, moves_people = set(pinned_tasks(pins)), False
    for number in pins.stations.keys() & range(1, len(plan.result.stations) + 1):
        held |= {*plan.result.stations[number - 1].front, *plan.result.stations[number - 1].back}
    for before, after in zip(plan.result.stations, plan.balance.stations, strict=True):
        moves_people |= {*after.operator_names} != {*before.operator_names}
        if {*after.front, *after.back} - {*before.front, *before.back} - held:
            return False
    return bool(pinned_people(pins) if moves_people else pins)
