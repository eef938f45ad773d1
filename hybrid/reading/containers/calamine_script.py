"""Run as a script: reads a workbook from standard input, and writes its cells as JSON.

Calamine lays a sheet out as a full rectangle, and a failed allocation ends the whole process. So it
runs in a process of its own, under a memory cap where the system has one. Nothing of hybrid is imported.
"""

import datetime
import io
import json
import posixpath
import re
import struct
import sys
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any
from xml.etree import ElementTree

_MEMORY = 800_000_000
_MOST_COLUMNS = 16_384
_MOST_HIDDEN = 100_000  # a sheet may hide all its million unused rows
_UNCALCULATED = "a formula that was never worked out"
_FORMULA, _PASSWORD, _SHEET = 0x06, 0x2F, 0x85  # kinds of record in an xls file
_NO_VALUES = (bytes(8), b"\x03\0\0\0\0\0\xff\xff")  # as a formula's result: 0, and empty text
_XLSB_SHEET = re.compile(r"xl/worksheets/[^/]*\.bin")
_XLSB_RECORD = re.compile(rb"([\x80-\xff]?[\0-\x7f])([\x80-\xff]{0,3}[\0-\x7f])")
_XLSB_ERRORS = (3, 11)  # the kinds of record for an error as a value, and as a formula's result
_OFFICE_SUITES = re.compile(rb"Office|Excel|Calligra|Gnumeric", re.IGNORECASE)


@dataclass
class Unseen:
    """What calamine does not tell of a sheet. Rows and columns are counted from 0."""

    # It gives these cells as empty or 0, which would read as no predecessors, or as a model that skips the task.
    faults: list[tuple[int, int, str]] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    merged: list[list[int]] = field(default_factory=list)


def main(most_cells: int, most_sheets: int) -> dict[str, Any]:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    import python_calamine as calamine

    print(flush=True)  # this tells a process that could not start from one that its workbook stopped
    data = sys.stdin.buffer.read()
    if _is_encrypted(data):
        return {"error": "it is protected by a password; save a copy without one"}
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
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
    try:
        _add_unseen(sheets, _unseen(data), most_cells)
    except MemoryError:
        raise
    except Exception as error:  # the libraries raise many kinds for a part that they cannot follow
        reason = str(error)[:100] or type(error).__name__
        mend = "open it in a spreadsheet, and save it as xlsx"
        return {"error": f"its cells can be read, but its formulas cannot be checked ({reason}); {mend}"}
    return {"sheets": sheets}


def _add_unseen(sheets: dict[str, Any], found: dict[str, Unseen], most_cells: int) -> None:
    for name, unseen in found.items():
        if name not in sheets:
            continue
        rows = sheets[name]["rows"]
        for row, column, fault in unseen.faults:
            while row >= len(rows) and most_cells > 0:  # a last row of such cells alone
                rows.append([])
                most_cells -= 1
            if row < len(rows) and column < _MOST_COLUMNS:
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = {"formula": fault}
        sheets[name]["merged"] += unseen.merged
        sheets[name] |= {"hidden_rows": unseen.hidden_rows, "hidden_columns": unseen.hidden_columns}


def _is_encrypted(data: bytes) -> bool:
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            manifest = "META-INF/manifest.xml"
            return manifest in archive.namelist() and b"encryption-data" in archive.read(manifest)
    with suppress(Exception):  # a file that is damaged is no news here
        document = _compound_document(data)
        names = {entry.name for entry in document.dirlist}
        return "EncryptedPackage" in names or any(kind == _PASSWORD for _, kind, _ in islice(_records(document), 5))
    return False


def _compound_document(data: bytes) -> Any:
    from xlrd.compdoc import CompDoc

    return CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)


def _records(document: Any) -> Iterator[tuple[int, int, bytes]]:
    """Yield the position, the kind and the first bytes of each record of an xls file."""
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book")
    position = 0
    while position + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, position)
        yield position, kind, stream[position + 4 : position + 4 + min(length, 14)]
        position += 4 + length


