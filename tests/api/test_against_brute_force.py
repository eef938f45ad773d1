"""Every method, rule, layout and objective on seeded tiny lines."""

import random
from fractions import Fraction

import pytest

import hybrid
from hybrid import Line, Rules
from tests import brute


def solved(line, **options):
    return hybrid.solve(line, **{"workers": 1, "time_limit": 20, **options})


@pytest.mark.parametrize("seed", brute.seeds(20))
def test_each_method_on_a_plain_line(seed):
    line, rng = brute.random_line(seed), random.Random(seed)
    stations, layout = rng.randint(1, 3 if len(line.tasks) > 4 else 6), rng.choice(["u", "u", "straight"])
    best, judge = brute.shortest_cycle(line, stations, layout), brute.Judge(line, stations, layout)
    for method in ("exact", "auto", "ga"):
        result = solved(line, stations=stations, layout=layout, method=method)
        assert (result.status, judge.of_balance(result), result.lower_bound) == ("optimal", best, float(best))
    paper = solved(line, stations=stations, layout=layout, method="paper", work_limit=0.005)
    assert paper.lower_bound <= float(best) <= paper.cycle_time == float(judge.of_balance(paper))
    assert (paper.status == "optimal") == (paper.lower_bound == paper.cycle_time)


@pytest.mark.parametrize("seed", brute.seeds(50))
def test_shortest_cycle_under_rules(seed):
    line, rng = brute.random_line(seed, 6, brute.random_rules(seed), least=3), random.Random(seed)
    stations, layout = rng.choice([1, 2, 3, 3, 3]), rng.choice(["u", "u", "u", "straight"])
    best = brute.shortest_cycle(line, stations, layout)
    for method in ("exact", "auto", "ga"):
        result = solved(line, stations=stations, layout=layout, method=method)
        if best is None:
            assert (result.status, result.stations) == ("infeasible", ())
            assert_minimal(
                line, result.conflict, lambda rest, _: brute.shortest_cycle(rest, stations, layout) is not None
            )
        else:
            assert (result.status, brute.Judge(line, stations, layout).of_balance(result)) == ("optimal", best)


def test_a_limit_on_kinds():
    outcomes = set()
    for seed in brute.seeds(20):
        line = brute.random_line(seed, 6, ["kinds", *["walk", "together"][: seed % 3]], least=5)
        stations, layout = 2 + seed % 2, "straight" if seed % 5 == 0 else "u"
        best = brute.shortest_cycle(line, stations, layout)
        expected = ("infeasible", None) if best is None else ("optimal", float(best))
        for method in ("exact", "auto", "ga"):
            result = solved(line, stations=stations, layout=layout, method=method)
            assert (result.status, result.cycle_time) == expected
        unlimited = line.model_copy(update={"rules": line.rules.model_copy(update={"limits": {}})})
        outcomes.add("impossible" if best is None else best > brute.shortest_cycle(unlimited, stations, layout))
    assert outcomes == {"impossible", True, False}


@pytest.mark.parametrize("seed", brute.seeds(30))
def test_fewest_stations_under_rules(seed):
    rng = random.Random(seed)
    line = brute.random_line(seed, 4 if seed % 4 else 5, brute.random_rules(seed) if seed % 4 else (), least=2)
    takt_time = max(line.weighted_times().values()) * Fraction(rng.randint(9, 18), 10) or 1
    layout = rng.choice(["u", "u", "straight"])
    best = brute.fewest_stations(line, takt_time, layout)
    for method in ("exact", "auto", "ga"):
        untidied = {"tidy": False} if method == "ga" else {}  # without a proof, its tidying would use all the time
        result = solved(line, cycle_time=takt_time, layout=layout, method=method, **untidied)
        if best is None:
            assert result.status == "infeasible"
            assert_minimal(
                line,
                result.conflict,
                lambda rest, timed: brute.fewest_stations(rest, takt_time if timed else 10**9, layout),
            )
        else:
            assert (result.status, result.lower_bound) == ("optimal", best[0])
            assert brute.Judge(line, best[0], layout).of_balance(result) == best[1]


@pytest.mark.parametrize("seed", brute.seeds(12))
def test_times_too_fine_for_a_machine_word(seed):
    rng = random.Random(seed)
    times = [
        rng.choice([rng.randint(1, 30) / 3, rng.randint(1, 60) / 12, rng.random() * (seed % 2)]) * 1000
        for _ in range(6)
    ]
    times[0] = Fraction(1, 3 * 10**18) + 1000
    line = brute.line_of(
        times, "ab bc ad", rules=Rules(peak=sum(map(Fraction, map(str, times[:4])))) if seed % 3 == 0 else Rules()
    )
    best = brute.shortest_cycle(line, 3)
    for method in ("exact", "auto"):
        result = solved(line, stations=3, method=method)
        if best is None:
            assert result.status == "infeasible"
            continue
        assert (result.status, brute.Judge(line, 3, "u").of_balance(result)) == ("optimal", best)
        for takt_time in (best, best - Fraction(1, 10**19)):
            fewest = solved(line, cycle_time=takt_time, method=method)
            assert fewest.status != "feasible"
            assert (0 < len(fewest.stations) <= 3) == (takt_time == best)


def assert_minimal(line, conflict, possible):
    """The conflict is impossible, and possible without any one of its members."""

    def holds(members):
        return possible(only(line, members), any(member.rule == "takt_time" for member in members))

    assert not holds(conflict)
    for member in conflict:
        assert holds([other for other in conflict if other is not member]), member


def only(line, members):
    def naming(rule, task):
        return [k for k, member in enumerate(members) if member.rule == rule and task.id in member.tasks]

    tasks = [
        task.model_copy(
            update={
                "predecessors": [m.tasks[0] for m in members if m.rule == "precedence" and m.tasks[1] == task.id],
                "allowed_stations": task.allowed_stations if naming("allowed_stations", task) else (),
                "leg": task.leg if naming("leg", task) else None,
                "together": naming("together", task),
                "apart": naming("apart", task),
            }
        )
        for task in line.tasks
    ]
    rules = line.rules.model_dump(include={member.rule for member in members})
    limited = [member.message for member in members if member.rule == "limit"]
    rules["limits"] = {name: most for name, most in line.rules.limits.items() if any(name in text for text in limited)}
    return Line(tasks=tasks, demand=line.demand, rules=rules)
