"""Lesson 2: its exercises, panels and exact answers."""

from .rejection_panels import BetaDarts, clipped_histogram, collapse, distances, wedge_darts
from .spike import normal_with_spike
from .tangent_panels import Candidates, Tangents, overlooked, tightening

__all__ = [
    "BetaDarts",
    "Candidates",
    "Tangents",
    "clipped_histogram",
    "collapse",
    "distances",
    "normal_with_spike",
    "overlooked",
    "tightening",
    "wedge_darts",
]
