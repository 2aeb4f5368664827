"""A change in a Poisson rate: its sampler, its exact posterior, and the evidence for it."""

from .._aliases import keep_old_paths
from .sampler import changepoint_conditionals, draw_index

__all__ = ["changepoint_conditionals", "draw_index"]

keep_old_paths(__name__)
