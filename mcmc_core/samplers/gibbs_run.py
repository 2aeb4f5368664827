"""The record of a Gibbs run."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._util import checks
from .._util.types import Array
from ..diagnostics.draws import Draws


@dataclass(frozen=True, repr=False, eq=False)
class GibbsRun(Mapping[str, Array]):
    """Maps each name to its draws, with one row for each step. The start is not a draw.

    A step is a sweep of all the conditionals, or a single update if the scan is random.
    `updated` holds, for every update in turn, the position in `list(run)` of the name it drew.
    """

    start: dict[str, Any]
    draws: dict[str, Array]
    scan: str
    updated: Array

    # A Mapping would compare the arrays, whose truth is ambiguous.
    __eq__, __hash__ = object.__eq__, object.__hash__

    @property
    def steps(self) -> int:
        """How many steps were recorded."""
        return len(next(iter(self.draws.values())))

    @property
    def updates_per_step(self) -> int:
        """How many conditionals each step drew from."""
        return len(self.updated) // self.steps

    def by_chain(self) -> Draws:
        """The draws as `summary` reads them, shaped (chain, draw, ...)."""
        return Draws({name: values[None] for name, values in self.draws.items()})

    def scalars(self) -> dict[str, Array]:
        """One flat array for each number in the state: "k", "theta[1]", "theta[2]" and so on."""
        return _split(self.draws)

    def path(self, *names: str, steps: int | None = None) -> Array:
        """The zigzag: row t is the state after t single updates, and row 0 is the start.

        There is a column for each of `names`, by default for all of `scalars()`.
        `steps` keeps to the beginning of the run.
        """
        steps = self.steps if steps is None else checks.whole("steps", steps, least=0)
        columns = _split(self._after_each_update(steps))
        chosen = [checks.one_of("name", name, columns) for name in names or columns]
        return np.column_stack([columns[name] for name in chosen])

    def _after_each_update(self, steps: int) -> dict[str, Array]:
        updated = self.updated[: steps * self.updates_per_step]
        states = {}
        for position, (name, draws) in enumerate(self.draws.items()):
            values = np.concatenate([[self.start[name]], draws[:steps]])
            if self.scan != "random":
                values = values[np.append(0, np.cumsum(updated == position))]
            states[name] = values
        return states

    def __getitem__(self, name: str) -> Array:
        return self.draws[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.draws)

    def __len__(self) -> int:
        return len(self.draws)

    def __repr__(self) -> str:
        names = checks.brief(list(self))
        return f"GibbsRun(names={names}, steps={self.steps}, scan={self.scan!r})"


def _split(arrays: dict[str, Array]) -> dict[str, Array]:
    one_chain = Draws({name: values[None] for name, values in arrays.items()})
    return {name: values[0] for name, values in one_chain.scalars().items()}
