"""Find where an unknown density lies, how wide it is and how it leans, in any units.

This is no optimiser. The top of a hierarchical posterior is an infinitely high spike that holds no
mass. So the climb is shaken in every round, takes only steep ascents, and judges a place by its
height times its volume. It needs no gradient, and walls of -inf do not upset it.
"""

import math
from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from .._util import checks
from .._util.types import Array

Probe = Callable[[Array], float]  # a log density that gives -inf where it breaks down

STEEP = 2.0  # a change in log density that a draw would seldom see
FARTHEST = 1e100
THINNEST = 1e-11  # a ridge's width over its length; rounding would hide a thinner one
MOST_ROUNDS, PATIENCE = 100, 3
MOST_TURNED = 100  # dimensions, since turning the axes costs their square


class Mode(NamedTuple):
    point: Array
    height: float
    root: Array  # root @ root.T is roughly the covariance

    @property
    def log_mass(self) -> float:
        return self.height + float(np.linalg.slogdet(self.root)[1])


def climb(
    probe: Probe, start: Array, sizes: Array, names: Sequence[str], rng: np.random.Generator
) -> Mode:
    """`sizes` is a first guess at the widths, and `names` are for error messages."""
    with np.errstate(all="ignore"):
        climber, axes = _Climber(probe, start, names), np.diag(sizes)
        best, trail, idle = None, [start, start], 0
        for _ in range(MOST_ROUNDS):
            climber.shake(axes, rng)
            before = climber.height
            root = np.column_stack([climber.ascend(axis) for axis in axes.T])
            latest = Mode(climber.point, climber.height, root)
            if latest.height - before < 5 + len(start):  # or the widths are already out of date
                _refuse_endless_ridge(root, names)
                idle = idle + 1 if best and latest.log_mass < best.log_mass + STEEP else 0
                best = best if best and best.log_mass > latest.log_mass else latest
                if idle == PATIENCE:
                    break
            axes = climber.turn(root) if len(start) <= MOST_TURNED else root
            if len(start) > 1 and (progress := latest.point - trail[-2]).any():
                climber.ascend(progress)  # what worked before, as along a wall or a bent ridge
            trail.append(latest.point)
    return best if best and idle == PATIENCE else latest


def triangular(columns: Array) -> Array:
    """The Cholesky factor of columns @ columns.T. Forming that would round away a narrow ridge."""
    lower = np.linalg.qr(columns.T)[1].T
    return lower * np.sign(lower.diagonal())


def no_top(where: str, rising: bool) -> ValueError:
    if rising:
        return ValueError(
            f"log_density keeps rising {where}. Check its sign: return the log density, not its "
            "negative as for a minimiser. If the sign is right, the posterior is improper: check "
            "the bounds, and give every parameter a proper prior."
        )
    return ValueError(
        f"log_density does not fall away {where}, so its area seems to be infinite: the "
        "posterior is improper. Give every parameter a proper prior."
    )


class _Climber:
    def __init__(self, probe: Probe, start: Array, names: Sequence[str]) -> None:
        self.probe, self.names = probe, names
        self.point, self.height = start, probe(start)

    @property
    def unit(self) -> float:
        """Of log density: 1, unless that would be lost in rounding."""
        return max(1.0, 1e-10 * abs(self.height))

    def shake(self, axes: Array, rng: np.random.Generator) -> None:
        """Along each axis, take as much of a random step as leaves the height about the same."""
        for step in (axes * rng.standard_normal(len(axes))).T:
            for halvings in range(60):
                point = self.point + step / (-2) ** halvings
                if abs((height := self.probe(point)) - self.height) < STEEP * self.unit:
                    self.point, self.height = point, height
                    break

    def ascend(self, step: Array) -> Array:
        """Go up this line while it is steep. Gives the density's width along it, as a step."""
        narrowed, first_height = False, self.height
        while True:
            ahead, behind = self.probe(self.point + step), self.probe(self.point - step)
            if behind > ahead:
                step, ahead, behind = -step, behind, ahead
            rise = (ahead - self.height) / self.unit
            if rise > STEEP:
                self.point, self.height, step = self.point + step, ahead, 2 * step
            elif rise > -0.25 and not narrowed:
                step = 3 * step
            elif rise < -STEEP:
                if ahead == -math.inf and np.allclose(self.point + step, self.point, 1e-14, 1e-300):
                    raise ValueError(
                        f"log_density leaves no room to move {_named(step, self.names)}. Every "
                        "parameter must be continuous, and free to change while the others stay "
                        "as they are. If some must sum to 1, compute the last from the rest."
                    )
                step, narrowed = step / 2, True
            else:  # a normal density would give (step / σ)² for this bend
                bend = (2 * self.height - ahead - behind) / self.unit
                return step / math.sqrt(min(max(bend, 1.0), 9.0))
            if np.abs(step).max() > FARTHEST or self.height > FARTHEST:
                rising = self.height > first_height + 100
                raise no_top(f"along {_named(step, self.names)}", rising)

    def turn(self, axes: Array) -> Array:
        """Axes along which the curvature has no cross terms; and go up in Newton's direction."""
        # Differences are taken away from any wall, which is to say on the side that has a value.
        sides = [1 if self.probe(self.point + 0.2 * axis) > -math.inf else -1 for axis in axes.T]
        steps = 0.05 * axes * sides
        rises = np.array([self.probe(self.point + step) - self.height for step in steps.T])
        bends = np.zeros_like(axes)
        for i, j in combinations_with_replacement(range(len(axes)), 2):
            both = self.probe(self.point + steps[:, i] + steps[:, j]) - self.height
            bends[i, j] = bends[j, i] = rises[i] + rises[j] - both
        least = 0.05**2 * self.unit
        bends = np.where(np.isfinite(bends), bends, least * np.eye(len(axes)))
        if not (np.isfinite(rises).all() and bends.any()):
            return axes
        values, vectors = np.linalg.eigh(bends)
        values = np.maximum(np.abs(values), 1e-6 * least)
        newton = steps @ vectors @ ((rises + bends.diagonal() / 2) @ vectors / values)
        if 0 < np.abs(newton).max() < FARTHEST:
            self.ascend(newton)
        return steps @ vectors * np.sqrt(self.unit / values)


def _refuse_endless_ridge(root: Array, names: Sequence[str]) -> None:
    across, widths, _ = np.linalg.svd(root / np.linalg.norm(root, axis=1, keepdims=True))
    if widths[-1] < THINNEST:
        raise no_top(f"along a ridge in {_named(across[:, -1], names)}", rising=False)


def _named(direction: Array, names: Sequence[str]) -> str:
    """The parameters that change most in this direction."""
    leading = np.flatnonzero(np.abs(direction) >= 0.01 * np.abs(direction).max())
    return checks.brief([names[i] for i in leading.tolist()])[1:-1]
