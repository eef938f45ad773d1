"""Opens a project that was taken away as a file. The file may have been edited, so its balances are checked anew."""

import re
from collections.abc import Iterator

import hybrid
from hybrid import InputError, Line, Result
from hybrid.app.migration import migrated
from hybrid.app.pins import line_with_pins
from hybrid.app.project import Plan, Project
from hybrid.data.errors import input_errors
from hybrid.reading.containers.encodings import decoded
from hybrid.reading.containers.json_text import json_object


def is_project(data: bytes) -> bool:
    return data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and bool(
        re.search(rb'"kind"\s*:\s*"hybrid project"', data)
    )


def opened_project(data: bytes, name: str) -> Project:
    with input_errors(name):
        text = decoded(data, "utf-8")[0]
        json_object(text)  # this holds it to the readers' limits, and to the versions that are known
        project = migrated(Project.model_validate_json(text))
        for line, result in _results(project):
            if broken := hybrid.check(line, result):
                raise InputError(f"a plan does not fit its line: {broken[0].message}; use the file as it was saved")
    scenarios = tuple(own.but(plan=_from_a_file(own.plan)) for own in project.scenarios)
    study = project.study and project.study.but(is_from_a_file=True)
    plan, today = (own and _from_a_file(own) for own in (project.plan, project.today))
    return project.but(plan=plan, today=today, scenarios=scenarios, study=study)


def _results(project: Project) -> Iterator[tuple[Line, Result]]:
    for plan in filter(None, [project.plan, project.today, *(scenario.plan for scenario in project.scenarios)]):
        yield line_with_pins(plan.line, plan.pins), plan.result
    if study := project.study:
        yield from ((study.line, point) for point in study.sweep.results if point.stations)


def _from_a_file(plan: Plan) -> Plan:
    return plan.but(is_from_a_file=True)
