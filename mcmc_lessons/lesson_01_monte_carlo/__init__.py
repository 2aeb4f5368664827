"""Lesson 1: its exercises, panels and exact answers."""

from .panels import (
    Averages,
    Collapse,
    ErrorBars,
    GridAgainstRandom,
    Settling,
    Shadow,
    Unweighted,
    Weights,
    bayes_rule,
    weight_shares,
)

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
