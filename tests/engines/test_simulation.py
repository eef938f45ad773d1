"""The simulator, beside a floor that is played tick by tick, and beside queueing theory."""

import math
import random
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

import hybrid
from hybrid import Balance, Line, Rules, Station, Task
from hybrid.engines.pacing.annealing_kernel import noise_pool, replications_for, simulated_pace
from hybrid.engines.pacing.plan_kernel import working_plan
from hybrid.engines.simulation import settings
from hybrid.engines.simulation.estimate import estimate_closely
from hybrid.engines.simulation.running_line import RunningLine
from hybrid.running.measurement import flow_of, launching_of
from tests import brute, brute_crews, brute_floor


def random_floor(seed, variation=0):
    """A U with whole times, some empty legs and some doubled stations; and a launch order."""
    rng = random.Random(seed)
    stations, tasks = [], []
    count = rng.randint(1, 4)
    for k in range(count):
        seats = rng.choice([1, 1, 2, 3])
        legs = {leg: [f"{leg}{k}"] for leg in ["front", "back"][: 1 + (k < count - 1)] if rng.random() < 0.8 or not k}
        tasks += [Task(id=id_, time={m: rng.randint(1, 4 * seats) for m in "AB"}) for (id_,) in legs.values()]
        stations.append(Station(**legs, operator_count=seats))
    rules = Rules(walk=rng.choice([0, 2]), parallel=3, buffer=rng.randint(0, 3), variation=variation)
    order = rng.choices("AB", k=rng.randint(1, 5))
    return Line(tasks=tasks, demand={"A": 1, "B": 1}, rules=rules), Balance(stations=stations), order


def running(line, balance, order, compiled=True):
    return RunningLine(flow_of(line, balance), launching_of(line, order), np.random.default_rng(0), compiled)


def straight(times):
    line = brute.line_of(times)
    return line, Balance(stations=[Station(front=[task.id]) for task in line.tasks])


@pytest.mark.parametrize("seed", brute.seeds(40))
def test_units_leave_as_on_a_floor_played_tick_by_tick(seed):
    line, balance, order = random_floor(seed)
    expected, _ = brute_floor.departures(line, balance, order, 30)
    own = running(line, balance, order, compiled=seed % 2)
    assert [time for rounds in (1, 2, 27) for time in own.advance(rounds).departures(-1)] == expected


@pytest.mark.parametrize("seed", brute.seeds(8))
def test_the_shares_are_those_of_that_floor(seed):
    line, balance, order = random_floor(seed)
    left, waited = brute_floor.departures(line, balance, order, 300)
    found = hybrid.simulate(line, balance, order=order)
    assert found.pace == pytest.approx((left[-1] - left[-181]) / 180, rel=0.01)
    for k, (station, shares) in enumerate(zip(balance.stations, found.stations, strict=True)):
        assert sum(dict(shares).values()) == pytest.approx(1)
        if station.front + station.back:
            expected = [ticks / left[-1] / station.operator_count for ticks in waited[k].values()]
            assert [shares.starved, shares.blocked] == pytest.approx(expected, abs=0.06)


@pytest.mark.parametrize("seed", brute.seeds(12))
def test_in_step_with_fixed_times_it_runs_at_the_exact_pace(seed):
    line, balance, order = random_floor(seed)
    line = line.model_copy(update={"rules": line.rules.model_copy(update={"buffer": None})})
    found = hybrid.simulate(line, balance, order=order)
    assert (found.pace, found.pace_error) == (hybrid.sequence(line, balance, order=order, work_limit=0.01).pace, 0)
    assert found.pace == pytest.approx(brute_crews.pace(line, balance, order, 600), rel=2e-3)
    left = running(line, balance, order).advance(1000).departures(-1)
    assert (left[-1] - left[-721]) / 720 == pytest.approx(found.pace)


@pytest.mark.parametrize("seed", brute.seeds(12))
def test_the_searchs_own_simulator_agrees(seed):
    line, balance, order = random_floor(seed, variation=0.2)
    flow, launching = flow_of(line, balance), launching_of(line, order)
    flow = replace(flow, buffer=None) if seed % 3 == 0 else flow
    rng = np.random.default_rng(seed)
    plan = working_plan(flow, launching.order, 1.0, None)
    runs = replications_for(plan, noise_pool(0.2, rng))
    runs.starts[:] = rng.integers(4096, size=len(runs.starts))
    assert simulated_pace(plan, runs, 3000) == pytest.approx(estimate_closely(flow, launching, rng).pace, rel=0.006)


@pytest.mark.parametrize(
    ("times", "buffer", "rate"),
    [
        ([1] * 3, 0, 0.5641),
        ([1] * 3, 1, 0.6705),
        ([1] * 4, 0, 0.5148),
        ([1] * 4, 1, 0.6312),
        ([1] * 5, 0, 0.4858),
        ([1] * 5, 1, 0.6076),
        ([1.169, 0.898, 0.866, 0.898, 1.169], 0, 0.4917),
        ([1] * 3, None, 6 / 11),
    ],
)
def test_the_rates_of_markov_chains(times, buffer, rate):
    found = hybrid.simulate(*straight(times), variation=1, buffer=buffer)
    assert 1 / found.pace == pytest.approx(rate, rel=0.003)
    assert 0 < found.pace_error <= 0.002 * found.pace


def test_the_interval_covers_the_true_pace_in_about_95_of_100(monkeypatch):
    """Two exponential stations with a buffer of 1 make 3 units in 4. A wider interval keeps the runs short."""
    for name, value in (("WANTED_ERROR", 0.02), ("AIMED_ERROR", 0.014), ("LEAST_COST", 1)):
        monkeypatch.setattr(settings, name, value)
    line, balance = straight([1, 1])
    flow = flow_of(line.model_copy(update={"rules": Rules(variation=1, buffer=1)}), balance)
    estimates = [estimate_closely(flow, launching_of(line, []), np.random.default_rng(seed)) for seed in range(300)]
    assert 0.92 <= np.mean([abs(found.pace - 4 / 3) <= found.error for found in estimates]) <= 0.98


@pytest.mark.parametrize(("units", "deviations"), [(400, -1), (400, 0.5), (10**7, 40)])
def test_the_chance_of_making_the_demand(units, deviations):
    """On one station, the time for the demand is a sum of gamma times, which is nearly normal."""
    line, balance = straight([10])
    time = 10 * units + deviations * math.sqrt(units)
    found = hybrid.simulate(line.with_demand({"P": units}), balance, variation=0.1, available_time=time)
    assert found.chance == pytest.approx(NormalDist().cdf(deviations), abs=0.03)


def test_a_launch_at_random_draws_each_model_by_its_share():
    """In step, two stations take 3 unless both have the light model."""
    line = brute.line_of([{"A": 3, "B": 1}] * 2, demand={"A": 1, "B": 3})
    found = hybrid.simulate(line, {"stations": [{"front": ["a"]}, {"front": ["b"]}]}, launch="random")
    assert (found.pace, found.order) == (pytest.approx(3 - 2 * 0.75**2, rel=0.003), ())
