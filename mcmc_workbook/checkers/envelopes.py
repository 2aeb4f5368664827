"""Check an envelope for rejection sampling."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.checks import brief
from mcmc_core._util.types import Array, Law

from . import _plots
from ._student import Student, numbers
from .verdict import Fault, Verdict, faults_as_verdicts

ROUNDING = 1e-6  # in the log density


@faults_as_verdicts
def check_envelope(
    log_envelope: Callable[[float], float], target: Law, *, min_acceptance: float = 0.0
) -> Verdict:
    """Does a rejection sampler's envelope cover f all over the support?

    Args:
        log_envelope: Gives log c·h(x) for one float.
        target: f is its `log_density`, with whatever constant that has, or else its `logpdf`.
        min_acceptance: The least share of candidates that the envelope must accept.
    """
    if not (hasattr(target, "ppf") and hasattr(target, "logpdf")):
        raise ValueError(f"target={brief(target)}: give a continuous target in one dimension.")
    student = Student(log_envelope, "x")
    log_f = getattr(target, "log_density", target.logpdf)

    def theirs(x: float) -> float:
        value = numbers(student(x), "one number, the log of the envelope's height")
        if value.size != 1 or not value.item() < np.inf:
            raise Fault(f"At x = {x:.4g} your function returned {brief(value)}: give one number.")
        return value.item()

    def at(points: Array) -> tuple[Array, Array, Array]:
        exact = np.array([log_f(x) for x in points.tolist()], dtype=float)
        points, exact = points[np.isfinite(exact)], exact[np.isfinite(exact)]
        return points, exact, np.array([theirs(x) for x in points.tolist()])

    with student.watched(np.random.default_rng(0)):
        points, exact, envelope = at(_grid(target))
        tightest = int(np.argmax(exact - envelope))
        around = points[max(tightest - 1, 0)], points[min(tightest + 1, len(points) - 1)]
        more = at(np.linspace(*around, 101))
        columns = np.hstack([[points, exact, envelope], more])
        points, exact, envelope = columns[:, np.argsort(columns[0])]
        peak = exact.max()
        f, height = np.exp(exact - peak), np.exp(envelope - peak)
        # The ratio of two areas, each by the trapezoid rule.
        acceptance = np.divide(*(np.diff(points) @ (y[1:] + y[:-1]) for y in (f, height)))

    low, high = target.ppf([0.001, 0.999])
    bulk = (low <= points) & (points <= high)
    short = exact - envelope > ROUNDING + 1e-12 * np.abs(exact)
    plot = _plots.Illustration(_plots.envelope, points[bulk], f[bulk], height[bulk])
    if short.any():
        return Verdict(False, _too_low(points, exact - envelope, short, bulk), plot)
    covers = f"Your envelope covers f, and accepts {acceptance:.1%} of candidates in the support."
    if acceptance < min_acceptance:
        return Verdict(False, f"{covers} Tighten it: the aim is {min_acceptance:.1%}.", plot)
    return Verdict(True, covers, plot)


def _grid(target: Any) -> Array:
    """Dense in the bulk, and reaching far into the tails, where a light envelope fails."""
    quantiles = target.ppf(special.expit(np.linspace(-14, 14, 401)))
    low, middle, high = target.ppf([0.001, 0.5, 0.999])
    far = (high - low) * np.geomspace(0.1, 1000, 150)
    first, last = target.support()
    edges = (high - low) * np.geomspace(1e-10, 0.1, 30)
    parts = [quantiles, np.linspace(low, high, 601), middle - far, middle + far]
    points = np.unique(np.concatenate([*parts, first + edges, last - edges]))
    return points[(first < points) & (points < last)]


def _too_low(points: Array, shortfall: Array, short: Array, bulk: Array) -> str:
    effect = "Where it is below f, every candidate is accepted and the draws are still too few."
    if not (short & bulk).any() or shortfall[~bulk].max(initial=0) > shortfall[bulk].max() + 5:
        tail = points[short & ~bulk]
        nearest = tail[np.argmin(np.abs(tail - np.median(points[bulk])))]
        return (
            f"Your envelope is too low in a tail, as at x = {nearest:.4g}. {effect} If the tails "
            "of h are lighter than those of f, no constant can mend this: choose another h."
        )
    worst = int(np.argmax(np.where(bulk, shortfall, -np.inf)))
    factor = np.exp(min(shortfall[worst], 700))
    where = f"at x = {points[worst]:.4g}, f is {factor:.6g} times as high"
    return f"Your envelope is too low: {where}. {effect}"
