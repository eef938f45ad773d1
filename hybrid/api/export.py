"""Writes a line, or its integer model, for other programs."""

import json
from pathlib import Path

from hybrid.api.formulate import MODEL_SUFFIXES, formulate
from hybrid.data.errors import InputError, input_errors
from hybrid.data.line import Layout, Line
from hybrid.data.numbers import Numeric
from hybrid.data.spelling import option
from hybrid.data.version import NEWEST_FORMAT
from hybrid.output.alb import alb_bytes
from hybrid.output.writing import PathName, check_outputs, write_whole
from hybrid.solving.question import checked_line

EXPORT_SUFFIXES = (".alb", ".json", ".xlsx", *MODEL_SUFFIXES)


def export(
    line: Line,
    path: PathName,
    *,
    stations: int | None = None,
    cycle_time: Numeric | None = None,
    layout: Layout | None = None,
) -> None:
    """Write a line for another program, in the format that the suffix names. What it cannot hold is refused.

    Args:
        line: The line, from `read` or built in code.
        path: An .alb file, the line's own .json or .xlsx, or its integer model as .mps or .lp.
        stations: The number of stations, in place of the line's own. A model needs one.
        cycle_time: The takt time that the line's file is to state.
        layout: For a model, "u" or "straight". The default is "u".

    Raises:
        InputError: The file cannot be written, or its format cannot hold the line.

    Example:
        >>> hybrid.export(hybrid.read("models/kettle.csv"), "kettle.mps", stations=4)
    """
    check_outputs([path], EXPORT_SUFFIXES)
    suffix, line = Path(path).suffix.lower(), checked_line(line)
    if suffix in MODEL_SUFFIXES:
        if cycle_time is not None:
            raise InputError(f"{path}: the model minimises the cycle time; leave out {option('cycle_time')}")
        if not (stations := line.station_count if stations is None else stations):
            raise InputError(f"{path}: the model needs the number of stations; give {option('stations')}")
        formulate(line, stations, layout=layout).save(path)
        return
    with input_errors(str(path)):
        if layout is not None:
            raise InputError(f"a line's file cannot hold a layout; leave out {option('layout')}")
        if stations is not None or cycle_time is not None:
            line = Line.model_validate({**dict(line), "station_count": stations, "takt_time": cycle_time})
        content = _line_file(line, suffix)
    write_whole(path, content)


def _line_file(line: Line, suffix: str) -> bytes:
    if suffix == ".xlsx":
        from hybrid.output.line_workbook import line_workbook

        if line.rules.pins:
            raise InputError("an .xlsx file cannot hold pins; save the line as .json")
        return line_workbook(line)
    if suffix == ".alb":
        return alb_bytes(line)
    document = {"format_version": NEWEST_FORMAT, **line.model_dump(mode="json", exclude_defaults=True)}
    return json.dumps(document, indent=1, ensure_ascii=False).encode() + b"\n"