def _plain(cell: object) -> object:
    """Return text, a number, or the description of a cell that is neither."""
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
        return {"date": f"the date {cell}"}
    return str(cell).upper() if isinstance(cell, bool) else cell


def _unseen(data: bytes) -> dict[str, Unseen]:
    sheets: dict[str, Unseen] = defaultdict(Unseen)
    if not data.startswith(b"PK"):
        _scan_xls(data, sheets)
        return sheets
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            _scan_xlsx(archive, sheets)
        elif "content.xml" in archive.namelist():
            _scan_ods(archive, sheets)
        elif any(_has_an_error(archive.read(name)) for name in archive.namelist() if _XLSB_SHEET.fullmatch(name)):
            raise ValueError("a cell holds a formula error, such as #REF!")
    return sheets


def _has_an_error(content: bytes) -> bool:
    """Return whether a sheet of an xlsb file has such a record. Each begins with its kind and its length."""
    position = 0
    while head := _XLSB_RECORD.match(content, position):
        kind, length = (sum((byte & 127) << 7 * k for k, byte in enumerate(part)) for part in head.groups())
        if kind in _XLSB_ERRORS:
            return True
        position = head.end() + length
    return False


def _error(text: str | None) -> str:
    return f"the formula error {(text or '')[:20]}".strip()


def _attribute(element: ElementTree.Element, name: str, default: str = "") -> str:
    """Return an attribute in any namespace."""
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), default)


def _scan_xls(data: bytes, sheets: dict[str, Unseen]) -> None:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        ragged_rows=True,
        formatting_info=True,
        ignore_workbook_corruption=True,
    )
    for number, row, column in _formulas_without_a_value(_compound_document(data)):
        sheets[book.sheet_names()[number]].faults.append((row, column, _UNCALCULATED))
    for sheet in book.sheets():
        unseen = sheets[sheet.name]
        unseen.hidden_rows = [row for row, about in sheet.rowinfo_map.items() if about.hidden]
        unseen.hidden_columns = [column for column, about in sheet.colinfo_map.items() if about.hidden]
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    unseen.faults.append((row, column, _error(xlrd.error_text_from_code.get(cell.value))))


def _formulas_without_a_value(document: Any) -> Iterator[tuple[int, int, int]]:
    """Yield the worksheet, the row and the column of each formula that was never worked out, which xlrd does not tell.

    A program that cannot calculate stores 0 or empty text for it. Unlike a spreadsheet, it writes no summary.
    """
    if any(entry.name == "\x05SummaryInformation" for entry in document.dirlist):
        return
    starts: dict[int, int] = {}
    number = None
    for position, kind, content in _records(document):
        number = starts.get(position, number)
        if kind == _SHEET and content[5] == 0:  # a worksheet, and no chart
            starts[int.from_bytes(content[:4], "little")] = len(starts)
        elif kind == _FORMULA and number is not None and content[6:] in _NO_VALUES:
            row, column = struct.unpack_from("<HH", content)
            yield number, row, column


def _scan_xlsx(archive: zipfile.ZipFile, sheets: dict[str, Unseen]) -> None:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    # A program that cannot calculate stores 0 for each formula, and asks the spreadsheet to calculate on opening.
    zero_is_unknown = any(_is_set(settings, "fullCalcOnLoad") for settings in book.iterfind("{*}calcPr"))
    for sheet in book.iterfind(".//{*}sheet"):
        content = archive.read(posixpath.normpath(posixpath.join("/xl", targets[_attribute(sheet, "id")]))[1:])
        if re.search(rb"""t=["']e["']|[<:]f[ >/]|hidden=["'][1t]""", content):
            _scan_xlsx_sheet(content, zero_is_unknown, sheets[sheet.get("name", "")])


def _is_set(element: ElementTree.Element, flag: str) -> bool:
    return element.get(flag) in ("1", "true")


