"""Brings a project of format version 2 up to date."""

from hybrid.app.project import Plan, Project
from hybrid.data.version import NEWEST_FORMAT


def migrated(project: Project) -> Project:
    if project.format_version == NEWEST_FORMAT:
        return project
    scenarios = tuple(own.but(plan=_with_pins_as_rules(own.plan)) for own in project.scenarios)
    plan = project.plan and _with_pins_as_rules(project.plan)
    return project.but(format_version=NEWEST_FORMAT, plan=plan, scenarios=scenarios)


def _with_pins_as_rules(plan: Plan) -> Plan:
    """Version 2 wrote the pins into the tasks and the team that it solved, so its results do not name them."""
    if not plan.pins:
        return plan
    team = tuple(operator for operator in plan.line.team if operator.name not in plan.result.absent)
    rules = plan.result.rules.model_copy(update={"pins": plan.pins})
    solved = {"format_version": NEWEST_FORMAT, "rules": rules, "team": team, "line_digest": plan.line.digest()}
    return plan.but(result=plan.result.model_copy(update=solved))
