"""A plan under search: the work at each place, and the launch order."""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner
from hybrid.problem.flow import Flow
from hybrid.problem.places import places_in_u
from hybrid.problem.vectors import Floats, Ints, zeros

IN_STEP = -1  # in place of a buffer


class WorkingPlan(NamedTuple):
    """A plan as kernels read it. Times are in units of the first plan's largest load.

    Arrays by place have one more place than a U. It stays empty, and stands for the back of the bend.
    """

    order: Ints
    shares: Floats  # by model: its part of the order
    means: Floats  # by place and model: the time of its tasks
    variances: Floats  # the same for their variance
    counts: Ints  # by place: its tasks
    operators: Ints  # by station
    walks: Floats  # by station
    walks_on_one_leg: bool  # as in a cell; otherwise a station walks only if it has both legs
    buffer: int


def working_plan(flow: Flow, order: Ints, unit: float, walk: float | None) -> WorkingPlan:
    """Return the flow as a plan. With a `walk`, it has no tasks yet, and a station walks if it gets both legs."""
    rows = places_in_u(len(flow.operators)) + 1
    models = flow.places[0].means.shape[1]
    means, variances = np.zeros((2, rows, models))
    counts = zeros(rows)
    for place in flow.places if walk is None else ():
        means[place.number] = place.means.sum(axis=0) / unit
        variances[place.number] = place.variations**2 @ (place.means / unit) ** 2
        counts[place.number] = len(place.means)
    return WorkingPlan(
        order=order.copy(),
        shares=np.bincount(order, minlength=models) / len(order),
        means=means,
        variances=variances,
        counts=counts,
        operators=flow.operators,
        walks=(flow.walking if walk is None else np.full_like(flow.walking, walk)) / unit,
        walks_on_one_leg=walk is None,
        buffer=IN_STEP if flow.buffer is None else flow.buffer,
    )


@inner
def back_of(plan: WorkingPlan, station: int) -> int:
    stations = len(plan.operators)
    return 2 * stations - 2 - station if station < stations - 1 else 2 * stations - 1


@inner
def legs_in_use(plan: WorkingPlan, station: int) -> int:
    return int(plan.counts[station] > 0) + int(plan.counts[back_of(plan, station)] > 0)


@inner
def walking_of(plan: WorkingPlan, station: int) -> float:
    return float(plan.walks[station]) if plan.walks_on_one_leg or legs_in_use(plan, station) == 2 else 0.0
