"""What runs in a worker, here or on a cluster. The line travels with the task, so no disk is shared."""

import platform
from functools import cache
from importlib import import_module, metadata
from typing import Any

from hybrid.data.errors import InputError
from hybrid.data.line import Line
from hybrid.data.version import __version__
from hybrid.solving.effort import start_run
from hybrid.solving.pipeline import answer
from hybrid.solving.question import ask


@cache
def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("ortools", "numba", "numpy")}
    return {"hybrid": __version__, "python": platform.python_version(), **libraries}


def solve_case(line: Line, options: dict[str, Any]) -> dict[str, Any]:
    """Return the result as JSON. `solve` compiles before its clock starts, and CP-SAT is loaded before that too."""
    if options["method"] in ("auto", "hybrid", "exact"):
        import_module("hybrid.engines.cpsat.whole_line")
    try:
        result = answer(ask(line, options), start_run(options))
        return {**result.model_dump(mode="json"), "versions": versions()}
    except InputError as error:
        return failure(str(error))


def failure(message: str) -> dict[str, Any]:
    return {"status": "error", "error": message, "versions": versions()}
