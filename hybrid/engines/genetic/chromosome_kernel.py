"""The decoder and operators of Peng, Liang and Xia (2021). A chromosome is a topological order."""

from typing import NamedTuple

import numpy as np

from hybrid.engines.core.compiler import inner, kernel
from hybrid.engines.core.problem_kernel import Graph, opposite
from hybrid.engines.core.random_kernel import Stream, below, stream, uniform
from hybrid.engines.genetic.settings import CROSSOVER_RATE, MUTATION_RATE
from hybrid.problem.places import Floats, Ints, zeros

NEVER = 2**62  # longer than any load


class Scratch(NamedTuple):
    sums: Ints  # by k: the time of the first k tasks of the order
    cuts: Ints  # by station: where the unassigned stretch of the order begins and ends after it
    marks: Ints  # by task: a number that each operator uses in its own way
    stream: Stream


def scratch_for(graph: Graph, rng: np.random.Generator) -> Scratch:
    size = len(graph.times)
    return Scratch(sums=zeros(size + 1), cuts=zeros(graph.stations, 2), marks=zeros(size), stream=stream(rng))


@kernel
def shuffle(graph: Graph, order: Ints, scratch: Scratch) -> None:
    """Draw a topological order. The stretch of `order` after those chosen holds the tasks that are ready."""
    waiting = scratch.marks
    ready = 0
    for task in range(len(order)):
        waiting[task] = graph.before_start[task + 1] - graph.before_start[task]
        if waiting[task] == 0:
            order[ready] = task
            ready += 1
    for done in range(len(order)):
        pick = done + below(scratch.stream, ready - done)
        order[done], order[pick] = order[pick], order[done]
        for k in range(graph.after_start[order[done]], graph.after_start[order[done] + 1]):
            waiting[graph.after[k]] -= 1
            if waiting[graph.after[k]] == 0:
                order[ready] = graph.after[k]
                ready += 1


@inner
def decode(graph: Graph, order: Ints, scratch: Scratch, places: Ints, stride: int) -> int:
    """Fill in `places` and return the cycle time. A `stride` of 1 tick is the published decoder.

    The paper raises the expected cycle by one tick after each failure. No choice changes before it
    reaches the smallest load that was refused, so going straight there gives the same balance.
    """
    for k in range(len(order)):
        scratch.sums[k + 1] = scratch.sums[k] + graph.times[order[k]]
    expected = -(-scratch.sums[len(order)] // graph.stations)
    while True:
        head, tail = 0, len(order)
        cycle = 0
        least_refused = NEVER
        for station in range(graph.stations):
            head, tail, load, refused = _fill(scratch.sums, head, tail, expected, graph.places > graph.stations)
            scratch.cuts[station, 0] = head
            scratch.cuts[station, 1] = tail
            cycle = max(cycle, load)
            least_refused = min(least_refused, refused)
        if head == tail:
            break
        expected = max(least_refused, expected + stride)
    head, tail = 0, len(order)
    for station in range(graph.stations):
        for k in range(head, scratch.cuts[station, 0]):
            places[order[k]] = station
        for k in range(scratch.cuts[station, 1], tail):
            places[order[k]] = opposite(station, graph.stations)
        head, tail = scratch.cuts[station, 0], scratch.cuts[station, 1]
    return cycle


@inner
def _fill(sums: Ints, head: int, tail: int, expected: int, u_shaped: bool) -> tuple[int, int, int, int]:
    """Fill a station from the head, from the tail and from both; the first of the fullest loads wins.

    Return the stretch that is left, the load, and the smallest load that was refused.
    """
    longest = head
    while longest < tail and sums[longest + 1] - sums[head] <= expected:
        longest += 1
    best_head, best_tail = longest, tail
    load = sums[longest] - sums[head]
    if longest == tail:
        return tail, tail, load, NEVER
    least_refused = sums[longest + 1] - sums[head]
    if u_shaped:
        start = tail
        while sums[tail] - sums[start - 1] <= expected:
            start -= 1
        for end in range(head, longest + 1):
            front = sums[end] - sums[head]
            while front + sums[tail] - sums[start] > expected:
                start += 1
            least_refused = min(least_refused, front + sums[tail] - sums[start - 1])
            if front + sums[tail] - sums[start] > load:
                best_head, best_tail = end, start
                load = front + sums[tail] - sums[start]
    return best_head, best_tail, load, least_refused


@inner
def cross(child: Ints, other: Ints, start: int, end: int, marks: Ints) -> None:
    """Reorder the child's genes from `start` to before `end` as the other parent has them."""
    for k in range(len(child)):
        marks[child[k]] = start <= k < end
    for gene in other:
        if marks[gene]:
            child[start] = gene
            start += 1


@inner
def mutate(graph: Graph, order: Ints, scratch: Scratch) -> None:
    """Move a task to a random spot between its last predecessor and its first successor."""
    spot_of = scratch.marks
    for k in range(len(order)):
        spot_of[order[k]] = k
    task = below(scratch.stream, len(order))
    first, last = 0, len(order) - 1
    for k in range(graph.before_start[task], graph.before_start[task + 1]):
        first = max(first, spot_of[graph.before[k]] + 1)
    for k in range(graph.after_start[task], graph.after_start[task + 1]):
        last = min(last, spot_of[graph.after[k]] - 1)
    spot = first + below(scratch.stream, last - first + 1)
    step = 1 if spot > spot_of[task] else -1
    for k in range(spot_of[task], spot, step):
        order[k] = order[k + step]
    order[spot] = task


@inner
def adaptive_rate(base: float, fitness: float, best: float, mean: float) -> float:
    """Return the rate of Srinivas and Patnaik, which falls the further a chromosome is above the mean fitness."""
    if fitness <= mean or best - mean <= 1e-12 * best:
        return base
    return base * (best - fitness) / (best - mean)


@inner
def roulette(fitness: Floats, draws: Stream) -> int:
    total = 0.0
    for value in fitness:
        total += value
    ball = uniform(draws) * total
    for k in range(len(fitness)):
        ball -= fitness[k]
        if ball < 0:
            return k
    return len(fitness) - 1


@kernel
def breed(graph: Graph, parents: Ints, fitness: Floats, children: Ints, scratch: Scratch) -> None:
    """Fill `children` pair by pair: roulette, then crossover and mutation at adaptive rates."""
    best = mean = 0.0
    for value in fitness:
        best = max(best, value)
        mean += value / len(fitness)
    size = parents.shape[1]
    draws = scratch.stream
    for pair in range(0, len(children), 2):
        one, two = roulette(fitness, draws), roulette(fitness, draws)
        crossing = uniform(draws) < adaptive_rate(CROSSOVER_RATE, max(fitness[one], fitness[two]), best, mean)
        start, end = below(draws, size + 1), below(draws, size + 1)
        for child in range(pair, min(pair + 2, len(children))):
            for k in range(size):
                children[child, k] = parents[one, k]
            if crossing:
                cross(children[child], parents[two], min(start, end), max(start, end), scratch.marks)
            if uniform(draws) < adaptive_rate(MUTATION_RATE, fitness[one], best, mean):
                mutate(graph, children[child], scratch)
            one, two = two, one


@kernel
def decode_all(graph: Graph, orders: Ints, scratch: Scratch, places: Ints, cycles: Ints, stride: int) -> None:
    for k in range(len(orders)):
        cycles[k] = decode(graph, orders[k], scratch, places[k], stride)
