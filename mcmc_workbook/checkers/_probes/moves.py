"""Find a Metropolis–Hastings step's candidate, and its chance of acceptance."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.types import Array

from .._runners import StepRunner
from .rigged import EXTREME, NUDGE, Forced, RiggedRun, chance, rigged

TRIALS = 48


def unrounded(paths: Array, kernel: StepRunner) -> Array:
    """A rejection that returns exp(log x) stays at x, whatever becomes of its last digit."""
    for before, after in pairwise(paths.swapaxes(0, 1)):
        limit = np.minimum(1e-13 * np.abs(before), 1e-10 * kernel.truth.scale)
        np.copyto(after, before, where=np.abs(after - before) < limit)
    return paths


@dataclass(frozen=True)
class RiggedStep:
    """One or two steps from a start, with fixed random numbers. It is the last that is studied."""

    kernel: StepRunner
    start: Array
    seed: int
    steps: int = 1
    # To study one update of a sweep: its coordinate, and those that are updated before it.
    own: tuple[int, ...] = ()
    earlier: tuple[int, ...] = ()

    def run(self, forced: Forced) -> RiggedRun:
        """Its value is the path, shaped (steps + 1, dim)."""
        start, walk = self.start[None], self.kernel.walk
        path, rng = rigged(
            lambda rng: unrounded(walk(start, self.steps, rng), self.kernel)[0],
            self.seed,
            forced,
            (self.steps + 1, len(self.start)),
        )
        if self.own:
            end, path[1] = path[1].copy(), path[0]
            path[:, self.earlier], path[1, self.own] = end[[*self.earlier]], end[[*self.own]]
        return RiggedRun(path, rng)

    @cached_property
    def natural(self) -> RiggedRun:
        return self.run({})

    def nudged(self, forced: Forced) -> dict[int, Array]:
        """For each draw that moves the path smoothly, the states that it moves, as a mask."""
        path, rng = self.run(forced)
        places = [k for k in rng.probed if k not in forced]
        moved = {k: self.run({**forced, k: rng.score(k) + NUDGE}).value != path for k in places}
        return {k: mask for k, mask in moved.items() if mask.any()}


class Decision(NamedTuple):
    place: int  # of the draw that decides
    end: float  # a score of that draw which accepts
    law: str


class SeenMove(NamedTuple):
    trial: RiggedStep
    x: Array
    y: Array
    chance: float
    decision: Decision | None  # None if the candidate is accepted whatever is drawn


def trials(kernel: StepRunner, steps: int = 1, count: int = TRIALS) -> list[RiggedStep]:
    """A quarter of every 48 start far out, where a slip at an edge would show."""
    pilot, found = kernel.truth.pilot, []
    for n, seed in enumerate(range(kernel.first_trial, kernel.first_trial + count)):
        start = pilot[seed]
        if n % TRIALS >= 0.75 * TRIALS:
            some = pilot[np.random.default_rng(seed).integers(len(pilot), size=100)]
            start = some[np.argmax((-1) ** n * some[:, n // 2 % kernel.truth.dim])]
        if n % 2 and all(kernel.truth.binary):  # ordered spins would show few kinds of flip
            ends = kernel.truth.ordered[:, [0, -1]].T
            mixed = np.where(np.random.default_rng(seed).random(len(start)) < 0.5, *ends)
            start = mixed if np.isfinite(kernel.truth.log_f(mixed[None])).all() else start
        found.append(RiggedStep(kernel, start, seed, steps))
    return found


def find_move(trial: RiggedStep, *, astray: bool = False) -> SeenMove | None:
    """None if the candidate cannot be seen, because nothing gets it accepted.

    With `astray`, look only for a test whose rejection leads somewhere other than x.
    """
    path, rng = trial.natural
    x = path[-2]
    for k in reversed(rng.probed):
        if rng.laws[k] == "integers" and k < len(rng.laws) - 1:
            continue
        paths, rngs = zip(*(trial.run({k: z}) for z in (-EXTREME, -1, 1, EXTREME)), strict=True)
        if not (astray or trial.own) and any(len(other.laws) != len(rng.laws) for other in rngs):
            continue  # this draw makes a candidate that may be drawn again
        low, high = paths[0][-1], paths[-1][-1]
        ends = {tuple(path[-1]) for path in paths}
        if len(ends) != 2 or (low == high).all() or any((p[-2] != x).any() for p in paths):
            continue
        if (tuple(x) in ends) == astray:
            continue
        end, y = (EXTREME, high) if (low == x).all() else (-EXTREME, low)
        alpha = chance(lambda z, k=k, y=y: (trial.run({k: z}).value[-1] == y).all(), end)  # type: ignore[misc]
        if alpha < 1e-13:
            continue  # that extreme alone gives y, so this draw makes the candidate
        could_aim = astray or trial.kernel.truth.whole or k < len(rng.laws) - 1
        if could_aim and abs(alpha - 0.5) < 1e-6:  # most likely a coin that picks the direction
            return None
        return SeenMove(trial, x, y, alpha, Decision(k, end, rng.laws[k]))
    certain = not astray and (np.abs(path[-1] - x) > 0).any()
    return SeenMove(trial, x, path[-1], 1.0, None) if certain else None


def find_moves(trials: list[RiggedStep], *, astray: bool = False) -> list[SeenMove]:
    return [move for trial in trials if (move := find_move(trial, astray=astray))]


def chance_varies(move: SeenMove) -> bool:
    """Does the chance of this very move change with a draw that plays no part in making it?"""
    if not move.decision:
        return False
    (place, end, _), rng = move.decision, move.trial.natural.rng

    def arrives(other: Forced, score: float) -> bool:
        return np.array_equal(move.trial.run({**other, place: score}).value[-2:], [move.x, move.y])

    edge = -np.sign(end) * special.ndtri(move.chance)
    places = (k for k in rng.probed if k != place)
    others = ({k: rng.score(k) + shift} for k in places for shift in (-1, 1))
    return any(
        arrives(other, end) and arrives(other, edge - 0.01) == arrives(other, edge + 0.01)
        for other in others
    )


def is_test(moves: list[SeenMove]) -> bool:
    """A coin that aims the candidate has the same chance every time."""
    return len({round(move.chance, 6) for move in moves if move.decision}) >= 3


def usual_decision(moves: list[SeenMove]) -> Decision | None:
    """The one whose chance varies most."""
    found = Counter(move.decision for move in moves if move.decision)

    def variety(decision: Decision) -> tuple[int, int]:
        return len({round(m.chance, 6) for m in moves if m.decision == decision}), found[decision]

    return max(found, key=variety) if found.total() >= 3 else None
