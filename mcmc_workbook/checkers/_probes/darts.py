"""Find how likely a rejection sampler is to keep each candidate, and compare that with f / h."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise, permutations, product

import numpy as np
from scipy.special import ndtr

from mcmc_core._util.types import Array

from .._causes import LOW_ENVELOPE, OFF_BY_ONE, Finding, at_once, falls_short
from .._truth import Truth
from . import workings
from .rigged import EXTREME, MOST_DRAWS, NUDGE, Outcome, Rigged, Settings, agrees, chance, rigged

Draw = Callable[[Settings], float]
Run = Callable[[Settings], Outcome]
SCORES = np.linspace(-3.2, 3.2, 49)
RULE = "Keep x when `u * c * h(x) < f(x)`."
NO_H = f"h is missing from the test, so the draws follow h(x)·f(x). The envelope is c·h(x). {RULE}"
TIMES_H = f"the test multiplies f by h, where it should divide. {RULE}"
UPSIDE_DOWN = f"the ratio is upside down: it is f over the envelope. {RULE}"
WRONG_WAY = f"the test is the wrong way round: it keeps the darts that land above f. {RULE}"
PLAIN_UNIFORM = "a log ratio compared with a plain uniform. Compare `log(u)` with the log ratio."
ALL_KEPT = (
    "every candidate is kept in the end, so your draws follow h. Is the envelope far too low, or "
    "the candidate not drawn again after a rejection? "
) + RULE
NO_HEIGHT = (
    "no random number decides which candidates are kept. Each dart needs a uniform of its own "
    f"for its height, apart from the one that makes x. {RULE}"
)
NO_CHANCE = (
    "the ratio in your test is never between 0 and 1, so u decides nothing. Is one log density "
    "divided by the other, or a log compared with a plain number? "
) + RULE
RETURNS_HEIGHT = "your function returns the height of the dart. The draw is its position, x."
SAME_HEIGHT = "after a rejection, the same u is used again. Draw both x and u afresh for each dart."
WRONG_DENSITY = "the density in your test is not the target's. Check f, term by term."
WRONG_H = (
    "the height that f is compared with is wrong: it should be uniform from 0 to c·h(x). You work "
    "out f rightly, so either the h in your test is not the density of your candidates, or u is "
    "not uniform between 0 and 1."
)
SCALED_H = (
    "the h in your test is not the density of your candidates, but that to the power {:.3g}. Is a "
    "rate taken for a scale, or a variance for a standard deviation?"
)
NOT_FLAT = (
    "your candidates are uniform, and the chance of keeping x is not in proportion to f(x). Either "
    "the density in your test is not the target's, or the h in your test is not flat."
)
OR_HEIGHT = " Or your function returns the height of the dart in place of its position."
EITHER = (
    "the ratio in your test is not f(x) / h(x) times a constant. Either the density in your test "
    "is not the target's, or the h in your test is not the density of your candidates. Print each "
    "at two points, and check them by hand."
)
UNRELATED = (
    "the chance of keeping x does not depend on x. The point that you test must be the one that "
    "you return, and the test must use f there."
)
RETURNS_DENSITY = "your function returns the density at the dart. The draw is its position, x."
NOT_UNIFORM = "the height of the dart is not uniform from 0. Use `rng.random()` for u."
OUTSIDE = "f is not 0 outside the support, so candidates out there are kept."
RIGHT_AT_FIRST = (
    "Your first candidate is kept with the right chance. Look at what follows a rejection."
)


def explain(sample: Callable[[Rigged], Array], draws: Array, truth: Truth, seed: int) -> Finding:
    """`sample(rng)` makes one draw, and `draws` are many that it made."""
    if truth.dim > 1 or truth.discrete[0]:
        return _without_h(sample, draws, truth, seed)
    run = partial(rigged, sample, seed)

    def draw(settings: Settings) -> float:
        return float(run(settings).value.flat[0])

    rng = run({}).rng
    if sum(_is_kept(draw, k, rng.score(k), {}) for k in rng.probed) > 1:
        return _without_h(sample, draws, truth, seed)  # several numbers make up a candidate
    stop = [*rng.starts, len(rng.laws)][min(1, len(rng.starts))]
    places = list(dict.fromkeys([0, *rng.starts[:3], stop // 2, 1]))
    for aim, height in permutations(places, 2):
        darts = np.array([_dart(draw, aim, height, z) for z in SCORES[::4]])
        # A real height is best at one extreme. If only middling ones do, the roles are swapped.
        never = SCORES[::4][np.isnan(darts[:, 0])]
        if height < aim and sum(_is_kept(draw, aim, z, {height: 0.0}) for z in never) >= 3:
            return Finding(RETURNS_HEIGHT if _is_height(draw, aim, height) else None)
        if np.sum(darts[:, 1] < 1) < 2:
            continue
        if np.nanmax(darts[:, 1]) - np.nanmin(darts[:, 1]) > 1e-6:
            found = _wrong_test(run, draw, aim, height, truth)
            if found.seen == RIGHT_AT_FIRST and _height_is_kept(sample, aim, height):
                return Finding(SAME_HEIGHT)
            right_shape = found.seen == RIGHT_AT_FIRST or found.cause == LOW_ENVELOPE
            if right_shape or _leaves_out(draw, aim, height, truth):
                short = found.cause != RETURNS_DENSITY and falls_short(draws, truth)
                return Finding(at_once(short, found.cause)) if short else found
            return found
        if height > aim:
            return Finding(UNRELATED)
    kept = {aim: np.array([_is_kept(draw, aim, z, {}) for z in SCORES]) for aim in rng.starts[:2]}
    if kept and 0.1 < kept[0].mean() < 0.95:
        first_time = run({0: SCORES[kept[0]][0]}).rng
        return Finding(NO_CHANCE if len(first_time.starts) > 1 else NO_HEIGHT)
    return Finding(ALL_KEPT if {row.mean() for row in kept.values()} == {0, 1} else None)


def _without_h(sample: Callable[[Rigged], Array], draws: Array, truth: Truth, seed: int) -> Finding:
    """For candidates whose density we cannot read. One is kept if no more numbers are drawn."""
    runs = [partial(rigged, sample, seed + n, shape=(1, truth.dim)) for n in range(60)]
    used, *_, most = sorted((run({}).rng.laws for run in runs), key=len)
    if most == used or len(used) > MOST_DRAWS:
        return Finding()

    def kept(run: Run, height: int, score: float) -> bool:
        return len(run({height: score}).rng.laws) == len(used)

    for height, end in product(range(len(used))[::-1], (-EXTREME, EXTREME)):
        some = [run for run in runs if kept(run, height, end)]
        x, near = (np.array([run({height: z}).value[0] for run in some]) for z in (end, end * 0.9))
        if len(some) < 20 or np.mean(x == near) < 0.8 or len(np.unique(x)) < 3:
            continue
        chances = np.array([chance(partial(kept, run, height), end) for run in some]).round(14)
        if len(set(chances[(part := chances < 1)].round(6))) < 2:
            continue
        capped = len(np.unique(x[~part], axis=0)) > 1
        fault = at_once(falls_short(draws, truth), LOW_ENVELOPE * capped)
        for shift, way in [(0, ""), (1, "up"), (-1, "down")][: 3 if truth.whole else 1]:
            f = np.exp(truth.log_f(x + shift))
            if agrees(chances, f * np.median((chances / f)[part]), 0.95):
                return Finding(OFF_BY_ONE.format("x", way) if shift else fault or NO_H)
        flat = used.count("integers") == len(used) - 1
        return Finding(NOT_FLAT if flat else fault or EITHER)
    return Finding()


def _is_kept(draw: Draw, aim: int, z: float, settings: Settings) -> bool:
    """Does the result follow the draw at `aim`?"""
    return abs(draw({**settings, aim: z + NUDGE}) - draw({**settings, aim: z})) > 0


def _dart(draw: Draw, aim: int, height: int, z: float) -> tuple[float, float, float]:
    """The candidate at score z, its chance of being kept, and log h. NaN if it never is kept."""
    for end in (-EXTREME, EXTREME):
        x, beside = (draw({aim: score, height: end}) for score in (z, z + NUDGE))
        if abs(beside - x) > 0:
            other, other_beside = (draw({aim: score, height: -end}) for score in (z, z + NUDGE))
            log_h = -z * z / 2 - np.log(abs(beside - x))
            if other != other_beside:
                return x, 1.0, log_h
            return x, chance(lambda score, x=x: draw({aim: z, height: score}) == x, end), log_h  # type: ignore[misc]
    return np.nan, np.nan, np.nan


def _is_height(draw: Draw, aim: int, other: int) -> bool:
    """A height is a multiple of its uniform, wherever the dart is."""
    low, lower = ([draw({aim: z, other: s}) / ndtr(z) for s in (-1, 0, 1)] for z in (-4, -5))
    return np.allclose(np.abs([*low, *lower]), abs(low[0]), 1e-6, 0)


def _leaves_out(draw: Draw, aim: int, height: int, truth: Truth) -> bool:
    """Are the two most extreme candidates both kept at times, with some of the target beyond?"""
    ends = [_dart(draw, aim, height, z)[0] for z in (-5, 5)]
    beyond = (truth.pilot < min(ends)) | (truth.pilot > max(ends))
    return bool(np.isfinite(ends).all() and beyond.mean() > 0.002)


def _height_is_kept(sample: Callable[[Rigged], Array], aim: int, height: int) -> bool:
    """A dart that takes two random numbers at first should take two each time."""
    counts = {len(rigged(sample, seed, {}).rng.laws) for seed in range(30)}
    return height < aim and {2, 3} <= counts


def _wrong_test(run: Run, draw: Draw, aim: int, height: int, truth: Truth) -> Finding:
    darts = np.array([(z, *_dart(draw, aim, height, z)) for z in SCORES])
    scores, x, chances, log_h = darts[np.isfinite(darts[:, 1])].T
    log_f, part = truth.log_f(x[:, None]), chances < 1
    if agrees(chances, x * np.median(chances / x)) and len(set(np.diff(x) < 0)) == 2:
        return Finding(RETURNS_DENSITY)
    if not np.isfinite(log_f).any():
        return Finding(OUTSIDE)
    log_f, log_h = log_f - log_f.max(), log_h - log_h.max()

    def scaled(log_shape: Array, values: Array = chances) -> Array:
        return np.median(values[part] / np.exp(log_shape[part])) * np.exp(log_shape)

    if agrees(chances, right := scaled(log_f - log_h)):
        if np.isneginf(log_f[chances > 1e-6]).any():
            return Finding(OUTSIDE)
        if right.max() > 1.02:
            return Finding(LOW_ENVELOPE)
        return Finding(seen=RIGHT_AT_FIRST)
    shapes = {None: log_f - log_h, NO_H: log_f, TIMES_H: log_f + log_h, UPSIDE_DOWN: log_h - log_f}
    for cause, shape in shapes.items():
        tests = {
            None: scaled(shape),
            WRONG_WAY: 1 - scaled(shape, 1 - chances),
            PLAIN_UNIFORM: shape + np.median((chances - shape)[part]),
        }
        for test, formula in tests.items():
            if agrees(chances, formula) or (test and np.allclose(chances, formula, 0, 2e-3)):
                return Finding(at_once(test, cause))
    ratio = np.exp(np.minimum(log_f - log_h, 300))
    slope, start = np.linalg.lstsq(np.vander(ratio[part], 2), chances[part], None)[0]
    rng = run({height: -EXTREME}).rng
    shifted = height < len(rng.values) and abs(rng.values[height]) > 1e-6
    shifted = shifted and rng.laws[height].endswith(("normal", "uniform"))
    if shifted or agrees(chances, start + slope * ratio, 0.9):
        return Finding(NOT_UNIFORM)
    if np.isneginf(log_f[chances > 1e-6]).any():
        return Finding(OUTSIDE)
    some = np.flatnonzero(part & (chances > 1e-4))
    some = some[:: max(1, len(some) // 6)]

    end = -EXTREME if draw({aim: scores[0], height: -EXTREME}) == x[0] else EXTREME

    def both(a: int, b: int) -> list[float]:
        return [draw({aim: scores[n], height: end}) for n in (a, b)]

    runs = [partial(both, a, b) for a, b in pairwise(some.tolist())]
    drawn = [value for n in some for value in run({aim: scores[n], height: end}).rng.values]
    changes = (np.diff(values[some]) for values in (np.log(chances), log_f, -log_h))
    seen = workings.Workings(runs, np.append(x, drawn)).shown(*changes)
    if not seen.density and np.ptp(log_h) < 1e-3:
        return Finding(NOT_FLAT + OR_HEIGHT * (height < aim and _is_height(draw, aim, height)))
    if not seen.density and seen.proposal:
        return Finding(WRONG_DENSITY)
    if seen.density and not seen.proposal:
        return Finding(WRONG_H)
    # The power of f or of h that would account for the chances, if the other is right.
    log_chances = np.diff(np.log(chances[some]))
    f, h = np.diff(log_f[some]), np.diff(log_h[some])
    of_f, of_h = (
        len(some) > 4 and np.ptp(p) < 1e-3 for p in ((log_chances + h) / f, (f - log_chances) / h)
    )
    if of_f != of_h:
        power = np.median((f - log_chances) / h)
        return Finding(WRONG_DENSITY if of_f else SCALED_H.format(power))
    return Finding(None if all(seen) else EITHER)
