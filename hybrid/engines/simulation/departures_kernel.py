"""The recursions, compiled."""

from hybrid.engines.core.compiler import kernel
from hybrid.engines.simulation import departures

flow_freely = kernel(departures.flow_freely)
move_in_step = kernel(departures.move_in_step)
