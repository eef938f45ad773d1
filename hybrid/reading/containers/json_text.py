"""JSON files, with their numbers kept exact and their format version checked."""

import json
import re
from decimal import Decimal
from itertools import accumulate
from typing import Any

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.data.version import NEWEST_FORMAT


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
