"""The checker against the tests' own judge, and against forged witnesses."""

import random
from fractions import Fraction
from itertools import product

import pytest

from hybrid import Balance, Order, Rules, Station
from hybrid.checker.legs import with_legs
from hybrid.checker.loads import amount_at, cycle_time
from hybrid.checker.pace import broken_ratios
from hybrid.checker.violations import out_of_work_order, violations
from hybrid.checker.witnesses import load_below, refutes
from hybrid.data.answers.result import Proof, Witness
from hybrid.data.questions.balance import Assignment, Placement
from hybrid.data.questions.request import ListRules
from tests import brute


def balance_of(text):
    """Stations between bars, and the back after a slash: "ab/c|d"."""
    legs = [station.partition("/") for station in text.split("|")]
    return Balance(stations=[Station(front=list(front), back=list(back)) for front, _, back in legs])


@pytest.mark.parametrize("seed", range(150))
def test_it_agrees_with_the_judge_on_random_balances(seed):
    line, rng = brute.random_line(seed, 6, brute.random_rules(seed)), random.Random(seed)
    judge = brute.Judge(line, 3, "u")
    for _ in range(25):
        placed = {task.id: rng.randrange(5) for task in line.tasks}
        at = [[task for task in placed if placed[task] == place] for place in range(5)]
        balance = Balance(stations=[Station(front=at[k], back=at[4 - k] if k < 2 else ()) for k in range(3)])
        found = violations(line, balance, "u")
        assert {v.tasks for v in found if v.rule == "precedence"} == {
            (a, b) for a, b in line.arcs if placed[a] > placed[b]
        }
        assert any(v.rule != "precedence" for v in found) == (judge.cycle(placed) is None)
        assert judge.cycle(placed) in (None, cycle_time(line, balance))


def test_it_lists_every_violation():
    line = brute.line_of(
        [1, 2, 3, 4, 5], "ab", allowed_stations={"a": [1]}, leg={"b": "back"}, current_station={"a": 1},
        together={"a": ["x"], "b": ["x"]}, apart={"a": ["y"], "c": ["y"]}, resources={"a": {"area": 2}},
        rules=Rules(peak=7, limits={"area": 1}, max_moves=0),
    )  # fmt: skip
    found = violations(line, balance_of("bz|acd/d"), "straight", Fraction(6))
    assert [violation.rule for violation in found] == [
        "tasks", "tasks", "tasks", "layout", "precedence", "allowed_stations", "leg", "together", "apart",
        "peak", "limit", "max_moves", "takt_time",
    ]  # fmt: skip
    assert [v.message for v in found[:3]] == [
        "d is assigned 2 times",
        "e has no station",
        "z is not a task of this line",
    ]


def test_limits_may_be_met_exactly():
    line = brute.line_of([2, 3], rules=Rules(walk=1, peak=6))
    assert violations(line, balance_of("a/b|"), "u", Fraction(6)) == []
    assert [v.rule for v in violations(line, balance_of("a/b|"), "u", Fraction(599, 100))] == ["takt_time"]


def test_the_bend_is_one_place():
    line = brute.line_of([2, 3], "ab", leg={"a": "back", "b": "front"}, rules=Rules(walk=9))
    assert violations(line, balance_of("|b/a"), "u") == []
    assert cycle_time(line, balance_of("|b/a")) == 5
    assert out_of_work_order(line, balance_of("|b/a")) == [("a", "b")]


@pytest.mark.parametrize("seed", range(80))
def test_legs_are_found_whenever_any_work(seed):
    line, rng = brute.random_line(seed, 6, ["leg"] * (seed % 2), least=3), random.Random(seed)
    at, judge = {task.id: rng.randrange(3) for task in line.tasks}, brute.Judge(line, 3, "u")
    options = (dict(zip(at, places, strict=True)) for places in product(*({k, 4 - k} for k in at.values())))
    possible = any(judge.cycle(p) is not None and all(p[a] <= p[b] for a, b in line.arcs) for p in options)
    placements = [Placement(task=task, station=k + 1) for task, k in at.items()]
    balance, why_not = with_legs(line, Assignment(placements=placements, stations=3), "u")
    assert (not violations(line, balance, "u")) == possible
    assert not (possible and why_not)


@pytest.mark.parametrize(
    ("kind", "witness", "stations", "cycle"),
    [
        ("mean_load", Witness(), 3, 9),
        ("crowding", Witness(tasks=list("abcd")), 3, 8),
        ("crowding", Witness(tasks=["a"]), 3, 7),
        ("together", Witness(tasks=list("cde")), 3, 12),
        ("packing", Witness(prices={"a": 2, "b": 2, "c": 1, "d": 1, "e": 1}, grid=1), 3, 11),
    ],
)
def test_a_witness_proves_its_bound_and_no_more(kind, witness, stations, cycle):
    line = brute.line_of([7, 7, 4, 4, 4], together={"c": ["x"], "d": ["x", "y"], "e": ["y"]})
    proof = Proof(kind=kind, reason="", witness=witness)
    assert refutes(line, "u", proof, stations, cycle - Fraction(1, 100))
    assert not refutes(line, "u", proof, stations, Fraction(cycle))


@pytest.mark.parametrize(
    ("kind", "witness"),
    [
        ("search", None),
        ("search", Witness()),
        ("crowding", Witness(tasks=list("aaaa"))),
        ("crowding", Witness(tasks=["z"])),
        ("together", Witness(tasks=list("ab"))),
        ("packing", Witness(prices={"a": 1, "b": 1}, grid=1)),
        ("packing", Witness(prices={"a": 2**62, "b": 2**62}, grid=1)),
        ("packing", Witness(prices={"a": 1})),
    ],
)
def test_a_forged_witness_proves_nothing(kind, witness):
    assert not refutes(brute.line_of([7, 7]), "u", Proof(kind=kind, reason="", witness=witness), 2, Fraction(7))


