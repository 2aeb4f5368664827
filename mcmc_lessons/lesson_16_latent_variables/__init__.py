"""Lesson 16: its exercises, panels and exact answers."""

from .mixture import two_means
from .panels import fitted_density, latent_scores
from .probit import one_event, oring_probit, truncated_normal

__all__ = [
    "fitted_density",
    "latent_scores",
    "one_event",
    "oring_probit",
    "truncated_normal",
    "two_means",
]
