"""What a list of orders breaks."""

from collections.abc import Sequence
from itertools import accumulate

from hybrid.data.options import Order
from hybrid.data.request import ListRules


def broken_ratios(orders: Sequence[Order], rules: ListRules) -> int:
    """Return the windows that hold too many orders, over all ratios. The list does not wrap round."""
    broken = 0
    for name, (most, among) in rules.at_most.items():
        so_far = list(accumulate((name in order.options or name == order.model for order in orders), initial=0))
        broken += sum(end - start > most for start, end in zip(so_far, so_far[among:], strict=False))
    return broken


def misplaced(orders: Sequence[Order], rules: ListRules) -> list[str]:
    """Return the ids of the orders that are late, or are not where the head has them."""
    late = [
        own.id
        for position, own in enumerate(orders, 1)
        if position > (rules.latest.get(own.id, own.latest) or position)
    ]
    return list(dict.fromkeys([*(id_ for id_, own in zip(rules.head, orders, strict=False) if id_ != own.id), *late]))
