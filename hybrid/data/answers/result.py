"""What solving and certifying return."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import Field, model_validator

from hybrid.data.answers.running import Launch, Shortfall, Status, flow_in_words
from hybrid.data.errors import counted, listed
from hybrid.data.frozen import PLAN, Displayed, Frozen, frame_of
from hybrid.data.lines.labels import meaning_of
from hybrid.data.lines.line import Layout, takt_for
from hybrid.data.lines.stations import Station
from hybrid.data.numbers import DerivedNumber, shown, shown_bound, shown_gap
from hybrid.data.questions.balance import Balance, Violation, headcount, people_at_work, station_by_task
from hybrid.data.questions.conditions import Conditions, limits_in_words, with_size
from hybrid.data.questions.costs import Shortest, costs_in_words
from hybrid.data.questions.request import list_rules_of
from hybrid.data.version import NEWEST_FORMAT, FormatVersion

if TYPE_CHECKING:
    from pandas import DataFrame

Method = Literal["auto", "hybrid", "exact", "ga", "paper"]
WITH_THE_PUBLISHED_GA: tuple[Method, ...] = ("hybrid", "paper")
CONFLICT_IS_UNFINISHED = "Time ran out while narrowing down the conflict. A longer time limit may give a smaller one."
Objective = Literal["cycle_time", "stations", "operators", "cost"]
Activity = Literal[
    "compiling", "stations", "operators", "cycle_time", "conflict", "smoothing", "pace", "cost", "labour"
]
ProofKind = Literal[
    "mean_load", "crowding", "together", "packing", "rules", "search", "cp_sat", "machine", "skills", "kinds", "cost"
]


class Witness(Frozen):
    """What the checker needs to repeat a bound."""

    tasks: tuple[str, ...] = ()
    """The tasks that crowd a station, must share one, need scarce skills, or are those of a machine."""
    prices: dict[str, int] = Field(default_factory=dict)
    """By task, its dual price in the bin-packing LP, as a whole number."""
    grid: DerivedNumber | None = None
    """For the prices, times are rounded down to multiples of this."""
    weights: dict[str, int] = Field(default_factory=dict)
    """By operator, what a unit of their time counts for in the mean load. Without any, all count alike."""


class Proof(Frozen):
    """Why nothing is better than the lower bound."""

    kind: ProofKind
    """The argument that gives the bound."""
    reason: str
    """The argument in a sentence."""
    witness: Witness | None = None
    """The evidence, if this kind of proof has any. The checker has verified it."""


class Progress(Frozen):
    """One moment of a search."""

    stage: Activity
    """What the search is doing."""
    seconds: float
    """The time since the call began, without compiling."""
    seconds_left: float | None = None
    """The time until the limit. There is none under a work limit."""
    best: float | None = None
    """The best value so far of what the stage minimises."""
    lower_bound: float | None = None
    """The best lower bound so far on that value."""


class WarmStart(Frozen):
    """The last balance that CP-SAT was given as a hint and an upper bound, and what it made of that."""

    found_by: str
    """The engine that found the balance."""
    cycle_time: float
    """Its largest load."""
    polished_cycle_time: float
    """The largest load after CP-SAT."""


class Move(Frozen):
    """A task that changes station."""

    task: str
    """The task's id."""
    before: int | None
    """Its station in the start, or none if the start lacked it."""
    after: int
    """Its new station."""


def move_count(moves: Iterable[Move]) -> int:
    """Return how many tasks leave a station. A new task is no move."""
    return sum(move.before is not None for move in moves)


class Rebalancing(Frozen):
    """The balance that was started from, what was wrong with it, and what moves."""

    cycle_time: float
    """The cycle time of the start."""
    stations: tuple[Station, ...]
    """The stations of the start."""
    violations: tuple[Violation, ...]
    """What was wrong with the start."""
    moves: tuple[Move, ...]
    """The tasks that change station."""


class NearMiss(Balance):
    """The balance that came nearest to keeping the rules. It is invalid, and so not for use."""

    violations: tuple[Violation, ...]
    """All that is wrong with it."""


