"""The one error that bad input raises, with pydantic's complaints put in words for users."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError

_MOST_OF_ONE_CAUSE = 5
_NOT_A_PLACE = re.compile(r"number|by model|\[key\]|.*\[.*\]")  # the names of a union's branches
_WANTED = {
    "int": "a whole number",
    "float": "a number",
    "finite": "a number",
    "string": "text",
    "bool": "true or false",
    "list": "a list, as in [1, 2]",
    "tuple": "a list, as in [1, 2]",
    "dict": "names with values, in braces",
    "model": "names with values, in braces",
}
_BOUNDS = {
    "greater_than": "is too small; give more than {gt}",
    "greater_than_equal": "is too small; give {ge} or more",
    "less_than": "is too large; give less than {lt}",
    "less_than_equal": "is too large; give {le} or less",
    "literal_error": "is not known; give {expected}",
}
_OTHERS = {
    "missing": "this is missing; add it",
    "extra_forbidden": "this name is not known; correct or remove it",
    "string_too_short": "this is empty; give it a name",
    "too_short": "this has too few entries; give at least {min_length}",
    "too_long": "this has too many entries; give at most {max_length}",
}
SHOWN = 50


def in_plain_words(error: ValidationError) -> list[str]:
    """Tell the same fault in many entries of a list once."""
    alike = defaultdict(list)
    parents = {details["loc"][:k] for details in error.errors() for k in range(len(details["loc"]))}
    for details in error.errors():
        if details["type"] == "too_short" and details["loc"] in parents:
            continue  # It is short only because its entries were refused.
        place = ".".join(str(part) for part in details["loc"] if not _NOT_A_PLACE.fullmatch(str(part)))
        problem = f"{place}: {_fault(details)}" if place else _fault(details)
        alike[re.sub(r"\d+", "", place), details["type"]].append(problem)
    problems = []
    for first, *others in (list(dict.fromkeys(found)) for found in alike.values()):
        if len(others) < _MOST_OF_ONE_CAUSE:
            problems += [first, *others]
        else:
            problems.append(f"{first}\n  this is the first of {len(others) + 1:,} faults of the same kind")
    return problems


def _fault(details: Mapping[str, Any]) -> str:
    kind = details["type"]
    context = details.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind in _OTHERS:
        return _OTHERS[kind].format(**context)
    given = details["input"]
    shown = (
        repr(given[:40]) if isinstance(given, str) else "this" if isinstance(given, dict | list) else str(given)[:40]
    )
    if kind in _BOUNDS:
        return f"{shown} {_BOUNDS[kind].format(**context)}"
    wanted = _WANTED.get(kind.partition("_")[0])
    return f"{shown} cannot be used; " + (f"give {wanted}" if wanted else "correct it")


class InputError(ValueError):
    """Bad input. Each of `problems` names a place, what is wrong there and how to mend it.

    Many faults of one kind are told as one problem. `faults` has each of them.
    """

    def __init__(self, *problems: str, faults: Iterable[str] = ()) -> None:
        super().__init__(*problems)
        self.problems = problems
        self.faults = tuple(faults) or problems

    def __str__(self) -> str:
        hidden = len(self.problems) - SHOWN
        return "\n".join([*self.problems[:SHOWN], *([f"... and {hidden} more"] if hidden > 0 else [])])


@contextmanager
def input_errors(source: str = "") -> Iterator[None]:
    """Turn pydantic's complaints into an InputError, and put the name of `source` before each problem."""
    prefix = f"{source}: " if source else ""
    try:
        yield
    except ValidationError as error:
        raise InputError(*(prefix + problem for problem in in_plain_words(error))) from None
    except InputError as error:
        error.args = error.problems = tuple(prefix + problem for problem in error.problems)
        error.faults = tuple(prefix + fault for fault in error.faults)
        raise error from None


def listed(names: Iterable[object], most: int = 12) -> str:
    """Return names as a sentence has them: "a, b and c"."""
    words = [str(name) for name in names]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
