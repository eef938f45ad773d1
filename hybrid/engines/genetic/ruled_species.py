"""The GA on a line with rules or crews. Its operators work on whole stations, and a member pays for broken rules."""

import math
from functools import partial

import numpy as np

from hybrid.engines.core.incumbent import Incumbent
from hybrid.engines.genetic import settings
from hybrid.engines.genetic.evolution import Breeder, Breeding, Lineage, Species
from hybrid.engines.genetic.genome import Education
from hybrid.engines.genetic.published import decode_with_setups
from hybrid.engines.local_search.annealing import Annealer, Judged
from hybrid.engines.local_search.start import rough_solution, with_tasks_at
from hybrid.problem.forms import Feature
from hybrid.problem.places import Bools, Floats, Solution, opposite
from hybrid.problem.problem import Problem

Member = Lineage[Judged]


def crossed(
    problem: Problem, own: Solution, mate: Solution, gains: Floats, rng: np.random.Generator
) -> Solution | None:
    """Return `own` with the stretches of stations in which the mate gains most, or None if that is one of the two.

    A seam costs more, the more tasks the two have on different sides of it. Tasks that they have far apart do not
    count, as those fit in many places.
    """
    here, there = problem.station_of[own.places], problem.station_of[mate.places]
    is_near = np.abs(here - there) <= settings.SEAM_REACH
    first, last = (
        np.bincount(end(here, there)[is_near], minlength=problem.stations) for end in (np.minimum, np.maximum)
    )
    disagreements = 0.5 + np.cumsum(first - last)
    for seam_cost in np.geomspace(*settings.SEAM_COSTS):
        is_taken = best_stretches(rng.normal(gains, settings.GAIN_NOISE), seam_cost * disagreements)
        if is_taken.any() and not is_taken.all():
            break
    else:
        return None
    tasks = np.flatnonzero(is_taken[here] | is_taken[there])
    places = with_tasks_at(problem, own.places, dict(zip(tasks.tolist(), mate.places[tasks].tolist(), strict=True)))
    taken = {station: crew for station, crew in enumerate(mate.crews) if is_taken[station]}
    busy = {operator for crew in taken.values() for operator in crew} if problem.rules.team else set()
    crews = (taken.get(station, tuple(k for k in crew if k not in busy)) for station, crew in enumerate(own.crews))
    if own.order is None or mate.order is None:
        return Solution(places, tuple(crews))
    ranks = np.where(is_taken[problem.station_of[places]], np.argsort(mate.order), np.argsort(own.order))
    return Solution(places, tuple(crews), np.lexsort((ranks, places)))


def best_stretches(gains: Floats, seams: Floats) -> Bools:
    """Return which stations to take for the highest sum of gains. A change after a station costs its seam."""
    leads = np.empty(len(gains))  # by station: how far taking it is ahead of leaving it, each at its best so far
    lead = 0.0
    for station, (gain, seam) in enumerate(zip(gains.tolist(), seams.tolist(), strict=True)):
        leads[station] = lead + gain
        lead = min(max(lead + gain, -seam), seam)
    is_taken = leads > 0
    for station in reversed(range(len(gains) - 1)):
        if abs(leads[station]) < seams[station]:
            is_taken[station] = is_taken[station + 1]
    return is_taken


def reordered(problem: Problem, solution: Solution, rng: np.random.Generator) -> Solution | None:
    """Move a crew past some others, with its tasks as far as precedence lets them follow. None is for no move."""
    origin = int(rng.integers(problem.stations))
    reach = settings.REORDERING_REACH
    target = int(rng.integers(max(origin - reach, 0), min(origin + reach + 1, problem.stations)))
    if origin == target:
        return None
    old = problem.station_of[solution.places]
    direction = 1 if origin < target else -1
    is_passed = ((old - origin) * direction > 0) & ((target - old) * direction >= 0)
    is_on_front = solution.places < problem.stations
    new = old - direction * is_passed
    places = np.where(is_on_front, new, opposite(new, problem.stations))
    for task in [task for task in problem.order if old[task] == origin][::-direction]:
        first = max((places[other] for other in problem.before[task]), default=0)
        last = min((places[other] for other in problem.after[task]), default=problem.places - 1)
        places[task] = min(max(target if is_on_front[task] else opposite(target, problem.stations), first), last)
    crews = list(solution.crews)
    crews.insert(target, crews.pop(origin))
    return Solution(places, tuple(crews), solution.order)


