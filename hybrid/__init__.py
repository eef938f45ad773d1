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
from hybrid.data.version import __version__
from hybrid.reading.lines import inspect, read
