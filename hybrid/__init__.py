"""Balances mixed-model U-shaped assembly lines, and says how far each answer is from proven."""

from hybrid.api.batch import batch
from hybrid.api.certify import certify
from hybrid.api.read import inspect, read
from hybrid.api.report import report
from hybrid.api.save import save
from hybrid.api.sequence import sequence
from hybrid.api.solve import solve
from hybrid.api.sweep import sweep
from hybrid.api.template import template
from hybrid.data.balance import Balance, Station, Violation
from hybrid.data.comparisons import BatchSummary, Sweep
from hybrid.data.errors import InputError
from hybrid.data.inspection import Inspection
from hybrid.data.launch import Launch
from hybrid.data.line import Line, Rules, Task
from hybrid.data.result import Certificate, Interrupted, Progress, Result
from hybrid.data.version import __version__
from hybrid.solving.given import InvalidBalance

__all__ = [
    "Balance", "BatchSummary", "Certificate", "InputError", "Inspection", "Interrupted", "InvalidBalance", "Launch",
    "Line", "Progress", "Result", "Rules", "Station", "Sweep", "Task", "Violation", "__version__", "batch", "certify",
    "inspect", "read", "report", "save", "sequence", "solve", "sweep", "template",
]  # fmt: skip
