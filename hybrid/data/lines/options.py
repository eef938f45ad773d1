"""Options of a product: which units get a task, the orders that have them, and the variants that those give."""

import difflib
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, compress, product
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import AfterValidator, Field

from hybrid.data import limits
from hybrid.data.errors import InputError, listed
from hybrid.data.frozen import Frozen
from hybrid.data.names import Name, Names
from hybrid.data.option_names import option

_TOKEN = re.compile(r"&&?|\|\|?|[!()]|[^\s&|!()]+")
_OPERATORS = {"&": "and", "&&": "and", "|": "or", "||": "or", "!": "not", "and": "and", "or": "or", "not": "not"}
_LONGEST = 400  # characters
ONLY_MODEL = "product"
BASE = "base"  # the variant without a model or options
_USUAL_ORDERS = 1_000
# Fewer orders could not have the rates, and more might be too many variants.
_DEMANDS_THAT_ARE_LISTED = range(100, 2_001)
_WEIGHT_OF_THE_RATE = 4  # against that on its independence of one other option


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


class Variants:
    """The variants of a list of orders. Only the options that some task depends on tell them apart."""

    def __init__(self, orders: Sequence[Order], models: Sequence[str], options: Sequence[str]) -> None:
        self.orders = orders
        rank = {name: k for k, name in enumerate(options)}
        number = {name: k for k, name in enumerate(models)}
        keys = [
            (number.get(order.model or "", 0), tuple(sorted(rank[name] for name in order.options if name in rank)))
            for order in orders
        ]
        counts = Counter(keys)
        kinds = sorted(counts, key=lambda key: (key[0], len(key[1]), key[1]))
        variant_of = {key: k for k, key in enumerate(kinds)}
        self.of_order = [variant_of[key] for key in keys]
        self.models = [models[model] for model, _ in kinds]  # by variant
        self.options = [tuple(options[k] for k in own) for _, own in kinds]
        self.demand: dict[str, Fraction] = {}
        for key, model, own in zip(kinds, self.models, self.options, strict=True):
            name = "+".join([model, *own] if len(models) > 1 else own) or BASE
            while name in self.demand:
                name += "'"
            self.demand[name] = Fraction(counts[key])
        self.names = tuple(self.demand)
        self._having = dict.fromkeys(options, 0)
        for variant, own in enumerate(self.options):
            for name in own:
                self._having[name] |= 1 << variant
        self._getting: dict[str | None, list[bool]] = {None: [True] * len(kinds)}

    @cached_property
    def shares(self) -> dict[str, Fraction]:
        return {name: count / len(self.orders) for name, count in self.demand.items()}

    def getting(self, when: str | None) -> list[bool]:
        """Return by variant whether it gets a task with this condition."""
        if when is not None and when not in self._getting:
            units = parsed(when).among(self._having, (1 << len(self.names)) - 1)
            self._getting[when] = [bool(units >> variant & 1) for variant in range(len(self.names))]
        return self._getting[when]


def demand_of_orders(orders: Sequence[Order], models: Sequence[str], have_own_times: bool) -> dict[str, Fraction]:
    """Return by model the number of its orders. If the `models` have their own times, no other is possible."""
    if len(orders) > limits.UNITS:
        raise ValueError(f"there are {len(orders):,} orders, and at most {limits.UNITS:,} are possible; split the list")
    if repeated := [id_ for id_, count in Counter(order.id for order in orders).items() if count > 1]:
        raise ValueError(f"more than one order has the id {listed(repeated)}; give each its own")
    counts = Counter(order.model for order in orders)
    if not have_own_times:
        models = [model for model in counts if model] or (models if len(models) == 1 else [ONLY_MODEL])
    if None in counts and len(models) > 1:
        first = next(order.id for order in orders if order.model is None)
        raise ValueError(f"order {first} has no model; give each order one of {listed(models)}")
    if unknown := [model for model in counts if model and model not in models]:
        near = nearest_spelling(unknown[0], models)
        mend = f"did you mean {near!r}?" if near else f"choose from {listed(models)}"
        raise ValueError(f"an order has the model {unknown[0]!r}, which has no times; {mend}")
    if len(models) > limits.MODELS:
        raise ValueError(f"the orders have more than {limits.MODELS} models; group similar ones")
    return {model: Fraction(counts[model] + counts[None]) for model in (models if have_own_times else sorted(models))}


