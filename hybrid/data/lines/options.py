"""Options of a product: the condition under which a unit gets a task, and the orders that have them."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from hybrid.data import limits
from hybrid.data.frozen import Frozen
from hybrid.data.names import Name, Names

_TOKEN = re.compile(r"&&?|\|\|?|[!()]|[^\s&|!()]+")
_OPERATORS = {"&": "and", "&&": "and", "|": "or", "||": "or", "!": "not", "and": "and", "or": "or", "not": "not"}
_LONGEST = 400  # characters


class Order(Frozen):
    """One unit that is to be built.

    Example:
        >>> order = Order(id="SO7001", options=["HEAT", "VENT"])
    """

    id: Name
    """What a launch order calls this unit."""
    options: Names = ()
    """The names of its options."""
    model: Name | None = None
    """Its model, if the line has several."""
    latest: Annotated[int, Field(ge=1)] | None = None
    """The last position, counted from 1, at which it may be launched."""


class Expression(NamedTuple):
    """An option's name, or an operator with its operands."""

    word: str
    operands: tuple["Expression", ...] = ()

    def options(self) -> Iterator[str]:
        if not self.operands:
            yield self.word
        for operand in self.operands:
            yield from operand.options()

    def negated(self) -> Iterator[str]:
        """Yield the options that stand under a "not"."""
        for operand in self.operands:
            yield from operand.options() if self.word == "not" else operand.negated()

    def among(self, having: Mapping[str, int], everyone: int) -> int:
        """Return the units for which this holds. A set of units has a bit for each, and `having` has one by option."""
        if not self.operands:
            return having.get(self.word, 0)
        units, *others = (operand.among(having, everyone) for operand in self.operands)
        for other in others:
            units = units & other if self.word == "and" else units | other
        return everyone & ~units if self.word == "not" else units

    def in_words(self, within: str = "") -> str:
        if not self.operands:
            return self.word
        if self.word == "not":
            return f"not {self.operands[0].in_words('not')}"
        text = f" {self.word} ".join(operand.in_words(self.word) for operand in self.operands)
        return f"({text})" if within else text


@lru_cache(maxsize=4096)
def parsed(text: str) -> Expression:
    """Return the expression in a text such as "HEAT and not (VENT or LUM)". Raise ValueError if it is none."""
    if len(text) > _LONGEST or text.count("(") > limits.JSON_DEPTH:
        raise ValueError(f"{text[:40]!r} is too long for a condition on options; shorten it")
    if sign := re.search(r"[,;+]", text):
        raise ValueError(f"{text[:60]!r} has {sign[0]!r} between options; write 'and' or 'or' there")
    tokens: list[str] = []
    for token in _TOKEN.findall(re.sub(r"\s*=\s*", "=", text)):
        token = _OPERATORS.get(token.lower(), token)
        if tokens and _is_a_name(token) and _is_a_name(tokens[-1]):
            token = f"{tokens.pop()} {token}"
        tokens.append(token)
    tokens.reverse()
    expression = _joined("or", tokens)
    if expression is None or tokens:
        raise ValueError(f"{text[:60]!r} is no condition on options; write it as in HEAT and not (VENT or LUM)")
    return expression


def _is_a_name(token: str) -> bool:
    return token not in ("and", "or", "not", "(", ")")


def _joined(word: str, tokens: list[str]) -> Expression | None:
    """Take operands with this word between them from the end of the list. "and" binds more tightly than "or"."""
    operands = []
    while operand := _joined("and", tokens) if word == "or" else _single(tokens):
        operands.append(operand)
        if tokens[-1:] != [word]:
            return Expression(word, tuple(operands)) if operands[1:] else operand
        tokens.pop()
    return None


def _single(tokens: list[str]) -> Expression | None:
    token = tokens.pop() if tokens else ")"
    if token == "not":
        return (operand := _single(tokens)) and Expression("not", (operand,))
    if token == "(":
        inner = _joined("or", tokens)
        return inner if tokens and tokens.pop() == ")" else None
    return Expression(token) if _is_a_name(token) else None


def _checked(text: str) -> str:
    parsed(text)
    return text


When = Annotated[str, AfterValidator(_checked)]


def only_with(when: str | None) -> str:
    """Return the condition as an operator reads it: "only with HEAT", or "only without HEAT"."""
    if when is None:
        return ""
    expression = parsed(when)
    if expression.word == "not" and expression.operands:
        return f"only without {expression.operands[0].in_words('not')}"
    return f"only with {expression.in_words()}"


def options_in(conditions: Iterable[str | None]) -> list[str]:
    """Return the options that these conditions name, each once."""
    return list(dict.fromkeys(name for when in dict.fromkeys(conditions) if when for name in parsed(when).options()))


def family_of(name: str) -> str:
    """Return the family of an option such as "Top=oak". A unit has one member at most. Other options stand alone."""
    return "".join(name.casefold().partition("=")[:2])


def families_of(names: Iterable[str]) -> list[list[str]]:
    """Return the options, grouped by their families."""
    found: dict[str, list[str]] = {}
    for name in names:
        found.setdefault(family_of(name) if "=" in name else name, []).append(name)
    return list(found.values())


def nearest_spelling(name: str, others: Iterable[str]) -> str | None:
    """Return the name that this one may be a slip for. Names that differ in their numbers alone are different."""
    by_letters = {
        other.casefold(): other for other in others if _letters(other) != _letters(name) or _same(other, name)
    }
    near = difflib.get_close_matches(name.casefold(), by_letters, 1, cutoff=0.7)
    return by_letters[near[0]] if near else None


def _letters(name: str) -> str:
    return re.sub(r"\d", "", name.casefold())


def _same(one: str, other: str) -> bool:
    return one.casefold() == other.casefold()
