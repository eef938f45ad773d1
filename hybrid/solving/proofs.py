"""Turns an engine's bound into a verified Proof, with a sentence that is as true as the bound."""

from dataclasses import dataclass
from fractions import Fraction

from hybrid.checker.witnesses import even_share, least_need, load_below, refutes
from hybrid.data.answers.result import Proof, Witness
from hybrid.data.errors import counted, listed
from hybrid.data.lines.line import limited_kinds
from hybrid.data.numbers import shown, shown_apart, shown_bound
from hybrid.problem.forms import CANNOT
from hybrid.solving.search.subproblem import Outcome

ONE_STATION = Proof(kind="mean_load", reason="No line has fewer than one station.", witness=Witness())
_KINDS_THAT_COUNT_ON_RULES = ("rules", "search", "cp_sat")


def proof_of(outcome: Outcome, takt_time: Fraction | None, rounded: bool) -> Proof:
    """Return why the outcome's stations allow no cycle below its bound or, with a takt time, none within that."""
    problem = outcome.problem
    proof = Proof(kind=outcome.bound.kind, reason=reason_for(outcome, takt_time), witness=_witness(outcome))
    line, layout = problem.line, problem.layout
    if proof.kind == "machine":
        if not proof.witness or least_need(line, proof.witness) != outcome.lower:
            raise RuntimeError(f"the checker refused a bound: {proof.reason}")
        return proof
    longest = load_below(line, layout, outcome.lower) if takt_time is None else takt_time
    if proof.witness is None or refutes(line, layout, proof, problem.stations, longest, problem.headcount):
        return proof
    if not rounded:
        raise RuntimeError(f"the checker refused a bound: {proof.reason}")
    # The bound holds in the coarse ticks, less the rounding, but its witness does not show that in exact times.
    return proof.but(witness=None)


def _witness(outcome: Outcome) -> Witness | None:
    problem, bound = outcome.problem, outcome.bound
    if bound.duals and bound.duals.convex_within is None:
        prices = {id_: price for id_, price in zip(problem.ids, bound.duals.prices.tolist(), strict=True) if price}
        return Witness(prices=prices, grid=bound.duals.grid * problem.scale.tick)
    if bound.kind in ("mean_load", "crowding", "together", "skills", "kinds", "machine"):
        weights = dict(zip((operator.name for operator in problem.line.team), bound.weights, strict=False))
        return Witness(tasks=tuple(problem.ids[task] for task in bound.tasks), weights=weights)
    return None


def reason_for(outcome: Outcome, takt_time: Fraction | None) -> str:
    """Say why the outcome's stations allow no cycle below its bound or, with a takt time, none within that."""
    problem, line = outcome.problem, outcome.problem.line
    size = counted(problem.headcount, "operator") if problem.open_ended else counted(problem.stations, "station")
    if takt_time is not None:
        claim, within = f"With {size} the takt time cannot be met", "within it"
    elif outcome.ruled_out:
        claim, within = f"No balance {'for' if problem.open_ended else 'on'} {size} keeps the rules", "at all"
    else:
        claim, within = f"No cycle below {shown_bound(outcome.lower, line.unit)} exists", "in any shorter cycle"
    if line.rules.pins and outcome.bound.kind in _KINDS_THAT_COUNT_ON_RULES:
        claim += " with these pins in place"
    return f"{claim}: {getattr(_Argument(outcome, takt_time, within), outcome.bound.kind)()}."


