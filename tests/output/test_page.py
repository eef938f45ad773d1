"""The report page in a real browser."""

import json
import random

import pytest

import hybrid
from hybrid.checker.loads import loads
from hybrid.checker.violations import violations
from hybrid.output.figures import figures
from hybrid.reading.formats.saved_plan import as_assignment
from tests import brute, brute_crews
from tests.api.test_operators import ANN, BEN, CY, WELD
from tests.browser import flagged_violations, saved, saved_text, shown_loads
from tests.brute_setups import with_setups
from tests.conftest import ROOT
from tests.output.test_exports import AWKWARD, awkward_line
from tests.rule_examples import RULE_IDS, RULES, example_of, reported_as


@pytest.fixture
def chain(opened):
    line = brute.line_of([1, 4, 3], "ab bc")
    return line, opened(line, hybrid.solve(line, 2))


def test_drag_undo_and_save(chain, tmp_path):
    line, page = chain
    assert (shown_loads(page), page.inner_text("#badge")) == ([4, 4], "optimal")
    page.drag_and_drop("#floor [data-task='2']", "[data-place='1']", steps=4)
    assert (shown_loads(page), page.inner_text("[data-figure='Cycle time']")) == ([1, 7], "7")
    assert "optimal" not in page.inner_text("header").lower()
    verdict = hybrid.certify(line, saved(page, tmp_path))
    assert (verdict.verdict, verdict.cycle_time) == ("improvable", 7)
    page.drag_and_drop("#chart [data-task='1']", "[data-station='0']", steps=4)
    assert shown_loads(page) == [5, 3]
    page.click("#undo")
    assert shown_loads(page) == [1, 7]
    page.click("#reset")
    assert (shown_loads(page), page.inner_text("#badge")) == ([4, 4], "optimal")


def test_keyboard_and_a_flagged_violation(chain):
    _, page = chain
    page.focus("#floor [data-task='0']")
    page.keyboard.press("b")
    assert page.inner_text("#violations") == "precedence: a (station 1, back) must come before b (station 2, bend)"
    assert page.inner_text("#badge") == "invalid"
    page.keyboard.press("ArrowRight")
    assert (shown_loads(page), page.inner_text("#violations")) == ([3, 5], "")
    page.keyboard.press("Control+z")
    page.keyboard.press("Control+z")
    assert page.inner_text("#badge") == "optimal"


def test_choosing_a_task_lights_its_kin_and_its_places(chain):
    _, page = chain
    page.click("#graph [data-task='2']")
    assert [page.locator(f"{view} .earlier").count() for view in ("#chart", "#floor", "#graph")] == [2, 2, 2]
    assert page.eval_on_selector_all(".place.open", "nodes => nodes.map(node => node.dataset.place).sort()") == [
        "1",
        "2",
    ]


def test_text_stays_text_and_models_switch(opened):
    line = awkward_line()
    page = opened(line, result := hybrid.solve(line, 3, sequence=True, work_limit=0.2))
    assert sorted(page.locator("#floor .task").all_text_contents()) == sorted(f"{text} · {text}" for text in AWKWARD)
    assert page.title() == "<i>line</i>"
    page.get_by_role("button", name="</script>模型").click()
    assert shown_loads(page) == [station.model_loads["</script>模型"] for station in result.stations]
    assert page.locator(".sheet").count() == 3


def test_the_bound_of_a_cost_is_named_so_and_ends_with_a_move(opened):
    line = brute.line_of([1, 4, 3], "ab bc")
    page = opened(line, hybrid.solve(line, 2, cycle_time=7, avoid={"cut_arcs": 1}))
    page.click("#proof summary")
    tiles = ("[data-figure='Cost bound']", "[data-figure='Cost gap']")
    assert [page.inner_text(tile) for tile in tiles] == ["1", "0%"]
    page.focus("#floor [data-task='0']")
    page.keyboard.press("b")
    assert [page.inner_text(tile) for tile in tiles] == ["–", "–"]


def figures_agree(page, line, stored):
    """The page works out the figures of a plan that was changed by hand. They must be those that Python gives it."""
    on_the_page = dict(
        page.eval_on_selector_all("[data-figure]", "all => all.map(f => [f.dataset.figure, f.textContent])")
    )
    for name, figure in figures(hybrid.report(line, stored, time_limit=0.001)):
        assert name in ("Lower bound", "Gap") or (name, on_the_page[name]) == (name, figure)
    return True


