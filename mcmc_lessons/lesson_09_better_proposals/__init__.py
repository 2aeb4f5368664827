"""Lesson 9: its exercises, panels and exact answers."""

from . import biased
from .proposal_panels import (
    BiasedHistogram,
    Crossings,
    Offer,
    Ridge,
    StepShape,
    crossings,
    step_sizes,
)
from .scaling_panels import jump_by_acceptance, jump_by_scale

__all__ = [
    "BiasedHistogram",
    "Crossings",
    "Offer",
    "Ridge",
    "StepShape",
    "biased",
    "crossings",
    "jump_by_acceptance",
    "jump_by_scale",
    "step_sizes",
]
