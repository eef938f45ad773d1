"""Constraints of the user's own: against brute force, and in what the answer claims."""

import json
import random
from fractions import Fraction

import pytest

import hybrid
from tests import brute, brute_costs, brute_crews
from tests.conftest import ROOT


def apart(formulation, a, b):
    distance = formulation.model.new_int_var(2, 1000, "")
    formulation.model.add_abs_equality(distance, formulation.station(a) - formulation.station(b))


def with_own_rule(formulation, ids, stations, rng):
    """Add a rule, and return its test of a balance. None of them survives mirroring or renumbering the stations."""
    (a, b, c), station = rng.sample(ids, 3), rng.randint(1, stations)
    kind = rng.choice(["apart", "before", "count", "either", "empty"])
    if kind == "apart":
        apart(formulation, a, b)
    elif kind == "before":
        formulation.model.add(formulation.station(a) < formulation.station(b))
    elif kind == "either":
        formulation.model.add_bool_or(formulation.at(a, station), ~formulation.at(c, 1))
    else:
        formulation.model.add(sum(formulation.at(task, station) for task in ids) == (kind == "count"))

    def keeps(balance):
        at = {placement.task: placement.station for placement in balance.placements()}
        count = list(at.values()).count(station)
        return {
            "apart": abs(at[a] - at[b]) >= 2,
            "before": at[a] < at[b],
            "either": at[a] == station or at[c] != 1,
            "count": count == 1,
            "empty": count == 0,
        }[kind]

    return keeps


@pytest.mark.parametrize("seed", brute.seeds(24))
def test_added_constraints_agree_with_brute_force(seed):
    rng = random.Random(f"own rule {seed}")
    rules = rng.sample(brute.RULES, rng.randint(0, 2))
    has_a_team = seed % 4 == 3
    line = brute_crews.staffed_line(seed, 4, rules, "team", least=3) if has_a_team else None
    line = line or brute.random_line(seed, 6, rules, least=4)
    line = brute_costs.with_jobs(line, seed, rng.sample(brute_costs.RULES, rng.randint(0, 1)))
    stations, layout = rng.randint(2, 3), rng.choice(["u", "u" if line.rules.same_entry_exit else "straight"])
    stations = min(stations, len(line.team)) if has_a_team else stations
    names = rng.sample(brute_costs.COUNTS[: 6 if has_a_team else 5], 2) if seed % 3 else ()
    avoid = {name: rng.choice([1, 2, Fraction(1, 2)]) for name in names}
    goal = {"avoid": avoid, "within": rng.choice([0, Fraction(1, 4)])} if avoid else {}
    if seed % 3 == 2:
        goal = {"avoid": avoid, "cycle_time": rng.choice([1, 2]) * line.total_time / stations + 1}
    formulation = hybrid.formulate(line, stations, layout=layout, **goal)
    keeps = with_own_rule(formulation, [task.id for task in line.tasks], stations, rng)
    result = formulation.solve()

    best = list(brute_costs.valid_balances(line, stations, layout, keeps))
    if not (best := [own for own in best if own[0] <= goal.get("cycle_time", own[0])]):
        assert result.status == "infeasible"
        return
    assert keeps(result)
    shortest, cycle = min(own for own, _ in best), brute_costs.cycle_of(line, result, layout)
    if "cycle_time" not in goal:
        assert result.lower_bound == float(shortest)
        assert (result.status == "optimal") == (cycle == shortest)
    cap = goal.get("cycle_time") or (1 + goal.get("within", 0)) * shortest
    least = min((brute_costs.cost(counts, avoid), own) for own, counts in best if own <= cap)
    assert (result.cost or 0, cycle) == least
    assert not avoid or result.cost_bound == least[0]


def test_without_a_constraint_the_answer_is_the_lines_own(kettle):
    result = hybrid.formulate(kettle, 4).solve()
    assert (result.status, result.cycle_time, result.added_constraints) == ("optimal", 62, 0)


def test_the_model_can_be_solved_again_with_more_constraints(kettle):
    formulation = hybrid.formulate(kettle, 4)
    formulation.model.add(formulation.station("pack") == 4)
    assert formulation.solve().status == "optimal"
    formulation.model.add(formulation.at("pack", 4) == 0)
    result = formulation.solve()
    assert (result.status, result.conflict) == ("infeasible", ())
    assert "2 added constraints" in result.summary()


def test_a_changed_domain_counts_as_a_constraint(kettle):
    formulation = hybrid.formulate(kettle, 4)
    formulation.station("pack").proto.domain[0] = 4
    assert formulation.solve().added_constraints == 1


@pytest.mark.slow
def test_a_rule_on_two_tasks_of_a_long_line_costs_next_to_nothing():
    line = hybrid.read(ROOT / "models" / "washer_jobs.csv")
    plain = hybrid.solve(line, 12, work_limit=1, workers=1)
    formulation = hybrid.formulate(line, 12)
    apart(formulation, *plain.stations[2].front[:2])
    assert formulation.solve(work_limit=6, workers=1).cycle_time < 1.01 * plain.cycle_time


def test_every_export_says_that_constraints_were_added(kettle, tmp_path):
    formulation = hybrid.formulate(kettle, 4)
    formulation.model.add(formulation.at("base", 1) + formulation.at("heater", 1) + formulation.at("pack", 4) == 3)
    result = formulation.solve()
    assert result.lower_bound > 62
    assert "optimal with 1 added constraint:" in result.summary()
    for suffix in (".html", ".svg", ".csv", ".json", ".xlsx"):
        hybrid.save(kettle, result, path := tmp_path / f"plan{suffix}")
        assert suffix == ".xlsx" or "added constraint" in path.read_text(encoding="utf-8").replace("_", " ")
        if suffix not in (".html", ".svg"):
            certificate = hybrid.certify(kettle, path)
            assert certificate.verdict == "improvable"
            assert any("made under 1 added constraint" in note for note in certificate.notes)
    assert json.loads((tmp_path / "plan.json").read_text())["added_constraints"] > 0


@pytest.mark.parametrize(
    ("misuse", "words"),
    [
        (lambda own: own.at("pakc", 1), "no task has the id 'pakc'.*pack"),
        (lambda own: own.at("pack", 0), "no station 0; give a number from 1 to 4"),
        (lambda own: (own.model.maximize(own.station("pack")), own.solve()), "objective was changed"),
    ],
)
def test_a_misuse_is_named(kettle, misuse, words):
    with pytest.raises(hybrid.InputError, match=words):
        misuse(hybrid.formulate(kettle, 4))


def test_a_cell_is_refused():
    with pytest.raises(hybrid.InputError, match="cannot hold a cell"):
        hybrid.formulate(hybrid.read(ROOT / "models" / "shaft_cell.csv"), 3)
