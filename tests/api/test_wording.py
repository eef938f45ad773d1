"""What people read: proofs that are true word for word, and numbers of a sensible length."""

from fractions import Fraction
from pathlib import Path

import pytest

import hybrid
from hybrid import Operator
from hybrid.data.numbers import shown, shown_apart, shown_gap
from tests import brute


def test_a_bound_above_the_even_share_says_that_tasks_are_whole():
    team = [Operator(name="Fast"), Operator(name="Slow", efficiency=0.4)]
    reason = hybrid.solve(brute.line_of([1.2], team=team), parallel=2, method="ga", workers=1).proof.reason
    assert "split" not in reason
    assert reason.startswith("No cycle below 1.2 exists: the work leaves one of 2 operators of this team a load of 0.8")
    assert hybrid.solve(brute.line_of([2] * 9), 2, method="ga").proof.reason == (
        "No cycle below 10 exists: the work, 18 in all, leaves one of 2 stations a load of 9 or more, "
        "and no set of tasks gives such a load in any shorter cycle."
    )


@pytest.mark.parametrize("seed", brute.seeds(30))
def test_work_that_is_said_not_to_fit_does_not_fit_when_it_is_split(seed):
    line = brute.random_line(seed, least=4)
    team = [Operator(name=str(k), efficiency=Fraction(5 + k * (seed % 4), 5)) for k in range(2)]
    result = hybrid.solve(line, operators=2, team=team, parallel=1 + seed % 2, method="ga", workers=1)
    split = line.total_time / sum(operator.efficiency for operator in team)
    assert result.lower_bound >= float(split)
    assert "the work does not fit" not in result.proof.reason or result.lower_bound == pytest.approx(split)


def test_tasks_that_share_a_station_are_said_to_bring_those_between():
    line = brute.line_of([1, 5, 1], "ab bc", together={"a": ["x"], "c": ["x"]})
    assert "and with the tasks between them do not fit" in hybrid.solve(line, 3, layout="straight").proof.reason


def test_a_bound_from_several_cases_does_not_name_one_search():
    team = [Operator(name="Fast", efficiency=2), Operator(name="Slow")]
    line = brute.line_of([4, 4], machine_time={"a": 10, "b": 10}, apart={"a": ["x"], "b": ["x"]}, team=team)
    result = hybrid.solve(line, 2, method="exact")
    assert result.proof.reason.endswith("case by case, whoever serves the machines.")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Fraction(121, 140), "0.8643"),
        (82.375, "82.375"),
        (Fraction(311, 3), "103.7"),
        (7921.333333, "7921.3"),
        (62, "62"),
    ],
)
def test_a_long_number_is_rounded(value, text):
    assert shown(value) == text


def test_a_gap_is_rounded_up_and_never_to_nothing():
    assert list(map(shown_gap, [0, 9.2e-16, 0.01201, 0.012, 0.5, 1])) == ["0%", "0.01%", "1.3%", "1.2%", "50%", "100%"]


def test_numbers_that_are_compared_look_different():
    assert shown_apart(62 + Fraction(1, 3000), 62) == ("62.0003", "62")
    assert shown_apart(62 + Fraction(1, 10**20), 62) == ("just over 62", "62")
    (broken,) = hybrid.check(brute.line_of(["62.0000001"]), {"stations": [{"front": ["a"]}]}, cycle_time=62)
    assert broken.message == "station 1 has a load of 62.0000001, above the takt time of 62"


def test_a_rounded_bound_says_that_it_is_rounded_and_the_json_is_not():
    result = hybrid.solve(brute.line_of([Fraction(121, 140)]), 1)
    assert "a cycle time of 0.8643." in result.summary() and "No cycle below about 0.8643 exists" in result.proof.reason
    assert result.model_dump()["cycle_time"] == 121 / 140


def test_many_models_get_one_column_in_the_terminal(run):
    demand = {f"M{k}": 1 for k in range(35)}
    line = brute.line_of([{model: k + 1 for k, model in enumerate(demand)}] * 4, demand=demand)
    Path("line.json").write_text(line.model_dump_json())
    rows = run("solve", "line.json", "--stations", 4).out.splitlines()
    assert [row.split()[-1] for row in rows if row.startswith(("#", "1 "))] == ["model", "1-35"]
    assert not [row for row in rows if row.startswith("M1")]
