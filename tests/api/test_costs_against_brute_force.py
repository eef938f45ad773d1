"""Each cost, alone and with the rules, on every kind of line."""

import random
from fractions import Fraction

import pytest

import hybrid
from tests import brute, brute_cells, brute_costs, brute_crews


def line_for(seed, rules, own_rules):
    """Of six lines, two are plain, one is doubled, two have a team, and one is a cell."""
    if seed % 6 < 2:
        line = brute.random_line(seed, 6, rules, least=4)
    elif seed % 6 < 5:
        kind = ("parallel", "team", "both" if seed % 12 == 4 else "team")[seed % 6 - 2]
        line = brute_crews.staffed_line(seed, 4, rules, kind, least=3)
    else:
        line = brute_cells.random_cell(seed, 5, rules, people=seed // 6 % 2 * 3)
        own_rules = [rule for rule in own_rules if rule == "same_entry_exit"]
    return brute_costs.with_jobs(line, seed, own_rules)


def layout_for(line, rng):
    return rng.choice(["u", "u", "u" if line.rules.same_entry_exit else "straight"])


def request_for(seed, with_rules):
    rng = random.Random(f"cost {seed}")
    rules = rng.sample(brute.RULES, rng.randint(0, 2) * with_rules)
    line = line_for(seed, rules, rng.sample(brute_costs.RULES, rng.randint(0, 2) * with_rules))
    counts = brute_costs.COUNTS[: 6 if line.team else 5]
    names = rng.sample(counts, rng.randint(1, 3)) if with_rules else [counts[seed // 6 % len(counts)]]
    avoid = {name: rng.choice([1, 1, 2, Fraction(1, 2), 7]) for name in names}
    return line, avoid, rng.randint(2, 3), layout_for(line, rng), rng


def check(line, result, best, cap, avoid, method):
    """`best` has all valid balances of the result's headcount."""
    least = min((brute_costs.cost(counts, avoid), cycle) for cycle, counts in best if cycle <= cap)
    cycle, counts = brute_costs.cycle_of(line, result, result.layout), brute_costs.counts_of(line, result)
    assert all(counts[name] == count for name, count in result.costs.items() if name in counts)
    assert (result.cycle_time, result.cycle_cap) == (float(cycle), float(cap))
    assert result.cost == brute_costs.cost(counts, avoid) >= least[0] >= result.cost_bound
    has_a_named_bend = line.rules.parallel > 1 and (line.rules.same_entry_exit or any(t.leg for t in line.tasks))
    if not has_a_named_bend:
        assert result.cost == least[0]
        assert method == "ga" or (result.cost_bound, cycle) == least


@pytest.mark.parametrize("seed", brute.seeds(66))
def test_the_lowest_cost_within_a_part_of_the_shortest_cycle(seed):
    line, avoid, headcount, layout, rng = request_for(seed, with_rules=seed >= 36)
    within, method = rng.choice([0, Fraction(1, 10), Fraction(1, 2)]), rng.choice(["auto", "auto", "exact", "ga"])
    effort = {"work_limit": 0.25, "workers": 1} if method == "ga" else {}
    result = hybrid.solve(line, operators=headcount, layout=layout, avoid=avoid, within=within, method=method, **effort)
    if not (best := list(brute_costs.valid_balances(line, headcount, layout))):
        assert result.status == "infeasible" or (method, result.status) == ("ga", "unknown")
        return
    shortest = min(cycle for cycle, _ in best)
    assert result.lower_bound <= result.shortest.cycle_time == float(shortest)
    assert (result.status == "optimal") == (result.lower_bound == result.cycle_time)
    check(line, result, best, (1 + within) * shortest, avoid, method)


@pytest.mark.slow
@pytest.mark.parametrize("seed", brute.seeds(24))
def test_the_lowest_cost_within_a_takt_time(seed):
    line, avoid, headcount, layout, rng = request_for(seed + 1000, with_rules=True)
    by_headcount = {count: list(brute_costs.valid_balances(line, count, layout)) for count in range(1, headcount + 1)}
    takt_time = rng.choice([cycle for cycle, _ in by_headcount[headcount]] or [5]) or 1
    enough = [count for count, best in by_headcount.items() if any(cycle <= takt_time for cycle, _ in best)]
    given = {"operators": headcount} if rng.random() < 0.5 or not enough else {"within": "takt"}
    result = hybrid.solve(line, cycle_time=takt_time, layout=layout, avoid=avoid, **given)
    if not enough:
        assert result.status == "infeasible"
        return
    assert result.status == "optimal" or line.rules.parallel > 1
    if "within" in given:
        headcount = sum(station.operator_count for station in result.stations)
        assert headcount == result.lower_bound == enough[0]
    check(line, result, by_headcount[headcount], takt_time, avoid, "auto")


@pytest.mark.slow
@pytest.mark.parametrize("seed", brute.seeds(36))
def test_the_shortest_cycle_under_the_rules_that_count_over_the_whole_line(seed):
    rng = random.Random(seed)
    line = line_for(seed, rng.sample(brute.RULES, seed % 3), rng.sample(brute_costs.RULES, rng.randint(1, 3)))
    headcount, layout = rng.randint(2, 3), layout_for(line, rng)
    result = hybrid.solve(line, operators=headcount, layout=layout, method=rng.choice(["auto", "exact"]))
    shortest = min((cycle for cycle, _ in brute_costs.valid_balances(line, headcount, layout)), default=None)
    if shortest is None:
        assert (result.status, bool(result.conflict)) == ("infeasible", True)
    else:
        assert (result.status, brute_costs.cycle_of(line, result, layout)) == ("optimal", shortest)


@pytest.mark.parametrize("method", ["exact", "ga"])
@pytest.mark.parametrize("seed", range(6))
def test_the_shape_of_the_u_is_weighed(seed, method):
    line = brute_costs.with_jobs(brute.random_line(seed, 5, least=5), seed)
    avoid = {"uneven_legs": 3, "crossings": 1, "moves": 1}
    balances = list(brute_costs.valid_balances(line, 4, "u"))
    takt_time = min(cycle for cycle, _ in balances) or 1
    least = min(brute_costs.cost(counts, avoid) for cycle, counts in balances if cycle <= takt_time)
    result = hybrid.solve(line, 4, cycle_time=takt_time, avoid=avoid, method=method, work_limit=0.1, workers=1)
    assert result.cost == least >= result.cost_bound
