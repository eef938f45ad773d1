"""The versions of the package and of the files that it stores."""

from typing import Annotated, Final, Literal

from pydantic import AfterValidator

__version__ = "2.0.0"

NEWEST_FORMAT: Final = 4
StoredVersion = Literal[1, 2, 3, 4]
# Each version only adds keys to the one before. So whatever has been read is in the newest, and is written as that.
FormatVersion = Annotated[StoredVersion, AfterValidator(lambda _: NEWEST_FORMAT)]
