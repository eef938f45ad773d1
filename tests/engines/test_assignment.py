"""The assignment of a team to stations whose tasks stay."""

import random
from itertools import permutations

import numpy as np
import pytest

import hybrid
from hybrid.engines.core.problem_kernel import arrays_of
from hybrid.engines.local_search.annealing import best_crews
from hybrid.engines.local_search.energy_kernel import CoolingStep
from hybrid.engines.local_search.evaluation_kernel import working_line
from hybrid.problem.building import build_problem
from hybrid.problem.places import Solution, ints
from tests import brute


@pytest.mark.parametrize("seed", brute.seeds(12))
def test_it_is_the_best_of_all_that_leave_tied_people_and_doubled_stations_alone(seed):
    rng = random.Random(seed)
    tasks = [{"id": f"t{k}", "time": rng.randint(1, 9), "skill": rng.choice("abc")} for k in range(10)]
    team = [{"name": f"p{k}", "skills": {own: rng.choice([0, 0.5, 1, 2]) for own in "abc"}} for k in range(7)]
    team[0] = {"name": "tied", "station": 1}
    problem = build_problem(hybrid.Line(tasks=tasks, team=team, rules={"parallel": 2}), "straight", 5)
    problem, places = problem.with_stations(5, 6), ints([k % 5 for k in range(10)])
    step = CoolingStep(0, problem.total // 5, 0, 0.0, penalty_weight=problem.total / 4, work_weight=0.5)

    def working(crews):
        return working_line(arrays_of(problem), Solution(places, crews), np.random.default_rng(0))

    def energy(crews):
        own = working(crews).evaluation
        loads = own.loads[2:]
        return (loads - step.target).clip(0).sum() + 0.5 * loads.sum() + step.penalty_weight * own.unable.sum()

    choices = [((0,), (1, 2), *((one,) for one in people)) for people in permutations(range(3, 7), 3)]
    found = best_crews(problem, working(choices[0]), step)
    assert found in choices
    assert energy(found) == pytest.approx(min(map(energy, choices)))


def test_a_team_that_is_all_tied_stays():
    team = [{"name": "Ann", "station": 2}, {"name": "Ben", "station": 1}]
    problem = build_problem(hybrid.Line(tasks=[{"id": "a", "time": 1}, {"id": "b", "time": 2}], team=team), "u", 2)
    line = working_line(arrays_of(problem), Solution(ints([0, 1]), ((1,), (0,))), np.random.default_rng(0))
    assert best_crews(problem, line, CoolingStep(0, 1, 0, 0.0)) == ((1,), (0,))