class Result(Conditions, Balance, Displayed):
    """A checked balance, how far it is from proven, and the conditions that this holds for."""

    format_version: FormatVersion = NEWEST_FORMAT
    """The version of the stored format."""
    status: Status
    """`optimal` and `infeasible` are proven. A plan that misses the demand in its available time is only `feasible`.
    `unknown` means that time ran out without a balance."""
    objective: Objective
    """What is minimised."""
    layout: Layout
    """The shape of the line."""
    method: Method
    """The method that was run."""
    line_digest: str
    """The `digest()` of the line that was solved."""
    unit: str | None = None
    """The unit of the times, if it is known."""
    cycle_time: float | None = None
    """The largest load or, if that is longer, the time that the slowest machine needs for a unit."""
    limiting_machine: str | None = None
    """The workplace whose machine sets the cycle time, if one does."""
    lower_bound: int | float | None = None
    """No balance is better than this, in the objective's unit."""
    gap: float | None = None
    """The objective less its bound, as a fraction of the objective."""
    idle_time: float | None = None
    """The sum over the operators of the cycle time less their station's load."""
    efficiency: float | None = None
    """The total time of the tasks at their operators' speed, divided by the operators times the cycle time."""
    smoothness_index: float | None = None
    """The root of the sum of the stations' squared idle times."""
    costs: dict[str, int] = {}
    """With `avoid`, each count that applies to the line, by name."""
    cost: float | None = None
    """The sum of those counts, each times its weight."""
    cost_bound: float | None = None
    """No balance with this headcount and within `cycle_cap` costs less."""
    cycle_cap: float | None = None
    """The longest cycle that was allowed for the sake of the cost."""
    shortest: Shortest | None = None
    """The cycle time and the costs before any of the cycle was spent, unless `within` is "takt"."""
    proof: Proof | None = None
    """Why the lower bound holds, or why no balance exists."""
    found_by: str | None = None
    """The engine that found the balance."""
    warm_start: WarmStart | None = None
    """The balance that CP-SAT started from, and what it made of that, if it ran."""
    polish_gain: float = 0.0
    """What CP-SAT took off the cycle time of its warm start."""
    seconds: float
    """The time that the call took, without compiling."""
    history: tuple[Progress, ...] = ()
    """Each change of the best value or the bound that was seen."""
    conflict: tuple[Violation, ...] = ()
    """If no balance exists, rules and arcs that cannot all hold."""
    nearest: NearMiss | None = None
    """If the status is `unknown`, the invalid balance that came nearest, if there was any."""
    rebalancing: Rebalancing | None = None
    """The start and the moves from it, if there was a start."""
    launch: Launch | None = None
    """The launch order, if one was asked for."""
    shortfall: Shortfall | None = None
    """How far the running line misses the takt time, if it does."""
    notes: tuple[str, ...] = ()
    """Sentences for the user."""

    @model_validator(mode="after")
    def _complete_an_older_format(self) -> Self:
        """Before format 4, only the start and the launch order held these conditions."""
        if self.rebalancing and not self.current_stations:
            self.__dict__["current_stations"] = station_by_task(self.rebalancing.stations)
        if self.launch and "at_most" not in self.model_fields_set:
            self.__dict__.update(list_rules_of(self.launch))
        return self

    @property
    def conditions(self) -> Conditions:
        """Return the whole question that this result answers. Its status and its bound hold for no other."""
        own = Conditions().but(**{name: getattr(self, name) for name in Conditions.model_fields})
        return with_size(own, self.rules.parallel, len(self.stations), headcount(self)) if self.stations else own

    def summary(self) -> str:
        """Return the answer in plain words: the people, the cycle, the demand, and whether better is possible."""
        return " ".join([*lead_of(self), *remarks_on(self)])

    def _of_the_plan(self) -> str:
        if self.status == "infeasible":
            added = f" It has {counted(self.added_constraints, 'added constraint')}." if self.added_constraints else ""
            conflict = listed((member.message for member in self.conflict), most=30)
            reason = self.proof.reason if self.proof else ""
            return f"No balance exists. These cannot all hold: {conflict}." if conflict else reason + added
        if self.cycle_time is None:
            return f"No balance was found in the time given, and none was ruled out. {self._advice()}"
        takt = f", for a takt time of {shown(self.takt_time, self.unit)}" if self.takt_time else ""
        return f"The plan has {size_in_words(self)} and a cycle time of {shown(self.cycle_time, self.unit)}{takt}."

    def _of_the_demand(self) -> str:
        if self.shortfall:
            return self.shortfall.in_words(self.unit)
        if self.meet_takt and (launch := self.launch):
            return (
                f"Running {flow_in_words(launch.buffer)}, it keeps that, at {shown(launch.pace, self.unit, 4)} a unit."
            )
        if not (self.stations and takt_for(self.demand, self.available_time)):
            return ""
        demand, time = shown(sum(self.demand.values())), shown(self.available_time or 0, self.unit)
        return f"Running {flow_in_words(self.rules.buffer)}, it makes all {demand} units in {time}."

    def _of_the_bound(self) -> str:
        """Say whether anything better is possible, and under which rules."""
        if self.cycle_time is None or self.lower_bound is None:
            return ""
        rules = limits_in_words(self, self.unit)
        if self.meet_takt:
            return f"That headcount is an estimate, and at least {self.lower_bound} are needed{rules}."
        better = {"cycle_time": "no shorter cycle is possible", "cost": "no tidier plan is possible"}
        none_is_better = better.get(self.objective, "fewer operators cannot do it")
        if self.status == "optimal":
            return f"That is optimal{rules}: {none_is_better}."
        if not self.gap:
            return f"{none_is_better.capitalize()}{rules}."
        if self.objective == "cost":
            return "A tidier plan is not ruled out."
        if self.objective != "cycle_time":
            return f"No plan with fewer was found, and at least {self.lower_bound} are needed{rules}."
        bound = shown_bound(self.lower_bound, self.unit)
        if self.shortest and (spent := self.cycle_time - self.shortest.cycle_time) > 0:
            return f"Tidying takes {shown(spent, self.unit, 2)} of that, and no cycle below {bound} is possible{rules}."
        return f"A shorter cycle may be possible, but none below {bound} ({shown_gap(self.gap)} less){rules}."

    def _of_the_jobs(self) -> str:
        """Name what makes the plan worse to work at. Whole operations are worth a word too."""
        counts = {name: self.costs.get(name, 0) for name in self.avoid}
        counts = {name: count for name, count in counts.items() if count or meaning_of(name) == "operation"} or counts
        is_open = self.status == "optimal" and self.cost != self.cost_bound  # or "optimal" might be taken for the jobs
        return (
            f"It has {costs_in_words(counts)}{'; fewer are not ruled out' * is_open}." if self.cost is not None else ""
        )

    def _of_the_stages(self) -> str:
        """Say what the GA and CP-SAT have each reached, if the method is just those two."""
        if self.method != "hybrid" or not (start := self.warm_start):
            return "The GA reached that without CP-SAT." if (self.method, self.found_by) == ("hybrid", "ga") else ""
        first = "The GA's best" if start.found_by == "ga" else "The GA did not beat the start, whose"
        polished = f"shortened it to {shown(start.polished_cycle_time, self.unit)}"
        return (
            f"{first} cycle time was {shown(start.cycle_time, self.unit)}. "
            f"From that warm start, CP-SAT {polished if self.polish_gain else 'found no shorter one'}."
        )

    def _of_the_cost(self) -> str:
        """Say what was spent of the cycle, what that bought, and what is proven of the cost."""
        if self.cost is None or self.cycle_time is None:
            return ""
        before = self.shortest
        counts = costs_in_words(
            {name: self.costs.get(name, 0) for name in self.avoid}, before.costs if before else None
        )
        words = f"Its weighted counts add up to a cost of {shown(self.cost)}."
        if self.objective == "cost":
            return words
        if before and before.cost > self.cost:
            price = "At no longer a cycle"
            if (spent := self.cycle_time - before.cycle_time) > 0:
                price = f"For {shown(spent, self.unit, 3)} ({shown_gap(spent / before.cycle_time)}) more cycle time"
            words = f"{price}, the cost falls from {shown(before.cost)} to {shown(self.cost)}: {counts}."
        if not self.cost_bound:
            return f"{words} A lower cost is not ruled out." if self.cost else words
        least = "less" if self.cost_bound == self.cost else f"less than {shown(self.cost_bound)}"
        balance = "balance under those constraints" if self.added_constraints else "balance of this size"
        return f"{words} Within {shown(self.cycle_cap or 0, self.unit)}, no {balance} costs {least}."

    def _of_the_setups(self) -> str:
        if not self.stations or self.stations[0].setups is None:
            return ""
        time = sum(station.setups or 0 for station in self.stations)
        share = time / (people_at_work(self) * (self.cycle_time or 1))
        return f"Setups take {shown(time, self.unit, 3)} for each unit, which is {share:.1%} of the operators' time."

    def _advice(self) -> str:
        if self.nearest:
            faults = counted(len(self.nearest.violations), "violation")
            return f"The nearest has {faults}, and is not for use. Relax what it breaks, or raise the time limit."
        if self.method == "exact":
            return "Raise the time limit, or try the method auto."
        return "Raise the time limit."

    def table(self) -> list[list[str]]:
        header = ["station", "load", "front", "back"]
        rows = [
            [str(number), shown(station.load or 0), " ".join(station.front), " ".join(station.back)]
            for number, station in enumerate(self.stations, 1)
        ]
        for name, values in station_figures(self.stations).items():
            header.append(name)
            rows = [[*row, shown(value)] for row, value in zip(rows, values, strict=True)]
        if self.team or self.rules.parallel > 1:
            header.append("operators")
            rows = [[*row, crew_in_words(station)] for row, station in zip(rows, self.stations, strict=True)]
        return [header, *rows] if rows else []

    def to_frame(self) -> "DataFrame":
        """Return a row for each task in work order, with its `station` and `leg`, and its crew if there are any.

        The conditions, and the stations without tasks, are in the frame's `attrs`.
        """
        placements = list(self.placements())
        columns = {name: [getattr(own, name) for own in placements] for name in ("task", "station", "leg")}
        crews = [self.stations[own.station - 1] for own in placements]
        if self.team or self.rules.parallel > 1:
            columns["operator_count"] = [crew.operator_count for crew in crews]
        if self.team:
            columns["operator_names"] = [" + ".join(crew.operator_names) for crew in crews]
        frame = frame_of(columns)
        idle = {k: own.model_dump() for k, own in enumerate(self.stations, 1) if not own.front + own.back}
        frame.attrs[PLAN] = saved_conditions(self) | {"current_stations": self.current_stations, "crews": idle}
        return frame


