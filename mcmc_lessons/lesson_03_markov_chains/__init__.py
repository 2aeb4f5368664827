"""Lesson 3: its exercises, panels and exact answers."""

from .chain_panels import TimeShares, Visitor, crowd_panels, recent_path
from .flow_panels import (
    acceptance_rules,
    each_door,
    each_room,
    flow_diagram,
    kernel_diagram,
    trimmed_flows,
    variance_curves,
)
from .integers import by_weights, geometric, geometric_kernel
from .state_diagram import row_of_states

__all__ = [
    "TimeShares",
    "Visitor",
    "acceptance_rules",
    "by_weights",
    "crowd_panels",
    "each_door",
    "each_room",
    "flow_diagram",
    "geometric",
    "geometric_kernel",
    "kernel_diagram",
    "recent_path",
    "row_of_states",
    "trimmed_flows",
    "variance_curves",
]
