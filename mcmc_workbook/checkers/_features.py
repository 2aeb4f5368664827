"""Bounded functions of a point. Two laws differ if the mean of any one of them does."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from mcmc_core._util.types import Array

from ._truth import Scorer, Truth

CUTS = (0.025, 0.1, 0.3, 0.5, 0.7, 0.9, 0.975)
MOST_FOR_ALL_PAIRS, MOST_ATOMS = 6, 8


class Feature(NamedTuple):
    kind: str  # "centre", "spread", "shape", "correlation" or "joint"
    coordinates: tuple[int, ...]
    variant: float = 0


class Features:
    """Fixed by the target's pilot sample, before any of the student's draws are seen."""

    def __init__(self, truth: Truth) -> None:
        self.truth = truth
        self.cuts = np.quantile(truth.pilot, CUTS, axis=0, method="lower").T
        self.atoms = {i: _commonest(truth.ordered[i]) for i in truth.varying if truth.discrete[i]}
        if len(truth.varying) > 1:
            self.axes = whitening(truth.pilot / truth.scale)
            self.radius = Scorer(np.sort(self._squared_radius(truth.pilot)))
            self.score_axes = whitening(truth.scores(truth.pilot))

    def _squared_radius(self, rows: Array) -> Array:
        return np.square((rows - self.truth.centre) / self.truth.scale @ self.axes).sum(axis=-1)

    def __call__(self, rows: Array) -> Iterator[tuple[Feature, Array]]:
        """One at a time, so that many dimensions need little memory."""
        scores = self.truth.scores(rows)
        z = np.ascontiguousarray(np.moveaxis(scores, -1, 0))
        varying = self.truth.varying
        few = len(varying) <= MOST_FOR_ALL_PAIRS
        for i in varying:
            x = np.ascontiguousarray(rows[..., i])
            yield Feature("centre", (i,)), z[i]
            yield Feature("spread", (i,)), z[i] ** 2
            if few:
                yield Feature("shape", (i,), -1), np.abs(np.abs(z[i]) - 0.8)
                for n, cut in enumerate(np.unique(self.cuts[i])):
                    yield Feature("shape", (i,), n), x <= cut
            for n, atom in enumerate(self.atoms.get(i, ()), start=len(CUTS)):
                yield Feature("shape", (i,), n), x == atom
        if len(varying) < 2:
            return
        for i, j in combinations(varying, 2) if few else pairwise(varying):
            yield Feature("correlation", (i, j)), z[i] * z[j]
            if few:
                a, b = np.abs(z[i]) - 0.8, np.abs(z[j]) - 0.8
                for n, values in enumerate([a * b, a * z[j], z[i] * b]):
                    yield Feature("joint", (i, j), n), values
        # Across a narrow ridge an error can be large, yet too small to show in any coordinate.
        for n, axis in enumerate(self.score_axes.T):
            pair = tuple(sorted(np.argsort(-np.abs(axis))[:2].tolist()))
            yield Feature("joint", pair, 3 + n), np.minimum(np.abs(scores @ axis), 3)
        radius = self.radius(self._squared_radius(rows))
        yield Feature("joint", tuple(varying[:2]), -1), radius
        yield Feature("joint", tuple(varying[:2]), -2), radius**2

    def exact(self, rng: np.random.Generator) -> dict[Feature, tuple[float, float, int]]:
        """Each feature's mean and variance in fresh exact draws, and the number of draws."""
        size = max(20_000, min(100_000, 200_000 // self.truth.dim))
        rows = self.truth.draw(size, rng)
        return {feature: (values.mean(), values.var(), size) for feature, values in self(rows)}


def whitening(rows: Array) -> Array:
    """Columns along which `rows` are uncorrelated with variance 1. Flat directions are left out."""
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(rows.T)))
    held = variances > 1e-12 * variances.max()
    return axes[:, held] / np.sqrt(variances[held])


def _commonest(column: Array) -> Array:
    values, counts = np.unique(column, return_counts=True)
    order = np.argsort(-counts, kind="stable")[:MOST_ATOMS]
    return values[order][counts[order] > 0.01 * len(column)]
