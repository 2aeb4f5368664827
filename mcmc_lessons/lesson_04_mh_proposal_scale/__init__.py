"""Lesson 4: its exercises, panels and exact answers."""

from .dimension_panels import worth_by_dimension
from .mixing import walk_mixing
from .step_panels import History, Move, decision, efficiency_curve

__all__ = ["History", "Move", "decision", "efficiency_curve", "walk_mixing", "worth_by_dimension"]
