"""JSON, with its numbers kept exact. That of other tools becomes sheets, so that its keys are read as headers."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from itertools import accumulate, zip_longest
from typing import Any

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.data.version import NEWEST_FORMAT
from hybrid.reading.cells.vocabulary import cell_words, key, meaning
from hybrid.reading.containers.grid import Sheet, Typed, tidy

SINGLE_VALUES = "single values"  # the name of their sheet
_TIMES = ("time", "standard_time")
_ARCS = ("predecessors", "successors")


def is_json(text: str) -> bool:
    """Return whether the text is JSON. That may follow a comment or a code fence, which the error then points at."""
    return re.match(r'(?:\s*(?://|```).*)*+\s*(\{|\[\s*([\[{\]"]|[\d.]+\s*,[\d.,\s]*\]\s*$))', text) is not None


def json_object(text: str) -> dict[str, Any]:
    return own_document(json_value(text))


def json_value(text: str) -> Any:
    if text.count(",") > limits.CELLS:
        raise InputError(f"more than {limits.CELLS:,} values; this is too large for a line or a balance")
    brackets = re.finditer(r"[\[\]{}]", re.sub(r'"(?:[^"\\]|\\.)*+(?:"|\\?$)', "", text, flags=re.DOTALL))
    if any(depth > limits.JSON_DEPTH for depth in accumulate(1 if b[0] in "[{" else -1 for b in brackets)):
        raise InputError(f"nested more than {limits.JSON_DEPTH} deep; see the schemas in models/")
    try:
        document = json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
        json.dumps(document, default=str, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}); correct it there"
        ) from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError("the JSON has a number of absurd length, or half a character; correct it") from None
    return document


def own_document(document: Any) -> dict[str, Any]:
    """Return a document in one of hybrid's own formats, without the keys that say which."""
    if not isinstance(document, dict):
        raise InputError("the JSON must be one object, in braces; see the schemas in models/")
    check_version(document.pop("format_version", NEWEST_FORMAT))
    document.pop("$schema", None)
    return document


def check_version(version: object) -> None:
    if not re.fullmatch(r"[1-9][0-9]{0,8}(\.0)?", str(version)):
        raise InputError(f"format_version is {version}; it must be a whole number, such as {NEWEST_FORMAT}")
    if float(str(version)) > NEWEST_FORMAT:
        raise InputError(
            f"written in format version {version}, but this hybrid reads up to {NEWEST_FORMAT}; upgrade hybrid"
        )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for name, value in pairs:
        if name in document:
            raise InputError(f"the key {name!r} stands twice in one object; remove one")
        document[name] = value
    return document


def json_sheets(document: Any) -> list[Sheet]:
    """Return a sheet for each list or map of records, and one of the single values, such as a takt time."""
    values: list[list[str]] = []
    sheets = list(_sheets_in(document, "tasks", "", values))
    counts = Counter(sheet.name for sheet in sheets)
    for sheet in (sheet for sheet in sheets if counts[sheet.name] > 1 and sheet.places):
        sheet.name = (sheet.places or [""])[0].partition(", entry")[0].strip("'")  # its whole path tells it apart
    if values:
        sheets.append(Sheet(values, SINGLE_VALUES, places=[f"key {name!r}" for name, _ in values]))
    if len(sheets) > limits.SHEETS:
        raise InputError(f"the file has more than {limits.SHEETS} separate lists; save the tasks and their arcs alone")
    return sheets


def _sheets_in(value: Any, name: str, path: str, values: list[list[str]]) -> Iterator[Sheet]:
    role = meaning(name).role
    if not isinstance(value, dict | list):
        values.append([name, _cell(value)])
    elif not value:
        return
    elif isinstance(value, list):
        yield _list_sheet(value, name, path)
    elif path and role in (*_TIMES, *_ARCS, "demand") and not any(isinstance(one, dict) for one in value.values()):
        owner = "model" if role == "demand" else "id"
        yield _records_sheet([{owner: id_, name: one} for id_, one in value.items()], name, path)
    elif _is_map_of_records(value):
        yield _records_sheet([{"id": id_, **record} for id_, record in value.items()], name, path)
    else:
        columns = _parallel_lists(value)
        if columns:
            records = [dict(zip(columns, row, strict=True)) for row in zip_longest(*columns.values())]
            yield _records_sheet(records, name, path)
        for inner, one in value.items():
            if inner not in columns:
                yield from _sheets_in(one, inner, f"{path}.{inner}".lstrip("."), values)


