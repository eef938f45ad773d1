"""Observations, rating, allowance, frequency and spread. All the studies are invented."""

from fractions import Fraction

import pytest

import hybrid
from tests.reading.files import workbook

OBSERVED = {  # Pick takes 5 on average, with a standard deviation of 1, and Fit 12, with 2
    "Obs": "Element,Obs 1,Obs 2,Obs 3\nPick,4,5,6\nFit,10,12,14\n",
    "out of order": "Element,Obs 4,Obs 2,Obs 1\nPick,4,5,6\nFit,10,12,14\n",
    "T": "Task,T1,T2,T3\nPick,4,5,6\nFit,10,12,14\n",
    "C, with a missed one": "Task,C1,C2,C3,C4\nPick,4,5,6,\nFit,10,-,12,14\n",
    "units": "Task,Trial 1 (s),Trial 2 (s),Trial 3 (min)\nPick,4,5,0.1\nFit,10,12,7/30\n",
    "ordinals": "Task,1st reading,2nd reading,3rd reading\nPick,4,5,6\nFit,10,12,14\n",
    "bare numbers": "Element,1,2,3\nPick,4,5,6\nFit,10,12,14\n",
    "two tiers": "No,Element,Cycles,,\n,,1,2,3\n1,Pick,4,5,6\n2,Fit,10,12,14\n",
    "two tiers under a time": "Element,Observed time (s),,\n,1,2,3\nPick,4,5,6\nFit,10,12,14\n",
    "their sum and mean": "Task,Obs 1,Obs 2,Obs 3,Total time,Average\nPick,4,5,6,15,5\nFit,10,12,14,36,12\n",
    "an empty standard time": "Task,Obs 1,Obs 2,Obs 3,Standard time\nPick,4,5,6,\nFit,10,12,14,\n",
    "a total row": "Task,Obs 1,Obs 2,Obs 3\nPick,4,5,6\nFit,10,12,14\nTotal,14,17,20\n",
    "rows, counted": "Task,Trial,Time\nPick,1,4\nPick,2,5\nPick,3,6\nFit,1,10\nFit,2,12\nFit,3,14\n",
    "rows, by cycle": "Cycle,Task,Time\n1,Pick,4\n1,Fit,10\n2,Pick,5\n2,Fit,12\n3,Pick,6\n3,Fit,14\n",
    "rows, id once": "Task,Obs,Time\nPick,1,4\n,2,5\n,3,6\nFit,1,10\n,2,12\n,3,14\n",
    "rows, not counted": "Task,Time\nPick,4\nFit,10\nPick,5\nFit,12\nPick,6\nFit,14\n",
    "cycles down": "Cycle,Pick,Fit\n1,4,10\n2,5,12\n3,6,14\n",
    "cycles down, labelled": "Element,Pick,Fit\nObs 1,4,10\nObs 2,5,12\nObs 3,6,14\n",
    "Russian": "Операция;Замер 1;Замер 2;Замер 3\nВзять;4;5;6\nСобрать;10;12;14\n",
}
FACTORED = {  # 5 x 1.1 x 1.1, and 12 x 0.9 x 1.2
    "numbers": "Task,Time,Rating,Allowance\nA,5,110,10\nB,12,90,20\n",
    "percentages": "Task,Observed time,Rating,Allowance\nA,5,110%,10%\nB,12,90 %,20%\n",
    "parts": "Task,Time,Performance rating,Allowance\nA,5,1.1,0.1\nB,12,0.9,0.2\n",
    "factors": "Task;Time;Rating factor;Allowance factor\nA;5;1,1;1,1\nB;12;0,9;1,2\n",
    "allowances above 100": "Task,Time,Rating,Allowance\nA,5,110,110\nB,12,90,120\n",
    "two allowances": "Task,Time,Rating,Personal allowance,Fatigue allowance\nA,5,110,5,5\nB,12,90,5,15\n",
    "their total": "Task,Time,Rating,Fatigue allowance,Total allowance\nA,5,110,5,10\nB,12,90,15,20\n",
    "a normal time": "Task,Observed,Rating,Normal time,Allowance\nA,5,110,5.5,10\nB,12,90,10.8,20\n",
    "a mean": "Task,Obs 1,Obs 2,Average time,Rating,Allowance\nA,4,6,5,110,10\nB,11,13,12,90,20\n",
    "a standard time": "Task,Observed,Rating,Allowance,Standard time\nA,5,110,10,6.05\nB,12,90,20,12.96\n",
    "a time worked out": "Task,Obs 1,Obs 2,Rating,Allowance,Time\nA,4,6,110,10,6.05\nB,11,13,90,20,12.96\n",
    "SMV": "Task,SMV,Rating\nA,6.05,110\nB,12.96,90\n",
    "rows": "Task,Obs,Time,Rating,Allowance\nA,1,4,110,10\nA,2,6,,\nB,1,11,90,20\nB,2,13,90,20\n",
    "rows, each rated": "Task,Obs,Time,Rating,Allowance\nA,1,5,100,10\nA,2,5,120,10\nB,1,12,80,20\nB,2,12,100,20\n",
    "across": "Task,A,B\nObs 1,4,11\nObs 2,6,13\nRating,110,90\nAllowance,10,20\n",
}


