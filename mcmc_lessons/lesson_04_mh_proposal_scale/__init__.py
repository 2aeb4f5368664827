"""Lesson 4: its exercises, panels and exact answers."""

from .mixing import walk_mixing
from .panels import History, MetropolisStep, decision, efficiency_curve, ess_by_dimension

__all__ = [
    "History",
    "MetropolisStep",
    "decision",
    "efficiency_curve",
    "ess_by_dimension",
    "walk_mixing",
]
