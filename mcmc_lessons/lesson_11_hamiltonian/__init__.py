"""Lesson 11: its exercises, panels and exact answers."""

from .hamiltonian_rates import standard_normal_hmc_acceptance
from .panels import (
    Doublings,
    TrajectoryPanels,
    ess_at_equal_cost,
    memory_by_time,
    orbit_energy,
    orbit_in_phase,
    traces_at_equal_cost,
    tuned_for,
)

__all__ = [
    "Doublings",
    "TrajectoryPanels",
    "ess_at_equal_cost",
    "memory_by_time",
    "orbit_energy",
    "orbit_in_phase",
    "standard_normal_hmc_acceptance",
    "traces_at_equal_cost",
    "tuned_for",
]
