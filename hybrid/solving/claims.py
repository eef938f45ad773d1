"""Turns an engine's bound into a Proof: in the line's own ids and unit, said in a sentence, and verified."""

from fractions import Fraction

from hybrid.checker.witnesses import least_need, load_below, refutes
from hybrid.data.errors import counted, listed
from hybrid.data.numbers import shown
from hybrid.data.result import Proof, Witness
from hybrid.engines.bounds.bound import Bound, Duals
from hybrid.engines.search.question import Outcome
from hybrid.problem.problem import Problem

ONE_STATION = Proof(kind="mean_load", reason="No line has fewer than one station.", witness=Witness())
_KINDS_THAT_COUNT_ON_RULES = ("rules", "search", "cp_sat")


def proof_of(outcome: Outcome, takt_time: Fraction | None, rounded: bool) -> Proof:
    """Why the outcome's stations allow no cycle below its bound or, with a takt time, none within that."""
    problem = outcome.problem
    proof = Proof(kind=outcome.bound.kind, reason=_reason(outcome, takt_time), witness=_witness(outcome))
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
    return proof.model_copy(update={"witness": None})


def _witness(outcome: Outcome) -> Witness | None:
    problem, bound = outcome.problem, outcome.bound
    if bound.duals and not _counts_on_precedence(bound):
        prices = {id_: price for id_, price in zip(problem.ids, bound.duals.prices.tolist(), strict=True) if price}
        return Witness(prices=prices, grid=bound.duals.grid * problem.scale.tick)
    if bound.kind in ("mean_load", "crowding", "together", "machine"):
        weights = dict(zip((operator.name for operator in problem.line.team), bound.weights, strict=False))
        return Witness(tasks=tuple(problem.ids[task] for task in bound.tasks), weights=weights)
    return None


def _counts_on_precedence(bound: Bound) -> bool:
    return isinstance(bound.duals, Duals) and bound.duals.convex_within is not None


def _reason(outcome: Outcome, takt_time: Fraction | None) -> str:
    problem, line = outcome.problem, outcome.problem.line
    stations = counted(problem.stations, "station")
    if problem.open_ended:
        stations = counted(problem.headcount, "operator")
    if takt_time is not None:
        claim, within = f"With {stations} the takt time cannot be met", "within it"
    elif outcome.ruled_out:
        claim, within = f"No balance {'for' if problem.open_ended else 'on'} {stations} keeps the rules", "at all"
    else:
        claim, within = f"No cycle below {shown(outcome.lower, line.unit)} exists", "in any shorter cycle"
    if line.rules.pins and outcome.bound.kind in _KINDS_THAT_COUNT_ON_RULES:
        claim += " with these pins in place"
    tasks = [problem.ids[task] for task in outcome.bound.tasks]
    sharing = -(-len(tasks) // max(min(problem.stations, problem.usable_operators), 1))
    if len(tasks) == 1:
        crowding = f"task {tasks[0]} alone takes {'that long' if takt_time is None else 'longer'}"
    else:
        crowding = (
            f"some station gets {sharing} of the {len(tasks)} longest tasks, and no {sharing} of them fit {within}"
        )
    reasons = {
        "mean_load": f"the work, {shown(line.total_time, line.unit)} in all, does not fit {stations} {within}",
        "crowding": crowding,
        "together": f"{listed(tasks)} must share a station, and do not fit one {within}",
        "packing": (
            f"even without precedence the tasks cannot be packed into {stations} {within}, "
            "as the prices of the bin-packing LP show"
        ),
        "rules": "they leave some task no place, or a station more than it may hold",
        "search": "an exhaustive search of the station loads found none",
        "cp_sat": "CP-SAT has proven it",
    }
    if outcome.bound.kind == "machine":
        reasons["machine"] = _machine_reason(outcome, tasks)
    if problem.rules.cell:
        reasons["search"] = "dynamic programming has tried all loops"
    if problem.is_staffed:
        reasons |= _staffed_reasons(problem, outcome.bound, reasons, within)
    if _counts_on_precedence(outcome.bound):
        reasons["packing"] = (
            f"the loads that precedence allows cannot be packed into {stations} {within}, as the prices of an LP show"
        )
    return f"{claim}: {reasons[outcome.bound.kind]}."


def _machine_reason(outcome: Outcome, tasks: list[str]) -> str:
    problem = outcome.problem
    name = next(one.workplace.name for one in problem.rules.machines if tasks[0] in one.workplace.ids)
    even = ", even with its fastest operator" if problem.rules.team else ""
    return f"the machine at {name} needs {shown(outcome.lower, problem.line.unit)} for a unit{even}"


def _staffed_reasons(problem: Problem, bound: Bound, plain: dict[str, str], within: str) -> dict[str, str]:
    operators = counted(problem.usable_operators, "operator")
    crew = min(problem.parallel, problem.usable_operators)
    work = shown(problem.line.total_time, problem.line.unit)
    helps = [f"shared by {crew} operators"] if crew > 1 else []
    reasons = {
        "mean_load": f"the work, {work} in all, does not fit {operators} {within}",
        "packing": (
            f"even without precedence the tasks cannot be packed into the loads of {operators} {within}, "
            "as the prices of the bin-packing LP show"
        ),
    }
    if problem.rules.team:
        helps.append("at the fastest operator's speed")
        how = "even if tasks could be split among them" if bound.weights else "even with each task at its fastest"
        reasons["mean_load"] = f"the work does not fit {operators} of this team {within}, {how}"
        reasons["rules"] = "they leave some task no place or nobody to do it, or a station more than it may hold"
    return reasons | {kind: f"{plain[kind]}, even {listed(helps)}" for kind in ("crowding", "together") if helps}
