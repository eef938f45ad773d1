"""A CP-SAT model as a mixed-integer one, in the files that other solvers read."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from typing import Any, NamedTuple

from ortools.linear_solver.python import model_builder
from ortools.sat.python.cp_model import CpModel

from hybrid.data.errors import InputError

_LARGEST_NUMBER = 2**53  # that a float holds exactly
# OR-Tools' writer rounds each number to six digits. So a longer one is written as a sum of shorter ones.
_DIGITS = 6
_MOST_PIECES = 3
# A reader of .lp files would take any other name for a number, an expression or a keyword. "x7" is kept for our own.
_KEYWORDS = "(min|max)(imi[sz]e|imum)?|st|subject|such|bounds?|free|gen(erals?)?|bin(ary|aries)?|integers?|semis?|sos"
_SAFE_NAME = re.compile(rf"(?!e|inf|nan|x\d|({_KEYWORDS})$)[a-z_]\w{{0,200}}", re.ASCII | re.IGNORECASE)


class _Sum(NamedTuple):
    """A sum of variables, which go by their numbers, and a constant."""

    terms: dict[int, int]
    constant: int = 0

    def plus(self, other: "_Sum", factor: int = 1) -> "_Sum":
        terms = Counter(self.terms)
        terms.update({variable: factor * own for variable, own in other.terms.items()})
        return _Sum(dict(terms), self.constant + factor * other.constant)


def linear_text(model: CpModel, objective_unit: Fraction, suffix: str) -> str:
    """Return the model as the text of an .mps or .lp file. One unit of its objective counts as `objective_unit`."""
    linear, proto = _LinearModel(suffix), model.proto
    uses = Counter(variable.name for variable in proto.variables)
    for number, variable in enumerate(proto.variables):
        name = variable.name
        if uses[name] > 1 or not _SAFE_NAME.fullmatch(name):
            name = "_".join([f"x{number}", *re.findall("[A-Za-z0-9]+", name[:100])])
        linear.new_variable(min(variable.domain), max(variable.domain), name)
    for number, variable in enumerate(proto.variables):
        linear.within(_Sum({number: 1}), list(variable.domain), [])
    for constraint in proto.constraints:
        linear.state(constraint)
    for literal in proto.assumptions:
        linear.between(_truths([literal]), 1, 1, [])
    objective = _sum_of(proto.objective)
    linear.model.minimize(linear.expression(objective, objective_unit))
    return str(linear.model.export_to_mps_string() if suffix == ".mps" else linear.model.export_to_lp_string())


def _sum_of(expression: Any) -> _Sum:
    terms: Counter[int] = Counter()
    for variable, factor in zip(expression.vars, expression.coeffs, strict=True):
        terms[variable] += factor
    return _Sum(dict(terms), int(getattr(expression, "offset", 0)))


def _truths(literals: Iterable[int]) -> _Sum:
    """Return the number of these literals that are true. CP-SAT writes the negation of variable k as -k - 1."""
    terms: Counter[int] = Counter()
    negations = 0
    for literal in literals:
        terms[max(literal, -literal - 1)] += 1 if literal >= 0 else -1
        negations += literal < 0
    return _Sum(dict(terms), negations)


def _pieces(number: Fraction) -> list[Fraction]:
    """Return numbers that the writer does not round. Their sum is this one, or agrees with it in 18 digits."""
    pieces: list[Fraction] = []
    while (rest := number - sum(pieces)) and len(pieces) < _MOST_PIECES:
        pieces.append(Fraction(Context(_DIGITS).divide(rest.numerator, rest.denominator)))
    return pieces


class _LinearModel:
    """In each method, `when` has the literals under which alone the statement holds."""

    def __init__(self, suffix: str) -> None:
        self.model = model_builder.Model()
        self._suffix = suffix
        self._variables: list[Any] = []
        self._ranges: list[tuple[int, int]] = []
        self._copies: dict[tuple[int, int], int] = {}  # by variable and piece of its factor, a variable that equals it

    def new_variable(self, low: int, high: int, name: str = "") -> int:
        """Add a variable and return its number. Its limits are rounded outwards."""
        low = int(Context(_DIGITS, ROUND_FLOOR).create_decimal(low))
        high = int(Context(_DIGITS, ROUND_CEILING).create_decimal(high))
        self._variables.append(self.model.new_int_var(low, high, name or f"x{len(self._variables)}"))
        self._ranges.append((low, high))
        return len(self._variables) - 1

    def state(self, constraint: Any) -> None:
        when = list(constraint.enforcement_literal)
        if constraint.has_linear():
            self.within(_sum_of(constraint.linear), list(constraint.linear.domain), when)
        elif constraint.has_bool_or():
            self.between(_truths(constraint.bool_or.literals), 1, None, when)
        elif constraint.has_bool_and():
            for literal in constraint.bool_and.literals:
                self.between(_truths([literal]), 1, None, when)
        elif constraint.has_exactly_one():
            self.between(_truths(constraint.exactly_one.literals), 1, 1, when)
        elif constraint.has_at_most_one():
            self.between(_truths(constraint.at_most_one.literals), None, 1, when)
        elif constraint.has_lin_max():
            self._maximum(_sum_of(constraint.lin_max.target), list(map(_sum_of, constraint.lin_max.exprs)), when)
        else:
            kinds = (name[4:] for name in dir(constraint) if name.startswith("has_") and getattr(constraint, name)())
            raise InputError(
                f"an {self._suffix} file cannot hold a constraint of the kind {next(kinds, 'unknown')}; "
                "state it with linear and Boolean ones"
            )

    def within(self, total: _Sum, domain: Sequence[int], when: list[int]) -> None:
        """State that the sum is in one of the intervals, whose ends `domain` has in turn."""
        intervals = list(zip(domain[::2], domain[1::2], strict=True))
        for (low, high), chosen in zip(intervals, self._one_of(len(intervals), when), strict=True):
            self.between(total, low, high, chosen)

    def _maximum(self, target: _Sum, candidates: list[_Sum], when: list[int]) -> None:
        for candidate, chosen in zip(candidates, self._one_of(len(candidates), when), strict=True):
            self.between(target.plus(candidate, -1), 0, None, when)
            self.between(target.plus(candidate, -1), None, 0, chosen)

    def _one_of(self, count: int, when: list[int]) -> list[list[int]]:
        """Return the literals under which each of some alternatives holds, and state that one of them does."""
        if count == 1:
            return [when]
        choices = [self.new_variable(0, 1) for _ in range(count)]
        self.between(_truths(choices), 1, None, when)
        return [[choice] for choice in choices]

    def between(self, total: _Sum, low: int | None, high: int | None, when: list[int]) -> None:
        if high is not None:
            self._at_most(total, high, when)
        if low is not None:
            self._at_most(_Sum({}).plus(total, -1), -low, when)

    def _at_most(self, total: _Sum, limit: int, when: list[int]) -> None:
        """Each literal of `when` that is false lifts the limit to the most that the sum can reach."""
        most = total.constant + sum(factor * self._ranges[k][factor > 0] for k, factor in total.terms.items())
        if most <= limit:
            return
        lifted = total.plus(_truths(-literal - 1 for literal in when), limit - most)
        if max(map(abs, [limit - lifted.constant, *lifted.terms.values()])) > _LARGEST_NUMBER:
            raise InputError(f"an {self._suffix} file cannot hold numbers of this many digits; round them")
        terms, rest = lifted.terms, limit - lifted.constant
        if len(_pieces(Fraction(rest))) > 1 or not any(terms.values()):  # no format has a row without a variable
            self.model.add_linear_constraint(self.expression(_Sum(terms, -rest)), ub=0)
        else:
            self.model.add_linear_constraint(self.expression(_Sum(terms)), ub=rest)

    def expression(self, total: _Sum, unit: Fraction = Fraction(1)) -> Any:
        """Return the sum in this unit. A constant becomes the factor of a variable that is fixed at 1."""
        terms = total.terms | ({self.new_variable(1, 1): total.constant} if total.constant else {})
        variables, factors = [], []
        for number, factor in terms.items():
            for k, piece in enumerate(_pieces(factor * unit)):
                variables.append(self._variables[self._copy(number, k) if k else number])
                factors.append(float(piece))
        return model_builder.LinearExpr.weighted_sum(variables, factors)

    def _copy(self, number: int, piece: int) -> int:
        if (number, piece) not in self._copies:
            copy = self._copies[number, piece] = self.new_variable(*self._ranges[number])
            self.model.add(self._variables[copy] == self._variables[number])
        return self._copies[number, piece]
