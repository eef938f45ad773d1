"""The whole question that a plan answers. A claim is true only under these conditions, so they travel with it."""

from collections.abc import Container, Iterator
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from hybrid.data.errors import counted, listed
from hybrid.data.lines.line import WALK_SPEED, Line, Rules, Team, digest_for, variant_demand
from hybrid.data.lines.reading import Reading, reading_in_words
from hybrid.data.lines.stations import pins_in_words
from hybrid.data.names import Name, StationNumber
from hybrid.data.numbers import DerivedNumber, Number, shown, shown_apart
from hybrid.data.questions.costs import MOVES, TRANSFERS, within_in_words
from hybrid.data.questions.request import Aims, list_rules_in_words, list_rules_of

_NAMES_SHOWN = 6
AnyGoal = TypeVar("AnyGoal", bound="Goal")


class Condition(NamedTuple):
    """One of the conditions of a plan."""

    name: str
    value: object  # two conditions of one name are the same if this is
    words: str


class Goal(Aims):
    """All that is asked of a line."""

    takt_time: DerivedNumber | None = None
    """The limit on every load, unless the cycle time is minimised."""
    station_limit: StationNumber | None = None
    """The most stations, if they are limited and not minimised."""
    operator_limit: StationNumber | None = None
    """The most operators, if they are limited and need not be as many as the stations."""
    simulates: bool = False
    """Whether the pace of a launch order comes from simulation."""
    absent: tuple[Name, ...] = ()
    """The people who are left out of the team."""
    added_constraints: int = 0
    """The number of constraints that were added to a `Formulation`. The claims hold only with them."""


class Conditions(Goal):
    """What a plan was made for: the line as it was read, its rules, who was present, and the goal."""

    line_digest: str | None = None
    """The `digest()` of the line, if it is known."""
    reading: Reading = Reading()
    """How the line was taken from its file."""
    demand: dict[Name, Number] = {}
    """By model, the demand that the times are weighted by."""
    variants: dict[Name, Number] = {}
    """With orders or take rates, the count of each variant."""
    orders_are_invented: bool = False
    """Whether the variants come from take rates, and not from real orders."""
    rules: Rules = Rules()
    """The rules of the whole line, with the pins."""
    team: Team = ()
    """The people who are there to choose from."""
    current_stations: dict[Name, StationNumber] = {}
    """By task, the station from which its move is counted."""
    current_operators: dict[Name, StationNumber] = {}
    """By operator, the station from which their transfer is counted, if a rule or the cost counts those."""

    def in_words(self, unit: str | None = None) -> dict[str, str]:
        """Return each condition by its name, for people. `unit` is that of the times."""
        return {name[0].upper() + name[1:]: one.words for name, one in by_name(self, unit).items()}

    def differences(self, now: "Conditions", unit: str | None = None) -> dict[str, str]:
        """Return each condition that is different `now`, with what it was and is. The digest is not compared."""
        before, after = by_name(self, unit), by_name(now, unit)
        changed = ((name, before.get(name), after.get(name)) for name in before | after)
        return {name: _change(old, new) for name, old, new in changed if not old or not new or old.value != new.value}


def _change(before: Condition | None, after: Condition | None) -> str:
    was, now = (condition.words if condition else "none" for condition in (before, after))
    if was == now and before and after and isinstance(before.value, Fraction) and isinstance(after.value, Fraction):
        was, now = shown_apart(before.value, after.value)
    return "changed" if was == now else f"was {was}, now {now}"


def differences_in_words(differences: dict[str, str]) -> str:
    return listed((f"{name} ({change})" for name, change in differences.items()), most=len(differences))


def limits_in_words(conditions: Conditions, unit: str | None) -> str:
    """Name the rules that the user has put on the whole line, as the end of a claim: " with at most 3 moves"."""
    rules = conditions.rules
    most = {"move": rules.max_moves, "transfer": rules.max_transfers}
    limits = [f"at most {counted(count, name)}" for name, count in most.items() if count is not None]
    limits += [f"a pin on {pins_in_words(rules.pins, most=4)}"] if rules.pins else []
    limits += [f"a peak of {shown(rules.peak, unit)}"] if rules.peak is not None else []
    limits += [f"a limit of {shown(limit)} on {column}" for column, limit in rules.limits.items()]
    limits += [f"each {listed(rules.whole)} at one place"] * bool(rules.whole)
    limits += [f"the given stock of each {listed(rules.stock)}"] * bool(rules.stock)
    limits += ["one operator at entry and exit"] * rules.same_entry_exit
    limits += [counted(conditions.added_constraints, "added constraint")] * bool(conditions.added_constraints)
    return f" with {listed(limits, len(limits))}" if limits else ""


