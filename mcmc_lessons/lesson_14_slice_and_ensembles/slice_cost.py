"""What a slice sampler pays for a poor width."""

from functools import lru_cache

import numpy as np


@lru_cache(maxsize=256)
def normal_slice_cost(width: float) -> float:
    """The mean number of evaluations in a step on N(0, 1), counting the one at the state.

    For a slice of length L, stepping out looks at L/w + 2 ends, and leaves on each side a gap
    that is uniform on (0, w). A gap g takes log(1 + g/L) misses. Here L/2 has the law χ₃.
    """
    half = np.arange(0.005, 9, 0.01)
    widths = 2 * half / width
    costs = 2 + widths + 2 * (1 + widths) * np.log1p(1 / widths)
    return float(np.average(costs, weights=half**2 * np.exp(-(half**2) / 2)))
