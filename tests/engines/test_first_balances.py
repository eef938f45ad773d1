"""Every kind of line has a balance before any engine has run, and what makes long lines quick is exact."""

import gc
import random
from fractions import Fraction

import numpy as np
import pytest

import hybrid
from benchmarks.generate import generated_cell, generated_line, with_generated_team
from hybrid.checker.violations import violations
from hybrid.data.lines.line import efficiencies, time_table, working_copy
from hybrid.data.lines.speeds import speed_table
from hybrid.engines.core.first_fit import first_fit
from hybrid.engines.genetic import split_kernel
from hybrid.engines.simulation.estimate import usual_seconds
from hybrid.problem.building import build_problem
from hybrid.problem.conversion import balance_of
from hybrid.problem.ticks import MOST_TICKS, scale
from hybrid.running.measurement import flow_of
from tests import brute
from tests.generated import staffed_request

LINE = generated_line(200, models=2)
ZONED = [{**dict(task), "kinds": {"tool": k % 5}, "apart": ["p"] * (k % 40 == 0)} for k, task in enumerate(LINE.tasks)]
KINDS = {
    "doubled": (LINE, {"operators": 60, "parallel": 2}),
    "doubled below the longest task": (LINE, {"cycle_time": 35, "parallel": 2}),
    "doubled on few stations": (LINE, {"stations": 10, "operators": 30, "parallel": 3}),
    "team": (with_generated_team(LINE, 30), {}),
    "doubled team": (with_generated_team(LINE, 30), {"parallel": 2}),
    "team for a takt time": (with_generated_team(LINE, 60), {"cycle_time": 200}),
    "rules": (hybrid.Line(tasks=ZONED, demand=LINE.demand), {"stations": 40, "limits": {"tool": 3}, "peak": 200}),
    "cell": (generated_cell(150), {"operators": 20}),
    "cell with a team": (with_generated_team(generated_cell(150), 20, chance=1), {}),
    "cell for a takt time": (generated_cell(150), {"cycle_time": 100}),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_balance_takes_no_search(kind):
    line, options = KINDS[kind]
    result = hybrid.solve(line, **options, time_limit=1e-9)
    assert (result.status in ("feasible", "optimal"), result.found_by) == (True, "greedy")


@pytest.mark.parametrize("seed", brute.seeds(30))
def test_a_first_fit_keeps_every_rule(seed):
    line = brute.random_line(seed, rules=brute.random_rules(seed)) if seed % 2 else staffed_request(seed).line
    problem = build_problem(line, "u", 8, "safe")
    solution = first_fit(problem, 0, problem.longest_cycle)
    assert solution is None or violations(line, balance_of(problem, solution), "u") == []
    assert solution or problem.has_rules


@pytest.mark.parametrize("seed", brute.seeds(10))
def test_the_tables_of_times_and_speeds_are_exact(seed):
    line = staffed_request(seed).line
    speeds, table = speed_table(line), time_table(line)
    by_task = [[speeds.values[rank] for rank in own] for own in speeds.ranks.T]
    assert by_task == [efficiencies(line, task) for task in line.tasks]
    sums, under = table.sums_by_model(task.id for task in line.tasks)
    exact = list(map(sum, zip(*line.model_times().values(), strict=True)))
    assert [Fraction(own, under) for own in sums] == exact
    assert table.total == sum(share * time for share, time in zip(line.shares.values(), exact, strict=True))


def test_only_a_working_copy_keeps_its_tables():
    line = brute.line_of([{"A": 1, "B": 3}], demand={"A": 1, "B": 1})
    assert hybrid.solve(line, 1).cycle_time == line.total_time == 2
    line.tasks[0].time["B"] = Fraction(5)
    assert hybrid.solve(line, 1).cycle_time == line.total_time == 3
    copy = working_copy(line)
    assert time_table(copy) is time_table(copy.model_copy(update={"name": "other"}))
    assert copy.model_copy(update={"demand": {"A": Fraction(1), "B": Fraction(0)}}).total_time == 1


@pytest.mark.parametrize("seed", brute.seeds(10))
def test_coarse_ticks_are_off_by_no_more_than_they_say(seed):
    rng = random.Random(seed)
    values = [Fraction(rng.randint(0, 10**15), rng.randint(1, 10**6)) for _ in range(12)]
    ticks = scale(values, choices=3, parts=2)
    errors = [count * ticks.tick - value for count, value in zip(ticks.counts, values, strict=True)]
    runs = [errors[start : start + 3] for start in range(0, 12, 3)]
    assert (ticks.over, ticks.under) == (sum(max(0, *run) for run in runs), -sum(min(0, *run) for run in runs))
    assert (ticks.total <= MOST_TICKS, {count % 2 for count in ticks.counts}) == (True, {0})


def test_the_work_that_follows_a_task():
    problem = build_problem(generated_line(150), "u", 2)
    later = {}
    for task in reversed(problem.order):
        later[task] = set(problem.after[task]).union(*(later[other] for other in problem.after[task]))
    expected = [sum(problem.times[other] for other in {task, *later[task]}) for task in range(problem.size)]
    assert problem.closures.descendants.work == expected
    assert (problem.closures.backwards == problem.closures.forwards[::-1]).all()


def test_a_narrow_band_of_cuts_still_gives_every_task_a_station(monkeypatch):
    times = np.random.default_rng(0).integers(1, 30, 400)
    monkeypatch.setattr(split_kernel, "_MOST_CELLS", 400)
    cuts = split_kernel.best_cuts(times, np.ones(400), 50, 100)
    assert (cuts[0], cuts[-1], (np.diff(cuts) >= 0).all()) == (0, 400, True)
    assert np.maximum(np.add.reduceat(times, cuts[:-1]) - 100, 0).sum() <= 1.1 * (times.sum() - 50 * 100)


def test_the_length_of_a_simulation_grows_about_as_the_line_does():
    def work_for(size):
        line = generated_line(size)
        plan = hybrid.solve(line, cycle_time=40, parallel=2, buffer=1, time_limit=1e-9)
        return usual_seconds(flow_of(line.model_copy(update={"rules": plan.rules}), plan))

    assert work_for(2_000) < 15 * work_for(200)


def test_a_short_call_on_a_long_line_gives_the_garbage_collector_back():
    before, seen = gc.get_threshold(), set()
    line = hybrid.Line(tasks=[hybrid.Task(id=f"t{k}", time=1 + k % 7) for k in range(5_000)])
    hybrid.solve(line, stations=50, time_limit=0.1, progress=lambda _: seen.add(gc.get_threshold()))
    assert (gc.get_threshold(), before in seen, len(seen)) == (before, False, 1)
