"""Take a sweep apart into its updates, and find the first that is wrong."""

from dataclasses import replace

import numpy as np

from mcmc_core._util.types import Array

from .._causes import Cause, Diagnosis
from .._runners import LoopRunner
from .._truth import Truth
from . import blocks, within_gibbs
from .conditionals import GibbsUpdate
from .moves import RiggedStep
from .rigged import MOST_DRAWS, NUDGE

SECOND_SWEEP = (
    "Your first sweep is right and your second is not, so look at the indices, and at what the "
    "loop carries over. "
)
NONE_WRONG = (
    "No update is plainly wrong. Look for a small slip in a parameter, such as a shape that is out "
    "by 1, and at what you record."
)


def explain(trials: list[RiggedStep], changed: Array, truth: Truth) -> Diagnosis | None:
    """None unless the step is a sweep with draws of its own for each coordinate.

    `changed` says, for each of many steps, which coordinates moved.
    """
    if (changed.sum(axis=1) <= 1).all():
        return _random_scan(trials, truth)
    smooth = changed[:, ~np.array(truth.discrete)]
    tested = ~changed.all(axis=0) & ~np.array(truth.discrete)  # by Metropolis within Gibbs
    in_part = (smooth.any(axis=1) != smooth.all(axis=1)).any()
    if tested.any() and not (in_part and smooth.all(axis=1).any()):
        return None
    few = 16 if tested.any() or any(truth.binary) else 3
    updates = _updates(trials[:few], truth)
    if not updates or not (tested[updates[0].i] or _forgets(trials[:16], updates[0].i, truth)):
        return None
    found = _first_wrong(updates, trials, tested, truth)
    if not any(found) and isinstance(trials[0].kernel, LoopRunner) and not tested.any():
        pairs = [replace(trial, steps=2) for trial in trials]
        found = _first_wrong(_updates(pairs[:few], truth), pairs, tested, truth)
        found = Diagnosis(found.cause, SECOND_SWEEP + found.seen) if found.cause else found
    return found if any(found) else Diagnosis(seen=NONE_WRONG)


def _first_wrong(
    updates: list[GibbsUpdate], trials: list[RiggedStep], tested: Array, truth: Truth
) -> Diagnosis:
    # It is sound to draw the first coordinate from its marginal, and the rest given those drawn.
    from_marginal = any(
        not tested[first.i] and all(map(first.is_marginal, trials[:6])) for first in updates[:1]
    )
    right: list[str] = []
    blind = Diagnosis()  # it can be sound to ignore a later coordinate, so look for a surer fault
    for update in updates:
        if tested[update.i]:
            parts = [replace(t, own=(update.i,), earlier=tuple(update.earlier)) for t in trials]
            if any(found := within_gibbs.explain(parts, [u.places[-1] for u in updates])):
                return found
        elif _walks(update.i, trials[:3], truth):
            return Diagnosis(Cause("untested-update", truth.name(update.i)))
        elif not from_marginal or update is updates[-1]:
            if not (found := update.explain(trials)).cause:
                right.append(f"`{truth.name(update.i)}`")
            elif found.id in ("ignores-coordinate", "ignores-others"):
                blind = blind if blind.cause else found
            else:
                fine = f"Your draws of {', '.join(right)} are right. " if right else ""
                return Diagnosis(found.cause, fine + found.seen)
    return blind


def _random_scan(trials: list[RiggedStep], truth: Truth) -> Diagnosis | None:
    """For one update a step. A loop may take the coordinates in turn."""
    for steps in range(
        1, 1 + (min(truth.dim, 4) if isinstance(trials[0].kernel, LoopRunner) else 1)
    ):
        longer = [replace(trial, steps=steps) for trial in trials]
        for i in truth.varying:
            own = [trial for trial in longer if np.ptp(trial.natural.value[-2:, i]) > 0]
            if len(own) < 2:
                continue
            if steps == 1 and not _forgets(own, i, truth):
                return None
            places = _changing(own[:3], truth)[i]
            if places and (found := GibbsUpdate(i, sorted(places)[-1:], {}).explain(own)).cause:
                return found if len(places) <= 2 else None  # one picks i, and one draws it
    return None


def _changing(trials: list[RiggedStep], truth: Truth) -> dict[int, set[int]]:
    """For each coordinate, the draws that change it in the last step, and nothing before that."""
    count = min(max(len(trial.natural.rng.laws) for trial in trials), MOST_DRAWS * trials[0].steps)
    found: dict[int, set[int]] = {i: set() for i in truth.varying}
    for k in range(count):
        paths = np.array([[t.run({k: z}).value for z in (-1.5, 0.3, 1.5)] for t in trials])
        before, last = (np.ptp(paths, axis=1) > 0).any(axis=0)[-2:]
        for i in truth.varying:
            found[i] |= {k} if last[i] and not before.any() else set()
    return found


def _updates(trials: list[RiggedStep], truth: Truth) -> list[GibbsUpdate]:
    """In the order that they are made. None are found unless each has draws of its own."""
    changing, updates = _changing(trials, truth), []
    earlier: dict[int, list[int]] = {}
    for i in sorted(changing, key=lambda i: (max(changing[i], default=0), len(changing[i]))):
        if i in earlier:
            continue
        group = blocks.members(i, changing, trials)
        drawn = set().union(*(changing[j] for j in group or [i]))
        if not (own := sorted(drawn.difference(*earlier.values()))):
            return []
        before = dict(earlier)
        updates.append(
            blocks.Block(i, own, before, group) if group else GibbsUpdate(i, own, before)
        )
        earlier |= dict.fromkeys(group or [i], own)
    return updates


def _walks(i: int, trials: list[RiggedStep], truth: Truth) -> bool:
    """Does the coordinate's new value follow its old one exactly?"""
    if truth.discrete[i]:
        return False
    nudge = NUDGE * (np.arange(truth.dim) == i)
    ends = [(replace(t, start=t.start + nudge).natural.value - t.natural.value)[-1] for t in trials]
    return np.allclose(np.array(ends)[:, i], NUDGE, 1e-4, 0)


def _forgets(trials: list[RiggedStep], first: int, truth: Truth) -> bool:
    """A Gibbs update forgets the coordinate's old value. A walk does not."""
    for trial in trials:
        start = trial.start.copy()
        start[first] = truth.centre[first] + NUDGE * (not truth.discrete[first])
        if truth.binary[first]:
            start[first] = truth.ordered[first, [0, -1]].sum() - trial.start[first]
        other = RiggedStep(trial.kernel, start, trial.seed).natural.value[-1]
        if not np.isclose(other[first], trial.natural.value[-1, first]):
            return False
    return True