def _scan_xlsx_sheet(content: bytes, zero_is_unknown: bool, unseen: Unseen) -> None:
    """Read a sheet's cells. A row or a cell need not say where it is. Then it follows the one before."""
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if element.tag.endswith("}col") and _is_set(element, "hidden"):
            last = min(int(element.get("max", 0)), _MOST_COLUMNS)
            unseen.hidden_columns += range(int(element.get("min", 1)) - 1, last)
        if not element.tag.endswith("}row"):
            continue
        row = int(element.get("r", row + 2)) - 1
        column = -1
        for cell in element.iterfind("{*}c"):
            column += 1
            if reference := re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", "")):
                row = int(reference[2]) - 1
                column = sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(reference[1]))) - 1
            value = cell.findtext("{*}v")
            if cell.get("t") == "e":
                unseen.faults.append((row, column, _error(value)))
            elif cell.find("{*}f") is not None and cell.find("{*}is") is None:
                has_no_value = not value and cell.get("t") != "str"  # empty text is a value
                if has_no_value or (zero_is_unknown and value in ("0", "0.0")):
                    unseen.faults.append((row, column, _UNCALCULATED))
        if _is_set(element, "hidden") and len(unseen.hidden_rows) < _MOST_HIDDEN:
            unseen.hidden_rows.append(row)
        element.clear()


def _scan_ods(archive: zipfile.ZipFile, sheets: dict[str, Unseen]) -> None:
    content = archive.read("content.xml")
    if not re.search(rb"formula=|value-type=.error|rows-spanned=|visibility=", content):
        return
    # This format has no flag that asks for a calculation. A stored 0 is trusted only from a spreadsheet program.
    about = archive.read("meta.xml") if "meta.xml" in archive.namelist() else b""
    generator = re.search(rb"generator>([^<]*)", about)
    zero_is_unknown = not (generator and _OFFICE_SUITES.search(generator[1]))
    for table in ElementTree.fromstring(content).iterfind(".//{*}table"):
        unseen = sheets[_attribute(table, "name")]
        unseen.hidden_rows = _hidden_in_ods(table, "row")
        unseen.hidden_columns = _hidden_in_ods(table, "column")
        row = 0
        for cells in table.iterfind(".//{*}table-row"):
            column = 0
            for cell in cells:
                if fault := _fault_in_ods(cell, zero_is_unknown):
                    unseen.faults.append((row, column, fault))
                if (height := int(_attribute(cell, "number-rows-spanned", "1"))) > 1:
                    width = int(_attribute(cell, "number-columns-spanned", "1"))
                    unseen.merged.append([row, column, row + height - 1, column + width - 1])
                column += int(_attribute(cell, "number-columns-repeated", "1"))
            row += int(_attribute(cells, "number-rows-repeated", "1"))


def _hidden_in_ods(table: ElementTree.Element, kind: str) -> list[int]:
    hidden: list[int] = []
    number = 0
    for element in table.iterfind(f".//{{*}}table-{kind}"):
        count = int(_attribute(element, f"number-{kind}s-repeated", "1"))
        if _attribute(element, "visibility", "visible") != "visible":
            hidden += range(number, number + min(count, _MOST_HIDDEN - len(hidden)))
        number += count
    return hidden


def _fault_in_ods(cell: ElementTree.Element, zero_is_unknown: bool) -> str | None:
    text = cell.findtext("{*}p")
    if any(key.endswith("value-type") and value == "error" for key, value in cell.items()):
        return _error(text)
    if not _attribute(cell, "formula"):
        return None
    if text and re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", text):
        return _error(text)
    has_no_value = text is None and not any(key.endswith("value") for key in cell.attrib)
    is_zero = _attribute(cell, "value") in ("0", "0.0")
    return _UNCALCULATED if has_no_value or (is_zero and (zero_is_unknown or text is None)) else None


if __name__ == "__main__":
    sys.stdout.write(json.dumps(main(*map(int, sys.argv[1:]))))
