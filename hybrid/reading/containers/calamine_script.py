"""Run as a script: reads a workbook from standard input, and writes its cells as JSON.

Calamine lays a sheet out as a full rectangle, and a failed allocation ends the whole process. So it
runs in a process of its own, under a memory cap where the system has one. Nothing of hybrid is imported.
"""

import datetime
import io
import json
import posixpath
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

_MEMORY = 800_000_000
Spot = tuple[str, int, int]  # sheet, row, column


def main(most_cells: int, most_sheets: int) -> dict[str, Any]:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    import python_calamine as calamine

    data = sys.stdin.buffer.read()
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    except calamine.PasswordError:
        return {"error": "it is protected by a password; save a copy without one"}
    if len(book.sheet_names) > most_sheets:
        return {"error": f"it has more than {most_sheets} sheets; save the table of tasks alone"}
    sheets: dict[str, Any] = {}
    for about in book.sheets_metadata:
        if about.typ == calamine.SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            bottom, right = sheet.end or (0, 0)
            if (most_cells := most_cells - (bottom + 1) * (right + 1)) < 0:
                return {
                    "error": (
                        f"sheet {about.name!r} reaches to row {bottom + 1}, column {right + 1}: too many cells; "
                        "delete what lies beyond the table"
                    )
                }
            sheets[about.name] = {
                "rows": [[_plain(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)],
                "hidden": about.visible != calamine.SheetVisibleEnum.Visible,
                "merged": [[*start, *end] for start, end in sheet.merged_cell_ranges or ()],
            }
    for name, row, column in _error_cells(data):
        if name in sheets and row < len(rows := sheets[name]["rows"]) and column < 16_384:
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = ["a formula error, or a formula that was never worked out"]
    return {"sheets": sheets}


def _plain(cell: object) -> object:
    """Text, a number, or in a list the description of a cell that is neither."""
    if isinstance(cell, datetime.time):
        cell = datetime.timedelta(
            hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond
        )
    if isinstance(cell, datetime.timedelta):
        minutes, thousandths = divmod(round(abs(cell.total_seconds()) * 1000), 60_000)
        return f"{'-' * (cell.days < 0)}{minutes // 60}:{minutes % 60:02}:{thousandths / 1000:06.3f}".removesuffix(
            ".000"
        )
    if isinstance(cell, datetime.date):
        return [f"the date {cell}"]
    return str(cell).upper() if isinstance(cell, bool) else cell


def _error_cells(data: bytes) -> Iterator[Spot]:
    """Calamine gives these as empty, which would read as no predecessors, or as a model that skips the task."""
    if not data.startswith(b"PK"):
        import xlrd

        for sheet in xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True).sheets():
            for row in range(sheet.nrows):
                yield from (
                    (sheet.name, row, k) for k, kind in enumerate(sheet.row_types(row)) if kind == xlrd.XL_CELL_ERROR
                )
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield from _xlsx_errors(archive)
        elif "content.xml" in archive.namelist() and b'value-type="error"' in (content := archive.read("content.xml")):
            yield from _ods_errors(ElementTree.fromstring(content))


def _attribute(element: ElementTree.Element, name: str, default: str = "") -> str:
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), default)


def _xlsx_errors(archive: zipfile.ZipFile) -> Iterator[Spot]:
    targets = {
        link.get("Id"): link.get("Target", "")
        for link in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        content = archive.read(posixpath.normpath(posixpath.join("/xl", targets[_attribute(sheet, "id")]))[1:])
        if not re.search(rb"""t=["']e["']|[<:]f[ >/]""", content):
            continue
        for _, cell in ElementTree.iterparse(io.BytesIO(content)):
            if cell.tag.endswith("}c"):
                unknown = cell.find("{*}f") is not None and not cell.findtext("{*}v") and cell.get("t") != "str"
                if (unknown or cell.get("t") == "e") and (spot := re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", ""))):
                    column = sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(spot[1])))
                    yield sheet.get("name", ""), int(spot[2]) - 1, column - 1
                cell.clear()


def _ods_errors(content: ElementTree.Element) -> Iterator[Spot]:
    for table in content.iterfind(".//{*}table"):
        row = 0
        for cells in table.iterfind(".//{*}table-row"):
            column = 0
            for cell in cells:
                if any(key.endswith("value-type") and value == "error" for key, value in cell.items()):
                    yield _attribute(table, "name"), row, column
                column += int(_attribute(cell, "number-columns-repeated", "1"))
            row += int(_attribute(cells, "number-rows-repeated", "1"))


if __name__ == "__main__":
    sys.stdout.write(json.dumps(main(*map(int, sys.argv[1:]))))