def test_the_figures_of_a_vacant_and_a_doubled_station(opened):
    team = [{"name": name} for name in ("Ann", "Ben", "Cy")]
    line = hybrid.Line(tasks=brute.line_of([9, 2, 1]).tasks, team=team, rules={"parallel": 2})
    stations = [{"front": ["a"], "operator_names": ["Ann", "Ben"]}, {}, {"front": ["b", "c"], "operator_names": ["Cy"]}]
    page = opened(line, hybrid.report(line, {"stations": stations}))
    page.select_option("#task", label="c")
    page.select_option("#place", "0")
    assert (page.inner_text("#badge"), figures_agree(page, line, json.loads(saved_text(page)))) == ("edited", True)


@pytest.mark.slow
def test_random_moves_agree_with_the_checker(opened):
    seen = set()
    for seed in range(200):
        line, rng = brute.random_line(seed, 7, brute.RULES, least=5), random.Random(seed)
        layout, goal = (
            rng.choice(["u", "u", "straight"]),
            rng.choice([{"stations": 3}, {"cycle_time": line.total_time * 3 / 5}]),
        )
        result = hybrid.solve(line, layout=layout, workers=1, **goal)
        if len(result.stations) < 2:
            continue
        page = opened(line, result)
        for _ in range(6):
            page.select_option("#task", str(rng.randrange(len(line.tasks))))
            place = rng.randrange(len(result.stations) * (1 + (layout == "u")) - (layout == "u"))
            offered, before = "✓" in page.text_content(f"#place [value='{place}']"), page.inner_text("#violations")
            page.select_option("#place", str(place))
            stored = json.loads(saved_text(page))
            balance = hybrid.Balance(stations=stored["stations"])
            expected = sorted([v.rule, sorted(v.tasks)] for v in violations(line, balance, layout, result.takt_time))
            assert flagged_violations(page) == expected
            assert shown_loads(page) == pytest.approx([float(load) for load in loads(line, balance)])
            assert expected or figures_agree(page, line, stored)
            assert before or offered == (not expected)
            assert as_assignment(stored, line).rules == line.rules
            seen |= {rule for rule, _ in expected}
        if len(seen) == 9 and seed > 15:
            break
    assert seen == {"precedence", "takt_time", *brute.RULES} - {"walk", "kinds"}


def test_setups_are_blocks_and_rows_and_a_task_is_dragged_to_its_position(opened):
    kinds = {id_: {"tool": tool} for id_, tool in zip("abcd", ["driver", "gun", "driver", "gun"], strict=True)}
    line = brute.line_of([5, 5, 5, 5], "ad", kinds=kinds, rules={"setup": {"tool": 2}})
    page = opened(line, hybrid.report(line, {"stations": [{"front": ["a", "b", "c", "d"]}]}))
    assert (shown_loads(page), page.locator("#chart .setup").count()) == ([28], 4)
    assert page.text_content(".sheet").count("Take the driver") == 2
    page.drag_and_drop("#chart [title^='c']", "#chart [title^='a']", target_position={"x": 9, "y": 3}, steps=4)
    assert (shown_loads(page), json.loads(saved_text(page))["stations"][0]["front"]) == ([24], ["a", "c", "b", "d"])
    page.focus("#chart [title^='d']")
    for _ in range(3):
        page.keyboard.press("e")
    assert (
        page.inner_text("#violations") == "precedence: a must come before d, but is listed after it at station 1, bend"
    )


@pytest.mark.parametrize("seed", brute.seeds(8))
def test_moves_with_setups_agree_with_the_checker(opened, seed):
    line, rng = with_setups(brute.random_line(seed, 7, least=5), seed), random.Random(seed)
    page = opened(line, hybrid.solve(line, 2, workers=1, work_limit=0.05))
    for _ in range(5):
        page.focus(f"#floor [data-task='{rng.randrange(len(line.tasks))}']")
        page.keyboard.press(rng.choice(["e", "l", "b", "ArrowLeft", "ArrowRight"]))
        balance = hybrid.Balance(stations=json.loads(saved_text(page))["stations"])
        assert flagged_violations(page) == sorted(
            [v.rule, sorted(v.tasks)] for v in violations(line, balance, "u", None)
        )
        assert shown_loads(page) == pytest.approx([float(load) for load in loads(line, balance)])


