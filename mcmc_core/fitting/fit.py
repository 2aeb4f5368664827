"""What `sample` returns."""

import inspect
import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.streams import streams
from .._util.types import Array, Seed
from .._util.warning import collect
from ..diagnostics.draws import ELEMENT, Draws, gathered
from ..diagnostics.summary import Summary, summary
from ._model import positional

if TYPE_CHECKING:
    from mcmc_workbook.lab.chart import Chart


class Fit(Draws):
    """Maps each name to its draws, shaped (chain, draw, ...). It shows itself as its summary.

    Add a derived quantity as to any dict: `fit["ratio"] = fit["a"] / fit["b"]`. The plots take
    names such as "beta" or "beta[2]", and by default show the first few parameters.
    `fit["beta[2]"]` is an element, counted from 1. `Fit(read_chains(path))` opens a saved fit.
    `log_likelihood` is shaped (chain, draw, observation), or is None if `sample` was given none.
    """

    log_likelihood: Array | None = None

    def __init__(
        self,
        arrays: Any = (),
        *,
        sampler_stats: Mapping[str, Array] | None = None,
        weights: Array | None = None,
        walkers: bool = False,
        populations: bool = False,
    ) -> None:
        if isinstance(arrays, str | os.PathLike):
            raise ValueError(f"To open a file, write Fit(read_chains({str(arrays)!r})).")
        arrays = arrays.by_chain() if hasattr(arrays, "by_chain") else arrays
        super().__init__(
            arrays,
            sampler_stats=sampler_stats,
            weights=weights,
            walkers=walkers,
            populations=populations,
        )
        whole = gathered(self)
        self.clear()
        self.update(whole)
        self.log_likelihood = arrays.log_likelihood if isinstance(arrays, Fit) else None

    def __missing__(self, name: str) -> Array:
        if (found := ELEMENT.fullmatch(str(name))) and found[1] in self:
            index, shape = [int(i) - 1 for i in found[2].split(",")], self[found[1]].shape[2:]
            if len(index) == len(shape) and all(
                0 <= i < n for i, n in zip(index, shape, strict=True)
            ):
                return np.moveaxis(self[found[1]], (0, 1), (-2, -1))[tuple(index)]
            raise KeyError(f"{name}: {found[1]} has shape {shape}, and elements count from 1.")
        raise KeyError(f"{name}: this fit has {checks.brief(list(self))}.")

    def predict(self, simulate: Callable[..., ArrayLike], *, seed: Seed = None) -> Array:
        """`simulate(rng, mu, sigma, ...)` for each draw, shaped (chain, draw, ...).

        After `rng`, it takes any of the fit's names. For the prior's predictions, fit that alone.
        """
        even, made = self.resampled(), []
        rngs = streams(seed, len(next(iter(self.values()))))
        for chain, rng in enumerate(rngs):
            call = positional("simulate", _given_rng(simulate, rng, self), list(self), every=False)
            columns = [x[chain].copy() if x.ndim > 2 else x[chain].tolist() for x in even.values()]
            for values in zip(*columns, strict=True):
                made.append(np.array(call(*values)))
                if made[-1].shape != made[0].shape or made[-1].dtype.kind not in "biuf":
                    raise ValueError(
                        f"simulate returned {checks.brief(made[-1])}. Return numbers, in the same "
                        "shape for every draw."
                    )
                if len(made) == 1:
                    checks.run_length("draws", len(columns[0]), len(rngs) * made[0].size)
        return np.reshape(made, (len(rngs), -1, *made[0].shape))

    @property
    def divergences(self) -> int:
        """How many steps diverged, after the warm-up."""
        return int(np.sum(self.sampler_stats.get("diverging", 0)))

    # The painter is imported late, so that `import mcmc_core` needs NumPy alone.
    def plot_trace(self, *names: str) -> "Chart":
        """Each chain's draws in order, with a tick below every divergence."""
        from mcmc_workbook.lab.own._fit_plots import traces

        return traces(self, names)

    def plot_rank(self, *names: str) -> "Chart":
        """Each chain's ranks among all draws, which are level if the chains agree."""
        from mcmc_workbook.lab.own._fit_plots import ranks

        return ranks(self, names)

    def plot_pairs(self, *names: str) -> "Chart":
        """The parameters two at a time, with the divergences marked."""
        from mcmc_workbook.lab.own._fit_plots import pairs

        return pairs(self, names)

    def plot_predictive(
        self,
        simulate: Callable[..., ArrayLike],
        data: ArrayLike,
        *,
        x: ArrayLike | None = None,
        statistic: Callable[[Array], float] | None = None,
        seed: Seed = None,
    ) -> "Chart":
        """The `data` beside replicates from `predict`: as a whole, and one by one against `x`.

        A `statistic` of a data set, such as np.min, gets a panel of its own.
        """
        from mcmc_workbook.lab.own._fit_plots import predictive

        return predictive(self, simulate, data, x, statistic, seed)

    def _summary(self) -> Summary:
        with collect():  # the verdict says it all
            return summary(self)

    def __repr__(self) -> str:
        return repr(self._summary())

    def _repr_html_(self) -> str:
        return self._summary()._repr_html_()


def _given_rng(simulate: Any, rng: np.random.Generator, fit: Fit) -> Callable[..., Any]:
    first = list(inspect.signature(simulate).parameters)[:1] if callable(simulate) else []
    if not first or first[0] in fit:
        raise ValueError(
            "simulate must be a function that takes a random generator first, and then parameters "
            f"by name: simulate(rng, {', '.join(list(fit)[:3])})."
        )
    return partial(simulate, rng)
