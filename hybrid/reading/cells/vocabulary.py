"""What a header or a word means, by the lists in vocabulary.toml."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from hybrid.data.lines.labels import is_wait

_LONGEST = 120  # longer text is a note, not a header
_IN_MINUTES = ("sam", "smv")  # standard allowed minutes, and standard minute value


@dataclass(frozen=True)
class Meaning:
    role: str | None = None
    exact: bool = False  # the whole header is the role's word
    unit: str | None = None


@lru_cache(maxsize=50_000)
def words(text: str) -> tuple[str, ...]:
    """Return the words in lower case and without accents: "avgTimeSec" gives avg, time, sec."""
    text = unicodedata.normalize("NFKD", text[:_LONGEST].replace("ı", "i"))
    text = "".join(char for char in text if not unicodedata.combining(char))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", unicodedata.normalize("NFC", text))
    return tuple(re.findall(r"[^\W_]+|#", text.casefold()))


def key(text: str) -> str:
    return "".join(words(text))


@cache
def _lists() -> dict[str, Any]:
    return tomllib.loads(files("hybrid.reading.cells").joinpath("vocabulary.toml").read_text(encoding="utf-8"))


@cache
def cell_words(kind: str) -> frozenset[str]:
    return frozenset(key(word) or word for word in _lists()["cells"][kind])


@cache
def _units() -> dict[str, str]:
    return {key(word): unit for unit, spellings in _lists()["units"].items() for word in spellings}


@cache
def _roles() -> tuple[dict[str, str], list[tuple[str, re.Pattern[str]]]]:
    """Return the role of each whole header, and for each role a pattern of its words."""
    whole: dict[str, str] = {}
    patterns = []
    for role, lists in _lists()["columns"].items():
        for name in (*lists.get("names", ()), *lists.get("words", ())):
            whole.setdefault(key(name), role)
        if spellings := [" ".join(words(word)) for word in lists.get("words", ())]:
            patterns.append((role, re.compile("|".join(map(_word_pattern, spellings)))))
    return whole, patterns


def _word_pattern(word: str) -> str:
    """Return a pattern for the word. Chinese, Japanese and Korean words may be part of a longer run of letters."""
    return word if unicodedata.east_asian_width(word[0]) == "W" else rf"\b{word}\b"


def unit_named(text: str) -> str | None:
    return _units().get(key(text))


@lru_cache(maxsize=50_000)
def meaning(header: str) -> Meaning:
    if len(header) > _LONGEST or not (all_words := words(header)):
        return Meaning()
    (whole, patterns) = _roles()
    unit = _unit_in(header)
    if is_wait(header):
        return Meaning("other", True, unit)
    bare = [word for word in all_words if not unit or (unit_named(word) != unit and word not in ("in", "en", "em"))]
    spellings = ("".join(bare or all_words), "".join(all_words), key(re.sub(r"[(\[（].*", "", header)))
    exact = next((whole[spelling] for spelling in spellings if spelling in whole), None if bare else "time")
    role = exact or next((role for role, pattern in patterns if pattern.search(" ".join(all_words))), None)
    if not unit and all_words[0] in _IN_MINUTES:
        unit = "min"
    plural = re.search(r"[^\W\d]\(s\)", header)  # as in "Task(s)"
    return Meaning("time" if unit and role == "task" and not plural else role, exact is not None, unit)


def _unit_in(header: str) -> str | None:
    """Return a unit in brackets, after a slash, or as the last word. A lone "S" or "H" is more likely a model."""
    *others, last = words(header)
    bracketed = [word for inside in re.findall(r"[(\[（/](.*)", header) for word in words(inside)]
    timed = any(_roles()[0].get(word) == "time" for word in others)
    trailing = [last] if len(last) > 1 or not last.isascii() or (timed and last == "s") else []
    return next(filter(None, map(unit_named, bracketed + trailing)), None)


def model_name(header: str) -> str:
    """Return the header without its unit and its word for time: "Time A (s)" gives "A"."""
    parts = re.split(r"[\s_()\[\]（）/:]+", header)
    timed = meaning(header).role in ("time", "standard_time")
    kept = [p for p in parts if p and not (timed and meaning(p).role == "time" and meaning(p).exact)]
    kept = [p for p in kept if not (meaning(header).unit and unit_named(p) == meaning(header).unit)]
    return (" ".join(kept).strip(" -") or header) if timed or meaning(header).unit else header
