"""Metropolis–Hastings: one loop for every target and every proposal."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks, special
from .._util.progress import Progress
from .._util.streams import blocks, streams
from .._util.types import Array, LogDensity, Point, Seed
from ..diagnostics.draws import Draws
from ..proposals.base import Noise, Proposal, noise_rows, require_proposal

# A rule accepts when threshold(u) < log r, which happens with probability(log r).
RULES: dict[str, tuple[Callable[[Array], Array], Callable[[Array], Array]]] = {
    "metropolis": (np.log, lambda log_ratio: np.exp(np.minimum(log_ratio, 0))),
    "barker": (special.logit, special.expit),
}


@dataclass(frozen=True, repr=False, eq=False)
class Chain:
    """The record of a run, with one row for each step. The start is not a draw.

    Each step has its entry in `draws`, `candidates`, `log_ratios`, `acceptance_probabilities`,
    `uniforms` and `accepted`.
    """

    start: Point
    draws: Array
    candidates: Array
    log_ratios: Array
    acceptance_probabilities: Array
    uniforms: Array
    accepted: Array

    @property
    def acceptance_rate(self) -> float:
        """The share of candidates that were accepted."""
        return float(self.accepted.mean())

    @property
    def path(self) -> Array:
        """The start and then the draws: `path[t]` is the state after t steps."""
        return np.concatenate([[self.start], self.draws])

    def by_chain(self) -> Draws:
        """The draws as `summary` reads them, shaped (chain, draw, ...)."""
        return Draws({"x": self.draws[None]})

    def __repr__(self) -> str:
        dim = f", dim={self.draws.shape[1]}" if self.draws.ndim > 1 else ""
        return f"Chain(steps={len(self.draws)}{dim}, acceptance_rate={self.acceptance_rate:.3f})"


def metropolis_loop(
    log_density: LogDensity,
    propose: Callable[[Point, Noise], tuple[Point, float]],
    x: Point,
    log_f_x: float,
    randomness: Iterable[tuple[Noise, float]],
) -> tuple[list[Point], list[Point], list[float], float]:
    """Take one step from x for each pair (proposal noise, log of a uniform)."""
    draws, candidates, log_ratios = [], [], []
    for noise, log_u in randomness:
        y, log_hastings = propose(x, noise)  # 1. propose
        log_f_y = log_density(y)
        if not (isinstance(log_f_y, float) and log_f_y < inf):  # just an error check
            log_f_y = checks.log_density_value(log_f_y, at=y)
        log_ratio = log_f_y - log_f_x + log_hastings  # 2. compare
        if log_u < log_ratio:  # 3. move, or stay
            x, log_f_x = y, log_f_y
        draws.append(x)  # 4. record x either way
        candidates.append(y)
        log_ratios.append(log_ratio)
    return draws, candidates, log_ratios, log_f_x


def metropolis_hastings(
    log_density: LogDensity,
    proposal: Proposal,
    *,
    start: ArrayLike,
    steps: int,
    seed: Seed = None,
    rule: str = "metropolis",
    progress: bool = False,
) -> Chain:
    """Run a chain whose stationary density is proportional to exp(log_density).

    `log_density` takes a float or a 1-D array, like `start`, and gives -inf outside the support.
    `rule` is "metropolis", which accepts with probability min(1, r), or "barker", r / (1 + r).
    `proposal` is a `Proposal`, such as NormalWalk(1). The `Chain` has `steps` draws. `seed` is an
    int or a Generator. See Metropolis and others (1953), Hastings (1970) and Barker (1965).
    """
    start = checks.point("start", start)
    shape = np.shape(start)
    steps = checks.run_length("steps", steps, width=np.size(start))
    threshold, probability = RULES[checks.one_of("rule", rule, RULES)]
    require_proposal("proposal", proposal).check(start)
    x, log_f_x = start, _log_density_at_start(log_density, start)

    noise_rng, uniform_rng = streams(seed, 2)
    uniforms = uniform_rng.random(steps)
    thresholds = threshold(uniforms)
    draws, candidates = np.empty((steps, *shape)), np.empty((steps, *shape))
    log_ratios = np.empty(steps)
    report = Progress(steps, progress)
    for size, used in blocks(steps):
        rows = slice(report.done, report.done + used)
        noise = noise_rows(proposal, noise_rng, (size, *shape))
        randomness = zip(noise, thresholds[rows].tolist(), strict=False)
        x_before = np.copy(x)
        # Far out, an overflow to -inf is the right answer, and every NaN is looked into.
        with np.errstate(all="ignore"):
            visited, proposed, log_ratios[rows], log_f_x = metropolis_loop(
                log_density, proposal.propose, x, log_f_x, randomness
            )
            _settle_undefined(log_ratios[rows], proposed, log_density)
        _check_untouched(x, x_before)
        candidates[rows] = _checked_candidates(proposed, shape)
        draws[rows], x = visited, visited[-1]
        report.advance(used)
    accepted = thresholds < log_ratios
    return Chain(start, draws, candidates, log_ratios, probability(log_ratios), uniforms, accepted)


def _log_density_at_start(log_density: LogDensity, start: Point) -> float:
    if not callable(log_density):
        raise ValueError(
            f"log_density={checks.brief(log_density)}: give a function, "
            "such as target.log_density or distribution.logpdf."
        )
    with np.errstate(all="ignore"):
        value = log_density(start)
    try:
        if (value := checks.log_density_value(value, at=start)) > -inf:
            return value
        problem = "log_density is -inf there. Start inside the support."
    except ValueError as error:
        problem = str(error)
    raise ValueError(f"Cannot begin at start={checks.brief(start)}: {problem}")


def _settle_undefined(log_ratios: Array, proposed: list[Point], log_density: LogDensity) -> None:
    """Outside the support a candidate is rejected, even if its Hastings ratio is undefined."""
    for step in np.flatnonzero(np.isnan(log_ratios)).tolist():
        if log_density(proposed[step]) > -inf:
            raise ValueError(
                f"The acceptance ratio is NaN for the candidate {checks.brief(proposed[step])}. "
                "Make the proposal's log Hastings ratio a finite number, or -inf; "
                "if it uses a gradient, check that gradient there."
            )
        log_ratios[step] = -inf


def _check_untouched(x: Point, x_before: Array) -> None:
    if np.any(x != x_before):
        raise ValueError(
            f"The state {checks.brief(x_before)} was changed in place, so a rejection could not "
            "return to it. In the proposal and the log density, write y = x + step, not x += step."
        )


def _checked_candidates(proposed: list[Point], shape: tuple[int, ...]) -> Array:
    candidates = np.array(proposed, dtype=float)
    if candidates.shape[1:] != shape:
        raise ValueError(
            f"The proposal gave candidates of shape {candidates.shape[1:]}, but start has shape "
            f"{shape}. Make them agree."
        )
    return candidates
