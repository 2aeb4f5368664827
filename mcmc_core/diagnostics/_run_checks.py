"""Trouble that R-hat and the ESS do not show: what the sampler said, and rows out of order."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._util.types import Array
from ._preparing import pooled_ranks
from .draws import Draws, Trouble
from .ess import _mean_autocovariance

LEAST_BFMI = 0.3  # as in CmdStan's diagnose
USUAL_DEPTH_LIMIT = 10  # of Stan, PyMC, NumPyro and Turing
MOST_WALKERS = 2048


@dataclass(frozen=True)
class RunEvidence:
    """What is known about a run as a whole."""

    transitions: int = 0
    divergent: int = 0
    too_deep: int = 0
    low_bfmi: tuple[float, ...] = ()  # of the chains in which it is low
    walkers: bool = False
    populations: bool = False
    weights_worth: float = math.inf  # in equal draws
    is_sorted: bool = False  # as the points of nested sampling are
    funnel: tuple[str, ...] = ()  # a scale, and what narrows with it
    doubts: tuple[Trouble, ...] = ()

    @property
    def is_sound(self) -> bool:
        return not any([self.divergent, self.too_deep, self.low_bfmi, self.is_sorted, self.doubts])


def examine(draws: Draws) -> RunEvidence:
    stats, weights = draws.sampler_stats, draws.weights
    depths = np.nan_to_num(stats.get("tree_depth", np.zeros(1)))
    at_usual_limit = (depths == USUAL_DEPTH_LIMIT) & (depths.max() == USUAL_DEPTH_LIMIT)
    shares = None if weights is None else weights / weights.max()
    series = [*draws.values(), *([stats["lp"]] if "lp" in stats else [])]
    found = RunEvidence(
        transitions=series[0].size,
        divergent=int(np.sum(stats.get("diverging", 0) > 0)),
        too_deep=int(np.sum(stats.get("reached_max_treedepth", at_usual_limit) > 0)),
        low_bfmi=tuple(x for x in map(bfmi, stats.get("energy", ())) if x < LEAST_BFMI),
        walkers=draws.walkers,
        populations=draws.populations,
        weights_worth=math.inf if shares is None else shares.sum() ** 2 / (shares**2).sum(),
        is_sorted=shares is not None and any(map(_starts_sorted, series)),
        doubts=draws.doubts,
    )
    if not (found.divergent or found.low_bfmi):
        return found
    trouble = (
        stats["diverging"] > 0
        if found.divergent
        else pooled_ranks(stats["energy"]) < found.transitions / 5
    )
    return replace(found, funnel=_funnel(draws, trouble))


def _funnel(draws: Draws, trouble: Array) -> tuple[str, ...]:
    """A quantity that is low where the trouble is, and another whose spread falls with it."""
    places = {name: pooled_ranks(x)[trouble].mean() / x.size for name, x in draws.items()}
    for scale in filter(
        lambda name: places[name] < 0.35, sorted(places, key=places.__getitem__)[:3]
    ):
        groups: dict[str, list[Array]] = {}
        for name in filter(scale.__ne__, draws):
            groups.setdefault(name.split("[")[0], []).append(draws[name] / 2)
        narrows = {}
        for name, group in groups.items():
            spread = (
                np.ptp(group, axis=0) if len(group) > 2 else abs(group[0] - np.median(group[0]))
            )
            ranks = [pooled_ranks(x).ravel() for x in (draws[scale], spread)]
            narrows[name] = np.cov(ranks)[0, 1] > 0.5 * ranks[0].var()
        for name in filter(narrows.get, groups):
            # As many again that do not narrow are the z of a model that is non-centred already.
            if len(groups[name]) < 3 or all(
                narrows[x] for x in groups if len(groups[x]) == len(groups[name])
            ):
                return scale, name
    return ()


def bfmi(energies: Array) -> float:
    """How far a chain's energy jumps in a step, as a share of its variance. NaN if unknown."""
    energies = energies[np.isfinite(energies)]
    if len(energies) < 2 or energies.min() == energies.max():
        return math.nan
    energies = energies / np.abs(energies).max()
    return float(np.mean(np.diff(energies) ** 2) / energies.var(ddof=1))


def _starts_sorted(chains: Array) -> bool:
    """Only the first half, since the live points that end a nested run come in any order."""
    half = chains[0, : chains.shape[1] // 2]
    rises, falls = np.sum(half[1:] > half[:-1]), np.sum(half[1:] < half[:-1])
    return bool(min(rises, falls) == 0 and max(rises, falls) >= 20)


def returning_lag(chains: Array, moves: int) -> int:
    """The lag at which the autocorrelation comes back, if it does; else 0.

    No reversible chain is more correlated at a later lag than at lag 2. With w chains interleaved,
    neighbouring rows are unrelated, the ESS stops summing there, and the correlation is at lag w.
    `chains` must be free of outliers, two of which would make a peak of their own.
    """
    lags = min(chains.shape[1] // 2, MOST_WALKERS) + 1
    covariance = _mean_autocovariance(chains, lags)
    if lags < 4 or not covariance[0] > 0 or not moves:
        return 0
    correlation = covariance[1:] / covariance[0]
    excess = correlation[2:] - np.maximum.accumulate(np.abs(correlation))[1:-1]
    noise = 1 / math.sqrt(moves * len(chains))
    return int(excess.argmax()) + 3 if excess.max() > max(0.1, 5 * noise) else 0
