"""Hands an answer over: to the caller, or to a file in the format that its suffix names."""

import json
from functools import partial
from pathlib import Path
from typing import TypeVar

from hybrid.checker.violations import violations
from hybrid.data.answers.result import Certificate, Interrupted, Result
from hybrid.data.answers.running import Launch, Simulation
from hybrid.data.answers.studies import Arrangement, Sweep, buffer_table
from hybrid.data.errors import InputError
from hybrid.data.frozen import PICTURE, Displayed
from hybrid.data.lines.line import Line, is_cell, working_copy
from hybrid.data.questions.balance import station_by_operator
from hybrid.engines.core.run import Run
from hybrid.output.figures import bench_rows, conditions_line, conditions_of_sweep
from hybrid.output.order_list import order_rows
from hybrid.output.tables import assignment_rows, csv_bytes
from hybrid.output.writing import PathName, check_outputs, write_whole
from hybrid.solving.in_force import with_homes, with_saved_second_files
from hybrid.solving.question import checked_line

Answer = TypeVar("Answer", bound=Displayed)
RESULT_SUFFIXES = (".html", ".xlsx", ".csv", ".svg", ".json")
SWEEP_SUFFIXES = (".html", ".xlsx", ".csv", ".json")
LAUNCH_SUFFIXES = (".html", ".xlsx", ".csv", ".json")
SIMULATION_SUFFIXES = (".html", ".csv", ".json")


def save(line: Line, answer: Displayed, path: PathName) -> None:
    """Write an answer to a file, in the format that its suffix names. The file is written whole or not at all.

    Args:
        line: The line that the answer is for.
        answer: What `solve`, `sweep` or another function returned.
        path: For a Result, a .html, .xlsx, .csv, .svg or .json file. For a Sweep, an Arrangement or a Launch of
            orders, any of those but .svg. For a Simulation, .html, .csv or .json. For other answers, a .json file.

    Raises:
        InputError: The file cannot be written, or the answer is not of this line.

    Example:
        >>> line = hybrid.read("models/kettle.csv")
        >>> hybrid.save(line, hybrid.solve(line, stations=4), "plan.html")
    """
    suffix = Path(path).suffix.lower()
    kinds = {Result: RESULT_SUFFIXES, Sweep: SWEEP_SUFFIXES, Simulation: SIMULATION_SUFFIXES}
    kinds |= {Launch: LAUNCH_SUFFIXES} if isinstance(answer, Launch) and answer.orders else {}
    check_outputs([path], next((own for kind, own in kinds.items() if isinstance(answer, kind)), (".json",)))
    line = answer.line or line if isinstance(answer, Arrangement) else line
    if would_lose_a_plan(answer, path):
        raise InputError(f"{path}: this answer has no balance, so it does not replace that file; choose another name")
    if isinstance(answer, Result) and suffix != ".json":
        content = _result_file(checked_line(line), answer, suffix)
    elif isinstance(answer, Sweep) and suffix != ".json":
        content = _sweep_file(line, answer, suffix)
    elif isinstance(answer, Simulation) and suffix != ".json":
        content = _simulation_file(checked_line(line), answer, suffix)
    elif isinstance(answer, Launch) and suffix != ".json":
        content = _launch_file(checked_line(line), answer, suffix)
    else:
        content = answer.model_dump_json(indent=1).encode() + b"\n"
    write_whole(path, content)


def would_lose_a_plan(answer: Displayed, path: PathName) -> bool:
    """Return whether an answer without any balance would replace a file that is not such an answer itself."""
    results = answer.results if isinstance(answer, Sweep) else [answer] if isinstance(answer, Result) else None
    if results is None or any(own.stations for own in results) or not Path(path).is_file():
        return False
    try:
        document = json.loads(Path(path).read_bytes())
        return any(own["stations"] for own in document.get("results", [document]))
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return True


def _result_file(line: Line, result: Result, suffix: str) -> bytes:
    if not result.stations:
        raise InputError(f"there is no balance to write as {suffix}; only .json can hold this result")
    solved = working_copy(line_as_solved(line, result))
    if result.line_digest != solved.digest() or violations(solved, result, result.layout, result.takt_time):
        raise InputError("this result is not of this line; hybrid.report judges a balance anew")
    if suffix == ".csv":
        return csv_bytes(assignment_rows(solved, result))
    if suffix == ".xlsx":
        from hybrid.output.xlsx_plan import result_workbook

        return result_workbook(solved, result)
    from hybrid.output.markup import chart_svg, report_page

    return chart_svg(solved, result) if suffix == ".svg" else report_page(solved, result)


