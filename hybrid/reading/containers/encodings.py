"""Bytes to text."""

import codecs

import chardet

from hybrid.data.errors import InputError
from hybrid.data.spelling import option

# Those that spreadsheets save in. Among all that chardet knows, a short file is often taken for a rare one.
_ENCODINGS = (
    "ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250", "cp1251", "cp1252", "cp1253",
    "cp1254", "cp1255", "cp1256", "cp866", "cp874", "cp932", "cp949", "big5hkscs", "gb18030", "koi8-r", "mac-roman",
)  # fmt: skip


def decoded(data: bytes, encoding: str | None) -> tuple[str, str]:
    """Return the text, and the name of its encoding."""
    encoding = encoding or chardet.detect(data, max_bytes=len(data) + 1, include_encodings=_ENCODINGS)["encoding"]
    try:
        text = data.decode(encoding or "utf-8").lstrip("\ufeff").rstrip("\0\x1a")
        text.encode()
    except LookupError:
        raise InputError(
            f"{encoding!r} is not an encoding; try {option('encoding', 'utf-8')}, cp1252 or gb18030"
        ) from None
    except ValueError as error:
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError(
            f"line {line} is not valid {encoding or 'text'}; save the file as UTF-8, or give {option('encoding')}"
        ) from None
    if "\0" in text:
        raise InputError(
            f"this is neither text nor a workbook; save the table as xlsx or CSV, or give {option('encoding')}"
        )
    return text, codecs.lookup(encoding or "utf-8").name.removesuffix("-sig").replace("ascii", "utf-8")
