"""Finds or judges the launch order on a given balance, above all of real orders. The checker gives its figures."""

from collections import Counter
from collections.abc import Iterator, Sequence

from hybrid.checker.loads import with_loads
from hybrid.checker.pace import broken_ratios, misplaced
from hybrid.data.answers.running import Launch
from hybrid.data.errors import InputError, listed
from hybrid.data.lines.line import Line, variants_of
from hybrid.data.lines.options import Variants, options_in
from hybrid.data.option_names import option
from hybrid.data.questions.balance import Balance
from hybrid.data.questions.conditions import Goal
from hybrid.data.questions.request import ListRules, list_rules_of
from hybrid.engines.core.run import Run
from hybrid.problem.building import build_problem
from hybrid.problem.launch_order import OrderList, even_list
from hybrid.solving.pace.launch_order import (
    check_order,
    compared_pace,
    find_launch,
    find_order,
    judge_order,
    launch_at_mean_times,
    mix_of,
    order_problem,
    pace_at_mean_times,
    simulated_launch,
    time_for_searching,
)
from hybrid.solving.question import Question
from hybrid.solving.search.portfolio import require_sequencing
from hybrid.solving.search.warm_up import warm_up

AS_LISTED = "listed"
_SECONDS_A_UNIT_AND_STATION = 6e-6  # that the checker takes afterwards
_LEAST_SEARCH_TIME = 0.2  # a part of the time that is left
_TIME_TO_BOUND_AN_ORDER = 0.1  # a part of the time limit


def check_list_rules(line: Line, rules: ListRules, units: int | None) -> None:
    """Refuse rules that do not fit the line, or that no list can keep."""
    if not (variants := variants_of(line)):
        if given := [name for name in ListRules.model_fields if getattr(rules, name)]:
            raise InputError(f"{option(given[0])} is for a list of orders; give {option('orders')}, or leave it out")
        return
    if units is not None:
        raise InputError(f"with orders, the whole list is put in order; leave out {option('units')}")
    start = _order_list(line, variants, rules).keeping_positions(list(range(len(variants.orders))))
    if late := misplaced([variants.orders[number] for number in start], rules):
        raise InputError(
            f"no list has every order in time: {listed(late, most=6)} would be late, as the head and the other latest "
            "positions leave no room; put some of them later"
        )


def launched_models(line: Line, order: Sequence[str]) -> list[str]:
    """Return the models of a user's launch order. With orders it has their ids, and this returns their variants."""
    if variants := variants_of(line):
        return [variants.names[variants.of_order[number]] for number in _numbers(variants, order)]
    check_order(line, order)
    return list(order)


def _numbers(variants: Variants, ids: Sequence[str]) -> list[int]:
    number = {order.id: k for k, order in enumerate(variants.orders)}
    if ids == AS_LISTED or (list(ids) == [AS_LISTED] and AS_LISTED not in number):
        return list(number.values())
    counts = Counter(ids)
    faults = {
        "names {}, which is no order": [id_ for id_ in counts if id_ not in number],
        "has {} more than once": [id_ for id_, count in counts.items() if count > 1],
        "lacks {}": [id_ for id_ in number if id_ not in counts],
    }
    for words, wrong in faults.items():
        if wrong:
            mend = f"give each order's id once, or {option('order', AS_LISTED)} for the list as it came"
            raise InputError(f"the launch order {words.format(listed(wrong, most=5))}; {mend}")
    return [number[id_] for id_ in ids]


def _order_list(line: Line, variants: Variants, rules: ListRules) -> OrderList:
    return OrderList.build(variants, rules, options_in(task.when for task in line.tasks))


