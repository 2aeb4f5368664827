"""Lesson 15: its exercises, panels and exact answers."""

from .light import exact_fit, log_student, moved
from .panels import ReplicatedStatistic, elpd_differences, pareto_shapes, replicate_rows

__all__ = [
    "ReplicatedStatistic",
    "elpd_differences",
    "exact_fit",
    "log_student",
    "moved",
    "pareto_shapes",
    "replicate_rows",
]
