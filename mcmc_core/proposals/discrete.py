"""Proposals on whole numbers."""

import math
from bisect import bisect_right

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks, stochastic
from .._util.types import Point
from .base import Proposal, Rows


class MatrixProposal(Proposal[float]):
    """From state i, propose state j with probability `matrix`[i, j]. States count from 0."""

    def __init__(self, matrix: ArrayLike) -> None:
        self.matrix = stochastic.transition_matrix("matrix", matrix)
        self._totals = stochastic.cumulative(self.matrix).tolist()
        with np.errstate(divide="ignore"):
            self._log_matrix = np.log(self.matrix).tolist()

    def noise(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Rows[float]:
        return rng.random(shape)

    def propose(self, x: Point, noise: float) -> tuple[float, float]:
        i = int(x)
        j = bisect_right(self._totals[i], noise)
        return float(j), self._log_matrix[j][i] - self._log_matrix[i][j]

    def log_q(self, y: Point, x: Point) -> float:
        states = range(len(self.matrix))
        return self._log_matrix[int(x)][int(y)] if x in states and y in states else -math.inf

    def check(self, start: Point) -> None:
        stochastic.state("start", start, len(self.matrix))

    def __repr__(self) -> str:
        return f"MatrixProposal(states={len(self.matrix)})"


class IntegerWalk(Proposal[Point]):
    """y = x + a step drawn evenly from −`reach`, …, 0, …, `reach` in each coordinate."""

    def __init__(self, reach: int = 1) -> None:
        self.reach = checks.whole("reach", reach)

    def noise(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Rows[Point]:
        return np.floor(rng.uniform(-self.reach, self.reach + 1, shape))

    def propose(self, x: Point, noise: Point) -> tuple[Point, float]:
        return x + noise, 0.0

    def log_q(self, y: Point, x: Point) -> float:
        move = y - x
        steps = [move] if isinstance(move, float) else np.ravel(move).tolist()
        possible = all(abs(step) <= self.reach and step % 1 == 0 for step in steps)
        return -len(steps) * math.log(2 * self.reach + 1) if possible else -math.inf

    def check(self, start: Point) -> None:
        if np.any(start % 1):
            raise ValueError(f"start={checks.brief(start)}: start on a whole number.")

    def __repr__(self) -> str:
        return f"IntegerWalk({self.reach})"