def _is_map_of_records(value: dict[str, Any]) -> bool:
    """Return whether the keys are ids, as in {"A": {"time": 5}, "B": {"time": 7}}."""
    if not all(isinstance(record, dict) for record in value.values()):
        return False
    return all(any(meaning(name).role in _TIMES for name in record) for record in value.values())


def _parallel_lists(value: dict[str, Any]) -> dict[str, list[Any]]:
    """Return the lists that have an entry for each task, as in {"ids": [...], "times": [...]}."""
    lists = {name: one for name, one in value.items() if isinstance(one, list) and one}
    flat = {name: one for name, one in lists.items() if not any(isinstance(entry, dict | list) for entry in one)}
    count = next((len(one) for name, one in flat.items() if meaning(name).role in _TIMES), None)
    of_lists = {name: one for name, one in lists.items() if meaning(name).role in _ARCS and not _are_pairs(one)}
    return {name: one for name, one in (flat | of_lists).items() if len(one) == count}


def _are_pairs(entries: list[Any]) -> bool:
    return all(isinstance(entry, list) and len(entry) == 2 for entry in entries)


def _list_sheet(entries: list[Any], name: str, path: str) -> Sheet:
    if all(isinstance(entry, dict) for entry in entries):
        return _records_sheet(_timed_records(entries, name) or entries, name, path)
    if _are_pairs(entries) and (meaning(name).role in _ARCS or key(name) in cell_words("arcs")):
        return _records_sheet([{"from": before, "to": after} for before, after in entries], name, path)
    rows = [list(map(_cell, entry if isinstance(entry, list) else [entry])) for entry in entries]
    return Sheet(rows, name, places=_places(path, len(rows))[1:])


def _timed_records(records: list[dict[str, Any]], name: str) -> list[dict[str, Any]]:
    """Return the records that have times, however deep they are nested. Each is labelled with what it is part of."""
    if any(meaning(field).role in _TIMES for record in records for field in record):
        return records
    found = []
    for record in records:
        label = _cell(record.get("name", record.get("id")))
        parent = {name: label} if label and meaning(name).role in (None, "lookalike") else {}
        for field, value in record.items():
            if isinstance(value, list) and all(isinstance(one, dict) for one in value):
                found += [parent | one for one in _timed_records(value, field)]
    return found


def _records_sheet(records: list[dict[str, Any]], name: str, path: str) -> Sheet:
    flat = [dict(_cells_of(record)) for record in records]
    header = list(dict.fromkeys(name for record in flat for name in record))
    if len(header) * len(flat) > limits.CELLS:
        raise InputError(f"{path or 'the list'} has more than {limits.CELLS:,} values; give all records the same keys")
    rows = [header, *([record.get(name, "") for name in header] for record in flat)]
    return Sheet(rows, name, places=_places(path, len(records)))


def _places(path: str, count: int) -> list[str]:
    where = repr(path) if path else "the list"
    return [where, *(f"{where}, entry {number}" for number in range(1, count + 1))]


def _cells_of(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Return a record's cells.

    A map inside a record, such as a time for each model, gives a column for each of its keys.
    """
    for name, value in record.items():
        header = f"{prefix} {name}".strip()
        if isinstance(value, dict):
            yield from _cells_of(value, header if meaning(name).role else prefix)
        elif isinstance(value, list) and key(name) in cell_words("observation"):
            yield from ((f"{header} {number}", _cell(one)) for number, one in enumerate(value, 1))
        else:
            yield header, _cell(value)


def _cell(value: Any) -> str:
    if isinstance(value, dict):
        return _cell(next((one for name, one in value.items() if meaning(name).role in ("id", "task")), str(value)))
    if isinstance(value, list):
        return "; ".join(map(_cell, value))
    if isinstance(value, int | Decimal) and not isinstance(value, bool):
        return Typed(value)
    return "" if value is None else tidy(str(value))
