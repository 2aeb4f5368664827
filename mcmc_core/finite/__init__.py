"""Chains on finitely many states, where linear algebra gives every answer exactly."""

from .._aliases import keep_old_paths

keep_old_paths(__name__)
