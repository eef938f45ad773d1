"""The times between tasks: what they add to a load, and the order that is solved for them."""

import random
from fractions import Fraction

import pytest

import hybrid
from hybrid import Balance, InputError, SetupTable
from hybrid.checker.loads import loads
from hybrid.checker.setups import setup_times
from hybrid.checker.witnesses import load_below
from hybrid.problem.building import build_problem
from tests import brute, brute_cells, brute_costs
from tests.brute_crews import staffed_line
from tests.brute_setups import balances, setups_by_station, valid_balances, with_setups

TOOLS = {"a": {"tool": "driver"}, "b": {"tool": "gun"}, "c": {"tool": "driver"}, "d": {"tool": "gun"}}
QUICK = {"workers": 1, "work_limit": 2}


@pytest.fixture
def tools():
    return brute.line_of([5, 5, 5, 5], kinds=TOOLS, rules={"setup": {"tool": 2}})


@pytest.mark.parametrize("seed", brute.seeds(40))
def test_the_checker_follows_the_definition(seed):
    bare = brute.random_line(seed, 5, least=3)
    line = with_setups(bare, seed)
    every = list(balances(line, 2, "u", 2))
    for balance in random.Random(seed).sample(every, min(len(every), 12)):
        added = [more - less for more, less in zip(loads(line, balance), loads(bare, balance), strict=True)]
        assert added == setups_by_station(line, balance)


def test_a_unit_comes_up_the_back_leg_from_the_bend():
    kinds = {id_: {"orientation": way} for id_, way in zip("abc", ("top", "top", "side"), strict=True)}
    line = brute.line_of([5, 5, 5], kinds=kinds, rules={"turn": 4})
    assert loads(line, Balance(stations=[{"back": ["c"]}, {"back": ["b"]}, {"front": ["a"]}])) == [9, 5, 5]
    assert loads(line, Balance(stations=[{"back": ["b"]}, {"back": ["c"]}, {"front": ["a"]}])) == [9, 9, 5]


def test_both_legs_of_the_bend_hold_one_unit():
    line = brute.line_of([5, 5]).revised(setup_tables=[SetupTable(forward={"a": {"b": 1}}, backward={"a": {"b": 3}})])
    both = {"front": ["a"], "back": ["b"]}
    assert (loads(line, Balance(stations=[both])), loads(line, Balance(stations=[both, {}]))) == ([11], [13, 0])


def test_a_load_with_setups_may_lie_between_the_sums_of_times():
    line = brute.line_of([5, 5, 5, 5], kinds=TOOLS, rules={"setup": {"tool": 2}})
    assert load_below(line, "u", Fraction(15)) == 14


@pytest.mark.parametrize("seed", brute.seeds(30))
def test_no_task_pays_less_than_the_bound_counts(seed):
    line = with_setups(brute.random_line(seed, 4, least=4), seed)
    problem = build_problem(line, "u", 2)
    least = dict(zip(problem.ids, problem.rules.setups.least(), strict=True))
    for balance in list(balances(line, 2, "u", 2))[::3]:
        paid = setup_times(line, balance).weighted
        assert [task for task, ticks in least.items() if ticks * problem.scale.tick > paid.get(task, 0)] == []


def test_the_bound_counts_a_setup_only_on_the_models_that_get_the_task():
    tasks = [{"id": "a", "time": 5}, {"id": "b", "time": {"X": 4, "Y": 0}}]
    table = SetupTable(forward={one: {"a": 2, "b": 2} for one in "ab"})
    problem = build_problem(hybrid.Line(tasks=tasks, demand={"X": 1, "Y": 1}, setup_tables=[table]), "u", 2)
    assert [ticks * problem.scale.tick for ticks in problem.rules.setups.least()] == [2, 1]


def tiny_line(seed):
    rules = brute.random_rules(seed)[:2] if seed % 2 else ()
    match seed % 5:
        case 0:
            line = staffed_line(seed, 4, rules, least=3)
            line = line.revised(rules=line.rules.revised(parallel=1), team=[p.but(station=None) for p in line.team[:3]])
        case 1:
            line = brute.random_line(seed, 4, rules, least=3)
            line = line.revised(rules=line.rules.revised(parallel=2))
        case 2:
            line = brute_cells.random_cell(seed, 5)
        case _:
            line = brute.random_line(seed, 4, rules, least=4)
    return with_setups(line, seed)


@pytest.mark.parametrize("seed", brute.seeds(40))
@pytest.mark.parametrize("methods", [["exact"], pytest.param(["auto", "ga"], marks=pytest.mark.slow)])
def test_the_shortest_cycle_is_that_of_brute_force(seed, methods):
    line, rng = tiny_line(seed), random.Random(seed)
    layout = "straight" if line.rules.parallel > 1 or rng.random() < 0.3 else "u"
    count = min(len(line.team) or 3, rng.choice([2, 2, 3]) if layout == "straight" else 2)
    best = min((cycle for _, cycle in valid_balances(line, count, layout)), default=None)
    for method in methods:
        result = hybrid.solve(line, operators=count, layout=layout, method=method, workers=1, work_limit=0.5)
        if best is None:
            assert not result.stations
        elif method == "ga":
            assert result.lower_bound <= float(best) <= (result.cycle_time or float(best))
        else:
            assert (result.status, result.cycle_time) == ("optimal", float(best))


