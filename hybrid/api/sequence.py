"""The launch order for a given balance."""

from collections.abc import Sequence

from hybrid.data.errors import input_errors
from hybrid.data.launch import Launch
from hybrid.data.line import Line
from hybrid.data.numbers import Numeric
from hybrid.data.result import Interrupted
from hybrid.engines.core.run import Listener
from hybrid.engines.search.warm_up import warm_up
from hybrid.solving.given import BalanceSource, InvalidBalance, judged
from hybrid.solving.request import Effort
from hybrid.solving.unit_order import launch_of, mix_of, numbered


def sequence(
    line: Line,
    balance: BalanceSource,
    *,
    units: int | None = None,
    order: Sequence[str] | None = None,
    walk: Numeric | None = None,
    time_limit: float = 10,
    work_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Listener | None = None,
) -> Launch:
    """The repeating order of at most `units` with the lowest pace, or the figures of a given `order`.

    Raises InvalidBalance if the balance does not fit the line.
    """
    with input_errors():
        run = Effort(time_limit=time_limit, work_limit=work_limit, workers=workers, seed=seed).start(progress)
    given = judged(line, balance, run, {"units": units}, walk=walk)
    if given.violations:
        raise InvalidBalance(given.violations)
    own = None if order is None else numbered(line, order, units)
    mix = mix_of(line, units) if own is None else [own.count(model) for model in range(len(line.models))]
    warm_up(run, "ordering")
    with run.clock.catching_ctrl_c():
        launch = launch_of(given.line, given.balance, mix, run.part(0.1 if own else 1.0), own, keep=bool(own))
    launch = launch.model_copy(update={"notes": run.faults.notes()})
    if run.clock.interrupted:
        raise Interrupted(launch)
    return launch
