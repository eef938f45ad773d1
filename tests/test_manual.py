"""Runs the examples, and the commands and programs of the README and the docs."""

import doctest
import inspect
import re
import runpy
import shlex
from pathlib import Path

import pytest
import typer.main

import hybrid
from hybrid.cli import app
from hybrid.data import limits
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("exact_solve", "optimal"),
        ("heuristic_and_polish", "CP-SAT polished it to"),
        ("certify", "improvable"),
        ("data_frames", "cycle time of 60 s"),
        ("own_rule", "65 s. That is optimal with 1 added constraint"),
    ],
)
def test_an_example(name, words, capsys):
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
    assert words in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.slow
def test_a_page(page, run):
    """A block marked `csv NAME` is saved under that name; one marked `text` must occur in the last command's output."""
    text, printed = page.read_text(encoding="utf-8"), ""
    for kind, name, block in re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if name:
            Path(name).write_text(block, encoding="utf-8")
        elif kind in ("csv", "json"):
            Path("shown").write_text(block, encoding="utf-8")
            assert hybrid.read("shown").arcs, block
        elif kind == "python":
            exec(block, {})
        elif kind == "text":
            assert " ".join(block.split()) in " ".join(printed.split())
        for command, failing in (
            re.findall(r"(?:^|\.venv/bin/)hybrid (.*?)(?: +# exits with (\d))?$", block, re.MULTILINE)
            if kind == "sh"
            else ()
        ):
            if not re.search("--scheduler|^app", command):  # tests/studies and tests/app start these servers
                ran = run(*shlex.split(command, comments=True))
                assert ran.status == int(failing or 0), (command, ran.err)
                printed = ran.out + ran.err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_to_its_file_and_heading(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", own.lower()).replace(" ", "-") for own in headings]


def test_the_reference_names_every_flag_function_and_key():
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    commands = typer.main.get_command(app).commands
    flags = [
        flag for command in commands.values() for option in command.params for flag in option.opts if flag[0] == "-"
    ]
    kinds = (
        hybrid.Result,
        hybrid.Certificate,
        hybrid.Launch,
        hybrid.Simulation,
        hybrid.Rules,
        hybrid.Task,
        hybrid.Line,
        hybrid.Inspection,
        hybrid.BatchSummary,
    )
    names = [*commands, *flags, *hybrid.__all__, *(field for kind in kinds for field in kind.model_fields)]
    assert [name for name in names if not re.search(rf"`(hybrid[ .])?{name}\b", reference)] == []


def test_the_limits_are_as_documented():
    page = (ROOT / "docs" / "input.md").read_text(encoding="utf-8")
    documented = dict(re.findall(r"^\| (.+?) \| (\d.*?) \|$", page.partition("## Limits")[2], re.MULTILINE))
    assert documented == {
        "File size; unpacked size": f"{limits.FILE_BYTES // 10**6} MB; {limits.UNPACKED_BYTES // 10**6} MB",
        "Cells": f"{limits.CELLS:,}",
        "Columns": f"{limits.COLUMNS:,}",
        "Sheets": f"{limits.SHEETS:,}",
        "Tasks": f"{limits.TASKS:,}",
        "Arcs": f"{limits.ARCS:,}",
        "Pairs in a table of setups; tasks whose setups differ": f"{limits.SETUP_PAIRS:,}; {limits.SETUP_KINDS:,}",
        "Models": f"{limits.MODELS:,}",
        "Options": f"{limits.OPTIONS:,}",
        "Variants": f"{limits.VARIANTS:,}",
        "Variants times tasks; under a peak, times a team's operators": (
            f"{limits.VARIANT_CELLS:,}; {limits.PEAK_CELLS:,}"
        ),
        "Stations": f"{limits.STATIONS:,}",
        "Operators in a team": f"{limits.OPERATORS:,}",
        "A team's operators times the tasks": f"{limits.SKILL_CELLS:,}",
        "Operators at a station": f"{limits.PARALLEL:,}",
        "Workplaces in a cell": f"{limits.WORKPLACES:,}",
        "Machines at a workplace": f"{limits.MACHINES:,}",
        "Orders, or units in a launch order": f"{limits.UNITS:,}",
        "Units in a buffer": f"{limits.BUFFER:,}",
        "Digits of a number": f"{limits.DIGITS:,}",
        "Depth of JSON": f"{limits.JSON_DEPTH:,}",
    }


PUBLIC = [getattr(hybrid, name) for name in hybrid.__all__]


@pytest.mark.parametrize("function", list(filter(inspect.isfunction, PUBLIC)))
def test_a_function_describes_each_argument_and_its_example_runs(function, folder):
    described = re.findall(r"^    \**(\w+): ", inspect.getdoc(function).partition("Args:")[2].split("\n\n")[0], re.M)
    assert described == list(inspect.signature(function).parameters)
    Path("cases.csv").write_text("file,stations\nkettle.csv,4\n")
    (example,) = doctest.DocTestFinder().find(function, globs={"hybrid": hybrid})
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("kind", [kind for kind in PUBLIC if hasattr(kind, "model_fields")])
def test_a_type_describes_each_field_for_help_and_in_its_schema(kind):
    schema = kind.model_json_schema(mode="serialization")
    for shape in (schema, *schema.get("$defs", {}).values()):
        assert [key for key, field in shape["properties"].items() if not field.get("description")] == []
    assert [name for name in kind.model_fields if f"\n    {name}: " not in kind.__doc__] == []
