"""Lesson 9: its exercises, panels and exact answers."""

from . import biased
from .panels import (
    BiasedHistogram,
    CrossingsByScale,
    ProposalDensity,
    Ridge,
    StepShape,
    crossings,
    jump_by_acceptance,
    jump_by_scale,
    step_sizes,
)

__all__ = [
    "BiasedHistogram",
    "CrossingsByScale",
    "ProposalDensity",
    "Ridge",
    "StepShape",
    "biased",
    "crossings",
    "jump_by_acceptance",
    "jump_by_scale",
    "step_sizes",
]
