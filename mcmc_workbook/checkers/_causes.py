"""Causes that several checkers share, and what the draws can show by themselves."""

import re
from collections.abc import Callable, Mapping
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from scipy import stats

from mcmc_core._util.types import Array, ExactLaw

from ._truth import Truth

VARIANCE_FOR_SD = (
    "a variance given where a standard deviation is wanted. `rng.normal(mean, sd)` takes the "
    "standard deviation, so take the square root of a variance first."
)
SD_FOR_VARIANCE = (
    "a standard deviation given where a variance is wanted, or one square root too many."
)
RATE_FOR_SCALE = (
    "a rate given where a scale is wanted, or the reverse. NumPy's `gamma` and `exponential` take "
    "the scale, which is 1 / rate."
)
OFF_BY_ONE = (
    "an off-by-one. Your values of `{}` fit the target once they are moved {} by 1. Python counts "
    "positions from 0: check which value each position stands for."
)
LOW_ENVELOPE = (
    "an envelope that is too low. Where it passes below f every candidate is kept, and the draws "
    "there are still too few. Raise it until it covers f everywhere."
)
SHORT = (
    "the candidates that can be accepted do not cover the target. They run from {:.3g} to {:.3g}, "
    "and {:.1%} of the target lies beyond. Check their range, and where your f is 0."
)
ROUNDED = (
    "every draw is a whole number, and the target's are not. An array of integers rounds whatever "
    "is put in it: make it with `dtype=float`, and draw with `uniform` in place of `integers`."
)
PILE_UP = (
    "many draws are exactly {}. Either a rejection records that in place of x, or leaves its slot "
    "in your array unfilled, or candidates are clipped to it{}. Reject a candidate that is out of "
    "bounds; do not move it."
)
UNFILLED = (
    "the {} draw of every run is {}. Its slot in your array is left unfilled, or holds a fixed "
    "value in place of x: check where the loop's index starts and ends."
)
TWINS = "`{}` and `{}` are always equal. One value is recorded twice, or assigned to both."
RECORDS_CHANCE = ", or the loop records the chance of acceptance"

FIGURE, SENTENCE = re.compile(r"-?\d[\d.e+-]*"), re.compile(r"(?<=\.) (?=[A-Z`])")


def likely(cause: str | None) -> str:
    return f"Likely cause: {cause}" if cause else ""


def at_once(*causes: str | None) -> str:
    found = [cause for cause in causes if cause]
    listed = " ".join(f"({n}) {c[0].upper()}{c[1:]}" for n, c in enumerate(found, start=1))
    return f"{len(found)} slips at once. {listed}" if found[1:] else "".join(found)


class Finding(NamedTuple):
    """A cause, if one is certain, and what was seen that narrows it down."""

    cause: str | None = None
    seen: str = ""
    broadly: str = ""  # a wider cause, which still holds if the next look finds another detail

    def __str__(self) -> str:
        return f"{likely(self.cause)} {self.seen}".strip()


def agreed(*causes: str) -> str:
    """The opening sentences that they share, but for their figures. A cause opens with its fact."""
    columns = zip(*map(SENTENCE.split, causes), strict=False)
    shared = takewhile(lambda column: len({FIGURE.sub("", s) for s in column}) == 1, columns)
    return " ".join(column[0] for column in shared)


def confirmed(look: Callable[[int], Finding], otherwise: str) -> Finding:
    """A cause stands as far as another look, on fresh states and random numbers, repeats it."""
    found = look(0)
    if not found.cause:
        return found
    again = look(1)
    if cause := agreed(found.cause, again.cause or ""):
        return Finding(cause, found.seen)
    third = look(2)
    for one in (found, again):
        if cause := agreed(one.cause or "", third.cause or ""):
            return Finding(cause, one.seen)
    if found.broadly and found.broadly in (again.broadly, third.broadly):
        return Finding(found.broadly, found.seen)
    return Finding(seen=again.seen if again.seen and not again.cause else otherwise)


def pile_up(rows: Array, truth: Truth) -> str | None:
    """For rows that are independent, so that a continuous coordinate should never tie."""
    for i in np.flatnonzero(~np.array(truth.discrete)):
        if len(twins := np.flatnonzero((rows == rows[:, [i]]).all(axis=0))) > 1 and np.ptp(rows):
            return TWINS.format(*map(truth.name, twins[:2]))
        values, counts = np.unique(rows[:, i], return_counts=True)
        if len(values) > 1 and np.mean(rows[:, i] == rows[:, i].round()) > 0.999:
            return ROUNDED
        # Each edge may hold a pile. With more ties than that, the draws lie on a grid.
        if len(values) > 3 and counts.max() > 5 * np.sort(counts)[-3]:
            pile = values[counts.argmax()]
            return PILE_UP.format(f"{pile:g}", RECORDS_CHANCE if pile == 1 else "")
    return None


def falls_short(rows: Array, truth: Truth) -> str | None:
    """Do many accepted candidates stop dead where the target carries on, and not just thin out?"""
    for theirs, exact in zip(np.sort(rows.T), truth.ordered, strict=True):
        for sign, outermost in [(-1, theirs[:20]), (1, theirs[-20:])]:
            beyond, near = (np.mean(sign * exact > end(sign * outermost)) for end in (max, min))
            if len(theirs) > 200 and beyond > max(0.002, 0.7 * near):
                share = np.mean((exact < theirs[0]) | (exact > theirs[-1]))
                return SHORT.format(theirs[0], theirs[-1], share)
    return None


def off_by_one(rows: Array, truth: Truth) -> str | None:
    """For independent draws of one whole number."""
    for shift, way in [(-1, "down"), (1, "up")] if truth.whole and truth.dim == 1 else []:
        if _distance(rows + shift, truth.pilot) < _noise(len(rows)) < _distance(rows, truth.pilot):
            return OFF_BY_ONE.format("x", way)
    return None


def only_cut_short(rows: Array, truth: Truth) -> Finding:
    """Falling short is the cause if the draws fit the part of the target that they reach."""
    inside = ((rows.min(axis=0) <= truth.pilot) & (truth.pilot <= rows.max(axis=0))).all(axis=1)
    if not (short := falls_short(rows, truth)):
        return Finding()
    count = min(len(rows), inside.sum())
    if count < 100 or _distance(rows, truth.pilot[inside]) < _noise(count):
        return Finding(short)
    return Finding(seen=f"Besides having the wrong shape, {short}")


def _noise(count: int) -> float:
    return 1.7 / count**0.5 + 0.01


def declared(
    rows: Array,
    count: int,
    mistakes: Mapping[str, ExactLaw],
    truth: Truth,
    rng: np.random.Generator,
) -> str | None:
    """The explanation whose wrong target the rows follow. They are worth `count` draws."""
    fits = [(_distance(rows, Truth(law, rng).pilot), cause) for cause, law in mistakes.items()]
    to_truth = _distance(rows, truth.pilot) if fits else 0
    gap, cause = min(fits, default=(1.0, ""))
    noise = _noise(count)
    close = gap < min(noise + 0.1 * to_truth, to_truth / 2)  # a chain may not have settled yet
    rival = min((other for other, name in fits if name != cause), default=1.0)
    return cause if close and rival > 1.25 * gap and to_truth > noise else None


def _distance(theirs: Array, exact: Array) -> float:
    """The largest gap between two distribution functions, of any one coordinate."""
    return float(np.max(stats.ks_2samp(theirs, exact, method="asymp").statistic))
