"""The loads that one crew can take at one station of the beam search, and the prices that rank and prune them.

Each task has a price for each operator, and no operator can account for more than their worth. So the tasks that
are left, each at its lowest price among the free operators, must not exceed the worth of those operators. What
they leave of it is a state's slack.
"""

from typing import NamedTuple

from hybrid.engines.beam.partial_load_kernel import BACK, FRONT, PartialLoad, leg_of, may_be_placed
from hybrid.engines.core.bitset_kernel import has
from hybrid.engines.core.compiler import inner
from hybrid.engines.core.problem_kernel import CrewTables, Graph, RuleArrays
from hybrid.problem.forms import CANNOT
from hybrid.problem.places import Floats, Ints

NOBODY = -1  # ends a row of operators


class Prices(NamedTuple):
    """The prices of one pass. Without a team, the tables by operator have one row, which stands for everybody."""

    of_task: Floats  # by operator and task
    worth: Floats  # by operator
    cheapest: Ints  # by task: the operators who can do it in time, the lowest price first, and then NOBODY
    worthiest: Ints  # the operators, the highest worth first
    preferred: Ints  # by operator: the tasks in the order in which a load tries them
    unaffordable: float  # above any sum of worths: the price of a task that nobody later can do
    caution: float  # how far a task's price is moved towards that of its second operator; 0 in a proof
    bonus: Floats  # by task; it only ranks states


class CrewInHand(NamedTuple):
    """What is worked out for the crew in hand."""

    crew: Ints  # its operators
    busy: Ints  # the set of the operators who are at this station or an earlier one
    rooms: Ints  # by seat: the time that this operator has left
    later_price: Floats  # by task: what it costs if it is left to a later station
    options: Ints  # those that have been free for this load, in the order in which it tries them
    is_listed: Ints  # by option: 1 if it is among them


@inner
def later_worth(tables: CrewTables, prices: Prices, busy: Ints, seats: int) -> float:
    """Return the most that so many of the free operators are worth."""
    if not tables.has_team:
        return float(seats * prices.worth[0])
    total = 0.0
    for operator in prices.worthiest:
        if seats > 0 and not has(busy, operator):
            total += prices.worth[operator]
            seats -= 1
    return total


@inner
def later_price(prices: Prices, busy: Ints, task: int) -> float:
    """Return the task's lowest price among the free operators."""
    lowest = -1.0
    for operator in prices.cheapest[task]:
        if operator == NOBODY:
            break
        if not has(busy, operator):
            price = float(prices.of_task[operator, task])
            if lowest >= 0:
                return lowest + prices.caution * (price - lowest)
            if prices.caution == 0:
                return price
            lowest = price
    return lowest * (1 + prices.caution) if lowest >= 0 else prices.unaffordable


@inner
def fits(tables: CrewTables, work: CrewInHand, seats: int, task: int, walk: int) -> bool:
    """Return whether each of the crew's first operators can do the task, and has time for it and for the walk."""
    for seat in range(seats):
        time = tables.times[work.crew[seat], task]
        if time == CANNOT or time + walk > work.rooms[seat]:
            return False
    return True


@inner
def may_join(
    graph: Graph, rules: RuleArrays, tables: CrewTables, work: CrewInHand, load: PartialLoad,
    station: int, size: int, depth: int, option: int,
) -> bool:  # fmt: skip
    """Return whether a free option can join the load of a crew of this size. If not, it joins no fuller load."""
    task = option >> rules.legs_matter
    seats = size if tables.has_team else 1
    leg = leg_of(load, rules.legs_matter, option)
    crosses = rules.legs_matter and load.counts[BACK if leg == FRONT else FRONT] > 0
    if not fits(tables, work, seats, task, rules.walk * crosses):
        return False
    if not rules.active:
        return True
    for seat in range(seats if rules.model_times.shape[2] else 0):
        longest_here = longest_there = 0
        for model in range(rules.model_times.shape[2]):
            times = rules.model_times[work.crew[seat], :, model]
            here = times[task]
            there = 0
            for chosen in load.chosen[:depth]:
                here += times[chosen >> 1] * ((chosen & 1) == leg)
                there += times[chosen >> 1] * ((chosen & 1) != leg)
            longest_here = max(longest_here, here)
            longest_there = max(longest_there, there)
        if longest_here + longest_there + rules.peak_walk * crosses > size * rules.peak:
            return False
    return may_be_placed(graph, rules, load, station, task, leg)


@inner
def list_options(rules: RuleArrays, work: CrewInHand, load: PartialLoad, tasks: Ints, count: int) -> int:
    """Append the free options of these tasks to the list, unless they are in it. Return its new length."""
    for task in tasks:
        for option in range(task << rules.legs_matter, (task + 1) << rules.legs_matter):
            if has(load.free, option) and not work.is_listed[option]:
                work.is_listed[option] = 1
                work.options[count] = option
                count += 1
    return count
