"""What a launch order of real orders has to keep to, beside a low pace."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from hybrid.data import limits
from hybrid.data.errors import counted, listed
from hybrid.data.frozen import Frozen
from hybrid.data.names import Name


def _checked(ratio: tuple[int, int]) -> tuple[int, int]:
    if not 0 < ratio[0] < ratio[1] <= limits.UNITS:
        raise ValueError(f"{ratio[0]} among {ratio[1]} is no ratio; allow at least 1, among a larger number")
    return ratio


class ListRules(Frozen):
    """The rules of a list of orders."""

    at_most: dict[Name, Annotated[tuple[int, int], AfterValidator(_checked)]] = {}
    """By option or model, the most orders that may have it among so many in a row."""
    head: tuple[Name, ...] = ()
    """The ids of the orders that come first, as they are under way already."""
    latest: dict[Name, Annotated[int, Field(ge=1)]] = {}
    """By order, the last position that it may have, in place of its own."""


def list_rules_of(holder: ListRules) -> ListRules:
    """Return the rules alone."""
    return ListRules(**{name: getattr(holder, name) for name in ListRules.model_fields})


def ratio_in(text: str) -> tuple[int, int]:
    """Return the two numbers in a text such as "1/3". Raise ValueError if it has no ratio."""
    if not (found := re.fullmatch(r"\s*([0-9]{1,9})\s*(?:/|:|in)\s*([0-9]{1,9})\s*", text)):
        raise ValueError(f"{text[:40]!r} is no ratio; write 1/3 for at most one order among any three in a row")
    return int(found[1]), int(found[2])


def list_rules_as_typed(rules: ListRules) -> dict[str, list[str]]:
    """Return by keyword each of its entries as a user would type it."""
    return {
        "at_most": [f"{name}={most}/{among}" for name, (most, among) in rules.at_most.items()],
        "head": list(rules.head),
        "latest": [f"{id_}={position}" for id_, position in rules.latest.items()],
    }


def list_rules_in_words(rules: ListRules) -> str:
    parts = [f"{name} at most {most} in {among}" for name, (most, among) in rules.at_most.items()]
    parts += [f"a fixed head of {counted(len(rules.head), 'order')}"] if rules.head else []
    parts += [counted(len(rules.latest), "latest position")] if rules.latest else []
    return listed(parts, most=len(parts) + 1)
