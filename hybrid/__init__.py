"""Balances mixed-model U-shaped assembly lines, and says how far each answer is from proven.

`read` makes a Line from a file, `solve` balances it, `certify` judges a balance, and `save` writes an answer.
Wherever a number is taken, an int, a float, a Decimal, a Fraction or text such as "119/12" will do.
The examples read from models/, which `samples` writes.

Example:
    >>> line = hybrid.read("models/kettle.csv")
    >>> hybrid.solve(line, stations=4).cycle_time
    62.0
"""

import importlib
import typing

if typing.TYPE_CHECKING:
    from hybrid.public import *  # noqa: F403
else:
    # The names are loaded on first use. So the command is running, and heeds Ctrl-C, before the slow imports begin.
    def __getattr__(name: str) -> object:
        public = importlib.import_module("hybrid.public")
        if name not in ("__all__", *public.__all__):
            raise AttributeError(f"module 'hybrid' has no attribute {name!r}")
        return globals().setdefault(name, getattr(public, name))

    def __dir__() -> list[str]:
        return [*globals(), *__getattr__("__all__")]
