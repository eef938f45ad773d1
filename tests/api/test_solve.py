import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

import hybrid
from hybrid import Rules
from hybrid.checker.loads import loads
from hybrid.data.answers.result import Proof
from hybrid.engines.bounds.packing import raise_packing_bound
from hybrid.engines.core.incumbent import Incumbent
from hybrid.problem.building import build_problem
from hybrid.solving.proofs import proof_of
from hybrid.solving.search.subproblem import Outcome
from tests import brute
from tests.checker.test_checker import balance_of


def without_times(result):
    return result.model_dump(exclude={"seconds", "history"})


@pytest.mark.parametrize("method", ["auto", "hybrid", "exact", "ga", "paper"])
@pytest.mark.parametrize(
    ("line", "stations", "cycle"),
    [
        (brute.line_of([1, 2.5, 3], "ab bc"), 1, 6.5),
        (brute.line_of([1, 2, 3]), 7, 3),
        (brute.line_of([0, 0], "ab"), 2, 0),
        (brute.line_of([1, 4, 3], "ab bc"), 2, 4),
    ],
)
def test_edge_cases(line, stations, cycle, method):
    result = hybrid.solve(line, stations, method=method)
    assert (result.status, result.cycle_time, len(result.stations)) == ("optimal", cycle, stations)


@pytest.mark.parametrize("method", ["auto", "hybrid", "exact", "ga", "paper"])
def test_with_no_time_there_is_still_a_balance_and_no_claim(washer, method):
    result = hybrid.solve(washer, 40, method=method, time_limit=1e-6)
    assert result.status == "feasible"
    assert result.lower_bound < result.cycle_time


def test_running_out_of_time_is_unknown(washer):
    result = hybrid.solve(washer, 40, peak=115, method="exact", time_limit=1e-6)
    assert (result.status, result.stations, result.conflict) == ("unknown", (), ())


def test_a_work_limit_repeats_exactly(washer):
    one, two, other = (hybrid.solve(washer, 60, work_limit=0.6, workers=1, seed=seed) for seed in (0, 0, 1))
    assert without_times(one) == without_times(two)
    assert one.stations != other.stations


def test_it_stops_at_the_gap(washer):
    assert hybrid.solve(washer, 40, gap=0.01, time_limit=1e6).gap <= 0.01


def test_progress_goes_to_the_callback_and_nothing_is_printed(washer, capfd):
    seen = []
    result = hybrid.solve(washer, 40, time_limit=0.3, progress=seen.append)
    assert seen[-1].best == result.history[-1].best == result.cycle_time
    assert capfd.readouterr() == ("", "")


def test_two_threads_at_once(kettle):
    with ThreadPoolExecutor(2) as pool:
        cycles = pool.map(lambda method: hybrid.solve(kettle, 4, method=method).cycle_time, ["auto", "exact"] * 2)
    assert list(cycles) == [62] * 4


