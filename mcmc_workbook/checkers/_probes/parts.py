"""Tell which part of a wrong ratio is to blame: the test, log f or the Hastings term.

A slip in one can behave just like a slip in another. So one is blamed alone only where the code is
seen to work out the other rightly.
"""

from functools import partial

import numpy as np

from mcmc_core._util.types import Array

from .._causes import Finding
from .._walkers import Run
from . import acceptance_causes as causes
from . import workings
from .moves import Decision, Move
from .record import Record
from .steering import steer, triangle

SHOWN = 6  # moves whose workings are read


def blame(seen: Record, decision: Decision) -> Finding:
    """For a proposal whose true Hastings term is known."""
    part = np.flatnonzero((seen.chances < 1) & np.isfinite(seen.log_ratio()))
    if len(part) < 4:
        return Finding()
    theirs, f, q = np.log(seen.chances[part]), (seen.new - seen.old)[part], seen.hastings[part]
    a, b = np.median((theirs - q) / f), np.median((theirs - f) / q)
    of_density, of_term = seen.follows(a, 1), not seen.symmetric and seen.follows(1, b)
    example, some = seen.example(), [seen.moves[n] for n in part[:SHOWN]]
    if not (of_density or of_term) and _in_order(theirs, f + q, some):
        return Finding(causes.WRONG_TEST, example)
    if of_density and abs(a) < 1e-3:
        return Finding(causes.NO_DENSITY, example)
    right = _workings(some).shown(theirs[:SHOWN], f[:SHOWN], q[:SHOWN])
    power = causes.POWER.format(a) if of_density else None
    # Going round a triangle shows whether the step is in balance with any density at all.
    far = sorted(some, key=lambda move: np.abs(move.y - move.x).sum())
    odds = np.abs([triangle(move, decision) for move in far[-3:]])
    balanced, uneven = of_density or not (odds > 1e-4).any(), _is_uneven(seen)
    if seen.symmetric:
        if uneven and (seen.chances < 1).all() and _may_be_barker(some, f, decision):
            return Finding(seen=f"{causes.EACH_PART} {example}")
        plain = power or (causes.TERM_BY_TERM if balanced else causes.NO_BALANCE)
        cause = causes.UNEVEN if uneven else causes.NEEDLESS_TERM if right.density else plain
        return Finding(cause, example, causes.TERM_BY_TERM)
    for factor, slip in [(0, causes.MISSING), (-1, causes.INVERTED)]:  # under a rough log f
        if np.max(abs(theirs - f - factor * q)) < min(0.02, 0.08 * np.max(abs(q))):
            return Finding(slip, example, causes.ONE_OR_OTHER)
    term = causes.SCALED_TERM.format(b) if of_term and b > 0 else causes.WRONG_TERM
    if all(right) and uneven:
        cause = causes.ASSEMBLY
    elif of_term and not of_density and right == (False, True):
        cause = f"{causes.WRONG_DENSITY} Or else {term}"
    elif sum(right) == 1:
        cause = term if right.density else power or causes.WRONG_DENSITY
    elif uneven:
        cause = causes.UNEVEN_PARTS
    elif of_density and of_term:
        cause = causes.EITHER_SCALED.format(a, b) if min(a, b) > 0 else causes.SIGN_AND_FACTOR
    elif of_term and b > 0:
        cause = f"{term} {causes.OR_DENSITY}"
    else:
        cause = power or (term if (odds > 3e-4).sum() >= 2 else causes.ONE_OR_OTHER)
    return Finding(cause, example, causes.ONE_OR_OTHER)


def without_hastings(seen: Record) -> Finding:
    """For a proposal whose way back could not be found."""
    part = np.flatnonzero((seen.chances < 1) & (seen.chances > 1e-6))[:SHOWN]
    if len(part) >= 4:
        some, chances = [seen.moves[n] for n in part], seen.chances[part]
        numbers, f = _workings(some), (seen.new - seen.old)[part]
        if not numbers.hold(np.log(chances)):
            for cause, values in [
                (causes.PLAIN_UNIFORM, chances),
                (causes.WRONG_WAY, np.log1p(-chances)),
            ]:
                if numbers.hold(values):
                    return Finding(cause)
        alone = not (isinstance(some[0].trial.kernel, Run) or some[0].trial.own)
        if alone and numbers.hold(f) and numbers.hold(np.log(chances) - f):
            return Finding(causes.WRONG_TERM)  # log f and the test are right, and that is all else
    if seen.refused.mean() > 0.8:
        return Finding(causes.NEVER_BACK)
    if seen.blocked.mean() > 0.5:
        return Finding(causes.NO_RETURN)
    return Finding(
        seen="Your step does reject at random, and then stays at x. Look at the line that works "
        "out the ratio, and at the test."
    )


def _workings(moves: list[Move]) -> workings.Workings:
    drawn = [value for move in moves for value in move.trial.natural.rng.values]
    states = np.ravel([(move.x, move.y) for move in moves])
    return workings.Workings([partial(m.trial.run, {}) for m in moves], np.append(states, drawn))


def _in_order(theirs: Array, right: Array, some: list[Move]) -> bool:
    """Is the chance a smooth, monotone function of the ratio? On a lattice that may be by luck."""
    if len(theirs) < 10 or some[0].trial.kernel.truth.whole:
        return False
    right, theirs = np.sort(right), theirs[np.argsort(right)]
    rises, errors = np.diff(theirs), theirs - right
    # A small slip in the ratio leaves the chances in order too, but its errors jump about.
    jumps = errors[1:-1:2] - np.interp(right[1:-1:2], right[::2], errors[::2])
    smooth = np.quantile(abs(jumps), 0.7) < 0.2 * errors.std()
    return bool(smooth and len(set(np.sign(rises[abs(rises) > 1e-6]))) < 2)


def _is_uneven(seen: Record) -> bool:
    """With any ratio that turns over when x and y are swapped, just one direction is certain.

    On a lattice a ratio is often just 1, and then both are.
    """
    trial, certain = seen.moves[0].trial, seen.chances == 1
    alike = (certain == seen.certain_back) & ~(trial.kernel.truth.whole & certain)
    return bool(alike[np.isfinite(seen.hastings)].mean() > 0.1 and not trial.earlier)


def _may_be_barker(some: list[Move], f: Array, decision: Decision) -> bool:
    """Barker's rule and the heat bath are sound, and never certain either way."""
    misses = [
        abs(np.log(move.chance) - steering.log_chance(move.y, move.x) - rise) > 0.01
        for move, rise in zip(some, f, strict=False)
        if (steering := steer(move, decision))
    ]
    return sum(misses) < 3
