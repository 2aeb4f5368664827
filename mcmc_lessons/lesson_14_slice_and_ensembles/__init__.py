"""Lesson 14: its exercises, panels and exact answers."""

from .panels import LearntStep, SliceStages, cost_by_width, walker_cloud, walker_errors

__all__ = ["LearntStep", "SliceStages", "cost_by_width", "walker_cloud", "walker_errors"]
