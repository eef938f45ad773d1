"""Making a page or an export of a balance from any source."""

from collections.abc import Mapping, Sequence

from hybrid.api.save import RESULT_SUFFIXES, save
from hybrid.data.errors import input_errors
from hybrid.data.line import Layout, Line
from hybrid.data.numbers import Numeric
from hybrid.data.result import Result
from hybrid.engines.core.run import Listener
from hybrid.output.writing import PathName, check_outputs
from hybrid.solving.given import BalanceSource
from hybrid.solving.request import Effort, checked_line
from hybrid.solving.review import reviewed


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
    result = reviewed(checked_line(line), balance, run, goal, order, walk=walk, peak=peak, limits=limits)
    for path in paths:
        save(line, result, path)
    return result
