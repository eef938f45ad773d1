"""What the checker says of a plan under the project's present conditions."""

from fractions import Fraction

import hybrid
from hybrid import InputError, Violation
from hybrid.app.pins import line_with_pins
from hybrid.app.project import Plan, Project
from hybrid.app.today import balance_now, people_today
from hybrid.data.line import with_team

_NO_NAMES = Violation(rule="team", message="the plan names no operators; judge it, and the best ones are chosen")


def takt_time_now(plan: Plan, project: Project) -> Fraction | None:
    return project.takt_time() or plan.own_takt_time()


def violations_now(plan: Plan, project: Project) -> tuple[Violation, ...]:
    """Check the plan. This starts no search, so a plan from before there was a team is checked without it."""
    balance, options = balance_now(plan, project), project.options
    lacks_names = bool(project.line.team) and not any(station.operator_names for station in balance.stations)
    try:
        line = line_with_pins(with_team(project.line, ()) if lacks_names else project.line, project.pins)
        line = line.but(current_operators=people_today(project))
        found = hybrid.check(
            line, balance, cycle_time=takt_time_now(plan, project), layout=options.layout,
            absent=() if lacks_names else options.absent,
        )  # fmt: skip
    except InputError as error:  # the conditions contradict each other, whatever the plan
        return tuple(Violation(rule="layout", message=problem) for problem in error.problems)
    return (*found, _NO_NAMES) if lacks_names else found
