"""A task, and a person who may do it."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from hybrid.data import limits
from hybrid.data.frozen import Frozen
from hybrid.data.lines.options import When
from hybrid.data.names import Name, Names, StationNumber
from hybrid.data.numbers import Number, SignedNumber

Leg = Literal["front", "back"]


Time = Annotated[
    Annotated[Number, Tag("number")] | Annotated[dict[Name, Number], Tag("by model")],
    Discriminator(lambda time: "by model" if isinstance(time, Mapping) else "number"),
]


Position = tuple[SignedNumber, SignedNumber]


class Task(Frozen):
    """One piece of work, which is done at one station."""

    id: Name
    """What other tasks, and balances, call this task."""
    name: str = ""
    """A description for people."""
    time: Time
    """One time for all models, or one for each model by its name. A model that skips the task has 0."""
    predecessors: Names = ()
    """The ids of the tasks that must be done before this one."""
    allowed_stations: tuple[StationNumber, ...] = ()
    """The stations that the task may go to, counted from 1. If there are none, any will do."""
    leg: Leg | None = None
    """The leg of the U that the task must be on. The bend serves either."""
    together: Names = ()
    """Labels. Tasks with the same label share a station."""
    apart: Names = ()
    """Labels. Tasks with the same label are all at different stations."""
    resources: dict[Name, Number] = Field(default_factory=dict)
    """The amount that the task needs of each resource, such as floor area. See `Rules.limits`."""
    current_station: StationNumber | None = None
    """The station that has the task today, from which moves are counted."""
    kinds: dict[Name, Name] = Field(default_factory=dict)
    """The task's label in each column of kinds, such as its operation or its tool. Rules and costs may name them."""
    variation: Number | None = None
    """The standard deviation of the time, divided by its mean. It does not change the loads."""
    skill: Name | None = None
    """The skill that the task needs. See `Operator.skills`."""
    position: Position | None = None
    """In a cell, x and y in metres. Tasks with the same position form a workplace."""
    workplace: Name | None = None
    """The name of the task's workplace. Tasks that name the same one are at one place, and are one machine."""
    machine_time: Time = Fraction(0)
    """The time that a machine runs by itself after the manual work: one for all models, or one for each."""
    machine_count: Annotated[int, Field(ge=1, le=limits.MACHINES)] = 1
    """The machines that take this task's units in turn."""
    when: When | None = None
    """The options that a unit must have to get this task, as in "HEAT and not VENT". By default every unit gets it."""
    every: Annotated[int, Field(ge=2, le=10**9)] | None = None
    """For periodic work, it is done on every so many units. `time` is still the mean for one unit."""


class Operator(Frozen):
    """One person of a team. A task takes its time divided by the efficiency, and an efficiency of 0 means "cannot".

    Example:
        >>> learner = Operator(name="new hire", efficiency=0.8, skills={"weld": 0})
    """

    name: Name
    """What balances call this operator."""
    efficiency: Number = Fraction(1)
    """The efficiency at each task that `skills` has nothing for."""
    skills: dict[Name, Number] = Field(default_factory=dict)
    """The efficiency by a task's id, or else by its `skill`."""
    station: StationNumber | None = None
    """The station that this operator stands at in every balance."""

    def efficiency_at(self, task: Task) -> Fraction:
        """Return the efficiency at this task."""
        return self.skills.get(task.id, self.skills.get(task.skill or "", self.efficiency))
