"""The pace of the warm-up: a stall is stopped if its cause is known, and a long wait foretold."""

import time
from collections.abc import Iterator

import numpy as np

from .._util.progress import Bar
from .._util.warning import warn
from ..diagnostics.draws import Trouble
from ._model import Model
from ._observing import SLOW

STALLED, WINDOW = 50, 10  # leapfrog steps for each draw, over so many draws
SECONDS_TO_JUDGE, LONG_WAIT = 3.0, 90.0


class Pace:
    """`causes` is looked into only if the warm-up stalls. `slow` holds keys of SLOW."""

    def __init__(
        self, model: Model, bar: Bar, chains: int, causes: Iterator[Trouble], slow: set[str]
    ) -> None:
        self.model, self.bar, self.chains, self.causes, self.slow = model, bar, chains, causes, slow
        self.counts, self.times, self.told = [model.forces], [time.monotonic()], False

    def advance(self) -> None:
        self.bar.advance("warming up")
        self.counts.append(self.model.forces)
        self.times.append(now := time.monotonic())
        back = min(WINDOW, len(self.times) - 1)
        steps = (self.counts[-1] - self.counts[-1 - back]) / back / self.chains
        if back == WINDOW and steps > STALLED:
            with np.errstate(all="ignore"):
                for cause in self.causes:
                    raise ValueError(" ".join(["The warm-up has stalled.", *cause]))
        left = (now - self.times[-1 - back]) / back * (self.bar.total - self.bar.done)
        if left > LONG_WAIT and now - self.times[0] > SECONDS_TO_JUDGE and not self.told:
            self.told, slow = True, self.slow - ({"logpdf"} if "freeze" in self.slow else set())
            reasons = [reason for key, reason in SLOW.items() if key in slow]
            if steps > STALLED:
                reasons.append(f"Each draw takes {steps:.0f} leapfrog steps: reparametrise.")
            if self.model.gradient is None and (dim := len(self.model.parameters.start)) > 10:
                reasons.append(f"With gradient=, one call would do for every {dim + 1}.")
            wait = f"At this pace, fitting the model will take about {left / 60:.0f} more minutes."
            warn(" ".join([wait, *reasons]), 5)
