import csv
import os
import re
from xml.etree import ElementTree

import openpyxl
import pytest

import hybrid
from hybrid import Line, Task
from hybrid.app.state.wording import as_field
from hybrid.data.option_names import as_flag, as_keyword, naming_options
from tests.conftest import ROOT

AWKWARD = ["=1+1", "<b>", "</script>", "[red]", "组装", "'quoted", "-5", "@x", "007", "<r>a</r>", "a,b"]


def awkward_line():
    times = {"=A1": 2, "</script>模型": 3}
    tasks = [Task(id=text, name=text, time=times, predecessors=AWKWARD[k - 1 : k]) for k, text in enumerate(AWKWARD)]
    return Line(name="<i>line</i>", tasks=tasks, demand=dict.fromkeys(times, 1))


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize(
    "options", [{"stations": 14}, {"cycle_time": "31/3", "walk": 1}, {"stations": 3, "layout": "straight"}]
)
def test_an_export_reads_back_with_its_conditions(tmp_path, suffix, options):
    line, path = awkward_line(), tmp_path / f"plan.{suffix}"
    hybrid.save(line, result := hybrid.solve(line, **options), path)
    verdict = hybrid.certify(line, path)
    assert (verdict.verdict, verdict.objective, verdict.layout) == ("optimal", result.objective, result.layout)
    assert verdict.stations == result.stations
    assert hybrid.solve(line, start=path, max_moves=0).rebalancing.moves == ()


def test_text_stays_text(tmp_path):
    line = awkward_line()
    hybrid.report(line, hybrid.solve(line, 3), *(tmp_path / f"plan.{suffix}" for suffix in ("xlsx", "csv", "svg")))
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert sorted(row[1] for row in book["Assignment"].iter_rows(min_row=2, values_only=True)) == sorted(AWKWARD)
    formulas = [cell.value for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    assert not [text for text in AWKWARD if len(text) > 3 and any(text in formula for formula in formulas)]
    assert book["Summary"]._charts[0].grouping == "stacked"
    with open(tmp_path / "plan.csv", encoding="utf-8-sig", newline="") as file:
        assert not [cell for row in csv.reader(file) for cell in row if cell.startswith(tuple("=+-@"))]
    drawn = "\n".join(ElementTree.parse(tmp_path / "plan.svg").getroot().itertext())
    assert all(text in drawn for text in AWKWARD)


def test_a_workbook_reads_back_after_an_edit(tmp_path, kettle):
    hybrid.save(kettle, hybrid.solve(kettle, 4), path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    for row in book["Assignment"].iter_rows(min_row=2):
        row[2].value, row[3].value = 4, None
    book.save(path)
    verdict = hybrid.certify(kettle, path)
    assert (verdict.verdict, verdict.cycle_time) == ("improvable", 241)


def test_a_report_proves_its_bound_anew(tmp_path, kettle):
    forged = hybrid.solve(kettle, 4, layout="straight").model_dump(mode="json") | {"layout": "u"}
    result = hybrid.report(kettle, forged, tmp_path / "plan.html", order=["Basic", "Deluxe"])
    assert (result.status, result.lower_bound, result.launch.order) == ("feasible", 62, ("Basic", "Deluxe"))
    assert "A better balance exists" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_a_result_is_not_saved_with_another_line(tmp_path, kettle):
    with pytest.raises(hybrid.InputError, match="not of this line"):
        hybrid.save(kettle.with_demand({"Basic": 1, "Deluxe": 1}), hybrid.solve(kettle, 4), tmp_path / "plan.html")


def test_a_failed_write_leaves_the_old_file(tmp_path, kettle, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "plan.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(hybrid.InputError, match="No space"):
        hybrid.save(kettle, hybrid.solve(kettle, 4), path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("plan.json", "old")]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_no_formula_comes_of_splitting_a_csv_on_another_separator(tmp_path, separator):
    texts = ["fit;=1+1;", 'a;"=1+1"', "b\t@x", "c\n+1", "d; -2", "e;'=1", "f;g"]
    times = {"A;=1": 1, "B": 2}
    line = Line(tasks=[Task(id=text, name=text, time=times) for text in texts], demand=dict.fromkeys(times, 1))
    hybrid.save(line, result := hybrid.solve(line, 2), path := tmp_path / "plan.csv")
    with open(path, encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=separator) for cell in row]
    assert [cell for cell in cells if cell.strip(' "').startswith(tuple("=+-@"))] == []
    verdict = hybrid.certify(line, path)
    assert (verdict.stations, verdict.notes) == (result.stations, ())


@pytest.mark.parametrize("spelling", [as_flag, as_keyword, as_field])
def test_a_page_has_the_notes_but_names_no_option(tmp_path, spelling):
    line = hybrid.read(ROOT / "models" / "polo.csv")
    with naming_options(spelling):
        start = hybrid.solve(line, 4, layout="straight", walk=1, gap=0.5)
        result = hybrid.solve(line, start=start, smooth=True, units=3, walk_speed=1, work_limit=0.05, workers=1)
    hybrid.save(line, result, tmp_path / "plan.html")
    notes = " ".join(re.findall(r'class="note as-solved">(.*?)<', (tmp_path / "plan.html").read_text(encoding="utf-8")))
    assert all(words in notes for words in ("saved with the balance apply.", "held to", "the line has no team."))
    assert not re.search("--|=|“", notes)


def test_the_svg_chart_has_every_name_whole(tmp_path):
    line = hybrid.read(ROOT / "models" / "bicycle.csv")
    hybrid.save(line, hybrid.solve(line, 12, gap=0.01), tmp_path / "chart.svg")
    words = " ".join(re.findall(r"<text[^>]*>([^<]*)", (tmp_path / "chart.svg").read_text(encoding="utf-8")))
    assert [task.name for task in line.tasks if task.name not in words] == []