@pytest.mark.slow
@pytest.mark.parametrize("seed", brute.seeds(16))
def test_the_fewest_stations_are_those_of_brute_force(seed):
    line, layout = with_setups(brute.random_line(seed, 4, least=4), seed), ("u", "straight")[seed % 2]
    cycles = [min(cycle for _, cycle in valid_balances(line, count, layout)) for count in (1, 2)]
    if takt_time := cycles[1]:
        result = hybrid.solve(line, cycle_time=takt_time, layout=layout, **QUICK)
        assert (result.status, len(result.stations)) == ("optimal", 1 + (cycles[0] > takt_time))


@pytest.mark.slow
@pytest.mark.parametrize("seed", brute.seeds(10))
def test_the_lowest_cost_is_that_of_brute_force(seed):
    line, avoid = with_setups(brute.random_line(seed, 4, least=4), seed), {"cut_arcs": 2, "tool": 3}
    every = list(valid_balances(line, 2, "u"))
    if cap := sorted(cycle for _, cycle in every)[len(every) // 4]:
        costs = [brute_costs.cost(brute_costs.counts_of(line, own), avoid) for own, cycle in every if cycle <= cap]
        result = hybrid.solve(line, 2, cycle_time=cap, avoid=avoid, **QUICK)
        assert (result.status, result.cost) == ("optimal", min(costs))


def test_tasks_of_one_tool_come_together_and_the_answer_says_what_setups_take(tools):
    assert hybrid.solve(tools, 2).cycle_time == 10
    result = hybrid.solve(tools, 1)
    assert (result.status, result.cycle_time, result.stations[0].setups) == ("optimal", 24, 4)
    assert "Setups take 4 for each unit, which is 16.7% of the operators' time." in result.summary()


def test_a_turn_is_paid_where_the_unit_arrives_the_wrong_way_up():
    kinds = {"a": {"orientation": "top"}, "c": {"orientation": "bottom"}}
    result = hybrid.solve(brute.line_of([5, 5, 5], "ab bc", kinds=kinds), 3, layout="straight", turn=4)
    assert [station.load for station in result.stations] == [5, 5, 9]


def test_certify_judges_the_given_order_and_offers_a_better_one(tools):
    verdict = hybrid.certify(tools, {"stations": [{"front": ["a", "b", "c", "d"]}]})
    assert (verdict.verdict, verdict.cycle_time, verdict.better.cycle_time) == ("improvable", 28, 24)
    chain = brute.line_of([5, 5], "ab", kinds=TOOLS, rules=tools.rules)
    assert [own.rule for own in hybrid.check(chain, {"stations": [{"front": ["b", "a"]}]})] == ["precedence"]


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_saved_plan_keeps_its_order_and_its_setups(suffix, tmp_path):
    line = brute.line_of([5, 5, 5, 5], kinds=TOOLS)
    result = hybrid.report(line, {"stations": [{"front": ["d", "a", "b", "c"]}]}, setup={"tool": 2})
    hybrid.save(line, result, tmp_path / f"plan.{suffix}")
    assert hybrid.report(line, tmp_path / f"plan.{suffix}").stations == result.stations
    assert result.cycle_time == 28


def test_a_start_is_reordered_without_a_move(tools):
    start = {"stations": [{"front": ["a", "b", "c", "d"]}]}
    assert hybrid.solve(tools, 1, start=start, max_moves=0).cycle_time == 24


def test_the_running_line_a_sweep_and_a_formulation_have_the_setups(tools):
    assert hybrid.simulate(tools, hybrid.solve(tools, 1)).pace == pytest.approx(24)
    assert [point.cycle_time for point in hybrid.sweep(tools, [1, 2]).results] == [24, 10]
    assert hybrid.formulate(tools, 1).solve().cycle_time == 24


def test_a_model_pays_only_between_the_tasks_that_it_gets():
    times = [{"A": 5, "B": 5}, {"A": 5, "B": 0}, {"A": 5, "B": 5}]
    line = brute.line_of(times, "ab bc", kinds=TOOLS, demand={"A": 1, "B": 3})
    station = hybrid.solve(line, 1, setup={"tool": 2}).stations[0]
    assert (station.model_loads, station.setups) == ({"A": 19, "B": 10}, 1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"setup": {"toll": 1}}, "did you mean 'tool'"),
        ({"setup": {"tool": -1}}, "negative"),
        ({"turn": 2}, "needs a column 'orientation'"),
        ({"peak": 30}, "a peak cannot be kept together with setups"),
        ({"method": "paper"}, "paper"),
    ],
)
def test_what_cannot_be_done_is_refused(tools, options, words):
    with pytest.raises(InputError, match=words):
        hybrid.solve(tools, 2, **options)


def test_a_table_names_what_the_line_lacks_and_has_a_limit(tools, monkeypatch):
    with pytest.raises(ValueError, match="names 'z', which is no task"):
        tools.revised(setup_tables=[SetupTable(forward={"a": {"z": 1}})])
    monkeypatch.setattr("hybrid.data.limits.SETUP_PAIRS", 1)
    with pytest.raises(ValueError, match="more than 1 pairs"):
        tools.revised(setup_tables=[SetupTable(forward={"a": {"b": 1, "c": Fraction(1, 2)}})])
