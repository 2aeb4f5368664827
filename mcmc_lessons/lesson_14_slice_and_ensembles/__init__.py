"""Lesson 14: its exercises, panels and exact answers."""

from .ensemble_panels import LearntStep, walker_cloud, walker_errors
from .slice_panels import SliceStages, cost_by_width

__all__ = ["LearntStep", "SliceStages", "cost_by_width", "walker_cloud", "walker_errors"]
