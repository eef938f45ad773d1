"""Each engine alone against brute force, so that no other can cover for it."""

import random
import re
from dataclasses import replace
from functools import cache
from itertools import islice, product

import numpy as np
import pytest

from hybrid.engines.beam import settings as beam_settings
from hybrid.engines.beam.plain import Pass
from hybrid.engines.beam.scarcity_kernel import scarcity_scores
from hybrid.engines.bounds.packing import raise_convex_bound, raise_packing_bound
from hybrid.engines.core.bound import Bound
from hybrid.engines.core.first_fit import cut_in_equal_parts
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.cpsat.polish import polish_stations
from hybrid.engines.cpsat.whole_line import solve_relaxation, solve_whole
from hybrid.problem.building import build_problem
from hybrid.problem.conversion import balance_of
from hybrid.solving.effort import Effort
from tests import brute
from tests.engines.starting import beam_search, finished, genetic_algorithm


@cache
def tiny(seed):
    """A problem, its judge and its optimum in ticks; the odd seeds have rules."""
    rng = random.Random(seed)
    line = brute.random_line(seed, 6 if seed % 2 else 7, brute.random_rules(seed) if seed % 2 else (), least=4)
    stations, layout = rng.choice([2, 3, 3]), rng.choice(["u", "u", "straight"])
    problem, best = build_problem(line, layout, stations), brute.shortest_cycle(line, stations, layout)
    return problem, brute.Judge(line, stations, layout), None if best is None else int(best / problem.scale.tick)


