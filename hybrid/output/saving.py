"""Saves an answer in the format that the file's suffix names."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from hybrid.api.given import BalanceSource
from hybrid.api.options import Effort, checked_line
from hybrid.api.review import line_as_solved, reviewed
from hybrid.checker.rules import violations
from hybrid.data.display import Displayed
from hybrid.data.errors import InputError, input_errors
from hybrid.data.line import Layout, Line
from hybrid.data.numbers import Numeric
from hybrid.data.result import Result
from hybrid.data.studies import Sweep
from hybrid.engines.core.run import Listener
from hybrid.output.assignment import assignment_rows, csv_bytes
from hybrid.output.files import PathName, check_outputs, write_whole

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


def report(
    line: Line,
    balance: BalanceSource,
    *paths: PathName,
    order: Sequence[str] | None = None,
    cycle_time: Numeric | None = None,
    layout: Layout | None = None,
    walk: Numeric | None = None,
    peak: Numeric | None = None,
    limits: Mapping[str, Numeric] | None = None,
    time_limit: float = 3,
    workers: int | None = None,
    progress: Listener | None = None,
) -> Result:
    """Check a balance from any source, search for its bound, and save it to each of `paths`.

    Raises InvalidBalance if the balance does not fit the line.
    """
    check_outputs(paths, RESULT_SUFFIXES, [balance])
    with input_errors():
        run = Effort(time_limit=time_limit, workers=workers).start(progress)
    goal = {"cycle_time": cycle_time, "layout": layout}
    result = reviewed(checked_line(line), balance, run, goal, order, walk=walk, peak=peak, limits=limits)
    for path in paths:
        save(line, result, path)
    return result


def _result(line: Line, result: Result, suffix: str) -> bytes:
    if not result.stations:
        raise InputError(f"there is no balance to write as {suffix}; only .json can hold this result")
    solved = line_as_solved(line, result)
    if result.line_digest != line.digest() or violations(solved, result, result.layout, result.takt_time):
        raise InputError("this result is not of this line; hybrid.report judges a balance anew")
    if suffix == ".csv":
        return csv_bytes(assignment_rows(solved, result))
    if suffix == ".xlsx":
        from hybrid.output.workbook import result_workbook

        return result_workbook(solved, result)
    from hybrid.output.pages import chart_svg, report_page

    return chart_svg(solved, result) if suffix == ".svg" else report_page(solved, result)


def _sweep(line: Line, sweep: Sweep, suffix: str) -> bytes:
    from hybrid.output.pages import sweep_page
    from hybrid.output.workbook import sweep_workbook

    if suffix == ".csv":
        return csv_bytes(sweep.table())
    return sweep_workbook(sweep) if suffix == ".xlsx" else sweep_page(line.name, sweep)
