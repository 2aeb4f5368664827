"""Read your own columns, counts and chains, and send draws on to a CSV file or to ArviZ."""

from mcmc_core.models.datasets import Counts

from .chains import read_chains
from .columns import read_columns
from .counts import read_counts
from .examples import example_files
from .export import to_arviz, write_chains
from .files import AmbiguousFile, NamedFile

__all__ = [
    "AmbiguousFile",
    "Counts",
    "NamedFile",
    "example_files",
    "read_chains",
    "read_columns",
    "read_counts",
    "to_arviz",
    "write_chains",
]
