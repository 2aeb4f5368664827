"""Lesson 10: its exercises, panels and exact answers."""

from .panels import Regression

__all__ = ["Regression"]
