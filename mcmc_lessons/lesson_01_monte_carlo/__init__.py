"""Lesson 1: its exercises, panels and exact answers."""

from .panels import (
    Averages,
    ErrorBars,
    GridAgainstRandom,
    Projection,
    Settling,
    Unweighted,
    WeightedEss,
    Weights,
    bayes_rule,
    binomial_pmf,
    weight_shares,
)

__all__ = [
    "Averages",
    "ErrorBars",
    "GridAgainstRandom",
    "Projection",
    "Settling",
    "Unweighted",
    "WeightedEss",
    "Weights",
    "bayes_rule",
    "binomial_pmf",
    "weight_shares",
]
