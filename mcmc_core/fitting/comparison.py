"""Leave-one-out cross-validation from a single fit, and the comparison of models by it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._util import checks, special, tables
from .._util.types import Array
from .._util.warning import collect, warn
from ..diagnostics._verdict import listed
from ..diagnostics.ess import ess

AXES = ("chain", "draw", "observation")
FEWEST_DRAWS = 100


@dataclass(frozen=True, repr=False, eq=False)
class Loo(tables.Shown):
    """`pointwise` is each observation's log predictive density, had it been left out of the fit."""

    pointwise: Array
    pareto_k: Array
    _log_likelihood: Array  # (observation, draw)
    _tail: int

    @property
    def elpd(self) -> float:
        """The expected log predictive density, summed over the observations. Higher is better."""
        return float(self.pointwise.sum())

    @property
    def se(self) -> float:
        """The standard error of `elpd`, from the scatter of the observations."""
        return _error_of_sum(self.pointwise)

    @property
    def k_limit(self) -> float:
        """The largest Pareto k that can be trusted: 0.7, or less with under 2,200 draws."""
        return min(0.7, 1 - 1 / math.log10(self._log_likelihood.shape[1]))

    def weights(self, index: int) -> tuple[Array, Array]:
        """Each draw's raw and smoothed weight for leaving out y[index]. Each set sums to 1."""
        raw = -self._log_likelihood[index]
        return special.softmax(raw), special.softmax(pareto_smoothed(raw, self._tail)[0])

    def _warning(self) -> str:
        if not (high := np.flatnonzero(self.pareto_k > self.k_limit).tolist()):
            return ""
        return (
            f"This elpd cannot be trusted, and is probably too high: Pareto k is above "
            f"{self.k_limit:.2g} for {len(high):,} of {len(self.pointwise):,} observations, at "
            f"index {listed(list(map(str, high)))}. The fit leans on them too heavily to say what "
            "it would be without them. Refit without each, or use a model with heavier tails."
        )

    def _table(self) -> tables.Cells:
        cells = f"{self.elpd:.2f}", f"{self.se:.2f}", f"{self.pareto_k.max():.2f}"
        return [("", "elpd", "se", "largest k"), (f"{len(self.pointwise):,} observations", *cells)]

    def _notes(self) -> list[str]:
        return [self._warning() or f"Every Pareto k is below {self.k_limit:.2g}, as it should be."]


class Ranked(NamedTuple):
    """One model. `difference` is its elpd less the best model's."""

    elpd: float
    se: float
    difference: float
    difference_se: float
    largest_k: float


class Comparison(tables.Shown, dict[str, Ranked]):
    """A row for each model, the best first. `verdict` says in words what they amount to."""

    verdict = ""

    def _table(self) -> tables.Cells:
        rows = ([name, *(f"{x:.2f}" for x in row)] for name, row in self.items())
        return [("", "elpd", "se", "difference", "its se", "largest k"), *rows]

    def _notes(self) -> list[str]:
        return [self.verdict, "This holds only if each log likelihood keeps all its constants."]


def loo(fit: Any, *, axes: str = "chain,draw,observation") -> Loo:
    """How well a model predicts each observation from the others, without refitting.

    `fit` comes from `sample(log_prior, log_likelihood, ...)`. Or it is an array of pointwise log
    likelihoods whose `axes` are named in order, such as "draw,observation"; xarray's names serve.
    This is Pareto-smoothed importance sampling (Vehtari, Gelman and Gabry, 2017), and it warns
    where an observation's Pareto k is too high.
    """
    values = _pointwise(fit, axes)
    with collect():
        worth = ess(values.sum(axis=-1), "mean")
    rows = np.ascontiguousarray(values.reshape(-1, values.shape[-1]).T)
    count = rows.shape[1]
    tail = math.ceil(min(count / 5, 3 * count / math.sqrt(np.fmin(worth, count))))
    pointwise, shapes = np.empty((2, len(rows)))
    for i, row in enumerate(rows):
        log_weights, shapes[i] = pareto_smoothed(-row, tail)
        top = (terms := log_weights + row).max()
        pointwise[i] = top + math.log(np.exp(terms - top).sum() / np.exp(log_weights).sum())
    score = Loo(pointwise, shapes, rows, tail)
    if warning := score._warning():
        warn(warning)
    return score


