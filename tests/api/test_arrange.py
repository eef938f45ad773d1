"""One row of benches for several headcounts."""

import random
from fractions import Fraction
from itertools import combinations, pairwise, permutations

import pytest

import hybrid
from hybrid import InputError
from hybrid.checker.loads import cycle_time
from hybrid.data.lines.workplaces import route
from tests import brute, brute_cells
from tests.brute_setups import balances, with_setups
from tests.conftest import ROOT

QUICK = {"workers": 1, "work_limit": 0.6}
SPOTS = [(0, 0), (1, 0), (1, 2)]


@pytest.fixture
def blender():
    return hybrid.read(ROOT / "models" / "blender.csv")


def benches_of(cell):
    return [list(own.ids) for own in route(cell)]


def keeps_rules(line, benches):
    """The rules hold for the benches as they would for the stations of a straight line."""
    by_id, bench_of = {task.id: task for task in line.tasks}, {id_: k for k, own in enumerate(benches) for id_ in own}
    has_machines_apart = all(sum(bool(by_id[id_].machine_time) for id_ in own) < 2 for own in benches)
    return has_machines_apart and brute.Judge(line, len(benches), "straight").cycle(bench_of) is not None


def least_labour(line, headcounts):
    """Every order of the tasks, cut into three benches in every way, with every nesting of loops."""
    by_id, found = {task.id: task for task in line.tasks}, {}
    has_an_order = line.setup_tables or line.rules.setup or line.rules.turn
    for order in permutations(by_id):
        for cuts in combinations(range(1, len(order)), 2):
            benches = [order[a:b] for a, b in pairwise([0, *cuts, len(order)])]
            key = tuple(benches if has_an_order else map(frozenset, benches))
            if (
                key not in found
                and all(order.index(a) < order.index(b) for a, b in line.arcs)
                and keeps_rules(line, benches)
            ):
                tasks = [
                    by_id[id_].revised(position=spot) for own, spot in zip(benches, SPOTS, strict=True) for id_ in own
                ]
                found[key] = labour_of(line.revised(tasks=tasks, rules=line.rules.but(limits={})), headcounts)
    return min(found.values(), default=None)


def labour_of(cell, headcounts):
    def shortest(count):
        whole = (
            own
            for own in balances(cell, count, "u", count)
            if all(any({*ids} <= {*leg} for s in own.stations for leg in (s.front, s.back)) for ids in benches_of(cell))
        )
        return min(cycle_time(cell, own) for own in whole)

    return Fraction(sum(count * shortest(count) for count in headcounts), len(headcounts))


def tiny_line(seed):
    rules = random.Random(seed).sample(["allowed_stations", "together", "apart", "limit", "kinds"], seed % 3)
    line = brute.random_line(seed, 4 + seed % 2, rules, least=4)
    line = brute_cells.with_machines(line, random.Random(seed), 0.3) if seed % 4 == 1 else line
    line = line.revised(tasks=[task.but(workplace=None) for task in line.tasks])
    return with_setups(line, seed) if seed % 2 == 0 else line


@pytest.mark.parametrize("seed", brute.seeds(20))
@pytest.mark.parametrize("method", ["exact", pytest.param("ga", marks=pytest.mark.slow)])
def test_the_labour_is_that_of_brute_force(seed, method):
    line, headcounts = tiny_line(seed), [[2], [1, 2], [2, 1]][seed % 3]
    best = least_labour(line, headcounts)
    try:
        found = hybrid.arrange(line, headcounts, benches=3, spacing=1, aisle=2, tidy=False, method=method, **QUICK)
    except InputError:
        assert best is None
        return
    if best is None:
        assert (found.line, found.status in ("infeasible", "unknown")) == (None, True)
        return
    assert found.lower_bound <= found.labour == float(best)
    assert method == "ga" or found.status == "optimal"
    assert [len(own.stations) for own in found.results] == headcounts
    assert keeps_rules(line, benches_of(found.line))


def test_operations_stay_whole_if_that_costs_little():
    kinds = {id_: {"operation": operation} for id_, operation in zip("abcd", "xxyy", strict=True)}
    line = brute.line_of([100, 101, 100, 99], kinds=kinds)
    tidy, least = (hybrid.arrange(line, 2, benches=2, tidy=own, method="exact") for own in (None, False))
    assert (tidy.labour, tidy.least_labour, tidy.costs["operation"], tidy.status) == (402, 400, 0, "feasible")
    assert (least.labour, least.status) == (400, "optimal")


