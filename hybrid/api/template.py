"""Writing a file to start from."""

from pathlib import Path

from hybrid.data.errors import InputError
from hybrid.output.starter import starter_csv, starter_workbook
from hybrid.output.writing import PathName, check_outputs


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
