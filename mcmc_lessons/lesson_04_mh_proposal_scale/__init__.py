"""Lesson 4: its exercises, panels and exact answers."""

from .mixing import walk_mixing
from .panels import History, Move, decision, efficiency_curve, worth_by_dimension

__all__ = ["History", "Move", "decision", "efficiency_curve", "walk_mixing", "worth_by_dimension"]
