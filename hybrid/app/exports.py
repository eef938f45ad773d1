"""The files that a project gives, and the command that repeats its run."""

import re
import tempfile
from pathlib import Path
from typing import Literal, TypeVar

import hybrid
from hybrid import InputError, Line, Result
from hybrid.app.pins import line_with_pins
from hybrid.app.project import Plan, Project
from hybrid.data.display import Displayed
from hybrid.data.numbers import as_typed
from hybrid.data.spelling import as_command, as_flag

Subject = Literal["plan", "solved-line", "line", "project", "sweep", "simulation"]
Suffix = Literal["html", "xlsx", "csv", "svg", "json"]
Answer = TypeVar("Answer", bound=Result)
AS_THE_FILE_STATES = "The balance has been checked, but the bound is as the project's file states it."


def file_name(project: Project, subject: Subject, suffix: Suffix) -> str:
    """A name that any file system takes, and that needs no quotes in a shell."""
    stem = re.sub(r"\W+", "-", project.line.name).strip("-")[:40]
    return f"{stem}-{subject}.{suffix}" if stem else f"{subject}.{suffix}"


def file_content(project: Project, subject: Subject, suffix: Suffix, scenario: str | None) -> bytes:
    if subject in ("project", "line", "solved-line"):
        if suffix != "json":
            raise InputError(f"the {subject} is written only as JSON")
        if subject == "project":
            return project.model_dump_json().encode()
        line = project.line if subject == "line" else _solved_line(project.plan_named(scenario))
        return line.model_dump_json(indent=1).encode()
    with tempfile.TemporaryDirectory() as folder:
        hybrid.save(*_answer(project, subject, scenario), path := Path(folder, f"{subject}.{suffix}"))
        return path.read_bytes()


def command_for(project: Project, plan: Plan) -> str:
    words = ["hybrid", "report" if plan.is_judged else "solve", file_name(project, "solved-line", "json")]
    if plan.is_judged:
        words.append(file_name(project, "plan", "json"))
    else:
        for keyword, value in plan.options.keywords().items():
            flag = as_flag(keyword, None, False)
            if keyword == "absent":
                words += [word for name in value for word in (flag, name)]
            else:
                words += [flag] if value is True else [flag, value if isinstance(value, str) else as_typed(value)]
    return as_command([*words, "--output", file_name(project, "plan", "html")])


def _solved_line(plan: Plan) -> Line:
    return line_with_pins(plan.line, plan.pins)


def _answer(project: Project, subject: Subject, scenario: str | None) -> tuple[Line, Displayed]:
    if subject == "sweep":
        if not project.study:
            raise InputError("there is no sweep yet; make one first")
        study = project.study
        points = tuple(_as_stated(point) if study.is_from_a_file else point for point in study.sweep.results)
        return study.line, study.sweep.model_copy(update={"results": points})
    plan = project.plan_named(scenario)
    if plan.edited:
        raise InputError("the plan was changed by hand; judge it first")
    if subject == "plan":
        return _solved_line(plan), _as_stated(plan.result) if plan.is_from_a_file else plan.result
    if not plan.simulation:
        raise InputError("this plan has not been simulated; do that first")
    return plan.line, plan.simulation


def _as_stated(result: Answer) -> Answer:
    return result.model_copy(update={"notes": (*result.notes, AS_THE_FILE_STATES)})
