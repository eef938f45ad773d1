"""The evaluator that all local searches share, against the judge of whole solutions."""

import random
from fractions import Fraction

import numpy as np
import pytest

import hybrid
from hybrid.engines.core.arithmetic import rule_clash
from hybrid.engines.core.problem_kernel import arrays_of
from hybrid.engines.local_search.annealing_kernel import Snapshot, anneal
from hybrid.engines.local_search.energy_kernel import CoolingStep
from hybrid.engines.local_search.evaluation_kernel import COST, working_line
from hybrid.engines.local_search.settings import LONGEST_MOVE
from hybrid.engines.local_search.smoothing import smooth_loads
from hybrid.engines.local_search.start import rough_solution
from hybrid.engines.tidying.annealing_kernel import Drift, MoveOdds, Scratch, anneal_cost
from hybrid.problem.building import build_problem, with_cost, with_cost_limit
from hybrid.problem.judging import cost_of, is_valid, loads_of
from hybrid.problem.places import Solution, ints, zeros
from hybrid.solving.effort import Effort
from tests import brute
from tests.brute_costs import COUNTS, with_jobs
from tests.brute_costs import RULES as LINE_WIDE_RULES
from tests.brute_crews import staffed_line
from tests.brute_setups import with_setups


# The lines with setups are slow, as each kind compiles a kernel of its own.
@pytest.mark.parametrize("seed", [pytest.param(k, marks=[] if k % 5 else pytest.mark.slow) for k in brute.seeds(120)])
def test_what_is_kept_up_to_date_is_what_a_fresh_count_gives(seed):
    rng = random.Random(seed)
    rules = rng.sample(brute.RULES, seed % 4)
    line = staffed_line(seed, 7, rules, least=5) if seed % 3 else brute.random_line(seed, 7, rules, least=5)
    line = with_jobs(line, seed, rng.sample(LINE_WIDE_RULES, 2)) if seed % 2 else line
    line = with_setups(line, seed) if seed % 5 == 0 and not line.rules.same_entry_exit else line
    layout = rng.choice(["u", "u", "u" if line.rules.same_entry_exit else "straight"])
    layout = "straight" if line.setup_tables and line.rules.parallel > 1 else layout
    problem = build_problem(line, layout, 1).with_headcount(rng.randint(2, 4))
    if seed % 4 == 1:
        problem = with_cost_limit(with_cost(problem, {name: Fraction(rng.randint(1, 3)) for name in COUNTS}), 20)
    if rule_clash(problem).cycle:
        return
    arrays, draws = arrays_of(problem), np.random.default_rng(seed)
    working = working_line(arrays, rough_solution(problem), draws)
    for penalty in (0, 0, 1, 1, 5, 5, 50, 50):
        mean_time = 1.0 + problem.total / problem.size
        anneal(*working, CoolingStep(60, 0, 0, mean_time, penalty * mean_time), Snapshot.of(working))
        if problem.rules.cost:
            step = CoolingStep(60, problem.total // 2, 0, mean_time, penalty * mean_time, cost_weight=1.0)
            sketch = Scratch(zeros(problem.stations), zeros(problem.size), zeros(LONGEST_MOVE))
            arguments = (step, Drift(1.0, 1.0), MoveOdds(32, 32), sketch, Snapshot.of(working), 0)
            state = (working.graph, working.rules, working.roster, working.balance, working.evaluation, working.order)
            anneal_cost(*state, *arguments)
            assert not sketch.added.any() and not sketch.is_moving.any()
            assert working.evaluation.totals[COST] == cost_of(problem, working.solution())
        solution = working.solution()
        assert working.is_valid == is_valid(problem, solution)
        fresh = working_line(arrays, solution, draws).evaluation
        assert (list(fresh.loads), list(fresh.totals)) == (
            list(working.evaluation.loads),
            list(working.evaluation.totals),
        )
        assert list(fresh.faults) == list(working.evaluation.faults)
        assert list(fresh.penalties) == pytest.approx(list(working.evaluation.penalties), abs=1e-9)
        assert (working.violation == 0) == working.is_valid
        if working.is_valid:
            assert list(fresh.loads) == list(loads_of(problem, solution))


def test_the_excess_of_kinds_falls_with_each_task_that_has_to_leave():
    tasks = [{"id": k, "time": 1, "kinds": {"machine": kind}} for k, kind in enumerate("aaaabbbbcccd")]
    problem = build_problem(hybrid.Line(tasks=tasks, rules={"limits": {"machine": 2}}), "straight", 2)
    faults = []
    for staying in range(12, 7, -1):
        places = ints([int(int(id_) >= staying) for id_ in problem.ids])
        faults.append(working_line(arrays_of(problem), Solution(places), np.random.default_rng(0)).evaluation.faults[0])
    assert faults == [4, 3, 2, 1, 0]


def spread_between_models(line, result):
    times = line.model_times()
    stations = [np.sum([times[task] for task in own.front + own.back], axis=0) for own in result.stations]
    return sum(float(np.var(np.array(by_model, dtype=float))) for by_model in stations)


def test_named_operators_who_are_alike_are_smoothed_as_unnamed_ones_are():
    """Every balance with two tasks a station has the same loads, so only the models tell them apart."""
    tasks = [{"id": k, "time": {"A": 10 + gap, "B": 10 - gap}} for k, gap in enumerate([8, 6, 4, 2, -8, -6, -4, -2])]
    line = hybrid.Line(tasks=tasks, demand={"A": 1, "B": 1})
    for team in (None, [{"name": name} for name in "WXYZ"]):
        result = hybrid.solve(line, 4, team=team, smooth=True, workers=1, work_limit=1)
        assert (result.cycle_time, spread_between_models(line, result)) == (20, 0)


def test_smoothing_counts_each_operator_of_a_doubled_station():
    """The shortest task leaves idle times of 6, 6 and 4 at the single station, or of 4, 4 and 8 at the doubled one."""
    line = brute.line_of([40, 28, 12, 4], rules=hybrid.Rules(parallel=2))
    problem = build_problem(line, "straight", 3).with_stations(3, 5)
    start = Solution(ints([0, 1, 2, 1]), ((0, 0), (0, 0), (0,)))
    assert list(smooth_loads(problem, start, Effort(workers=1, work_limit=0.1).start()).places) == [0, 1, 2, 2]
