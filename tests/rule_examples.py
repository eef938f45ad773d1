"""For each rule: a line on two stations, and a move that breaks that rule alone. A new rule has to add one."""

from typing import NamedTuple

from hybrid import Balance, Line
from hybrid.problem import rules
from tests.brute import line_of
from tests.checker.test_checker import balance_of

# No move of a task breaks the limit on transfers. tests/api/test_costs.py has that.
RULES = [rule for rule in rules.RULES if rule.name != "max_transfers"]


class Example(NamedTuple):
    line: Line
    task: str  # the task that moves
    place: int  # where to: 0 and 2 are the front and back of station 1, and 1 is the bend
    balance: str  # after the move
    takt_time: int = 99
    valid: Balance = balance_of("ab|cd")  # before the move


def _line(arcs="", **fields):
    return line_of([1, 1, 1, 1], arcs, **fields)


_EXAMPLES = {
    "AllowedStations": Example(_line(allowed_stations={"a": [1]}), "a", 1, "b|acd"),
    "Pinning": Example(_line(rules={"pins": {"stations": {2: {"front": ["c", "d"]}}}}), "a", 1, "b|acd"),
    "FixedLeg": Example(_line(leg={"a": "front"}), "a", 2, "b/a|cd"),
    "SameEntryExit": Example(_line(rules={"same_entry_exit": True}), "d", 0, "abd|c", valid=balance_of("ab/d|c")),
    "Together": Example(_line(together={"a": ["x"], "b": ["x"]}), "a", 1, "b|acd"),
    "Apart": Example(_line(apart={"a": ["x"], "c": ["x"]}), "a", 1, "b|acd"),
    "Precedence": Example(_line("ab"), "a", 1, "b|acd"),
    "ResourceLimit": Example(
        _line(resources={"a": {"m2": 2}, "c": {"m2": 2}}, rules={"limits": {"m2": 3}}), "a", 1, "b|acd"
    ),
    "KindLimit": Example(
        _line(kinds={t: {"tool": k} for t, k in zip("abcd", "xxyy", strict=True)}, rules={"limits": {"tool": 1}}),
        "a",
        1,
        "b|acd",
    ),
    "MoveLimit": Example(_line(current_station={"a": 1}, rules={"max_moves": 0}), "a", 1, "b|acd"),
    "OneWorkplace": Example(_line(workplace={"a": "press", "b": "press"}), "a", 2, "b/a|cd"),
    "Whole": Example(_line(kinds={"a": {"op": "x"}, "b": {"op": "x"}}, rules={"whole": ["op"]}), "a", 2, "b/a|cd"),
    "Stocked": Example(
        _line(kinds={task: {"tool": "saw"} for task in "abc"}, rules={"stock": {"tool": {"saw": 2}}}), "a", 2, "b/a|cd"
    ),
    "PeakLimit": Example(_line(rules={"peak": 2}), "a", 1, "b|acd"),
    "Walk": Example(_line(rules={"walk": 1}), "a", 2, "b/a|cd", takt_time=2),
}


def example_of(rule):
    return _EXAMPLES[type(rule).__name__]


def reported_as(rule):
    """Walking forbids nothing by itself: it shows as a load above the takt time."""
    return "takt_time" if rule.name == "walk" else rule.name


RULE_IDS = [type(rule).__name__ for rule in RULES]
