"""Several coordinates drawn together from a normal law, as a regression's coefficients are."""

from dataclasses import dataclass, replace

import numpy as np

from .._causes import Cause, Diagnosis
from .conditionals import GibbsUpdate
from .moves import RiggedStep


@dataclass(frozen=True)
class Block(GibbsUpdate):
    """No one member need follow its own full conditional."""

    members: tuple[int, ...]

    def _compare(self, trial: RiggedStep) -> Diagnosis:
        truth, own, zero = trial.kernel.truth, list(self.members), dict.fromkeys(self.places, 0.0)
        centre = trial.run(zero).value[-1, own]
        factor = np.array([trial.run(zero | {k: 1}).value[-1, own] - centre for k in self.places])
        found = []
        for state in (self.given(trial, {}), trial.natural.value[-2]):
            # In the draw's own scores z, a right conditional has the log density −z·z/2.
            z = np.random.default_rng(0).normal(size=(4 * len(own) ** 2, len(factor)))
            rows = np.tile(state, (len(z), 1))
            rows[:, own] = centre + z @ factor
            mirrored = rows.copy()
            mirrored[:, own] = centre - z @ factor
            there, back = (truth.log_f(at) + (z * z).sum(axis=1) / 2 for at in (rows, mirrored))
            misses = {"centre": np.std(there - back) / 2, "covariance": np.std(there + back) / 2}
            found.append([part for part, miss in misses.items() if miss > 0.03])
        names = ", ".join(f"`{truth.name(i)}`" for i in own)
        given_new, given_old = found
        if not given_new:
            return Diagnosis()
        wrong = Cause("wrong-block", names, " and ".join(given_new), which=given_new)
        return Diagnosis(wrong if given_old else Cause("old-values"))

    def _blind(self, trials: list[RiggedStep]) -> None:
        return None


def members(i: int, changing: dict[int, set[int]], trials: list[RiggedStep]) -> tuple[int, ...]:
    """The coordinates that one call draws together with x[i], if it forgets them all."""
    trial, rng = trials[0], trials[0].natural.rng
    last = {j: max(places, default=0) for j, places in changing.items()}
    calls = {j: np.searchsorted(rng.starts, place, "right") for j, place in last.items()}
    group = [j for j in changing if calls[j] == calls[i]]
    first = rng.starts[calls[i] - 1] if rng.starts else 0
    mixed = any(sum(k >= first for k in changing[j]) > 1 for j in group)
    if not (1 < len(group) < len(changing) and mixed and rng.laws[first].endswith("normal")):
        return ()
    # Its old values may reach it by way of earlier updates, so those must stand still to tell.
    earlier = [j for j in changing if calls[j] < calls[i]]
    other = np.where(np.isin(np.arange(len(trial.start)), group), trials[1].start, trial.start)
    changed = replace(trial, start=other).natural.value[-1] != trial.natural.value[-1]
    return tuple(group) if changed[earlier].any() or not changed[group].any() else ()
