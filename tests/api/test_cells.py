"""What a user is told of a cell, and of machines."""

from itertools import pairwise

import pytest

import hybrid
from hybrid import Line, Operator, Task
from hybrid.checker.violations import violations
from tests.checker.test_checker import balance_of
from tests.conftest import ROOT

# A step along a side takes 1 s, and a diagonal 1.5 s.
SQUARE = Line(
    tasks=[
        Task(id="a", time=4, position=(0, 0), machine_time=10, workplace="Saw"),
        Task(id="b", time=5, position=(1.34, 0)),
        Task(id="c", time=3, position=(1.34, 1.34)),
        Task(id="d", time=1, position=(1.34, 1.34)),
        Task(id="e", time=6, position=(0, 1.34)),
    ]
)


@pytest.fixture
def shaft():
    return hybrid.read(ROOT / "models" / "shaft_cell.csv")


def test_one_operator_walks_round():
    result = hybrid.solve(SQUARE, operators=1)
    assert (result.cycle_time, result.stations[0].walking, result.limiting_machine) == (23, 4, None)
    assert hybrid.solve(SQUARE, operators=1, walk_speed=0.67).cycle_time == 27


def test_a_machine_that_sets_the_cycle_is_named():
    result = hybrid.solve(SQUARE, operators=4)
    assert (result.cycle_time, result.limiting_machine, result.proof.kind) == (14, "Saw", "machine")
    assert sorted(station.load for station in result.stations) == [4, 4, 5, 6]
    assert "Another operator will not help" in " ".join(result.notes)
    (member,) = hybrid.solve(SQUARE, cycle_time=13).conflict
    assert "Saw needs 14 for a unit" in member.message


def test_a_slow_operator_at_a_machine_sets_the_cycle():
    line = Line(tasks=[Task(id="a", time=2, machine_time=10), Task(id="b", time=9)])
    team = [Operator(name="fast"), Operator(name="slow", efficiency=0.5)]
    result = hybrid.solve(line, team=team)
    assert (result.status, result.cycle_time, result.stations[0].operator_names) == ("optimal", 12, ("fast",))
    longer = line.model_copy(update={"tasks": (line.tasks[0], Task(id="b", time=13))})
    result = hybrid.solve(longer, team=team)
    assert (result.status, result.cycle_time, result.limiting_machine) == ("optimal", 14, "a")
    assert "Only a faster operator there" in " ".join(result.notes)


@pytest.mark.parametrize(
    ("balance", "rules"),
    [
        ("ab/e|cd", []),
        ("abc|de", ["workplace"]),
        ("ab/de|c", ["workplace"]),
        ("acd|be", ["route"]),
        ("b|acde", ["route"]),
    ],
)
def test_the_checker_knows_workplaces_and_the_route(balance, rules):
    assert sorted({violation.rule for violation in violations(SQUARE, balance_of(balance), "u")}) == rules


def test_the_checker_holds_a_machine_to_the_takt_time():
    (violation,) = violations(SQUARE, balance_of("a/e|bcd"), "u", 13)
    assert (violation.rule, violation.tasks) == ("takt_time", ("a",))


def test_todays_loops_get_their_legs(tmp_path):
    (path := tmp_path / "today.csv").write_text("workplace,operator\nSaw,1\nb,2\nc,2\ne,1\n")
    verdict = hybrid.certify(SQUARE, path)
    assert (verdict.verdict, verdict.stations[0].back, verdict.stations[1].front) == (
        "optimal",
        ("e",),
        ("b", "c", "d"),
    )
    path.write_text("task,station\na,1\nb,2\nc,1\nd,1\ne,2\n")
    assert hybrid.certify(SQUARE, path).verdict == "invalid"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"parallel": 2}, "no doubled stations"),
        ({"walk": 1}, "follows from the positions"),
        ({"smooth": True}, "does not support a cell"),
        ({"method": "paper"}, "does not support cell"),
        ({"walk_speed": 0}, "walking speed is 0"),
    ],
)
def test_what_a_cell_refuses(options, words):
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.solve(SQUARE, operators=2, **options)


def test_all_tasks_have_a_position_or_none():
    with pytest.raises(ValueError, match="b has no position"):
        Line(tasks=[Task(id="a", time=1, position=(0, -1)), Task(id="b", time=1)])


def test_what_is_not_used_gets_a_note(kettle):
    assert "walking speed is not used" in hybrid.solve(kettle, 4, walk_speed=1).notes[0]
    assert "method exact is not used" in hybrid.solve(SQUARE, 2, method="exact").notes[0]


def test_the_pace_counts_the_loops_and_the_slowest_machine(shaft):
    one, five = (hybrid.solve(shaft, count, sequence=True) for count in (1, 5))
    assert one.launch.pace == one.cycle_time
    assert five.launch.pace == five.cycle_time == 35
    assert "Waiting for machines" in five.launch.notes[0]


def test_a_playbook_divides_the_demand_among_the_headcounts_as_their_running_lines_make_it(shaft):
    points = hybrid.sweep(shaft, operators=range(1, 6), available_time=27_000).results
    solved = [hybrid.solve(shaft, count, available_time=27_000) for count in (1, 2)]
    assert [point.shortfall for point in points[:2]] == [result.shortfall for result in solved]
    assert [int(point.demand_range[1]) for point in points[:2]] == [result.shortfall.units for result in solved]
    ranges = [point.demand_range for point in points if point.demand_range]
    assert all(low[1] == high[0] for low, high in pairwise(ranges))
    assert all(point.demand_range[1] <= 27_000 / point.cycle_time + 1e-6 for point in points if point.demand_range)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_an_export_reads_back(shaft, suffix, tmp_path):
    result = hybrid.solve(shaft, 2, walk_speed=1, available_time=27_000)
    assert "misses the takt time" in result.summary()
    hybrid.save(shaft, result, path := tmp_path / f"plan.{suffix}")
    again = hybrid.report(shaft, path)
    assert (again.stations, again.rules, again.available_time) == (result.stations, result.rules, 27_000)


def test_progress_counts_the_machines_whoever_serves_them():
    tasks = [Task(id="saw", time=4, machine_time=6), Task(id="file", time=8), Task(id="pack", time=1)]
    team = [Operator(name="quick", efficiency=2, skills={"pack": 0}), Operator(name="slow", efficiency=0.8)]
    moments = []
    result = hybrid.solve(Line(tasks=tasks, team=team), progress=moments.append)
    figures = [(moment.best, moment.lower_bound) for moment in moments if moment.stage == "cycle_time" and moment.best]
    assert all(bound <= result.cycle_time <= best for best, bound in figures)
    assert figures[-1] == (result.cycle_time, result.cycle_time)
