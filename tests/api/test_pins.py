"""Pins are a rule of the line, so every claim that rests on them names them."""

import random
from fractions import Fraction

import pytest

import hybrid
from hybrid import Line, Operator, Pins, Station
from tests import brute, brute_cells


def pinned(line, **pins):
    return Line(**{**dict(line), "rules": {**dict(line.rules), "pins": Pins(**pins)}})


def as_allowed_stations(line, pins, most):
    """The same rule, said with the rules that brute force knows. None means that some task has no station left."""
    tasks = []
    for task in line.tasks:
        allowed = set(task.allowed_stations or range(1, most + 1))
        allowed &= {pins.tasks[task.id]} if task.id in pins.tasks else allowed
        for number, station in pins.stations.items():
            allowed = allowed & {number} if task.id in station.front else allowed - {number}
        if not allowed:
            return None
        tasks.append(task.model_copy(update={"allowed_stations": tuple(sorted(allowed))}))
    return Line(**{**dict(line), "tasks": tasks})


def random_pins(line, rng):
    ids = rng.sample([task.id for task in line.tasks], len(line.tasks))
    stations = {rng.randint(1, 3): Station(front=ids[1 : rng.randint(1, 3)])} if rng.random() < 0.8 else {}
    return Pins(tasks={ids[0]: rng.randint(1, 3)} if not stations or rng.random() < 0.4 else {}, stations=stations)


@pytest.mark.parametrize("seed", brute.seeds(40))
def test_pins_against_brute_force(seed):
    rng = random.Random(seed)
    line = brute.random_line(seed, most=6, least=3, rules=brute.random_rules(seed)[: seed % 3])
    pins, layout = random_pins(line, rng), rng.choice(["u", "straight"])
    options = {"layout": layout, "method": rng.choice(["auto", "exact", "ga"]), "workers": 1}
    same = as_allowed_stations(line, pins, 3)
    best = same and brute.shortest_cycle(same, 3, layout)
    result = hybrid.solve(pinned(line, **dict(pins)), 3, **options)
    if best is None:
        assert result.status == "infeasible"
    else:
        assert (result.status, brute.Judge(same, 3, layout).of_balance(result)) == ("optimal", best)


@pytest.mark.parametrize("seed", brute.seeds(24))
def test_pins_do_what_allowed_stations_do_on_each_kind_of_line(seed):
    rng = random.Random(seed)
    line = brute.random_line(seed, most=6, least=3, rules=["leg"][: seed % 2])
    options = {"workers": 1, "cycle_time": line.total_time * Fraction(rng.randint(4, 9), 10) + 1}
    if seed % 3 == 1:
        options["parallel"] = 2
    elif seed % 3 == 2:
        line = brute_cells.random_cell(seed)
        options["cycle_time"] = hybrid.solve(line, 2).cycle_time + 1
    pins = random_pins(line, rng)
    expected = hybrid.solve(as_allowed_stations(line, pins, 12) or pinned(line, **dict(pins)), **options)
    result = hybrid.solve(pinned(line, **dict(pins)), **options)
    assert (result.status, result.lower_bound) == (expected.status, expected.lower_bound)


def test_a_claim_under_pins_names_them_and_is_judged_under_them(kettle, tmp_path):
    line = pinned(kettle, stations={1: hybrid.solve(kettle, 3).stations[0]})
    result = hybrid.solve(line, 4)
    assert (result.status, result.cycle_time > 80) == ("optimal", True)
    assert "optimal with a pin on station 1:" in result.summary()
    assert "exists with these pins in place" in result.proof.reason
    for name in ("plan.json", "plan.csv", "plan.xlsx"):
        hybrid.save(kettle, result, tmp_path / name)
        assert hybrid.certify(kettle, tmp_path / name).verdict == "optimal"
    assert hybrid.certify(kettle, hybrid.Balance(stations=result.stations)).better.cycle_time == 62


def test_a_conflict_names_the_pin_and_no_rule_that_plays_no_part():
    line = brute.line_of([1, 1, 1], together={"a": ["x"], "b": ["x"]}, allowed_stations={"c": [1, 2]})
    result = hybrid.solve(pinned(line, stations={1: Station(front=["a"])}, tasks={"c": 2}), 3)
    assert [member.message for member in result.conflict] == [
        "a and b must share a station (x)",
        "station 1 is pinned: it keeps what it has, and takes no other task",
    ]


def test_a_pinned_person_stays_unless_absent():
    line = brute.line_of([4, 2], "ab", team=[Operator(name="Fast", efficiency=2), Operator(name="Slow")])
    line = pinned(line, people={"Slow": 1})
    result = hybrid.solve(line, 2, layout="straight")
    assert result.stations[0].operator_names == ("Slow",)
    swapped = {"stations": [{"front": ["a"], "operator_names": ["Fast"]}, {"front": ["b"], "operator_names": ["Slow"]}]}
    assert [broken.rule for broken in hybrid.check(line, swapped)] == ["pin"]
    assert hybrid.check(line, {"stations": [{"front": ["a"]}, {"front": ["b"]}]}) == ()
    assert "No pin holds Slow: nobody of that name is present." in hybrid.solve(line, 1, absent="Slow").notes


def test_pins_that_contradict_each_other_or_a_tie_are_refused():
    with pytest.raises(ValueError, match="a is pinned to stations 1 and 2"):
        Pins(stations={1: Station(front=["a"])}, tasks={"a": 2})
    with pytest.raises(ValueError, match="Ana is pinned to station 2, but is tied to station 1"):
        pinned(brute.line_of([1], team=[Operator(name="Ana", station=1)]), people={"Ana": 2})