def test_a_witness_does_not_refute_a_balance_that_fits_exactly():
    def refuted(line, kind, stations, cycle, **witness):
        return refutes(line, "u", Proof(kind=kind, reason="", witness=Witness(**witness)), stations, Fraction(cycle))

    assert not refuted(brute.line_of([4, 4]), "mean_load", 2, 4)
    assert not refuted(brute.line_of([3, 3]), "packing", 1, 6, prices={"a": 1, "b": 1}, grid=2)
    assert not refuted(brute.line_of([3, 3]), "packing", 1, 0, prices={"a": 2, "b": -1}, grid=1)


def test_loads_come_in_steps_that_include_the_walk():
    line = brute.line_of([4, 6], rules=Rules(walk=0.5))
    assert (load_below(line, "u", 8), load_below(line, "straight", 8)) == (Fraction(15, 2), 6)


def test_tasks_that_share_a_station_may_walk_round_those_between_them():
    line = brute.line_of([5, 9, 5], "ab bc", rules=Rules(walk=1), together=dict.fromkeys("ac", ("x",)))
    proof = Proof(kind="together", reason="", witness=Witness(tasks=["a", "c"]))
    assert [refutes(line, "u", proof, 2, Fraction(cycle)) for cycle in (10, 11)] == [True, False]


@pytest.mark.parametrize(
    ("kind", "witness", "stations", "parallel", "cycle"),
    [
        ("skills", Witness(tasks=list("abc")), 3, 1, 10),  # one of the two welders has two of the three tasks
        ("skills", Witness(tasks=list("abc")), 3, 2, Fraction(15, 2)),  # or they share all three
        ("crowding", Witness(tasks=list("abcd")), 1, 3, 6),
        ("crowding", Witness(tasks=list("abcd")), 9, 1, 8),  # three people fill only three stations
        ("mean_load", Witness(), 9, 1, 6),
        ("mean_load", Witness(), 1, 2, 9),
        ("mean_load", Witness(weights={"X": 1, "Y": 1, "Z": 0}), 3, 1, 8),
    ],
)
def test_a_witness_on_a_team_proves_its_bound_and_no_more(kind, witness, stations, parallel, cycle):
    team = [{"name": name, "skills": {"weld": int(name != "Z")}} for name in "XYZ"]
    line = brute.line_of([5, 5, 5, 3], skill=dict.fromkeys("abc", "weld"), team=team, rules=Rules(parallel=parallel))
    proof = Proof(kind=kind, reason="", witness=witness)
    assert refutes(line, "u", proof, stations, cycle - Fraction(1, 100), operators=9)
    assert not refutes(line, "u", proof, stations, Fraction(cycle), operators=9)


def test_a_negative_weight_proves_nothing():
    line = brute.line_of([5, 5], team=[{"name": name} for name in "XYZ"])
    proof = Proof(kind="mean_load", reason="", witness=Witness(weights={"X": -2, "Y": -2, "Z": 1}))
    assert not refutes(line, "u", proof, 3, Fraction(5))


@pytest.mark.parametrize(
    ("which", "amount"), [(None, Fraction(29, 2)), ("worst", Fraction(21, 2)), ("mean", Fraction(11, 2))]
)
def test_a_resource_counts_for_all_tasks_or_by_unit(which, amount):
    """Three units in four get task a, the others b, and every fifth gets c too."""
    line = brute.line_of(
        [{"A": 1, "B": 0}, {"A": 0, "B": 1}, 1], demand={"A": 3, "B": 1}, every={"c": 5},
        resources={"a": {"ergo": 4}, "b": {"ergo": 8}, "c": {"ergo": 2.5}},
        rules=Rules(per_unit={"ergo": which} if which else {}),
    )  # fmt: skip
    assert amount_at(line, line.tasks, "ergo") == amount


def test_a_ratio_counts_options_and_models_in_each_window():
    orders = [Order(id=k, options=["HEAT"] * (k < 3), model="AB"[k > 2]) for k in range(5)]
    assert broken_ratios(orders, ListRules(at_most={"HEAT": (1, 3)})) == 2
    assert broken_ratios(orders, ListRules(at_most={"B": (1, 2)})) == 1


def test_a_single_task_is_both_entry_and_exit_at_the_first_place():
    line = brute.line_of([1], rules=Rules(same_entry_exit=True))
    assert [len(violations(line, balance_of(text), "u")) for text in ("a|", "/a|", "|a")] == [0, 1, 1]


def test_a_crew_shares_the_tasks_that_stay_together():
    line = brute.line_of([6, 6], together=dict.fromkeys("ab", ("x",)), rules=Rules(parallel=3))
    proof = Proof(kind="together", reason="", witness=Witness(tasks=["a", "b"]))
    assert [refutes(line, "u", proof, 2, Fraction(cycle), operators=4) for cycle in (3, 4)] == [True, False]


def test_tasks_of_one_workplace_are_a_witness_for_sharing_a_station():
    proof = Proof(kind="together", reason="", witness=Witness(tasks=("a", "b")))
    lines = [brute.line_of([5, 5], workplace={"a": "Press", "b": name}) for name in ("Press", "Tester")]
    assert [refutes(line, "u", proof, 2, Fraction(9)) for line in lines] == [True, False]
