"""Test a kernel at greater length if its chances of acceptance are not the usual ones.

Such a kernel may be valid all the same, as Barker's rule is, so only its draws can convict it.
"""

import copy
from contextlib import suppress
from functools import partial

import numpy as np

from . import _evidence
from ._features import Features
from ._probes.moves import find_moves, is_test, trials, usual_decision
from ._probes.record import record
from ._runners import LoopRunner, OutOfWork, StepRunner
from ._student import count_lines

ALLOWANCE = 300_000  # function calls in the student's code, for the quick look
LONGER = 4  # times the usual steps
MOST_LINES = 12_000_000  # of code that one long round may run


def retried(
    kernel: StepRunner,
    size: tuple[int, int],
    features: Features,
    ours: np.random.Generator,
    rng: np.random.Generator,
) -> _evidence.ZScores | None:
    """Evidence that convicts a kernel which has passed the usual rounds, of this `size`."""
    if not _is_suspect(kernel):
        return None
    truth, (usual, steps) = kernel.truth, size
    lines = count_lines(partial(kernel.walk, truth.pilot[:4], LONGER * steps, rng)) / 4
    copies = max(usual // 8, 100, min(2 * usual, int(MOST_LINES / lines)))
    kernel.student.seconds *= 1 + LONGER * copies / usual

    def long_round() -> _evidence.ZScores:
        paths = kernel.walk(truth.draw(copies, ours), LONGER * steps, rng)
        return _evidence.from_paths(paths[:, ::LONGER], features, ours)

    return _evidence.retrial(long_round(), long_round)


def _is_suspect(kernel: StepRunner) -> bool:
    kernel, truth = copy.copy(kernel), kernel.truth
    kernel.allowance = ALLOWANCE
    if truth.log_density(truth.pilot[:1]) is None:
        return False
    with suppress(OutOfWork):
        # With further random numbers, such as a partner's, we could not work out the Hastings term.
        some = [t for t in trials(kernel, count=16) if len(t.natural.rng.laws) <= truth.dim + 1]
        if is_test(seen := find_moves(some)) and (decision := usual_decision(seen)):
            tested = record([move for move in seen if move.decision], decision)
            if len(tested.moves) >= 4 and tested.known and not tested.follows():
                return True
            if isinstance(kernel, LoopRunner) and tested.symmetric:  # what it stores may go stale
                second = find_moves(trials(kernel, steps=2, count=16))
                return bool(second and record(second, None).misfits().sum() >= 2)
    return False
