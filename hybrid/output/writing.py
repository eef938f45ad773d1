"""Output files: checked before the search starts, and written whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from hybrid.data.errors import InputError, listed
from hybrid.data.system import try_writing_in

PathName = str | os.PathLike[str]


def check_outputs(outputs: Iterable[PathName], suffixes: Collection[str], inputs: Iterable[object] = ()) -> None:
    sources = [path for path in inputs if isinstance(path, str | os.PathLike) and os.path.exists(path)]
    for path in map(Path, outputs):
        if path.suffix.lower() not in suffixes:
            raise InputError(f"{path}: cannot write this kind of file; end the name in one of {listed(suffixes)}")
        try:
            if path.exists() and any(path.samefile(source) for source in sources):
                raise InputError(f"{path}: this is an input, and is never written over; choose another name")
            if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
                raise InputError(f"{path}: this is a folder, or is read-only; choose another name")
            try_writing_in(path.resolve().parent)
        except OSError as error:
            raise InputError(
                f"{path}: cannot be written ({error.strerror}); create the folder, or choose another"
            ) from None


def write_whole(path: PathName, content: bytes | Iterable[bytes]) -> None:
    """Write beside the file and then rename, so that a crash leaves the old one."""
    target = Path(path).resolve()
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with open(draft, "xb") as file:
            file.writelines([content] if isinstance(content, bytes) else content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}); close it if it is open, or choose another name"
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
