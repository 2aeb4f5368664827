"""Lesson 5: its exercises, panels and exact answers."""

from .independence_mixing import largest_weight
from .panels import (
    HistogramWith,
    WeightFunction,
    acceptance_reading,
    distance_to_target,
    forgetting,
    law_after,
    second_moments,
    strips,
    waiting,
)

__all__ = [
    "HistogramWith",
    "WeightFunction",
    "acceptance_reading",
    "distance_to_target",
    "forgetting",
    "largest_weight",
    "law_after",
    "second_moments",
    "strips",
    "waiting",
]
