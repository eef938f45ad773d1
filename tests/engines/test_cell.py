"""Single passes of the recursion for cells, at the very limit that the best loops reach."""

import math
import random

import pytest

from hybrid import Line, Rules, Task
from hybrid.engines.cell.loops import LoopTables
from hybrid.engines.cell.passes import CellIncumbent
from hybrid.engines.cell.recursion import Aim, CellTeam, LoopPass, Recursion
from hybrid.problem.building import build_problem
from tests import brute
from tests.brute_cells import CellJudge, random_cell
from tests.engines.starting import finished


def cycle_of(problem, found):
    return CellIncumbent(problem).loads_of(found.solution).max()


@pytest.mark.parametrize("seed", brute.seeds(30))
def test_a_pass_finds_the_best_loops_or_says_that_it_has_cut_some(seed):
    rng = random.Random(seed)
    line = random_cell(seed, 6, ["max_moves"] if seed % 2 else [], people=0 if seed % 2 else 3)
    stations = 3 + seed % 2
    layout = rng.choice(["u", "straight"])
    if (best := CellJudge(line, stations, layout).best()) is None:
        return
    problem = build_problem(line, layout, stations)
    tables = LoopTables(problem)
    cell = tables.cell
    roster = CellTeam(tables, None)
    cycle = math.ceil(best[0] / cell.tick)

    def run(limit, width):
        pass_ = LoopPass(Aim.CYCLE, limit, limit, width, tables.permitted, roster.tied_to)
        return finished(Recursion(tables, roster, pass_).run())

    for limit in (cycle, cell.longest):
        wide, narrow = run(limit, 10**6), run(limit, 1)
        assert (cycle_of(problem, wide), wide.is_complete) == (cycle, True)
        assert not narrow.is_complete or cycle_of(problem, narrow) == cycle


@pytest.mark.parametrize("seed", brute.seeds(20))
def test_a_costlier_way_to_a_state_is_kept_if_it_has_moves_to_spare(seed):
    rng = random.Random(seed)
    homes = sorted(rng.choices(range(1, 5), k=8))
    tasks = [
        Task(id=f"t{k}", time=rng.randint(1, 9), position=(k / 10, 0), current_station=home)
        for k, home in enumerate(homes)
    ]
    line = Line(tasks=tasks, rules=Rules(max_moves=rng.randint(1, 3)))
    problem = build_problem(line, "straight", 4)
    tables = LoopTables(problem)
    cell = tables.cell
    pass_ = LoopPass(Aim.CYCLE, cell.longest, cell.longest, 10**6, tables.permitted, {})
    found = finished(Recursion(tables, CellTeam(tables, None), pass_).run())
    assert cycle_of(problem, found) * cell.tick == CellJudge(line, 4, "straight").best()[0]