def saved_conditions(result: Result) -> dict[str, Any]:
    """Return the conditions and the launch order as JSON, for the files that do not hold the whole result.

    Such a file has the tasks' current stations beside the tasks.
    """
    names = Conditions.model_fields.keys() - {"current_stations"}
    saved = result.model_dump(mode="json", include=names, exclude_defaults=True)
    if result.launch:
        saved["launch"] = result.launch.model_dump(mode="json", include={"orders" if result.launch.orders else "order"})
    return {"format_version": NEWEST_FORMAT, "stations": len(result.stations), **saved}


def rank_of(result: Result, cap: float | None) -> tuple[float, ...]:
    """Return what is lower for the better of two answers to one question. Within the `cap`, the cost comes first."""
    cycle = result.cycle_time or 0
    misses_its_takt_time = bool(result.shortfall and (result.meet_takt or result.available_time))
    heads = headcount(result) if result.objective in ("stations", "operators") else 0
    if result.objective == "cycle_time" and not result.avoid:
        return cycle, 0
    return misses_its_takt_time, heads, cap is not None and cycle > cap, result.cost or 0, cycle


def lead_of(result: Result) -> list[str]:
    """Return at most three sentences: on the plan, the demand and the bound. A missed demand comes first."""
    plan, demand, bound = result._of_the_plan(), result._of_the_demand(), result._of_the_bound()
    if result.meet_takt or (result.shortfall and result.available_time):
        return list(filter(None, [plan, demand, bound] if result.meet_takt else [demand, plan, bound]))
    return list(filter(None, [plan, bound, demand]))


