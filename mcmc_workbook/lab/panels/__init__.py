"""Panels for convergence checks and for change points, which work on any run."""

from .changepoint import ChangeTime, ChangeTrace, FittedRate, RatePosterior
from .convergence import (
    QuantileEss,
    Ranks,
    Rhats,
    RunningRhat,
    RunningVariances,
    SummaryRhats,
    ThreeRhats,
)

__all__ = [
    "ChangeTime",
    "ChangeTrace",
    "FittedRate",
    "QuantileEss",
    "Ranks",
    "RatePosterior",
    "Rhats",
    "RunningRhat",
    "RunningVariances",
    "SummaryRhats",
    "ThreeRhats",
]
