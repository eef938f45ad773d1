"""Writes the files that the readers are tested on."""

import csv
import io

import openpyxl


def table(text):
    """A row on each line, with cells between bars. Numbers become numbers."""
    return [[_cell(cell.strip()) for cell in row.split("|")] for row in text.strip("\n").split("\n")]


def _cell(text):
    try:
        return float(text) if "." in text else int(text)
    except ValueError:
        return text or None


def workbook(path, merge=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in table(rows) if isinstance(rows, str) else rows:
            sheet.append(row)
        for cells in merge:
            sheet.merge_cells(cells)
    book.save(path)
    return path


def delimited(path, rows, separator=",", encoding="utf-8", ending="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows(rows)
    path.write_bytes(text.getvalue().encode(encoding))
    return path


def facts(line):
    """The weighted times in order, and the arcs by position."""
    number = {task.id: k + 1 for k, task in enumerate(line.tasks)}
    return [float(t) for t in line.weighted_times().values()], sorted((number[a], number[b]) for a, b in line.arcs)
