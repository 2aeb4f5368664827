"""Examine an independent sampler that rejects nothing."""

from collections.abc import Callable

import numpy as np

from mcmc_core._util.types import Array

from .._causes import Cause, Diagnosis
from .._truth import Truth
from . import law_causes, laws
from .rigged import Rigged, rigged

MOST_NUMBERS = 12


def explain(sample: Callable[[Rigged], Array], rows: Array, truth: Truth, seed: int) -> Diagnosis:
    """`sample(rng)` makes one draw, and `rows` are many that it made."""
    runs = [rigged(sample, seed + n, {}, (1, truth.dim)) for n in range(20)]
    used, count = runs[0].rng.laws, len(runs[0].rng.laws)
    if not 0 < count <= MOST_NUMBERS or any(run.rng.laws != used for run in runs):
        return Diagnosis()

    def draw(scores: Array) -> Array:
        return rigged(sample, seed, dict(enumerate(scores)), (1, truth.dim)).value[0]

    if truth.dim > 1:
        return _wrong_map(draw, count, truth)
    for z in np.random.default_rng(seed).normal(size=(4 * (count > 1), count)):
        if any((draw(z + 1e-3 * axis) == draw(z)).all() for axis in np.eye(count)):
            return Diagnosis()  # a number that only decides something, as a rejection test's does
    if count == 1:
        theirs = laws.measured(lambda at: draw(np.array([at[0]]))[0], [0], 0, truth)
    else:
        theirs = laws.of_draws(rows[:, 0], 0, truth, 2 / len(rows) ** 0.5 + 0.01)
    exact = laws.conditional(truth.centre, 0, truth)
    if np.isnan(theirs.quantiles).any() or theirs.fits(exact.quantiles):
        return Diagnosis()
    seen = f"As it is, {law_causes.example(theirs, exact, 0, truth)}"
    if used in (["random"], ["uniform"]) and theirs.slack == laws.TIGHT and not truth.discrete[0]:
        fault = law_causes.fault("The law of `x`", theirs, exact, 0, truth)
        return Diagnosis(Cause("not-inverse-cdf").then(fault), seen)
    fault = law_causes.fault("the law of `x`", theirs, exact, 0, truth)
    return Diagnosis(Cause("wrong-formula") if fault.id == "wrong-form" else fault, seen)


def _wrong_map(draw: Callable[[Array], Array], count: int, truth: Truth) -> Diagnosis:
    """A draw that is linear in its normal scores is normal, with a covariance that we can read."""
    centre, z = draw(np.zeros(count)), np.linspace(-1.7, 1.3, count)
    factor = np.transpose([draw(axis) - centre for axis in np.eye(count)])
    normal = all(laws.conditional(truth.centre, i, truth).family == "normal" for i in truth.varying)
    if not (normal and np.allclose(draw(z), centre + factor @ z)):
        return Diagnosis()
    right, theirs = np.cov(truth.pilot.T), factor @ factor.T

    def fits(covariance: Array) -> bool:
        sds = np.sqrt(np.diag(covariance))
        return bool((np.abs(theirs - covariance) < 0.07 * np.outer(sds, sds)).all())

    if fits(right):
        moved = np.abs(centre - truth.pilot.mean(axis=0)) > 0.04 * np.sqrt(np.diag(right))
        return Diagnosis(Cause("wrong-centre") if moved.any() else None)
    related = np.abs(np.corrcoef(truth.pilot.T) - np.eye(truth.dim)).max() > 0.05
    lower, roots = np.linalg.cholesky(right), np.sqrt(np.abs(right))
    slips = [
        (Cause("covariance-for-root"), right @ right),
        (Cause("root-transposed"), lower.T @ lower),
        (Cause("root-entrywise"), roots @ roots),
        (Cause("uncorrelated"), np.diag(np.diag(theirs)) if related else right),
    ]
    found = next((slip for slip, covariance in slips if fits(covariance)), None)
    seen = f"It is {theirs.round(2).tolist()}, and should be about {right.round(2).tolist()}."
    return Diagnosis(Cause("wrong-covariance").then(found), seen * (truth.dim < 4))
