"""Proposals for Metropolis–Hastings, one family to a file."""

from .._aliases import keep_old_paths

keep_old_paths(__name__)
