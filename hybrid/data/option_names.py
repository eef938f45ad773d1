"""Names an option in a message as the reader would give it: as a keyword in Python, a flag, or a field of the app."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

Value = str | int | Sequence[str] | Sequence[int] | Mapping[str, str | int | Sequence[str]]
Spelling = Callable[[str, Value | None, bool], str]  # takes the arguments of `option`

ANY_COLUMN = "NAME"  # stands for a column that the user is to choose
_IRREGULAR_FLAGS = {"columns": "--column", "limits": "--limit", "resources": "--limit"}
_SWITCHES = ("tidy", "same_entry_exit", "meet_takt", "smooth", "sequence", "keep_conditions")


def as_keyword(keyword: str, value: Value | None, _quoted: bool) -> str:
    if keyword in _SWITCHES:
        return f"{keyword}=True"
    return f"{keyword}=" if value is None else f"{keyword}={value!r}"


def in_quotes(text: str) -> str:
    """Quote the text for this computer's shell. On Windows, cmd.exe would keep single quotes as part of it."""
    if sys.platform == "win32":
        return '"{}"'.format(re.sub(r'(\\*)("|\Z)', lambda end: 2 * end[1] + (end[2] and '\\"'), text))
    if "'" in text and not re.search(r'["$`\\!]', text):
        return f'"{text}"'
    return "'{}'".format(text.replace("'", "'\\''"))


def as_command(words: Iterable[str]) -> str:
    """Join the words into a line for this computer's shell."""
    return " ".join(word if re.fullmatch(r"[\w./-]+", word) else in_quotes(word) for word in words)


def pairs_of(values: Mapping[str, str | int | Sequence[str]]) -> list[tuple[str, str | int]]:
    """Return each name with each of its values."""
    return [(name, own) for name, one in values.items() for own in ([one] if isinstance(one, str | int) else one)]


def as_flag(keyword: str, value: Value | None, quoted: bool) -> str:
    flag = _IRREGULAR_FLAGS.get(keyword, "--" + keyword.replace("_", "-"))
    if value is None:
        return flag
    if keyword == "columns" and isinstance(value, Mapping):
        return " ".join(
            f"{flag} {role}={in_quotes(str(name))}" if quoted else f"{flag} {role}={name}"
            for role, name in value.items()
        )
    if keyword == "where" and isinstance(value, Mapping):
        return " ".join(f"{flag} {in_quotes(f'{column}={own}')}" for column, own in pairs_of(value))
    if keyword in ("avoid", "per_unit", "at_most", "latest", "setup") and isinstance(value, Mapping):
        return " ".join(f"{flag} {as_command([name])}={weight}" for name, weight in value.items())
    if isinstance(value, Mapping):
        text = ",".join(f"{name}={number}" for name, number in value.items())
    else:
        text = str(value) if isinstance(value, str | int) else ",".join(map(str, value))
    return f"{flag} {in_quotes(text)}" if quoted else f"{flag} {text}"


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=as_keyword)


@contextmanager
def naming_options(spelling: Spelling) -> Iterator[None]:
    """Have the messages within the block name options in this way."""
    token = _spelling.set(spelling)
    try:
        yield
    finally:
        _spelling.reset(token)


def option(keyword: str, value: Value | None = None, quoted: bool = False) -> str:
    """Return the option, with a value if one is given. `quoted` is for the user's own names, which may have spaces."""
    return _spelling.get()(keyword, value, quoted)


def column_option(role: str, name: str | None = None) -> str:
    """Return the option that gives a role to the named column, or without a name to one that the user is to choose."""
    return option("columns", {role: ANY_COLUMN if name is None else name}, quoted=bool(name))


def demand_option(models: Sequence[str]) -> str:
    """Return the option that gives each of these models the same demand."""
    return option("demand", dict.fromkeys(models, 1), quoted=True)
