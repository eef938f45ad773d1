"""What a release has promised: its names, and that the files it stored still open.

Add to tests/stored, but never change or remove what is there.
"""

import ast
import inspect
import json
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
import typer.main
from pydantic import BaseModel

import hybrid
from hybrid.app.state.project import Project
from hybrid.cli import app
from tests.conftest import ROOT
from tests.workbench import Client, running_server

STORED = ROOT / "tests" / "stored"
V1 = STORED / "v1"
V2 = STORED / "v2"
V3 = STORED / "v3"
V4 = STORED / "v4"


def interface():
    """Each public name, argument with its position and default, flag and JSON key, as a line of text."""
    found, kinds = set(hybrid.__all__), []
    for name in hybrid.__all__:
        thing = getattr(hybrid, name)
        if inspect.isfunction(thing):
            for k, argument in enumerate(inspect.signature(thing).parameters.values()):
                position = k if argument.kind == argument.POSITIONAL_OR_KEYWORD else argument.kind.description
                default = "" if argument.default is argument.empty else f"={argument.default!r}"
                found.add(f"{name}({argument.name}{default}) {position}")
        elif inspect.isclass(thing) and issubclass(thing, BaseModel):
            kinds.append(thing)
            found |= {f"{name}.{member}" for member in vars(thing) if not member.startswith(("_", "model_config"))}
    for method in ("at", "station", "solve", "save"):
        arguments = list(inspect.signature(getattr(hybrid.Formulation, method)).parameters.values())[1:]
        found |= {f"Formulation.{method}({argument.name}) {argument.kind.description}" for argument in arguments}
    found |= {f"Formulation.{member}" for member in vars(hybrid.Formulation) if not member.startswith("_")}
    for kind in kinds:
        schema = kind.model_json_schema(mode="serialization")
        for owner, shape in {kind.__name__: schema, **schema.get("$defs", {})}.items():
            found |= {f"{owner}.{key}" for key in shape.get("properties", ())}
    found |= {re.sub(r"=None(?=\))", "", entry) for entry in found if entry.startswith(("read(", "sweep(stations"))}
    for name, command in typer.main.get_command(app).commands.items():
        found |= {f"hybrid {name} {flag}" for option in command.params for flag in option.opts if flag[0] == "-"}
    return found


def test_the_interface_is_as_pinned():
    pinned = set((STORED / "interface.txt").read_text().splitlines())
    assert pinned - interface() == set(), "a released name is gone"
    assert interface() - pinned == set(), "add these to interface.txt, if they are to be supported for good"


def test_importing_loads_no_heavy_library():
    heavy = ("numba", "ortools", "distributed", "jinja2", "fastapi", "pandas")
    code = f"import sys, hybrid.cli; print([name for name in {heavy} if name in sys.modules])"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == "[]"
    )


@pytest.mark.slow
def test_every_imported_library_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = {re.match(r"[\w-]+", name)[0].replace("-", "_") for name in project["dependencies"]}
    imported = set()
    for source in (ROOT / "hybrid").rglob("*.py"):
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.partition(".")[0])
    assert imported - sys.stdlib_module_names - declared == {"hybrid", "distributed"}  # the latter is an extra


def test_the_readme_and_the_metadata_name_the_same_pythons():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    first, last = map(int, re.search(r"With Python 3\.(\d+) to 3\.(\d+)", (ROOT / "README.md").read_text()).groups())
    assert project["requires-python"] == f">=3.{first},<3.{last + 1}"
    named = [own.rpartition(" ")[2] for own in project["classifiers"] if own.startswith("Programming")]
    assert named == [f"3.{minor}" for minor in range(first, last + 1)]


def is_whole(opened, stored):
    """Whether all that was stored is written again. There may be more keys, and the format's version may differ."""

    def holds(written, own):
        if isinstance(own, dict):
            return all(key == "format_version" or holds(written[key], own[key]) for key in own)
        if isinstance(own, list):
            return len(written) == len(own) and all(map(holds, written, own))
        return written == own

    return holds(opened.model_dump(mode="json"), stored)


def test_a_version_1_line_opens_whole():
    stored = json.loads((V1 / "line.json").read_text())
    assert is_whole(hybrid.read(V1 / "line.json"), stored)


def test_a_version_1_result_opens_whole():
    stored = json.loads((V1 / "result.json").read_text())
    assert is_whole(hybrid.Result.model_validate(stored), stored)
    assert hybrid.read(V1 / "line.json").digest() == stored["line_digest"]


