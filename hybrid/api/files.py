"""Files for other programs and to start from: a line or its model, the sample lines, and a template."""

import json
from pathlib import Path

from hybrid.api.formulate import MODEL_SUFFIXES, formulate
from hybrid.data.errors import InputError, input_errors
from hybrid.data.lines.line import Layout, Line
from hybrid.data.numbers import Numeric
from hybrid.data.option_names import option
from hybrid.data.samples import samples_folder
from hybrid.data.version import NEWEST_FORMAT
from hybrid.output.line_files import alb_bytes, starter_csv, starter_workbook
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
            line = line.revised(station_count=stations, takt_time=cycle_time)
        content = _line_file(line, suffix)
    write_whole(path, content)


def _line_file(line: Line, suffix: str) -> bytes:
    if suffix == ".xlsx":
        from hybrid.output.line_files import line_workbook

        if line.rules.pins:
            raise InputError("an .xlsx file cannot hold pins; save the line as .json")
        return line_workbook(line)
    if suffix == ".alb":
        return alb_bytes(line)
    document = {"format_version": NEWEST_FORMAT, **line.model_dump(mode="json", exclude_defaults=True)}
    return json.dumps(document, indent=1, ensure_ascii=False).encode() + b"\n"


def samples(folder: PathName = "models") -> list[Path]:
    """Copy the invented sample lines and the JSON Schemas into a folder.

    Args:
        folder: Where they go. It is made if it is missing. A file that is there already stays as it is.

    Returns:
        The files that were written.

    Raises:
        InputError: The folder cannot be written to.

    Example:
        >>> written = hybrid.samples("my samples")
        >>> len(hybrid.read("my samples/kettle.csv").tasks)
        12
    """
    written = []
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for source in sorted(samples_folder().glob("*.*")):
            if not (target := Path(folder, source.name)).exists():
                target.write_bytes(source.read_bytes())
                written.append(target)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written to ({error.strerror}); choose another folder") from None
    return written


def template(path: PathName) -> None:
    """Write a small invented line to start from.

    Args:
        path: A new .xlsx or .csv file.

    Raises:
        InputError: The file exists already, or cannot be written.

    Example:
        >>> hybrid.template("line.xlsx")
    """
    check_outputs([path], (".xlsx", ".csv"))
    content = starter_csv() if Path(path).suffix.lower() == ".csv" else starter_workbook()
    try:
        with open(path, "xb") as file:
            file.write(content)
    except OSError as error:
        fault = "it exists already, and is never written over" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"{path}: {fault}; choose another name") from None
