"""The model of a staffed line: who, or how many, stand at each station. It takes no hint."""

from collections.abc import Iterator
from itertools import pairwise

from ortools.sat.python.cp_model import IntVar, LinearExpr

from hybrid.engines.cpsat import constraints
from hybrid.engines.cpsat.variables import Terms, Variables, total
from hybrid.problem.forms import CANNOT
from hybrid.problem.solution import ANYBODY


class CrewModel:
    """The crews' variables. `has_size[s][k]`: station s has k operators. `stands[s][w]`: operator w is there."""

    def __init__(self, v: Variables) -> None:
        self.v = v
        self.problem = problem = v.problem
        self.has_size = [
            [v.model.new_bool_var("") for _ in range(problem.parallel + 1)] for _ in range(problem.stations)
        ]
        self.sizes = [v.model.new_int_var(0, problem.parallel, "") for _ in range(problem.stations)]
        names = problem.rules.team.names if problem.rules.team else []
        self.stands = [[v.model.new_bool_var("") for _ in names] for _ in range(problem.stations)]
        v.crews = [
            list(enumerate(stands)) or [(ANYBODY, size)] for stands, size in zip(self.stands, self.sizes, strict=True)
        ]
        self.crosses = constraints.state_placement_rules(v)
        self._crew_sizes()
        self._headcount()
        self._no_gaps()
        self._team()
        self._skills()
        self._peak()

    def limit_loads(self, cycle: int) -> None:
        for terms, size, when in self._work():
            self.v.at_most(terms, size * cycle, when)

    def minimise_cycle(self, shortest: int, longest: int) -> None:
        model = self.v.model
        cycle = model.new_int_var(shortest, longest, "")
        for terms, size, when in self._work():
            model.add(total(terms) <= size * cycle).only_enforce_if(when)
        # This is implied, but it holds before the crews are chosen.
        for station, front, back in self.v.by_station(dict(enumerate(self.problem.times))):
            model.add(total(front + back) <= longest * self.sizes[station])
        model.minimize(cycle)

    def _work(self) -> Iterator[tuple[Terms, int, list[IntVar]]]:
        """Yield a station's work for one operator, with a size of crew, and the literals that say that both apply."""
        for operator, times in enumerate(self.problem.operator_times.tolist()):
            possible = {task: time for task, time in enumerate(times) if time != CANNOT}
            for station, front, back in self.v.by_station(possible):
                walking = [(self.problem.rules.walk, self.crosses[station])] if station in self.crosses else []
                for size, when in self._crews_with(operator, station):
                    yield front + back + walking, size, when

    def _crews_with(self, operator: int, station: int) -> Iterator[tuple[int, list[IntVar]]]:
        for size in range(1, self.problem.parallel + 1):
            yield size, [self.has_size[station][size], *self.stands[station][operator : operator + 1]]

    def _crew_sizes(self) -> None:
        """State that a station with tasks has an operator."""
        model = self.v.model
        for has_size, size in zip(self.has_size, self.sizes, strict=True):
            model.add_exactly_one(has_size)
            model.add(size == LinearExpr.weighted_sum(has_size, range(len(has_size))))
        for station, front, back in self.v.by_station(dict.fromkeys(self.v.choices, 1)):
            model.add_bool_and([~literal for _, literal in front + back]).only_enforce_if(self.has_size[station][0])

    def _headcount(self) -> None:
        """State the headcount. A vacant station counts, if a rule holds it to its number and a later one is used."""
        model, problem = self.v.model, self.problem
        vacancies = []
        later_is_used = model.new_constant(0)
        for station in reversed(range(problem.stations)):
            is_vacant = self.has_size[station][0]
            if station < problem.last_named_station:
                vacancies.append(model.new_bool_var(""))
                model.add(vacancies[-1] >= is_vacant + later_is_used - 1)
            is_reached = model.new_bool_var("")
            model.add_max_equality(is_reached, [later_is_used, 1 - is_vacant])
            later_is_used = is_reached
        model.add(sum(self.sizes) + sum(vacancies) <= problem.headcount)
        if (parallel := problem.rules.parallel) and parallel.most_doubled is not None:
            model.add(sum(literal for has_size in self.has_size for literal in has_size[2:]) <= parallel.most_doubled)

    def _no_gaps(self) -> None:
        """State that past the named stations the vacant ones come last, just before the bend. That loses nothing."""
        for one, two in pairwise(self.has_size[self.problem.last_named_station : -1]):
            self.v.model.add_implication(one[0], two[0])

    def _team(self) -> None:
        """State that nobody works at two stations, and whoever is tied to one is there."""
        if not (team := self.problem.rules.team):
            return
        model = self.v.model
        for stands, size in zip(self.stands, self.sizes, strict=True):
            model.add(sum(stands) == size)
        for operator in range(len(team.names)):
            model.add_at_most_one(stands[operator] for stands in self.stands)
        for operator, station in team.stations.items():
            model.add_bool_or([stands[operator] for stands in self.stands[station : station + 1]])

    def _skills(self) -> None:
        """State that each operator of a station can do all its tasks."""
        for operator, times in enumerate(self.problem.rules.team.times if self.problem.rules.team else []):
            unable = {task: 1 for task, time in enumerate(times) if time == CANNOT}
            for station, front, back in self.v.by_station(unable):
                absent = [~literal for _, literal in front + back]
                self.v.model.add_bool_and(absent).only_enforce_if(self.stands[station][operator])

    def _peak(self) -> None:
        if (rule := self.problem.rules.peak) is None:
            return
        for operator, times in enumerate(rule.by_operator):
            for station, terms in constraints.meetings(self.v, times, rule.walk, self.crosses):
                for size, when in self._crews_with(operator, station):
                    self.v.at_most(terms, size * rule.limit, when)
