"""Send a step's candidate where we choose, to find the true Hastings term of its proposal."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.types import Array

from .moves import Decision, RiggedStep, SeenMove
from .rigged import NUDGE, chance

MOST_DIMENSIONS, CHOICES, HALVINGS = 6, 16, 17


@dataclass(frozen=True)
class Steering:
    """Sends a step's candidate to any point, by solving for the noise that leads there."""

    trial: RiggedStep
    decision: Decision
    noise: list[int]  # the places of the draws that make the candidate

    @property
    def own(self) -> list[int]:
        return list(self.trial.own or range(len(self.trial.start)))

    def candidate(self, x: Array, z: Array, score: float | None = None) -> Array:
        """With a `score` for the deciding draw, the state after the test."""
        forced = dict(zip(self.noise, z, strict=True))
        forced[self.decision.place] = self.decision.end if score is None else score
        return replace(self.trial, start=x).run(forced).value[-1, self.own]

    def slopes(self, x: Array, z: Array) -> Array:
        nudges = NUDGE * np.eye(len(z))
        changes = [self.candidate(x, z + h) - self.candidate(x, z - h) for h in nudges]
        return np.transpose(changes) / (2 * NUDGE)

    def solve(self, x: Array, y: Array, z: Array) -> Array | None:
        for _ in range(12):  # Newton's method
            miss = self.candidate(x, z) - y[self.own]
            if (np.abs(miss) < 1e-9 * self.trial.kernel.truth.scale[self.own]).all():
                return z
            if not abs(np.linalg.det(jacobian := self.slopes(x, z))) > 0:
                break
            z = z - np.clip(np.linalg.solve(jacobian, miss), -1.5, 1.5)
        return None

    def log_q(self, x: Array, z: Array) -> float:
        """If the candidate is T(x, z) for normal scores z, then q is φ(z) / |det ∂T/∂z|.

        That holds for a Hamiltonian trajectory too, whose kinetic energy is its Hastings term.
        """
        return float(-z @ z / 2 - np.linalg.slogdet(self.slopes(x, z))[1])

    def log_hastings(self, x: Array, y: Array) -> float:
        there, back = (self.solve(a, b, np.zeros(len(self.noise))) for a, b in [(x, y), (y, x)])
        return (
            np.nan if there is None or back is None else self.log_q(y, back) - self.log_q(x, there)
        )

    def accepts(self, x: Array, z: Array, score: float) -> bool:
        return bool((self.candidate(x, z, score) != x[self.own]).any())

    def log_chance(self, x: Array, y: Array) -> float:
        if (z := self.solve(x, y, np.zeros(len(self.noise)))) is None:
            return np.nan
        return np.log(chance(lambda u: self.accepts(x, z, u), self.decision.end))


def steer(move: SeenMove, usual: Decision) -> Steering | None:
    trial, decision, truth = move.trial, move.decision or usual, move.trial.kernel.truth
    own = trial.own or range(truth.dim)
    if len(own) > MOST_DIMENSIONS or any(truth.discrete[i] for i in own):
        return None
    accept = {decision.place: decision.end}
    noise = [k for k, moved in trial.nudged(accept).items() if not moved[0].any()]
    if len(noise) > len(own):  # such as a step size that is drawn too
        laws = trial.run(accept).rng.laws
        noise = [k for k in noise if laws[k].endswith("normal")]
    return Steering(trial, decision, noise) if len(noise) == len(own) else None


class WayBack(NamedTuple):
    log_hastings: float = np.nan  # the true log q(x | y) − log q(y | x)
    certain: bool = False  # whether the student's step accepts the way back whatever is drawn
    blocked: bool = False  # whether the noise is uniform, and none of its values leads back
    refused: bool = False  # whether the opposite noise, from y, is rejected whatever is drawn


def way_back(move: SeenMove, usual: Decision) -> WayBack:
    if not (steering := steer(move, usual)):
        return _unsteered(move, usual)
    there = move.trial.natural.rng.scores(steering.noise)
    # A candidate that is reflected at an edge comes back by the same noise.
    reflected = np.allclose(steering.candidate(move.y, there), move.x[steering.own], 1e-12, 0)
    if (back := there if reflected else steering.solve(move.y, move.x, -there)) is None:
        if not steering.accepts(move.y, -there, steering.decision.end):
            return WayBack(refused=True)
        if np.isfinite((mirrored := _unsteered(move, usual)).log_hastings):
            return mirrored
        # Forcing the test can make a step draw more numbers than it does by itself.
        laws = move.trial.run({steering.decision.place: steering.decision.end}).rng.laws
        return WayBack(blocked={laws[k] for k in steering.noise} <= {"random", "uniform"})
    certain = steering.accepts(move.y, back, -steering.decision.end)
    return WayBack(steering.log_q(move.y, back) - steering.log_q(move.x, there), certain)