def times(found):
    return [float(time) for time in found.line.weighted_times().values()]


def variations(found):
    return [task.variation if task.variation is None else float(task.variation) for task in found.line.tasks]


@pytest.mark.parametrize("shape", OBSERVED)
def test_observations_give_their_mean_and_their_spread(inspect, shape):
    found = inspect(OBSERVED[shape])
    assert (times(found), variations(found)) == ([5, 12], [0.2, 0.1667])
    assert next(iter(found.arithmetic.values())) == "(4 + 5 + 6) / 3"


@pytest.mark.parametrize("shape", FACTORED)
def test_the_standard_time_is_worked_out_once(inspect, shape):
    assert times(inspect(FACTORED[shape])) == [6.05, 12.96]


@pytest.mark.parametrize(
    ("cell", "time"), [("6", 240), ("6x", 240), ("1/20", 2), ("1 in 20", 2), ("1:20", 2), ("5%", 2), ("", 40)]
)
def test_frequencies(inspect, cell, time):
    assert times(inspect(f"Task,Time,Frequency\nA,40,{cell}\nB,3,1\n")) == [time, 3]


@pytest.mark.parametrize(
    ("columns", "time"),
    [({}, 12.1), ({"rating": ""}, 11), ({"allowance": ""}, 11), ({"frequency": ""}, 6.05), ({"time": "Obs 1"}, 9.68)],
)
def test_each_part_can_be_switched_off(inspect, columns, time):
    found = inspect("Task,Obs 1,Obs 2,Rating,Allowance,Frequency\nA,4,6,110,10,2\nB,2,2,100,0,1\n", columns=columns)
    assert times(found)[0] == time


def test_parts_under_other_headers_can_be_named(inspect):
    text = "Task,Anna,Ben,Cem,Speed\nA,4,5,6,120\nB,2,2,2,100\n"
    for names in ("Anna,Ben,Cem", "B:D", "Anna:Cem"):
        assert times(inspect(text, columns={"observations": names, "rating": "Speed"})) == [6, 2]


def test_inspect_shows_the_arithmetic(tmp_path, run):
    (tmp_path / "study.csv").write_text(FACTORED["across"])
    assert "(4 + 6) / 2 × 110% × (1 + 10%)" in run("inspect", tmp_path / "study.csv").out


def test_factors_hold_for_every_model(inspect):
    found = inspect("Task,A,B,Rating\ndemand,1,1,\n1,10,20,110\n2,0,10,100\n")
    assert found.line.tasks[0].time == {"A": 11, "B": 22}


def test_percent_cells_of_a_workbook(tmp_path):
    rows = [["Task", "Time", "Rating %", "Allowance %"], ["A", 5, 1.1, 0.1], ["B", 12, 0.9, 0.2]]
    assert times(hybrid.inspect(workbook(tmp_path / "study.xlsx", Study=rows))) == [6.05, 12.96]


def test_a_far_observation_is_kept_and_pointed_out(inspect):
    found = inspect("Task,Obs 1,Obs 2,Obs 3,Obs 4\nA,5,6,5,24\nB,8,9,7,8\n")
    assert times(found) == [10, 8]
    assert [warning for warning in found.warnings if "far from" in warning and "24" in warning] == [found.warnings[0]]


