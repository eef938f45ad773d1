"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from hybrid.data.folders import try_writing_in

Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counting (_nrt) a named tuple of arrays costs nothing to pass, and compiles faster.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


@cache
def cache_folder() -> Path | None:
    """A writable folder for this very source, or None.

    Numba's own cache misses a change in a function imported from another file, so the folder is named
    for all the kernels' source. It lies outside the package, which may be installed read-only.
    """
    digest = hashlib.sha256(
        f"{numba.__version__} {numba.config.BOUNDSCHECK} {sys.version} {Path(__file__).parent}".encode()
    )
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    variables = ("HYBRID_CACHE", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA")
    for root in filter(None, [*map(os.environ.get, variables), os.path.expanduser("~/.cache")]):
        folder = Path(root, "hybrid", digest.hexdigest()[:16])
        try:
            if folder.is_absolute() or root in os.environ.values():
                folder.mkdir(parents=True, exist_ok=True)
                try_writing_in(folder)
                return folder
        except OSError:
            continue
    return None


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. Give it one signature only: Numba's cache index races on two."""
    folder, usual = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or usual)
    try:
        return cast(Function, numba.njit(cache=folder is not None, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual


def inner(function: Function) -> Function:
    """Compile a function that only kernels call."""
    compiled = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    # Numba would compile it again for each constant that a caller passes, which adds seconds to a first run.
    if template := getattr(compiled, "get_call_template", None):
        compiled.get_call_template = lambda args, kws: template([numba.types.unliteral(a) for a in args], kws)
    return cast(Function, compiled)
