"""Rejection sampling: one loop for every envelope."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from .._aliases import keep_old_paths
from .._util import checks
from .._util.progress import Progress
from .._util.streams import blocks, streams
from .._util.types import Array, LogDensity, Point, Seed
from .._util.warning import warn
from ..diagnostics.draws import Draws
from .envelopes import Envelope, require_envelope

PATIENCE = 100_000  # candidates, after which a hopeless envelope is refused


@dataclass(frozen=True, repr=False, eq=False)
class RejectionRun:
    """The record of a run, with one row for each candidate, in the order drawn."""

    envelope: Envelope
    candidates: Array
    uniforms: Array
    log_envelopes: Array
    log_densities: Array
    accepted: Array

    @cached_property
    def draws(self) -> Array:
        """The accepted candidates."""
        return self.candidates[self.accepted]

    def by_chain(self) -> Draws:
        """The draws as `summary` reads them, shaped (chain, draw, ...)."""
        return Draws({"x": self.draws[None]})

    @property
    def acceptance_rate(self) -> float:
        """The share of candidates that were accepted."""
        return float(self.accepted.mean())

    @property
    def log_heights(self) -> Array:
        """The height of each candidate: log(u·c·h(x)). It is accepted if that is under log f(x)."""
        return np.log(self.uniforms) + self.log_envelopes

    @property
    def above_envelope(self) -> Array:
        """Whether the density was above the envelope at each candidate, rounding aside."""
        margin = 1e-9 + 1e-13 * np.abs(self.log_envelopes)
        return self.log_densities > self.log_envelopes + margin

    @property
    def above_envelope_rate(self) -> float:
        """The share of candidates at which the envelope was too low."""
        return float(self.above_envelope.mean())

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}(draws={len(self.draws)}, candidates={len(self.candidates)}, "
            f"acceptance_rate={self.acceptance_rate:.3f})"
        )


def rejection_loop(
    log_density: LogDensity, candidates: Iterable[tuple[Point, float, float]], wanted: float
) -> tuple[list[float], list[bool]]:
    """Judge `candidates`, each (x, log envelope at x, log of a uniform), until `wanted` pass."""
    log_densities, decisions = [], []
    for x, log_envelope, log_u in candidates:  # 1. take a point under the envelope
        log_f = log_density(x)
        if not (isinstance(log_f, float) and log_f < inf):  # just an error check
            log_f = checks.log_density_value(log_f, at=x)
        accept = log_u < log_f - log_envelope  # 2. keep it if it is under the density too
        log_densities.append(log_f)
        decisions.append(accept)
        if accept and (wanted := wanted - 1) == 0:
            break
    return log_densities, decisions


def rejection_sample(
    log_density: LogDensity,
    envelope: Envelope,
    *,
    size: int | None = None,
    candidates: int | None = None,
    seed: Seed = None,
    progress: bool = False,
) -> RejectionRun:
    """Independent draws from the density f proportional to exp(log_density).

    Give `size`, the number of draws to accept, or `candidates`, the number to try. Where the
    envelope is too low the draws follow min(f, envelope), and a warning says so. `envelope` is an
    `Envelope`, such as FlatEnvelope(0, 1, 2). See von Neumann (1951).
    """
    checks.require_function("log_density", log_density)
    run = try_candidates(log_density, require_envelope(envelope), size, candidates, seed, progress)
    if run.above_envelope.any():
        worst = np.argmax(run.log_densities - run.log_envelopes)
        log_excess = run.log_densities[worst] - run.log_envelopes[worst]
        factor = f"{np.exp(log_excess):.4g}" if log_excess < 700 else f"exp({log_excess:.4g})"
        warn(
            f"The envelope is below the density at {run.above_envelope.sum():,} of "
            f"{len(run.candidates):,} candidates, so the draws are biased: they follow the lower "
            f"of the two curves. Raise the envelope by a factor of at least {factor}.",
            stacklevel=4,  # past the wrapper for old keywords
        )
    elif not run.accepted.any():
        warn(
            f"None of the {len(run.candidates):,} candidates was accepted. Try more, or bring the "
            "envelope closer to the density.",
            stacklevel=4,
        )
    return run


def stopping_rule(size: int | None, candidates: int | None, width: int = 1) -> tuple[float, int]:
    """How many draws are wanted, and how many candidates are allowed."""
    if (size is None) == (candidates is None):
        raise ValueError(
            f"size={size} and candidates={candidates}: give exactly one, size for a number of "
            "accepted draws or candidates for a number of tries."
        )
    if size is None:
        return inf, checks.run_length("candidates", candidates, width)
    return checks.run_length("size", size, width), checks.MAX_VALUES // width


def try_candidates(
    log_density: LogDensity,
    envelope: Envelope,
    size: int | None,
    candidates: int | None,
    seed: Seed,
    progress: bool = False,
) -> RejectionRun:
    """Feed the loop with blocks of candidates, whether or not the envelope is high enough."""
    width = np.size(envelope.sample(np.random.default_rng(0), 2)) // 2
    wanted, allowed = stopping_rule(size, candidates, width)
    candidate_rng, uniform_rng = streams(seed, 2)
    report = Progress(
        int(min(wanted, allowed)), progress, "candidates" if size is None else "draws"
    )
    parts, tried, kept = [], 0, 0
    for block, used in blocks(allowed):
        x = np.asarray(envelope.sample(candidate_rng, block), dtype=float)[:used]
        u = 1 - uniform_rng.random(used)  # never 0, so its log is finite
        with np.errstate(all="ignore"):
            log_envelope = _log_heights(envelope, x)
            points = x.tolist() if x.ndim == 1 else x.copy()
            rows = zip(points, log_envelope.tolist(), np.log(u).tolist(), strict=True)
            log_f, accepted = map(np.array, rejection_loop(log_density, rows, wanted - kept))
        used, gained = len(accepted), int(accepted.sum())
        parts.append((x[:used], u[:used], log_envelope[:used], log_f, accepted))
        tried, kept = tried + used, kept + gained
        report.advance(used if size is None else gained)
        if kept == wanted:
            break
        hoped_for = (kept + 5 * kept**0.5) * allowed / tried if tried < allowed else kept
        if tried >= min(PATIENCE, allowed if size else inf) and hoped_for < (size or 1):
            raise ValueError(
                f"envelope={envelope!r} had {kept:,} of its first {tried:,} candidates accepted, "
                "too few to go on. Make it cover the support, and bring it closer to the density."
            )
    return RejectionRun(envelope, *map(np.concatenate, zip(*parts, strict=True)))


def _log_heights(envelope: Envelope, x: Array) -> Array:
    log_heights = np.atleast_1d(envelope.log_height(x))
    if log_heights.shape != x.shape[:1] or not (log_heights > -inf).all():
        raise ValueError(
            f"envelope={envelope!r} gave the log heights {checks.brief(log_heights)} at its own "
            "candidates. Make log_height return one number for each, neither NaN nor -inf."
        )
    return log_heights


keep_old_paths(__name__)
