"""What runs in a worker, here or on a cluster. The line travels with the task, so no disk is shared."""

import platform
from functools import cache
from importlib import import_module, metadata
from typing import Any

from hybrid.data.balance import present_balance
from hybrid.data.errors import InputError
from hybrid.data.line import Line
from hybrid.data.version import __version__
from hybrid.solving.in_force import line_in_force
from hybrid.solving.method import solve_line
from hybrid.solving.request import Effort, Goal, with_headcount


@cache
def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("ortools", "numba", "numpy")}
    return {"hybrid": __version__, "python": platform.python_version(), **libraries}


def solve_case(line: Line, options: dict[str, Any]) -> dict[str, Any]:
    """Return the result as JSON. `solve` compiles before its clock starts, and CP-SAT is loaded before that too."""
    if options["method"] in ("auto", "hybrid", "exact"):
        import_module("hybrid.engines.cpsat.whole_line")
    goal = Goal.model_validate({name: options[name] for name in options.keys() & Goal.model_fields})
    effort = Effort.model_validate({name: options[name] for name in options.keys() & Effort.model_fields})
    try:
        line = line_in_force(line, parallel=options.get("parallel")).line
        result = solve_line(line, with_headcount(goal, line), effort.start(), present_balance(line))
        return {**result.model_dump(mode="json"), "versions": versions()}
    except InputError as error:
        return failure(str(error))


def failure(message: str) -> dict[str, Any]:
    return {"status": "error", "error": message, "versions": versions()}