def test_each_takt_time_gets_the_fewest_operators():
    found = hybrid.arrange(brute.line_of([10] * 6), cycle_time=[70, 35, 24], benches=6, method="exact")
    assert [(len(own.stations), own.takt_time) for own in found.results] == [(1, 70), (2, 35), (3, 24)]
    assert hybrid.arrange(brute.line_of([10] * 6), cycle_time=9, method="exact").status == "infeasible"


def test_a_cell_is_told_which_few_tasks_to_move():
    spots = dict(zip("abcde", [(0, 0)] * 4 + [(2, 1)], strict=True))
    cell = brute.line_of([10] * 5, "ab bc cd de", position=spots, workplace={"e": "Packing"})
    found = hybrid.arrange(cell, 2, max_moves=2, method="exact")
    assert (found.moves, found.labour) == ((hybrid.Move(task="d", before=1, after=2),), 60)
    assert found.notes[0] == "Without these moves, the labour is 80."
    assert found.summary().endswith("No arrangement of these benches with at most 2 moves takes less.")
    assert [(own.name, own.position) for own in route(found.line)] == [("Bench 1", (0, 0)), ("Packing", (2, 1))]


def test_a_cell_without_arcs_keeps_its_order():
    cell = brute.line_of([5, 20, 20, 5], position=dict(zip("abcd", [(0, 0)] * 3 + [(1, 0)], strict=True)))
    assert benches_of(hybrid.arrange(cell, 2, max_moves=1, method="exact").line) == [["a", "b"], ["c", "d"]]


@pytest.mark.parametrize(
    ("line", "options", "words"),
    [
        (brute.line_of([1, 2]), {"benches": 3}, "each bench needs a task"),
        (brute.line_of([1, 2]), {"max_moves": 1}, "give a cell"),
        (brute.line_of([1, 2]), {"cycle_time": 3}, "headcounts"),
        (brute.line_of([1, 2]), {"spacing": 0}, "spacing"),
        (brute.line_of([1, 2]), {"method": "paper"}, "does not arrange"),
        (brute.line_of([1, 2], team=[{"name": "Ann"}]), {}, "without a team"),
        (brute.line_of([1, 2], rules={"parallel": 2}), {}, "without parallel"),
        (brute.line_of([1, 2], resources={"a": {"ergo": 1}}), {"limits": {"ergo": 2}}, "without a limit on ergo"),
    ],
)
def test_what_cannot_be_arranged_is_refused(line, options, words):
    with pytest.raises(InputError, match=words):
        hybrid.arrange(line, 2, **options)


@pytest.mark.slow
def test_the_command_gives_a_cell_that_the_others_read(run):
    flags = ["--operators", "3-5", "--setup", "tool=2", "--turn", 3, "--spacing", 1]
    flags += ["--work-limit", 0.5, "--workers", 1]
    ran = run("arrange", "models/blender.csv", *flags, "-o", "cell.xlsx", "-o", "cell.json", "-o", "floor.html")
    assert (ran.status, "10 benches for 3, 4 and 5 operators" in ran.out, "1 m apart" in ran.out) == (0, True, True)
    assert "To lay them out" not in ran.out and "stay at one place" in ran.out
    assert "To lay them out as a cell, give --spacing" in run("inspect", "models/blender.csv").out
    with open("cell.json", encoding="utf-8") as file:
        found = hybrid.Arrangement.model_validate_json(file.read())
    assert {"5", "6"} <= next({*own.ids} for own in route(found.line) if own.name == "Press")
    for name in ("cell.xlsx", "cell.json"):
        assert hybrid.read(name) == found.line
        assert run("solve", name, "--operators", 4, "--json").json["cycle_time"] == found.results[1].cycle_time


@pytest.mark.slow
def test_the_page_has_each_bench_and_each_headcount(blender, opened):
    found = hybrid.arrange(blender, [3, 4], turn=3, **QUICK)
    page = opened(blender, found)
    assert (page.locator(".bench").count(), page.locator(".bench li").count()) == (8, len(blender.tasks))
    assert (page.locator(".floor-plan .stop").count(), page.locator(".play").count()) == (16, 2)
    assert "Tool: " in page.inner_text("#benches")