class RuledSpecies(Species[Judged]):
    """A species whose children are annealed, each from the temperature that its operator's damage calls for."""

    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self._incumbent = incumbent
        self._problem = problem = incumbent.problem
        self._rng = rng
        self._annealer = Annealer(incumbent, rng)
        self._education = Education(incumbent, rng)
        self._length = settings.FIRST_LENGTH * min(settings.QUICK_COOLING / problem.size, 1) ** 2  # in tries a task
        self._length_so_far = 0.0
        self._penalty = 1.0  # in mean task times, for a violation of size 1
        has_a_ruled_team = problem.rules.team and incumbent.arrays.rules.active and not problem.rules.setups
        self._melting = settings.MELTING_A_TEAM_UNDER_RULES if has_a_ruled_team else settings.MELTING
        self.size = int(np.clip(settings.RULED_POPULATION / problem.size**0.5, *settings.RULED_POPULATIONS))
        self.breeders = [
            Breeder("crossover", self._cross, settings.RULED_CROSSOVER_SHARE),
            Breeder("reheating", partial(self._reheat, settings.WARMING), settings.WARMING_SHARE),
            Breeder("reheating", partial(self._reheat, self._melting), settings.MELTING_SHARE),
            Breeder("reheating", partial(self._reheat, settings.LEVELLING), settings.LEVELLING_SHARE),
            Breeder("immigration", self._immigrate, settings.IMMIGRATION_SHARE),
        ]
        # There is no time to melt a long line, so a valid balance of one is only levelled.
        self._only_levels = problem.size > settings.QUICK_COOLING and incumbent.solution and not problem.rules.setups
        if self._only_levels:
            self.breeders = [Breeder("reheating", partial(self._reheat, settings.LEVELLING), 1.0)]
        if not problem.is_staffed and not problem.rules.setups:
            self.breeders.append(Breeder("education", self._educate, settings.RULED_EDUCATION_SHARE))
        if problem.rules.team and not incumbent.arrays.rules.active:
            share = settings.REORDERING_SHARE * min(1, settings.REORDERED_STATIONS / problem.stations) ** 2
            self.breeders.append(Breeder("reordering", self._reorder, share))
        for breeder in self.breeders:
            breeder.due = rng.uniform(0, settings.STAGGER)

    def cost(self, genome: Judged) -> float:
        return float(self._overloads(genome).sum() + self._penalty * genome.violation)

    def _overloads(self, genome: Judged) -> Floats:
        """Return by station its squared load above the bound, and its load above halfway to the best, in mean times."""
        lowest, unit = self._incumbent.lowest_useful, self._annealer.mean_time
        halfway = (lowest + self._incumbent.target) // 2
        above_bound, above_halfway = (np.maximum(genome.loads - limit, 0) / unit for limit in (lowest, halfway))
        return np.asarray(above_bound**2 + settings.HALFWAY_WEIGHT * above_halfway)

    def patience(self) -> float:
        """Return the patience. Far from the bound, the members may all share a fault that no operator can mend."""
        if not self._incumbent.is_far:
            return math.inf
        return max(settings.LEAST_PATIENCE, settings.PATIENCE_A_TASK * self._problem.size)

    def publish(self, best: Judged) -> None:
        if not best.violation:
            self._incumbent.offer(best.solution, "ga")

    def newcomer(self, is_needed: bool) -> Breeding[Judged]:
        incumbent = self._incumbent
        if news := incumbent.take_news("ga"):
            return self._annealer.judge(news)
        if not is_needed:
            return None
        if incumbent.solution and self._only_levels:
            return (yield from self._cool(incumbent.solution, settings.LEVELLING))
        if incumbent.solution and not incumbent.is_far:
            return (yield from self._cool(incumbent.solution, settings.TEMPERING))
        if incumbent.draft and self._rng.random() < settings.DRAFT_FOUNDER_CHANCE:
            return (yield from self._cool(incumbent.draft, settings.WARMING))
        return (yield from self._cool(self._stranger(), self._melting))

    def _stranger(self) -> Solution:
        problem = self._problem
        if problem.rules.features == {Feature.SETUPS}:
            return decode_with_setups(problem, self._incumbent.arrays.graph, self._rng)
        return rough_solution(problem)

    def _cool(self, start: Solution, cooling: settings.CoolingPlan) -> Breeding[Judged]:
        """Anneal a child. Coolings grow longer with time, and the penalty rises while children break rules."""
        length = cooling.length * self._length
        self._length_so_far += length
        usual = max(settings.USUAL_LENGTH, settings.LENGTH_GROWTH * self._length_so_far)
        self._length = min(2 * self._length, usual)
        if self._problem.rules.setups and self._length_so_far > settings.QUICK_LENGTH_WITH_SETUPS:
            length *= settings.LENGTH_WITH_SETUPS
        child = yield from self._annealer.cool(
            start, int(length * self._problem.size), cooling.heat, cooling.adaptation
        )
        factor = settings.PENALTY_RISE if child.violation else settings.PENALTY_FALL
        self._penalty = float(np.clip(self._penalty * factor, *settings.PENALTIES))
        return child

    def _reheat(self, cooling: settings.CoolingPlan, parent: Member, _: Member) -> Breeding[Judged]:
        return self._cool(parent.genome.solution, cooling)

    def _cross(self, parent: Member, mate: Member) -> Breeding[Judged]:
        """Take the mate's better stretches. Near the bound this gains nothing, as the members differ everywhere."""
        if not self._incumbent.is_far:
            return None
        own, other = parent.genome, mate.genome
        gains = self._overloads(own) - self._overloads(other) + self._penalty * (own.penalties - other.penalties)
        child = crossed(self._problem, own.solution, other.solution, gains, self._rng)
        return (yield from self._cool(child, settings.MENDING)) if child else None

    def _immigrate(self, parent: Member, _: Member) -> Breeding[Judged]:
        """Cross the parent with a stranger, who may have got right a stretch that the whole population has wrong."""
        if not self._incumbent.is_far:
            return None
        stranger = yield from self._cool(self._stranger(), self._melting)
        assert stranger
        child = yield from self._cross(*map(Lineage, sorted((stranger, parent.genome), key=self.cost)))
        return min(stranger, child or stranger, key=self.cost)

    def _reorder(self, parent: Member, _: Member) -> Breeding[Judged]:
        child = reordered(self._problem, parent.genome.solution, self._rng)
        return (yield from self._cool(child, settings.TEMPERING)) if child else None

    def _educate(self, parent: Member, _: Member) -> Breeding[Judged]:
        if parent.genome.violation:
            return (yield from self._cool(parent.genome.solution, settings.TEMPERING))
        solution = yield from self._education.improve(parent.genome.solution, np.ones(self._problem.stations))
        return self._annealer.judge(solution)
