"""Names an option in a message as the reader would type it: as a keyword in Python, or as a flag."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

Value = str | int | Sequence[str] | Mapping[str, str | int]

_on_command_line = ContextVar("on_command_line", default=False)
_IRREGULAR_FLAGS = {"columns": "--column", "limits": "--limit", "resources": "--limit"}


@contextmanager
def naming_flags() -> Iterator[None]:
    """Within the block, messages name flags."""
    token = _on_command_line.set(True)
    try:
        yield
    finally:
        _on_command_line.reset(token)


def option(keyword: str, value: Value | None = None, quoted: bool = False) -> str:
    """The option, with a value if one is given. `quoted` is for the user's own names, which may have spaces."""
    if not _on_command_line.get():
        return f"{keyword}=" if value is None else f"{keyword}={value!r}"
    flag = _IRREGULAR_FLAGS.get(keyword, "--" + keyword.replace("_", "-"))
    if value is None:
        return flag
    if keyword == "columns" and isinstance(value, Mapping):
        return " ".join(
            f"{flag} {role}={name!r}" if quoted else f"{flag} {role}={name}" for role, name in value.items()
        )
    if isinstance(value, Mapping):
        text = ",".join(f"{name}={number}" for name, number in value.items())
    else:
        text = str(value) if isinstance(value, str | int) else ",".join(value)
    return f"{flag} {text!r}" if quoted else f"{flag} {text}"


def column_option(role: str, name: str | None = None) -> str:
    """The option that gives a role to the named column, or without a name to one that the user is to choose."""
    return option("columns", {role: "NAME" if name is None else name}, quoted=bool(name))


def demand_option(models: Sequence[str]) -> str:
    """The option that gives each of these models the same demand."""
    return option("demand", dict.fromkeys(models, 1), quoted=True)
