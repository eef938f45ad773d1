"""Cells and machines on seeded tiny lines: alone, with every rule, and with a team."""

import random
from fractions import Fraction

import pytest

import hybrid
from hybrid.engines.cell import settings
from tests import brute, brute_cells, brute_crews
from tests.api.test_against_brute_force import solved
from tests.brute_cells import CellJudge, random_cell


def drawn_cell(seed):
    rng = random.Random(seed)
    people = rng.choice([0, 0, 2, 3])
    rules = brute.random_rules(seed) if rng.random() < 0.7 else ()
    return random_cell(seed, 5 if people else 7, rules, people), rng.choice(["u", "u", "straight"]), rng


@pytest.mark.parametrize("seed", brute.seeds(50))
def test_the_best_loops(seed, monkeypatch):
    line, layout, rng = drawn_cell(seed)
    if seed % 2:  # then passes are cut, and come in many batches
        monkeypatch.setattr(settings, "FIRST_WIDTH", 1)
        monkeypatch.setattr(settings, "CHILDREN_A_BATCH", 20)
    stations = rng.randint(1, 3 if line.team else 4)
    judge = CellJudge(line, stations, layout)
    best = judge.best()
    result = solved(line, stations=stations, layout=layout)
    if best is None:
        assert (result.status, bool(result.conflict)) == ("infeasible", True)
        return
    assert (result.status, judge.of_balance(result)) == ("optimal", best)
    assert (result.cycle_time, result.lower_bound) == (float(best[0]), float(best[0]))
    assert sum(station.walking for station in result.stations) == pytest.approx(float(best[2]))
    assert result.limiting_machine or best[0] == best[1]
    assert hybrid.certify(line, result).verdict == "optimal"


@pytest.mark.parametrize("seed", brute.seeds(15))
def test_the_fewest_loops(seed):
    line, layout, rng = drawn_cell(seed)
    takt_time = (line.total_time + 4) * Fraction(rng.randint(4, 14), 10)
    values = ((count, CellJudge(line, count, layout).best()) for count in range(1, 4))
    fewest = next(((count, best) for count, best in values if best and best[0] <= takt_time), None)
    result = solved(line, cycle_time=takt_time, layout=layout)
    assert result.status in ("optimal", "infeasible")
    if fewest:
        assert (len(result.stations), CellJudge(line, fewest[0], layout).of_balance(result)) == fewest
    else:
        assert len(result.stations) not in (1, 2, 3)


class MachineJudge(brute_crews.CrewJudge):
    """With `most_need`, no machine may exceed that. Otherwise a machine's need counts like a load."""

    most_need = None

    def _load(self, legs, crew):
        if not (load := super()._load(legs, crew)) and (load is None or not any(legs)):
            return load
        tasks = [task for task in self.line.tasks if task.id in legs[0] | legs[1]]
        need = max(brute_cells.need(self.line, [task], self.people.get(name)) for task in tasks for name in crew)
        if self.most_need is None:
            return max(load, need)
        return load if need <= self.most_need else None


@pytest.mark.parametrize("seed", brute.seeds(15))
def test_machines_without_positions(seed):
    rng = random.Random(seed)
    rules = brute.random_rules(seed) if seed % 2 else ()
    line = brute_crews.staffed_line(seed, 4, rules) if seed % 5 else brute.random_line(seed, 4, rules)
    line = brute_cells.with_machines(line, rng, 0.7)
    operators = rng.randint(2, 3)
    counts = range(1, operators + 1) if line.rules.parallel > 1 else [operators]
    cycle = min(MachineJudge(line, "u").front(counts, operators).values(), default=None)
    result = solved(line, operators=operators, smooth=seed % 7 == 0, work_limit=0.3 if seed % 7 == 0 else None)
    if cycle is None:
        assert result.status == "infeasible"
        return
    judge = MachineJudge(line, "u")
    judge.most_need = cycle
    assert (result.status, result.cycle_time) == ("optimal", float(cycle))
    assert judge.of_balance(result)[0] == min(judge.front(counts, operators).values())
    if cycle:
        assert solved(line, cycle_time=cycle).lower_bound <= operators
        shorter = solved(line, cycle_time=cycle * Fraction(999, 1000))
        assert shorter.status == "infeasible" or shorter.lower_bound not in counts