def undominated(getting: Sequence[Sequence[bool]], groups: Sequence[object]) -> list[int]:
    """Return the variants that no other of their group outdoes, by getting all their tasks. Of equals, the first stays.

    `getting` has a row for each task. A sum over any tasks is then largest for one of the variants that are returned.
    """
    gets = np.array(list({tuple(row): None for row in getting}), dtype=np.float32).reshape(-1, len(groups)).T
    number = {own: k for k, own in enumerate(groups)}
    group = np.array([number[own] for own in groups])
    covered = (gets @ (1 - gets).T == 0) & (group[:, None] == group)  # by variant, and the other that has all its tasks
    is_outdone = covered & (~covered.T | np.tri(len(groups), k=-1, dtype=bool))
    return list(np.flatnonzero(~is_outdone.any(axis=1)).tolist())


def invented_orders(rates: Mapping[str, Fraction], demand: Mapping[str, Fraction]) -> tuple[Order, ...]:
    """Return an order for each unit of the demand, or 1,000 orders in its proportions. The list is always the same."""
    return _invented_orders(tuple(rates.items()), tuple(demand.items()))


@lru_cache(maxsize=4)
def _invented_orders(
    rates: tuple[tuple[str, Fraction], ...], demand: tuple[tuple[str, Fraction], ...]
) -> tuple[Order, ...]:
    total = sum((units for _, units in demand), Fraction(0))
    count = int(total) if total.denominator == 1 and int(total) in _DEMANDS_THAT_ARE_LISTED else _USUAL_ORDERS
    models: list[str | None] = [None] * count
    if len(demand) > 1:
        turns = (
            (Fraction(2 * k + 1) / units, model)
            for model, units in demand
            if units
            for k in range(int(count * units / total) + 1)
        )
        models = [model for _, model in sorted(turns)[:count]]
    traits = [[1] * count, *([int(own == model) for own in models] for model, _ in demand[1:])]
    first_option = len(traits)
    rate_of, names = dict(rates), []
    for members in families_of(rate_of):
        free = np.arange(count)  # the orders that have no member of this family yet
        for name, so_far in zip(members, accumulate(map(rate_of.__getitem__, members)), strict=True):
            wanted = min(round(so_far * count), count) - (count - len(free))
            takes = np.zeros(count, dtype=np.int64)
            takes[free] = _takers(np.array(traits, dtype=np.int64).T[free], wanted)
            free = free[takes[free] == 0]
            traits.append(takes.tolist())
            names.append(name)
    rows = zip(*traits[first_option:], strict=True)
    return tuple(
        Order(id=str(number), model=model, options=tuple(compress(names, row)))
        for number, (model, row) in enumerate(zip(models, rows, strict=True), 1)
    )


def extreme_orders(rates: Mapping[str, Fraction], models: Sequence[str], conditions: Iterable[str]) -> list[Order]:
    """Return units that the take rates allow, however rarely. Any other that they allow lacks some task of one.

    An option that no condition negates only ever adds tasks, so a unit without it need not be listed.
    """
    expressions = [parsed(when) for when in conditions]
    named = {name for own in expressions for name in own.options()}
    negated = {name for own in expressions for name in own.negated()}
    choices: list[list[str | None]] = []
    for family in families_of(name for name, rate in rates.items() if rate and name in named):
        may_be_absent = sum(map(rates.__getitem__, family)) < 1 and not negated.isdisjoint(family)
        choices.append([*family, *[None] * may_be_absent])
    if math.prod(map(len, choices)) * len(models) > limits.VARIANTS:
        raise InputError(f"the take rates allow too many variants to find the worst unit; give {option('orders')}")
    units = enumerate(product(models, *choices))
    return [Order(id=str(k), model=model, options=tuple(filter(None, own))) for k, (model, *own) in units]


def _takers(traits: np.ndarray, wanted: int) -> list[int]:
    """Return by order whether it takes a new option. `traits` has a row for each, with a 1 and its earlier options.

    An order takes the option if that brings the takers nearer to their due share: of all orders so far, of those with
    each of its traits, and of those that are just like it. Whole numbers keep the list the same on every computer.
    """
    count = len(traits)
    weights = traits.copy()
    weights[:, 0] = _WEIGHT_OF_THE_RATE
    excess = np.zeros(traits.shape[1], dtype=np.int64)  # times the count, as is that among those alike
    among_alike: Counter[bytes] = Counter()
    takers: list[int] = []
    left = wanted
    for own, weight in zip(traits, weights, strict=True):
        alike = own.tobytes()
        of_alike = int(weight.sum())
        pressure = int(excess @ weight) + of_alike * among_alike[alike]
        is_due = 2 * pressure + (count - 2 * wanted) * 2 * of_alike < 0
        takes = int(left == count - len(takers) or (left > 0 and is_due))
        excess += (count * takes - wanted) * own
        among_alike[alike] += count * takes - wanted
        left -= takes
        takers.append(takes)
    return takers
