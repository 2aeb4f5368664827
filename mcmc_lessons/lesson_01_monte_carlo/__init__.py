"""Lesson 1: its exercises, panels and exact answers."""

from .average_panels import Averages, ErrorBars, Settling
from .grid_panels import GridAgainstRandom, Shadow, bayes_rule
from .importance_panels import Collapse, Unweighted, Weights, weight_shares

__all__ = [
    "Averages",
    "Collapse",
    "ErrorBars",
    "GridAgainstRandom",
    "Settling",
    "Shadow",
    "Unweighted",
    "Weights",
    "bayes_rule",
    "weight_shares",
]
