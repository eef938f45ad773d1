"""The files that a project gives, and the command that gives its plan again."""

import io
import re
import tempfile
import zipfile
from pathlib import Path
from typing import Literal, TypeVar

import hybrid
from hybrid import Balance, InputError, Line, Result, Simulation
from hybrid.app.state.differences import plan_differences, simulation_differences, study_differences
from hybrid.app.state.pins import line_with_pins
from hybrid.app.state.project import Plan, Project, title_of
from hybrid.app.state.source import Source
from hybrid.app.state.today import moves_of, result_as_of_today, with_stations_today
from hybrid.data.answers.studies import SweepPoint
from hybrid.data.frozen import Displayed
from hybrid.data.lines.reading import Reading
from hybrid.data.option_names import as_command
from hybrid.data.questions.conditions import differences_in_words
from hybrid.output.line_files import line_workbook

Subject = Literal["plan", "orders", "solved-line", "run", "line", "project", "sweep", "simulation"]
Suffix = Literal["html", "xlsx", "csv", "svg", "json", "zip"]
Answer = TypeVar("Answer", Result, Simulation, SweepPoint)
AS_THE_FILE_STATES = "The balance has been checked, but the bound is as the project's file states it."
_NO_MOVES = "No moves are listed, as this plan was not made from today's."


def file_name(project: Project, subject: Subject, suffix: Suffix) -> str:
    """Return a name that any file system takes, and that needs no quotes in a shell."""
    stem = re.sub(r"\W+", "-", title_of(project)).strip("-")[:40]
    return f"{stem}-{subject}.{suffix}" if stem else f"{subject}.{suffix}"


def file_content(project: Project, subject: Subject, suffix: Suffix, scenario: str | None) -> bytes:
    match subject, suffix:
        case "project", "json":
            return project.model_dump_json().encode()
        case "line", "json":
            return _as_json(project.line)
        case "solved-line", "json":
            return _as_json(_solved_line(project.plan_named(scenario)))
        case "run", "zip":
            return _files_of_the_run(project)
        case "line", "xlsx":
            return line_workbook(project.line)
        case "sweep", _:
            return _saved(project, *_sweep(project), suffix)
        case "orders", _:
            return _saved(project, *_list_of_orders(project, scenario), suffix)
        case "plan" | "simulation", _:
            return _saved(project, *_answer(project, subject, suffix, scenario), suffix)
    raise InputError(f"the {subject} is not written as .{suffix}")


def command_for(project: Project) -> str:
    """Return the command that checks the plan on show and writes its page. A new search might find another plan."""
    files = [file_name(project, subject, "json") for subject in ("solved-line", "plan")]
    return as_command(["hybrid", "report", *files, "--output", file_name(project, "run", "html")])


def _files_of_the_run(project: Project) -> bytes:
    """Return an archive with the command, and each file that it names."""
    plan = _fit_to_take(project, None)
    parts: dict[Subject, Line | Balance] = {"solved-line": _named(_solved_line(plan), project), "plan": plan.result}
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("command.txt", command_for(project) + "\n")
        for subject, part in parts.items():
            archive.writestr(file_name(project, subject, "json"), _as_json(part))
    return buffer.getvalue()


def _named(line: Line, project: Project) -> Line:
    return line.but(name=project.name or line.name or title_of(project))


def _as_json(part: Line | Balance) -> bytes:
    return part.model_dump_json(indent=1).encode()


def _saved(project: Project, line: Line, answer: Displayed, suffix: Suffix) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        hybrid.save(_named(line, project), answer, path := Path(folder, f"answer.{suffix}"))
        return path.read_bytes()


def _solved_line(plan: Plan) -> Line:
    return line_with_pins(plan.line, plan.pins)


def _sweep(project: Project) -> tuple[Line, Displayed]:
    if not (study := project.study):
        raise InputError("there is no sweep yet; make one first")
    notes = [AS_THE_FILE_STATES] * study.is_from_a_file + _out_of_date(study_differences(study, project))
    points = tuple(_noted(point, notes) for point in study.sweep.results)
    return study.line, study.sweep.but(results=points)


def _list_of_orders(project: Project, scenario: str | None) -> tuple[Line, Displayed]:
    plan = _fit_to_take(project, scenario)
    if not (launch := plan.result.launch) or not launch.orders:
        raise InputError("the plan has no list of orders; sequence the orders first")
    if plan_differences(plan, project):
        raise InputError("the scenario is out of date; open it first")
    return plan.line, launch


def _fit_to_take(project: Project, scenario: str | None) -> Plan:
    plan = project.plan_named(scenario)
    if plan.edited:
        raise InputError("the plan was changed by hand; judge it first")
    if scenario is None and (differences := plan_differences(plan, project)):
        raise InputError(
            f"the plan is out of date; judge it, or solve again. What has changed: {differences_in_words(differences)}"
        )
    return plan


def _answer(project: Project, subject: Subject, suffix: Suffix, scenario: str | None) -> tuple[Line, Displayed]:
    """Return the line and the answer that are to be exported.

    A plan that is out of date is not taken to the floor. A scenario or a simulation says so in a note.
    """
    if subject == "simulation":
        plan = project.plan_named(scenario)
        if not plan.simulation:
            raise InputError("this plan has not been simulated; do that first")
        differences = plan_differences(plan, project) | simulation_differences(plan, project)
        return plan.line, _noted(plan.simulation, _out_of_date(differences))
    plan = _fit_to_take(project, scenario)
    line, result = _solved_line(plan), result_as_of_today(plan, project)
    notes = _out_of_date(plan_differences(plan, project))
    if notes and suffix in ("csv", "svg"):
        raise InputError(f"a .{suffix} file cannot say that the scenario is out of date; open the scenario first")
    if result is not plan.result:
        line = with_stations_today(line, {})
        notes += [_NO_MOVES] if moves_of(plan, project) else []
    result = result.but(reading=_reading_of(plan.line, project.source))
    return line, _noted(result, [AS_THE_FILE_STATES] * plan.is_from_a_file + notes)


def _reading_of(line: Line, source: Source) -> Reading:
    """Return how to take this line from the project's file, so that a command can open the plan with that file."""
    if not source.line or not (read := source.line.line):
        return Reading()
    options, own_arcs = source.line.answers.model_dump(exclude_defaults=True), set(read.arcs)
    options["arcs"] = [arc for arc in line.arcs if arc not in own_arcs]
    if line.orders != read.orders:
        options |= {"order_list": line.orders, "orders": None if line.orders else ""}
    if line.setup_tables != read.setup_tables:
        options |= {"setup_tables": line.setup_tables, "setup_table": None if line.setup_tables else ""}
    if line.take_rates != read.take_rates:
        options["take_rates"] = line.take_rates
    if not line.orders and line.demand != read.demand and line.demand.keys() == read.demand.keys():
        options["demand"] = line.demand
    return Reading.model_validate(options)


def _out_of_date(differences: dict[str, str]) -> list[str]:
    return [f"This is out of date. What has changed since: {differences_in_words(differences)}."] if differences else []


def _noted(answer: Answer, notes: list[str]) -> Answer:
    return answer.but(notes=(*answer.notes, *notes))
