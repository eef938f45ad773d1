"""Whether the running line meets its demand, and the stops for periodic work."""

import math

import pytest

import hybrid
from hybrid import InputError, Line, Task

QUICK = {"workers": 1, "work_limit": 0.5}


def test_a_missed_takt_time_stands_beside_the_headline(desk):
    result = hybrid.solve(desk, cycle_time=112.5)
    pace = hybrid.simulate(desk, result).pace
    assert (result.status, result.shortfall.demand) == ("optimal", 240)
    assert result.shortfall.pace == pytest.approx(pace, rel=0.005)
    assert abs(result.shortfall.units - math.floor(27_000 / pace)) <= 1
    assert f"It makes {result.shortfall.units} of 240 units" in result.summary()
    assert "A buffer of 1 would meet the takt time" in " ".join(result.notes)
    assert hybrid.solve(desk, cycle_time=112.5, buffer=1).shortfall is None
    assert hybrid.solve(desk, 5).shortfall is None


def test_the_headcount_that_meets_the_takt_time(kettle, tmp_path):
    running = {"cycle_time": 63, "variation": 0.2}
    plain, result = hybrid.solve(kettle, **running), hybrid.solve(kettle, meet_takt=True, **running, **QUICK)
    assert (len(plain.stations), plain.shortfall is not None) == (4, True)
    assert (result.status, result.lower_bound, result.shortfall) == ("feasible", 4, None)
    assert len(result.stations) > 4
    assert hybrid.simulate(kettle, result, seed=7).pace <= 63 * 1.003
    assert "estimate" in result.summary()
    assert "optimal" not in result.summary()
    hybrid.save(kettle, result, tmp_path / "plan.csv")
    again = hybrid.report(kettle, tmp_path / "plan.csv", time_limit=0.2)
    assert (again.meet_takt, again.status) == (True, "feasible")
    assert "better balance" not in " ".join(again.notes)


def test_it_is_not_called_optimal_even_at_the_bound(kettle):
    result = hybrid.solve(kettle, cycle_time=80, meet_takt=True, buffer=2, **QUICK)
    assert (result.status, len(result.stations), result.lower_bound) == ("feasible", 4, 4)


def test_no_operator_is_added_for_the_sake_of_the_cost(desk):
    result = hybrid.solve(desk, cycle_time=112.5, meet_takt=True, tidy=True, workers=1, work_limit=2)
    assert (len(result.stations) <= 6, result.shortfall, result.cost > 0) == (True, None, True)


def test_a_takt_time_that_no_headcount_meets():
    line = Line(tasks=[Task(id="a", time=10), Task(id="b", time=10)])
    result = hybrid.solve(line, cycle_time=10, variation=0.3, meet_takt=True, **QUICK)
    assert result.shortfall.pace > 10
    assert "No headcount up to 2 met the takt time" in " ".join(result.notes)


@pytest.mark.parametrize("goal", [{}, {"stations": 4}, {"cycle_time": 70, "smooth": True}])
def test_it_needs_a_takt_time_alone(kettle, goal):
    with pytest.raises(InputError, match="takt time"):
        hybrid.solve(kettle, meet_takt=True, **goal)


@pytest.fixture
def periodic(folder):
    rows = ["task,time,frequency,predecessors", "load,8,1,", "check,20,1/10,load", "pack,10,1,check"]
    (folder / "line.csv").write_text("\n".join(rows))
    return hybrid.read("line.csv")


def test_periodic_work_stops_the_line(periodic):
    """In step, nine beats take 10 and the tenth takes 28. With room to wait, the second station makes none of it up."""
    plan = hybrid.solve(periodic, 2, layout="straight")
    assert (periodic.tasks[1].every, periodic.tasks[1].time, plan.cycle_time) == (10, 2, 10)
    assert hybrid.simulate(periodic, plan).pace == pytest.approx((9 * 10 + 28) / 10, rel=0.002)
    assert hybrid.simulate(periodic, plan, buffer=3).pace == pytest.approx(10, rel=0.002)


def test_periodic_work_is_printed_as_such(periodic, opened):
    page = opened(periodic, hybrid.solve(periodic, 2, layout="straight"))
    assert "(on every 10th unit) 20.0" in page.locator("#sheets").text_content()
