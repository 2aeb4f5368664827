"""Lesson 3: its exercises, panels and exact answers."""

from .integers import by_weights, geometric, geometric_kernel
from .panels import (
    CurrentState,
    TimeShares,
    acceptance_rules,
    distribution_panels,
    flow_diagram,
    flows_by_edge,
    flows_by_state,
    kernel_diagram,
    recent_path,
    trimmed_flows,
    variance_curves,
)
from .state_diagram import row_of_states

__all__ = [
    "CurrentState",
    "TimeShares",
    "acceptance_rules",
    "by_weights",
    "distribution_panels",
    "flow_diagram",
    "flows_by_edge",
    "flows_by_state",
    "geometric",
    "geometric_kernel",
    "kernel_diagram",
    "recent_path",
    "row_of_states",
    "trimmed_flows",
    "variance_curves",
]