@pytest.mark.parametrize("method", ["auto", "hybrid", "exact", "paper"])
def test_ctrl_c_keeps_the_best_so_far(washer, method):
    def interrupt(moment):
        if moment.best and not sent:
            sent.append(signal.raise_signal(signal.SIGINT))

    sent = []
    with pytest.raises(hybrid.Interrupted) as raised:
        hybrid.solve(washer, 60, method=method, time_limit=1e6, progress=interrupt)
    assert len(raised.value.result.stations) == 60
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "stations"),
        ({"stations": 0}, "stations"),
        ({"stations": 2, "cycle_time": 5}, "not both"),
        ({"cycle_time": 0}, "positive"),
        ({"stations": 2, "time_limit": float("nan")}, "time_limit"),
        ({"stations": 2, "method": "magic"}, "method"),
        ({"stations": 2, "walk": -1}, "negative"),
        ({"stations": 2, "max_moves": 1}, "start="),
        ({"stations": 2, "limits": {"area": 1}}, "area"),
        ({"available_time": 100}, "demand=400"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.solve(brute.line_of([1, 2]), **options)


def test_takt_time_from_the_available_time(kettle):
    result = hybrid.solve(kettle, available_time=27_000)
    assert (result.takt_time, result.objective, result.lower_bound, result.cycle_time) == (
        Fraction(135, 2),
        "stations",
        4,
        62,
    )


def test_a_task_longer_than_the_cycle_is_named(kettle):
    result = hybrid.solve(kettle, cycle_time=30)
    assert (result.status, result.conflict[0].tasks) == ("infeasible", ("wire",))


def test_a_conflict_is_told_in_the_users_words():
    line = brute.line_of(
        [1] * 5, "cd de", together={"a": ["x"], "b": ["x"]}, allowed_stations={"a": [1], "b": [4], "c": [2]}
    )
    assert hybrid.solve(line, 4).summary() == (
        "No balance exists. These cannot all hold: a and b must share a station (x), a is tied to station 1 "
        "and b is tied to station 4."
    )


def test_more_stations_are_not_assumed_to_be_easier():
    """Only the bend serves both legs, and here it has to be station 2."""
    line = brute.line_of([1, 1, 1], "ab", leg={"a": "back", "b": "front"}, allowed_stations={"a": [2], "b": [2]})
    assert hybrid.solve(line, 3).status == "infeasible"
    for method in ("auto", "exact"):
        assert len(hybrid.solve(line, cycle_time=2, method=method, start=balance_of("c|ab||")).stations) == 2


def test_rebalancing_lists_the_moves_and_makes_few():
    result = hybrid.solve(brute.line_of([3, 3, 3, 3, 3, 3]), start=balance_of("abc|de|f"))
    assert (result.rebalancing.cycle_time, result.cycle_time) == (9, 6)
    assert [(move.before, move.after) for move in result.rebalancing.moves] == [(1, 3)]


def test_a_faulty_start_is_repaired_and_its_faults_are_told():
    result = hybrid.solve(brute.line_of([3, 3, 2], "ab"), start=balance_of("bz|a"), max_moves=0)
    assert [violation.rule for violation in result.rebalancing.violations] == ["tasks", "tasks", "precedence"]
    assert (result.status, [move.task for move in result.rebalancing.moves]) == ("optimal", ["c"])


@pytest.mark.parametrize("seed", range(12))
def test_smoothing_keeps_the_cycle_and_the_rules(seed):
    line = brute.random_line(seed, 8, ["apart", "walk", "leg"][: seed % 4], least=6)
    plain, smooth = (hybrid.solve(line, 4, smooth=on, workers=1, work_limit=0.3) for on in (False, True))
    assert (smooth.status, smooth.cycle_time) == (plain.status, plain.cycle_time)
    assert (smooth.smoothness_index or 0) <= (plain.smoothness_index or 0) + 1e-9


def test_smoothing_evens_out_stations_and_models():
    line = brute.line_of([12, 2, 2, 2, 2, 2, 2])
    assert sorted(loads(line, hybrid.solve(line, 4, smooth=True, work_limit=0.5))) == [4, 4, 4, 12]
    heavy, light = {"A": 3, "B": 1}, {"A": 1, "B": 3}
    mixed = hybrid.solve(
        brute.line_of([heavy, heavy, light, light], demand={"A": 1, "B": 1}), 2, smooth=True, work_limit=0.5
    )
    assert [station.model_loads for station in mixed.stations] == [{"A": 4, "B": 4}] * 2


def test_a_result_displays_in_a_notebook_with_its_text_intact():
    result = hybrid.solve(hybrid.Line(tasks=[{"id": "<b>", "time": 1}], rules=Rules(walk=1)), 1)
    assert "<td>&lt;b&gt;</td>" in result._repr_html_()
    assert str(result).startswith("The plan has 1 operator and a cycle time of 1. That is optimal: ")


def test_a_witness_may_have_more_digits_than_the_input():
    times = [{"A": time + 2**-0.5 / 5, "B": time + 3**-0.5 / 5} for time in (7, 7, 4, 4, 4, 4)]
    line = brute.line_of(times, demand={"A": 0.0547945205479452, "B": Fraction(10**30 + 1, 10**30 + 57)})
    problem = build_problem(line, "u", 3)
    list(raise_packing_bound(incumbent := Incumbent(problem)))
    proof = proof_of(Outcome(problem, incumbent.bound), Fraction(11), problem.rounded)
    assert len(str(proof.witness.grid.denominator)) > 40
    assert Proof.model_validate_json(proof.model_dump_json()) == proof


def test_a_takt_time_from_long_numbers_is_saved_and_read_back(tmp_path):
    line = brute.line_of([1, 2], demand={"A": Fraction(10**30 + 7, 10**29 + 1)})
    result = hybrid.solve(line, available_time="25.000000000000000000001")
    hybrid.save(line, result, tmp_path / "plan.json")
    assert hybrid.certify(line, tmp_path / "plan.json").verdict == "optimal"


def test_loading_cp_sat_does_not_count_against_the_limit():
    """The clock is made to jump by an hour when OR-Tools is imported."""
    code = """
import sys, time, hybrid
real = time.perf_counter
time.perf_counter = lambda: real() + 3600 * ("ortools" in sys.modules)
line = hybrid.Line(tasks=[{"id": k, "time": time} for k, time in enumerate([5, 3, 3, 3, 4])])
print(hybrid.solve(line, 2, method="exact", time_limit=600).cycle_time)
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "9.0\n"


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_a_start_brings_its_conditions(tmp_path, suffix):
    line = brute.line_of([1, 4, 3], "ab bc", resources={"a": {"area": 1}})
    saved = {"layout": "straight", "cycle_time": 6, "walk": 1, "peak": 7, "limits": {"area": 2}, "max_moves": 1}
    first = hybrid.solve(line, start=balance_of("ab|c"), **saved)
    hybrid.save(line, first, path := tmp_path / f"plan.{suffix}")
    kept, dropped = hybrid.solve(line, start=path), hybrid.solve(line, start=path, keep_conditions=False)
    assert kept.conditions.differences(first.conditions) == {}
    assert (dropped.layout, dropped.rules, dropped.cycle_time) == ("u", Rules(), 4)


@pytest.mark.parametrize(
    ("options", "words"), [({"units": 5}, "units= is not used"), ({"walk": 1, "layout": "straight"}, "walking time")]
)
def test_an_option_without_effect_gets_a_note(options, words):
    (note,) = hybrid.solve(brute.line_of([1, 2], "ab"), 1, **options).notes
    assert words in note


@pytest.mark.parametrize("finish", ["smooth", "sequence"])
def test_moves_are_reduced_before_smoothing_and_sequencing(kettle, finish):
    options = {"start": hybrid.solve(kettle, 4, layout="straight", workers=1), "workers": 1, "work_limit": 2}
    plain, finished = hybrid.solve(kettle, **options), hybrid.solve(kettle, **options, **{finish: True})
    assert len(finished.rebalancing.moves) <= len(plain.rebalancing.moves)
    assert any("max_moves=" in note for note in finished.notes)


def test_a_limit_on_moves_leaves_room_for_smoothing():
    line, start = brute.line_of([12, 2, 2, 2, 2, 2, 2]), balance_of("a|bcdef|g|")
    held, free = (hybrid.solve(line, start=start, smooth=True, work_limit=1, max_moves=limit) for limit in (None, 3))
    assert (held.rebalancing.moves, sorted(loads(line, free))) == ((), [4, 4, 4, 12])


def test_a_callback_stops_a_search_in_another_thread_and_keeps_the_best(washer):
    def stop(moment):
        if moment.best:
            raise hybrid.StopSearch

    with ThreadPoolExecutor() as pool:
        stopped = pool.submit(hybrid.solve, washer, 40, time_limit=3600, progress=stop).exception()
    assert (type(stopped), stopped.result.status) == (hybrid.Interrupted, "feasible")


@pytest.mark.parametrize(("goal", "most"), [({"cycle_time": 6}, 3), ({"stations": 2}, 12)])
def test_progress_shows_no_bound_beyond_every_balance(goal, most):
    line = brute.line_of([3, 4, 5], "ab bc", together={"a": ["x"], "b": ["x"]}, apart={"a": ["y"], "b": ["y"]})
    moments = []
    assert hybrid.solve(line, **goal, progress=moments.append).status == "infeasible"
    assert max(moment.lower_bound or 0 for moment in moments) <= most
