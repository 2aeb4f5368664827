"""Ready-made labs for your own log density, counts or chains."""

from ._chains_lab import chains_lab
from ._counts_lab import counts_lab
from ._density_lab import density_lab
from .download import download_link

__all__ = ["chains_lab", "counts_lab", "density_lab", "download_link"]