def as_before_format_4(result):
    """The result without the figures that no earlier release worked out."""
    stations = tuple(station.but(amounts={}) for station in result.stations)
    return result.but(
        stations=stations, costs={name: own for name, own in result.costs.items() if name != "uneven_legs"}
    )


@pytest.mark.parametrize("name", ["result.json", "balance.csv", "balance.xlsx", "page.json"])
def test_a_version_1_balance_opens_with_its_conditions(name):
    stored = hybrid.Result.model_validate_json((V1 / "result.json").read_text())
    result = hybrid.report(hybrid.read(V1 / "line.json"), V1 / name)
    assert (as_before_format_4(result).stations, result.rules, result.rebalancing.moves) == (
        stored.stations,
        stored.rules,
        stored.rebalancing.moves,
    )


def test_a_version_1_batch_is_taken_up(tmp_path):
    shutil.copy(V1 / "runs.jsonl", tmp_path)
    assert hybrid.batch(V1 / "cases.csv", tmp_path / "runs.jsonl").skipped == 2
    assert (tmp_path / "runs.jsonl").read_bytes() == (V1 / "runs.jsonl").read_bytes()


@pytest.mark.parametrize("name", ["line.json", "result.json", "balance.csv", "runs.jsonl"])
def test_a_newer_version_is_refused(name, tmp_path):
    (newer := tmp_path / name).write_bytes(re.sub(rb'(format_version"+: )1', rb"\g<1>5", (V1 / name).read_bytes()))
    openers = {"line.json": hybrid.read, "runs.jsonl": lambda path: hybrid.batch(V1 / "cases.csv", path)}
    with pytest.raises(hybrid.InputError, match=r"format version 5.*upgrade hybrid"):
        openers.get(name, lambda path: hybrid.certify(hybrid.read(V1 / "line.json"), path))(newer)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("staffed_line", hybrid.Line),
        ("cell_line", hybrid.Line),
        ("staffed_result", hybrid.Result),
        ("cell_result", hybrid.Result),
        ("simulation", hybrid.Simulation),
        ("sweep", hybrid.Sweep),
        ("project", Project),
    ],
)
def test_a_version_2_file_opens_whole(name, kind):
    stored = json.loads((V2 / f"{name}.json").read_text())
    opened = hybrid.read(V2 / f"{name}.json") if kind is hybrid.Line else kind.model_validate(stored)
    assert is_whole(opened, stored)
    assert stored["format_version"] == 2


@pytest.mark.parametrize("kind", ["staffed", "cell"])
@pytest.mark.parametrize("name", ["result.json", "balance.csv", "balance.xlsx"])
def test_a_version_2_balance_opens_with_its_conditions(kind, name):
    stored = hybrid.Result.model_validate_json((V2 / f"{kind}_result.json").read_text())
    result = hybrid.report(hybrid.read(V2 / f"{kind}_line.json"), V2 / f"{kind}_{name}", time_limit=0.01)
    kept = ("stations", "rules", "team", "absent", "available_time", "line_digest")
    assert [getattr(as_before_format_4(result), key) for key in kept] == [getattr(stored, key) for key in kept]


def test_a_version_2_batch_is_taken_up(tmp_path):
    shutil.copy(V2 / "runs.jsonl", tmp_path)
    assert hybrid.batch(V2 / "cases.csv", tmp_path / "runs.jsonl").skipped == 2


def test_a_version_2_project_opens_in_the_app(tmp_path):
    with running_server(tmp_path) as address:
        project = (client := Client(address)).bring((V2 / "project.json").read_bytes(), "project.json")
        assert (project["pins"]["people"], project["plan"]["isEdited"]) == (["third"], True)
        assert [column["name"] for column in client.view("comparison")["columns"]] == ["kept"]
        assert b"invented bracket" in client.file("plan.html?scenario=kept")
        for name in ("plan.html?scenario=kept", "plan.json?scenario=kept", "sweep.html"):
            assert b"file states it" in client.file(name)
        assert dict(client.view("comparison")["columns"][0]["rows"])["Proof"].endswith("as the file states")
        assert (
            "as the project's file states it"
            in client.do("OpenSweepPoint", number=0, is_confirmed=True)["plan"]["claim"]
        )


