from collections import Counter
from fractions import Fraction
from itertools import permutations

import pytest

import hybrid
from hybrid.checker.loads import walking
from hybrid.problem.launch_order import OrderProblem, nearest_mix
from tests import brute
from tests.checker.test_checker import balance_of


def small(seed):
    line = brute.random_line(seed, 9, ["walk"] * (seed % 2), least=6, models=2 + seed % 2)
    line = line.with_demand(dict(zip(line.models, [3, 2 + seed % 3, 1], strict=False)))
    return line, hybrid.solve(line, 2 + seed % 3, workers=1)


@pytest.mark.parametrize("seed", range(24))
def test_the_pace_is_the_best_of_all_orders(seed):
    line, balance = small(seed)
    launch = hybrid.sequence(line, balance)
    orders = {(launch.order[0], *rest) for rest in permutations(launch.order[1:])}
    best = min(brute.pace(line, balance, order) for order in orders)
    assert (launch.status, launch.pace, brute.pace(line, balance, launch.order)) == ("optimal", float(best), best)
    assert launch.cycle_time <= launch.pace <= min(launch.even_pace, launch.batch_pace)
    beats = OrderProblem.build(line, balance, walking(line, balance), list(launch.mix.values()))
    assert beats.lower_bound() * beats.scale.tick <= best * len(launch.order)


@pytest.mark.parametrize("seed", brute.seeds(4))
def test_the_joint_search_is_never_worse_and_its_pace_is_true(seed):
    line, _ = small(seed)
    options = {"stations": 2 + seed % 3, "workers": 1, "work_limit": 1}
    first, joint = hybrid.solve(line, **options), hybrid.solve(line, sequence=True, **options)
    assert joint.launch.pace == float(brute.pace(line, joint, joint.launch.order)) <= hybrid.sequence(line, first).pace
    assert joint.lower_bound == first.cycle_time
    assert (joint.status == "optimal") == (joint.cycle_time == first.cycle_time)


def test_the_joint_search_keeps_a_takt_time_and_gains(kettle):
    joint = hybrid.solve(kettle, cycle_time=70, sequence=True, workers=1, work_limit=1)
    assert (joint.status, len(joint.stations)) == ("optimal", 4)
    assert joint.cycle_time <= 70
    assert joint.launch.pace < hybrid.sequence(kettle, hybrid.solve(kettle, 4, workers=1)).pace


def test_one_model_runs_at_the_cycle_time():
    launch = hybrid.sequence(brute.line_of([1, 4, 2], "ab bc"), balance_of("a/c|b"))
    assert (launch.status, launch.pace, launch.order) == ("optimal", 4, ("product",))


@pytest.mark.parametrize("count", [3, 30])
def test_among_equal_paces_the_models_are_spread(count):
    line = brute.line_of([{"A": 1, "B": 2}], demand={"A": count, "B": count + 1})
    order = hybrid.sequence(line, balance_of("a"), work_limit=2).order
    assert sum(order[k] == order[k - 1] for k in range(len(order))) == 1


def test_a_long_order_is_annealed_and_claims_only_its_bound(washer):
    balance = hybrid.solve(washer, 30, gap=0.01, workers=1)
    launch = hybrid.sequence(
        washer.with_demand(dict(zip(washer.models, (28, 20, 12, 12, 9), strict=True))), balance, work_limit=0.5
    )
    assert (launch.status, len(launch.order), launch.mix_error) == ("feasible", 81, 0)
    assert launch.cycle_time <= launch.lower_bound < launch.pace < launch.even_pace


def test_a_shorter_mix_states_its_error(kettle):
    assert nearest_mix([Fraction(d) for d in (160, 195, 165)], 200) == [32, 39, 33]
    assert nearest_mix([Fraction(d) for d in (1000, 0, 1)], 5) == [4, 0, 1]
    launch = hybrid.sequence(kettle.with_demand({"Basic": 997, "Deluxe": 1003}), hybrid.solve(kettle, 4), units=20)
    assert (Counter(launch.order), launch.mix_error) == ({"Basic": 1, "Deluxe": 1}, 0.0015)


def test_the_users_own_order_is_judged():
    line, balance = small(2)
    order = ["A"] * 3 + ["B"] * 4
    launch = hybrid.sequence(line, balance, order=order)
    assert (launch.order, launch.pace) == (tuple(order), float(brute.pace(line, balance, order)))
    assert launch.lower_bound == hybrid.sequence(line, balance).pace
    with pytest.raises(hybrid.InputError, match="the models are A and B"):
        hybrid.sequence(line, balance, order=["Z"])
    with pytest.raises(hybrid.InvalidBalance, match="has no station"):
        hybrid.sequence(line, balance_of("a"))
