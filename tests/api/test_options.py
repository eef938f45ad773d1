"""Lines with options, against the same lines written out as models; limits by unit; take rates."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations

import pytest

import hybrid
from hybrid import Line, Order, Task
from hybrid.data.lines.line import variants_of
from hybrid.data.lines.options import parsed
from tests import brute, brute_cells
from tests.brute_orders import CONDITIONS, as_models, with_orders

QUICK = {"workers": 1}


@pytest.mark.parametrize("seed", brute.seeds(30))
def test_the_answer_is_that_of_the_line_written_out_as_models(seed):
    rng = random.Random(seed)
    line = with_orders(brute.random_line(seed, 7, brute.random_rules(seed) if seed % 2 else ["peak"]), seed, 9)
    team = [{"name": f"p{k}", "efficiency": rng.choice([0.8, 1, 1.25])} for k in range(4)]
    goal = rng.choice([{"stations": 3}, {"cycle_time": line.total_time / 2 + 1}])
    goal |= rng.choice([{}, {}, {"team": team}, {"avoid": {"cut_arcs": 1}}, {"layout": "straight"}])
    ours, theirs = (hybrid.solve(own, **goal, **QUICK) for own in (line, as_models(line)))
    assert (ours.status, len(ours.stations), ours.cost) == (theirs.status, len(theirs.stations), theirs.cost)
    assert ours.lower_bound == theirs.lower_bound
    assert "stations" not in goal or ours.cycle_time == theirs.cycle_time
    if ours.stations:
        assert hybrid.check(as_models(line), ours) == ()
        assert hybrid.certify(line, ours, **QUICK).verdict == "optimal"


@pytest.mark.parametrize("seed", brute.seeds(4))
def test_machines_and_the_simulation_follow_the_options(seed):
    line = with_orders(brute_cells.with_machines(brute.random_line(seed, 6, least=4), random.Random(seed)), seed, 6)
    ours, theirs = (hybrid.solve(own, 2, **QUICK) for own in (line, as_models(line)))
    assert ours.cycle_time == theirs.cycle_time
    launched = [f"{order.model} with {''.join(sorted(order.options))}" for order in line.orders]
    written_out = hybrid.simulate(as_models(line), {"stations": ours.stations}, order=launched)
    assert hybrid.simulate(line, ours, order="listed").pace == pytest.approx(written_out.pace)


@pytest.mark.parametrize("when", list(CONDITIONS)[1:])
def test_a_condition_means_what_it_says(when):
    spelt_in_signs = when.replace("and", "&").replace("or", "|").replace("not ", "!")
    for has in (own for count in range(4) for own in combinations("XYZ", count)):
        assert parsed(spelt_in_signs).among(dict.fromkeys(has, 1), 1) == CONDITIONS[when](has)


@pytest.mark.parametrize("when", ["X and", "(X", "X Y)", "X, Y", "not", ""])
def test_a_faulty_condition_is_refused(when):
    with pytest.raises(ValueError, match="option"):
        Task(id="a", time=1, when=when)


@pytest.mark.parametrize("which", ["worst", "mean"])
@pytest.mark.parametrize("seed", brute.seeds(10))
def test_a_limit_by_unit_against_brute_force(seed, which):
    rng = random.Random(seed)
    plain = brute.random_line(seed, 6, least=4)
    tasks = [Task(**{**dict(task), "resources": {"ergo": rng.randint(0, 6)}}) for task in plain.tasks]
    line, limit = with_orders(Line(tasks=tasks, demand=plain.demand), seed, 5), rng.randint(4, 9)
    models = as_models(line)

    def keeps_the_limit(places):
        for station in range(3):
            here = [task for task in models.tasks if min(places[task.id], 4 - places[task.id]) == station]
            scores = {name: sum(task.resources["ergo"] for task in here if task.time[name]) for name in models.demand}
            mean = sum(scores[name] * share for name, share in models.shares.items())
            if (max(scores.values()) if which == "worst" else mean) > limit:
                return False
        return True

    judge = brute.Judge(models, 3, "u")
    best = min((judge.cycle(own) for own in brute.placings(models, 3, "u") if keeps_the_limit(own)), default=None)
    for own in (line, models):
        result = hybrid.solve(own, 3, limits={"ergo": limit}, per_unit={"ergo": which}, **QUICK)
        assert (result.status, result.cycle_time) == (
            ("infeasible", None) if best is None else ("optimal", float(best))
        )


def test_a_saved_plan_keeps_the_unit_that_its_limit_is_on():
    times = {"lever": {"Manual": 10, "Power": 0}, "motor": {"Manual": 0, "Power": 10}}
    tasks = [Task(id=id_, time=time, resources={"ergo": 6}) for id_, time in times.items()]
    line = Line(tasks=tasks, demand={"Manual": 1, "Power": 1}, rules={"limits": {"ergo": 8}})
    assert hybrid.solve(line, 1, per_unit={"ergo": "all"}).status == "infeasible"
    plan = hybrid.solve(line, 1, per_unit={"ergo": "worst"})
    assert hybrid.check(line, plan) == ()
    older = plan.but(rules=plan.rules.but(per_unit={}))  # as format 3 has a limit on all tasks
    assert [own.rule for own in hybrid.check(line, older)] == ["limit"]
    assert hybrid.certify(line, plan, limits={"ergo": 5}).verdict == "invalid"


def test_take_rates_give_each_option_its_rate_independently():
    rates = {"X": Fraction(1, 2), "Y": Fraction(3, 10), "Z": Fraction(1, 10)}
    line = Line(tasks=[Task(id=name, time=10, when=name) for name in rates], take_rates=rates, demand={"seat": 400})
    orders = variants_of(line).orders
    pairs = Counter(pair for order in orders for pair in combinations(order.options, 2))
    assert (len(orders), line.total_time) == (400, 9)
    assert all(abs(count - 400 * rates[one] * rates[other]) <= 1 for (one, other), count in pairs.items())
    assert "invented list of 400 orders" in " ".join(hybrid.solve(line, 2).notes)
    assert Line(**{**dict(line), "orders": [Order(id="1", options=["X"])]}).total_time == 10


def test_too_many_orders_or_variants_are_refused():
    names = [f"o{k}" for k in range(11)]
    tasks = [Task(id=name, time=1, when=name) for name in names]
    orders = [Order(id=k, options=[name for bit, name in enumerate(names) if k >> bit & 1]) for k in range(5001)]
    assert len(Line(tasks=tasks, orders=orders[:2000]).models) == 2000
    with pytest.raises(ValueError, match="2,001 variants"):
        Line(tasks=tasks, orders=orders[:2001])
    with pytest.raises(ValueError, match="5,001 orders"):
        Line(tasks=tasks[:1], orders=orders)


def test_a_sweep_and_its_exports_take_orders(desk, tmp_path):
    found = hybrid.sweep(desk, [4, 5], **QUICK)
    assert [point.cycle_time for point in found.results] == [hybrid.solve(desk, n).cycle_time for n in (4, 5)]
    hybrid.save(desk, found, tmp_path / "sweep.html")
    assert "240 units in 31 variants" in (tmp_path / "sweep.html").read_text()


def test_the_page_shows_options_and_not_variants(desk, opened):
    page = opened(desk, hybrid.solve(desk, cycle_time=112.5))
    assert page.locator("#views button").all_inner_texts() == ["Mean", "Lightest unit", "Heaviest unit"]
    sheets = page.locator("#sheets").text_content()
    assert "only with MOTOR and MEMORY" in sheets
    assert "only without MOTOR" in sheets
    assert page.locator(".steps").first.locator("th.number").all_inner_texts() == [
        "Time",
        "Lightest unit",
        "Heaviest unit",
    ]
