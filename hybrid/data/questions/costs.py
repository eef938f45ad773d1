"""What makes a balance worse to work at: the counts, their weights, and how they are put in words."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Tag

from hybrid.data.errors import counted, listed
from hybrid.data.frozen import Frozen
from hybrid.data.lines.labels import meaning_of
from hybrid.data.names import Name
from hybrid.data.numbers import Number, as_typed, shown

# Any other name of a count is that of a column of labels.
OWN_COUNTS = ("cut_arcs", "crossings", "uneven_legs", "moves", "transfers")
CUT_ARCS, CROSSINGS, UNEVEN_LEGS, MOVES, TRANSFERS = OWN_COUNTS
OF_THE_U = (CROSSINGS, UNEVEN_LEGS)

# What `tidy` weighs. A label's weight goes to the line's column of that meaning. A move outweighs what it could mend.
TIDY_WEIGHTS = {CUT_ARCS: 1, CROSSINGS: 2, UNEVEN_LEGS: 2, MOVES: 10, TRANSFERS: 20}
TIDY_WEIGHTS_OF_LABELS = {"operation": 5, "machine": 3, "tool": 2, "part": 1, "orientation": 1}
TIDY_WITHIN = Fraction(2, 100)
_NOUNS = {
    CUT_ARCS: "handover",
    CROSSINGS: "crossing",
    UNEVEN_LEGS: "off-centre station",
    MOVES: "move",
    TRANSFERS: "transfer",
    "operation": "split operation",
    "machine": "second machine",
    "tool": "second tool",
    "part": "second bin",
    "orientation": "repeated orientation",
}


def _without_percent_sign(value: Any) -> Any:
    return f"{value[:-1].strip()}e-2" if isinstance(value, str) and value.endswith("%") else value


Weights = dict[Name, Number]
Within = Annotated[
    Annotated[Number, Tag("fraction")] | Annotated[Literal["takt"], Tag("takt")],
    Discriminator(lambda value: "takt" if value == "takt" else "fraction"),
    BeforeValidator(_without_percent_sign),
]


class Shortest(Frozen):
    """The figures of the balance with the shortest cycle found, before any of it was spent on a lower cost."""

    cycle_time: float
    """Its cycle time."""
    costs: dict[str, int]
    """Each of its counts, by name."""
    cost: float
    """The weighted sum of those."""


def weighted(costs: Mapping[str, int], avoid: Mapping[str, Fraction]) -> Fraction:
    return sum((weight * costs.get(name, 0) for name, weight in avoid.items()), Fraction(0))


def noun_of_count(name: str) -> str:
    """Return what one of the count is called on the floor."""
    return _NOUNS.get(name if name in OWN_COUNTS else meaning_of(name) or "", f"repeated {name} label")


def title_of_count(name: str) -> str:
    noun = noun_of_count(name)
    return f"{noun[0].upper()}{noun[1:]}s"


def count_in_words(name: str, count: int) -> str:
    return counted(count, noun_of_count(name)) if count else f"no {noun_of_count(name)}s"


def costs_in_words(costs: Mapping[str, int], before: Mapping[str, int] | None = None) -> str:
    """List the counts, each with what it was before, if that is given and was different."""
    earlier = {name: f" (was {count:,})" for name, count in (before or {}).items() if costs.get(name) != count}
    return listed((count_in_words(name, count) + earlier.get(name, "") for name, count in costs.items()), len(costs))


def weights_as_typed(avoid: Mapping[str, Fraction]) -> dict[str, str]:
    return {name: as_typed(weight) for name, weight in avoid.items()}


def within_in_words(within: Fraction | str) -> str:
    return within if isinstance(within, str) else f"{shown(100 * within)}%"
