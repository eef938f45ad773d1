"""Files to start from: the sample lines, and a template."""

from pathlib import Path

from hybrid.data.errors import InputError
from hybrid.data.sample_lines import samples_folder
from hybrid.output.starter import starter_csv, starter_workbook
from hybrid.output.writing import PathName, check_outputs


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
