"""What a user asks of a line, in the words of the keywords. `ask` in solving/question.py completes it."""

import re
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from hybrid.data import limits
from hybrid.data.errors import counted, listed
from hybrid.data.frozen import Frozen
from hybrid.data.lines.line import Layout
from hybrid.data.names import Name, StationNumber
from hybrid.data.numbers import DerivedNumber, Number
from hybrid.data.questions.costs import Weights, Within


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


class Aims(ListRules):
    """What is asked of a line, apart from its headcount and its takt time."""

    layout: Layout | None = None
    """The shape of the line."""
    available_time: Number | None = None
    """The time in which the whole demand is to be built."""
    tidy: bool = False
    """Whether the weights began as those of `tidy`."""
    avoid: Weights = {}
    """By count, its weight in the cost. Without any, no cost is minimised."""
    within: Within | None = None
    """The part of the shortest cycle that may be spent on a lower cost, or "takt"."""
    smooth: bool = False
    """Whether the loads are evened out."""
    sequence: bool = False
    """Whether the balance and its launch order are searched for the lowest pace."""
    units: Annotated[int, Field(ge=1, le=limits.UNITS)] | None = None
    """The most units in the repeating launch order."""
    meet_takt: bool = False
    """Whether the running line is to keep to the takt time. The headcount is then an estimate."""


class Request(Aims):
    """The aims with a headcount or a takt time, as far as the user has given them."""

    stations: StationNumber | None = None
    operators: StationNumber | None = None
    cycle_time: DerivedNumber | None = None

    @model_validator(mode="after")
    def _check_times(self) -> Self:
        if 0 in (self.available_time, self.cycle_time):
            raise ValueError(f"the {'cycle' if self.cycle_time == 0 else 'available'} time is 0; give a positive one")
        return self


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
