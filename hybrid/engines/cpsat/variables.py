"""The variables of a model, which has a place for each task, and sums of them."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr

from hybrid.engines.cpsat.settings import LARGEST_SUM, LIMB
from hybrid.problem.places import Ints, Solution, opposite
from hybrid.problem.problem import Problem

Terms = list[tuple[int, IntVar]]  # amounts, each with its variable


class OutOfTime(Exception):
    """The time limit has passed while a model was being built."""


class Variables:
    """The tasks in `choices` are free among those places. All others stay where `hint` has them."""

    def __init__(
        self,
        problem: Problem,
        choices: Mapping[int, Sequence[int]],
        hint: Solution | None,
        keep_going: Callable[[], bool],
        model: CpModel | None = None,
    ) -> None:
        self.problem = problem
        self.choices = choices
        self.whole_hint = hint
        self.hint = hint.places if hint else None
        self.model = CpModel() if model is None else model
        self.station_of: list[int] = problem.station_of.tolist()
        self.place: dict[int, IntVar] = {}
        self.crews: dict[int, list[tuple[int, IntVar]]] = {}  # by station: operators, each with how often they're there
        self.crosses: dict[int, IntVar] = {}  # by station, where that matters: it has tasks on both legs
        self.ranks: list[IntVar] = []  # with setups, by task: they rise along the route
        self.setups: dict[int, Terms] = {}  # by station
        self.hinted_crews = hint.crews if hint else ()
        self.largest_sum = problem.longest_cycle  # of the amounts in one constraint
        self._keep_going = keep_going
        self._literals: dict[int, dict[int, IntVar]] = {}
        for task, places in choices.items():
            self.check_time()
            self.place[task] = self.model.new_int_var_from_domain(Domain.from_values(places), "")
            if self.hint is not None:
                self.model.add_hint(self.place[task], int(self.hint[task]))

    def check_time(self) -> None:
        if not self._keep_going():
            raise OutOfTime

    def new(self, low: int, high: int, hinted: Callable[[Ints], int]) -> IntVar:
        """Add a variable. CP-SAT trusts only a full hint, so `hinted` gives its value for the hinted places."""
        variable = self.model.new_int_var(low, high, "")
        if self.hint is not None:
            self.model.add_hint(variable, hinted(self.hint))
        return variable

    def at(self, task: int) -> dict[int, IntVar]:
        """Return by place the literal that says whether the task is there."""
        if task not in self._literals:
            self.check_time()
            literals = self._literals[task] = {place: self.model.new_bool_var("") for place in self.choices[task]}
            self.model.add_exactly_one(literals.values())
            self.model.add(self.place[task] == LinearExpr.weighted_sum(list(literals.values()), list(literals)))
            if self.hint is not None:
                for place, literal in literals.items():
                    self.model.add_hint(literal, bool(self.hint[task] == place))
        return self._literals[task]

    def station(self, task: int) -> LinearExpr:
        return total([(self.station_of[place], literal) for place, literal in self.at(task).items()])

    def by_station(self, amounts: Mapping[int, int]) -> Iterator[tuple[int, Terms, Terms]]:
        """Yield each station that these tasks can reach, with the amounts that they bring to its front and back."""
        terms: dict[int, Terms] = {}
        for task in self.choices.keys() & amounts.keys():
            self.check_time()
            for place, literal in self.at(task).items():
                terms.setdefault(place, []).append((amounts[task], literal))
        for station in sorted({self.station_of[place] for place in terms}):
            self.check_time()
            back = opposite(station, self.problem.stations)
            yield station, terms.get(station, []), terms.get(back, []) if back != station else []

    def at_most(self, terms: Terms, limit: int, when: Sequence[IntVar] = ()) -> None:
        """State that the terms sum to at most `limit`, if all literals in `when` are true.

        Numbers too long for CP-SAT are added limb by limb.
        """
        self.largest_sum = max(self.largest_sum, sum(amount for amount, _ in terms))
        while sum(amount for amount, _ in terms) > LARGEST_SUM:
            carry = self.model.new_int_var(0, len(terms) + 1, "")
            self.model.add(total([(amount % LIMB, x) for amount, x in terms]) <= limit % LIMB + LIMB * carry)
            terms = [*((amount // LIMB, x) for amount, x in terms), (1, carry)]
            limit //= LIMB
        self.model.add(total(terms) <= min(limit, 2 * LARGEST_SUM)).only_enforce_if(when)


def total(terms: Terms) -> LinearExpr:
    return LinearExpr.weighted_sum([variable for _, variable in terms], [amount for amount, _ in terms])
