"""A steady-state genetic algorithm. It knows nothing of lines: a Species says how genomes are made and ranked.

A child replaces its first parent, unless it is worse. So each member is a lineage of its own, which keeps the
population diverse, and crossover carries what one lineage has found into the others. A population that has stalled
may be founded anew.
"""

import math
import threading
from collections import deque
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from hybrid.engines.core.run import Run
from hybrid.engines.core.scheduler import Steps
from hybrid.engines.genetic import settings

Genome = TypeVar("Genome")

# The making of one genome, in steps. It gives None if it has failed.
Breeding = Generator[float, None, Genome | None]


@dataclass(eq=False)
class Lineage(Generic[Genome]):
    """A place in the population. Another core may replace its genome at any time. A genome itself never changes."""

    genome: Genome


@dataclass
class Breeder(Generic[Genome]):
    """A genetic operator, which makes a child from a parent and a mate. A mutation ignores the mate."""

    name: str
    breed: Callable[[Lineage[Genome], Lineage[Genome]], Breeding[Genome]]
    share: float  # of the work
    due: float = 0.0  # its work so far, divided by its share; the operator with the lowest goes next


class Species(Protocol[Genome]):
    """What a kind of line, or an objective, has to supply. Each core has its own."""

    size: int  # of the population
    breeders: list[Breeder[Genome]]

    def cost(self, genome: Genome) -> float:
        """Lower is better. It may change as the search goes on."""

    def newcomer(self, is_needed: bool) -> Breeding[Genome]:
        """Make a genome without parents. Unless one is needed, only what another engine has found is worth it."""

    def patience(self) -> float:
        """Return the least work without a gain after which the population is given up."""
        return math.inf

    def publish(self, best: Genome) -> None:
        """Offer the best genome as an answer, unless its breeding has done so."""
        return None


class Population(Generic[Genome]):
    """The members, which all cores share."""

    def __init__(self) -> None:
        self.members: list[Lineage[Genome]] = []
        self.unfinished: deque[Steps] = deque()  # births that were under way when a search ended
        self._lock = threading.Lock()
        self._work = self._work_at_last_gain = 0.0  # since it was founded

    def admit(self, child: Genome, parent: Lineage[Genome] | None, species: Species[Genome]) -> None:
        """Let the child compete with its parent or, if it is a newcomer to a full population, with the worst member."""
        with self._lock:
            if len(self.members) < species.size and parent is None:
                self.members.append(Lineage(child))
                return
            if parent is not None and parent not in self.members:  # the population has been given up meanwhile
                return
            if species.cost(child) < settings.GAIN * min(species.cost(one.genome) for one in self.members):
                self._work_at_last_gain = self._work
            rival = parent or max(self.members, key=lambda member: species.cost(member.genome))
            if species.cost(child) <= species.cost(rival.genome):
                rival.genome = child

    def age(self, work: float, patience: float) -> None:
        """Count the work. Give the members up if they have not gained for the patience, nor for as long as they did."""
        with self._lock:
            self._work += work
            if self._work - self._work_at_last_gain > max(patience, self._work_at_last_gain):
                self.members = []
                self._work = self._work_at_last_gain = 0.0


def evolve(population: Population[Genome], species: Species[Genome], rng: np.random.Generator, run: Run) -> Steps:
    """Breed one child after another.

    A child may take longer than a search on one number of stations does. The next search then finishes it.
    """
    while True:
        if members := population.members:
            species.publish(min((member.genome for member in members), key=species.cost))
        birth = _birth(population, species, rng, run)
        with suppress(IndexError):
            birth = population.unfinished.popleft()
        try:
            for work in birth:  # noqa: UP028 (`yield from` would close the birth)
                yield work
        except GeneratorExit:
            population.unfinished.append(birth)
            raise
        yield settings.SECONDS_A_CHILD


def _birth(population: Population[Genome], species: Species[Genome], rng: np.random.Generator, run: Run) -> Steps:
    """Make a newcomer or else a child, and let it compete for a place."""
    members = population.members
    is_needed = len(members) < species.size
    parent, work = None, 0.0
    child = yield from species.newcomer(is_needed)
    if child is None and not is_needed:
        rivals = (members[k] for k in rng.integers(len(members), size=settings.TOURNAMENT))
        parent = min(rivals, key=lambda member: species.cost(member.genome))
        mates = [member for member in members if member is not parent]
        breeder = min((own for own in species.breeders if run.allows(own.name)), key=lambda own: own.due)
        run.steps[breeder.name] += 1
        due = breeder.due
        child = yield from _charged(breeder, breeder.breed(parent, mates[rng.integers(len(mates))]))
        work = (breeder.due - due) * breeder.share
    if child is not None:
        population.admit(child, parent, species)
    population.age(work, species.patience())


def _charged(breeder: Breeder[Genome], breeding: Breeding[Genome]) -> Breeding[Genome]:
    """Breed, and charge the work to the breeder."""
    breeder.due += settings.SECONDS_A_CHILD / breeder.share
    while True:
        try:
            work = next(breeding)
        except StopIteration as end:
            child: Genome | None = end.value
            return child
        breeder.due += work / breeder.share
        yield work
