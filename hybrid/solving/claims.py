"""An engine's bound as a proof: in the line's own ids and unit, said in a sentence, and verified."""

from fractions import Fraction

from hybrid.checker.witnesses import refutes, step
from hybrid.data.errors import counted, listed
from hybrid.data.numbers import shown
from hybrid.data.result import Proof, Witness
from hybrid.engines.search.shortest_cycle import Outcome


def proof_of(outcome: Outcome, takt_time: Fraction | None, rounded: bool) -> Proof:
    """Why the outcome's stations allow no cycle below its bound or, with a takt time, none within that."""
    problem, bound = outcome.problem, outcome.bound
    line, stations = problem.line, counted(problem.stations, "station")
    tasks = tuple(problem.ids[task] for task in bound.tasks)
    ruled_out = outcome.lower - step(line, problem.layout) if takt_time is None else takt_time
    if takt_time is not None:
        claim, within = f"With {stations} the takt time cannot be met", "within it"
    elif outcome.ruled_out:
        claim, within = f"No balance on {stations} keeps the rules", "at all"
    else:
        claim, within = f"No cycle below {shown(outcome.lower, line.unit)} exists", "in any shorter cycle"
    sharing = -(-len(tasks) // problem.stations)
    reasons = {
        "mean_load": f"the work, {shown(line.total_time, line.unit)} in all, does not fit {stations} {within}",
        "crowding": f"task {listed(tasks)} alone takes {'that long' if takt_time is None else 'longer'}"
        if len(tasks) == 1
        else f"some station gets {sharing} of the {len(tasks)} longest tasks, and no {sharing} of them fit {within}",
        "together": f"{listed(tasks)} must share a station, and do not fit one {within}",
        "packing": f"even without precedence the tasks cannot be packed into {stations} {within}, as the prices "
        "of the bin-packing LP show",
        "rules": "they leave some task no place, or a station more than it may hold",
        "search": "an exhaustive search of the station loads found none",
        "cp_sat": "CP-SAT has proven it",
    }
    witness = None
    if bound.prices:
        prices = {id_: price for id_, price in zip(problem.ids, bound.prices.of_tasks.tolist(), strict=True) if price}
        witness = Witness(prices=prices, grid=bound.prices.grid * problem.scale.tick)
    elif bound.kind in ("mean_load", "crowding", "together"):
        witness = Witness(tasks=tasks)
    proof = Proof(kind=bound.kind, reason=f"{claim}: {reasons[bound.kind]}.", witness=witness)
    if witness is None or refutes(line, problem.layout, proof, problem.stations, ruled_out):
        return proof
    if not rounded:
        raise RuntimeError(f"the checker refused a bound: {proof.reason}")
    return proof.model_copy(update={"witness": None})  # it holds in coarser ticks, less the rounding


ONE_STATION = Proof(kind="mean_load", reason="No line has fewer than one station.", witness=Witness())
