"""Name the bug in a kernel that has failed, or else narrow it down."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

import numpy as np

from mcmc_core._util.types import Array

from . import _draw_causes, _untested
from ._causes import Cause, Diagnosis, confirmed
from ._exploration import moves
from ._probes import acceptance, flips, loops, sweeps, turns
from ._probes.moves import Decision, RiggedStep, find_moves, trials, unrounded, usual_decision
from ._probes.record import MoveRecord, record
from ._runners import LoopRunner, OutOfWork, Runaway, StepRunner
from ._truth import Truth
from .verdict import Fault

ALLOWANCE = 6_000_000  # function calls in the student's code, for each search
REMEMBERS = (
    "Your step seems to remember its last call: the same x and the same random numbers do not "
    "always give the same result. The checker hands it unrelated states in turn, so a stored log "
    "f or gradient belongs to another point. Work them out from x in every call."
)
OWN_GENERATOR = "Draw from the `rng` that your function is given, and the checker can say more."
DIRECT = (
    "Your step takes no notice of x. If it is meant as a direct draw, check its law; if not, see "
    "that it sets out from x."
)
NOTHING_CERTAIN = (
    "Nothing more is certain. Your step runs, returns states of the right shape, and {}. Print a "
    "few steps, and check them by hand against the target."
)
UNCONFIRMED = (
    "No one slip explains what your step does from every state. Print a few steps, and check the "
    "candidate, the ratio and the test, or each conditional, by hand against the target."
)
TOO_COSTLY = (
    "Your step does too much work to be taken apart. Print a few steps, and check them by hand."
)
OWN_START = (
    "Your loop takes no notice of `start`. Begin from it: the checker hands over a typical point, "
    "and can then say more."
)


def explain(paths: Array, kernel: StepRunner) -> Diagnosis:
    try:
        search = partial(_search, unrounded(paths.copy(), kernel), kernel)
        return confirmed(search, UNCONFIRMED)
    except OutOfWork:
        return Diagnosis(seen=TOO_COSTLY)


@contextmanager
def explaining_runaways(kernel: StepRunner, rng: np.random.Generator) -> Iterator[None]:
    try:
        yield
    except Runaway as fault:
        found = Diagnosis()
        with suppress(Fault):
            if moves(paths := kernel.walk(kernel.truth.pilot[:400], 1, rng)).any():
                found = explain(paths, kernel)
        raise fault.because(found if found.cause else Diagnosis()) from None


def _search(paths: Array, kernel: StepRunner, attempt: int) -> Diagnosis:
    paths, kernel, truth = paths[attempt::2], copy.copy(kernel), kernel.truth
    kernel.first_trial, kernel.allowance = 1000 * attempt, ALLOWANCE
    if isinstance(kernel, LoopRunner) and (cause := loops.unfilled(paths)):
        return Diagnosis(cause)
    if _ignores_randomness(kernel):
        return Diagnosis(Cause("no-randomness"))
    if not kernel.repeatable():
        return Diagnosis(_draw_causes.pile_up(paths[:, -1], truth), OWN_GENERATOR)
    distinct = np.unique(truth.pilot[kernel.first_trial :][:200], axis=0)
    starts, seeds = np.random.default_rng(attempt).permutation(distinct)[:4], range(attempt, 80, 2)
    stateless = not any(np.ptp([kernel.once(x, n) for x in starts], axis=0).any() for n in seeds)
    if stateless and isinstance(kernel, LoopRunner) and loops.starts_afresh(paths, truth):
        return Diagnosis(_draw_causes.falls_short(paths[:, -1], truth), OWN_START)
    if isinstance(kernel, LoopRunner) and (cause := loops.rewrites(kernel)):
        return Diagnosis(cause)
    found = Diagnosis(None if stateless else _draw_causes.pile_up(paths[:, -1], truth))
    if not found.cause and truth.log_density(truth.pilot[:1]) is not None:
        found = _probe(paths, kernel)
    if not found.cause and truth.dim > 1 and (in_turn := turns.explain(kernel)).cause:
        return in_turn
    if stateless and not found.cause:
        if moves(paths).all() and not isinstance(kernel, LoopRunner):  # it may be a direct draw
            return Diagnosis(seen=found.seen or DIRECT)
        return Diagnosis(Cause("ignores-state"))
    if any(found):
        return found
    always = moves(paths).all()
    habit = "always moves" if always else "sometimes stays put: look at the ratio and the test"
    return Diagnosis(seen=NOTHING_CERTAIN.format(habit))


def _probe(paths: Array, kernel: StepRunner) -> Diagnosis:
    truth, singles = kernel.truth, trials(kernel)
    changed = (np.diff(paths, axis=1) != 0).reshape(-1, truth.dim)
    if all(truth.binary) and (
        cause := _untested.flips_blindly(singles) or _slope(_climbs(paths, truth))
    ):
        return Diagnosis(cause)  # which would otherwise pass for a very cold Gibbs update
    if truth.dim > 1 and (found := sweeps.explain(singles, changed, truth)):
        return found
    if all(truth.binary) and (changed.sum(axis=1) > 1).any():
        return flips.explain(singles, truth)
    many = len(singles[0].natural.rng.laws) >= 2 * (truth.dim + 1)  # enough for two moves
    if many and (cause := acceptance.wrong_last_test(find_moves(singles, astray=True))):
        return Diagnosis(cause)
    if moves(paths).all():
        return Diagnosis(_untested.never_stays(singles, kernel))
    return _single_test(paths, kernel, singles)


def _single_test(paths: Array, kernel: StepRunner, singles: list[RiggedStep]) -> Diagnosis:
    """For a step that sometimes stays put, as after one Metropolis–Hastings test."""
    truth = kernel.truth
    seen_moves, climbs = find_moves(singles), _climbs(paths, truth)
    if 0 < sum(bool(move.decision) for move in seen_moves) < 8:  # it seldom rejects: see more
        more = find_moves(trials(kernel, count=4 * len(singles))[len(singles) :])
        seen_moves += [move for move in more if move.decision]
    # Where the density only falls, a test that never goes downhill looks one-sided too.
    if (one_sided := _one_sided(paths, truth)) and len(set(climbs)) == 2:
        return Diagnosis(one_sided)
    if not (decision := usual_decision(seen_moves)):
        cause = _slope(climbs) or _untested.rejects_elsewhere(singles, kernel)
        if not cause and moves(paths).mean() > 0.98 and moves(paths)[:, 0].all():
            cause = _untested.never_stays(singles, kernel)  # until it drifts to an edge
        return Diagnosis(cause or _untested.undecided(singles, seen_moves, climbs, truth))
    # A draw that aims the candidate can look like a test, above all for whole numbers.
    seen_moves = [move for move in seen_moves if (move.decision or decision).law == decision.law]
    if truth.whole:
        seen_moves = [move for move in seen_moves if move.decision in (None, decision)]
    seen = record(seen_moves, decision)
    if not seen.follows():
        found = acceptance.wrong_formula(seen, decision)
        return found if found.cause or not _slope(climbs) else Diagnosis(_slope(climbs))
    if np.isneginf(seen.new).any():
        return Diagnosis(Cause("accepts-outside"))
    return _despite_right_chances(paths, singles, seen, decision)


def _despite_right_chances(
    paths: Array, singles: list[RiggedStep], seen: MoveRecord, decision: Decision
) -> Diagnosis:
    """For a step that accepts most candidates with the right probability."""
    kernel = singles[0].kernel
    truth, plain = kernel.truth, seen.follows(1, 0, share=1)
    counts = [len(trial.natural.rng.laws) for trial in singles]
    usual = min(len(move.trial.natural.rng.laws) for move in seen.moves if move.decision)
    if plain and max(counts) > usual and not truth.whole:
        if _untested.redraws(singles, usual):
            return Diagnosis(Cause("redrawn-outside"))
        return Diagnosis(Cause("hastings-missing").then(Cause("candidate-from-loop")))
    if isinstance(kernel, LoopRunner) and any(carried := loops.explain(kernel, seen, decision)):
        return carried
    short = _draw_causes.falls_short(paths[:, 1:][moves(paths)], truth)
    # The plain ratio keeps the target under any symmetric proposal, so this one cannot be.
    if plain and (np.abs(seen.hastings) > 1e-3).any():
        return Diagnosis(Cause("hastings-missing"), seen.where_lopsided())
    unknown = np.mean(np.isnan(seen.hastings)) > (0 if truth.whole else 0.1)
    if plain and (unknown or seen.blocked.sum() > 1):
        return Diagnosis(_one_sided(paths, truth) or short or Cause("hastings-missing"))
    if short:
        return Diagnosis(short)
    if (odd := seen.only(seen.misfits())).chances.size >= 3 and (odd.symmetric or not seen.known):
        return Diagnosis(Cause("wrong-for-some-moves"), odd.example())
    where = "what the loop carries from step to step, and at " * isinstance(kernel, LoopRunner)
    return Diagnosis(
        seen="Your step accepts its usual candidates with the right probability. Look at "
        f"{where}rare cases, such as candidates near an edge or far out in a tail."
    )


def _slope(climbs: Array) -> Cause | None:
    one_way = len(climbs) >= 30 and len(set(climbs)) == 1
    return Cause("never-downhill" if climbs.all() else "never-uphill") if one_way else None


def _ignores_randomness(kernel: StepRunner) -> bool:
    starts = kernel.truth.pilot[:10]
    ends = np.array([[kernel.once(x, seed) for x in starts] for seed in range(6)])
    return not np.ptp(ends, axis=0).any() and (ends != starts).any() and not kernel.draws_from_rng()


def _climbs(paths: Array, truth: Truth) -> Array:
    """For each of some moves that change the density, whether it rose."""
    moved = moves(paths)
    old, new = (truth.log_f(ends[moved][:200]) for ends in (paths[:, :-1], paths[:, 1:]))
    return (new > old)[new != old]


def _one_sided(paths: Array, truth: Truth) -> Cause | None:
    for i, steps in enumerate(np.diff(paths, axis=1).reshape(-1, truth.dim).T):
        ups, downs = np.sum(steps > 0), np.sum(steps < 0)
        if min(ups, downs) == 0 and max(ups, downs) >= 30:
            return Cause("one-way-step", truth.name(i), "up" if ups else "down")
    return None
