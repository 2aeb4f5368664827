"""When a loop's first step is right, see what it carries wrongly into its second."""

from dataclasses import replace
from itertools import product

import numpy as np

from mcmc_core._util.types import Array

from .._causes import UNFILLED, Finding
from .._exploration import moves as moved_steps
from .._truth import Truth
from .._walkers import Run, Step
from .moves import Decision, Trial, dissected, is_test, trials, usual_decision
from .record import Record, record
from .rigged import EXTREME, NUDGE, Outcome, Settings, agrees, rigged
from .steering import steer

TEST_LAWS = ("random", "uniform", "exponential")  # the last stands for −log u
DRAWN_ONCE = (
    "a random number is drawn once, outside the loop, and used in every step. Draw the {} afresh "
    "each time."
)
FROM_REJECTED = (
    "the next candidate is made from a rejected one. After a rejection, propose from x again."
)
FROM_START = "every candidate is made from the starting point. Propose from the present x."
GOES_BACK = (
    "a rejection records an earlier state in place of the present x. Check the index, and that x "
    "itself is updated after a move."
)
NEVER_UPDATED = (
    "x is never updated. Each draw is one step from the starting point, whatever came between. "
    "Make each step from the newest state."
)
DROPS_REJECTIONS = (
    "rejections are not recorded as repeats. They are rare here, but when one is forced your loop "
    "returns fewer draws. Record x once after every step, moved or not."
)
ONE_ARRAY = (
    "every draw of a run is its last state. Your list holds the same array again and again, which "
    "the loop then changes in place. Record `x.copy()`."
)
STALE = (
    "a stale log f, or a stale part of it such as the prior. After a move, what your loop has "
    "stored is no longer that of x. Update all of it whenever you update x."
)
OVERWRITTEN = (
    "a stale log f. After a rejection, the stored log f is no longer that of x. Update it only "
    "when you update x."
)
REWRITES = (
    "a later step changes an earlier draw. Either a move is written over the draw before it, or "
    "your list holds an array that the loop then changes in place. Record a copy of x, once."
)


def explain(kernel: Step, first: Record, decision: Decision) -> Finding:
    """Nothing is found if the second step is right too."""
    pairs = trials(kernel, steps=2)
    moves = dissected(pairs)
    second = usual_decision(moves)
    if second and second.place == decision.place:
        return Finding(DRAWN_ONCE.format("uniform of the acceptance test"))
    if cause := _wrong_origin([move.trial for move in moves], first):
        return Finding(cause)
    if is_test(dissected(pairs, astray=True)):
        return Finding(GOES_BACK)
    if not second:
        return Finding()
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
        return Finding()
    # An independence sampler may store f/q, and then its Hastings term goes stale too.
    from_start = [steering.log_hastings(m.trial.start, m.y) if steering else 0 for m in moves]
    if any(agrees(seen.chances[went], (stale * np.exp(t))[went]) for t in (term, from_start)):
        return Finding(STALE)
    for cause, after in [(STALE, went), (OVERWRITTEN, ~went)]:
        if agrees(seen.chances[~after], ratio[~after]) and wrong[after].sum() >= 3:
            return Finding(cause)
    return Finding(
        seen="Your first step accepts with the right probability, and your second does not. Look "
        "at what the loop carries from one step to the next."
    )


def flaw(paths: Array, kernel: Step) -> str | None:
    """Why the loop is not a chain at all, though each of its draws may follow the target."""
    moved = moved_steps(paths)
    if moved[:, 0].sum() >= 50 and not moved[:, 1:].any():
        return ONE_ARRAY if kernel.truth.shape else NEVER_UPDATED
    return NEVER_UPDATED if _restarts(kernel) else None


def unfilled(paths: Array) -> str | None:
    for name, t in [("first", 1), ("last", -1)]:
        if not np.ptp(paths[:, t]) and np.ptp(paths[:, paths.shape[1] // 2]):
            return UNFILLED.format(name, f"exactly {paths[0, t, 0]:g}")
    return None


def starts_afresh(paths: Array, truth: Truth) -> bool:
    """Does each state say something of the next, except for the start that the loop was given?"""

    def related(t: int) -> bool:
        before, after = (truth.scores(paths[:, n])[:, truth.varying].T for n in (t, t + 1))
        links = [np.corrcoef(a, b)[0, 1] for a, b in zip(before, after, strict=True)]
        return bool((np.abs(links) > 5 / np.sqrt(len(paths))).any())

    return related(-2) and not related(0)


def rewrites(kernel: Run) -> str | None:
    """Does the first draw change when the run goes on, with the same numbers for its first step?"""
    changed = 0
    for one, two in zip(trials(kernel), trials(kernel, steps=2), strict=True):
        (short, few), (long, more) = one.natural, two.natural
        calls = [*few.starts, len(few.laws)]
        if calls == more.starts[: len(calls)] and few.values == more.values[: len(few.values)]:
            changed += bool((short[1] != long[1]).any() and (long[1] == long[2]).all())
    return REWRITES if changed >= 3 else None


def drops_rejections(kernel: Run) -> bool:
    """Does a run get shorter when one uniform is forced to an end of its range?"""

    def length(seed: int, settings: Settings) -> Outcome:
        x = kernel.truth.point(kernel.truth.pilot[seed])
        return rigged(lambda rng: np.array(len(kernel.draws(x, 4, rng))), seed, settings, ())

    for seed in range(6):
        usual, rng = length(seed, {})
        tests = [k for k in rng.probed if rng.laws[k].endswith(TEST_LAWS)]
        forced = product(tests[-4:], (EXTREME, -EXTREME))
        if any(length(seed, {k: end}).value < usual for k, end in forced):
            return True
    return False


def _restarts(kernel: Step) -> bool:
    """Does the second state depend on the start, and yet never on the draws that made the first?"""
    count = 0
    for trial in trials(kernel, steps=2):
        first = [mask[2].any() for mask in trial.nudged({}).values() if mask[1].any()]
        if any(first):
            return False
        beside = replace(trial, start=trial.start + NUDGE).natural.value[-1]
        count += bool(first) and (beside != trial.natural.value[-1]).any()
    return count >= 5


def _wrong_origin(pairs: list[Trial], first: Record) -> str | None:
    """Which of the random numbers does the second candidate depend on?"""
    sure = next((move for move in first.moves if move.chance == 1), None)
    if not sure or not (noise := len(sure.trial.nudged({}))):
        return None
    beside = Trial(sure.trial.kernel, sure.x + NUDGE, sure.trial.seed).natural.value[-1]
    causes = []
    for trial in pairs:
        start, middle, end = trial.natural.value
        if (end == middle).all():
            continue
        masks = [[row.any() for row in mask] for mask in trial.nudged({}).values()]
        own = sum(mask[2] and not mask[1] for mask in masks)
        if own > noise and (middle == start).all():
            causes.append(FROM_REJECTED)
        elif own == 0:
            causes.append(DRAWN_ONCE.format("candidate's noise, or the momentum,"))
        elif (beside != sure.y).any() and any(mask[1] and not mask[2] for mask in masks):
            causes.append(FROM_START)
    return next((cause for cause in causes if causes.count(cause) >= 3), None)
