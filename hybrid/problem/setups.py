"""The times between tasks in whole numbers, and what they add to each task in a given order."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.data.lines.labels import labels_in
from hybrid.data.lines.line import Line, has_setups, orientations_of, setup_step, time_table
from hybrid.data.lines.setups import Pairs, both_ways, keys_in
from hybrid.data.numbers import common_divisor
from hybrid.problem.places import Bools, Ints, ints, zeros

FORWARD, BACKWARD = range(2)
ANY_WAY_UP = -1  # the orientation of a task that takes the unit as it lies


@dataclass(frozen=True, eq=False)
class Setups:
    """Setups are counted in steps. Tasks with the same setups are of one kind.

    Units that have a time for the same tasks form a group, and a step on its units adds its `weight` to a load.
    """

    kinds: Ints  # by task
    steps: NDArray[np.int32]  # by direction, the kind before, and the kind after
    orientations: Ints  # by task
    turn: int
    groups: Bools  # by group and task
    weights: list[int]  # by group, in ticks

    @cached_property
    def most_steps(self) -> Ints:
        """Return by task the most that it can pay."""
        return ints(self.steps.max(axis=(0, 1))[self.kinds] + self.turn * (self.orientations != ANY_WAY_UP))

    @cached_property
    def most(self) -> int:
        """Return a time in ticks that all the setups of a balance together do not exceed."""
        return int(self.most_steps.sum()) * sum(self.weights)

    @cached_property
    def is_slower_forward(self) -> bool:
        """Return whether a station may take longer as the bend, where its two legs are one place."""
        return bool((self.steps[FORWARD] > self.steps[BACKWARD]).any())

    def least(self) -> list[int]:
        """Return by task the ticks that it pays in any order. The only task of a kind never goes forward to itself."""
        forward = self.steps[FORWARD].copy()
        alone = np.flatnonzero(np.bincount(self.kinds) == 1)
        forward[alone, alone] = self.steps[BACKWARD, alone, alone]
        steps = np.minimum(forward, self.steps[BACKWARD]).min(axis=0)[self.kinds]
        return list((np.array(self.weights, dtype=object) @ (self.groups * steps)).tolist())

    def turns(self, route: Ints) -> Ints:
        """Return by task the steps that it pays for turning a unit which gets these tasks in this order."""
        steps, oriented = zeros(len(self.kinds)), route[self.orientations[route] != ANY_WAY_UP]
        steps[oriented[1:]] = self.turn * (np.diff(self.orientations[oriented]) != 0)
        return steps

    def paid(self, route: Ints, places: Ints, stations: Ints) -> Ints:
        """Return by task the ticks that it pays. `route` has all tasks in the order in which a unit meets them."""
        paid = np.zeros(len(route), dtype=np.int64 if self.most < 2**62 else object)
        for gets, weight in zip(self.groups, self.weights, strict=True):
            own = route[gets[route]]
            steps, loops = self.turns(own), own[np.argsort(stations[own], kind="stable")]
            firsts = np.flatnonzero(np.diff(stations[loops], prepend=-1))
            before = np.roll(loops, 1)
            before[firsts] = before[np.roll(firsts, -1)]
            directions = ints(places[before] != places[loops])
            directions[firsts] = BACKWARD
            steps[loops] += self.steps[directions, self.kinds[before], self.kinds[loops]]
            paid += weight * steps.astype(paid.dtype)
        return paid


class UnscaledSetups(NamedTuple):
    """The setups by row of the line, before they have their weights."""

    setups: Setups
    weights: list[Fraction]  # by group, in the line's unit
    finest: Fraction  # every model's step is a multiple of this


def unscaled_setups(line: Line) -> UnscaledSetups | None:
    if not has_setups(line):
        return None
    step, ids, table = setup_step(line), [task.id for task in line.tasks], time_table(line)
    columns = [(labels_in(line.tasks, column), time) for column, time in line.rules.setup.items()]
    tables = [(keys_in(own, line.tasks), both_ways(own)) for own in line.setup_tables]
    number: dict[tuple[str | None, ...], int] = {}
    kinds = [number.setdefault(tuple(keys.get(id_) for keys, _ in (*columns, *tables)), len(number)) for id_ in ids]
    if len(number) > limits.SETUP_KINDS:
        raise InputError(f"more than {limits.SETUP_KINDS:,} tasks have setups of their own; give them between labels")
    steps = np.zeros((2, len(number), len(number)), dtype=np.int32)
    of_kinds = list(zip(*number, strict=True))  # by column or table, each kind's key
    for labels, (_, time) in zip(of_kinds, columns, strict=False):
        own = _numbered(labels)
        steps += _in_steps(time, step) * ((own[:, None] != own) & (own != ANY_WAY_UP))
    for keys, (_, directions) in zip(of_kinds[len(columns) :], tables, strict=True):
        for direction, pairs in enumerate(directions):
            steps[direction] += _matrix(pairs, keys, step)
    weights: dict[tuple[bool, ...], Fraction] = defaultdict(Fraction)
    for gets, share in zip(zip(*map(table.timed, ids), strict=True), table.shares.values(), strict=True):
        if share and any(gets):
            weights[gets] += step * share
    orientations = _numbered(list(map((orientations_of(line) if line.rules.turn else {}).get, ids)))
    groups = np.array(list(weights), dtype=np.bool_).reshape(-1, len(ids))
    setups = Setups(ints(kinds), steps, orientations, _in_steps(line.rules.turn, step), groups, [])
    return UnscaledSetups(setups, list(weights.values()), step * common_divisor(table.shares.values()))


def _numbered(labels: Sequence[str | None]) -> Ints:
    number: dict[str | None, int] = {None: ANY_WAY_UP}
    return ints([number.setdefault(label, len(number)) for label in labels])


def _in_steps(time: Fraction, step: Fraction) -> int:
    if (steps := time.numerator * step.denominator // (time.denominator * step.numerator)) > 10**limits.SETUP_DIGITS:
        raise InputError(f"the setups have more than {limits.SETUP_DIGITS} digits between them; round them")
    return steps


def _matrix(pairs: Pairs, keys: Sequence[str | None], step: Fraction) -> NDArray[np.int32]:
    """Return a table's steps from each kind to each. Several kinds may have one key."""
    number = {key: k for k, key in enumerate(dict.fromkeys(keys))}
    by_key = np.zeros((len(number), len(number)), dtype=np.int32)
    for before, row in pairs.items():
        by_key[number[before], [number[after] for after in row]] = [_in_steps(time, step) for time in row.values()]
    rows = [number[key] for key in keys]
    return by_key[np.ix_(rows, rows)]
