"""A small invented line to start from."""

import io

from hybrid.output.assignment import Cell, csv_bytes

_OPTIONAL = {
    "rating": "the pace that was observed, as in 110%. The times are multiplied by it.",
    "allowance": "what is added for rest and delays, as in 15%.",
    "frequency": "how often the task is done for each unit, as in 6 or 1/20.",
    "variation": "the standard deviation of the time as a part of it, as in 10%.",
    "allowed_stations": "the stations that the task may go to, as in 1 3-4.",
    "leg": "front or back, if the task must be on that leg of the U.",
    "together": "a label. Tasks with the same label share a station.",
    "apart": "a label. Tasks with the same label are at different stations.",
    "current_station": "the station that has the task today, to rebalance from.",
}
_ROWS: list[list[Cell]] = [
    ["task", "name", "predecessors", "Basic (s)", "Deluxe (s)", *_OPTIONAL],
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
    "For a stopwatch's readings, call the columns Obs 1, Obs 2 and so on instead. The time is their mean.",
    "The other columns are optional. Leave them empty, or delete them.",
    *(f"{name}: {text}" for name, text in _OPTIONAL.items()),
    "Then run: hybrid solve FILE --stations 3 --output plan.html",
]


def starter_csv() -> bytes:
    """Return the template as CSV. A text file has no second sheet, so the notes stand below the table."""
    notes: list[list[Cell]] = [[f"# {name} is optional: {text}"] for name, text in _OPTIONAL.items()]
    return csv_bytes([*_ROWS, [], *notes])


def starter_workbook() -> bytes:
    from hybrid.output.xlsx_sheets import add_table, new_book

    with new_book(buffer := io.BytesIO()) as book:
        # As text, "2,3" stays a list, "2-5" a range and "1/20" a frequency.
        as_text = [_ROWS[0].index(name) for name in ("task", "predecessors", "frequency", "allowed_stations")]
        add_table(book, "Line", _ROWS, text_columns=as_text)
        add_table(book, "Instructions", [[text] for text in _HELP]).set_column(0, 0, 100)
    return buffer.getvalue()