def remarks_on(result: Result) -> list[str]:
    """Return what follows the lead: what each stage of the method reached, the jobs, and the setups."""
    return list(filter(None, [result._of_the_stages(), result._of_the_jobs(), result._of_the_setups()]))


def details_of(result: Result) -> list[str]:
    """Return the proof and the cost, for whoever asks for them."""
    reason = result.proof.reason if result.proof and result.status != "infeasible" else ""
    return list(filter(None, [reason, result._of_the_cost()]))


def size_in_words(balance: Balance) -> str:
    """Return the operators, and the stations if they are not as many."""
    people = people_at_work(balance)
    stations = "" if people == len(balance.stations) else f" at {counted(len(balance.stations), 'station')}"
    return counted(people, "operator") + stations


def station_figures(stations: Sequence[Station]) -> dict[str, list[float]]:
    """Return by title what the stations state besides their loads: walking, setups, limited columns, value added."""
    first = stations[0] if stations else Station()
    figures = {name: [getattr(own, name) for own in stations] for name in ("walking", "setups")}
    figures = {name: values for name, values in figures.items() if getattr(first, name) is not None}
    for column in first.amounts:
        figures[f"{column} (limited)" if column in figures else column] = [own.amounts[column] for own in stations]
    if first.value_added is not None:
        figures["% value added"] = [round(100 * (own.value_added or 0)) for own in stations]
    return figures


