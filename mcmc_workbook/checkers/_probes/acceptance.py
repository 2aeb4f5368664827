"""Compare a step's chances of acceptance with the right formula, and with the usual wrong ones."""

import numpy as np

from mcmc_core._util.types import Array

from .._causes import Finding, at_once
from . import acceptance_causes as causes
from . import parts
from .moves import Decision, Move, is_test, wavers
from .record import Record, record
from .rigged import EXTREME, agrees
from .steering import ignored_ends

# (a, b, cause), for a log ratio of a·(log f(y) − log f(x)) + b·(the true Hastings term)
FORMULAS: tuple[tuple[int, int, str | None], ...] = (
    (1, 1, None),
    (1, 0, causes.MISSING),
    (1, -1, causes.INVERTED),
    (-1, -1, causes.UPSIDE_DOWN),
    (-1, 1, causes.UPSIDE_DOWN),
    (-1, 0, causes.UPSIDE_DOWN),
)
NEARLY_ALL = 0.9  # of the chances must fit a slip, since a few are misread


def wrong_formula(seen: Record, decision: Decision) -> Finding:
    """For chances that do not follow the right formula."""
    if sum(map(wavers, [move for move in seen.moves if move.decision][:8])) >= 3:
        return Finding(causes.RANDOM_RATIO)  # and no formula in x and y can be trusted
    if decision.law.endswith("normal"):
        return Finding(causes.NOT_UNIFORM)
    for a, b, cause in FORMULAS[1:]:
        if seen.follows(a, b, NEARLY_ALL):
            return Finding(cause, seen.where_lopsided() if cause == causes.MISSING else "")
    for a, b, cause in FORMULAS:
        tests = _wrong_tests(seen, seen.log_ratio(a, b))
        if causes.POWER in tests and seen.symmetric and len(set(seen.log_ratio().round(6))) < 6:
            if rigid := tests & {causes.WRONG_WAY, causes.PLAIN_UNIFORM}:  # with no constant to fit
                return Finding(at_once(min(rigid), cause))
            break  # on a lattice, every move downhill may have the same ratio
        if len(tests) > 1:
            return Finding(seen=f"{causes.SEVERAL_FIT} {seen.example()}")
        if tests - {causes.POWER}:  # a power may belong to f or to q, which is settled below
            return Finding(at_once(*tests, cause))
    if cause := _wrong_u(seen, decision):
        return Finding(cause)
    tested = [move for move in seen.moves if move.chance < 1][:5]
    blind = np.sum([ignored_ends(move, decision) for move in tested], axis=0) >= 4
    if blind.sum() == 1:
        return Finding(causes.NO_COMPARISON if blind[0] else causes.NO_CANDIDATE, seen.example())
    inside = np.isfinite(seen.new)
    outside, seen = Finding(None if inside.all() else causes.OUTSIDE), seen.only(inside)
    if outside.cause and (inside.sum() < 8 or seen.follows()):
        return outside
    found = parts.blame(seen, decision) if seen.known else parts.without_hastings(seen)
    return found._replace(cause=at_once(found.cause, outside.cause))


def wrong_last_test(forks: list[Move]) -> str | None:
    """For a step of many moves, whose last test chooses between two points that are both new."""
    last = [
        move._replace(x=move.trial.run({move.decision.place: -move.decision.end}).value[-1])
        for move in forks
        if move.decision and move.decision.place == len(move.trial.natural.rng.laws) - 1
    ]
    if len(last) < 8 or not is_test(last) or (seen := record(last, None)).follows():
        return None
    # The proposal is not seen, nor which point is the candidate: other slips could be misread.
    sure = {causes.NO_COMPARISON, causes.PLAIN_UNIFORM, causes.RATIO_OF_LOGS, causes.NOT_LOGS}
    tests = _wrong_tests(seen, seen.log_ratio())
    return tests.pop() if len(tests) == 1 and tests <= sure else None


def _wrong_tests(seen: Record, log_r: Array) -> set[str]:
    """Every slip that predicts the chances. Its constant, if any, is fitted to half of them."""
    chances, old, new = seen.chances, seen.old, seen.new
    part = np.flatnonzero((chances < 1) & ~np.isnan(log_r))[::2]
    alpha, f_x, f_y = chances[part], np.exp(old - old.max()), np.exp(new - old.max())
    # The student's f may differ from ours by a constant, which each formula is solved for.
    shift = np.median((alpha * old[part] - new[part]) / (1 - alpha))
    other = np.median((alpha * new[part] - old[part]) / (1 - alpha))
    c = np.nanmedian(alpha / np.exp(log_r[part]))
    formulas = (
        (causes.PLAIN_UNIFORM, log_r),
        (causes.WRONG_WAY, 1 - np.exp(log_r)),
        (causes.MINUS_LOG, 1 - np.exp(-log_r)),
        (causes.RATIO_OF_LOGS, (new + shift) / (old + shift)),
        (causes.RATIO_OF_LOGS, (old + other) / (new + other)),
        (causes.NOT_LOGS, np.exp(np.median(np.log(alpha) / (f_y - f_x)[part]) * (f_y - f_x))),
        (causes.NOT_LOGS, np.median(alpha / (f_y - f_x)[part]) * (f_y - f_x)),
        (causes.NO_CANDIDATE, np.median(alpha / f_x[part]) * f_x),
        (causes.NO_COMPARISON, np.median(alpha / f_y[part]) * f_y),
        (causes.CONSTANT.format(c), c * np.exp(log_r)),
        (causes.FIXED_CHANCE.format(np.median(alpha)), np.full_like(log_r, np.median(alpha))),
        (causes.POWER, np.exp(np.median(np.log(alpha) / log_r[part]) * log_r)),
    )
    return {
        cause
        for cause, formula in formulas
        # Many steps accept a move uphill before they come to the test.
        for predicted in (formula, np.where(log_r >= 0, 1, formula))
        if agrees(chances, predicted, NEARLY_ALL)
    }


def _wrong_u(seen: Record, decision: Decision) -> str | None:
    trials = [move.trial for move in seen.moves if move.decision == decision][:3]
    lows = {trial.run({decision.place: -EXTREME}).rng.values[decision.place] for trial in trials}
    wrong = decision.law == "uniform" and len(lows) == 1 and abs(min(lows)) > 1e-3
    return causes.U_RANGE.format(min(lows)) if wrong else None
