"""What finds balances under tight rules: starts, operators on whole stations, CP-SAT's polish, and bounds."""

import random
from itertools import pairwise, product

import numpy as np
import pytest

import hybrid
from benchmarks.generate import planted_line
from hybrid.checker.witnesses import refutes
from hybrid.engines.core.arithmetic import kinds, rule_clash, scarce_skills
from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.cpsat.polish import polish_stations
from hybrid.engines.genetic import settings
from hybrid.engines.genetic.evolution import Lineage
from hybrid.engines.genetic.ruled_species import best_stretches, crossed, reordered
from hybrid.engines.local_search.start import rough_solution, with_tasks_at
from hybrid.problem.building import build_problem
from hybrid.problem.conversion import best_legs, solution_near
from hybrid.problem.judging import is_valid, loads_of
from hybrid.problem.places import Solution, ints, opposite
from hybrid.solving.effort import Effort
from tests import brute
from tests.brute_crews import staffed_line
from tests.engines.starting import annealer, finished, species


def keeps_precedence(problem, places):
    earlier, later = problem.arcs.T
    return places.min() >= 0 and places.max() < problem.places and (places[earlier] <= places[later]).all()


def ruled_problem(seed):
    rng = random.Random(seed)
    rules = rng.sample(brute.RULES, 1 + seed % 3)
    line = staffed_line(seed, 7, rules[1:], least=5) if seed % 3 < 2 else brute.random_line(seed, 7, rules, least=5)
    return build_problem(line, rng.choice(["u", "u", "straight"]), 1).with_headcount(rng.randint(2, 4))


def annealed(problem, seed, tries=200):
    return finished(annealer(Incumbent(problem), seed).cool(rough_solution(problem), tries, (0.5, 1.0)))


def solvable(seeds):
    return [seed for seed in brute.seeds(seeds) if not rule_clash(ruled_problem(seed)).cycle]


@pytest.mark.parametrize("seed", range(20))
def test_the_best_stretches_against_brute_force(seed):
    rng = np.random.default_rng(seed)
    gains, seams = rng.normal(size=7), rng.uniform(0, 1, 7)

    def worth(taken):
        return gains @ taken - sum(seam * (a != b) for seam, (a, b) in zip(seams, pairwise(taken), strict=False))

    assert worth(best_stretches(gains, seams)) == pytest.approx(max(map(worth, product([False, True], repeat=7))))


@pytest.mark.parametrize("seed", range(30))
def test_the_best_legs_against_brute_force(seed):
    problem = build_problem(brute.random_line(seed, 7, (), least=5), "u", 4)
    stations = np.random.default_rng(seed).integers(3, size=problem.size)
    earlier, later = problem.arcs.T

    def broken_arcs(on_back):
        places = np.where(on_back, opposite(stations, 4), stations)
        return (places[earlier] > places[later]).sum()

    every = map(np.array, product([False, True], repeat=problem.size))
    fewest = min(broken_arcs(on_back) for on_back in every if (on_back[earlier] <= on_back[later]).all())
    assert broken_arcs(best_legs(problem, stations)) == fewest


def test_one_task_out_of_place_does_not_send_a_start_to_the_back_leg():
    """With b at station 3, c can only be on the back, and then none of the tasks after it could stay."""
    line = brute.line_of([1] * 7, "ab bc cd de ef fg")
    fronts, backs = ["a", "", "b", "", "", ""], ["", "cd", "", "e", "f", "g"]
    stations = [hybrid.Station(front=list(front), back=list(back)) for front, back in zip(fronts, backs, strict=True)]
    problem = build_problem(line, "u", 6)
    places = dict(zip(problem.ids, solution_near(problem, hybrid.Balance(stations=stations)).places, strict=True))
    assert [places[task] for task in "aefg"] == [0, 3, 4, 5]


@pytest.mark.parametrize("seed", solvable(40))
def test_starts_and_children_keep_precedence_and_seat_nobody_twice(seed):
    problem, rng = ruled_problem(seed), np.random.default_rng(seed)
    one, two = annealed(problem, seed), annealed(problem, seed + 1)
    wanted = dict(enumerate(rng.integers(problem.places, size=3).tolist()))
    assert keeps_precedence(problem, with_tasks_at(problem, one.solution.places, wanted))
    children = [
        rough_solution(problem),
        crossed(problem, one.solution, two.solution, rng.normal(size=problem.stations), rng),
    ]
    children += [reordered(problem, one.solution, rng) for _ in range(5) if problem.is_staffed]
    for breeder in species(Incumbent(problem), seed).breeders if problem.has_rules else ():
        child = finished(breeder.breed(Lineage(one), Lineage(two)))
        assert not child or (child.violation == 0) == is_valid(problem, child.solution)
        children.append(child and child.solution)
    for child in filter(None, children):
        assert keeps_precedence(problem, child.places)
        people = [operator for crew in child.crews for operator in crew]
        assert not problem.rules.team or len(set(people)) == len(people)


@pytest.mark.parametrize("seed", solvable(40))
def test_a_polish_keeps_a_valid_solution_valid_and_no_longer(seed):
    problem = ruled_problem(seed)
    incumbent = Incumbent(problem)
    finished(annealer(incumbent, seed).cool(rough_solution(problem), 600, (0.5, 1.0)))
    if start := incumbent.solution:
        run, rng = Effort(work_limit=5).start(), np.random.default_rng(seed)
        polish_stations(polished := Incumbent(problem), start, 2 + seed % 3, run, rng)
        assert is_valid(problem, polished.solution)
        assert polished.cycle <= loads_of(problem, start).max()


