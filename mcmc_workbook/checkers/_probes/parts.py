"""Tell which part of a wrong ratio is to blame: the test, log f or the Hastings term.

A slip in one can behave just like a slip in another. So one is blamed alone only where the code is
seen to work out the other rightly.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from mcmc_core._util.types import Array

from .._causes import Cause, Diagnosis
from .._runners import LoopRunner
from . import workings
from .moves import Decision, SeenMove
from .record import MoveRecord
from .steering import steer, triangle

SHOWN = 6  # moves whose workings are read
TERM_BY_TERM = Cause("not-plain-ratio").then(Cause("term-by-term"))
EACH_PART = "Your proposal is symmetric. Look at each part of the ratio."


class _Clues(NamedTuple):
    density_factor: float | None
    hastings_factor: float | None
    right: workings.Shown
    uneven: bool
    triangle_odds: Array


def blame(seen: MoveRecord, decision: Decision) -> Diagnosis:
    """For a proposal whose true Hastings term is known."""
    part = np.flatnonzero((seen.chances < 1) & np.isfinite(seen.log_ratio()))
    if len(part) < 4:
        return Diagnosis()
    theirs, f, q = np.log(seen.chances[part]), (seen.new - seen.old)[part], seen.hastings[part]
    # The factor of log f, or of the Hastings term, that accounts for the chances, if one does.
    a, b = np.median((theirs - q) / f), np.median((theirs - f) / q)
    of_density = a if seen.follows(a, 1) else None
    of_term = b if not seen.symmetric and seen.follows(1, b) else None
    example, some = seen.example(), [seen.moves[n] for n in part[:SHOWN]]
    if of_density is None and of_term is None and _in_order(theirs, f + q, some):
        return Diagnosis(Cause("wrong-test"), example)
    if of_density is not None and abs(a) < 1e-3:
        return Diagnosis(Cause("density-cancels"), example)
    right = _workings(some).shown(theirs[:SHOWN], f[:SHOWN], q[:SHOWN])
    # Going round a triangle shows whether the step is in balance with any density at all.
    far = sorted(some, key=lambda move: np.abs(move.y - move.x).sum())
    odds = np.abs([triangle(move, decision) for move in far[-3:]])
    clues = _Clues(of_density, of_term, right, _is_uneven(seen), odds)
    if seen.symmetric:
        if clues.uneven and (seen.chances < 1).all() and _may_be_barker(some, f, decision):
            return Diagnosis(seen=f"{EACH_PART} {example}")
        return Diagnosis(_if_symmetric(clues), example, TERM_BY_TERM)
    for factor, id in [(0, "hastings-missing"), (-1, "hastings-inverted")]:  # under a rough log f
        if np.max(abs(theirs - f - factor * q)) < min(0.02, 0.08 * np.max(abs(q))):
            return Diagnosis(Cause(id), example, Cause("density-or-hastings"))
    return Diagnosis(_if_asymmetric(clues), example, Cause("density-or-hastings"))


def _if_symmetric(clues: _Clues) -> Cause:
    if clues.uneven:
        return Cause("not-reciprocal").then(Cause("brackets"))
    if clues.right.density:
        return Cause("not-plain-ratio").then(Cause("extra-term"))
    if clues.density_factor is not None:
        return Cause("density-power", clues.density_factor)
    if (clues.triangle_odds > 1e-4).any():
        return Cause("density-mixes-points")
    return TERM_BY_TERM


def _if_asymmetric(clues: _Clues) -> Cause:
    a, b, right, uneven, odds = clues
    power = None if a is None else Cause("density-power", a)
    scaled = Cause("hastings-scaled", b) if b is not None and b > 0 else None
    term = scaled or Cause("hastings-mismatched")
    if all(right) and uneven:
        return Cause("ratio-misassembled")
    if b is not None and a is None and right == (False, True):
        return Cause("wrong-density").then(term, "Or else ")
    if sum(right) == 1:
        return term if right.density else power or Cause("wrong-density")
    if uneven:
        return Cause("not-reciprocal").then(Cause("either-part"))
    if a is not None and b is not None:
        return Cause("lost-factor", a, b) if min(a, b) > 0 else Cause("sign-and-factor")
    if scaled:
        return scaled.then(Cause("or-density"))
    return power or (term if (odds > 3e-4).sum() >= 2 else Cause("density-or-hastings"))


def without_hastings(seen: MoveRecord) -> Diagnosis:
    """For a proposal whose way back could not be found."""
    part = np.flatnonzero((seen.chances < 1) & (seen.chances > 1e-6))[:SHOWN]
    if len(part) >= 4:
        some, chances = [seen.moves[n] for n in part], seen.chances[part]
        numbers, f = _workings(some), (seen.new - seen.old)[part]
        tests = {"log-against-uniform": chances, "test-reversed": np.log1p(-chances)}
        for id, values in tests.items():
            if numbers.hold(values) and not numbers.hold(np.log(chances)):
                return Diagnosis(Cause(id))
        alone = not (isinstance(some[0].trial.kernel, LoopRunner) or some[0].trial.own)
        if alone and numbers.hold(f) and numbers.hold(np.log(chances) - f):
            return Diagnosis(Cause("hastings-mismatched"))  # as log f and the test are right
    if seen.refused.mean() > 0.8:
        return Diagnosis(Cause("reverse-never-accepted"))
    if seen.blocked.mean() > 0.5:
        return Diagnosis(Cause("irreversible-moves"))
    return Diagnosis(
        seen="Your step does reject at random, and then stays at x. Look at the line that works "
        "out the ratio, and at the test."
    )


def _workings(moves: list[SeenMove]) -> workings.Workings:
    drawn = [value for move in moves for value in move.trial.natural.rng.values]
    states = np.ravel([(move.x, move.y) for move in moves])
    return workings.Workings([partial(m.trial.run, {}) for m in moves], np.append(states, drawn))


def _in_order(theirs: Array, right: Array, some: list[SeenMove]) -> bool:
    """Is the chance a smooth, monotone function of the ratio? On a lattice that may be by luck."""
    if len(theirs) < 10 or some[0].trial.kernel.truth.whole:
        return False
    right, theirs = np.sort(right), theirs[np.argsort(right)]
    rises, errors = np.diff(theirs), theirs - right
    # A small slip in the ratio leaves the chances in order too, but its errors jump about.
    jumps = errors[1:-1:2] - np.interp(right[1:-1:2], right[::2], errors[::2])
    smooth = np.quantile(abs(jumps), 0.7) < 0.2 * errors.std()
    return bool(smooth and len(set(np.sign(rises[abs(rises) > 1e-6]))) < 2)


def _is_uneven(seen: MoveRecord) -> bool:
    """With any ratio that turns over when x and y are swapped, just one direction is certain.

    On a lattice a ratio is often just 1, and then both are.
    """
    trial, certain = seen.moves[0].trial, seen.chances == 1
    alike = (certain == seen.certain_back) & ~(trial.kernel.truth.whole & certain)
    return bool(alike[np.isfinite(seen.hastings)].mean() > 0.1 and not trial.earlier)


def _may_be_barker(some: list[SeenMove], f: Array, decision: Decision) -> bool:
    """Barker's rule and the heat bath are sound, and never certain either way."""
    misses = [
        abs(np.log(move.chance) - steering.log_chance(move.y, move.x) - rise) > 0.01
        for move, rise in zip(some, f, strict=False)
        if (steering := steer(move, decision))
    ]
    return sum(misses) < 3
