"""Finds out whether a folder can be written to."""

import secrets
from pathlib import Path


def try_writing_in(folder: Path) -> None:
    """Create and delete a file, or raise OSError.

    `tempfile` is of no use here: on Windows it tries a denied folder two billion times (cpython issue 66305).
    """
    trial = folder / f".{secrets.token_hex(6)}.part"
    trial.touch(exist_ok=False)
    trial.unlink()
