"""Find how likely a rejection sampler is to keep each candidate, and compare that with f / h."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise, permutations, product

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.types import Array

from .._causes import Cause, Diagnosis, at_once
from .._draw_causes import falls_short
from .._truth import Truth
from . import workings
from .rigged import EXTREME, MOST_DRAWS, NUDGE, Forced, Rigged, RiggedRun, agrees, chance, rigged

Draw = Callable[[Forced], float]
Sampling = Callable[[Forced], RiggedRun]
SCORES = np.linspace(-3.2, 3.2, 49)
CLIPPED = 0.005  # of the height of f. A constant rounded to three figures is out by less
RIGHT_AT_FIRST = (
    "Your first candidate is kept with the right chance. Look at what follows a rejection."
)


def explain(sample: Callable[[Rigged], Array], draws: Array, truth: Truth, seed: int) -> Diagnosis:
    """`sample(rng)` makes one draw, and `draws` are many that it made.

    `position` and `height` are the places of the random numbers that make x and that test it.
    """
    if truth.dim > 1 or truth.discrete[0]:
        return _without_h(sample, draws, truth, seed)
    run = partial(rigged, sample, seed)

    def draw(forced: Forced) -> float:
        return float(run(forced).value.flat[0])

    rng = run({}).rng
    if sum(_is_kept(draw, k, rng.score(k), {}) for k in rng.probed) > 1:
        return _without_h(sample, draws, truth, seed)  # several numbers make up a candidate
    for position, height in permutations(_places(rng), 2):
        candidates = np.array([_candidate(draw, position, height, z) for z in SCORES[::4]])
        # A real height is best at one extreme. If only middling ones do, the roles are swapped.
        never = SCORES[::4][np.isnan(candidates[:, 0])]
        if (
            height < position
            and sum(_is_kept(draw, position, z, {height: 0.0}) for z in never) >= 3
        ):
            swapped = _is_height(draw, position, height)
            return Diagnosis(Cause("returns-height") if swapped else None)
        if np.sum(candidates[:, 1] < 1) < 2:
            continue
        if np.nanmax(candidates[:, 1]) - np.nanmin(candidates[:, 1]) > 1e-6:
            found = _wrong_test(run, draw, position, height, truth)
            right = bool(found.seen)  # the first candidate is kept with the right chance
            if right and _height_is_kept(sample, position, height):
                return Diagnosis(Cause("height-reused"))
            if right or found.id == "low-envelope" or _leaves_out(draw, position, height, truth):
                short = found.id != "returns-density" and falls_short(draws, truth)
                return Diagnosis(at_once(short, found.cause)) if short else found
            return found
        if height > position:
            return Diagnosis(Cause("tests-another-point"))
    kept = {
        position: np.array([_is_kept(draw, position, z, {}) for z in SCORES])
        for position in rng.starts[:2]
    }
    if kept and 0.1 < kept[0].mean() < 0.95:
        calls = len(run({0: SCORES[kept[0]][0]}).rng.starts)  # for a candidate that is kept
        return Diagnosis(Cause("height-decides-nothing" if calls > 1 else "no-height"))
    all_or_none = {row.mean() for row in kept.values()} == {0, 1}
    return Diagnosis(Cause("keeps-all") if all_or_none else None)


def low_envelope(sample: Callable[[Rigged], Array], truth: Truth, seed: int) -> Diagnosis:
    """Is a candidate always kept where f / h asks for a chance above 1?

    An envelope that only clips the peak changes the draws too little for any test of them.
    """
    if truth.dim > 1 or truth.discrete[0] or truth.log_density(truth.pilot[:1]) is None:
        return Diagnosis()
    run = partial(rigged, sample, seed)

    def draw(forced: Forced) -> float:
        return float(run(forced).value.flat[0])

    def measured(places: tuple[int, int], scores: Array) -> tuple[Array, Array, Array]:
        """The scores of the candidates that may be kept, their chances, and log f / h."""
        rows = np.array([(z, *_candidate(draw, *places, z)) for z in scores])
        # Where f is 0, the next candidate comes back at any height, with a chance just short of 1.
        real = (rows[:, 2] == 1) | (rows[:, 2] < 1 - 1e-9)
        z, x, chances, log_h = rows[real].T
        return z, chances, truth.log_f(x[:, None]) - log_h

    for places in permutations(_places(run({}).rng), 2):
        z, chances, log_ratio = measured(places, SCORES[::2])
        if (part := (chances < 1) & np.isfinite(log_ratio)).sum() < 6:
            continue
        scale = np.median(np.log(chances[part]) - log_ratio[part])
        if not agrees(chances, np.exp(log_ratio + scale), 0.95):
            continue
        spacing = SCORES[2] - SCORES[0]
        near_peak = z[log_ratio.argmax()] + np.linspace(-spacing, spacing, 15)
        _, chances, log_ratio = measured(places, near_peak)
        clipped = (chances == 1) & (log_ratio + scale > CLIPPED)
        return Diagnosis(Cause("low-envelope") if clipped.any() else None)
    return Diagnosis()


def _places(rng: Rigged) -> list[int]:
    """Where the first candidate and its height may be, among the random numbers drawn."""
    stop = [*rng.starts, len(rng.laws)][min(1, len(rng.starts))]
    return list(dict.fromkeys([0, *rng.starts[:3], stop // 2, 1]))


def _without_h(
    sample: Callable[[Rigged], Array], draws: Array, truth: Truth, seed: int
) -> Diagnosis:
    """For candidates whose density we cannot read. One is kept if no more numbers are drawn."""
    runs = [partial(rigged, sample, seed + n, shape=(1, truth.dim)) for n in range(60)]
    used, *_, most = sorted((run({}).rng.laws for run in runs), key=len)
    if most == used or len(used) > MOST_DRAWS:
        return Diagnosis()

    def kept(run: Sampling, height: int, score: float) -> bool:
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
        fault = at_once(falls_short(draws, truth), Cause("low-envelope") if capped else None)
        for shift, way in [(0, ""), (1, "up"), (-1, "down")][: 3 if truth.whole else 1]:
            f = np.exp(truth.log_f(x + shift))
            if agrees(chances, f * np.median((chances / f)[part]), 0.95):
                unshifted = fault or Cause("envelope-missing")
                return Diagnosis(Cause("off-by-one", "x", way) if shift else unshifted)
        if used.count("integers") == len(used) - 1:
            return Diagnosis(Cause("density-or-flat-envelope"))
        return Diagnosis(fault or Cause("density-or-envelope"))
    return Diagnosis()


def _is_kept(draw: Draw, position: int, z: float, forced: Forced) -> bool:
    """Does the result follow the draw at `position`?"""
    return abs(draw({**forced, position: z + NUDGE}) - draw({**forced, position: z})) > 0


def _candidate(draw: Draw, position: int, height: int, z: float) -> tuple[float, float, float]:
    """The candidate at score z, its chance of being kept, and log h. NaN if it never is kept."""
    for end in (-EXTREME, EXTREME):
        x, beside = (draw({position: score, height: end}) for score in (z, z + NUDGE))
        if abs(beside - x) > 0:
            other, other_beside = (
                draw({position: score, height: -end}) for score in (z, z + NUDGE)
            )
            log_h = -z * z / 2 - np.log(abs(beside - x))
            if other != other_beside:
                return x, 1.0, log_h
            return x, chance(lambda score, x=x: draw({position: z, height: score}) == x, end), log_h  # type: ignore[misc]
    return np.nan, np.nan, np.nan


def _is_height(draw: Draw, position: int, other: int) -> bool:
    """A height is a multiple of its uniform, wherever the candidate is."""
    low, lower = (
        [draw({position: z, other: s}) / special.ndtr(z) for s in (-1, 0, 1)] for z in (-4, -5)
    )
    return np.allclose(np.abs([*low, *lower]), abs(low[0]), 1e-6, 0)


def _leaves_out(draw: Draw, position: int, height: int, truth: Truth) -> bool:
    """Are the two most extreme candidates both kept at times, with some of the target beyond?"""
    ends = [_candidate(draw, position, height, z)[0] for z in (-5, 5)]
    beyond = (truth.pilot < min(ends)) | (truth.pilot > max(ends))
    return bool(np.isfinite(ends).all() and beyond.mean() > 0.002)


def _height_is_kept(sample: Callable[[Rigged], Array], position: int, height: int) -> bool:
    """An attempt that takes two random numbers at first should take two each time."""
    counts = {len(rigged(sample, seed, {}).rng.laws) for seed in range(30)}
    return height < position and {2, 3} <= counts


def _wrong_test(run: Sampling, draw: Draw, position: int, height: int, truth: Truth) -> Diagnosis:
    candidates = np.array([(z, *_candidate(draw, position, height, z)) for z in SCORES])
    scores, x, chances, log_h = candidates[np.isfinite(candidates[:, 1])].T
    log_f, part = truth.log_f(x[:, None]), chances < 1
    if agrees(chances, x * np.median(chances / x)) and len(set(np.diff(x) < 0)) == 2:
        return Diagnosis(Cause("returns-density"))
    if not np.isfinite(log_f).any():
        return Diagnosis(Cause("keeps-outside"))
    log_f, log_h = log_f - log_f.max(), log_h - log_h.max()
    outside = np.isneginf(log_f[chances > 1e-6]).any()
    if agrees(chances, right := _scaled(log_f - log_h, chances, part)):
        if outside or right.max() > 1.02:
            return Diagnosis(Cause("keeps-outside" if outside else "low-envelope"))
        return Diagnosis(seen=RIGHT_AT_FIRST)
    if cause := _usual_slips(chances, log_f, log_h):
        return Diagnosis(cause)
    ratio = np.exp(np.minimum(log_f - log_h, 300))
    slope, start = np.linalg.lstsq(np.vander(ratio[part], 2), chances[part], None)[0]
    rng = run({height: -EXTREME}).rng
    shifted = height < len(rng.values) and abs(rng.values[height]) > 1e-6
    shifted = shifted and rng.laws[height].endswith(("normal", "uniform"))
    if shifted or agrees(chances, start + slope * ratio, 0.9):
        return Diagnosis(Cause("height-not-uniform"))
    if outside:
        return Diagnosis(Cause("keeps-outside"))
    some = np.flatnonzero(part & (chances > 1e-4))
    some = some[:: max(1, len(some) // 6)]
    end = -EXTREME if draw({position: scores[0], height: -EXTREME}) == x[0] else EXTREME

    def both(a: int, b: int) -> list[float]:
        return [draw({position: scores[n], height: end}) for n in (a, b)]

    runs = [partial(both, a, b) for a, b in pairwise(some.tolist())]
    drawn = [value for n in some for value in run({position: scores[n], height: end}).rng.values]
    theirs, f, h = (np.diff(values[some]) for values in (np.log(chances), log_f, log_h))
    seen = workings.Workings(runs, np.append(x, drawn)).shown(theirs, f, -h)
    if not seen.density and np.ptp(log_h) < 1e-3:
        swapped = height < position and _is_height(draw, position, height)
        or_height = Cause("or-returns-height") if swapped else None
        return Diagnosis(Cause("density-or-flat-envelope").then(or_height))
    return Diagnosis(_density_or_envelope(seen, theirs, f, h))


def _scaled(log_shape: Array, values: Array, part: Array) -> Array:
    """A shape, times the constant that fits it to this part of the values."""
    return np.median(values[part] / np.exp(log_shape[part])) * np.exp(log_shape)


def _usual_slips(chances: Array, log_f: Array, log_h: Array) -> Cause | None:
    """A wrong ratio, a wrong test, or one of each."""
    part = chances < 1
    for ratio, shape in [
        (None, log_f - log_h),
        (Cause("envelope-missing"), log_f),
        (Cause("envelope-multiplied"), log_f + log_h),
        (Cause("envelope-over-density"), log_h - log_f),
    ]:
        for test, formula in [
            (None, _scaled(shape, chances, part)),
            (Cause("keeps-above"), 1 - _scaled(shape, 1 - chances, part)),
            (Cause("log-against-height"), shape + np.median((chances - shape)[part])),
        ]:
            if agrees(chances, formula) or (test and np.allclose(chances, formula, 0, 2e-3)):
                return at_once(test, ratio)
    return None


def _density_or_envelope(seen: workings.Shown, theirs: Array, f: Array, h: Array) -> Cause | None:
    """From one candidate to the next the log chance changes by `theirs`, and should by f − h."""
    if sum(seen) == 1:
        return Cause("wrong-height" if seen.density else "wrong-density-in-test")
    # The power of f or of h that would account for the chances, if the other is right.
    powers = (theirs + h) / f, (f - theirs) / h
    of_f, of_h = (len(f) > 3 and np.ptp(power) < 1e-3 for power in powers)
    if of_f and not of_h:
        return Cause("wrong-density-in-test")
    if of_h and not of_f:
        return Cause("envelope-power", np.median(powers[1]))
    return None if all(seen) else Cause("density-or-envelope")
