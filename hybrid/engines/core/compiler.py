"""How kernels are compiled, and their machine code is kept. A damaged or unwritable cache only costs a compile.

A kernel allocates nothing, holds no lock, and returns within a few milliseconds.
"""

import hashlib
import os
import pickle
import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event, serialize

from hybrid.data.system import try_writing_in

Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counting (_nrt) a named tuple of arrays costs nothing to pass, and compiles faster.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel_sources() -> list[Path]:
    """Return every file whose code or constants can end up in a kernel's machine code."""
    package = Path(__file__).parents[2]
    patterns: tuple[str, ...] = ("engines/*/*_kernel.py", "engines/*/settings.py", "engines/core/compiler.py")
    patterns += ("problem/places.py", "problem/forms.py", "problem/setups.py", "engines/simulation/departures.py")
    return sorted(source for pattern in patterns for source in package.glob(pattern))


@cache
def cache_folder() -> Path | None:
    """Return a writable folder for this very source, or None.

    Numba's own cache misses a change in a function imported from another file, so the folder is named
    for all the kernels' source. It lies outside the package, which may be installed read-only.
    """
    settings = (numba.__version__, numba.config.BOUNDSCHECK, int(numba.config.OPT), sys.version, __file__)
    digest = hashlib.sha256(repr(settings).encode())
    for source in kernel_sources():
        digest.update(source.read_bytes())
    variables = ("HYBRID_CACHE", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA")
    for root in filter(None, [*map(os.environ.get, variables), os.path.expanduser("~/.cache")]):
        folder = Path(root, "hybrid", digest.hexdigest()[:16])
        with suppress(OSError):
            if folder.is_absolute() or root in os.environ.values():
                folder.mkdir(parents=True, exist_ok=True)
                try_writing_in(folder)
                return folder
    return None


def mark(part: str) -> None:
    """Note that the cache has all the kernels of this part."""
    if folder := cache_folder():
        with suppress(OSError):
            (folder / f"{part}.compiled").touch()


def is_marked(part: str) -> bool:
    folder = cache_folder()
    return folder is not None and os.path.exists(folder / f"{part}.compiled")


def cache_for(function: Callable[..., Any]) -> Any:
    """Return the cache that Numba's dispatcher of this function is to use."""
    if (folder := cache_folder()) is None:
        return caching.NullCache()
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        return _ForgivingCache(function)
    finally:
        numba.config.CACHE_DIR = usual


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """A cache that stores machine code with a checksum, as damaged code would crash the process when it runs."""

    def reduce(self, compiled: Any) -> tuple[bytes, bytes]:
        payload = serialize.dumps(super().reduce(compiled))
        return hashlib.sha256(payload).digest(), payload

    def rebuild(self, context: Any, stored: tuple[bytes, bytes]) -> Any:
        checksum, payload = stored
        if hashlib.sha256(payload).digest() != checksum:
            raise ValueError("the cached code is damaged")
        return super().rebuild(context, pickle.loads(payload))


class _ForgivingCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Checksummed

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled function, or None, upon which Numba compiles it."""
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle can raise nearly anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # the disk may be full, or a damaged index could not be replaced
            super().save_overload(signature, compiled)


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
