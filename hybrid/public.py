"""The names that `hybrid` offers."""

from hybrid.api.balances import certify, check, report, sequence, simulate
from hybrid.api.batch import batch
from hybrid.api.files import export, samples, template
from hybrid.api.formulate import Formulation, formulate
from hybrid.api.read import inspect, read
from hybrid.api.save import save
from hybrid.api.solve import solve
from hybrid.api.sweep import arrange, sweep
from hybrid.data.answers.inspection import Inspection
from hybrid.data.answers.result import (
    Certificate,
    Interrupted,
    Move,
    NearMiss,
    Progress,
    Proof,
    Rebalancing,
    Result,
    StopSearch,
    WarmStart,
    Witness,
)
from hybrid.data.answers.running import Beat, Launch, Shortfall, Simulation, StationShares
from hybrid.data.answers.studies import Arrangement, BatchSummary, BufferPoint, Sweep, SweepPoint
from hybrid.data.errors import InputError
from hybrid.data.lines.line import Line, Rules
from hybrid.data.lines.options import Order
from hybrid.data.lines.reading import Reading
from hybrid.data.lines.setups import SetupTable
from hybrid.data.lines.stations import Pins, Station
from hybrid.data.lines.task import Operator, Task
from hybrid.data.questions.balance import Balance, Placement, Violation
from hybrid.data.questions.conditions import Conditions
from hybrid.data.questions.costs import Shortest
from hybrid.data.version import __version__
from hybrid.solving.given import InvalidBalance

__all__ = [
    "Arrangement", "Balance", "BatchSummary", "Beat", "BufferPoint", "Certificate", "Conditions", "Formulation",
    "InputError",
    "Inspection", "Interrupted", "InvalidBalance", "Launch", "Line", "Move", "NearMiss", "Operator", "Order", "Pins",
    "Placement", "Progress", "Proof", "Reading", "Rebalancing", "Result", "Rules", "SetupTable", "Shortest",
    "Shortfall", "Simulation", "Station", "StationShares", "StopSearch", "Sweep", "SweepPoint", "Task", "Violation",
    "WarmStart", "Witness", "__version__", "arrange", "batch", "certify", "check", "export", "formulate", "inspect",
    "read", "report", "samples", "save", "sequence", "simulate", "solve", "sweep", "template",
]  # fmt: skip
