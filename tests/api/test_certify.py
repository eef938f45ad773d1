import pytest

import hybrid
from hybrid import Rules
from tests import brute
from tests.checker.test_checker import balance_of

CHAIN = brute.line_of([1, 4, 3], "ab bc")


def test_each_verdict(washer):
    assert hybrid.certify(CHAIN, balance_of("a/c|b")).verdict == "optimal"
    improvable = hybrid.certify(CHAIN, balance_of("ab|c"))
    assert (improvable.verdict, improvable.cycle_time, improvable.better.cycle_time) == ("improvable", 5, 4)
    assert hybrid.certify(CHAIN, balance_of("b|ac")).violations[0].tasks == ("a", "b")
    feasible = hybrid.certify(washer, hybrid.solve(washer, 60, gap=0.01), method="exact", time_limit=1e-6)
    assert (feasible.verdict, feasible.better) == ("feasible", None)
    assert 0 < feasible.gap <= 0.01


def test_a_claim_in_the_file_is_not_trusted():
    forged = hybrid.solve(CHAIN, 2).model_dump(mode="json") | {"stations": [{"front": ["a", "b"]}, {"front": ["c"]}]}
    assert hybrid.certify(CHAIN, forged).verdict == "improvable"


def test_the_conditions_saved_with_a_result_apply():
    for options in ({"stations": 2, "layout": "straight"}, {"stations": 2, "walk": 2}, {"cycle_time": 7}):
        result = hybrid.solve(CHAIN, **options)
        assert hybrid.certify(CHAIN, result).verdict == "optimal"
    assert hybrid.certify(CHAIN, hybrid.solve(CHAIN, 2, layout="straight"), layout="u").verdict == "improvable"
    limited = hybrid.solve(CHAIN, start=balance_of("abc|"), max_moves=0)
    assert hybrid.certify(CHAIN, limited).verdict == "optimal"


def test_under_a_takt_time_better_means_fewer_stations():
    assert len(hybrid.certify(CHAIN, balance_of("a|b|c"), cycle_time=4).better.stations) == 2
    assert hybrid.certify(CHAIN, balance_of("ab|c"), cycle_time=4).violations[0].rule == "takt_time"


def test_legs_are_found_or_their_lack_is_explained(tmp_path):
    (table := tmp_path / "balance.csv").write_text("Task;Station\na;1\nb;2\nc;1\n")
    assert hybrid.certify(CHAIN, table).stations[0].back == ("c",)
    table.write_text("task,station\na,2\nb,1\nc,2\n")
    (violation,) = hybrid.certify(CHAIN, table).violations
    assert violation.message.startswith("no legs work: b follows a (station 2), so it is on the back leg")


def test_open_legs_are_chosen_to_spare_the_walk(tmp_path):
    (table := tmp_path / "balance.csv").write_text("task,station\na,1\nb,2\nc,1\n")
    verdict = hybrid.certify(brute.line_of([1, 4, 3], "bc", rules=Rules(walk=5)), table)
    assert (verdict.verdict, verdict.stations[0].back) == ("optimal", ("a", "c"))


def test_tasks_within_a_leg_may_be_listed_in_any_order():
    assert hybrid.certify(CHAIN, balance_of("cba")).stations[0].front == ("a", "b", "c")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("task,station\na,one\n", "row 2, column B: 'one' is not a station"),
        ("task,station,leg\na,1,left\n", "row 2, column C: 'left' is not a leg"),
        ("task,time\na,1\n", "task, station"),
        ('{"stations": 3}', "a list"),
        ('{"stations": []}', "no balance"),
        ('{"stations": [{"tasks": ["a"]}]}', "neither"),
        ('{"format_version": 5, "stations": []}', "upgrade hybrid"),
    ],
)
def test_a_faulty_balance_file_is_refused(tmp_path, content, words):
    (path := tmp_path / "balance.txt").write_text(content)
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.certify(CHAIN, path)


def test_check_lists_the_violations_that_certify_does(kettle):
    plan = hybrid.solve(kettle, 4, walk=2)
    backwards = {"stations": plan.model_dump()["stations"][::-1]}
    assert hybrid.check(kettle, plan) == ()
    assert hybrid.check(kettle, backwards) == hybrid.certify(kettle, backwards).violations != ()
