"""The decision variables: a place for each task, and on demand a literal for each place it may take."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr

from hybrid.problem.problem import Ints, Problem

Terms = list[tuple[int, IntVar]]
_LARGEST_SUM, _LIMB = 2**50, 2**20


class OutOfTime(Exception):
    """Building a model counts against the time limit."""


class Variables:
    """The tasks in `choices` are free among those places. All others stay where `hint` has them."""

    def __init__(
        self, problem: Problem, choices: Mapping[int, Sequence[int]], hint: Ints | None, keep_going: Callable[[], bool]
    ) -> None:
        self.problem, self.choices, self.hint, self._keep_going = problem, choices, hint, keep_going
        self.model = CpModel()
        self.station_of: list[int] = problem.station_of.tolist()
        self.place = {}
        for task, places in choices.items():
            self.check_time()
            self.place[task] = self.model.new_int_var_from_domain(Domain.from_values(places), "")
            if hint is not None:
                self.model.add_hint(self.place[task], int(hint[task]))
        self._at: dict[int, dict[int, IntVar]] = {}

    def check_time(self) -> None:
        if not self._keep_going():
            raise OutOfTime

    def new(self, low: int, high: int, hinted: Callable[[Ints], int]) -> IntVar:
        """A further variable. CP-SAT trusts only a full hint, so each says what it is in the hinted balance."""
        variable = self.model.new_int_var(low, high, "")
        if self.hint is not None:
            self.model.add_hint(variable, hinted(self.hint))
        return variable

    def at(self, task: int) -> dict[int, IntVar]:
        """By place, whether the task is there."""
        if task not in self._at:
            self.check_time()
            literals = self._at[task] = {place: self.model.new_bool_var("") for place in self.choices[task]}
            self.model.add_exactly_one(literals.values())
            self.model.add(self.place[task] == LinearExpr.weighted_sum(list(literals.values()), list(literals)))
            for place, literal in literals.items() if self.hint is not None else ():
                self.model.add_hint(literal, bool(self.hint is not None and self.hint[task] == place))
        return self._at[task]

    def station(self, task: int) -> LinearExpr:
        return total([(self.station_of[place], literal) for place, literal in self.at(task).items()])

    def by_place(self, amounts: Mapping[int, int]) -> dict[int, Terms]:
        """For each place, the amounts that the free tasks would bring there."""
        terms: dict[int, Terms] = {}
        for task in self.choices.keys() & amounts.keys():
            self.check_time()
            for place, literal in self.at(task).items():
                terms.setdefault(place, []).append((amounts[task], literal))
        return terms

    def by_station(self, amounts: Mapping[int, int]) -> Iterator[tuple[int, Terms, Terms]]:
        """Each station that is in play, with the terms of its front and of its back."""
        terms, last = self.by_place(amounts), self.problem.stations - 1
        for station in sorted({self.station_of[place] for place in terms}):
            self.check_time()
            yield station, terms.get(station, []), terms.get(2 * last - station, []) if station < last else []

    def at_most(self, terms: Terms, limit: int) -> None:
        """State that the terms sum to at most `limit`. Numbers too long for CP-SAT are added limb by limb."""
        while sum(amount for amount, _ in terms) > _LARGEST_SUM:
            carry = self.model.new_int_var(0, len(terms) + 1, "")
            self.model.add(total([(amount % _LIMB, x) for amount, x in terms]) <= limit % _LIMB + _LIMB * carry)
            terms, limit = [*((amount // _LIMB, x) for amount, x in terms), (1, carry)], limit // _LIMB
        self.model.add(total(terms) <= min(limit, 2 * _LARGEST_SUM))


def total(terms: Terms) -> LinearExpr:
    return LinearExpr.weighted_sum([variable for _, variable in terms], [amount for amount, _ in terms])
