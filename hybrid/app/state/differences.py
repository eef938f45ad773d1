"""Whether a plan still answers the project's question, and what the checker says of it now."""

from fractions import Fraction

import hybrid
from hybrid import Conditions, InputError, Pins, Violation
from hybrid.app.state.line_changes import changes
from hybrid.app.state.pins import keeps, line_with_pins
from hybrid.app.state.project import Options, Plan, Project, Setup, Study
from hybrid.app.state.today import balance_now, line_of_today, people_today, stations_today
from hybrid.data.errors import listed
from hybrid.data.lines.line import Line, with_team
from hybrid.data.lines.stations import single_pins
from hybrid.data.questions.balance import headcount
from hybrid.data.questions.conditions import conditions_of
from hybrid.data.questions.request import list_rules_in_words, list_rules_of

_CHANGES_NAMED = 4
_NO_NAMES = Violation(rule="team", message="the plan names no operators; judge it, and the best ones are chosen")


def plan_differences(plan: Plan, project: Project) -> dict[str, str]:
    """Return each condition of the plan that is different now, with how. With any, the plan is out of date."""
    plans_the_pace = plan.result.launch is not None  # the variation and the buffer bear on no other claim
    then = _conditions(plan, plan.pins, plans_the_pace)
    now = _conditions(project, plan.pins if _pins_change_nothing(plan, project) else project.pins, plans_the_pace)
    if plan.is_judged and (then.station_limit, then.operator_limit) != (now.station_limit, now.operator_limit):
        stations, operators = len(plan.result.stations), headcount(plan.result)  # it was judged at its own size
        size = {"station_limit": now.station_limit and stations, "operator_limit": now.operator_limit and operators}
        then = then.but(**size)
    weights: dict[str, object] = {"avoid": plan.result.avoid}  # they decide whether the claim rests on today's stations
    then = then.but(**weights | {"current_operators": plan.result.current_operators})
    now = now.but(**weights | {"current_operators": line_of_today(plan, project).current_operators})
    return _of_the_list(plan, project) | _of_the_line(plan, project) | then.differences(now, project.line.unit)


def _of_the_list(plan: Plan, project: Project) -> dict[str, str]:
    """Return what has changed of a list of orders. A balance alone depends only on the count of each variant."""
    if not (launch := plan.result.launch) or not launch.orders:
        return {}
    found = {}
    if plan.renaming_to(project).of_orders(plan.line.orders) != project.line.orders:
        found["orders"] = "another list"
    if list_rules_of(launch) != list_rules_of(project.options):
        found["rules of the list"] = list_rules_in_words(project.options) or "none"
    return found


def study_differences(study: Study, project: Project) -> dict[str, str]:
    """Return the conditions in which a sweep or a comparison differs. A sweep has goals of its own, and no pins."""
    goal = dict.fromkeys(("takt_time", "station_limit", "operator_limit", "meet_takt"))
    then, now = (_conditions(setup, Pins(), is_running=True).but(**goal) for setup in (study, project))
    found = _of_the_line(study, project) | then.differences(now, project.line.unit)
    varied = ("limit on moves", "moves counted from") if study.sweep.trade == "max_moves" else ()
    found = {name: how for name, how in found.items() if name not in varied}
    if study.sweep.trade and stations_today(study.line) != stations_today(project.line):
        found["today's plan"] = "changed"
    return found


def simulation_differences(plan: Plan, project: Project) -> dict[str, str]:
    if not plan.simulation:
        return {}
    then, options = plan.simulation.conditions, project.options
    rules = then.rules.but(variation=options.variation or 0, buffer=buffer_for(plan, options))
    return then.differences(then.but(rules=rules))


def buffer_for(plan: Plan, options: Options) -> int | None:
    """Return the buffer that is set now, or else the one that the plan was given to make its demand."""
    return plan.result.rules.buffer if options.buffer is None and plan.options.buffer is None else options.buffer


def entry_differences(plan: Plan, project: Project) -> dict[str, str]:
    """Return how the project differs from the plan in what the user entered, apart from the goal."""
    goal = dict.fromkeys(("layout", "takt_time", "station_limit", "operator_limit", "available_time", "meet_takt"))
    then, now = (_conditions(one, one.pins, is_running=False).but(**goal) for one in (plan, project))
    found = _of_the_line(plan, project) | then.differences(now, project.line.unit)
    return {name: how for name, how in found.items() if name != "moves counted from"}


def running_line(setup: Setup) -> Line:
    """Return the line with the variation and the buffer of the options among its rules."""
    running = {name: value for name, value in setup.options.keywords().items() if name in ("variation", "buffer")}
    return setup.line.but(rules=setup.line.rules.but(**running))


def _conditions(setup: Setup, pins: Pins, is_running: bool) -> Conditions:
    line, options = running_line(setup) if is_running else setup.line, setup.options
    has_doubling = line.rules.parallel > 1
    return conditions_of(
        line,
        rules=line.rules.but(pins=pins),
        layout=options.layout,
        takt_time=options.cycle_time,
        station_limit=options.stations if has_doubling else options.stations or options.operators,
        operator_limit=options.operators if has_doubling or options.stations else None,
        available_time=options.available_time,
        absent=options.absent,
        meet_takt=options.meet_takt,
    )


def _pins_change_nothing(plan: Plan, project: Project) -> bool:
    """Return whether the pins leave the plan's claim as it is.

    A further pin that the plan keeps leaves its claim true. A plan that was changed by hand makes no claim.
    """
    present = project.renaming_to(plan).of_pins(project.pins)
    if not keeps(plan.balance, present):
        return False
    still_set = single_pins(present)
    return plan.edited is not None or all(pin in still_set for pin in single_pins(plan.pins))


def _of_the_line(then: Setup, project: Project) -> dict[str, str]:
    if then.line == project.line:
        return {}
    found = changes(then.line, project.line, then.renaming_to(project), ("tasks", "name", "unit", "setup_tables"))
    return {"line": listed(found, _CHANGES_NAMED)} if found else {}


def takt_time_now(plan: Plan, project: Project) -> Fraction | None:
    return project.takt_time() or plan.own_takt_time()


def violations_now(plan: Plan, project: Project, takt_time: float | None = None) -> tuple[Violation, ...]:
    """Check the plan. This starts no search, so a plan from before there was a team is checked without it."""
    balance, options = balance_now(plan, project), project.options
    lacks_names = bool(project.line.team) and not any(station.operator_names for station in balance.stations)
    try:
        line = line_with_pins(with_team(project.line, ()) if lacks_names else project.line, project.pins)
        line = line.but(current_operators=people_today(project))
        found = hybrid.check(
            line, balance, cycle_time=takt_time or takt_time_now(plan, project), layout=options.layout,
            absent=() if lacks_names else options.absent,
        )  # fmt: skip
    except InputError as error:  # the conditions contradict each other, whatever the plan
        return tuple(Violation(rule="layout", message=problem) for problem in error.problems)
    return (*found, _NO_NAMES) if lacks_names else found
