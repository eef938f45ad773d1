"""A pandas DataFrame as a sheet, so that its columns go through the same vocabulary as a file's."""

import datetime
import numbers
import sys
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, Protocol

import numpy as np

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.reading.containers.grid import Faulty, Sheet, Typed, tidy, without_float_noise

FRAME = "the DataFrame"  # what messages call one, in place of a file's name


class Frame(Protocol):
    """A pandas DataFrame. To name that type itself would load pandas."""

    @property
    def iloc(self) -> Any: ...


def is_frame(value: object) -> bool:
    """Return whether this is a DataFrame. Whoever has one has loaded pandas, so this never does."""
    frame_type = getattr(sys.modules.get("pandas"), "DataFrame", ())  # another thread may be halfway through loading it
    return isinstance(value, frame_type)


def frame_sheet(frame: Any) -> Sheet:
    """Return the header and the rows. The index is a column too, unless it only counts the rows."""
    if frame.size > limits.CELLS or frame.shape[1] > limits.COLUMNS:
        raise InputError(f"{FRAME} has more than {limits.CELLS:,} cells or {limits.COLUMNS:,} columns; give fewer")
    columns = [(label, frame.iloc[:, k]) for k, label in enumerate(frame.columns)]
    index = frame.index
    if has_own_index(frame):
        levels = [(name, index.get_level_values(k)) for k, name in enumerate(index.names)]
        columns = [(name, level) for name, level in levels if name is None or name not in frame.columns] + columns
    cells = ([_header(label), *_cells(values)] for label, values in columns)
    places = ["its header", *(f"index {label!r}" for label in index.tolist())]
    return Sheet(list(map(list, zip(*cells, strict=True))), places=places, is_a_frame=True)


def has_own_index(frame: Any) -> bool:
    index = frame.index
    only_counts = index.names == [None] and index.dtype.kind in "iu"
    return not only_counts or list(map(str, index)) == list(map(str, frame.columns))


def _header(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(filter(None, map(_cell, parts)))


def _cells(values: Any) -> list[str]:
    values = values.sparse.to_dense() if hasattr(values, "sparse") else values
    is_short_float = values.dtype.kind == "f" and values.dtype.itemsize < 8  # as a double, it would gain stray digits
    own = values.to_numpy() if is_short_float else values.tolist()
    return ["" if is_missing else _cell(value) for value, is_missing in zip(own, values.isna(), strict=True)]


def _cell(value: object) -> str:
    if value is None or isinstance(value, str | bool | np.bool_):
        return "" if value is None else tidy(str(value))
    if isinstance(value, datetime.time):  # pandas makes this of a spreadsheet's 0:01:30
        value = datetime.datetime.combine(datetime.date.min, value, None) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return f"{_cell(round(value / datetime.timedelta(microseconds=1)) / 10**6)} s"
    if isinstance(value, float):
        return without_float_noise(float(value))
    if isinstance(value, numbers.Real | Decimal):
        return Typed(str(value).removesuffix(".0"))
    if isinstance(value, datetime.date):
        return Faulty(f"the date {value}")
    if isinstance(value, Iterable) and not isinstance(value, bytes | dict):
        cells = list(map(_cell, value))
        return "; ".join(sorted(cells) if isinstance(value, set | frozenset) else cells)
    return Faulty(f"a {type(value).__name__}")