@pytest.mark.parametrize(
    "path", sorted(STORED.glob("v[34]/*.json")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_a_file_of_a_later_version_opens_whole(path):
    kinds = {"result": hybrid.Result, "sweep": hybrid.Sweep, "certificate": hybrid.Certificate, "project": Project}
    kinds["arrangement"] = hybrid.Arrangement
    stored, kind = json.loads(path.read_text()), kinds.get(path.stem.rpartition("_")[2])
    opened = kind.model_validate(stored) if kind else hybrid.read(path)
    assert is_whole(opened, stored)
    assert stored["format_version"] == int(path.parent.name[1:])


@pytest.mark.parametrize("kind", ["tidy", "orders"])
@pytest.mark.parametrize("name", ["result.json", "balance.csv", "balance.xlsx"])
def test_a_version_3_balance_opens_with_its_conditions(kind, name):
    stored = hybrid.Result.model_validate_json((V3 / f"{kind}_result.json").read_text())
    line, whole = (hybrid.read(V3 / f"{kind}_line.{suffix}") for suffix in ("xlsx", "json"))
    assert line.model_dump(exclude={"rules": {"pins"}}) == whole.model_dump(exclude={"rules": {"pins"}})
    result = hybrid.report(line, V3 / f"{kind}_{name}", time_limit=0.01)
    result = as_before_format_4(result)
    assert (result.stations, result.conditions, result.costs) == (stored.stations, stored.conditions, stored.costs)
    assert (result.launch and result.launch.orders) == (stored.launch and stored.launch.orders)


def test_a_version_3_list_of_orders_opens():
    orders = hybrid.read(V3 / "orders_line.json", orders=V3 / "order_list.csv").orders
    assert {own.id: set(own.options) for own in orders} == {
        "a": {"HEAT"},
        "b": {"HEAT", "VENT"},
        "c": {"VENT"},
        "d": set(),
    }


def test_a_version_3_project_opens_in_the_app(tmp_path):
    shutil.copytree(V3 / "project_folder", tmp_path / (id_ := "0" * 16))
    with running_server(tmp_path) as address:
        project = (client := Client(address)).ask("GET", f"projects/{id_}")
        assert (project["plan"]["differences"], len(project["plan"]["stations"])) == ("", 3)
        assert client.view("source")["edits"] == "the name of task place"
        assert "kept" in [column["name"] for column in client.view("comparison")["columns"]]
        assert (
            client.bring((V3 / "project.json").read_bytes(), "project.json")["plan"]["costs"]
            == project["plan"]["costs"]
        )


@pytest.mark.parametrize("kind", [pytest.param("setups", marks=pytest.mark.slow), "orders"])
@pytest.mark.parametrize("name", ["result.json", "balance.csv", "balance.xlsx"])
def test_a_version_4_balance_opens_with_its_conditions(kind, name):
    stored = hybrid.Result.model_validate_json((V4 / f"{kind}_result.json").read_text())
    line, whole = (hybrid.read(V4 / f"{kind}_line.{suffix}") for suffix in ("xlsx", "json"))
    assert line.model_dump() == whole.model_dump()
    result = hybrid.report(line, V4 / f"{kind}_{name}", time_limit=0.01)
    assert (result.stations, result.conditions, result.costs) == (stored.stations, stored.conditions, stored.costs)
    assert (result.launch and result.launch.orders) == (stored.launch and stored.launch.orders)


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_a_version_4_arrangement_opens_as_its_cell(suffix):
    stored = hybrid.Arrangement.model_validate_json((V4 / "arrangement.json").read_text())
    cell = hybrid.read(V4 / f"arrangement.{suffix}")
    assert cell.model_dump() == stored.line.model_dump()
    assert [hybrid.check(cell, point) for point in stored.results] == [(), ()]


def test_a_version_4_project_opens_in_the_app(tmp_path):
    shutil.copytree(V4 / "project_folder", tmp_path / (id_ := "0" * 16))
    with running_server(tmp_path) as address:
        project = (client := Client(address)).ask("GET", f"projects/{id_}")
        assert (project["plan"]["differences"], project["plan"]["status"]) == ("", "optimal")
        assert client.view("comparison")["sweep"]["points"] == [2, 3]
        assert client.view("source")["setup_table"]["name"] == "setup_table.csv"
        opened = client.bring((V4 / "project.json").read_bytes(), "project.json")
        assert opened["plan"]["figures"] == project["plan"]["figures"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", sorted(STORED.glob("*/*line.json")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_a_stored_plan_keeps_its_verdict(path):
    plan = path.with_name(path.name.replace("line", "result"))
    stored, result = json.loads(plan.read_text()), hybrid.report(hybrid.read(path), plan)
    assert (result.status, result.cycle_time) == (stored["status"], stored["cycle_time"])
