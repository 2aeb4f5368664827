"""Compare a step's chances of acceptance with the right formula, and with the usual wrong ones."""

import numpy as np

from mcmc_core._util.types import Array

from .._causes import Cause, Diagnosis, at_once
from . import parts
from .moves import Decision, SeenMove, chance_varies, is_test
from .record import MoveRecord, record
from .rigged import EXTREME, agrees
from .steering import ignored_ends

# (a, b, id), for a log ratio of a·(log f(y) − log f(x)) + b·(the true Hastings term)
WRONG_RATIOS = (
    (1, 0, "hastings-missing"),
    (1, -1, "hastings-inverted"),
    (-1, -1, "ratio-upside-down"),
    (-1, 1, "ratio-upside-down"),
    (-1, 0, "ratio-upside-down"),
)
SEVERAL_FIT = (
    "Your step accepts with the wrong probability, and more than one slip would explain it. Look "
    "for a lost or extra factor in the change in log f, and then at the test."
)
NEARLY_ALL = 0.9  # of the chances must fit a slip, since a few are misread


def wrong_formula(seen: MoveRecord, decision: Decision) -> Diagnosis:
    """For chances that do not follow the right formula."""
    if sum(map(chance_varies, [move for move in seen.moves if move.decision][:8])) >= 3:
        return Diagnosis(Cause("random-ratio"))  # and no formula in x and y can be trusted
    if decision.law.endswith("normal"):
        return Diagnosis(Cause("normal-for-uniform"))
    for a, b, id in WRONG_RATIOS:
        if seen.follows(a, b, NEARLY_ALL):
            return Diagnosis(Cause(id), seen.where_lopsided() if id == "hastings-missing" else "")
    if any(found := _test_and_ratio(seen)):
        return found
    if cause := _wrong_u(seen, decision):
        return Diagnosis(cause)
    tested = [move for move in seen.moves if move.chance < 1][:5]
    blind = np.sum([ignored_ends(move, decision) for move in tested], axis=0) >= 4
    if blind.sum() == 1:
        id = "test-ignores-state" if blind[0] else "test-ignores-candidate"
        return Diagnosis(Cause(id), seen.example())
    inside = np.isfinite(seen.new)
    outside, seen = Diagnosis(None if inside.all() else Cause("accepts-outside")), seen.only(inside)
    if outside.cause and (inside.sum() < 8 or seen.follows()):
        return outside
    found = parts.blame(seen, decision) if seen.known else parts.without_hastings(seen)
    return found._replace(cause=at_once(found.cause, outside.cause))


def _test_and_ratio(seen: MoveRecord) -> Diagnosis:
    """A wrong test, of the right ratio or of a wrong one."""
    # On a lattice, every move downhill may have the same ratio, and so fit any constant.
    few_ratios = seen.symmetric and len(set(seen.log_ratio().round(6))) < 6
    for a, b, id in [(1, 1, ""), *WRONG_RATIOS]:
        tests, ratio = _wrong_tests(seen, seen.log_ratio(a, b)), Cause(id) if id else None
        if "density-power" in tests and few_ratios:
            rigid = tests.get("log-against-uniform") or tests.get("test-reversed")
            return Diagnosis(rigid and at_once(rigid, ratio))
        if len(tests) > 1:
            return Diagnosis(seen=f"{SEVERAL_FIT} {seen.example()}")
        if tests.keys() - {"density-power"}:  # which may belong to f or to q, as `parts` settles
            return Diagnosis(at_once(*tests.values(), ratio))
    return Diagnosis()


def wrong_last_test(moves: list[SeenMove]) -> Cause | None:
    """For a step of many moves, whose last test chooses between two points that are both new."""
    last = [
        move._replace(x=move.trial.run({move.decision.place: -move.decision.end}).value[-1])
        for move in moves
        if move.decision and move.decision.place == len(move.trial.natural.rng.laws) - 1
    ]
    if len(last) < 8 or not is_test(last) or (seen := record(last, None)).follows():
        return None
    # The proposal is not seen, nor which point is the candidate: other slips could be misread.
    sure = {"test-ignores-state", "log-against-uniform", "ratio-of-logs", "densities-as-logs"}
    tests = _wrong_tests(seen, seen.log_ratio())
    return tests.popitem()[1] if len(tests) == 1 and tests.keys() <= sure else None


def _wrong_tests(seen: MoveRecord, log_r: Array) -> dict[str, Cause]:
    """Every slip that predicts the chances. Its constant, if any, is fitted to half of them."""
    chances, old, new = seen.chances, seen.old, seen.new
    part = np.flatnonzero((chances < 1) & ~np.isnan(log_r))[::2]
    alpha, f_x, f_y = chances[part], np.exp(old - old.max()), np.exp(new - old.max())
    # The student's f may differ from ours by a constant, which each formula is solved for.
    shift = np.median((alpha * old[part] - new[part]) / (1 - alpha))
    other = np.median((alpha * new[part] - old[part]) / (1 - alpha))
    c = np.nanmedian(alpha / np.exp(log_r[part]))
    power = np.median(np.log(alpha) / log_r[part])
    formulas = (
        (Cause("log-against-uniform"), log_r),
        (Cause("test-reversed"), 1 - np.exp(log_r)),
        (Cause("minus-log-uniform"), 1 - np.exp(-log_r)),
        (Cause("ratio-of-logs"), (new + shift) / (old + shift)),
        (Cause("ratio-of-logs"), (old + other) / (new + other)),
        (
            Cause("densities-as-logs"),
            np.exp(np.median(np.log(alpha) / (f_y - f_x)[part]) * (f_y - f_x)),
        ),
        (Cause("densities-as-logs"), np.median(alpha / (f_y - f_x)[part]) * (f_y - f_x)),
        (Cause("test-ignores-candidate"), np.median(alpha / f_x[part]) * f_x),
        (Cause("test-ignores-state"), np.median(alpha / f_y[part]) * f_y),
        (Cause("ratio-scaled", c), c * np.exp(log_r)),
        (Cause("fixed-chance", np.median(alpha)), np.full_like(log_r, np.median(alpha))),
        (Cause("density-power", power), np.exp(power * log_r)),
    )
    return {
        cause.id: cause
        for cause, formula in formulas
        # Many steps accept a move uphill before they come to the test.
        for predicted in (formula, np.where(log_r >= 0, 1, formula))
        if agrees(chances, predicted, NEARLY_ALL)
    }


def _wrong_u(seen: MoveRecord, decision: Decision) -> Cause | None:
    trials = [move.trial for move in seen.moves if move.decision == decision][:3]
    lows = {trial.run({decision.place: -EXTREME}).rng.values[decision.place] for trial in trials}
    wrong = decision.law == "uniform" and len(lows) == 1 and abs(min(lows)) > 1e-3
    return Cause("uniform-range", min(lows)) if wrong else None
