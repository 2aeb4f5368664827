"""Is there a step in the counts, a gradual trend, or nothing? The answer in words."""

from dataclasses import dataclass

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.changepoint.evidence import change_evidence
from mcmc_core.changepoint.sampler import best_split

CLEAR, WEAK = 0.01, 0.05  # p-values
STEP_MARGIN = 2.0  # in log likelihood: a step gains about this much just by choosing its place
OVERDISPERSED = 1.5
STEEPEST = 100.0  # a trend's change in log rate, over half of the series
LONG_SERIES = 10_000  # beyond this, fewer shuffles keep the wait short

SENTENCES = {
    "no evidence": "No evidence of a change: shuffled counts often show as large a step. The model "
    "must put a change somewhere, so do not read a date from these panels.",
    "weak evidence": "Weak evidence of a change: with a steady rate, about one series in 20 looks "
    "this striking or more. Do not report a date from this alone.",
    "perhaps a trend": "The rate was not steady, but a smooth trend fits about as well as a step, "
    "or better. There may be no date to find.",
    "yes": "The rate was not steady, and one step fits better than a smooth trend. Check the dots "
    "for a cycle or a second step, which this does not rule out.",
}


@dataclass(frozen=True, eq=False)
class ChangeFinding:
    answer: str  # a key of SENTENCES
    p_value: float
    dispersion: float
    trend: Array | None  # the rate at each time, if it rivals the step

    @property
    def sentence(self) -> str:
        if not self.dispersion > OVERDISPERSED:
            return SENTENCES[self.answer]
        return (
            f"{SENTENCES[self.answer]} The counts vary {self.dispersion:,.1f} times as much as "
            "the model allows, so its posterior is too sure of itself."
        )


def find_change(counts: Array, times: Array | None = None) -> ChangeFinding:
    """`times` matter where some are unrecorded: across a gap, a trend looks like a step."""
    evidence = change_evidence(counts, shuffles=999 if len(counts) <= LONG_SERIES else 199)
    answer, rival = "no evidence" if evidence.p_value > WEAK else "weak evidence", None
    if evidence.p_value <= CLEAR:
        k, trend = best_split(counts), fitted_trend(counts, times)
        step = np.repeat([counts[:k].mean(), counts[k:].mean()], [k, len(counts) - k])
        # Both fits have the same total, so the rest of the Poisson likelihood cancels.
        seen = counts > 0
        gain = counts[seen] @ (np.log(step[seen]) - np.log(trend[seen]))
        clear = gain > STEP_MARGIN * max(1, evidence.dispersion)
        answer, rival = ("yes", None) if clear else ("perhaps a trend", trend)
    return ChangeFinding(answer, evidence.p_value, evidence.dispersion, rival)


def fitted_trend(counts: Array, times: Array | None = None) -> Array:
    """The rates of greatest likelihood among those that grow or shrink by a constant factor."""
    times = np.arange(len(counts)) if times is None else times
    times = np.interp(times, [times.min(), times.max()], [-1, 1])
    mean_time = counts @ times / counts.sum()
    low, high = -STEEPEST, STEEPEST
    while high - low > 1e-9:  # At the best slope, the rates have the counts' mean time.
        slope = (low + high) / 2
        shares = np.exp(slope * times)
        shares /= shares.sum()
        low, high = (slope, high) if shares @ times < mean_time else (low, slope)
    return counts.sum() * shares