def conditions_of(line: Line, **others: Any) -> Conditions:
    """Return the conditions that the line states, together with the others: those of the goal, and the absences."""
    resources = tuple(name for name in line.reading.resources if name not in line.rules.limits)
    own = {
        "reading": line.reading.but(resources=resources, lacks_precedence=False),
        "demand": line.demand,
        "variants": variant_demand(line),
        "orders_are_invented": bool(line.take_rates and not line.orders),
        "rules": line.rules,
        "team": line.team,
        "current_stations": {task.id: task.current_station for task in line.tasks if task.current_station},
        "current_operators": counted_operators(line, others.get("avoid") or {}),
    }
    return Conditions().but(**own | others)


def with_size(goal: AnyGoal, parallel: int, stations: int, operators: int) -> AnyGoal:
    """Return the goal with the limits that a balance of this size implies, at most `parallel` to a station."""
    has_a_headcount = goal.avoid and (goal.station_limit or goal.operator_limit)
    if goal.takt_time is not None and not has_a_headcount:
        return goal.but(station_limit=None, operator_limit=None)
    if parallel == 1:
        return goal.but(station_limit=stations, operator_limit=None)
    most_stations = goal.station_limit and max(goal.station_limit, stations)
    return goal.but(station_limit=most_stations, operator_limit=max(goal.operator_limit or 0, operators))


def counted_operators(line: Line, avoid: Container[str]) -> dict[str, int]:
    """Return the operators' current stations, if a rule or the cost counts transfers from them."""
    return line.current_operators if line.rules.max_transfers is not None or TRANSFERS in avoid else {}


def is_same_line(conditions: Conditions, line: Line) -> bool | None:
    """Return whether the line has the tasks that the conditions were saved for, or None if they have no digest.

    The demand, the rules of the whole line and the team may differ, as each is a condition of its own.
    """
    if conditions.line_digest is None:
        return None
    as_saved: dict[str, object] = {"rules": conditions.rules, "team": conditions.team}
    if (
        conditions.demand.keys() == line.demand.keys()
        or max(len(line.demand), len(conditions.demand)) <= 1
        or line.orders
    ):
        as_saved["demand"] = conditions.demand
    return digest_for(line.but(**as_saved), conditions.variants) == conditions.line_digest


def by_name(conditions: Conditions, unit: str | None) -> dict[str, Condition]:
    """Return the conditions that are set, in the order in which they are shown."""
    stated = [*_of_the_goal(conditions, unit), *_of_the_rules(conditions, unit)]
    stated += [*_of_the_jobs(conditions), *_of_the_launch(conditions), *_of_the_line(conditions)]
    return {condition.name: condition for condition in stated}


def _amount(name: str, value: Fraction | int, unit: str | None = None) -> Condition:
    return Condition(name, value, shown(value, unit))


def _of_the_goal(conditions: Conditions, unit: str | None) -> Iterator[Condition]:
    if layout := conditions.layout:
        yield Condition("layout", layout, "U" if layout == "u" else layout)
    if conditions.takt_time:
        yield _amount("takt time", conditions.takt_time, unit)
    if conditions.meet_takt:
        yield Condition("takt time kept", True, "by the running line")
    if count := conditions.added_constraints:
        yield Condition("added constraints", count, str(count))
    if conditions.station_limit:
        yield _amount("stations", conditions.station_limit)
    if conditions.operator_limit:
        yield _amount("operators", conditions.operator_limit)
    if conditions.available_time:
        yield _amount("available time", conditions.available_time, unit)


