"""The bookkeeping of the search for the fewest stations."""

import hybrid
from hybrid.engines.core.bound import Bound
from hybrid.problem.building import build_problem
from hybrid.solving.effort import Effort
from hybrid.solving.pipeline import answer
from hybrid.solving.question import ask
from hybrid.solving.search.fewest_stations import StationCounts
from hybrid.solving.search.subproblem import Outcome
from tests import brute


def after_ruling_out(line, count, kind):
    known = StationCounts(problem := build_problem(line, "u", 1))
    known.record(Outcome(problem.with_stations(count), Bound(2, kind), ruled_out=True))
    return known.open


def test_a_proof_carries_down_unless_legs_and_named_stations_meet():
    tied = {"allowed_stations": {"a": [2]}}
    assert after_ruling_out(brute.line_of([1] * 4, **tied), 4, "search") == [5, 6]
    assert after_ruling_out(brute.line_of([1] * 4, leg={"b": "back"}, **tied), 4, "search") == [1, 2, 5, 6]
    assert after_ruling_out(brute.line_of([1] * 4, leg={"b": "back"}, **tied), 4, "packing") == [5, 6]


def test_prices_rule_out_only_the_counts_that_they_cover(monkeypatch):
    """With the LP as the first engine, the count whose loads the prices fill exactly must stay open."""
    from hybrid.solving.search import shortest_cycle

    def lp_first(incumbent, run):
        engines = usual(incumbent, run)
        for engine in engines:
            engine.due = engine.due + 1 if engine.name != "packing" else 0
        return engines

    usual = shortest_cycle.engines_for
    monkeypatch.setattr(shortest_cycle, "engines_for", lp_first)
    result = hybrid.solve(brute.line_of([7, 7, 4, 4, 4, 4]), cycle_time=10, workers=1)
    assert (result.status, result.lower_bound, result.proof.kind) == ("optimal", 4, "packing")


def test_a_named_station_may_lie_beyond_the_number_of_tasks():
    result = hybrid.solve(brute.line_of([1, 1], allowed_stations={"a": [9]}), cycle_time=1)
    assert (result.status, len(result.stations)) == ("optimal", 9)


def test_shortening_the_cycle_stops_once_it_has_stopped_paying(washer):
    run = Effort(work_limit=100, workers=1).start()
    result = answer(ask(washer, {"cycle_time": 200}), run)
    assert result.status == "optimal"
    assert any("is not ruled out" in note for note in result.notes)
    assert run.clock.worked < 10  # of the 50 that it may take
