"""The candidates that a step was seen to consider, with its chance of accepting each."""

from typing import NamedTuple

import numpy as np

from mcmc_core._util.checks import brief
from mcmc_core._util.types import Array

from .moves import Decision, SeenMove
from .rigged import agrees
from .steering import WayBack, way_back

LOPSIDED = (
    "Your proposal is lopsided only in places, as from {} to {}. A candidate beyond an edge must "
    "be rejected: one that is bounced back or drawn again needs a Hastings term."
)


class MoveRecord(NamedTuple):
    """An entry for each candidate seen."""

    moves: list[SeenMove]
    chances: Array
    old: Array  # log f(x)
    new: Array  # log f(y)
    hastings: Array  # NaN where it could not be found
    certain_back: Array
    blocked: Array
    refused: Array

    @property
    def known(self) -> bool:
        return bool(np.mean(np.isfinite(self.hastings)) > 0.5)

    @property
    def symmetric(self) -> bool:
        return self.known and np.nanmax(np.abs(self.hastings)) < 1e-4

    def log_ratio(self, a: float = 1, b: float = 1) -> Array:
        return a * (self.new - self.old) + (b * self.hastings if b and self.known else 0)

    def follows(self, a: float = 1, b: float = 1, share: float = 0.75) -> bool:
        return agrees(self.chances, np.exp(self.log_ratio(a, b)), share)

    def misfits(self) -> Array:
        return np.abs(np.log(self.chances) - np.minimum(self.log_ratio(), 0)) > 0.02

    def where_lopsided(self) -> str:
        """Nothing, unless the proposal is symmetric for most moves and not for some."""
        odd = np.flatnonzero(np.abs(self.hastings) > 1e-3)
        if not 0 < len(odd) < np.sum(np.abs(self.hastings) < 1e-3):
            return ""
        return LOPSIDED.format(*self._ends(odd[0]))

    def _ends(self, n: int) -> list[str]:
        return [brief(end.round(3).squeeze()) for end in (self.moves[n].x, self.moves[n].y)]

    def only(self, chosen: Array) -> "MoveRecord":
        moves = [move for move, kept in zip(self.moves, chosen, strict=True) if kept]
        return MoveRecord(moves, *(np.asarray(column)[chosen] for column in self[1:]))

    def example(self) -> str:
        right = np.exp(np.minimum(self.log_ratio(), 0))
        n = int(np.nanargmax(np.abs(right - self.chances)))
        x, y = self._ends(n)
        return (
            f"From {x} you accept {y} with probability {self.chances[n]:.3g}, and should with "
            f"{right[n]:.3g}."
        )


def record(moves: list[SeenMove], decision: Decision | None) -> MoveRecord:
    """With no `decision`, the Hastings terms are not looked for."""
    truth = moves[0].trial.kernel.truth
    old, new = (truth.log_f(np.array([getattr(m, end) for m in moves])) for end in "xy")
    backs = [way_back(move, decision) if decision else WayBack() for move in moves]
    return MoveRecord(moves, np.array([m.chance for m in moves]), old, new, *np.transpose(backs))
