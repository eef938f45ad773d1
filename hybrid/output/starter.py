"""A small invented line to start from."""

import io

from hybrid.output.assignment import Cell, csv_bytes

_ROWS: list[list[Cell]] = [
    ["task", "name", "predecessors", "Basic (s)", "Deluxe (s)"],
    ["demand", "", "", 300, 100],
    ["1", "Place housing", "", 14, 14],
    ["2", "Fit heater", "1", 26, 31.5],
    ["3", "Fit switch", "1", 18, 18],
    ["4", "Fit display", "3", 0, 24],
    ["5", "Wire up", "2 3", 32, 40],
    ["6", "Close housing", "4 5", 21, 21],
    ["7", "Test", "6", 25, 33],
    ["8", "Pack", "7", 17, 19],
]
_HELP = [
    "How to fill this in",
    "The sheet Line holds an invented kettle. Type your own line over it.",
    "One row a task. Under predecessors, list the tasks that must be done before it, with spaces between.",
    "One column a model, with 0 where the model skips the task. The row named demand gives the mix.",
    "For a single model, keep one column, call it time (s), and delete the demand row.",
    "Rules are optional columns: allowed_stations, leg, together, apart and current_station.",
    "Then run: hybrid solve FILE --stations 3 --output plan.html",
]


def starter_csv() -> bytes:
    return csv_bytes(_ROWS)


def starter_workbook() -> bytes:
    from hybrid.output.xlsx import add_table, new_book

    with new_book(buffer := io.BytesIO()) as book:
        add_table(book, "Line", _ROWS, text_columns=(0, 2))  # as text, "2,3" stays a list and "2-5" a range
        add_table(book, "Instructions", [[text] for text in _HELP]).set_column(0, 0, 100)
    return buffer.getvalue()