def compare(fits: Mapping[str, Any]) -> Comparison:
    """Rank models of the same observations by `loo`. `fits` maps names to fits, or to their scores.

    Each log likelihood must keep its constants, such as −log √(2π), and list the data in one order.
    """
    if not isinstance(fits, Mapping) or hasattr(fits, "by_chain") or len(fits) < 2:
        raise ValueError('fits: give a dict of two or more, such as {"normal": fit, "t": other}.')
    with collect():  # they are given below, by name
        scores = {str(name): x if isinstance(x, Loo) else loo(x) for name, x in fits.items()}
    if len({len(score.pointwise) for score in scores.values()}) > 1:
        sizes = [f"{name} has {len(score.pointwise):,}" for name, score in scores.items()]
        raise ValueError(
            f"The fits have different numbers of observations: {listed(sizes)}. A sum over fewer "
            "is no better or worse for that. Fit every model to the same data."
        )
    best, second, *_ = order = sorted(scores, key=lambda name: -scores[name].elpd)
    table = Comparison()
    for name in order:
        score, gaps = scores[name], scores[name].pointwise - scores[best].pointwise
        gap, largest = float(gaps.sum()), float(score.pareto_k.max())
        table[name] = Ranked(score.elpd, score.se, gap, _error_of_sum(gaps), largest)
    lead, error = abs(table[second].difference), table[second].difference_se
    table.verdict = f"{best} leads {second} by {lead:.1f}, with a standard error of {error:.1f}: "
    clear = lead > max(4, 2 * error)
    table.verdict += "it predicts better." if clear else "these data do not settle which is better."
    for name in filter(lambda name: scores[name]._warning(), order):
        warn(warning := f"{name}: {scores[name]._warning()}")
        table.verdict += f" {warning}"
    return table


def pareto_smoothed(log_weights: Array, tail: int) -> tuple[Array, float]:
    """The largest weights give way to quantiles of a generalised Pareto law, whose shape is k."""
    smoothed = log_weights - log_weights.max()
    cut = max(np.partition(smoothed, -tail - 1)[-tail - 1], -700.0)
    top = np.flatnonzero(smoothed > cut + 1e-12)
    if len(top) < 5:  # the largest weights are all alike, or a few dwarf the rest
        return smoothed, 0.0 if cut > -1 else math.inf
    top = top[np.argsort(smoothed[top])]
    k, scale = _fit_pareto(np.exp(smoothed[top]) - math.exp(cut))
    beyond = 1 - (np.arange(len(top)) + 0.5) / len(top)
    with np.errstate(over="ignore"):
        quantiles = math.exp(cut) + scale * np.expm1(-k * np.log(beyond)) / k
    smoothed[top] = np.log(np.minimum(quantiles, 1))
    return smoothed, k


def _fit_pareto(excess: Array) -> tuple[float, float]:
    """Shape and scale for sorted values, by Zhang and Stephens (2009), with k drawn towards ½."""
    n, m = len(excess), 30 + math.isqrt(len(excess))
    quartile = excess[int(n / 4 + 0.5) - 1]
    rates = 1 / excess[-1] + (1 - np.sqrt(m / (np.arange(m) + 0.5))) / (3 * quartile)
    shapes = np.log1p(-rates[:, None] * excess).mean(axis=1)
    rate = special.softmax(n * (np.log(-rates / shapes) - shapes - 1)) @ rates
    k = float(np.log1p(-rate * excess).mean())
    return (n * k + 5) / (n + 10), -k / rate


def _error_of_sum(terms: Array) -> float:
    return math.sqrt(len(terms) * terms.var(ddof=1))


def _pointwise(fit: Any, axes: str) -> Array:
    """The log likelihoods, shaped (chain, draw, observation)."""
    if isinstance(fit, Mapping) and (fit := getattr(fit, "log_likelihood", None)) is None:
        raise ValueError(
            "This fit has no pointwise log likelihood. Give sample two functions, as in "
            "sample(log_prior, log_likelihood, start=...). A saved file does not keep it."
        )
    names = axes.replace(",", " ").split() if isinstance(axes, str) else list(axes)
    names = [n if n in AXES else AXES[2] for n in fit.dims] if hasattr(fit, "dims") else names
    values = checks.finite_array("log_likelihood", fit)
    if len(names) != values.ndim or sorted(names) not in (list(AXES), list(AXES[1:])):
        raise ValueError(
            f"The log likelihoods have shape {values.shape}, and axes={checks.brief(axes)}. Name "
            "each axis in order, as in axes='chain,draw,observation' or 'draw,observation'."
        )
    values = values.transpose(np.argsort(names))
    values = values if "chain" in names else values[None]
    if values.shape[2] < 2 or values[..., 0].size < FEWEST_DRAWS:
        raise ValueError(
            f"loo needs {FEWEST_DRAWS} draws and 2 observations, and has {values[..., 0].size:,} "
            f"and {values.shape[2]:,}. Let log_likelihood return each one's term, with no sum."
        )
    return values
