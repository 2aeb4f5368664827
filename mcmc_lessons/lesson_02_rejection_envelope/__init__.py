"""Lesson 2: its exercises, panels and exact answers."""

from .panels import (
    BetaCandidates,
    Candidates,
    Tangents,
    acceptance_by_dimension,
    clipped_histogram,
    distances,
    overlooked,
    tightening,
    wedge_candidates,
)
from .spike import normal_with_spike

__all__ = [
    "BetaCandidates",
    "Candidates",
    "Tangents",
    "acceptance_by_dimension",
    "clipped_histogram",
    "distances",
    "normal_with_spike",
    "overlooked",
    "tightening",
    "wedge_candidates",
]
