"""A line's own workbook reads back as the same line."""

import openpyxl
import pytest

import hybrid
from hybrid.output.line_files import line_workbook
from tests import brute
from tests.generated import running_request
from tests.output.test_exports import awkward_line


@pytest.mark.parametrize("seed", brute.seeds(25))
def test_it_reads_back(seed, tmp_path):
    line = running_request(seed).line if seed else awkward_line()
    (path := tmp_path / "line.xlsx").write_bytes(line_workbook(line))
    assert hybrid.read(path).model_dump() == line.model_dump()


@pytest.mark.parametrize(
    ("sheet", "cell", "text", "words"),
    [
        ("Tasks", "C2", "soon", "row 2, column C: 'soon' is not a number"),
        ("Tasks", "C3", None, "row 3, column A: this has no time"),
        ("Tasks", "C1", "tme", "'tme' means nothing here"),
        ("Settings", "C3", "note", "beyond column B"),
    ],
)
def test_a_fault_is_named_with_its_cell(tmp_path, sheet, cell, text, words):
    (path := tmp_path / "line.xlsx").write_bytes(line_workbook(brute.line_of([1, 2], "ab")))
    book = openpyxl.load_workbook(path)
    book[sheet][cell] = text
    book.save(path)
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.read(path)


@pytest.mark.parametrize(("time", "tasks"), [(12, 3), (11, 4)])
def test_a_total_under_the_tasks_of_a_saved_line_is_no_task(time, tasks, tmp_path):
    line = hybrid.Line(tasks=[{"id": id_, "time": 4} for id_ in "abc"])
    hybrid.export(line, path := tmp_path / "line.xlsx")
    sheet = (book := openpyxl.load_workbook(path))["Tasks"]
    sheet.append([{"task": "Total", "time": time}.get(cell.value) for cell in sheet[1]])
    book.save(path)
    found = hybrid.inspect(path)
    assert (found.tasks, any("is a total" in own for own in found.warnings)) == (tasks, tasks == 3)
