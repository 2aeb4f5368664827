"""Lesson 3: its exercises, panels and exact answers."""

from .integers import by_weights, geometric, geometric_kernel
from .panels import (
    TimeShares,
    Visitor,
    acceptance_rules,
    crowd_panels,
    each_door,
    each_room,
    flow_diagram,
    kernel_diagram,
    recent_path,
    trimmed_flows,
    variance_curves,
)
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
