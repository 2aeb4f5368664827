"""Named chains after a burn-in, with their summary: the run of the density and chains labs."""

import copy
from collections.abc import Mapping
from functools import cached_property

from mcmc_core._util.types import Array
from mcmc_core._util.warning import collect
from mcmc_core.diagnostics._preparing import FEWEST_DRAWS
from mcmc_core.diagnostics.draws import Draws
from mcmc_core.diagnostics.summary import summary

from ..controls import Slider, slider


def burn_in_slider(percent: int) -> Slider:
    return slider("burn-in, %", 0, 90, value=percent, step=5)


class Kept(Draws):
    """Maps each name to its kept draws, shaped (chain, draw). `whole` has the burn-in too."""

    def __init__(
        self, whole: Mapping[str, Array], percent: int, acceptance_rate: float | None = None
    ) -> None:
        self.whole, self.acceptance_rate = whole, acceptance_rate
        steps = next(iter(whole.values())).shape[1]
        self.burn_in = max(0, min(steps * percent // 100, steps - FEWEST_DRAWS))
        stated = whole if isinstance(whole, Draws) else Draws(whole)
        kept = stated.mapped(lambda values: values[:, self.burn_in :])
        super().__init__(
            kept, sampler_stats=kept.sampler_stats, weights=kept.weights, walkers=kept.walkers
        )
        with collect():  # the verdict names stuck chains once, where there may be thousands
            self.summary = summary(self)

    @cached_property
    def evenly_weighted(self) -> "Kept":
        """For a panel that counts draws: they are resampled, and the summary is the same."""
        if self.weights is None:
            return self
        even = copy.copy(self)
        even.update(self.resampled())
        even.whole, even.weights = dict(even), None
        return even

    def __repr__(self) -> str:
        chains, draws = next(iter(self.values())).shape
        return f"Kept(parameters={len(self):,}, chains={chains:,}, draws={draws:,})"
