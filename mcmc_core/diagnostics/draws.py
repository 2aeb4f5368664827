"""Named draws whose axes are known, with what the sampler said about them."""

import copy
import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self

import numpy as np

from .._util.types import Array

# ArviZ's name for each statistic of a sampler, and its heading in a CSV file, as Stan has it.
STATISTICS = {
    "diverging": "divergent__",
    "tree_depth": "treedepth__",
    "reached_max_treedepth": "reached_max_treedepth__",
    "energy": "energy__",
    "step_size": "stepsize__",
    "n_steps": "n_leapfrog__",
    "acceptance_rate": "accept_stat__",
    "lp": "lp__",
}
FLAGS = ("diverging", "reached_max_treedepth")
ELEMENT = re.compile(r"(.+)\[(\d+(?:, ?\d+)*)\]")

Trouble = tuple[str, str]  # what was found, and its cure


class Draws(dict[str, Array]):
    """Maps each name to an array shaped (chain, draw, ...). Any run's `by_chain()` gives one.

    `sampler_stats` holds arrays shaped (chain, draw) under ArviZ's names: diverging, tree_depth,
    reached_max_treedepth, energy, step_size, n_steps, acceptance_rate and lp. `weights` is None,
    or shaped (chain, draw). `walkers` says that the chains are the walkers of one ensemble, which
    are not independent of each other. `populations` says that each chain is an independent
    population of particles, which may be related however far apart they lie. A copy keeps all this,
    whether made by `copy()`, by `|` or by `Draws(draws)`.
    """

    sampler_stats: dict[str, Array]
    weights: Array | None
    walkers: bool
    populations: bool
    doubts: tuple[Trouble, ...] = ()  # of the model itself, from `sample`

    def __init__(
        self,
        arrays: Mapping[str, Array] | Iterable[tuple[str, Array]] = (),
        *,
        sampler_stats: Mapping[str, Array] | None = None,
        weights: Array | None = None,
        walkers: bool = False,
        populations: bool = False,
    ) -> None:
        super().__init__(arrays)
        if isinstance(arrays, Draws):
            sampler_stats = arrays.sampler_stats if sampler_stats is None else sampler_stats
            self.doubts = arrays.doubts
            weights = arrays.weights if weights is None else weights
            walkers, populations = walkers or arrays.walkers, populations or arrays.populations
        self.sampler_stats = dict(sampler_stats or {})
        self.weights, self.walkers, self.populations = weights, walkers, populations

    def copy(self) -> Self:
        """A shallow copy, with all that the sampler said."""
        twin = copy.copy(self)
        twin.sampler_stats = dict(self.sampler_stats)
        return twin

    def __or__(self, other: Any) -> Self:  # type: ignore[override]
        (twin := self.copy()).update(other)
        return twin

    def __ror__(self, other: Any) -> Self:  # type: ignore[override]
        (twin := self.copy()).clear()
        return twin | other | self

    def by_chain(self) -> "Draws":
        """These very draws."""
        return self

    def holding(self, arrays: Iterable[tuple[str, Array]]) -> "Draws":
        """Other quantities from the same steps of the same sampler."""
        (found := Draws(self)).clear()
        for name, values in arrays:
            if name in found:
                raise ValueError(f"The name {name!r} is used twice: give each quantity its own.")
            found[name] = values
        return found

    def scalars(self) -> "Draws":
        """An array shaped (chain, draw) for each element: "k", "b[1]", "L[2,1]" and so on."""
        return self.holding(
            (element_name(name, [i + 1 for i in index]), values[:, :, *index])
            for name, values in self.items()
            for index in np.ndindex(values.shape[2:])
        )

    def mapped(self, change: Callable[[Array], Array]) -> "Draws":
        """With one change, such as a slice, made to the draws, statistics and weights alike."""
        changed = self.holding((name, change(values)) for name, values in self.items())
        changed.sampler_stats = {name: change(x) for name, x in self.sampler_stats.items()}
        changed.weights = None if self.weights is None else change(self.weights)
        return changed

    def resampled(self) -> "Draws":
        """Without weights: each draw is repeated, in its place, in proportion to its weight."""
        if self.weights is None:
            return self
        count, length = self.weights.shape
        totals = np.cumsum(self.weights / self.weights.max(axis=1, keepdims=True), axis=1)
        marks = (np.arange(length) + 0.5) / length
        picks = np.array([row.searchsorted(marks * row[-1]) for row in totals])
        even = self.mapped(lambda values: values[np.arange(count)[:, None], picks])
        even.weights = None
        return even


def element_name(name: str, index: Iterable[object]) -> str:
    inside = ",".join(map(str, index))
    return f"{name}[{inside}]" if inside else name


def gathered(arrays: Mapping[str, Array]) -> dict[str, Array]:
    """Undoes `scalars`, for each array whose elements are all there, numbered from 1."""
    groups: dict[str, dict[tuple[int, ...], str]] = {}
    for name in arrays:
        found = ELEMENT.fullmatch(str(name))
        base, index = (found[1], found[2].split(",")) if found else (name, [])
        groups.setdefault(base, {})[tuple(int(i) - 1 for i in index)] = name
    whole = {}
    for base, group in groups.items():
        shape = [i + 1 for i in max(group)]
        if shape and math.prod(shape) == len(group) and set(np.ndindex(*shape)) == set(group):
            stack = np.stack([arrays[group[index]] for index in sorted(group)], axis=-1)
            whole[base] = stack.reshape(*stack.shape[:-1], *shape)
        else:
            whole |= {name: arrays[name] for name in group.values()}
    return whole
