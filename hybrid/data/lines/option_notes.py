"""What a user should know of a line's options: where its tasks and its orders do not agree, and what was invented."""

from hybrid.data.errors import listed
from hybrid.data.lines.line import Line, variants_of
from hybrid.data.lines.options import nearest_spelling, options_in
from hybrid.data.option_names import option


def notes_on_options(line: Line) -> list[str]:
    of_tasks = options_in(task.when for task in line.tasks)
    if not (variants := variants_of(line)):
        return [without_orders(of_tasks)] if of_tasks else []
    offered = dict.fromkeys(name for order in line.orders for name in order.options) if line.orders else line.take_rates
    unused = [name for name in offered if name not in of_tasks]
    notes = []
    if lacking := [name for name in of_tasks if name not in offered]:
        having = "No order has" if line.orders else "No take rate is given for"
        notes.append(f"{having} {listed(with_nearest(lacking, unused))}, so no unit gets it.")
    if slips := [name for name in unused if nearest_spelling(name, of_tasks) or not line.orders]:
        notes.append(f"No task depends on {listed(with_nearest(slips, of_tasks))}.")
    if not line.orders:
        notes.append(
            f"The take rates give an invented list of {len(variants.orders):,} orders, in which the options are "
            f"independent, but for the members of a family. For the real mix, give {option('orders')}."
        )
    return notes


def without_orders(options: list[str]) -> str:
    return (
        f"Some tasks depend on {listed(options, most=4)}, but there are neither orders nor take rates, so the "
        f"figures count every task for every unit. To balance it, give {option('orders')} or {option('take_rates')}."
    )


def with_nearest(names: list[str], others: list[str]) -> list[str]:
    """Return the names, each with the one among the others that it may be a slip for."""
    near = {name: nearest_spelling(name, others) for name in names}
    return [f"{name!r} (did you mean {near[name]!r}?)" if near[name] else repr(name) for name in names]