def _of_the_rules(conditions: Conditions, unit: str | None) -> Iterator[Condition]:
    rules = conditions.rules
    if rules.parallel > 1:
        yield Condition("operators at a station", rules.parallel, f"up to {rules.parallel}")
    if rules.walk:
        yield _amount("walking time", rules.walk, unit)
    yield from (Condition(f"change of {column}", time, shown(time, unit)) for column, time in rules.setup.items())
    yield from [Condition("turn", rules.turn, shown(rules.turn, unit))] * bool(rules.turn)
    if rules.walk_speed != WALK_SPEED:
        yield _amount("walking speed", rules.walk_speed, "m/s")
    if rules.peak is not None:
        yield _amount("peak", rules.peak, unit)
    for column, limit in rules.limits.items():
        yield Condition(f"limit on {column}", limit, shown(limit))
    for column, which in rules.per_unit.items():
        yield Condition(
            f"{column} counted for",
            which,
            "all tasks" if which == "all" else f"the {which} unit",
        )
    if rules.max_moves is not None:
        yield _amount("limit on moves", rules.max_moves)
    if rules.max_moves is not None or _is_an_objective(MOVES, conditions):
        homes = conditions.current_stations
        yield Condition("moves counted from", homes, f"the earlier stations of {counted(len(homes), 'task')}")
    if rules.pins:
        yield Condition("pins", rules.pins, pins_in_words(rules.pins))
    if rules.variation:
        words = f"{shown(100 * rules.variation)}%"
        yield Condition("variation", rules.variation, words)
    if rules.buffer is not None:
        yield _amount("buffer", rules.buffer)


def _is_an_objective(count: str, conditions: Conditions) -> bool:
    """Return whether the status speaks of a cost with this count, as it does with both a headcount and a takt time."""
    has_a_headcount = bool(conditions.station_limit or conditions.operator_limit)
    return count in conditions.avoid and has_a_headcount and conditions.takt_time is not None


def _of_the_jobs(conditions: Conditions) -> Iterator[Condition]:
    rules = conditions.rules
    if rules.whole:
        yield Condition("whole", set(rules.whole), listed(rules.whole))
    if rules.stock:
        owned = (f"{count} {label}" for labels in rules.stock.values() for label, count in labels.items())
        yield Condition("stock", rules.stock, listed(owned, _NAMES_SHOWN))
    if rules.same_entry_exit:
        yield Condition("entry and exit", True, "one operator")
    if rules.max_transfers is not None:
        yield _amount("limit on transfers", rules.max_transfers)
    if rules.max_transfers is not None or _is_an_objective(TRANSFERS, conditions):
        homes = conditions.current_operators
        yield Condition("transfers counted from", homes, f"the earlier stations of {counted(len(homes), 'operator')}")
    if avoid := conditions.avoid:
        words = listed((f"{name} {shown(weight)}" for name, weight in avoid.items()), len(avoid))
        yield Condition("weights", avoid, words)
    if conditions.within is not None:
        words = within_in_words(conditions.within)
        yield Condition("within", conditions.within, words)


def _of_the_launch(conditions: Conditions) -> Iterator[Condition]:
    if conditions.smooth:
        yield Condition("smoothing", True, "even loads")
    if conditions.sequence:
        yield Condition("launch order", True, "for the lowest pace")
    if conditions.units:
        yield _amount("units in the launch order", conditions.units)
    if words := list_rules_in_words(conditions):
        yield Condition("rules of the list", list_rules_of(conditions), words)


def _of_the_line(conditions: Conditions) -> Iterator[Condition]:
    if variants := conditions.variants:
        words = f"{counted(int(sum(variants.values())), 'unit')} in {counted(len(variants), 'variant')}"
        words += ", invented from take rates" * conditions.orders_are_invented
        yield Condition("orders", variants, words)
    if (demand := conditions.demand) and not (variants and list(demand.values()) == [sum(variants.values())]):
        words = listed((f"{model} {shown(units)}" for model, units in demand.items()), _NAMES_SHOWN)
        yield Condition("demand", demand, words)
    if team := conditions.team:
        people = {operator.name: operator for operator in team}
        yield Condition("team", people, listed(people, _NAMES_SHOWN))
    if absent := conditions.absent:
        yield Condition("absent", set(absent), listed(absent))
    reading = conditions.reading.but(replaced={}, order_list=())
    if reading:
        yield Condition("file read with", reading, reading_in_words(reading))
