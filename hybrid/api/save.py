"""Saves an answer in the format that the file's suffix names."""

from pathlib import Path

from hybrid.checker.violations import violations
from hybrid.data.comparisons import Sweep
from hybrid.data.display import Displayed
from hybrid.data.errors import InputError
from hybrid.data.line import Line
from hybrid.data.result import Result
from hybrid.output.assignment import assignment_rows, csv_bytes
from hybrid.output.writing import PathName, check_outputs, write_whole
from hybrid.solving.request import checked_line
from hybrid.solving.review import line_as_solved

RESULT_SUFFIXES = (".html", ".xlsx", ".csv", ".svg", ".json")
SWEEP_SUFFIXES = (".html", ".xlsx", ".csv", ".json")


def save(line: Line, answer: Displayed, path: PathName) -> None:
    """Write what `solve` or `sweep` returned for this line. Any other answer can be saved as .json."""
    suffix = Path(path).suffix.lower()
    check_outputs(
        [path],
        RESULT_SUFFIXES if isinstance(answer, Result) else SWEEP_SUFFIXES if isinstance(answer, Sweep) else (".json",),
    )
    if isinstance(answer, Result) and suffix != ".json":
        content = _result(checked_line(line), answer, suffix)
    elif isinstance(answer, Sweep) and suffix != ".json":
        content = _sweep(line, answer, suffix)
    else:
        content = answer.model_dump_json(indent=1).encode() + b"\n"
    write_whole(path, content)


def _result(line: Line, result: Result, suffix: str) -> bytes:
    if not result.stations:
        raise InputError(f"there is no balance to write as {suffix}; only .json can hold this result")
    solved = line_as_solved(line, result)
    if result.line_digest != line.digest() or violations(solved, result, result.layout, result.takt_time):
        raise InputError("this result is not of this line; hybrid.report judges a balance anew")
    if suffix == ".csv":
        return csv_bytes(assignment_rows(solved, result))
    if suffix == ".xlsx":
        from hybrid.output.xlsx import result_workbook

        return result_workbook(solved, result)
    from hybrid.output.markup import chart_svg, report_page

    return chart_svg(solved, result) if suffix == ".svg" else report_page(solved, result)


def _sweep(line: Line, sweep: Sweep, suffix: str) -> bytes:
    from hybrid.output.markup import sweep_page
    from hybrid.output.xlsx import sweep_workbook

    if suffix == ".csv":
        return csv_bytes(sweep.table())
    return sweep_workbook(sweep) if suffix == ".xlsx" else sweep_page(line.name, sweep)