def launch_of_orders(line: Line, balance: Balance, goal: Goal, run: Run, given: Sequence[str] | None = None) -> Launch:
    """Return the best list that the search finds, or else the `given` one, with its figures."""
    from hybrid.engines.sequencing.order_list import ListSearch, search_lists

    variants, rules, simulates = variants_of(line), list_rules_of(goal), goal.simulates
    assert variants is not None
    orders, as_listed = _order_list(line, variants, rules), list(range(len(variants.orders)))
    problem = order_problem(line, balance, [int(count) for count in variants.demand.values()])
    starts = [orders.keeping_positions(own) for own in (as_listed, even_list(variants))]
    search = ListSearch(problem, orders, line.rules.buffer if simulates else None, starts)
    if given is None:
        afterwards = _SECONDS_A_UNIT_AND_STATION * len(as_listed) * len(balance.stations)
        searching = time_for_searching(line, balance, run) if simulates else run
        search_lists(search, searching.part(most=max(searching.left - afterwards, _LEAST_SEARCH_TIME * searching.left)))
    numbers = search.order if given is None else _numbers(variants, given)
    if given is None and simulates and numbers != (even := starts[1]):  # the search's measure only stands for the pace
        keeps_the_ratios = broken_ratios([variants.orders[number] for number in even], rules) == search.costs[0]
        if keeps_the_ratios:
            numbers = min(
                numbers, even, key=lambda own: compared_pace(line, balance, [variants.of_order[k] for k in own], run)
            )
    in_order = [variants.orders[number] for number in numbers]
    broken, wrong = broken_ratios(in_order, rules), misplaced(in_order, rules)
    if sorted(numbers) != as_listed or (given is None and (wrong or broken != search.costs[0])):
        raise RuntimeError("the checker refused a list of orders")
    launched = [variants.of_order[number] for number in numbers]
    if simulates:
        launch = simulated_launch(line, balance, launched, run)
        is_as_listed = launched == variants.of_order
        listed_pace = launch.pace if is_as_listed else compared_pace(line, balance, variants.of_order, run)
    else:
        lower = search.bound * problem.scale.tick / len(numbers) - problem.scale.over
        launch = launch_at_mean_times(line, balance, launched, lower, run)
        listed_pace = float(pace_at_mean_times(line, balance, variants.of_order))
    is_proven = launch.status == "optimal" and broken == search.fewest_broken and not wrong
    is_proven |= search.has_tried_all and not simulates and not problem.scale.rounded
    figures = {
        "status": "optimal" if is_proven else "feasible",
        "orders": tuple(order.id for order in in_order),
        "broken_ratios": broken,
        "listed_pace": listed_pace,
        "listed_broken_ratios": broken_ratios(variants.orders, rules),
        "even_broken_ratios": broken_ratios([variants.orders[number] for number in even_list(variants)], rules),
        "balance": Balance(stations=with_loads(line, balance)),
        "notes": (
            *_impossible_ratios(variants, rules),
            *launch.notes,
            *([f"This list has {listed(wrong, most=6)} late or out of its head."] if wrong else ()),
        ),
        "seconds": run.clock.real(),
    }
    return launch.but(**figures | dict(rules))


def _impossible_ratios(variants: Variants, rules: ListRules) -> Iterator[str]:
    for name, (most, among) in rules.at_most.items():
        count = sum(name in order.options or name == order.model for order in variants.orders)
        blocks, rest = divmod(len(variants.orders), among)
        if blocks and count > (room := blocks * most + min(rest, most)):
            yield (
                f"No list can keep {name} to {most} in {among}: {count:,} of the {len(variants.orders):,} orders have "
                f"it, and that ratio has room for {room:,}."
            )


def launch_for(question: Question, balance: Balance, order: Sequence[str] | None, run: Run) -> Launch:
    """Return the launch order with the lowest pace on the balance, or the figures of a given `order`."""
    line, simulates = question.line, question.simulates
    require_sequencing(build_problem(line, question.layout, len(balance.stations)))
    mix = mix_of(line, question.units)
    if variants_of(line):
        warm_up(run, "best_order", "order_list", *["simulator"] * simulates)
    else:
        warm_up(run, *(["simulator", *["pacing_orders"] * (order is None)] if simulates else ["best_order"]))
    with run.clock.catching_ctrl_c():
        if variants_of(line):
            return launch_of_orders(line, balance, question, run, order)
        if simulates:
            numbers = find_order(line, balance, mix, run) if order is None else list(map(line.models.index, order))
            return simulated_launch(line, balance, numbers, run)
        if order is None:
            return find_launch(line, balance, mix, run)
        return judge_order(line, balance, order, run.part(most=_TIME_TO_BOUND_AN_ORDER * run.limit))
