"""Balances mixed-model U-shaped assembly lines, and says how far each answer is from proven."""

from hybrid.api.certify import certify
from hybrid.api.given import InvalidBalance
from hybrid.api.sequence import sequence
from hybrid.api.solve import solve
from hybrid.data.balance import Balance, Station, Violation
from hybrid.data.errors import InputError
from hybrid.data.inspection import Inspection
from hybrid.data.launch import Launch
from hybrid.data.line import Line, Rules, Task
from hybrid.data.result import Certificate, Interrupted, Progress, Result
from hybrid.data.studies import BatchSummary, Sweep
from hybrid.data.version import __version__
from hybrid.output.saving import report, save
from hybrid.output.template import template
from hybrid.reading.formats.any_file import inspect, read
from hybrid.studies.batch import batch
from hybrid.studies.sweep import sweep

__all__ = [
    "Balance", "BatchSummary", "Certificate", "InputError", "Inspection", "Interrupted", "InvalidBalance", "Launch",
    "Line", "Progress", "Result", "Rules", "Station", "Sweep", "Task", "Violation", "__version__", "batch", "certify",
    "inspect", "read", "report", "save", "sequence", "solve", "sweep", "template",
]  # fmt: skip
