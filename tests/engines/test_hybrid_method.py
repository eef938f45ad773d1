"""The method `hybrid`, and the warm start that it shares with `auto`."""

import logging
import random

import numpy as np
import pytest

import hybrid
from benchmarks.generate import generated_line
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.cpsat import whole_line
from hybrid.engines.cpsat.polish import polish_stations
from hybrid.engines.genetic import published, settings
from hybrid.problem.building import build_problem
from hybrid.problem.judging import is_valid, loads_of
from hybrid.solving.effort import Effort
from tests import brute
from tests.engines.starting import finished, solution, species

REPEATABLE = {"method": "hybrid", "work_limit": 0.4, "workers": 1}


@pytest.fixture
def short_ga(monkeypatch):
    monkeypatch.setattr(settings, "GENERATIONS", 1)
    monkeypatch.setattr(settings, "PUBLISHED_POPULATION", 2)


@pytest.mark.parametrize("seed", brute.seeds(24))
def test_it_proves_what_brute_force_finds(seed, short_ga):
    rng = random.Random(seed)
    line, stations, layout = brute.random_line(seed, 7, least=5), rng.randint(2, 3), rng.choice(["u", "straight"])
    best = brute.shortest_cycle(line, stations, layout)
    result = hybrid.solve(line, stations, layout=layout, method="hybrid")
    assert (result.status, result.cycle_time) == ("optimal", float(best))
    fewest = hybrid.solve(line, cycle_time=best or 1, layout=layout, method="hybrid")
    assert (fewest.status, len(fewest.stations)) == ("optimal", brute.fewest_stations(line, best or 1, layout)[0])


def test_the_result_and_the_log_show_each_stage(washer, caplog):
    with caplog.at_level(logging.INFO, "hybrid"):
        result = hybrid.solve(washer, 60, **REPEATABLE)
    start = result.warm_start
    assert (start.found_by, result.found_by) == ("ga", "cp_sat")
    assert start.cycle_time > start.polished_cycle_time == result.cycle_time > result.lower_bound
    assert result.polish_gain == pytest.approx(start.cycle_time - result.cycle_time)
    assert "From that warm start, CP-SAT shortened it to" in result.summary()
    stages = [message.split(" a cycle time")[0] for message in caplog.messages if " a cycle time" in message]
    assert list(dict.fromkeys(stages)) == ["ga: found", "cp_sat: warm start from ga, at", "cp_sat: found"]
    assert hybrid.Result.model_validate_json(result.model_dump_json()).warm_start == start


def test_cp_sat_gets_the_best_of_the_ga_as_its_hint_and_its_upper_bound(short_ga, monkeypatch):
    def state_model(v, shortest, longest):
        seen.append((int(loads_of(v.problem, solution(v.hint)).max()), longest, v.problem.scale.tick))
        as_usual(v, shortest, longest)

    seen, as_usual = [], whole_line._state_model
    monkeypatch.setattr(whole_line, "_state_model", state_model)
    result = hybrid.solve(generated_line(16), 5, **REPEATABLE | {"work_limit": 20})
    hinted, longest, tick = seen[0]
    assert float(hinted * tick) == float(longest * tick) == result.warm_start.cycle_time > result.cycle_time
    assert result.status == "optimal"


def test_under_a_takt_time_the_stages_are_those_of_the_whole_call(washer):
    result = hybrid.solve(washer, cycle_time=100, **REPEATABLE)
    start = result.warm_start
    assert (start.found_by, start.polished_cycle_time) == ("ga", result.cycle_time)
    assert start.cycle_time >= result.cycle_time


def test_a_balance_above_the_ceiling_is_polished_into_it():
    incumbent = Incumbent(build_problem(brute.line_of([4, 3, 2, 1]), "u", 2), ceiling=5, any_will_do=True)
    for places in ([0, 0, 0, 1], [0, 0, 1, 1], [0, 0, 0, 0]):
        assert not incumbent.offer(solution(places), "ga")
    start = incumbent.warm_start()
    polish_stations(incumbent, start, 2, Effort().start(), np.random.default_rng(0))
    assert (start.places.tolist(), incumbent.polished, incumbent.closed) == ([0, 0, 1, 1], ("ga", 7, 5), True)


def test_the_gain_of_another_engine_is_not_counted_for_cp_sat():
    incumbent = Incumbent(build_problem(brute.line_of([4, 3, 2, 1]), "u", 2))
    incumbent.offer(solution([0, 0, 0, 1]), "beam")
    incumbent.warm_start()
    incumbent.offer(solution([0, 0, 1, 1]), "ga")
    incumbent.offer(solution([0, 1, 0, 1]), "cp_sat")
    assert incumbent.polished == ("ga", 7, 6)


def test_a_ga_that_reaches_the_bound_says_so():
    result = hybrid.solve(brute.line_of([1, 2, 3, 4]), 2, method="hybrid")
    assert (result.status, result.warm_start, result.summary().endswith("without CP-SAT.")) == ("optimal", None, True)


def test_it_refuses_what_the_decoder_does_not_hold_for(kettle):
    with pytest.raises(hybrid.InputError, match=r"method hybrid .* does not support walk; use auto"):
        hybrid.solve(kettle, 4, method="hybrid", walk=1)


@pytest.mark.parametrize("layout", ["u", "straight"])
def test_the_decoder_founds_the_default_ga(layout, washer, monkeypatch):
    def decode_all(*arguments):
        as_usual(*arguments)
        decoded.append(solution(arguments[3][0]))

    decoded, as_usual = [], published.decode_all
    monkeypatch.setattr(published, "decode_all", decode_all)
    problem = build_problem(washer, layout, 40)
    for seed in range(2):
        assert finished(species(Incumbent(problem), seed).newcomer(is_needed=True))
    assert [is_valid(problem, own) for own in decoded] == [True, True]
    assert (decoded[0].places != decoded[1].places).any()