@pytest.mark.parametrize("rule", RULES, ids=RULE_IDS)
def test_the_page_states_each_rule(opened, rule):
    example = example_of(rule)
    result = hybrid.report(example.line, example.valid, cycle_time=example.takt_time)
    page = opened(example.line, result)
    assert page.inner_text("#violations") == ""
    page.select_option("#task", label=example.task)
    page.select_option("#place", str(example.place))
    if rule.name == "workplace":  # its tasks move as one
        assert page.locator("#chart .task.back").count() == 2
    else:
        assert page.get_attribute("#violations li", "data-rule") == reported_as(rule)


def test_dragging_people(opened, tmp_path):
    line = WELD.model_copy(update={"team": (ANN, BEN, CY)})
    page = opened(line, hybrid.solve(line, 2, layout="straight"))
    assert page.locator(".sheet h3").all_text_contents() == ["Station 1: Cy", "Station 2: Ann"]
    page.drag_and_drop("#chart [data-person='0']", "#chart [data-person='2']", steps=4)
    assert (shown_loads(page), page.inner_text("#violations")) == (pytest.approx([4, 14]), "")
    assert hybrid.certify(WELD, saved(page, tmp_path)).cycle_time == 14
    page.drag_and_drop("#bench [data-person='1']", "[data-post='1'] b", steps=4)
    assert page.inner_text("#violations") == "skill: Ben is at station 2, but cannot do b"
    assert page.locator("#bench .person").all_text_contents() == ["Cy"]
    page.click("#reset")
    assert page.inner_text("#badge") == "optimal"


@pytest.mark.slow
def test_random_changes_of_staffed_lines_agree_with_the_checker(opened):
    seen = set()
    for seed in range(60):
        rng = random.Random(seed)
        line = brute_crews.staffed_line(seed, 6, ["walk", "peak"][: seed % 4], least=4)
        goal = rng.choice([{"operators": 4}, {"cycle_time": line.total_time / 2}])
        result = hybrid.solve(line, workers=1, **goal)
        if len(result.stations) < 2:
            continue
        page = opened(line, result)
        assert page.inner_text("#violations") == ""
        for _ in range(5):
            if rng.random() < 0.4:
                page.select_option("#task", str(rng.randrange(len(line.tasks))))
                page.select_option("#place", str(rng.randrange(2 * len(result.stations) - 1)))
            elif line.team:
                page.focus(f"[data-person='{rng.randrange(len(line.team))}']")
                page.keyboard.press(rng.choice(["ArrowLeft", "ArrowRight", "ArrowRight", "Delete"]))
            else:
                rng.choice(page.locator("#floor .step:enabled").all()).click()
            stored = json.loads(saved_text(page))
            balance = hybrid.Balance(stations=stored["stations"])
            expected = sorted([v.rule, sorted(v.tasks)] for v in violations(line, balance, "u", result.takt_time))
            assert flagged_violations(page) == expected
            assert shown_loads(page) == pytest.approx([float(load) for load in loads(line, balance)])
            assert expected or figures_agree(page, line, stored)
            seen |= {rule for rule, _ in expected}
        if len(seen) == 6 and seed > 10:
            break
    assert seen == {"precedence", "takt_time", "peak", "team", "skill", "operator_station"}


def test_the_print_cuts_no_name_and_keeps_the_u_and_the_graph_readable(opened):
    line = hybrid.read(ROOT / "models" / "bicycle.csv")
    page = opened(line, hybrid.solve(line, 12, gap=0.01))
    page.click("#proof summary")
    page.set_viewport_size({"width": 1000, "height": 700})
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    overflows = "all => all.filter(n => n.scrollWidth > n.clientWidth || n.scrollHeight > n.clientHeight + 1).length"
    assert page.eval_on_selector_all("#chart .roomy", overflows) == 0
    assert [task.name for task in line.tasks if task.name not in page.inner_text("#chart")] == []
    marks = page.eval_on_selector_all(
        ".axis span", "all => all.map(n => [Number(n.textContent), parseFloat(n.style.bottom)])"
    )
    tall = sum(block.bounding_box()["height"] for block in page.locator("[data-station='0'] .task").all())
    assert tall * marks[-1][0] / marks[-1][1] == pytest.approx(shown_loads(page)[0], rel=0.01)
    assert min(node.bounding_box()["height"] for node in page.locator(".strip .node > rect").all()) > 18
    page.set_viewport_size({"width": 700, "height": 1000})
    assert page.locator("#floor").bounding_box()["height"] < 900
