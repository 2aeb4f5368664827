"""The causes that a sampler's draws can show by themselves."""

from collections.abc import Mapping

import numpy as np

from mcmc_core._util.types import Array, ExactLaw

from ._causes import Cause, Diagnosis, listed
from ._truth import Truth


def pile_up(rows: Array, truth: Truth) -> Cause | None:
    """For rows that are independent, so that a continuous coordinate should never tie."""
    for i in np.flatnonzero(~np.array(truth.discrete)):
        if len(twins := np.flatnonzero((rows == rows[:, [i]]).all(axis=0))) > 1 and np.ptp(rows):
            return Cause("recorded-twice", *map(truth.name, twins[:2]))
        values, counts = np.unique(rows[:, i], return_counts=True)
        if len(values) > 1 and np.mean(rows[:, i] == rows[:, i].round()) > 0.999:
            return Cause("rounded-draws")
        # Each edge may hold a pile. With more ties than that, the draws lie on a grid.
        if len(values) > 3 and counts.max() > 5 * np.sort(counts)[-3]:
            pile = values[counts.argmax()]
            or_chance = ", or the loop records the chance of acceptance" if pile == 1 else ""
            return Cause("pile-up", f"{pile:g}", or_chance)
    return None


def falls_short(rows: Array, truth: Truth) -> Cause | None:
    """Do many accepted candidates stop dead where the target carries on, and not just thin out?"""
    for theirs, exact in zip(np.sort(rows.T), truth.ordered, strict=True):
        for sign, outermost in [(-1, theirs[:20]), (1, theirs[-20:])]:
            beyond, near = (np.mean(sign * exact > end(sign * outermost)) for end in (max, min))
            if len(theirs) > 200 and beyond > max(0.002, 0.7 * near):
                share = np.mean((exact < theirs[0]) | (exact > theirs[-1]))
                return Cause("candidates-fall-short", theirs[0], theirs[-1], share)
    return None


def off_by_one(rows: Array, truth: Truth) -> Cause | None:
    """For independent draws of one whole number."""
    for shift, way in [(-1, "down"), (1, "up")] if truth.whole and truth.dim == 1 else []:
        if _distance(rows + shift, truth.pilot) < _noise(len(rows)) < _distance(rows, truth.pilot):
            return Cause("off-by-one", "x", way)
    return None


def only_cut_short(rows: Array, truth: Truth) -> Diagnosis:
    """Falling short is the cause if the draws fit the part of the target that they reach."""
    inside = ((rows.min(axis=0) <= truth.pilot) & (truth.pilot <= rows.max(axis=0))).all(axis=1)
    if not (short := falls_short(rows, truth)):
        return Diagnosis()
    count = min(len(rows), inside.sum())
    if count < 100 or _distance(rows, truth.pilot[inside]) < _noise(count):
        return Diagnosis(short)
    return Diagnosis(seen=f"Besides having the wrong shape, {short}")


def _noise(count: int) -> float:
    return 1.7 / count**0.5 + 0.01


def declared(
    rows: Array,
    count: int,
    mistakes: Mapping[str, ExactLaw],
    truth: Truth,
    rng: np.random.Generator,
) -> Cause | None:
    """The explanation whose wrong target the rows follow. They are worth `count` draws."""
    fits = [(_distance(rows, Truth(law, rng).pilot), cause) for cause, law in listed(mistakes)]
    to_truth = _distance(rows, truth.pilot) if fits else 0
    gap, cause = min(fits, key=lambda fit: fit[0], default=(1.0, None))
    noise = _noise(count)
    close = gap < min(noise + 0.1 * to_truth, to_truth / 2)  # a chain may not have settled yet
    rival = min((other for other, name in fits if name is not cause), default=1.0)
    return cause if close and rival > 1.25 * gap and to_truth > noise else None


def _distance(theirs: Array, exact: Array) -> float:
    """The largest gap between two distribution functions, of any one coordinate."""
    gaps = []
    for a, b in zip(np.sort(theirs.T), np.sort(exact.T), strict=True):
        below_a, below_b = (np.searchsorted(x, np.append(a, b), "right") / len(x) for x in (a, b))
        gaps.append(np.abs(below_a - below_b).max())
    return float(max(gaps))
