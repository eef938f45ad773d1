"""Editing a line in its grids."""

import random
from fractions import Fraction

import pytest

import hybrid
from hybrid import InputError
from hybrid.app import grids
from hybrid.app.files.importing import project_for
from hybrid.app.grids.tasks import with_column, with_column_renamed, without_column
from hybrid.app.state.project import Project
from tests import brute
from tests.generated import running_request
from tests.output.test_exports import awkward_line

NAMES = ("tasks", "models", "rules", "team")


def typed(project, name, row, label, text):
    labels = [column["label"] for column in grids.grid_view(project, name)["columns"]]
    return grids.with_cells(project, name, [(row, labels.index(label), text)])


@pytest.fixture
def chain():
    return Project(line=brute.line_of([1, 2, 3], "ab bc"))


@pytest.mark.parametrize("seed", brute.seeds(12))
def test_a_cell_means_what_it_shows(seed):
    """Each cell is emptied or changed where it can be, and then gets its text back."""
    line = running_request(seed).line if seed else awkward_line()
    project, rng = project_for(line), random.Random(seed)
    for name in NAMES:
        before = grids.grid_view(project, name)
        for column in range(1, len(before["columns"]) if before["rows"] else 0):
            row = rng.randrange(len(before["rows"]))
            for text in ("", "1"):
                try:
                    changed = grids.with_cells(project, name, [(row, column, text)])
                except InputError:
                    continue
                if name != "models" and len(grids.grid_view(changed, name)["columns"]) == len(before["columns"]):
                    back = grids.with_cells(changed, name, [(row, column, before["rows"][row][column])])
                    assert grids.grid_view(back, name)["rows"] == before["rows"]
                    assert back.line.model_times() == line.model_times()
                    assert back.line.arcs == line.arcs


@pytest.mark.parametrize(
    ("label", "text", "field", "value"),
    [
        ("Time", "1,5", "time", Fraction(3, 2)),
        ("Time", "100/3", "time", Fraction(100, 3)),
        ("Time", "0:25", "time", 25),
        ("Time", "1,5 min", "time", Fraction(3, 2)),
        ("Predecessors", "A b", "predecessors", ("a", "b")),
        ("Allowed stations", "2-3, 5", "allowed_stations", (2, 3, 5)),
        ("Leg", "Back", "leg", "back"),
        ("Together", "glue, hot air", "together", ("glue", "hot air")),
        ("Variation", "15", "variation", Fraction(3, 20)),
        ("Variation", "0.15", "variation", Fraction(3, 20)),
        ("Machine time", "7", "machine_time", 7),
    ],
)
def test_what_is_typed(chain, label, text, field, value):
    assert getattr(typed(chain, "tasks", 2, label, text).line.tasks[2], field) == value


@pytest.mark.parametrize(
    ("label", "text", "words"),
    [
        ("Time", "1,250", "row 1, Time: 1,250 can be read in two ways"),
        ("Time", "", "give one, or 0"),
        ("Time", "60%", "is not a time"),
        ("Time", "1,250 s", "in two ways"),
        ("Time", "-1", "negative"),
        ("Task", "b", "more than one task has the id b"),
        ("Task", "", "cannot be empty"),
        ("Predecessors", "c", "runs in a loop"),
        ("Predecessors", "z", "no task has the id 'z'"),
    ],
)
def test_what_is_refused(chain, label, text, words):
    with pytest.raises(InputError, match=words):
        typed(chain, "tasks", 0, label, text)


def test_arcs_and_skills_follow_a_task_whose_id_changes(chain):
    line = hybrid.Line(tasks=chain.line.tasks, team=[{"name": "Ann", "skills": {"a": 2, "b": 3}}])
    swapped = grids.with_cells(Project(line=line), "tasks", [(0, 0, "b"), (1, 0, "a")]).line
    assert (swapped.arcs, swapped.team[0].skills) == ([("b", "a"), ("a", "c")], {"b": 2, "a": 3})


def test_deleting_a_task_keeps_the_order_of_the_others(chain):
    assert grids.without_row(chain, "tasks", 1).line.arcs == [("a", "c")]
    assert [task.id for task in grids.with_row(chain, "tasks", 1).line.tasks] == ["a", "4", "b", "c"]
    with pytest.raises(InputError, match="needs one task"):
        grids.without_row(Project(line=brute.line_of([1])), "tasks", 0)


def test_models_come_and_go_with_their_times(chain):
    project = typed(grids.with_row(chain, "models", 1), "models", 1, "Model", "Plus")
    project = typed(typed(project, "tasks", 0, "Plus", "5"), "models", 1, "Demand", "3")
    assert project.line.weighted_times() == {"a": 4, "b": 2, "c": 3}
    assert grids.without_row(project, "models", 0).line.model_times()["a"] == (5,)


def test_a_new_column_can_be_filled_and_limited(chain):
    project = typed(with_column(chain, "machine", "kinds"), "tasks", 0, "machine", "press")
    project = typed(project, "rules", len(grids.grid_view(project, "rules")["rows"]) - 1, "Value", "1")
    assert (project.line.tasks[0].kinds, project.line.rules.limits) == ({"machine": "press"}, {"machine": 1})
    project = with_column_renamed(project, "machine", "tool")
    assert (project.line.tasks[0].kinds, project.line.rules.limits) == ({"tool": "press"}, {"tool": 1})
    assert grids.grid_view(without_column(project, "tool"), "rules") == grids.grid_view(chain, "rules")


def test_a_time_is_converted_to_the_lines_unit_and_a_demand_may_be_a_percentage(chain):
    project = typed(typed(chain, "tasks", 0, "Time", "2 min"), "tasks", 1, "Time (min)", "0:30")
    assert (project.line.unit, project.line.tasks[1].time) == ("min", Fraction(1, 2))
    assert typed(project, "models", 0, "Demand", "60%").line.demand == {"product": Fraction(3, 5)}


def test_an_absence_follows_a_person_whose_name_changes(chain):
    project = typed(grids.with_row(grids.with_row(chain, "team", 0), "team", 1), "team", 0, "Absent", "yes")
    project = typed(project, "team", 0, "Operator", "Ann")
    assert project.options.absent == ("Ann",)
    assert grids.without_row(project, "team", 0).options.absent == ()


def test_setups_are_typed_among_the_rules_and_follow_renamed_and_deleted_tasks():
    tables = [
        hybrid.SetupTable(forward={"a": {"b": 1, "c": 2}}),
        hybrid.SetupTable(column="tool", forward={"x": {"x": 3}}),
    ]
    project = Project(line=brute.line_of([1, 2, 3], kinds={"a": {"tool": "x"}}, setup_tables=tables))
    rules = [row[0] for row in grids.grid_view(project, "rules")["rows"]]
    project = typed(project, "rules", rules.index("Time for a change of tool"), "Value", "2,5")
    project = with_column_renamed(grids.without_row(typed(project, "tasks", 1, "Task", "z"), "tasks", 2), "tool", "jig")
    assert project.line.rules.setup == {"jig": Fraction(5, 2)}
    assert project.line.setup_tables == (hybrid.SetupTable(forward={"a": {"z": 1}}), tables[1].but(column="jig"))
