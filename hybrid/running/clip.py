"""A short stretch of a running line, for playing it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hybrid.data.lines.line import Line
from hybrid.data.questions.balance import Balance
from hybrid.engines.simulation.running_line import RunningLine
from hybrid.running.measurement import flow_of, launching_of

_PLACE_ROUNDS = 6_000
_ROUNDS = (8, 60)
_WARM_UPS = 3  # the line first runs this many times as long
_STEPS_A_ROUND = 1_000  # times are rounded to whole steps


def clip_of(line: Line, balance: Balance, order: Sequence[str], seed: int) -> dict[str, Any]:
    """Return the data that page/playback.js describes."""
    flow = flow_of(line, balance)
    running = RunningLine(flow, launching_of(line, order), np.random.default_rng(seed), compiled=False)
    rounds = int(np.clip(_PLACE_ROUNDS / len(flow.places), *_ROUNDS))
    # Some rounds before and after the clip are kept too, as the places are a few rounds apart at any moment.
    margin = int(flow.seats.max()) + (flow.buffer or 0) + 1
    running.advance(_WARM_UPS * rounds)
    stretch = running.advance(rounds + 2 * margin)
    left, finished, work = (times[stretch.depth :] for times in (stretch.left, stretch.finished, stretch.work))
    start = left[margin - 1].max()
    end = max(left[-margin].min(), start)
    step = float(left[-1].max() - left[0].max()) / (len(left) * _STEPS_A_ROUND) or 1.0

    def steps(times: Any) -> Any:
        return np.rint((times - start) / step).astype(int).tolist()

    return {
        "step": step,
        "unit": line.unit or "",
        "length": steps(end),
        "round": _STEPS_A_ROUND,
        "inStep": flow.buffer is None,
        "buffer": flow.buffer or 0,
        "stations": len(balance.stations),
        "models": stretch.models.tolist(),
        "places": [
            {
                "station": place.station,
                "isBack": place.number != place.station,
                "seats": int(flow.seats[k]),
                "firstUnit": int(flow.lags[-1] - flow.lags[k]),
                "walk": round(float(flow.walks[k]) / step),
                "started": steps(finished[:, k] - work[:, k]),
                "finished": steps(finished[:, k]),
                "left": steps(left[:, k]),
            }
            for k, place in enumerate(flow.places)
        ],
    }
