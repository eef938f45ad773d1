"""What every workbook is made of: tables in which text stays text, and labelled charts."""

import io
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from hybrid.output.assignment import Cell


def new_book(buffer: io.BytesIO) -> Any:
    return xlsxwriter.Workbook(buffer, {"in_memory": True})


def add_table(book: Any, name: str, rows: Sequence[Sequence[Cell]], text_columns: Sequence[int] = ()) -> Any:
    """Add a sheet with a bold header."""
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True, "bottom": 1})
    as_text = book.add_format({"num_format": "@"})
    rounded = book.add_format({"num_format": "0.0##", "align": "left"})
    whole = book.add_format({"align": "left"})
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            style = bold if r == 0 else as_text if c in text_columns else None
            if isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
                sheet.write_rich_string(r, c, cell[:1], cell[1:2], cell[2:])  # XlsxWriter would take it for markup
            elif cell == "":
                sheet.write_blank(r, c, None, style)
            elif isinstance(cell, str):
                sheet.write_string(r, c, cell, style)
            elif cell is not None:
                sheet.write_number(r, c, cell, rounded if isinstance(cell, float) else whole)
    for c in range(len(rows[0])):
        longest = max(len(row[c]) if isinstance(row[c], str) else 8 for row in rows[:200] if c < len(row))  # type: ignore[arg-type]
        sheet.set_column(c, c, min(longest, 45) + 2, as_text if c in text_columns else None)
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet


def label_chart(chart: Any, title: str, across: str, up: str) -> None:
    chart.set_title({"name": title, "name_font": {"size": 12}})
    chart.set_x_axis({"name": across})
    chart.set_y_axis(
        {
            "name": up,
            "min": 0,
            "num_format": "General",
            "major_gridlines": {"visible": True, "line": {"color": "#e5e5e5"}},
        }
    )
