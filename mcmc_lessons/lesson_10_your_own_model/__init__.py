"""Lesson 10: its exercises, panels and exact answers."""

from .panels import Regression
from .straight_line import find_peak

__all__ = ["Regression", "find_peak"]
