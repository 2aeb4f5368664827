"""Lesson 7: its exercises, panels and exact answers."""

from .panels import (
    fit_of_each_split,
    k_given_rates,
    rates_given_k,
    replicate,
    replicated_statistic,
    shrinkage,
    split_by_hand,
)
from .pump_model import pump_conditionals, pump_exact, pump_gibbs

__all__ = [
    "fit_of_each_split",
    "k_given_rates",
    "pump_conditionals",
    "pump_exact",
    "pump_gibbs",
    "rates_given_k",
    "replicate",
    "replicated_statistic",
    "shrinkage",
    "split_by_hand",
]
