"""The lessons of the MCMC Workbook: a folder for each, with its exercises, panels and answers."""

from .catalogue import exercise

__all__ = ["exercise"]
