"""Opens a project that was stored or taken away, in any format version. A file's balances are checked anew."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from pydantic import Field

import hybrid
from hybrid import InputError, Line, Reading, Result
from hybrid.app.files.reading import inspected, line_with_arcs_in, team_in
from hybrid.app.state.pins import line_with_pins
from hybrid.app.state.project import Plan, Project, Unread
from hybrid.app.state.source import Answers, ArcImport, Files, LineImport, Role, Source, TeamImport
from hybrid.data.errors import input_errors
from hybrid.data.frozen import Frozen
from hybrid.data.version import NEWEST_FORMAT
from hybrid.reading.containers.grid import decoded
from hybrid.reading.containers.json_files import json_object

SOURCE_FILE_OF_VERSION_2 = "source.json"


class _SourceOfVersion2(Frozen):
    """The files of an older project. Each was stored beside the project, under the name of its role."""

    names: dict[Role, str] = Field(default_factory=dict)
    answers: Answers = Field(default_factory=Answers)
    fingerprint: str | None = None


def stored_project(path: Path, files: Files) -> Unread:
    project = Unread(format_version=2)  # that version stored no project until it had a line
    if path.exists():
        content = path.read_bytes()
        project = (Project if _has_a_line(content) else Unread).model_validate_json(content)
    if project.format_version == 2 and (old := path.with_name(SOURCE_FILE_OF_VERSION_2)).exists():
        project = project.but(source=_source_from(old, files))
    return migrated(project) if isinstance(project, Project) else project.but(format_version=NEWEST_FORMAT)


def migrated(project: Project) -> Project:
    if project.format_version > 2:
        return project.but(format_version=NEWEST_FORMAT)
    scenarios = tuple(own.but(plan=_migrated_plan(own.plan)) for own in project.scenarios)
    plan = project.plan and _migrated_plan(project.plan)
    return project.but(format_version=NEWEST_FORMAT, plan=plan, scenarios=scenarios)


def _migrated_plan(plan: Plan) -> Plan:
    """Return a plan of version 2 in today's form.

    Version 2 could judge a plan under another takt time or layout than those of the options that it stored.
    """
    options, result = plan.options, plan.result
    if plan.is_judged and plan.takt_time() != result.takt_time:
        options = options.but(cycle_time=result.takt_time, available_time=result.available_time)
    return _with_pins_as_rules(plan.but(options=options.but(layout=result.layout)))


def _with_pins_as_rules(plan: Plan) -> Plan:
    """Recover the pins of an older plan.

    Version 2 wrote the pins into the tasks and the team that it solved, so its results do not name them.
    """
    if not plan.pins:
        return plan
    team = tuple(operator for operator in plan.line.team if operator.name not in plan.result.absent)
    rules = plan.result.rules.but(pins=plan.pins)
    solved = {"rules": rules, "team": team, "line_digest": plan.line.digest()}
    return plan.but(result=plan.result.but(**solved))


def _has_a_line(content: bytes) -> bool:
    try:
        return "line" in json.loads(content)
    except (ValueError, TypeError):
        raise InputError("its file is damaged; open a project's file that was taken away, or delete it") from None


def _source_from(path: Path, files: Files) -> Source:
    """Recover the files of an older project.

    Version 2 read all the files together, with one set of answers. Here each is read again, by itself.
    """
    old = _SourceOfVersion2.model_validate_json(path.read_bytes())
    paths = {role: path.with_name(role) for role in old.names if path.with_name(role).exists()}
    kept = {role: {"name": old.names[role], "file": files.add(own.read_bytes())} for role, own in paths.items()}
    if "line" not in kept:
        return Source()
    answers = old.answers
    common = Answers(encoding=answers.encoding, decimal=answers.decimal)
    matrix = arcs = None
    if "team" in kept:
        matrix = TeamImport.model_validate(kept["team"]).but(answers=common.but(team_cells=answers.team_cells))
        answers = answers.but(team_cells=None)
    if "precedence" in kept:
        ends = {role: name for role, name in answers.columns.items() if role in ("from", "to")}
        arcs = ArcImport.model_validate(kept["precedence"]).but(answers=common.but(columns=ends))
        answers = answers.but(columns={role: name for role, name in answers.columns.items() if role not in ends})
    imported = LineImport.model_validate(kept["line"]).but(answers=answers)
    if not (found := inspected(imported, files).found):
        return Source(line=imported.but(is_read=False), team=matrix, precedence=arcs)
    line = found.line.but(reading=Reading())
    if matrix:
        staffed = team_in(matrix, files, line)
        matrix = matrix.but(said=staffed.said, team=staffed.found or ())
    if arcs:
        ordered, own = line_with_arcs_in(arcs, files, line), set(line.arcs)
        arcs = arcs.but(said=ordered.said, arcs=tuple(arc for arc in (ordered.found or line).arcs if arc not in own))
    return Source(line=imported.but(line=line), team=matrix, precedence=arcs)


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
