"""The import packages of this distribution, which lie side by side."""

from pathlib import Path

NAMES = ("mcmc_core", "mcmc_workbook", "mcmc_lessons")
FOLDERS = tuple(Path(__file__).parents[1] / name for name in NAMES)
