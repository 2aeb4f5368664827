"""Targets: a fast log density for the sampler, joined to the exact answer for the plot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._util.laws import Twin
from .._util.types import Array, Law, LogDensity, Seed


@dataclass(frozen=True, repr=False, eq=False)
class Target:
    """A one-dimensional target.

    It answers as its exact `law` does, like a frozen SciPy distribution: `pdf` or `pmf`, `cdf`,
    `ppf`, `rvs`, `support()`, `mean()`, `var()`, `std()` and `expect(function)`. Ask the target
    rather than its `law`: for a standard family, only `law` and `expect` import SciPy.
    """

    name: str
    log_density: LogDensity[float]  # up to a constant
    law: Law
    gradient: Callable[[float], float] | None = None  # of the log density

    def __post_init__(self) -> None:
        vars(self)["_law"] = self.law
        if isinstance(self.law, Twin):  # `law` is released as SciPy's own: make that on first use
            del vars(self)["law"]

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):
            raise AttributeError(attribute)
        return getattr(self._law, "scipy" if attribute == "law" else attribute)

    def __repr__(self) -> str:
        return f"Target({self.name})"


@dataclass(frozen=True, repr=False, eq=False)
class JointTarget:
    """A target in several dimensions, with exact draws and exact marginal laws.

    `log_density` takes one point. In two dimensions it also takes a grid shaped (2, ...).
    `outlines` are closed curves shaped (points, 2), to draw in place of computed contours.
    """

    name: str
    log_density: LogDensity[Array]
    draw: Callable[[np.random.Generator, int], Array]  # (rng, size) -> (size, dim)
    marginals: Sequence[Any]  # a Law each, or None where an exercise has no exact one
    outlines: Sequence[Array] = ()
    gradient: Callable[[Array], Array] | None = None  # of the log density, at one point

    @property
    def dim(self) -> int:
        """How many coordinates a point has."""
        return len(self.marginals)

    def rvs(self, size: int = 1, random_state: Seed = None) -> Array:
        """Independent exact draws, shaped (size, dim)."""
        return self.draw(np.random.default_rng(random_state), size)

    def __repr__(self) -> str:
        return f"JointTarget({self.name})"
