"""The standard work documents and the playbook: what is drawn has to be what the result says."""

import json
import random
from collections import defaultdict

import openpyxl
import pytest

import hybrid
from hybrid.checker.loads import cycle_time, loads
from hybrid.checker.violations import violations
from hybrid.data.numbers import shown
from hybrid.output.standard_work import StandardWork
from tests import brute
from tests.browser import flagged_violations, saved, saved_text, shown_loads
from tests.brute_cells import random_cell
from tests.conftest import ROOT

# Each stroke's kind, row, start and end, measured on the drawing against the marks of its own axis.
STROKES = """tables => tables.map(table => {
    const [zero, mark] = [...table.querySelectorAll(".tick")];
    const x = node => Number(node.getAttribute("x"));
    const time = at => ((at - x(zero)) * Number(mark.textContent)) / (x(mark) - x(zero));
    return [...table.querySelectorAll("path.stroke, path.takt")].map(path => {
        const ends = [0, path.getTotalLength()].map(length => time(path.getPointAtLength(length).x));
        return [path.classList[path.classList.length - 1], Number(path.dataset.row ?? 0), ...ends];
    });
})"""


@pytest.fixture
def shaft():
    line = hybrid.read(ROOT / "models" / "shaft_cell.csv")
    return line, hybrid.solve(line, available_time=27_000)


def total(strokes, kind):
    return sum(end - start for own, _, start, end in strokes if own == kind)


@pytest.mark.parametrize("model", [0, 1])
def test_the_drawn_times_are_those_of_the_result(opened, shaft, model):
    line, result = shaft
    name = line.models[model]
    page = opened(line, result)
    page.click(f"[data-model='{model}']")
    tables = page.eval_on_selector_all("#documents .combination", STROKES)
    work = StandardWork.for_each_model(line, result)[model]
    for k, (strokes, station) in enumerate(zip(tables, result.stations, strict=True)):
        tasks = [task for task in line.tasks if task.id in station.front + station.back]
        machine_time = sum(t.machine_time[name] if isinstance(t.machine_time, dict) else t.machine_time for t in tasks)
        load = station.model_loads[name]
        drawn = [total(strokes, kind) for kind in ("manual", "walking", "machine", "waiting")]
        assert drawn == pytest.approx([load - station.walking, station.walking, machine_time, 45 - load], abs=0.01)
        assert strokes[-1][2] == pytest.approx(45, abs=0.01)
        assert max(end for kind, _, _, end in strokes if kind == "machine") < 45.01
        on_paper = sorted((kind[:4], row, round(start, 1), round(end, 1)) for kind, row, start, end in strokes[:-1])
        in_book = sorted(
            (kind[:4], row, float(start), float(end))
            for kind, row, start, end in work.spans(work.steps(k), work.takt_time)
        )
        assert on_paper == in_book


def test_the_work_chart_is_to_scale_and_counts_the_work_in_process(opened, shaft):
    page = opened(*shaft)
    script = (
        "nodes => nodes.map(n => [+n.dataset.stop, ...['e', 'f'].map(axis => n.transform.baseVal[0].matrix[axis])])"
    )
    stops = sorted(page.eval_on_selector_all("#documents > :first-child .stop", script))
    metre = page.eval_on_selector(".scale path", "path => path.getBBox().width")
    assert page.text_content(".scale") == "1 m"
    positions = dict.fromkeys((float(task.position[0]), float(task.position[1])) for task in shaft[0].tasks)
    assert [(round(x / metre, 2), round(-y / metre, 2)) for _, x, y in stops] == list(positions)
    assert "Standard work in process: 13" in page.inner_text("#documents")  # 9 in machines, as Short is not drilled
    assert page.locator(".bottleneck:visible").inner_text().split()[:7] == [
        "Grinder",
        "8",
        "25",
        "33",
        "1",
        "33",
        "818",
    ]


