"""Making a page or an export of a balance from any source."""

from collections.abc import Mapping, Sequence

from hybrid.api.save import RESULT_SUFFIXES, save
from hybrid.data.errors import input_errors
from hybrid.data.line import Layout, Line
from hybrid.data.numbers import Numeric
from hybrid.data.result import Result
from hybrid.engines.core.run import Listener
from hybrid.output.writing import PathName, check_outputs
from hybrid.reading.formats.saved_plan import as_assignment
from hybrid.solving.given import BalanceSource, judge_balance
from hybrid.solving.request import Effort, checked_line
from hybrid.solving.review import review_balance


def report(
    line: Line,
    balance: BalanceSource,
    *paths: PathName,
    order: Sequence[str] | None = None,
    cycle_time: Numeric | None = None,
    layout: Layout | None = None,
    walk: Numeric | None = None,
    peak: Numeric | None = None,
    limits: Mapping[str, Numeric] | None = None,
    time_limit: float = 3,
    workers: int | None = None,
    progress: Listener | None = None,
) -> Result:
    """Check a balance from any source, search for its bound, and save it to each of `paths`.

    Raises InvalidBalance if the balance does not fit the line.
    """
    check_outputs(paths, RESULT_SUFFIXES, [balance])
    with input_errors():
        run = Effort(time_limit=time_limit, workers=workers).start(progress)
    goal = {"cycle_time": cycle_time, "layout": layout}
    stored = as_assignment(balance, checked_line(line))
    given = judge_balance(line, stored, run, goal, walk=walk, peak=peak, limits=limits)
    given.require_valid()
    saved_order = stored.launch_order if set(stored.launch_order) <= set(line.models) else ()
    result = review_balance(given, order or saved_order, run)
    for path in paths:
        save(line, result, path)
    return result
