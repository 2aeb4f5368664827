"""A travelling salesman's towns, with the shortest tour found exactly."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from mcmc_core._util.types import Array

# Invented, and chosen so that a search which only ever shortens the tour usually gets stuck.
PLACES = (
    (5, 20), (20, 75), (115, 5), (20, 45), (90, 10), (65, 55),
    (45, 70), (40, 55), (35, 45), (75, 40), (20, 5), (95, 45),
)  # fmt: skip


@dataclass(frozen=True, repr=False, eq=False)
class Towns:
    """A tour lists each town's number once, and ends by returning to the first."""

    places: Array  # shaped (town, 2), in km

    @cached_property
    def distances(self) -> Array:
        return np.linalg.norm(self.places[:, None] - self.places, axis=-1)

    def length(self, tour: ArrayLike) -> float:
        order = np.asarray(tour, dtype=int)
        legs = self.distances[order[:-1], order[1:]].tolist()
        return float(sum(legs) + self.distances[order[-1], order[0]])

    @cached_property
    def shortest(self) -> Array:
        """By Held and Karp's method: the best way through each set of towns, to each of them."""
        count = len(self.places)
        bits, sets = 1 << np.arange(count), np.arange(1, 2**count, 2)  # every set holds town 0
        holds = (sets[:, None] & bits) > 0
        best = np.full((2**count, count), np.inf)
        best[1, 0] = 0
        for size in range(2, count + 1):
            for last in range(1, count):
                rows = sets[(holds.sum(axis=1) == size) & holds[:, last]]
                best[rows, last] = (best[rows ^ bits[last]] + self.distances[last]).min(axis=1)
        tour, left = [0], 2**count - 1
        while left > 1:
            tour.append(int((best[left] + self.distances[tour[-1]]).argmin()))
            left ^= 1 << tour[-1]
        return np.array(tour)

    def __repr__(self) -> str:
        return f"Towns(n={len(self.places)})"


@cache
def twelve_towns() -> Towns:
    """A travelling salesman problem: `places`, any tour's `length(tour)`, and the `shortest`."""
    return Towns(np.array(PLACES, dtype=float))
