"""The public bugs that the checkers were developed on. held_out_bugs.py gives the fair figure."""

from tests.workbook.checkers.bugs import (
    acceptance,
    diagnostics,
    gibbs,
    gradients,
    independent,
    loops,
    proposals,
    spins,
)
from tests.workbook.checkers.public_bugs import BUGS

__all__ = [
    "BUGS",
    "acceptance",
    "diagnostics",
    "gibbs",
    "gradients",
    "independent",
    "loops",
    "proposals",
    "spins",
]
