import json
from fractions import Fraction

import pytest
from pydantic import ValidationError

from hybrid import Line, Result, Task
from hybrid.data.numbers import shown
from tests import brute
from tests.conftest import ROOT


def test_weighted_times_are_exact():
    line = Line(tasks=[Task(id=1, time={"A": 0.1, "B": "1/3"})], demand={"A": 2, "B": 1})
    assert line.weighted_times() == {"1": Fraction(8, 45)}


@pytest.mark.parametrize("seed", range(10))
def test_json_keeps_every_value(seed):
    line = brute.random_line(seed, rules=brute.RULES)
    assert Line.model_validate_json(line.model_dump_json()) == line


def test_a_fraction_that_no_float_holds_is_stored_as_text():
    assert Task(id="a", time=Fraction(119, 12)).model_dump(mode="json")["time"] == "119/12"


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"times": [1, 1], "arcs": "ab ba"}, "loop"),
        ({"times": [1], "arcs": "za"}, "no task has the id z"),
        ({"times": [-1]}, "negative"),
        ({"times": [float("nan")]}, "not a number"),
        ({"times": [True]}, "not a number"),
        ({"times": ["1e999"]}, "digits"),
        ({"times": [{"A": 1}]}, "no demand"),
        ({"times": [{"A": 1}], "demand": {"A": 0}}, "every demand is zero"),
        ({"times": [{"A": 1}], "demand": {"A": 1, "B": 1}}, "no time for B"),
        ({"times": [1], "rules": {"limits": {"area": 1}}}, "area"),
        ({"times": []}, "at least 1"),
    ],
)
def test_a_faulty_line_is_refused(fields, words):
    with pytest.raises(ValidationError, match=words):
        brute.line_of(**fields)


def test_a_line_is_frozen(kettle):
    with pytest.raises(ValidationError, match="frozen"):
        kettle.name = "other"


def test_numbers_are_shown_without_exponents():
    assert [shown(x) for x in (Fraction(1, 3), 123456789012.0, 1e-7, 62.0)] == [
        "0.3333",
        "123456789012",
        "0.0000001",
        "62",
    ]


@pytest.mark.parametrize(("name", "kind", "mode"), [("line", Line, "validation"), ("result", Result, "serialization")])
def test_the_schemas_equal_the_types(name, kind, mode):
    """To write one anew, save `kind.model_json_schema(mode=mode)` as JSON."""
    assert json.loads((ROOT / "models" / f"{name}.schema.json").read_text()) == kind.model_json_schema(mode=mode)