def crew_in_words(station: Station) -> str:
    """Return the names of the station's operators, or else their number if it has tasks."""
    if station.operator_names:
        return " + ".join(station.operator_names)
    return str(station.operator_count) if station.front or station.back else ""


class Certificate(Displayed):
    """The verdict on a balance."""

    format_version: FormatVersion = NEWEST_FORMAT
    """The version of the stored format."""
    verdict: Literal["optimal", "improvable", "feasible", "invalid"]
    """`feasible` means that the balance is valid, and that neither a better one nor a proof was found."""
    objective: Objective
    """What a better balance would have less of."""
    layout: Layout
    """The shape of the line."""
    unit: str | None = None
    """The unit of the times, if it is known."""
    cycle_time: float | None = None
    """The cycle time of the balance, if it is valid."""
    lower_bound: int | float | None = None
    """No balance is better than this, in the objective's unit."""
    gap: float | None = None
    """The objective less its bound, as a fraction of the objective."""
    proof: Proof | None = None
    """Why the lower bound holds."""
    stations: tuple[Station, ...] = ()
    """The balance with its legs and loads, if it is valid."""
    costs: dict[str, int] = {}
    """Each count that applies to the line, by name, if the balance is valid."""
    cost: float | None = None
    """The sum of those counts, each times its weight, if any weights apply."""
    violations: tuple[Violation, ...] = ()
    """All that is wrong with the balance."""
    shortfall: Shortfall | None = None
    """How far the running line misses the takt time, if it does."""
    better: Result | None = None
    """A better balance, if one was found."""
    conditions: Conditions | None = None
    """What the verdict holds for, if that is more than the layout, the demand and the number of stations."""
    seconds: float
    """The time that the call took, without compiling."""
    notes: tuple[str, ...] = ()
    """Sentences for the user."""

    def summary(self) -> str:
        """Return the verdict and its reason, in a few sentences."""
        shortfall = f" {self.shortfall.in_words(self.unit)}" if self.shortfall else ""
        if self.cycle_time is None or self.proof is None:
            return f"Invalid: the balance has {counted(len(self.violations), 'violation')}."
        given = f"cycle time {shown(self.cycle_time, self.unit)} with {size_in_words(Balance(stations=self.stations))}"
        if self.cost is not None:
            given += f" and a cost of {shown(self.cost)}"
        if self.conditions and (rules := limits_in_words(self.conditions, self.unit)):
            given += f", and{rules}"
        if self.better:
            saving = self.cycle_time - (self.better.cycle_time or 0)
            looks_the_same = saving > 0 and shown(self.cycle_time) == shown(self.better.cycle_time or 0)
            by = f", by {shown(saving, self.unit, 2)}" if looks_the_same else ""
            return f"Improvable: the balance is valid, at {given}, but this is better{by}. {self.better.summary()}"
        if self.verdict == "optimal":
            return f"Optimal: {given}. {self.proof.reason}{shortfall}"
        if self.shortfall and self.conditions and self.conditions.available_time:
            return f"{shortfall.strip()} The balance is valid, at {given}. {self.proof.reason}"
        if self.conditions and self.conditions.meet_takt:
            least = f"At least {self.lower_bound} are needed, but no fewer were found to keep the takt time"
            return f"Feasible: {given}.{shortfall or f' {least} on the running line.'}"
        return f"Feasible: {given}, at most {shown_gap(self.gap or 0)} from optimal. {self.proof.reason}{shortfall}"

    def table(self) -> list[list[str]]:
        return [["rule", "violation"], *([v.rule, v.message] for v in self.violations)] if self.violations else []


class StopSearch(Exception):
    """A `progress` callback raises this to end the search, as Ctrl-C would. It works in any thread."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or a StopSearch during a search. `result` is the answer that the call had found by then."""

    def __init__(self, result: Displayed) -> None:
        super().__init__()
        self.result = result
