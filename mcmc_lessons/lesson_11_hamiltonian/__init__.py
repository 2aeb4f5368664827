"""Lesson 11: its exercises, panels and exact answers."""

from .hamiltonian_panels import (
    Doublings,
    memory_by_time,
    traces_at_equal_cost,
    tuned_for,
    worth_at_equal_cost,
)
from .hamiltonian_rates import standard_normal_hmc_acceptance
from .trajectory_panels import Glide, orbit_energy, orbit_in_phase

__all__ = [
    "Doublings",
    "Glide",
    "memory_by_time",
    "orbit_energy",
    "orbit_in_phase",
    "standard_normal_hmc_acceptance",
    "traces_at_equal_cost",
    "tuned_for",
    "worth_at_equal_cost",
]
