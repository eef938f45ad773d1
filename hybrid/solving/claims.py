"""Turns an engine's bound into a Proof: in the line's own ids and unit, said in a sentence, and verified."""

from fractions import Fraction

from hybrid.checker.witnesses import least_need, load_below, refutes
from hybrid.data.result import Proof, Witness
from hybrid.solving.reasons import reason_for
from hybrid.solving.search.subproblem import Outcome

ONE_STATION = Proof(kind="mean_load", reason="No line has fewer than one station.", witness=Witness())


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
