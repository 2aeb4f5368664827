"""Lesson 2: its exercises, panels and exact answers."""

from .panels import (
    BetaDarts,
    Candidates,
    Tangents,
    clipped_histogram,
    collapse,
    distances,
    overlooked,
    tightening,
    wedge_darts,
)
from .spike import normal_with_spike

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
