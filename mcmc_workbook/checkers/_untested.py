"""Explain a failed kernel in which no test is seen to choose between x and a candidate."""

from dataclasses import replace
from itertools import product

import numpy as np

from mcmc_core._util.types import Array

from ._causes import Cause, at_once
from ._probes.moves import RiggedStep, SeenMove, find_moves, is_test, trials, usual_decision
from ._probes.record import record
from ._probes.rigged import EXTREME, NUDGE, Forced
from ._runners import LoopRunner, StepRunner
from ._truth import Truth


def never_stays(singles: list[RiggedStep], kernel: StepRunner) -> Cause | None:
    first, truth = singles[0], kernel.truth
    counts = [len(trial.natural.rng.laws) for trial in singles]
    if len(set(counts)) > 1 and sum(map(_retries, singles[:24])) > 1:
        return Cause("retries-until-accepted")
    if len(set(counts)) > 2:
        return None
    if (cause := rejects_elsewhere(singles, kernel)) or usual_decision(
        find_moves(singles, astray=True)
    ):
        return cause
    noise = [first.natural.rng.laws[k] for k in first.nudged({})]
    normals = sum(law.endswith("normal") for law in noise)
    if any(truth.discrete) or not 0 < (normals or len(noise)) <= truth.dim:
        return None
    unused = len(noise) < max(counts)
    if not unused and not _is_walk_or_gradient_step(first, len(noise)):
        return None  # direct or Gibbs draws, which need no test
    if unused and kernel.mutates():
        return Cause("candidate-not-copied")
    return at_once(_unbalanced_drift(singles[:8], truth), Cause("always-accepts", ""))


def _unbalanced_drift(singles: list[RiggedStep], truth: Truth) -> Cause | None:
    """A step of c·∇log f needs noise of variance 2c, or less if it goes much of the way home."""
    still = dict.fromkeys(singles[0].nudged({}), 0.0)
    if len(still) != truth.dim or truth.log_density(truth.pilot[:1]) is None:
        return None
    starts, nudges = np.array([t.start for t in singles]), 1e-5 * np.diag(truth.scale)
    drifts = np.array([t.run(still).value[-1] for t in singles]) - starts
    rises = [truth.log_f(starts + h) - truth.log_f(starts - h) for h in nudges]
    slopes = np.transpose(rises) / (2 * nudges.diagonal())
    c = np.sum(drifts * slopes) / np.sum(slopes**2)
    if not np.abs(drifts - c * slopes).max() < 1e-3 * np.abs(drifts).max():
        return None
    if c < 0:
        return Cause("gradient-sign")
    kicks = [singles[0].run(still | {k: 1}).value[-1] - starts[0] - drifts[0] for k in still]
    variance, least = np.sum(np.square(kicks)) / truth.dim, c * (2 - c / truth.pilot.var(0).min())
    balanced = 0.7 * least < variance < 2.8 * c
    return None if balanced else Cause("noise-mismatches-drift", variance, 2 * c)


def flips_blindly(singles: list[RiggedStep]) -> Cause | None:
    """Do the same random numbers flip the same spins, whatever the state?"""
    some, flipped = singles[:12], False
    for trial in some:
        ends = np.array([replace(trial, start=other.start).natural.value for other in some])
        flips = ends[:, 0] != ends[:, 1]
        if (flips != flips[0]).any():
            return None
        flipped |= flips.any()
    return Cause("always-accepts", "") if flipped else None


def redraws(singles: list[RiggedStep], usual: int) -> bool:
    """Of the steps that draw extra numbers, do most draw none once their first noise is 0?"""
    long = [trial for trial in singles if len(trial.natural.rng.laws) > usual]
    still = dict.fromkeys(range(usual - 1), 0.0)
    same_law = all(len(set(t.natural.rng.laws[:-1])) == 1 for t in long)
    return same_law and np.mean([len(t.run(still).rng.laws) == usual for t in long]).item() > 0.5


def _retries(trial: RiggedStep) -> bool:
    """Does failing a test lead to another, with a number of its own? A slice keeps its level."""

    def failing(forced: Forced) -> Forced:
        path, rng = trial.run(forced)
        for k, end in product(rng.probed[::-1], (-EXTREME, EXTREME)):
            if k > max(forced, default=-1) and not np.isnan(path).any():
                passed, failed = (trial.run({**forced, k: z}) for z in (end, -end))
                if (passed.value == path).all() and len(failed.rng.laws) > len(rng.laws):
                    return {**forced, k: -end}
        return {}

    return bool((first := failing({})) and failing(first))


def rejects_elsewhere(singles: list[RiggedStep], kernel: StepRunner) -> Cause | None:
    """Is there a test, whose rejection leads somewhere other than x or is not what is recorded?"""
    if decision := usual_decision(found := find_moves(singles, astray=True)):
        return Cause("rejection-moves") if record(found, decision).follows() else None
    later = isinstance(kernel, LoopRunner) and is_test(find_moves(trials(kernel, 2), astray=True))
    return Cause("records-candidates") if later else None


def _is_walk_or_gradient_step(trial: RiggedStep, noises: int) -> bool:
    """A walk carries x along unchanged, and a gradient mixes related coordinates symmetrically."""
    truth, same = trial.kernel.truth, np.eye(len(trial.start))
    ends = [replace(trial, start=trial.start + NUDGE * axis).natural.value[-1] for axis in same]
    slopes = (np.array(ends) - trial.natural.value[-1]) / NUDGE
    if np.allclose(slopes, same, atol=1e-4):
        return True
    related = np.abs(np.corrcoef(truth.pilot.T) - same) > 0.2
    mixes = slopes[related | (same == 1)].all() and np.allclose(slopes, slopes.T, 0.01, 1e-4)
    return bool(mixes and noises >= truth.dim)


def undecided(
    singles: list[RiggedStep], seen: list[SeenMove], climbs: Array, truth: Truth
) -> Cause | None:
    """It sometimes stays, yet no one draw was seen to decide when."""
    if _stays_only_at_edges(singles, truth) and not climbs.all():
        return Cause("always-accepts", " in the support")
    if len(seen) < 4 or any(truth.discrete):
        return None
    stayed = [len(t.natural.rng.laws) for t in singles if (t.natural.value[-1] == t.start).all()]
    if len(stayed) > 3 and all(min(m.trial.nudged({}), default=0) >= max(stayed) for m in seen[:8]):
        return Cause("untested-candidate")
    for move in seen[:8]:
        rng = move.trial.natural.rng
        in_part = (move.x == move.y).any()  # each coordinate may have a test of its own
        hidden = rng.bit_generator.state != np.random.PCG64(move.trial.seed).state
        if in_part or hidden or move.decision or not rng.laws:
            return None
    spare = any(len(m.trial.nudged({})) < len(m.trial.natural.rng.laws) for m in seen[:8])
    return None if spare else Cause("no-uniform")


def _stays_only_at_edges(singles: list[RiggedStep], truth: Truth) -> bool:
    """The same random numbers, from a state that they do move, show where a step meant to go."""
    stuck = [trial for trial in singles if (trial.natural.value[-1] == trial.start).all()]
    outside = []
    for trial in stuck[:10]:
        ends = np.array([replace(trial, start=t.start).natural.value for t in singles[-16:]])
        x, y = ends[(ends[:, 0] != ends[:, 1]).any(axis=1)].swapaxes(0, 1)
        if len(x) > 1 and np.allclose(y - x, (y - x)[0]):
            outside.append(np.isneginf(truth.log_f(trial.start + (y - x)[:1])).all())
        elif len(x):
            return False
    return bool(outside) and all(outside)
