"""Lesson 6: its exercises, panels and exact answers."""

from .discrete_gibbs import beta_binomial, binary_pair
from .panels import (
    close_up,
    counted,
    one_from_each_start,
    rao_blackwellised,
    share_at_one,
    slice_drawn_from,
    zigzag,
)

__all__ = [
    "beta_binomial",
    "binary_pair",
    "close_up",
    "counted",
    "one_from_each_start",
    "rao_blackwellised",
    "share_at_one",
    "slice_drawn_from",
    "zigzag",
]