def medium(seed):
    """Too large for brute force, but large enough for every pruning rule to bite."""
    rng = random.Random(seed)
    arcs = [(a, b) for a in "abcdefghijklm" for b in "abcdefghijklm" if a < b and rng.random() < rng.choice([0.1, 0.4])]
    times, moves = [rng.randint(0, 30 if seed % 3 == 0 else 6) for _ in range(13)], {}
    if seed % 3 == 2:
        homes = {task: 1 + k * k // 45 for k, task in enumerate("abcdefghijklm")}
        moves = {"current_station": homes, "rules": {"max_moves": rng.randint(2, 5)}}
    line = brute.line_of(times, arcs, **moves)
    return build_problem(line, rng.choice(["u", "u", "straight"]), rng.randint(4, 6))


def passed(problem, cycle, duals=None, width=10**4, nodes=10**6, backwards=False):
    incumbent = Incumbent(problem)
    incumbent._bounds, incumbent.carryover.duals = [Bound(0, "mean_load")], duals
    beam = beam_search(incumbent)
    list(beam.search(Pass(cycle, width, nodes, problem.time_array * 1.0, backwards=backwards), "beam"))
    return incumbent


def assert_beam_is_exact(problem, best):
    priced = Incumbent(problem)
    list(raise_packing_bound(priced))
    convex = Incumbent(problem, ceiling=best, any_will_do=True)
    list(raise_convex_bound(convex))
    assert convex.bound.cycle <= best
    for backwards in {False, beam_search(priced).reversible}:
        for duals in (None, priced.duals, convex.duals):
            assert passed(problem, best, duals, backwards=backwards).cycle == best
            if best:
                below = passed(problem, best - 1, duals, backwards=backwards)
                assert (below.solution, below.bound.cycle) == (None, best)
    for narrow in (passed(problem, best, width=1), passed(problem, best, nodes=1)):
        assert narrow.bound.cycle == 0  # a pass that cut something proves nothing


@pytest.mark.parametrize("seed", brute.seeds(140))
def test_the_beam_finds_the_optimum_and_rules_out_less(seed):
    problem, judge, best = tiny(seed)
    if best is None:
        assert passed(problem, problem.longest_cycle).solution is None
    else:
        assert judge.of_balance(balance_of(problem, passed(problem, best).solution)) == best * problem.scale.tick
        assert_beam_is_exact(problem, best)


@pytest.mark.parametrize("seed", brute.seeds(50))
def test_the_beam_agrees_with_cp_sat_on_larger_lines(seed):
    incumbent = Incumbent(problem := medium(seed))
    solve_whole(incumbent, Effort().start(), 0)
    assert incumbent.closed
    assert_beam_is_exact(problem, incumbent.cycle)


@pytest.mark.parametrize("seed", [seed for seed in range(90) if seed % 3 != 2])
def test_what_passes_learn_of_one_end_keeps_the_beam_exact_from_the_other(seed):
    problem = replace(medium(seed), layout="straight")
    solve_whole(exact := Incumbent(problem), Effort().start(), 0)
    for cycle in (exact.cycle, exact.cycle - 1):
        beam = beam_search(incumbent := Incumbent(problem))
        incumbent.offer = lambda *_: None  # so that the cycle stays open for every pass
        found = []
        for width, backwards in product((1, 2, 4, 8, 10**4), (False, True)):
            search = beam.search(Pass(cycle, width, 10**6, problem.time_array * 1.0, backwards=backwards), "beam")
            incumbent._bounds = [Bound(0, "mean_load")]
            found.append(finished(search).found)
        assert found[-2:] == [cycle == exact.cycle] * 2


def test_idle_time_at_both_ends_adds_up_to_a_proof():
    """The first and the last station each idle for 2 of the 3 ticks to spare. Between them, loads are many."""
    middle = "cdefghijklmnopq"
    arcs = " ".join(["ab rs", *(f"b{task} {task}r" for task in middle)])
    problem = build_problem(brute.line_of([28, 9, *[2, 3, 5, 7, 4] * 2, 5, 6, 7, 8, 5, 9, 28], arcs), "straight", 5)
    beam = beam_search(incumbent := Incumbent(problem))
    for backwards, bound in ((False, 30), (True, 31)):
        list(beam.search(Pass(30, 1, 10**6, problem.time_array * 1.0, backwards=backwards, exhaustive=True), "beam"))
        assert incumbent.bound.cycle == bound


def test_a_task_that_few_loads_can_take_is_scarce():
    problem = build_problem(brute.line_of([7, 7, 6, 4, 3, 3, 2, 2, 2, 2, 2]), "u", 4)
    scores = finished(scarcity_scores(problem, 10))
    sevens_and_threes, sixes_and_fours = scores[0] + scores[4], scores[2] + scores[3]
    assert np.isfinite(scores).all()
    assert sevens_and_threes > scores[3] + 3 * scores[6]
    assert sixes_and_fours > 5 * scores[6]


class HoldsForNoLine:
    """A straight line without rules has no features, so it is within any set of them, even an empty one."""

    def __ge__(self, features):
        return False


@pytest.mark.parametrize("rule", [name for name in vars(beam_settings) if re.fullmatch(r"\w+_HOLDS?_FOR", name)])
def test_the_beam_stays_exact_without_a_pruning_rule(rule, monkeypatch):
    """That is what becomes of a rule on a line with a feature that it does not name."""
    solvable = [(problem, best) for problem, _, best in map(tiny, range(30)) if best is not None]
    assert any(problem.within(getattr(beam_settings, rule)) for problem, _ in solvable)
    monkeypatch.setattr(beam_settings, rule, HoldsForNoLine())
    for problem, best in solvable:
        assert_beam_is_exact(problem, best)


@pytest.mark.parametrize("seed", brute.seeds(60))
def test_the_ga_finds_the_optimum(seed):
    problem, judge, best = tiny(seed)
    if (incumbent := Incumbent(problem)).bound.kind == "rules":  # the scheduler starts no engine on a plain clash
        assert best is None
        return
    for _ in islice(genetic_algorithm(incumbent, seed), 30 if best is None else 400):
        if incumbent.cycle == best:
            break
    found = (
        None
        if incumbent.solution is None
        else judge.of_balance(balance_of(problem, incumbent.solution)) / problem.scale.tick
    )
    assert found == best


@pytest.mark.parametrize("seed", range(1, 80, 2))
def test_polish_keeps_the_rules_and_the_outline_proves_only_what_is_so(seed):
    line, stations, best = brute.solvable_line(seed, 6, with_rules=True)
    problem, judge = build_problem(line, "u", stations), brute.Judge(line, stations, "u")
    solve_relaxation(outlined := Incumbent(problem), Effort().start(), 0)
    assert outlined.bound.cycle * problem.scale.tick <= best
    incumbent, rng = passed(problem, problem.longest_cycle), np.random.default_rng(seed)
    for count in (2, 2, 3):
        polish_stations(incumbent, incumbent.solution, count, Effort().start(), rng)
        assert judge.of_balance(balance_of(problem, incumbent.solution)) == incumbent.cycle * problem.scale.tick


def test_polish_improves_a_rough_balance(washer):
    incumbent, rng = Incumbent(build_problem(washer, "u", 40)), np.random.default_rng(0)
    incumbent.offer(cut_in_equal_parts(incumbent.problem), "greedy")
    for _ in range(8):
        polish_stations(incumbent, incumbent.warm_start(), 4, Effort(work_limit=0.2).start(), rng)
    assert incumbent.found_by == "cp_sat"
    assert incumbent.polished.after < incumbent.polished.before


@pytest.mark.parametrize("seed", range(1, 40, 2))
def test_the_hint_to_cp_sat_is_whole_and_feasible(seed, monkeypatch):
    from ortools.sat.python.cp_model import OPTIMAL, CpSolver

    from hybrid.engines.cpsat import whole_line

    def check(v, *_):
        solver = CpSolver()
        solver.parameters.fix_variables_to_their_hinted_value = True
        checks.append(
            len(v.model.proto.solution_hint.vars) == len(v.model.proto.variables) and solver.solve(v.model) == OPTIMAL
        )
        return whole_line.Answer()

    (line, stations, best), checks = brute.solvable_line(seed, 6, with_rules=True), []
    problem = build_problem(line, "u", stations)
    monkeypatch.setattr(whole_line, "run_solver", check)
    solve_whole(passed(problem, problem.scale.cap(2 * best)), Effort().start(), 0)
    assert checks == [True]


def test_building_a_model_counts_against_the_limit(washer):
    incumbent = Incumbent(build_problem(washer, "u", 40))
    answer = solve_whole(incumbent, replace(Effort().start(), limit=0.0), 0)
    assert (answer.infeasible, incumbent.solution) == (False, None)


def test_the_outline_follows_precedence_through_tasks_without_rules():
    rules = {"together": dict.fromkeys("ad", ("x",)), "apart": dict.fromkeys("ac", ("y",)), "leg": {"d": "front"}}
    for arcs, clash in (("ab bc cd", True), ("ab cd", False)):
        solve_relaxation(
            incumbent := Incumbent(build_problem(brute.line_of([1] * 4, arcs, **rules), "u", 3)), Effort().start(), 0
        )
        assert incumbent.closed == clash


@pytest.mark.parametrize("seed", brute.seeds(30))
def test_cp_sat_finds_the_optimum_with_no_room_to_spare(seed):
    line, stations, best = brute.solvable_line(seed, 6, with_rules=seed % 2)
    problem = build_problem(line, "u", stations)
    solve_whole(incumbent := Incumbent(problem, ceiling=problem.scale.cap(best)), Effort().start(), 0)
    assert (incumbent.cycle * problem.scale.tick, incumbent.closed) == (best, True)


def test_a_task_one_tick_too_long_leaves_a_load_maximal():
    """In a long cycle the first task that fits is looked up only roughly, and the comparison has to be exact."""
    assert passed(build_problem(brute.line_of([5000, 5000, 1001]), "u", 3), 6000).cycle == 5000


def test_the_distance_from_the_bound_takes_more_ticks_than_a_float_holds():
    incumbent = Incumbent(build_problem(brute.line_of([3, 4], "ab"), "u", 2), ceiling=10**400)
    assert incumbent.is_far
    incumbent.prove(Bound(10**400 - 1, "cp_sat"), "")
    assert not incumbent.is_far
