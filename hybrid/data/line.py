"""A line: tasks, precedence, product models with their demands, and the floor's rules."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Discriminator, Field, Tag, model_validator

from hybrid.data import limits
from hybrid.data.errors import listed
from hybrid.data.numbers import Number
from hybrid.data.topology import find_loop

Layout = Literal["u", "straight"]
Leg = Literal["front", "back"]
Name = Annotated[str, Field(min_length=1)]
Names = Annotated[tuple[Name, ...], AfterValidator(lambda names: tuple(dict.fromkeys(names)))]
StationNumber = Annotated[int, Field(ge=1, le=limits.STATIONS)]
Time = Annotated[
    Annotated[Number, Tag("number")] | Annotated[dict[Name, Number], Tag("by model")],
    Discriminator(lambda time: "by model" if isinstance(time, Mapping) else "number"),
]
ONLY_MODEL = "product"


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, defer_build=True)


class Task(Frozen):
    """One piece of work. `time` is a number, or a number for each model (0 where the model skips it)."""

    id: Name
    name: str = ""
    time: Time
    predecessors: Names = ()
    allowed_stations: tuple[StationNumber, ...] = ()
    leg: Leg | None = None
    together: Names = ()
    apart: Names = ()
    resources: dict[Name, Number] = Field(default_factory=dict)
    current_station: StationNumber | None = None


class Rules(Frozen):
    """The rules that hold for the whole line. Those of single tasks are on the Task."""

    walk: Number = Fraction(0)
    peak: Number | None = None
    limits: dict[Name, Number] = Field(default_factory=dict)
    max_moves: Annotated[int, Field(ge=0)] | None = None


class Line(Frozen):
    """Tasks in one precedence graph. `demand` names the product models; a line of one model needs none."""

    format_version: Literal[1] = 1
    name: str = ""
    unit: str | None = None
    demand: Annotated[dict[Name, Number], Field(max_length=limits.MODELS)] = Field(default_factory=dict)
    rules: Rules = Field(default_factory=Rules)
    tasks: Annotated[tuple[Task, ...], Field(min_length=1, max_length=limits.TASKS)]

    @property
    def models(self) -> tuple[str, ...]:
        return tuple(self.demand) or (ONLY_MODEL,)

    @property
    def shares(self) -> dict[str, Fraction]:
        """Each model's part of the whole demand."""
        total = sum(self.demand.values())
        return {model: demand / total for model, demand in self.demand.items()} or {ONLY_MODEL: Fraction(1)}

    @property
    def arcs(self) -> list[tuple[str, str]]:
        return [(before, task.id) for task in self.tasks for before in task.predecessors]

    @property
    def total_time(self) -> Fraction:
        return sum(self.weighted_times().values(), Fraction(0))

    def weighted_times(self) -> dict[str, Fraction]:
        """Each task's demand-weighted mean time."""
        shares = self.shares
        return {
            task.id: sum((shares[model] * time for model, time in task.time.items()), Fraction(0))
            if isinstance(task.time, dict)
            else task.time
            for task in self.tasks
        }

    def model_times(self) -> dict[str, tuple[Fraction, ...]]:
        """Each task's time for each of `models`."""
        models = self.models
        return {
            task.id: tuple(task.time[m] if isinstance(task.time, dict) else task.time for m in models)
            for task in self.tasks
        }

    def with_demand(self, demand: Mapping[str, object]) -> "Line":
        """The same line under another mix of its models."""
        return Line.model_validate({**dict(self), "demand": demand})

    def digest(self) -> str:
        """A fingerprint of the tasks and the demand. A result records the line-wide rules and the start itself."""
        tasks = {"__all__": {"name", "current_station"}}
        content = self.model_dump_json(exclude={"name": True, "rules": True, "tasks": tasks}, exclude_defaults=True)
        return hashlib.sha256(content.encode()).hexdigest()[:16]

    def __hash__(self) -> int:
        return hash((self.name, *(task.id for task in self.tasks)))

    @model_validator(mode="after")
    def _check_graph(self) -> Self:
        graph = {task.id: task.predecessors for task in self.tasks}
        if repeated := [id_ for id_, count in Counter(task.id for task in self.tasks).items() if count > 1]:
            raise ValueError(f"more than one task has the id {listed(repeated)}; give each its own")
        arcs = self.arcs
        if len(arcs) > limits.ARCS:
            raise ValueError(f"more than {limits.ARCS:,} arcs; list immediate predecessors only")
        if unknown := [f"{before} (before {task})" for before, task in arcs if before not in graph]:
            raise ValueError(f"no task has the id {listed(unknown)}; correct or remove that predecessor")
        if loop := find_loop(graph):
            raise ValueError(f"precedence runs in a loop: {' -> '.join(loop)}; remove one of these arcs")
        return self

    @model_validator(mode="after")
    def _check_models(self) -> Self:
        if self.demand and not any(self.demand.values()):
            raise ValueError("every demand is zero; give at least one model a demand")
        for task in self.tasks:
            if not isinstance(task.time, dict):
                continue
            if unknown := [model for model in task.time if model not in self.demand]:
                raise ValueError(f"no demand is given for {listed(unknown)}; add it to the line's demand")
            if missing := [model for model in self.models if model not in task.time]:
                raise ValueError(f"task {task.id} has no time for {listed(missing)}; give 0 if it is skipped")
        return self

    @model_validator(mode="after")
    def _check_resources(self) -> Self:
        known = dict.fromkeys(name for task in self.tasks for name in task.resources)
        if unknown := [name for name in self.rules.limits if name not in known]:
            choice = f"choose from {listed(known)}" if known else "add a column of that name"
            raise ValueError(f"a limit is set on {listed(unknown)}, which no task has a number for; {choice}")
        return self