def test_cp_sat_polishes_stations_by_exchanging_people_and_tasks():
    tasks = [{"id": k, "time": 5, "skill": skill, "kinds": {"machine": skill}} for k, skill in enumerate("aabb")]
    team = [{"name": "Ann", "skills": {"a": 1, "b": 0.5}, "station": 2}, {"name": "Ben", "skills": {"a": 0, "b": 1}}]
    team.append({"name": "Cy", "skills": {"a": 0.5, "b": 0}})
    problem = build_problem(hybrid.Line(tasks=tasks, team=team, rules={"limits": {"machine": 1}}), "straight", 2)
    incumbent, slow = Incumbent(problem), Solution(ints([0, 0, 1, 1]), ((2,), (0,)))
    polish_stations(incumbent, slow, 2, Effort(work_limit=5).start(), np.random.default_rng(0))
    assert (list(incumbent.solution.places), incumbent.solution.crews) == ([1, 1, 0, 0], ((1,), (0,)))


@pytest.mark.parametrize("rules", ["machines team ties", "machines straight"])
def test_a_line_that_is_built_around_a_balance_gets_a_good_one(rules):
    line, known = planted_line(80, 12, 1, rules)
    layout = "straight" if "straight" in rules else "u"
    effort = {"method": "ga", "work_limit": 1, "workers": 1, "gap": 0.08}  # enough on about every other seed
    cycles = (hybrid.solve(line, 12, layout=layout, seed=seed, **effort).cycle_time for seed in range(5))
    assert any(cycle and cycle <= 1.1 * known for cycle in cycles)


def test_a_team_under_rules_gets_better_founders_from_its_own_melting(monkeypatch):
    problem = build_problem(planted_line(80, 12, 1, "machines team ties")[0], "u", 12)

    def broken_rules():
        founders = (species(Incumbent(problem), seed).newcomer(is_needed=True) for seed in range(40))
        return sum(finished(founder).violation for founder in founders)

    with_its_own = broken_rules()
    monkeypatch.setattr(settings, "MELTING_A_TEAM_UNDER_RULES", settings.MELTING)
    assert with_its_own < broken_rules()


def line_with_few_kinds_and_skills(seed):
    rng = random.Random(seed)
    labels = rng.choices("abc", k=6)
    tasks = [
        {"id": k, "time": rng.randint(0, 9), "skill": own, "kinds": {"machine": own}} for k, own in enumerate(labels)
    ]
    team = [{"name": name, "skills": {own: rng.choice([0, 0, 1, 2]) for own in "abc"}} for name in "WXYZ"]
    rules = {"limits": {"machine": rng.randint(1, 2)}, "parallel": rng.randint(1, 2)}
    return hybrid.Line(tasks=tasks, team=team if seed % 2 else [], rules=rules)


def shortest_cycle(problem):
    """Try every station for each task and each operator."""
    cycles = []
    seatings = product(range(problem.stations + 1), repeat=len(problem.line.team) or problem.headcount)
    for seating in seatings:
        people = [[k for k, own in enumerate(seating) if own == station] for station in range(problem.stations)]
        crews = tuple(tuple(crew) if problem.rules.team else (0,) * len(crew) for crew in people)
        if max(map(len, crews)) <= problem.parallel and sum(map(len, crews)) == problem.usable_operators:
            every = (Solution(ints(own), crews) for own in product(range(2), repeat=problem.size))
            cycles += [loads_of(problem, own).max() for own in every if is_valid(problem, own)]
    return min(cycles, default=None)


@pytest.mark.parametrize("seed", brute.seeds(40))
def test_the_bounds_by_kinds_and_skills_against_brute_force(seed):
    line = line_with_few_kinds_and_skills(seed)
    problem = build_problem(line, "straight", 2).with_stations(2, 1 + line.rules.parallel)
    if (shortest := shortest_cycle(problem)) is None:
        return
    assert max(kinds(problem).cycle, scarce_skills(problem).cycle) <= shortest
    tasks = [task.id for task in line.tasks]
    for kind, witness in [("kinds", ()), *(("skills", tasks[k:][:n]) for k in range(6) for n in (1, 2, 3))]:
        proof = hybrid.Proof(kind=kind, reason="", witness=hybrid.Witness(tasks=witness))
        assert not refutes(line, "straight", proof, 2, int(shortest) * problem.scale.tick, problem.headcount)


def test_a_kind_that_needs_a_second_station_proves_the_cycle():
    tasks = [{"id": k, "time": 1, "kinds": {"machine": kind}} for k, kind in enumerate("aaaaaaaabc")]
    result = hybrid.solve(hybrid.Line(tasks=tasks), 4, limits={"machine": 1}, method="exact")
    assert (result.status, result.cycle_time, result.proof.kind) == ("optimal", 4, "kinds")
    assert "the limit on machine leaves some kind too few of the 4 stations" in result.proof.reason


@pytest.mark.parametrize(("times", "cycle"), [([5, 5, 5], 10), ([2] * 8, 8)])
def test_a_scarce_skill_proves_the_cycle(times, cycle):
    tasks = [{"id": f"weld{k}", "time": time, "skill": "weld"} for k, time in enumerate(times)]
    team = [{"name": name, "skills": {"weld": int(name in "AB")}} for name in "ABCD"]
    line = hybrid.Line(tasks=[*tasks, {"id": "pack", "time": 1}], team=team)
    result = hybrid.solve(line, 4, method="exact")
    assert (result.status, result.cycle_time, result.proof.kind) == ("optimal", cycle, "skills")
    assert "only A and B can do weld0" in result.proof.reason
    assert hybrid.certify(line, result, method="exact").proof.kind == "skills"
