"""A plan under search, and the quick, smooth stand-in for its pace that steers the search.

A beat lasts as long as the slowest station. For any sharpness s, its mean is at most (1 / s) log of the sum over the
stations of E exp(s * work), and for a normal time that is exp(s * mean + s² * variance / 2). Each station's term is
the product of one factor for each leg, so a move changes only the factors of its own places. A buffer evens out the
differences between units, which the weights below mimic.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import station_of
from hybrid.problem.flow import Flow
from hybrid.problem.places import Floats, Ints, places_in_u, zeros

IN_STEP = -1  # in place of a buffer
_LARGEST_EXPONENT = 25.0  # a product of three such powers still fits a float32
_LARGEST_PRODUCT = 1e200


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


class Weights(NamedTuple):
    sharpness: float
    mix: float  # on how far a model's time is from the mean of the mix
    variance: float


class Surrogate(NamedTuple):
    weights: Weights
    loads: Floats  # by place: its mean time over the mix, for each operator
    terms: Floats  # by place and model: its factor
    factors: NDArray[np.float32]  # by place and unit: the same, for two turns of the order
    firsts: Ints  # by place: the unit that is there in the first beat
    sums: NDArray[np.float32]  # by beat


def surrogate_for(plan: WorkingPlan, weights: Weights) -> Surrogate:
    rows, units = len(plan.counts), len(plan.order)
    factors = np.ones((rows, 2 * units), np.float32)
    surrogate = Surrogate(
        weights, np.zeros(rows), np.ones_like(plan.means), factors, zeros(rows), np.zeros(units, np.float32)
    )
    for place in np.flatnonzero(plan.counts).tolist():
        refresh_place(plan, surrogate, place)
    return surrogate


@kernel
def refresh_place(plan: WorkingPlan, surrogate: Surrogate, place: int) -> None:
    """Work out the place's factors anew, after its tasks have changed."""
    sharpness, mix_weight, variance_weight = surrogate.weights
    operators = plan.operators[max(0, station_of(place, len(plan.operators)))]
    terms = surrogate.terms[place]
    mean = 0.0
    for model in range(len(terms)):
        mean += plan.shares[model] * plan.means[place, model]
    surrogate.loads[place] = mean / operators
    for model in range(len(terms)):
        deviation = mix_weight * (plan.means[place, model] - mean) / operators
        spread = variance_weight * sharpness / 2 * plan.variances[place, model] / operators**2
        terms[model] = _power(sharpness * (deviation + spread))
    units = len(plan.order)
    factors = surrogate.factors[place]
    for unit in range(units):
        factors[unit] = terms[np.uint64(plan.order[unit])]
    second_turn = factors[units:]
    for unit in range(units):
        second_turn[unit] = factors[unit]


@inner
def refresh_unit(plan: WorkingPlan, surrogate: Surrogate, unit: int) -> None:
    """Do the same after one unit of the order has changed."""
    for place in range(len(plan.counts)):
        term = surrogate.terms[place, plan.order[unit]]
        surrogate.factors[place, unit] = surrogate.factors[place, unit + len(plan.order)] = term


@inner
def load_of(plan: WorkingPlan, surrogate: Surrogate, station: int) -> float:
    walking = walking_of(plan, station) / plan.operators[station]
    return float(surrogate.loads[station] + surrogate.loads[back_of(plan, station)] + walking)


@kernel
def surrogate_pace(plan: WorkingPlan, surrogate: Surrogate) -> float:
    units = len(plan.order)
    stations = len(plan.operators)
    sharpness = surrogate.weights.sharpness
    first = 0
    for place in range(len(plan.counts) - 1):
        if plan.counts[place]:
            first -= plan.operators[station_of(place, stations)]
            while first < 0:
                first += units
        surrogate.firsts[place] = first
    sums = surrogate.sums
    sums[:] = 0
    for station in range(stations):
        back = back_of(plan, station)
        scale = np.float32(_power(sharpness * (load_of(plan, surrogate, station) - 1)))
        on_front = surrogate.factors[station, surrogate.firsts[station] :]
        on_back = surrogate.factors[back, surrogate.firsts[back] :]
        for beat in range(units):
            sums[beat] += scale * on_front[beat] * on_back[beat]
    # One logarithm of a product is much cheaper than a sum of logarithms.
    logarithm = 0.0
    product = 1.0
    for beat in range(units):
        product *= sums[beat]
        if not 1 / _LARGEST_PRODUCT < product < _LARGEST_PRODUCT:
            logarithm += np.log(product)
            product = 1.0
    return float(1 + (logarithm + np.log(product)) / (units * sharpness))


@inner
def _power(exponent: float) -> float:
    return float(np.exp(min(max(exponent, -_LARGEST_EXPONENT), _LARGEST_EXPONENT)))
