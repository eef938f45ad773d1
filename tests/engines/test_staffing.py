"""The bounds and the beam of a staffed line, each alone. In a whole solve, another engine would hide their faults."""

import random
from fractions import Fraction
from functools import cache
from itertools import islice
from unittest import mock

import numpy as np
import pytest

from hybrid import Line, Operator, Proof, Rules, Witness
from hybrid.checker.witnesses import refutes
from hybrid.engines.bounds import settings
from hybrid.engines.bounds.operator_weights import raise_weighted_bound
from hybrid.engines.bounds.packing import raise_packing_bound
from hybrid.engines.core import arithmetic
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.cpsat.whole_line import solve_whole
from hybrid.engines.staffing.beam import CrewBeam, CrewPass
from hybrid.engines.staffing.passes import Pricing
from hybrid.problem.building import build_problem
from hybrid.problem.judging import is_valid, loads_of
from hybrid.solving.effort import Effort
from hybrid.solving.proofs import proof_of
from hybrid.solving.search.subproblem import Outcome
from tests import brute
from tests.brute_crews import staffed_line
from tests.engines.starting import finished

# On the last two lines, a state differs from another only by its station, and a task is placed only on its second leg.
SEEDS = sorted({*brute.seeds(90), 183, 341})


@cache
def solved_exactly(seed):
    """By CP-SAT, which other tests hold to brute force."""
    rng = random.Random(seed)
    line = staffed_line(seed, 7, rng.sample(brute.RULES, seed % 4 // 2 + seed % 2), least=5)
    problem = build_problem(line, rng.choice(["u", "straight"]), 1).with_headcount(rng.randint(2, 4))
    solve_whole(exact := Incumbent(problem), Effort(workers=1).start(), 0)
    assert exact.closed
    return exact


def beam_pass(incumbent, cycle, pricing=None, width=3000, nodes=10**5, backwards=False):
    beam = CrewBeam(incumbent, rng := np.random.default_rng(0))
    prices = (pricing or Pricing()).prices(incumbent, cycle, rng)
    return finished(beam.search(CrewPass(cycle, width, nodes, prices, backwards and beam.reversible, exhaustive=True)))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_beam_finds_the_optimum_and_rules_out_less(seed):
    exact = solved_exactly(seed)
    fresh = Incumbent(problem := exact.problem)
    if exact.solution is None:
        assert arithmetic.rule_clash(problem).cycle or beam_pass(fresh, problem.longest_cycle).solution is None
        return
    for backwards in (False, True):
        found = beam_pass(fresh, exact.cycle, backwards=backwards).solution
        assert (is_valid(problem, found), loads_of(problem, found).max()) == (True, exact.cycle)
    if exact.cycle:
        assert beam_pass(fresh, exact.cycle - 1)[:2] == (None, True)
        assert not beam_pass(fresh, exact.cycle - 1, Pricing(caution=0.9)).is_proof  # such prices are no bound
    for rough in ({"width": 1}, {"nodes": 1}):
        assert not beam_pass(fresh, exact.cycle, **rough).is_proof


@pytest.mark.parametrize("seed", SEEDS)
def test_no_bound_is_above_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(settings, "WEIGHT_ROUNDS", 30)
    exact = solved_exactly(seed)
    if exact.solution is None:
        return
    problem = exact.problem
    bounds = [bound(problem) for bound in arithmetic.HOLDS_FOR]
    for raise_bound in [raise_weighted_bound if problem.rules.team else raise_packing_bound]:
        incumbent = Incumbent(problem)
        incumbent.offer(exact.solution, "start")
        with mock.patch.object(incumbent, "prove", wraps=incumbent.prove) as prove:  # it drops a bound that is too high
            list(islice(raise_bound(incumbent), 200))
        bounds += [call.args[0] for call in prove.call_args_list]
    for bound in bounds:
        assert bound.cycle <= exact.cycle
        assert proof_of(Outcome(problem, bound), None, rounded=False).kind == bound.kind
    (priced := Incumbent(problem)).carryover = incumbent.carryover
    assert beam_pass(priced, exact.cycle, Pricing(dual_weight=1)).solution


@pytest.mark.parametrize("seed", SEEDS)
def test_no_witness_refutes_the_optimum(seed):
    exact, rng = solved_exactly(seed), random.Random(seed)
    problem, line = exact.problem, exact.problem.line
    cycle = exact.cycle * problem.scale.tick
    for _ in range(12 if exact.solution else 0):
        tasks = rng.sample(problem.ids, rng.randint(1, problem.size))
        witness = Witness(
            tasks=tasks,
            prices={task: rng.randint(1, 3) for task in tasks},
            grid=cycle / rng.choice([1, 7, 60]) or 1,
            weights={one.name: rng.choice([-1, 0, 1, 2, 9]) for one in line.team if seed % 2},
        )
        for kind in ("mean_load", "crowding", "together", "packing"):
            proof = Proof(kind=kind, reason="", witness=witness)
            assert not refutes(line, problem.layout, proof, problem.stations, cycle, problem.headcount)


def test_a_weight_below_zero_proves_nothing():
    line = Line(tasks=brute.line_of([4]).tasks, team=[Operator(name="able"), Operator(name="other", efficiency=0)])
    proof = Proof(kind="mean_load", reason="", witness=Witness(weights={"able": 1, "other": -1}))
    assert not refutes(line, "u", proof, 2, Fraction(4))


def test_a_doubled_station_may_meet_the_peak_exactly():
    problem = build_problem(brute.line_of([8], rules=Rules(parallel=2, peak=4)), "u", 1).with_headcount(2)
    assert arithmetic.rule_clash(problem).cycle == 0
    assert beam_pass(Incumbent(problem), problem.longest_cycle).solution


def test_a_station_may_be_filled_with_people_who_are_tied_to_it():
    line = Line(tasks=brute.line_of([4]).tasks, team=[Operator(name="tied", station=1)])
    assert arithmetic.rule_clash(build_problem(line, "u", 1)).cycle == 0


def test_the_first_station_may_be_the_bend():
    """Only the bend serves both these legs, and it takes both operators."""
    line = brute.line_of([4, 4], "ab", leg={"a": "back", "b": "front"}, rules=Rules(parallel=2))
    problem = build_problem(line, "u", 1).with_headcount(2)
    assert beam_pass(Incumbent(problem), problem.scale.cap(Fraction(4))).solution
