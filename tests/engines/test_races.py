"""With several workers, the search may be settled while an engine is in mid-step."""

from itertools import islice

import pytest

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.cpsat.whole_line import solve_relaxation
from hybrid.problem.building import build_problem
from hybrid.solving.effort import Effort
from hybrid.solving.search.portfolio import engines_for
from tests import brute

# No cheap bound sees that c has to lie between a and d, and so at their station.
IMPOSSIBLE = brute.line_of(
    [3, 4, 5, 6],
    "ab bc cd",
    together=dict.fromkeys("ad", ("x",)),
    apart=dict.fromkeys("ac", ("y",)),
    leg={"d": "front"},
)


@pytest.mark.parametrize("steps_before", [0, 1, 3])
def test_an_engine_steps_on_safely_once_the_line_is_proven_impossible(steps_before):
    problem, run = build_problem(IMPOSSIBLE, "u", 3), Effort(workers=1).start()
    for k in range(len(engines_for(Incumbent(problem), run))):
        incumbent = Incumbent(problem)
        engine = engines_for(incumbent, run)[k]
        list(islice(engine.steps, steps_before))
        solve_relaxation(incumbent, run, 0)
        list(islice(engine.steps, 10))
        assert (incumbent.closed, incumbent.solution) == (True, None)
