"""From the user's one start to a place for each chain, and a first guess at the mass matrix."""

import math

import numpy as np

from .._util.streams import streams
from .._util.types import Array, Seed
from ..samplers.climb import Mode, climb, triangular
from ._model import Model
from ._vetting import vet_gradient, vet_tails

SCATTER = 2.0
NEGLIGIBLE = 20.0  # in log mass, with more for each dimension since the estimate is rough


def find_starts(model: Model, chains: int, seed: Seed) -> tuple[Array, Array]:
    """Each chain climbs from a start of its own, so that R-hat can notice a second mode.

    A chain that ends on a foothill with next to no mass is moved to the best mode.
    """
    parameters = model.parameters
    start = parameters.free(parameters.start)
    sizes = np.where(parameters.bounded | (start == 0), 1.0, np.abs(start))

    def probe(free: Array) -> float:  # past this, exp gives infinity, where anything may come back
        return model(free) if np.abs(free * parameters.bounded).max() < 709 else -math.inf

    rngs, modes = streams(seed, chains), list[Mode]()
    for rng in rngs:
        offset = SCATTER * sizes * rng.uniform(-1, 1, len(start)) * bool(modes)
        point = _towards(model, start, offset, floor=-math.inf)
        modes.append(climb(probe, point, sizes, parameters.elements, rng))
        vet_tails(model, modes[-1])
    best = max(modes, key=lambda mode: mode.log_mass)
    least = best.log_mass - NEGLIGIBLE - len(start)
    modes = [mode if mode.log_mass > least else best for mode in modes]
    if model.gradient is not None:
        vet_gradient(model, modes)

    starts = [
        _towards(
            model,
            mode.point,
            mode.root @ rng.uniform(-SCATTER, SCATTER, len(start)),
            floor=mode.height - 5 - 2 * len(start),
        )
        for mode, rng in zip(modes, rngs, strict=True)
    ]
    pooled = triangular(np.hstack([mode.root for mode in modes])) / math.sqrt(chains)
    return np.array(starts), pooled


def _towards(model: Model, point: Array, offset: Array, floor: float) -> Array:
    """As far along the offset as the log density stays above the floor."""
    nearer = (point + offset / 2**halvings for halvings in range(30))
    return next((candidate for candidate in nearer if model(candidate) > floor), point)
