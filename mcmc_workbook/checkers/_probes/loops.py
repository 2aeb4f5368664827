"""When a loop's first step is right, see what it carries wrongly into its second."""

from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np

from mcmc_core._util.types import Array

from .._causes import Cause, Diagnosis
from .._exploration import moves as moved_steps
from .._runners import LoopRunner, StepRunner
from .._truth import Truth
from .moves import Decision, RiggedStep, find_moves, is_test, trials, usual_decision
from .record import MoveRecord, record
from .rigged import EXTREME, NUDGE, Forced, RiggedRun, agrees, rigged
from .steering import steer

TEST_LAWS = ("random", "uniform", "exponential")  # the last stands for −log u


def explain(kernel: StepRunner, first: MoveRecord, decision: Decision) -> Diagnosis:
    """Nothing is found if the second step is right too."""
    pairs = trials(kernel, steps=2)
    moves = find_moves(pairs)
    second = usual_decision(moves)
    if second and second.place == decision.place:
        return Diagnosis(Cause("drawn-once", "uniform of the acceptance test", which=["u"]))
    if cause := _wrong_origin([move.trial for move in moves], first):
        return Diagnosis(cause)
    if is_test(find_moves(pairs, astray=True)):
        return Diagnosis(Cause("records-earlier-state"))
    if not second:
        return Diagnosis()
    moves = [move for move in moves if move.decision in (None, second) or not kernel.truth.whole]
    seen = record(moves, None)
    steering = steer(first.moves[0], decision) if first.known and not first.symmetric else None
    term = np.array([steering.log_hastings(m.x, m.y) if steering else 0 for m in moves])
    starts = np.array([move.trial.start for move in moves])
    went = np.array([(move.x != move.trial.start).any() for move in moves])
    ratio = np.exp(seen.new - seen.old + term)
    stale = np.exp(seen.new - kernel.truth.log_f(starts))
    wrong = np.abs(seen.chances / np.minimum(ratio, 1) - 1) > 1e-3
    if wrong.sum() < 3:
        return Diagnosis()
    # An independence sampler may store f/q, and then its Hastings term goes stale too.
    from_start = [steering.log_hastings(m.trial.start, m.y) if steering else 0 for m in moves]
    if any(agrees(seen.chances[went], (stale * np.exp(t))[went]) for t in (term, from_start)):
        return Diagnosis(Cause("stale-after-move"))
    for cause, after in [
        (Cause("stale-after-move"), went),
        (Cause("stale-after-rejection"), ~went),
    ]:
        if agrees(seen.chances[~after], ratio[~after]) and wrong[after].sum() >= 3:
            return Diagnosis(cause)
    return Diagnosis(
        seen="Your first step accepts with the right probability, and your second does not. Look "
        "at what the loop carries from one step to the next."
    )


def flaw(paths: Array, kernel: StepRunner) -> Cause | None:
    """Why the loop is not a chain at all, though each of its draws may follow the target."""
    moved = moved_steps(paths)
    if moved[:, 0].sum() >= 50 and not moved[:, 1:].any():
        return Cause("records-one-array" if kernel.truth.shape else "state-never-updated")
    return Cause("state-never-updated") if _restarts(kernel) else None


def unfilled(paths: Array) -> Cause | None:
    for name, t in [("first", 1), ("last", -1)]:
        if not np.ptp(paths[:, t]) and np.ptp(paths[:, paths.shape[1] // 2]):
            return Cause("unfilled-slot", name, f"exactly {paths[0, t, 0]:g}")
    return None


def starts_afresh(paths: Array, truth: Truth) -> bool:
    """Does each state say something of the next, except for the start that the loop was given?"""

    def related(t: int) -> bool:
        before, after = (truth.scores(paths[:, n])[:, truth.varying].T for n in (t, t + 1))
        links = [np.corrcoef(a, b)[0, 1] for a, b in zip(before, after, strict=True)]
        return bool((np.abs(links) > 5 / np.sqrt(len(paths))).any())

    return related(-2) and not related(0)


def rewrites(kernel: LoopRunner) -> Cause | None:
    """Does the first draw change when the run goes on, with the same numbers for its first step?"""
    changed = 0
    for one, two in zip(trials(kernel), trials(kernel, steps=2), strict=True):
        (short, few), (long, more) = one.natural, two.natural
        calls = [*few.starts, len(few.laws)]
        if calls == more.starts[: len(calls)] and few.values == more.values[: len(few.values)]:
            changed += bool((short[1] != long[1]).any() and (long[1] == long[2]).all())
    return Cause("overwrites-draw") if changed >= 3 else None


def drops_rejections(kernel: LoopRunner) -> bool:
    """Does a run get shorter when one uniform is forced to an end of its range?"""

    def length(seed: int, forced: Forced) -> RiggedRun:
        x = kernel.truth.point(kernel.truth.pilot[seed])
        return rigged(lambda rng: np.array(len(kernel.draws(x, 4, rng))), seed, forced, ())

    for seed in range(6):
        usual, rng = length(seed, {})
        tests = [k for k in rng.probed if rng.laws[k].endswith(TEST_LAWS)]
        forced = product(tests[-4:], (EXTREME, -EXTREME))
        if any(length(seed, {k: end}).value < usual for k, end in forced):
            return True
    return False


def _restarts(kernel: StepRunner) -> bool:
    """Does the second state depend on the start, and yet never on the draws that made the first?"""
    count = 0
    for trial in trials(kernel, steps=2):
        first = [mask[2].any() for mask in trial.nudged({}).values() if mask[1].any()]
        if any(first):
            return False
        beside = replace(trial, start=trial.start + NUDGE).natural.value[-1]
        count += bool(first) and (beside != trial.natural.value[-1]).any()
    return count >= 5


def _wrong_origin(pairs: list[RiggedStep], first: MoveRecord) -> Cause | None:
    """Which of the random numbers does the second candidate depend on?"""
    sure = next((move for move in first.moves if move.chance == 1), None)
    if not sure or not (noise := len(sure.trial.nudged({}))):
        return None
    beside = RiggedStep(sure.trial.kernel, sure.x + NUDGE, sure.trial.seed).natural.value[-1]
    causes = []
    for trial in pairs:
        start, middle, end = trial.natural.value
        if (end == middle).all():
            continue
        masks = [[row.any() for row in mask] for mask in trial.nudged({}).values()]
        own = sum(mask[2] and not mask[1] for mask in masks)
        if own > noise and (middle == start).all():
            causes.append(Cause("proposes-from-rejected"))
        elif own == 0:
            causes.append(Cause("drawn-once", "candidate's noise, or the momentum,"))
        elif (beside != sure.y).any() and any(mask[1] and not mask[2] for mask in masks):
            causes.append(Cause("proposes-from-start"))
    counts = Counter(cause.id for cause in causes)
    return next((cause for cause in causes if counts[cause.id] >= 3), None)