def _unsteered(move: SeenMove, usual: Decision) -> WayBack:
    """For whole numbers, many dimensions, or more random numbers than coordinates."""
    rng, truth = move.trial.natural.rng, move.trial.kernel.truth
    noise = [k for k in range(len(rng.laws)) if k != usual.place]
    if move.trial.earlier:
        return WayBack()
    if truth.whole and len(noise) == 1:
        return _counted(move, Steering(move.trial, usual, noise))
    steering, there = Steering(move.trial, usual, noise), rng.scores(noise)
    x, y = move.x[steering.own], move.y[steering.own]
    if not truth.whole:
        shift = NUDGE * truth.scale
        if not np.allclose(
            (steering.candidate(move.x + shift, there) - y) / shift[steering.own], 1
        ):
            return WayBack()
    # It is a walk, so it is symmetric if noise that is just as likely leads back.
    smooth = np.isin(noise, list(move.trial.nudged({usual.place: usual.end})))
    turned = special.ndtri((special.ndtr(there) + 0.5) % 1)  # as for an angle
    alone = np.eye(len(noise), dtype=bool)[:4]
    mirrors = [np.where(flipped, -there, there) for flipped in (smooth, smooth | True, *alone)]
    for back in mirrors + [np.where(one, turned, there) for one in alone]:
        if np.allclose(steering.candidate(move.y, back) - y, x - y, 1e-6, 0):
            return WayBack(0.0, steering.accepts(move.y, back, -usual.end))
    return WayBack()


def _counted(move: SeenMove, steering: Steering) -> WayBack:
    """For a whole-number candidate that one random number picks."""
    (there, _), (back, ways) = (
        _share(steering, a, b[steering.own]) for a, b in [(move.x, move.y), (move.y, move.x)]
    )
    if not (there and back):
        return WayBack()
    return WayBack(np.log(back / there), steering.accepts(move.y, ways, -steering.decision.end))


def _share(steering: Steering, x: Array, y: Array) -> tuple[float, Array]:
    """The chance that the candidate from x is y, and a score that gives it."""
    known = steering.trial.kernel.candidates.setdefault((*x, *steering.noise, *steering.own), {})

    def at(u: float) -> tuple[float, ...]:
        if u not in known:
            known[u] = tuple(steering.candidate(x, special.ndtri([np.clip(u, 1e-9, 1 - 1e-9)])))
        return known[u]

    def cells(low: float, high: float, depth: int) -> Iterator[tuple[float, float]]:
        ends, middle = {at(low), at(high)}, (low + high) / 2
        if ends == {tuple(y)}:
            yield high - low, middle
        elif len(ends) == 2 and depth < (HALVINGS if tuple(y) in ends else 2):
            yield from chain(cells(low, middle, depth + 1), cells(middle, high, depth + 1))

    found = [c for a, b in pairwise(np.linspace(0, 1, CHOICES + 1)) for c in cells(a, b, 0)]
    return sum(width for width, _ in found), special.ndtri([max(found, default=(0, 0.5))[1]])


def ignored_ends(move: SeenMove, usual: Decision) -> tuple[bool, ...]:
    """Is the chance of acceptance the same from another x, and the same for another y?"""
    if move.trial.earlier or not (steering := steer(move, usual)):
        return False, False
    other = 0.3 * move.x + 0.7 * move.y
    pairs = (other, move.y), (move.x, other)
    return tuple(abs(steering.log_chance(*pair) - np.log(move.chance)) < 1e-5 for pair in pairs)


def triangle(move: SeenMove, usual: Decision) -> float:
    """The log odds of going round a triangle one way and not the other, or NaN.

    By Kolmogorov's criterion that is 0 if the step is in balance with any density at all.
    """
    if move.trial.earlier or not (steering := steer(move, usual)):
        return np.nan
    sides = pairwise([move.x, (2 * move.x + move.y) / 3, move.y, move.x])
    return sum(
        steering.log_chance(a, b) - steering.log_chance(b, a) - steering.log_hastings(a, b)
        for a, b in sides
    )