@dataclass(frozen=True)
class _Argument:
    """The argument for a bound. Each method gives that of the `ProofKind` that it is named for."""

    outcome: Outcome
    takt_time: Fraction | None
    within: str  # the cycles that are ruled out, in words

    @property
    def _tasks(self) -> list[str]:
        return [self.outcome.problem.ids[task] for task in self.outcome.bound.tasks]

    @property
    def _hands(self) -> str:
        problem = self.outcome.problem
        if problem.is_staffed:
            return counted(problem.usable_operators, "operator") + (" of this team" if problem.rules.team else "")
        return counted(problem.stations, "station")

    @property
    def _even_with_help(self) -> str:
        problem = self.outcome.problem
        crew = min(problem.parallel, problem.usable_operators)
        helps = [f"shared by {crew} operators"] if crew > 1 else []
        helps += ["at the fastest operator's speed"] if problem.rules.team else []
        return f", even {listed(helps)}" if helps else ""

    def mean_load(self) -> str:
        """Argue by the even share. If the bound is above that, as a load is a sum of whole tasks, say so too."""
        problem, bound = self.outcome.problem, self.outcome.bound
        line = problem.line
        weights = dict(zip((operator.name for operator in line.team), bound.weights, strict=False))
        share = even_share(line, weights, problem.usable_operators)
        work = "the work" if line.team else f"the work, {shown(line.total_time, line.unit)} in all,"
        how = ", even if tasks could be split among them" if weights else ", even with each task at its fastest"
        if share >= self.outcome.lower if self.takt_time is None else share > self.takt_time:
            return f"{work} does not fit {self._hands} {self.within}{how if line.team else ''}"
        least = shown_apart(self.takt_time or self.outcome.lower, share, line.unit)[1]
        return (
            f"{work} leaves one of {self._hands} a load of {least} or more, "
            f"and no set of tasks gives such a load {self.within}"
        )

    def crowding(self) -> str:
        problem, tasks = self.outcome.problem, self._tasks
        if len(tasks) == 1:
            return f"task {tasks[0]} alone takes {'longer' if self.takt_time else 'that long'}{self._even_with_help}"
        sharing = -(-len(tasks) // max(min(problem.stations, problem.usable_operators), 1))
        return (
            f"some station gets {sharing} of the {len(tasks)} longest tasks, "
            f"and no {sharing} of them fit {self.within}{self._even_with_help}"
        )

    def together(self) -> str:
        problem, bound = self.outcome.problem, self.outcome.bound
        alone = sum(problem.times[task] for task in bound.tasks) // min(problem.parallel, problem.usable_operators)
        between = ""
        if problem.next_load(alone) < bound.cycle:
            between = " with the tasks between them" + (" or a walk across" if problem.layout == "u" else "")
        tasks = listed(self._tasks)
        return f"{tasks} must share a station, and{between} do not fit one {self.within}{self._even_with_help}"

    def skills(self) -> str:
        problem = self.outcome.problem
        is_able = (problem.operator_times[:, self.outcome.bound.tasks] != CANNOT).any(axis=1)
        able = [operator.name for operator, can in zip(problem.line.team, is_able, strict=True) if can]
        return f"only {listed(able)} can do {listed(self._tasks)}, and cannot do all that {self.within}"

    def kinds(self) -> str:
        columns = limited_kinds(self.outcome.problem.line)
        which = f"the limit on {columns[0]}" if len(columns) == 1 else "a limit on kinds"
        return f"{which} leaves some kind too few of the {self._hands} to do its tasks {self.within}"

    def packing(self) -> str:
        """Argue by the LP's prices. Where those were not kept, they may have counted on precedence."""
        problem, duals = self.outcome.problem, self.outcome.bound.duals
        if not problem.is_staffed and not (duals and duals.convex_within is None):
            return (
                f"the loads that precedence allows cannot be packed into {self._hands} {self.within}, "
                "as the prices of an LP show"
            )
        bins = f"the loads of {self._hands}" if problem.is_staffed else self._hands
        return (
            f"even without precedence the tasks cannot be packed into {bins} {self.within}, "
            "as the prices of the bin-packing LP show"
        )

    def rules(self) -> str:
        rules = "they" if self.outcome.ruled_out and self.takt_time is None else "the rules"
        if self.outcome.problem.rules.team:
            return (
                f"{rules} leave some task no place or nobody to do it, some operator no room at their station, "
                "or a station more than it may hold"
            )
        return f"{rules} leave some task no place, or a station more than it may hold"

    def search(self) -> str:
        if self.outcome.bound.cases == "machines":
            return "that is ruled out case by case, whoever serves the machines"
        if self.outcome.bound.cases == "bend":
            return "that is ruled out case by case, whichever station is the bend"
        if self.outcome.bound.cases == "wholes":
            return "that is ruled out for the line in which the tasks that must have one place are one task"
        if self.outcome.bound.cases == "setups":
            return "that is ruled out even if each task has only its least setup"
        if self.outcome.problem.rules.cell:
            return "every way to share out the workplaces has been tried"
        return "an exhaustive search of the station loads found none"

    def cp_sat(self) -> str:
        return "CP-SAT has proven it"

    def machine(self) -> str:
        problem = self.outcome.problem
        name = next(one.workplace.name for one in problem.rules.machines if self._tasks[0] in one.workplace.ids)
        even = ", even with its fastest operator" if problem.rules.team else ""
        return f"the machine at {name} needs {shown(self.outcome.lower, problem.line.unit)} for a unit{even}"