@pytest.mark.parametrize(
    "text",
    [
        "Task,Time,Rating\nA,5,3\nB,12,1\nC,1,5\n",
        "Task,Time,Frequency\nA,5,daily\nB,12,hourly\nC,1,\n",
        "Task,Time,Risk rating\nA,5,110\nB,12,90\nC,1,90\n",
    ],
)
def test_grades_and_words_change_no_time(inspect, text):
    found = inspect(text)
    assert times(found) == [5, 12, 1]
    assert len(found.left_out) == 1


@pytest.mark.parametrize(
    ("text", "saying"),
    [
        ("Task,Time,Rating\nA,5,110\nB,12,11\n", "row 3, column C"),
        ("Task,Time,Frequency\nA,5,2\nB,12,1/0\n", "divides by zero"),
        ("Task,Time,Allowance\nA,5,10\nB,12,0.1\n", "percent sign"),
        ("Task,Time,Allowance (s)\nA,5,1\nB,12,2\n", "must be a percentage"),
        ("Task,Obs 1,Obs 2\nA,5,6\nB,,\nC,3,3\n", "no time"),
        ("Task,Obs 1,Obs 2\nA,5,30\nB,17,41\nC,25,49\n", "running clock"),
        ("Task,T1,T2\nA,5,0\nB,7,8\n", "if they are models"),
        ("Task,Time 1,Time 2\nA,5,6\nB,7,8\n", "if they are models"),
        ("Task,Style,Time\nA,x,5\nA,y,6\nB,x,7\nB,y,8\n", "the ids start anew"),
        ("Task,Time\nA,5\nA,60\nB,7\nB,80\n", "already used"),
    ],
)
def test_what_is_faulty_or_doubtful_is_refused(inspect, text, saying):
    with pytest.raises(hybrid.InputError, match=saying):
        inspect(text)


def test_a_series_with_a_demand_is_models(inspect):
    assert inspect("Task,T1,T2\ndemand,1,3\nA,4,8\nB,4,4\n").demand == {"T1": 1, "T2": 3}
    assert times(inspect("Task,T1,T2\nA,4,8\nB,4,4\n", demand={"T1": 1, "T2": 3})) == [7, 4]


@pytest.mark.parametrize(
    "text",
    [
        "Step,Manual,Auto,Walk\n1,5,9,2\n2,8,,3\n",
        "Step,Manual time,Machine time,Walking time\n1,5,9,2\n2,8,,3\n",
        "Step,Manual,Auto,Total time\n1,5,9,14\n2,8,4,12\n",
        "Step,Time,Manual,Walk\n1,5,yes,2\n2,8,no,3\n",
    ],
)
def test_the_time_is_the_manual_work(inspect, text):
    found = inspect(text)
    assert times(found) == [5, 8]
    assert "model" not in " ".join([*found.notes, *found.warnings])


def test_manual_and_auto_are_models_only_with_a_demand(inspect):
    assert inspect("Task,Manual,Auto\ndemand,1,1\n1,5,9\n2,8,4\n").total_time == 13


@pytest.mark.parametrize(("header", "unit"), [("SAM", "min"), ("SMV", "min"), ("SAM (sec)", "s")])
def test_standard_minutes(inspect, header, unit):
    assert inspect(f"Operation,{header}\nHem,0.4\nCuff,0.75\n").unit == unit


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Std dev", "1,3"),
        ("σ (min)", "1/60,0.05"),
        ("Variance", "1,9"),
        ("CV", "0.1,0.15"),
        ("CV", "10%,15%"),
        ("CV %", "10,15"),
        ("Coefficient of variation", "10,15"),
    ],
)
def test_columns_of_spread(inspect, header, cells):
    first, second = cells.split(",")
    found = inspect(f"Task,Time (s),{header}\nA,10,{first}\nB,20,{second}\nC,5,\n")
    assert variations(found) == [0.1, 0.15, None]


def test_a_faulty_spread_costs_only_a_warning(inspect):
    found = inspect("Task,Time,Variance\nA,10,-1\nB,20,3\nC,5,2\n")
    assert variations(found) == [None] * 3
    assert "row 2, column C" in found.warnings[0]


def test_variation_is_stored_and_leaves_the_digest_alone(inspect):
    text = "Task,Time,CV\nA,10,0.1\nB,20,0.2\n"
    line = inspect(text).line
    without = inspect(text, columns={"variation": ""}).line
    assert line.digest() == without.digest()
    assert inspect(line.model_dump_json()).line.tasks[0].variation == Fraction(1, 10)
    assert without.tasks[0].variation is None
