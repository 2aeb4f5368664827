"""Find the wrong update of a sweep whose draws cannot be read, as with grids or latent variables.

From an exact draw, the state part of the way through a sweep is an exact draw too. So the first
coordinate after which it is not has the wrong update, however that is made.
"""

from dataclasses import replace

import numpy as np

from mcmc_core._util.types import Array

from .. import _evidence
from .._causes import Cause, Diagnosis
from .._features import Features
from .._runners import StepRunner
from .moves import trials
from .rigged import MOST_DRAWS

MOST_COORDINATES, COPIES = 8, 6000
WRONG, RIGHT = 6.0, 4.0  # standard errors; between the two, nothing is said


def explain(kernel: StepRunner) -> Diagnosis:
    truth, rng = kernel.truth, np.random.default_rng(kernel.first_trial)
    seen = _order(kernel) if truth.dim <= MOST_COORDINATES else []
    # One coordinate may be so sure of its value that no draw is seen to change it. Try it last.
    order = [*seen, *(i for i in truth.varying if i not in seen)]
    if not seen or len(order) > len(seen) + 1:
        return Diagnosis()
    copies = int(min(COPIES, kernel.allowance / 2 / max(kernel.cost, 1)))
    paths, features = kernel.walk(truth.draw(max(copies, 100), rng), 1, rng), Features(truth)
    for done in range(1, len(order) + 1):
        part_way = paths.copy()
        part_way[:, 1, order[done:]] = paths[:, 0, order[done:]]
        miss = max(map(abs, _evidence.from_paths(part_way, features, rng).values()))
        if miss > RIGHT:
            earlier = [f"`{truth.name(i)}`" for i in order[: done - 1]]
            fine = f"Nothing wrong was seen before it, in {', '.join(earlier)}." * bool(earlier)
            cause = Cause("update-loses-target", truth.name(order[done - 1]))
            certain = miss > WRONG and len(order) in (done, len(seen))
            return Diagnosis(cause, fine) if certain else Diagnosis()
    return Diagnosis()


def _order(kernel: StepRunner) -> list[int]:
    """Of the updates, if each has random numbers of its own and the first heeds the others."""
    some, varying = trials(kernel, count=12), kernel.truth.varying
    last = np.full((len(some), kernel.truth.dim), -1)
    for places, trial in zip(last, some, strict=True):
        path, rng = trial.natural
        for k in range(len(rng.laws)) if len(rng.laws) <= 4 * MOST_DRAWS else ():
            places[_changed(path, *(trial.run({k: z}).value for z in (-1.5, 1.5)))] = k
    usual = np.median(last, axis=0)
    order = sorted((i for i in varying if usual[i] >= 0), key=lambda i: usual[i])
    if not order or len(set(usual[order])) < len(order):
        return []
    # A draw from a marginal law rightly leaves the later coordinates behind for a moment.
    first = order[0]
    for trial, other in zip(some, some[::-1], strict=True):
        start = np.where(np.arange(len(trial.start)) == first, trial.start, other.start)
        if _changed(trial.natural.value, replace(trial, start=start).natural.value)[first]:
            return order
    return []


def _changed(path: Array, *others: Array) -> Array:
    return np.any([np.abs(other[-1] - path[-1]) > 0 for other in others], axis=0)
