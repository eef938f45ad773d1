"""The problem of putting a list of orders in order. A list is an array of the orders' numbers, by position."""

from dataclasses import dataclass
from functools import lru_cache
from heapq import heappop, heappush

import numpy as np

from hybrid.data.errors import InputError
from hybrid.data.labels import choice_among
from hybrid.data.request import ListRules
from hybrid.data.spelling import option
from hybrid.data.variants import Variants
from hybrid.problem.vectors import Ints, ints


@dataclass(frozen=True, eq=False)
class OrderList:
    variants: Ints  # by order
    counted: Ints  # by ratio and order: 1 if the ratio counts the order
    most: Ints  # by ratio
    among: Ints
    latest: Ints  # by order: its last position, counted from 0
    head: list[int]

    @classmethod
    def build(cls, variants: Variants, rules: ListRules, options: list[str]) -> "OrderList":
        """Build it, and refuse rules that name what does not exist. `options` are those that tasks depend on."""
        orders = variants.orders
        number = {order.id: k for k, order in enumerate(orders)}
        names = dict.fromkeys([*options, *(name for order in orders for name in (*order.options, order.model) if name)])
        for keyword, known in (("at_most", names), ("head", number), ("latest", number)):
            if unknown := [name for name in getattr(rules, keyword) if name not in known]:
                mend = choice_among(known, unknown[0])
                raise InputError(f"{option(keyword)} names {unknown[0]!r}, which the orders do not have; {mend}")
        if len(set(rules.head)) < len(rules.head):
            raise InputError(f"{option('head')} has an order twice; name each once")
        counted = [[name in order.options or name == order.model for order in orders] for name in rules.at_most]
        most, among = ints(list(rules.at_most.values())).reshape(-1, 2).T.copy()
        latest = [min(rules.latest.get(own.id, own.latest) or len(orders), len(orders)) - 1 for own in orders]
        head = [number[id_] for id_ in rules.head]
        return cls(ints(variants.of_order), ints(counted).reshape(-1, len(orders)), most, among, ints(latest), head)

    def keeping_positions(self, wanted: list[int]) -> list[int]:
        """Return a list near the wanted one, with the head first and, if any list can, each order in time.

        It is filled from the end, with the last wanted order that may stand there.
        """
        head = set(self.head)
        waiting = sorted((own for own in wanted if own not in head), key=self.latest.__getitem__)
        rank = {order: k for k, order in enumerate(wanted)}
        allowed: list[tuple[int, int]] = []
        rest = []
        for position in range(len(wanted) - 1, len(head) - 1, -1):
            while waiting and (self.latest[waiting[-1]] >= position or not allowed):
                heappush(allowed, (-rank[waiting[-1]], waiting.pop()))
            rest.append(heappop(allowed)[1])
        return [*self.head, *reversed(rest)]

    def fewest_broken(self) -> int:
        """Return a number of ratios that every list breaks: one for each whose orders do not fit in."""
        blocks, rest = np.divmod(len(self.variants), self.among)
        room = blocks * self.most + np.minimum(rest, self.most)
        return int(((self.counted.sum(axis=1) > room) & (blocks > 0)).sum())


@lru_cache(maxsize=2)
def even_list(variants: Variants) -> list[int]:
    """Spread each option and each model evenly. The next order is the one that keeps them nearest to their shares."""
    traits = list(dict.fromkeys([*variants.models, *(name for own in variants.options for name in own)]))
    rows = zip(variants.models, variants.options, strict=True)
    has = np.array([[name == model or name in own for name in traits] for model, own in rows], float)
    waiting: list[list[int]] = [[] for _ in variants.names]
    for order, variant in reversed(list(enumerate(variants.of_order))):
        waiting[variant].append(order)
    counts = np.array(list(map(len, waiting)))
    found = []
    excess = np.zeros(len(traits))
    steps = has - counts @ has / counts.sum()
    for _ in variants.orders:
        # The step that most opposes the excess is taken, whatever its length, or rare variants would all come last.
        variant = int(np.argmin(np.where(counts > 0, steps @ excess, np.inf)))
        excess += steps[variant]
        counts[variant] -= 1
        found.append(waiting[variant].pop())
    return found
