"""What the diagnostics share: checks on draws, and the ways of preparing them."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from .._util import checks, special
from .._util.types import Array
from .._util.warning import warn
from ._inputs import one_quantity

FEWEST_DRAWS = 4  # two for each half of a split chain, so that the half has a variance


def as_chains(
    draws: Any,
    *,
    name: str = "draws",
    fewest: int = FEWEST_DRAWS,
    stacklevel: int = 4,
    walkers: bool = False,
) -> Array:
    """A copy in finite floats, shaped (chain, draw). Only `walkers` may outnumber their draws."""
    if type(draws) is not np.ndarray:
        draws = one_quantity(name, draws)
    if hasattr(draws, "draws"):
        raise ValueError(f"{name}={checks.brief(draws)} is a whole run: give its .draws.")
    array = checks.finite_array(name, draws)
    if array.ndim not in (1, 2):
        raise ValueError(
            f"{name} has shape {array.shape}: give one quantity, shaped (draw,) or (chain, draw). "
            "Pick a coordinate with [..., 0]."
        )
    chains = np.ascontiguousarray(np.atleast_2d(array))
    count, length = chains.shape
    swapped = "If each column is a chain, transpose it; if a coordinate, pick one with [:, 0]."
    if length < fewest:
        raise ValueError(
            f"{name} has shape {array.shape}, which is too short: give at least {fewest} draws "
            "in each chain." + (f" {swapped}" if count > length else "")
        )
    if count > length and not walkers:
        warn(
            f"{name} has shape {array.shape}, read as {count:,} chains of {length:,} draws: "
            f"the axes look swapped. {swapped}",
            stacklevel,
        )
    return chains


def several(chains: Array) -> Array:
    if len(chains) < 2:
        raise ValueError(
            f"draws holds one chain of {chains.size:,}, and classic R-hat compares chains. "
            "Give two or more, shaped (chain, draw), or use rhat(draws, method='split')."
        )
    return chains


def moved(chains: Array) -> Array:
    """For each chain, whether it ever changes."""
    return (chains != chains[:, :1]).any(axis=1)


def stuck_message(chains: Array) -> str:
    """A sentence that names the constant chains, counting from 1; empty if there are none."""
    stuck = np.flatnonzero(~moved(chains)) + 1
    if len(stuck) == 0:
        return ""
    if len(stuck) == len(chains):
        return f"The chain{'s' if len(chains) > 1 else ''} never moved."
    listed = ", ".join(map(str, stuck[:8])) + (", …" if len(stuck) > 8 else "")
    return f"Chain{'s' if len(stuck) > 1 else ''} {listed} of {len(chains)} never moved."


def warn_if_stuck(chains: Array, stacklevel: int = 4) -> None:
    if message := stuck_message(chains):
        warn(f"{message} Do not trust the diagnostics; try smaller steps.", stacklevel)


def halves(chains: Array) -> Array:
    """Each chain as two, without the middle draw if the length is odd."""
    half = chains.shape[1] // 2
    return np.concatenate([chains[:, :half], chains[:, -half:]])


def unit(chains: Array) -> float:
    """A power of two near the largest draw. Dividing by it is exact, and keeps squares in range."""
    return math.ldexp(0.5, math.frexp(max(chains.max(), -chains.min()))[1])


def rescaled(chains: Array) -> Array:
    """The draws in their `unit`, measured from the first, so that an offset costs no digits."""
    scaled = chains / unit(chains)
    scaled -= scaled[0, 0]
    return scaled


def pooled_ranks(chains: Array, score: Callable[[Array], Array] = np.asarray) -> Array:
    """The `score` of each draw's rank among all, from 1. Equal draws share their average rank."""
    values = chains.ravel()
    order = np.argsort(values)
    ordered = values[order]
    edges = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1], [True]]))
    result = np.empty(values.size)
    # Score each distinct value once: every rejection repeats one.
    result[order] = np.repeat(score((edges[:-1] + edges[1:] + 1) / 2), np.diff(edges))
    return result.reshape(chains.shape)


def normal_scores(chains: Array) -> Array:
    """Each draw replaced by the normal quantile of its rank, with Blom's offset of 3/8."""
    if (size := chains.size) > 100_000:
        return pooled_ranks(chains, lambda ranks: _scores(ranks, size))
    return pooled_ranks(chains, lambda ranks: _every_score(size)[(2 * ranks).astype(int) - 2])


@lru_cache(maxsize=4)
def _every_score(size: int) -> Array:
    """Those of the ranks 1, 1½, 2, …, which all the quantities of a run share."""
    return _scores(np.arange(2, 2 * size + 1) / 2, size)


def _scores(ranks: Array, size: int) -> Array:
    blocks = np.array_split(ranks, 1 + len(ranks) // 16_000)  # each fits the processor's cache
    return np.concatenate([special.ndtri((block - 3 / 8) / (size + 1 / 4)) for block in blocks])
