"""Each rule is complete: translated, dropped from conflicts, put in words, and stated again by the checker."""

import pytest

import hybrid
from hybrid.checker.violations import violations
from hybrid.problem import rules
from hybrid.problem.building import build_problem
from hybrid.problem.conversion import solution_near
from hybrid.problem.judging import is_valid, loads_of
from tests.checker.test_checker import balance_of
from tests.rule_examples import RULE_IDS, RULES, example_of, reported_as

each_rule = pytest.mark.parametrize("rule", RULES, ids=RULE_IDS)


def test_each_field_is_a_rules_or_is_known_not_to_be():
    facts = {"id", "name", "time", "resources", "kinds", "current_station", "variation"}
    facts |= {"skill", "parallel"}  # these say who can be at a station; tests/api/test_operators.py has their rules
    facts |= {"position", "machine_time", "machine_count", "walk_speed"}  # see tests/api/test_cells.py
    facts |= {"setup", "turn"}  # see tests/api/test_setups.py
    facts |= {"buffer"}  # it changes the pace, and no load
    facts |= {"when", "every", "per_unit"}  # they say what a unit gets; see tests/api/test_options.py
    assert {*hybrid.Task.model_fields, *hybrid.Rules.model_fields} - facts == {rule.field for rule in rules.RULES}


@each_rule
def test_the_checker_states_it(rule):
    example = example_of(rule)
    assert violations(example.line, example.valid, "u", example.takt_time) == []
    (violation,) = violations(example.line, balance_of(example.balance), "u", example.takt_time)
    assert violation.rule == reported_as(rule)


@each_rule
def test_it_is_translated_and_has_words(rule):
    example = example_of(rule)
    problem = build_problem(example.line, "u", 2)
    if rule.name != "precedence":  # `solution_near` repairs that
        broken = solution_near(problem, balance_of(example.balance))
        assert not is_valid(problem, broken) or loads_of(problem, broken).max() > example.takt_time
    assert is_valid(problem, solution_near(problem, example.valid))
    assert {violation.rule for violation in rule.describe(example.line, rule.members(example.line))} == {rule.name}
