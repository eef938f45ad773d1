"""When no valid balance is found in time, the nearest one is shown, and cannot be taken for a plan."""

import io

import pytest
from rich.console import Console

import hybrid
from hybrid.output.terminal import show_result
from tests.conftest import hard_to_refute_line


@pytest.fixture(scope="module", params=[{"stations": 20}, {"cycle_time": 12}])
def missed(request):
    line = hard_to_refute_line()
    return line, hybrid.solve(line, **request.param, method="ga", work_limit=0.2, workers=1)


def test_it_has_what_the_checker_says_is_wrong(missed):
    line, result = missed
    assert (result.status, result.stations, result.cycle_time) == ("unknown", (), None)
    assert 0 < len(result.nearest.violations) <= 3
    verdict = hybrid.certify(line, result.nearest, cycle_time=result.takt_time)
    assert (verdict.verdict, verdict.violations) == ("invalid", result.nearest.violations)


def test_the_terminal_marks_it(missed):
    line, result = missed
    show_result(Console(file=(screen := io.StringIO()), width=200), result, line)
    assert "NOT FOR USE" in screen.getvalue().splitlines()[0]
    assert result.nearest.violations[0].message in screen.getvalue()


def test_only_json_holds_it_and_that_is_no_plan(missed, tmp_path):
    line, result = missed
    hybrid.save(line, result, path := tmp_path / "plan.json")
    assert hybrid.Result.model_validate_json(path.read_text()).nearest == result.nearest
    for attempt in (lambda: hybrid.save(line, result, tmp_path / "plan.html"), lambda: hybrid.report(line, path)):
        with pytest.raises(hybrid.InputError, match="no balance"):
            attempt()


def test_a_result_with_a_balance_has_none(kettle):
    assert hybrid.solve(kettle, 4, limits={}, walk=2).nearest is None
