"""The model of a staffed line: who, or how many, stand at each station."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ortools.sat.python.cp_model import IntVar, LinearExpr

from hybrid.engines.cpsat.model import meetings, state_placement_rules
from hybrid.engines.cpsat.variables import Terms, Variables, total
from hybrid.problem.forms import CANNOT
from hybrid.problem.places import ANYBODY, Crew

# A station's work for one operator: the station, the terms, the size of the crew, and the literals that it holds under.
Work = tuple[int, Terms, int, list[IntVar]]


class CrewModel:
    """The crews' variables. `has_size[s][k]`: station s has k operators. `stands[s][w]`: operator w is there."""

    def __init__(
        self, v: Variables, has_size: dict[int, dict[int, IntVar]], stands: dict[int, dict[int, IntVar]]
    ) -> None:
        self.v = v
        self.problem = v.problem
        self.has_size = has_size
        self.stands = stands
        self.sizes = {station: v.model.new_int_var(min(own), max(own), "") for station, own in has_size.items()}
        self.operators = list(next(iter(stands.values()))) or [ANYBODY]
        for station, size in self.sizes.items():
            v.crews[station] = list(stands[station].items()) or [(ANYBODY, size)]
        state_placement_rules(v)
        self._crew_sizes()
        self._team()
        self._transfer_limit()
        self._skills()
        self._peak()

    @classmethod
    def of_whole_line(cls, v: Variables) -> "CrewModel":
        """Return the model in which any crew may stand anywhere. It takes no hint."""
        problem = v.problem

        def literals(count: int) -> dict[int, dict[int, IntVar]]:
            return {station: {k: v.model.new_bool_var("") for k in range(count)} for station in range(problem.stations)}

        team = problem.rules.team
        crews = cls(v, literals(problem.parallel + 1), literals(len(team.names) if team else 0))
        crews._headcount()
        crews._no_gaps()
        return crews

    @classmethod
    def of_window(cls, v: Variables, crews: Sequence[Crew], stations: list[int], spare: list[int]) -> "CrewModel":
        """Return the model in which these stations keep their sizes, and share their people and the spare ones."""
        people = [*(one for station in stations for one in crews[station]), *spare] if v.problem.rules.team else []

        def stands(operator: int, station: int) -> IntVar:
            return v.new(0, 1, lambda _: operator in crews[station])

        has_size = {station: {len(crews[station]): v.model.new_constant(1)} for station in stations}
        return cls(v, has_size, {station: {one: stands(one, station) for one in people} for station in stations})

    def limit_loads(self, cycle: int) -> None:
        for _, terms, size, when in self.work():
            self.v.at_most(terms, size * cycle, when)

    def new_cycle(self, shortest: int, longest: int) -> IntVar:
        model = self.v.model
        cycle = model.new_int_var(shortest, longest, "")
        for _, terms, size, when in self.work():
            model.add(total(terms) <= size * cycle).only_enforce_if(when)
        # This is implied, but it holds before the crews are chosen.
        for station, front, back in self.v.by_station(dict(enumerate(self.problem.times))):
            model.add(total(front + back) <= longest * self.sizes[station])
        return cycle

    def work(self) -> Iterator[Work]:
        for operator in self.operators:
            times = self.problem.operator_times[operator].tolist()
            possible = {task: times[task] for task in self.v.choices if times[task] != CANNOT}
            for station, front, back in self.v.by_station(possible):
                walking = [(self.problem.rules.walk, self.v.crosses[station])] if station in self.v.crosses else []
                for size, when in self._crews_with(operator, station):
                    yield station, front + back + walking + self.v.setups[station], size, when

    def _crews_with(self, operator: int, station: int) -> Iterator[tuple[int, list[IntVar]]]:
        is_there = [self.stands[station][operator]] if self.stands[station] else []
        for size, has_size in self.has_size[station].items():
            if size:
                yield size, [has_size, *is_there]

    def _crew_sizes(self) -> None:
        """State that a station with tasks has an operator."""
        model = self.v.model
        for station, has_size in self.has_size.items():
            model.add_exactly_one(has_size.values())
            model.add(self.sizes[station] == LinearExpr.weighted_sum(list(has_size.values()), list(has_size)))
        for station, front, back in self.v.by_station(dict.fromkeys(self.v.choices, 1)):
            if (is_vacant := self.has_size[station].get(0)) is not None:
                model.add_bool_and([~literal for _, literal in front + back]).only_enforce_if(is_vacant)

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
        model.add(sum(self.sizes.values()) + sum(vacancies) <= problem.headcount)
        if (parallel := problem.rules.parallel) and parallel.most_doubled is not None:
            doubled = [own[size] for own in self.has_size.values() for size in own if size > 1]
            model.add(sum(doubled) <= parallel.most_doubled)

    def _no_gaps(self) -> None:
        """State that past the named stations the vacant ones come last, just before the bend. That loses nothing."""
        for one, two in pairwise(range(self.problem.last_named_station, self.problem.stations - 1)):
            self.v.model.add_implication(self.has_size[one][0], self.has_size[two][0])

    def _team(self) -> None:
        """State that nobody works at two stations, and whoever is tied to one is there."""
        if not (team := self.problem.rules.team):
            return
        model = self.v.model
        for station, stands in self.stands.items():
            model.add(sum(stands.values()) == self.sizes[station])
        for operator in self.operators:
            model.add_at_most_one(stands[operator] for stands in self.stands.values())
            if (tied_to := team.stations.get(operator)) is not None:
                model.add_bool_or([self.stands[tied_to][operator]] if tied_to in self.stands else [])

    def _transfer_limit(self) -> None:
        if (limit := self.problem.rules.max_transfers) is not None:
            self.v.model.add(sum(transfers(self.v)) <= limit)

    def _skills(self) -> None:
        """State that each operator of a station can do all its tasks."""
        for operator in self.operators:
            unable = {task: 1 for task in self.v.choices if self.problem.operator_times[operator, task] == CANNOT}
            for station, front, back in self.v.by_station(unable):
                absent = [~literal for _, literal in front + back]
                self.v.model.add_bool_and(absent).only_enforce_if(self.stands[station][operator])

    def _peak(self) -> None:
        if (rule := self.problem.rules.peak) is None:
            return
        for operator in self.operators:
            for station, terms in meetings(self.v, rule.by_operator[operator], rule.walk):
                for size, when in self._crews_with(operator, station):
                    self.v.at_most(terms, size * rule.limit, when)


def transfers(v: Variables) -> list[IntVar | int]:
    """Return a literal or a 1 for each station at which somebody may stand who had another."""
    homes = v.problem.rules.team.homes if v.problem.rules.team else {}
    crews: dict[int, Sequence[tuple[int, IntVar | int]]] = {
        station: [(operator, 1) for operator in crew] for station, crew in enumerate(v.hinted_crews)
    }
    return [
        is_there
        for station, crew in (crews | v.crews).items()
        for one, is_there in crew
        if homes.get(one, station) != station
    ]
