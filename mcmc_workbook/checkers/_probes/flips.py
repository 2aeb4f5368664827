"""Examine a step that tries many flips of spins, by the last of its tests."""

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.types import Array

from .._causes import Cause, Diagnosis
from .._truth import Truth
from .moves import RiggedStep
from .rigged import EXTREME, chance


def explain(trials: list[RiggedStep], truth: Truth) -> Diagnosis:
    chances, ends, olds = [], [], []
    for trial in trials:
        last = len(trial.natural.rng.laws) - 1
        low, high = (trial.run({last: z}).value[-1] for z in (-EXTREME, EXTREME))
        if (low != high).sum() == 1 and trial.natural.rng.laws[-1] != "integers":
            chances.append(
                chance(lambda z: (trial.run({last: z}).value[-1] == low).all(), -EXTREME)  # noqa: B023
            )
            ends += [low, high]
            olds += [np.where(low != high, end, trial.start) for end in (low, high)]
    if len(chances) < 10:
        return Diagnosis()
    gain, old = (-np.diff(truth.log_f(np.array(rows)))[::2] for rows in (ends, olds))
    scales = np.array([np.log(chances), special.logit(chances)])  # Metropolis, and the heat bath

    def share(predicted: Array) -> float:
        return float(np.isclose(scales, predicted, 1e-3, 1e-4).mean(axis=1).max())

    if share(gain) > 0.6:  # later flips that need no test hide the state, now and then
        return Diagnosis()
    if share(old) > 0.9:
        return Diagnosis(Cause("old-values"))
    for power in np.nanmedian(scales / gain, axis=1):
        if share(power * gain) > 0.8:
            cause = Cause("ratio-upside-down") if power < 0 else Cause("density-power", power)
            return Diagnosis(cause)
    return Diagnosis(Cause("wrong-spin-update"))
