"""Lesson 13: its exercises, panels and exact answers."""

from .coal_evidence import coal_change
from .heated import heated_modes
from .panels import (
    Rungs,
    evidence_so_far,
    factor_by_prior,
    harmonic_means,
    particle_rates,
    particle_years,
    rates_by_prior,
    share_by_temperature,
    tour_lengths,
    tour_map,
)
from .tours import twelve_towns

__all__ = [
    "Rungs",
    "coal_change",
    "evidence_so_far",
    "factor_by_prior",
    "harmonic_means",
    "heated_modes",
    "particle_rates",
    "particle_years",
    "rates_by_prior",
    "share_by_temperature",
    "tour_lengths",
    "tour_map",
    "twelve_towns",
]