def test_a_workplace_goes_to_another_operator(opened, shaft, tmp_path):
    line, result = shaft
    page = opened(line, result)
    page.drag_and_drop(".workplace[data-task='8'] rect", ".workplace[data-task='9'] rect", steps=4, force=True)
    verdict = hybrid.certify(line, saved(page, tmp_path), stations=3)
    assert verdict.stations[1].back == ("harden", "grind", "wash")
    tables = page.eval_on_selector_all("#documents .combination", STROKES)
    assert [total(strokes, "walking") for strokes in tables] == pytest.approx(
        [s.walking for s in verdict.stations], abs=0.01
    )
    assert shown_loads(page) == pytest.approx([station.load for station in verdict.stations])


@pytest.mark.slow
def test_random_moves_in_cells_agree_with_the_checker(opened):
    seen = set()
    for seed in range(14):
        rng = random.Random(seed)
        line = random_cell(seed, 7, brute.random_rules(seed) if seed % 2 else (), people=rng.choice([0, 3]))
        result = hybrid.solve(line, 3)
        if not result.stations:
            continue
        result = hybrid.report(line, result, cycle_time=cycle_time(line, result) or 1)
        page = opened(line, result)
        for _ in range(4):
            page.select_option("#task", str(rng.randrange(len(line.tasks))))
            page.select_option("#place", str(rng.randrange(5)))
            balance = hybrid.Balance(stations=json.loads(saved_text(page))["stations"])
            expected = sorted([v.rule, sorted(v.tasks)] for v in violations(line, balance, "u", result.takt_time))
            assert flagged_violations(page) == expected
            assert shown_loads(page) == pytest.approx([float(load) for load in loads(line, balance)])
            assert page.inner_text("[data-figure='Cycle time']").split()[0] == shown(cycle_time(line, balance))
            seen |= {rule for rule, _ in expected}
    assert seen >= {"route", "takt_time"}


def test_the_workbook_has_the_documents_of_each_model(shaft, tmp_path):
    line, result = shaft
    hybrid.save(line, result, tmp_path / "cell.xlsx")
    book = openpyxl.load_workbook(tmp_path / "cell.xlsx")
    for number, model in enumerate(line.models, 1):
        sums = [row for row in book[f"Combination {number} {model}"].values if row[2] == "in all"]
        assert [row[5] + row[7] for row in sums] == pytest.approx([s.model_loads[model] for s in result.stations])
        (bottleneck,) = (row[0] for row in book[f"Capacity {number} {model}"].values if row[7] == "bottleneck")
        assert bottleneck == {"Short": "Grinder", "Long": "Lathe 1"}[model]
    assert list(book["Work chart 1 Short"].values)[-1][5] == 13
    manual = defaultdict(list)
    for what, across, *_ in book["Drawing data"].values:
        if what.startswith("manual") and across is not None:
            manual[what].append(across)
    drawn = [sum(ends[1::2]) - sum(ends[::2]) for ends in manual.values()]
    assert drawn == pytest.approx([sum(s.model_loads.values()) - 2 * s.walking for s in result.stations])


def test_a_playbook_has_a_printed_page_for_each_headcount(opened, shaft):
    line, _ = shaft
    page = opened(line, hybrid.sweep(line, operators=range(1, 5), available_time=27_000))
    assert [play.locator(".loop").count() for play in page.locator(".play").all()] == [1, 2, 3, 4]
    assert "252 to 455" in page.locator(".play").nth(1).inner_text()
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 2 + 4  # after the floor, and the charts


def test_each_printed_sheet_of_the_workbook_names_its_model(tmp_path):
    line = hybrid.read(ROOT / "models/shaft_cell.csv")
    hybrid.save(line, hybrid.solve(line, 3), tmp_path / "cell.xlsx")
    book = openpyxl.load_workbook(tmp_path / "cell.xlsx")
    assert [sheet.oddHeader.left.text for sheet in book if sheet.title.endswith("Long")] == ["Model Long"] * 3