def line_as_solved(line: Line, result: Result) -> Line:
    """Return the line under the rules, with the team and from the start that the result was found with."""
    people = result.current_operators or station_by_operator(result.rebalancing.stations if result.rebalancing else ())
    as_solved = {"rules": result.rules, "team": result.team, "current_operators": people}
    return with_saved_second_files(line, result).but(
        **as_solved | {"tasks": with_homes(line.tasks, result.current_stations)}
    )


def _sweep_file(line: Line, sweep: Sweep, suffix: str) -> bytes:
    from hybrid.output.markup import sweep_page
    from hybrid.output.xlsx import arrangement_workbook, sweep_workbook, trade_workbook

    digests = (line.but(demand=p.demand, rules=p.rules, team=p.team).digest() for p in sweep.results)
    if is_cell(checked_line(line)) and list(digests) != [point.line_digest for point in sweep.results]:
        raise InputError("this sweep is not of this cell; sweep it anew")
    if isinstance(sweep, Arrangement) and not sweep.line:
        raise InputError(f"there are no benches to write as {suffix}; only .json can hold this answer")
    if isinstance(sweep, Arrangement) and suffix != ".html":
        return csv_bytes(bench_rows(line, sweep)) if suffix == ".csv" else arrangement_workbook(line, sweep)
    if suffix == ".csv":
        buffers = buffer_table(sweep)
        table = [*sweep.table(), [], *buffers] if buffers else sweep.table()
        return csv_bytes(_with_conditions(table, conditions_of_sweep(sweep)))
    if suffix == ".html":
        return sweep_page(line, sweep)
    return trade_workbook(sweep) if sweep.trade and sweep.results else sweep_workbook(sweep)


def _simulation_file(line: Line, simulation: Simulation, suffix: str) -> bytes:
    from hybrid.output.markup import simulation_page

    line = line.but(rules=simulation.rules, team=simulation.team)
    if simulation.line_digest != line.digest():
        raise InputError("this simulation is not of this line; simulate it anew")
    if suffix == ".csv":
        return csv_bytes(_with_conditions(simulation.table(), conditions_line(simulation.conditions, simulation.unit)))
    return simulation_page(line, simulation)


def _launch_file(line: Line, launch: Launch, suffix: str) -> bytes:
    from hybrid.output.markup import launch_page
    from hybrid.output.xlsx import launch_workbook

    if suffix == ".csv":
        return csv_bytes(order_rows(line, launch))
    return launch_page(line, launch) if suffix == ".html" else launch_workbook(line, launch)


def _with_conditions(table: list[list[str]], conditions: str) -> list[list[str]]:
    """Add a last column, whose first cell has the conditions. The rows stay those that a program expects."""
    if not conditions:
        return table
    header, first, *others = table
    return [[*header, "conditions"], [*first, conditions.replace(";", " |")], *others]


def delivered(line: Line, answer: Answer, run: Run) -> Answer:
    """Return the answer, or raise it after Ctrl-C."""
    if run.clock.interrupted:
        raise Interrupted(with_picture(line, answer))
    return with_picture(line, answer)


def with_picture(line: Line, answer: Answer) -> Answer:
    """Return the answer, which draws its chart when a notebook shows it. That is no part of its JSON or equality."""
    parts = answer.results if isinstance(answer, Sweep) else [answer.better] if isinstance(answer, Certificate) else []
    for own in (answer, *parts):
        if isinstance(own, Result | Sweep):
            own.__dict__[PICTURE] = partial(_picture, line)
    return answer


def _picture(line: Line, answer: Result | Sweep) -> str:
    from hybrid.output.markup import chart_svg, sweep_charts

    if isinstance(answer, Sweep):
        return sweep_charts(answer).decode()
    if not answer.stations:
        return ""
    line = with_saved_second_files(line, answer)
    line = line if answer.demand == line.demand else line.with_demand(answer.demand)
    return chart_svg(line_as_solved(line, answer), answer).decode().partition("?>")[2]
