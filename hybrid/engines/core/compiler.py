"""How kernels are compiled. A kernel allocates nothing, holds no lock, and returns within a few milliseconds."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from hybrid.engines.core.cache import cache_for

Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counting (_nrt) a named tuple of arrays costs nothing to pass, and compiles faster.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. Give it one signature only: Numba's cache index races on two."""
    compiled = numba.njit(**_OPTIONS)(function)
    compiled._cache = cache_for(function)
    return cast(Function, compiled)


def kernel_by_case(function: Function) -> Function:
    """Compile a kernel of its own for each set of arguments that are None. Numba leaves out the code for those."""

    @cache
    def compiled(are_none: tuple[bool, ...]) -> Callable[..., Any]:
        copy = FunctionType(function.__code__, function.__globals__)
        copy.__qualname__ += "_" + "".join(str(int(is_none)) for is_none in are_none)
        return kernel(copy)

    return cast(Function, lambda *arguments: compiled(tuple(own is None for own in arguments))(*arguments))


def inner(function: Function) -> Function:
    """Compile a function that only kernels call."""
    compiled = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    # Numba would compile it again for each constant that a caller passes, which adds seconds to a first run.
    if template := getattr(compiled, "get_call_template", None):
        compiled.get_call_template = lambda args, kws: template([numba.types.unliteral(a) for a in args], kws)
    return cast(Function, compiled)


def announcing(announce: Callable[[], None]) -> AbstractContextManager[None]:
    """Call `announce` once if this thread has to compile within the block, and not if all comes from the cache."""
    return cast(AbstractContextManager[None], event.install_listener("numba:compile", _Announcer(announce)))


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, announce: Callable[[], None]) -> None:
        self._announce = announce
        self._thread = threading.current_thread()
        self._announced = False

    def on_start(self, _: object) -> None:
        if not self._announced and threading.current_thread() is self._thread:
            self._announced = True
            self._announce()

    def on_end(self, _: object) -> None:
        pass
