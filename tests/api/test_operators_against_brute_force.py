"""Doubled stations and teams on seeded tiny lines: alone, together, and with every rule."""

import random
from fractions import Fraction

import pytest

import hybrid
from tests import brute, brute_crews
from tests.api.test_against_brute_force import solved
from tests.brute_crews import CrewJudge, staffed_line
from tests.generated import staffed_request

METHODS = ("exact", "auto", "ga")


def check_shortest_cycle(line, operators, layout):
    best = brute_crews.shortest_cycle(line, operators, layout)
    for method in METHODS:
        result = solved(line, operators=operators, layout=layout, method=method)
        if best is None:
            assert (result.status, result.stations) == ("infeasible", ())
            assert result.conflict
        else:
            cycle, headcount, doubled = CrewJudge(line, layout).of_balance(result)
            assert (result.status, cycle, doubled) == ("optimal", *best)
            assert headcount <= operators
            assert hybrid.certify(line, result, workers=1).verdict == "optimal"


@pytest.mark.parametrize("seed", brute.seeds(10))
def test_shortest_cycle(seed):
    rng = random.Random(seed)
    line = staffed_line(seed, 6, least=3)
    operators = rng.randint(1, 3 if len(line.tasks) > 4 else 4)
    check_shortest_cycle(line, operators, rng.choice(["u", "straight"]))


@pytest.mark.parametrize("seed", brute.seeds(15))
def test_shortest_cycle_under_rules(seed):
    rng = random.Random(seed)
    line = staffed_line(seed, 5, brute.random_rules(seed))
    operators = rng.randint(2, 3 if len(line.tasks) > 4 else 4)
    check_shortest_cycle(line, operators, rng.choice(["u", "u", "straight"]))


@pytest.mark.parametrize("seed", brute.seeds(15))
def test_fewest_operators(seed):
    rng = random.Random(seed)
    line = staffed_line(seed, 4, brute.random_rules(seed) if seed % 4 else ())
    takt_time = line.total_time * Fraction(rng.randint(3, 10), 10) or 1
    layout = rng.choice(["u", "u", "straight"])
    best = brute_crews.fewest_operators(line, takt_time, layout, most=4)
    for method in METHODS:
        untidied = {"tidy": False} if method == "ga" else {}  # without a proof, its tidying would use all the time
        result = solved(line, cycle_time=takt_time, layout=layout, method=method, **untidied)
        if result.status == "infeasible":
            assert best is None
            continue
        cycle, headcount, doubled = CrewJudge(line, layout).of_balance(result)
        assert (result.status, result.lower_bound) == ("optimal", headcount)
        assert (headcount, doubled, cycle) == best if best else headcount > 4


@pytest.mark.parametrize("seed", brute.seeds(10))
def test_efficiencies_too_fine_for_a_machine_word(seed):
    rng = random.Random(seed)
    line = staffed_line(seed, 5, ["peak", "walk"][: seed % 3], kind=rng.choice(["team", "both"]), least=4)
    team = [one.model_copy(update={"efficiency": Fraction(str(rng.uniform(0.5, 1.2)))}) for one in line.team]
    line = line.model_copy(update={"team": tuple(team)})
    best = brute_crews.shortest_cycle(line, 3, "u")
    for method in ("exact", "auto"):
        result = solved(line, operators=3, method=method)
        assert result.status == ("optimal" if best else "infeasible")
        assert not best or CrewJudge(line, "u").of_balance(result)[0] == best[0]


@pytest.mark.parametrize("seed", [38, 580, 588, 4850])
@pytest.mark.slow
def test_large_numbers_do_not_mislead_cp_sat(seed):
    """On these lines its presolve gives false proofs."""
    request = staffed_request(seed)
    options = {**request.options, "work_limit": 0.3, "workers": 1, "gap": 0, "sequence": False, "smooth": False}
    exact, found = (hybrid.solve(request.line, **{**options, "method": method}) for method in ("exact", "ga"))
    assert exact.status != "infeasible"
    assert exact.lower_bound <= found.cycle_time


@pytest.mark.parametrize("seed", brute.seeds(12))
def test_the_pace_is_that_of_a_line_in_step(seed):
    line = next(
        line
        for draw in range(seed, 10**5, 300)
        if len((line := staffed_line(draw, 6, ["walk"], least=5)).models) > 1 and solved(line, operators=4).stations
    )
    result = solved(line, operators=4, sequence=True, units=5, work_limit=0.2)
    assert result.launch.pace == pytest.approx(brute_crews.pace(line, result, result.launch.order, 600), rel=2e-3)
    order = random.Random(seed).choices(line.models, k=4)
    judged = hybrid.sequence(line, result, order=order, work_limit=0.05)
    assert judged.pace == pytest.approx(brute_crews.pace(line, result, order, 600), rel=2e-3)
