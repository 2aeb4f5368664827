"""Lesson 12: its exercises, panels and exact answers."""

from .panels import (
    Funnel,
    belief_in_tau,
    best_report,
    calibration_ranks,
    histogram_of_tau,
    pooled_effects,
    pooling_by_tau,
    replicated_reports,
    shares_below_tau,
)
from .schools_hmc_runs import schools_hmc

__all__ = [
    "Funnel",
    "belief_in_tau",
    "best_report",
    "calibration_ranks",
    "histogram_of_tau",
    "pooled_effects",
    "pooling_by_tau",
    "replicated_reports",
    "schools_hmc",
    "shares_below_tau",
]
