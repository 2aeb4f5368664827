"""Panels and exact answers that more than one lesson uses."""

from .challenger_panels import risk_by_hand, risk_curves
from .flat_beta import beta_peak, beta_under_flat
from .laws import MultivariateNormal
from .normal_rates import (
    bivariate_normal_acceptance,
    standard_normal_langevin_acceptance,
    standard_normal_walk_acceptance,
    standard_normal_weight_efficiency,
)
from .normal_sweeps import normal_conditionals, normal_gibbs, normal_gibbs_mixing
from .pump_shapes import RATES as PUMP_RATES
from .pump_shapes import pump_shape
from .race_panels import Entrant, Lane, standings

__all__ = [
    "PUMP_RATES",
    "Entrant",
    "Lane",
    "MultivariateNormal",
    "beta_peak",
    "beta_under_flat",
    "bivariate_normal_acceptance",
    "normal_conditionals",
    "normal_gibbs",
    "normal_gibbs_mixing",
    "pump_shape",
    "risk_by_hand",
    "risk_curves",
    "standard_normal_langevin_acceptance",
    "standard_normal_walk_acceptance",
    "standard_normal_weight_efficiency",
    "standings",
]
