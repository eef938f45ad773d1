"""Keeps text in a CSV file from being run as a formula, and gives it back on reading."""

import re

# A spreadsheet that splits on another separator than ours starts a cell after each semicolon, tab or line end.
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
_RISKY = r"""(?=[\s"]*[=+\-@'＝＋－＠])"""


def guard_formulas(text: str) -> str:
    """Put an apostrophe wherever a formula could begin. An apostrophe there gets one too, so that none is lost."""
    guarded = re.sub(_CELL_START + _RISKY, "'", text)
    return f"'{guarded}" if guarded.startswith(("\t", "\r")) else guarded


def unguard_formulas(text: str) -> str:
    return re.sub(rf"^'|(?<=[;\t\r\n])'{_RISKY}", "", text)
