"""Where the time goes, and the line that plays, in a browser."""

import pytest

import hybrid
from tests import brute
from tests.engines.test_simulation import straight
from tests.output.test_exports import awkward_line


def go_to(page, part):
    page.eval_on_selector(
        "#moment", "(s, part) => { s.value = s.max * part; s.dispatchEvent(new Event('input')) }", part
    )


def test_the_shares_and_the_waiting_are_those_of_the_simulation(opened):
    """The middle station is twice as slow, so the buffer before it is full, and the one after it empty."""
    line, balance = straight([5, 10, 5])
    page = opened(line, hybrid.simulate(line, balance, layout="straight", buffer=2))
    titles = page.eval_on_selector_all(".shares i", "all => all.map(node => node.title)")
    assert titles == ["working 50.0%", "blocked 50.0%", "working 100.0%", "working 50.0%", "starved 50.0%"]
    assert page.inner_text(".slowest b") == "2"
    seen = [set(), set(), set()]
    for step in range(9):
        go_to(page, step / 431)
        assert page.locator(".unit.queues").count() == 2
        for station, own in enumerate(seen):
            own.add(page.get_attribute(f"[data-key='operator {station} 0']", "class").split()[1])
    assert seen == [{"working", "blocked"}, {"working"}, {"working", "starved"}]


def test_a_report_plays_in_step_and_with_a_buffer(opened, kettle):
    page = opened(kettle, result := hybrid.solve(kettle, 4, walk=2))
    places = sum(bool(leg) for station in result.stations for leg in (station.front, station.back))
    colours = set()
    for part in (0.1, 0.5, 0.9):
        go_to(page, part)
        assert page.locator(".unit").count() == places
        colours |= set(page.eval_on_selector_all(".unit circle[fill]", "all => all.map(c => c.getAttribute('fill'))"))
    assert len(colours) == len(kettle.models)
    page.get_by_role("button", name="With a buffer of 1").click()
    assert page.is_visible("[data-shares='1']")
    page.click("#play")
    page.wait_for_selector("#play:text('Pause')")
    page.wait_for_selector("#clock:not(:text-is('0 s'))")


def test_users_text_stays_text(opened):
    line = awkward_line()
    page = opened(line, hybrid.simulate(line, hybrid.solve(line, 2), launch="random"))
    assert all(model in page.text_content("#running") for model in line.models if model.isprintable())


def test_a_simulation_is_saved_only_with_its_own_line(tmp_path):
    found = hybrid.simulate(*straight([1, 2]))
    with pytest.raises(hybrid.InputError, match="not of this line"):
        hybrid.save(brute.line_of([1, 3]), found, tmp_path / "run.html")
